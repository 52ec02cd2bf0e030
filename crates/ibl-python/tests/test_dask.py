import shutil
from pathlib import Path

import annotate_with_dask as example
import pytest
from distributed import Client

import ibl_lexicon

PARTS = [example.Part(Path("a.txt"), 0, text) for text in ["Häuser RANG", "Boot", "", "Füße, herren"] * 3]


@pytest.fixture(scope="module")
def client():
    with example.local_cluster(2) as cluster, Client(cluster) as client:
        yield client


def copies(dask_worker):
    return [path.name for path in Path(dask_worker.local_directory).glob("*.iblx")]


def test_each_worker_gets_the_file_once_and_never_reads_the_original(client, lex, tmp_path):
    lexicon = ibl_lexicon.open(shutil.copy(lex.path, tmp_path))
    ((_, frame),) = example.annotate(client, lexicon, [example.Part(Path("a.txt"), 0, "Füße")])
    assert frame["lemma"].tolist() == ["Fuß"]
    before = client.run(copies)
    assert [len(names) for names in before.values()] == [1, 1]

    def parts():
        lexicon.path.unlink()
        yield from PARTS

    lemmas = [frame["lemma"].tolist() for _, frame in example.annotate(client, lexicon, parts())]
    assert lemmas == [[token.lemma for token in lex.analyze(part.text)] for part in PARTS]
    assert client.run(copies) == before


def test_on_a_shared_file_system_a_lexicon_is_an_ordinary_argument(client, lex):
    assert client.submit(ibl_lexicon.Lexicon.lookup, lex, "Häuser").result()[0]["lemma"] == "Haus"


def test_a_file_in_parts_gives_the_rows_of_the_whole(client, lex, tmp_path):
    text = "Häuser,\r\nRang rang.\r\n\r\nRang Füße\n\n" * 3
    (tmp_path / "a.txt").write_bytes(text.encode())
    parts = list(example.parts_of(tmp_path / "a.txt", size=5))
    assert len(parts) > 3
    frames = [frame for _, frame in example.annotate(client, lex, parts)]
    rows = [(row.start, row.end, row.lemma) for frame in frames for row in frame.itertuples()]
    assert rows == [(token.start, token.end, token.lemma) for token in lex.analyze(text)]


def test_the_script_writes_one_table_of_lemmas_for_each_file(client, lex, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("häuser!" + " " * example.PART + "\n\nFüße", encoding="utf-8")
    Path("empty.txt").touch()
    address = client.scheduler.address
    assert address.startswith("tcp://127.0.0.1:")
    example.main([str(lex.path), "a.txt", "empty.txt", "-o", "out", "--select", "syn^cat", "--scheduler", address])
    header = "start,end,token,lemma,tag,origin,syn^cat"
    assert Path("out/empty.txt.csv").read_text(encoding="utf-8").splitlines() == [header]
    plural = lex.analyze("Füße")[0].tag
    assert Path("out/a.txt.csv").read_text(encoding="utf-8").splitlines() == [
        header,
        f"0,6,häuser,Haus,{plural},variant,n",
        "6,7,!,!,,token,",
        f"1000009,1000013,Füße,Fuß,{plural},listed,n",
    ]
