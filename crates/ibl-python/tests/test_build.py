import logging
import warnings

import pytest

import ibl_lexicon

TABLE = "cat\tcat\tN;SG\ncat\tcats\tN;PL\ndog\tdog\tN;SG\ndog\tdogs\tN;PL\n"
DOUBTFUL = 'type e = [form: string]. root e. class c main form = "a", form = "b". word w main form = "w".'


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "Haus tiere ü.tsv"
    path.write_text(TABLE)
    return path


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.iblx"


def test_several_sources_make_one_lexicon(small, tmp_path, output):
    more = tmp_path / "more.ibl"
    more.write_text('word Boot inherit noun main lemma = "Boot", plural = "Boote".')
    lexicon = ibl_lexicon.build([small, str(more)], output, check=True, partition="auto")
    assert lexicon.path == output
    assert lexicon.rows(["Boote", "Füße"], ["lemma"])["lemma"] == ["Boot", "Fuß"]


def test_stripping_keeps_the_fingerprint(lex, small, output):
    assert ibl_lexicon.build(small, output, strip=True).fingerprint == lex.fingerprint
    assert output.stat().st_size < lex.path.stat().st_size


def test_a_table_is_imported_and_what_was_detected_is_logged(table, output, caplog):
    with caplog.at_level(logging.INFO, "ibl_lexicon"):
        assert ibl_lexicon.build(table, output).lookup("dogs")[0]["lemma"] == "dog"
    assert "columns lemma,form,tag" in caplog.text


def test_the_options_for_tables_apply(table, output):
    table.write_bytes("Füße\tFuß\tX\nbroken\nFuß\tFuß\tY\n".encode("cp1252"))
    options = {"encoding": "windows-1252", "columns": ["form", "lemma", "tag"], "tags": "none"}
    with pytest.raises(ibl_lexicon.BuildError, match="2"):
        ibl_lexicon.build(table, output, **options)
    with pytest.warns(ibl_lexicon.BuildWarning, match="1 .*row"):
        assert ibl_lexicon.build(table, output, skip_bad_rows=True, **options).lookup("Füße")[0]["lemma"] == "Fuß"


def test_an_error_shows_its_place_and_leaves_the_old_archive(build, version):
    old = version("old")
    with pytest.raises(ibl_lexicon.BuildError, match=r"lexicon\.ibl:2:13"):
        build('type e = [form: string]. root e.\nword w main from = "w".')
    assert not old.is_stale()


def test_a_warning_that_is_made_an_error_leaves_the_old_archive(build, version):
    old = version("old")
    with warnings.catch_warnings(), pytest.raises(ibl_lexicon.BuildWarning):
        warnings.simplefilter("error")
        build(DOUBTFUL)
    assert not old.is_stale()
    with pytest.warns(ibl_lexicon.BuildWarning, match="contradicts itself"):
        assert len(build(DOUBTFUL).lookup("w")) == 1


def test_the_output_never_replaces_an_input(table):
    with pytest.raises(ibl_lexicon.BuildError, match="one of the sources"):
        ibl_lexicon.build(table, table)
    assert table.read_text() == TABLE


def test_a_file_that_cannot_be_read_or_written_is_named(small, tmp_path, output):
    with pytest.raises(ibl_lexicon.BuildError, match=r"missing\.ibl"):
        ibl_lexicon.build(tmp_path / "missing.ibl", output)
    with pytest.raises(ibl_lexicon.BuildError, match=r"cannot write .*nowhere"):
        ibl_lexicon.build(small, tmp_path / "nowhere" / "out.iblx")
    with pytest.raises(ibl_lexicon.BuildError, match="folder"):
        ibl_lexicon.build(small, tmp_path)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sources": []}, ValueError, "`sources` is empty"),
        ({"sources": [3]}, TypeError, "not int"),
        ({"sources": None}, TypeError, "PathLike object, not NoneType"),
        ({"threads": -1}, ValueError, "`threads`"),
        ({"partition": "noun"}, ValueError, "`partition`"),
        ({"partition": ["nuon"]}, ibl_lexicon.BuildError, "nuon"),
        ({"columns": "form,tag"}, ibl_lexicon.BuildError, "lemma"),
        ({"tags": "pen"}, ibl_lexicon.BuildError, "unimorph"),
    ],
)
def test_a_wrong_argument_is_named(small, output, options, error, message):
    with pytest.raises(error, match=message):
        ibl_lexicon.build(**{"sources": small, "output": output, **options})
