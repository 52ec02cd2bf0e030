import pickle
import shutil
import subprocess
import sys

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import ibl_lexicon


def pipeline(lexicon, **config):
    nlp = spacy.blank("xx")
    nlp.add_pipe("ibl_lemmatizer", config={"lexicon": str(lexicon), **config})
    return nlp


def lemmas(doc):
    return [token.lemma_ for token in doc]


def tagged(nlp, word, pos):
    """The lemma of a word inside a sentence."""
    return lemmas(nlp(Doc(nlp.vocab, words=["x", word], pos=["X", pos])))[1]


def run_python(program, folder):
    done = subprocess.run([sys.executable, "-X", "utf8", program], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_token_gets_a_lemma(lex):
    nlp = pipeline(lex.path)
    assert lemmas(nlp(" Häuser,  FÜSSE\n\n😀 ")) == [" ", "Haus", ",", " ", "Fuß", "\n\n", "😀"]
    assert lemmas(nlp("")) == []


def test_a_reading_that_fits_the_part_of_speech_is_preferred(german):
    nlp = pipeline(german.path)
    assert [tagged(nlp, "meinen", pos) for pos in ["VERB", "AUX", "DET", "PRON"]] == ["meinen"] * 2 + ["mein"] * 2
    assert [tagged(nlp, "weiß", pos) for pos in ["VERB", "ADJ", "ADV"]] == ["wissen", "weiß", "weiß"]


def test_without_a_fitting_reading_the_best_one_stands(german):
    nlp = pipeline(german.path)
    assert {tagged(nlp, "Häusern", pos) for pos in ["VERB", "X", ""]} == {"Haus"}


@pytest.mark.filterwarnings("ignore::ibl_lexicon.BuildWarning")
@pytest.mark.parametrize(
    ("noun", "verb", "tags"),
    [
        ("NN", "VBD", None),
        ("NN", "VBD", "penn"),
        ("N;SG", "V;PST", None),
        ("NOUN|Number=Sing", "VERB|Tense=Past", None),
        ("SUB:NOM:SIN:FEM", "VER:3:SIN:PRT:NON", None),
        ("Ncns", "Vmis", "multext"),
        ("<n><sg>", "<vblex><past>", "apertium"),
        ("thing", "deed", "own.tags"),
    ],
)
def test_the_parts_of_speech_of_imported_tag_sets_are_understood(tmp_path, monkeypatch, noun, verb, tags):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.tags").write_text("pos: thing deed\nud pos: thing=NOUN deed=VERB\n")
    (tmp_path / "t.tsv").write_text(f"form\tlemma\ttag\nsaw\tsaw\t{noun}\nsaw\tsee\t{verb}\n")
    nlp = pipeline(ibl_lexicon.build("t.tsv", "t.iblx", tags=tags).path)
    assert [tagged(nlp, "saw", pos) for pos in ["NOUN", "VERB", "PROPN"]] == ["saw", "see", "saw"]


def test_a_lemma_that_is_there_is_kept_only_on_request(lex):
    for overwrite, expected in [(True, ["Haus", "Fuß"]), (False, ["Heim", "Fuß"])]:
        nlp = pipeline(lex.path, overwrite=overwrite)
        assert lemmas(nlp(Doc(nlp.vocab, words=["Häuser", "Füße"], lemmas=["Heim", ""]))) == expected


def test_the_chosen_reading_has_its_entry_and_pickles(german):
    nlp = pipeline(german.path)
    doc = Doc(nlp.vocab, words=["weiß", "weiß"], pos=["VERB", "ADJ"])
    readings = nlp.get_pipe("ibl_lemmatizer").readings(doc)
    assert [reading["syn^cat"] for reading in readings] == ["v", "a"]
    assert pickle.loads(pickle.dumps(readings)) == readings


def test_evaluation_scores_the_lemmas(lex):
    nlp = pipeline(lex.path)
    example = Example.from_dict(nlp.make_doc("Häuser Füße"), {"lemmas": ["Haus", "Bein"]})
    assert nlp.evaluate([example])["lemma_acc"] == 0.5


def test_a_missing_lexicon_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"none\.iblx"):
        pipeline(tmp_path / "none.iblx")("Häuser")
    nlp = spacy.blank("xx")
    nlp.add_pipe("ibl_lemmatizer")
    with pytest.raises(ibl_lexicon.Error, match="has no lexicon"):
        nlp("Häuser")


@pytest.fixture
def own(lex, tmp_path):
    """A pipeline with added and hidden words, all of whose files are gone."""
    folder = tmp_path / "files"
    folder.mkdir()
    (folder / "mine.tsv").write_text("form\tlemma\nHäuser\tGebäude\n", encoding="utf-8")
    (folder / "wrong.tsv").write_text("form\tlemma\nrang\tringen\n", encoding="utf-8")
    added = ibl_lexicon.build(folder / "mine.tsv", folder / "mine.iblx").path
    nlp = pipeline(shutil.copy(lex.path, folder), add=[str(added)], hide=[str(folder / "wrong.tsv")])
    assert lemmas(nlp(TEXT)) == OWN_LEMMAS
    shutil.rmtree(folder)
    return nlp


TEXT = "Häuser rang Füße"
OWN_LEMMAS = ["Gebäude", "Rang", "Fuß"]


def test_a_users_untagged_word_fits_any_part_of_speech(own):
    assert tagged(own, "Häuser", "NOUN") == "Gebäude"


def test_a_saved_pipeline_needs_no_other_file_and_can_be_saved_onto_itself(own, tmp_path):
    own.to_disk(tmp_path / "saved")
    moved = (tmp_path / "saved").rename(tmp_path / "moved")
    loaded = spacy.load(moved)
    loaded.to_disk(moved)
    assert lemmas(loaded(TEXT)) == lemmas(spacy.load(moved)(TEXT)) == OWN_LEMMAS


def test_a_pipeline_comes_back_from_bytes_and_then_pickles(own):
    restored = type(own).from_config(own.config).from_bytes(own.to_bytes())
    assert lemmas(restored(TEXT)) == lemmas(pickle.loads(pickle.dumps(restored))(TEXT)) == OWN_LEMMAS


@pytest.mark.parametrize("name", ["lexicon.iblx", "layers.msgpack"])
def test_a_damaged_saved_file_is_named(own, tmp_path, name):
    own.to_disk(tmp_path / "saved")
    file = tmp_path / "saved/ibl_lemmatizer" / name
    file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(ibl_lexicon.Error, match=name):
        spacy.load(tmp_path / "saved")


@pytest.mark.parametrize("method", ["spawn"] if sys.platform == "win32" else ["spawn", "fork"])
def test_a_program_that_imports_only_spacy_lemmatises_in_several_processes(own, tmp_path, method):
    own.to_disk(tmp_path / "saved")
    (tmp_path / "program.py").write_text(
        f"""
import multiprocessing, spacy
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    for doc in spacy.load("saved").pipe([{TEXT!r}] * 8, n_process=2, batch_size=2):
        print(*(token.lemma_ for token in doc))
""",
        encoding="utf-8",
    )
    assert run_python("program.py", tmp_path).splitlines() == [" ".join(OWN_LEMMAS)] * 8
