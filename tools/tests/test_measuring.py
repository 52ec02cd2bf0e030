"""The measuring tools on small input. What they time is not checked, only what they count and compare."""

import shutil
import subprocess
import sys
from pathlib import Path

import binaries
import pytest

import flat_source
import measure_scaling
from orthogonal import Design, lexicon

TOOLS = Path(__file__).resolve().parents[1]


def tool(name, *arguments):
    line = [sys.executable, TOOLS / name, *arguments, "--bin", binaries.command("build").parent]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout


def test_lemmas_with_equal_endings_share_a_continuation_class():
    rows = [("cat", "cat", "SG"), ("cats", "cat", "PL"), ("a 0", "a 0", "SG"), ("a 0s", "a 0", "PL")]
    assert list(flat_source.lexc(rows)) == [
        *["Multichar_Symbols", "+PL", "+SG", "LEXICON Root", "cat C0;", "a% %0 C0;"],
        *["LEXICON C0", "+PL:s #;", "+SG:0 #;"],
    ]


def test_a_flat_source_has_the_rows_of_its_table_and_can_be_multiplied(tmp_path):
    table = tmp_path / "t.tsv"
    source = tmp_path / "flat.ibl"
    archive = tmp_path / "t.iblx"
    table.write_text('go\twent\tV;PST\ngo\tgo\tV;NFIN\ngo\tgo\tV;IMP\na"\\b\ta"\\bs\tN;PL\n', encoding="utf8")

    def rows(built_from):
        subprocess.run([binaries.command("build"), built_from, "-o", archive], check=True)
        listed = subprocess.check_output([binaries.command("dump"), archive, "table", "--select", "form,lemma,syn^tag"])
        return sorted(listed.splitlines())

    imported = rows(table)
    assert tool("flat_source.py", archive, source) == (0, "")
    assert rows(source) == imported
    source.write_text("".join(measure_scaling.multiplied(source.read_text().splitlines(keepends=True), 3)))
    assert len(rows(source)) > len(imported) == 4


@pytest.mark.skipif(not all(map(shutil.which, ["foma", "hfst-optimized-lookup"])), reason="needs foma and hfst")
def test_the_peers_agree_on_queries_in_any_normal_form_and_a_difference_is_an_error(tmp_path):
    table = tmp_path / "t.tsv"
    queries = tmp_path / "q.txt"
    lexc = tmp_path / "t.lexc"
    table.write_text("Haus\tHaus\tN;SG\nHaus\tHäuser\tN;PL\nad hoc\tad hoc\tADV\n", encoding="utf8")
    queries.write_bytes("Ha\u0308user\r\nad hoc\r\nHaus\r\nMaus\r\n".encode())
    status, output = tool("compare_peers.py", table, queries, "--rounds", "1", "--keep", tmp_path / "built")
    assert status == 0
    assert (tmp_path / "built/lexicon.hfstol").stat().st_size > 0
    assert "q.txt: all tools give the same 3 distinct readings." in output

    lexc.write_text("\n".join(flat_source.lexc([("Haus", "Haus", "N;SG")])) + "\n", encoding="utf8")
    status, output = tool("compare_peers.py", table, queries, "--rounds", "1", "--lexc", lexc)
    assert status == 1
    assert "has 2 readings that flookup lacks" in output


def test_partitions_are_measured_beside_the_plain_build(tmp_path):
    source = tmp_path / "l.ibl"
    source.write_text("\n".join(lexicon(Design(words=500, inflection=4, semantic=5))), encoding="utf8")
    status, output = tool("measure_partitions.py", source, "--rounds", "1", "--queries", "100")
    assert status == 0
    assert [line.split(" | ")[1] for line in output.splitlines()[2:]] == ["20", "9", "0.45"]


def test_a_copy_of_a_word_has_another_name_and_spelling_and_the_same_escapes():
    lines = ["class c.\n", 'word "abc" inherit c main stem = "abc\\n".\n']
    *same, copy = measure_scaling.multiplied(lines, 2)
    name = copy.split('"')[1].removesuffix("#1")
    assert same == lines
    assert name != "abc"
    assert copy == f'word "{name}#1" inherit c main stem = "{name}\\n".\n'


def test_a_table_is_measured_in_a_column_of_its_own(tmp_path):
    table = tmp_path / "t.tsv"
    table.write_text("Haus\tHaus\tN;SG\nHaus\tHäuser\tN;PL\nad hoc\tad hoc\tADV\n", encoding="utf8")
    release = binaries.command("build").parent
    status, output = tool("measure_speed.py", table, "--rounds", "1", "--queries", "50", "--release-bin", release)
    assert status == 0
    rows = dict(line.strip("| ").split(" | ") for line in output.splitlines()[2:])
    assert int(rows["the guesser on top, bytes"].replace(",", "")) > 0
    assert float(rows["archive / the release's"]) < 1
    assert float(rows["`--key lemma`, times as fast as the release"]) > 0
