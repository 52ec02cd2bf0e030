import gc
import subprocess
import sys
import unicodedata
from importlib import metadata

import pytest

import ibl_lexicon


def keys(entries):
    return list(dict.fromkeys(entry.key for entry in entries))


def test_a_form_gives_its_entries(lex):
    [entry] = lex.lookup("Häuser")
    assert (entry["lemma"], entry["syn^cat"], entry.word, entry.key) == ("Haus", "n", "Haus", "Häuser")


@pytest.mark.parametrize("word", ["Boot", "", "a\0b", "Haus\udcff", "x" * 1_000_000], ids=range(5))
def test_an_unknown_word_has_no_entries(lex, word):
    assert lex.lookup(word) == []


def test_decomposed_letters_equal_their_nfc(lex):
    assert keys(lex.lookup(unicodedata.normalize("NFD", "Häuser"))) == ["Häuser"]


def test_another_key_generates_forms(lex):
    assert lex.key_paths == ("form", "lemma")
    assert [entry["form"] for entry in lex.lookup("Haus", key="lemma")] == ["Haus", "Hauses", "Häuser"]


def test_where_drops_entries_and_narrows_the_rest(lex):
    [entry] = lex.lookup("Haus", key="lemma", where="syn^agr^case = dat")
    assert (entry["form"], entry["syn^agr^case"]) == ("Haus", "dat")


def test_fold_case_gives_every_reading_with_exact_matches_first(lex):
    assert [entry["lemma"] for entry in lex.lookup("rang", fold_case=True)] == ["ringen", "Rang"]
    assert [entry["lemma"] for entry in lex.lookup("Rang", fold_case=True)] == ["Rang", "ringen"]
    assert keys(lex.lookup("FÜSSE", fold_case=True)) == ["Füße"]


def test_prefix_fuzzy_and_limit_search_the_keys(lex):
    assert keys(lex.lookup("Hau", prefix=True)) == ["Haus", "Hauses"]
    assert keys(lex.lookup("Hau", prefix=True, limit=1)) == ["Haus"]
    assert lex.lookup("Hau", prefix=True, limit=0) == []
    assert [entry["lemma"] for entry in lex.lookup("Hauser", fuzzy=1)] == ["Haus", "Haus"]


def test_entries_outlive_later_lookups_and_their_lexicon(lex):
    other = ibl_lexicon.open(lex.path)
    entries = [other.lookup(word)[0] for word in ("Füße", "rang", "Häuser")]
    del other
    gc.collect()
    assert [entry["lemma"] for entry in entries] == ["Fuß", "ringen", "Haus"]


def test_entries_outlive_the_cache_of_their_query(lex):
    [first] = lex.lookup("Haus", where="syn^agr^case = acc")
    for number in range(5000):
        assert len(lex.lookup("Haus", where=f'lemma != "{number}"')) == 1
    assert first["syn^agr^case"] == "acc"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"key": "plural"}, "not a key"),
        ({"where": "syn^cat = verb"}, "column 11"),
        ({"where": "syn^cat ="}, "column"),
        ({"fuzzy": -1}, "`fuzzy` cannot be negative"),
        ({"limit": -1}, "`limit` cannot be negative"),
    ],
)
def test_a_bad_query_names_its_fault(lex, options, message):
    with pytest.raises(ibl_lexicon.QueryError, match=message):
        lex.lookup("Haus", **options)


@pytest.mark.parametrize("word", [None, b"Haus", 1, ["Haus"]])
def test_a_word_must_be_a_str(lex, word):
    with pytest.raises(TypeError, match=f"the word must be a str, not {type(word).__name__}"):
        lex.lookup(word)


def test_a_description_must_be_a_str(lex):
    with pytest.raises(TypeError, match="`where` must be a str, not dict"):
        lex.lookup("Haus", where={"lemma": "Haus"})


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing\.iblx"):
        ibl_lexicon.open(tmp_path / "missing.iblx")


def test_what_is_no_archive_is_a_format_error(small, tmp_path):
    (tmp_path / "empty").touch()
    for path, what in [(small, "source"), (tmp_path, "folder"), (tmp_path / "empty", "empty")]:
        with pytest.raises(ibl_lexicon.FormatError) as caught:
            ibl_lexicon.open(path)
        assert what in str(caught.value).removeprefix(str(path))


def test_a_damaged_file_gives_answers_or_the_package_s_errors(lex, tmp_path):
    sound, refused = lex.path.read_bytes(), 0
    for at in range(0, len(sound), 3):
        path = tmp_path / f"{at}.iblx"
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 0x15]) + sound[at + 1 :])
        try:
            for entry in ibl_lexicon.open(path, checksums=False).lookup("rang", fold_case=True):
                entry.to_dict(), entry.to_json(), entry._repr_html_()
        except (ibl_lexicon.FormatError, ibl_lexicon.QueryError, ibl_lexicon.LimitError):
            refused += 1
        path.unlink()
    assert refused > 0


def test_the_installed_package_has_its_version_and_matches_its_stubs(tmp_path):
    assert ibl_lexicon.__version__ == metadata.version("ibl-lexicon")
    assert {"py.typed", "_native.pyi"} <= {file.name for file in metadata.files("ibl-lexicon")}
    command = [sys.executable, "-m", "mypy.stubtest", "ibl_lexicon"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
