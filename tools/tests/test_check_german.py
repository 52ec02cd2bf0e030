"""The check of the German lexicon, on tiny tables of made-up words."""

import subprocess
from pathlib import Path

import binaries
import pytest

import check_german as check

REPOSITORY = Path(__file__).resolve().parents[2]
PATHS = [path.split("^")[-1] for path in check.SELECT.split(",")]
GRAMMAR = REPOSITORY / "fixtures/german/grammar"


def row(form, lemma, cat, **values):
    values.update(form=form, lemma=lemma, cat=cat)
    return "\t".join(values.get(path, "_") for path in PATHS)


def rest(figure):
    return {reason: dict(items) for reason, items in figure.rest.items()}


def write_table(folder, lines):
    table = folder / "table.tsv"
    table.write_text("\n".join(lines).replace(" ", "\t"), encoding="utf-8")
    return table


@pytest.fixture
def compare(tmp_path):
    def figures(rows, lines):
        ours = check.read_rows(rows)
        table = check.read_table(write_table(tmp_path, lines), ours)
        return check.compare_readings(ours, table), check.compare_forms(ours, table)

    return figures


@pytest.fixture
def wug_options(tmp_path):
    """The options for a lexicon of the German grammar and the one noun `Wug`."""
    build = binaries.command("build")
    source = "".join(f.read_text(encoding="utf-8") for f in GRAMMAR.glob("*.ibl"))
    source += 'root entry. word Wug inherit f_en, animal main lemma = "Wug".'
    archive = tmp_path / "wug.iblx"
    subprocess.run([build, "-", "-o", archive], input=source.encode(), check=True)
    return ["--archive", str(archive), "--bin", str(Path(build).parent)]


def test_the_status_says_whether_every_figure_passes(wug_options, tmp_path, capsys):
    lines = [
        f"{form} Wug SUB:{case}:{number}:FEM"
        for form, number in (("Wug", "SIN"), ("Wugen", "PLU"))
        for case in check.CASES
    ]
    tokens = tmp_path / "tokens.txt"
    tokens.write_text("Wug\nWugen\nDax\n", encoding="utf-8")

    table = write_table(tmp_path, lines)
    assert check.main([str(table), str(tokens), *wug_options]) == 0
    report = capsys.readouterr().out
    assert "in the table: 8 of 8 = 100.00%" in report
    assert "known as written: 2 of 3 = 66.67%" in report

    table = write_table(tmp_path, [*lines, "Wüge Wug SUB:NOM:PLU:FEM"])
    assert check.main([str(table), *wug_options]) == 1
    assert "other noun form: Wüge (Wug)" in capsys.readouterr().out


def test_an_open_case_of_a_noun_counts_as_four_readings(compare):
    readings, _ = compare(
        [row("Wug", "Wug", "n", num="sg")],
        ["Wug Wug SUB:NOM:SIN:FEM", "Wug Wug SUB:DAT:SIN:FEM"],
    )
    assert (readings.found, readings.total) == (2, 4)


def test_indicative_and_subjunctive_are_different_readings(compare):
    finite = {"vform": "fin", "num": "sg", "person": "1", "tense": "pres"}
    readings, _ = compare(
        [row("wuge", "wugen", "v", mood=m, **finite) for m in ("ind", "subj")],
        ["wuge wugen VER:1:SIN:KJ1:SFT"],
    )
    assert (readings.found, readings.total) == (1, 2)
    assert rest(readings) == {"verb form that has other features in the table": {"wuge (wugen)": 1}}


def test_a_tag_may_list_alternatives():
    _, cells = check.read_tag("PRP:LOK+TMP:DAT+AKK")
    assert [cell.case for cell in cells] == ["dat", "acc"]


def test_an_imperative_is_second_person():
    assert check.read_tag("VER:IMP:PLU") == ("verb", (("_", "pl", "2", "_", "_"),))


def test_only_shared_lemmas_count_and_each_missing_form_gets_a_reason(compare):
    readings, forms = compare(
        [row("wug", "wug", "a", cdegree="pos"), row("blick", "blick", "adv")],
        [
            "wug wug ADJ:PRD:GRU",
            "Wug wug ADJ:PRD:GRU",
            "wuger wug ADJ:PRD:KOM",
            "blick wug ADJ:PRD:GRU",
            "wugt wug VER:3:SIN:PRÄ",
            "Dax Dax SUB:NOM:SIN:MAS",
        ],
    )
    assert (readings.found, readings.total) == (1, 1)
    assert readings.passes
    assert "1 of 5 = 20.00% (BELOW 90%)" in forms.report(1)
    assert rest(forms) == {
        "capitalised copy of a form that we have": {"Wug (wug)": 1},
        "we do not compare the adjective": {"wuger (wug)": 1},
        "we have the form under another lemma": {"blick (wug)": 1},
        "we have the lemma only as another part of speech": {"wugt (wug)": 1},
    }


def test_tokens_count_as_written_and_once_for_each_occurrence():
    figure = check.measure_tokens("t", ["die", "die", "Die", "12"], {"die"})
    assert (figure.found, figure.total) == (2, 4)
    assert rest(figure)["known in lower case"] == {"Die": 1}


def test_a_short_row_is_an_error_that_names_its_line(compare):
    with pytest.raises(check.CheckError, match=r"table\.tsv:3: .* found 2"):
        compare([row("wug", "wug", "adv")], ["wug wug ADV", "", "wug wug"])


def test_a_table_without_our_lemmas_is_an_error(compare):
    with pytest.raises(check.CheckError, match="none of the lexicon's lemmas"):
        compare([row("wug", "wug", "adv")], ["dax dax ADV"])


def test_a_missing_command_is_an_error_that_names_the_option(tmp_path, capsys):
    assert check.main([str(tmp_path / "table.tsv"), "--bin", str(tmp_path)]) == 1
    message = capsys.readouterr().err
    assert "ibl-build is not in" in message
    assert "--bin" in message
