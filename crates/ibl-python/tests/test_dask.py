import shutil
from pathlib import Path

import annotate_with_dask as example
import pandas
import pytest
from distributed import Client

import ibl_lexicon

PARTS = [["Häuser", "RANG"], ["Boot"], [], ["Füße", "herren"]] * 3


@pytest.fixture(scope="module")
def client():
    with example.local_cluster(2) as cluster, Client(cluster) as client:
        yield client


def copies(dask_worker):
    return [path.name for path in Path(dask_worker.local_directory).glob("*.iblx")]


def test_each_worker_gets_the_file_once_and_never_reads_the_original(client, lex, tmp_path):
    lexicon = ibl_lexicon.open(shutil.copy(lex.path, tmp_path))
    assert [frame["lemma"].tolist() for frame in example.annotate(client, lexicon, [["Füße"]], ["lemma"])] == [["Fuß"]]
    before = client.run(copies)
    assert [len(names) for names in before.values()] == [1, 1]

    def parts():
        lexicon.path.unlink()
        yield from PARTS

    for part, frame in zip(PARTS, example.annotate(client, lexicon, parts(), ["lemma"]), strict=True):
        assert frame.equals(pandas.DataFrame(lex.rows(part, ["lemma"], fold_case=True)))
    assert client.run(copies) == before


def test_on_a_shared_file_system_a_lexicon_is_an_ordinary_argument(client, lex):
    assert client.submit(ibl_lexicon.Lexicon.lookup, lex, "Häuser").result()[0]["lemma"] == "Haus"


def test_the_script_writes_one_table_for_each_file(client, lex, tmp_path):
    (tmp_path / "a.txt").write_text("häuser\nBoot\n", encoding="utf-8")
    address = client.scheduler.address
    assert address.startswith("tcp://127.0.0.1:")
    example.main([str(lex.path), str(tmp_path / "a.txt"), "-o", str(tmp_path / "out"), "--scheduler", address])
    table = (tmp_path / "out" / "a.txt.csv").read_text(encoding="utf-8")
    assert table.splitlines() == ["position,query,lemma", "0,häuser,Haus", "1,Boot,"]
