"""Run with `python3 -m unittest discover -s tools`."""

import contextlib
import io
import tempfile
import unittest
from pathlib import Path

import check_german as check

PATHS = [path.split("^")[-1] for path in check.SELECT.split(",")]


def row(form, lemma, cat, **values):
    values.update(form=form, lemma=lemma, cat=cat)
    return "\t".join(values.get(path, "_") for path in PATHS)


def rest(figure):
    return {reason: dict(items) for reason, items in figure.rest.items()}


class CheckGerman(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.table = Path(folder.name, "table.tsv")

    def compare(self, rows, lines):
        ours = check.read_rows(rows)
        self.table.write_text("\n".join(lines).replace(" ", "\t"), encoding="utf-8")
        table = check.read_table(self.table, ours)
        return check.compare_readings(ours, table), check.compare_forms(ours, table)

    def test_an_open_case_of_a_noun_counts_as_four_readings(self):
        readings, _ = self.compare(
            [row("Wug", "Wug", "n", num="sg")],
            ["Wug Wug SUB:NOM:SIN:FEM", "Wug Wug SUB:DAT:SIN:FEM"],
        )
        self.assertEqual((readings.found, readings.total), (2, 4))

    def test_indicative_and_subjunctive_are_different_readings(self):
        finite = {"vform": "fin", "num": "sg", "person": "1", "tense": "pres"}
        readings, _ = self.compare(
            [row("wuge", "wugen", "v", mood=m, **finite) for m in ("ind", "subj")],
            ["wuge wugen VER:1:SIN:KJ1:SFT"],
        )
        self.assertEqual((readings.found, readings.total), (1, 2))
        self.assertEqual(
            rest(readings),
            {"verb form that has other features in the table": {"wuge (wugen)": 1}},
        )

    def test_a_tag_may_list_alternatives_and_implies_the_imperatives_person(self):
        _, cells = check.read_tag("PRP:LOK+TMP:DAT+AKK")
        self.assertEqual([cell.case for cell in cells], ["dat", "acc"])
        self.assertEqual(
            check.read_tag("VER:IMP:PLU"), ("verb", (("_", "pl", "2", "_", "_"),))
        )

    def test_only_shared_lemmas_count_and_each_missing_form_gets_a_reason(self):
        readings, forms = self.compare(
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
        self.assertEqual((readings.found, readings.total, forms.total), (1, 1, 5))
        self.assertTrue(readings.passes)
        self.assertIn("1 of 5 = 20.00% (BELOW 90%)", forms.report(1))
        self.assertEqual(
            rest(forms),
            {
                "capitalised copy of a form that we have": {"Wug (wug)": 1},
                "we do not compare the adjective": {"wuger (wug)": 1},
                "we have the form under another lemma": {"blick (wug)": 1},
                "we have the lemma only as another part of speech": {"wugt (wug)": 1},
            },
        )

    def test_tokens_count_as_written_and_once_for_each_occurrence(self):
        figure = check.measure_tokens("t", ["die", "die", "Die", "12"], {"die"})
        self.assertEqual((figure.found, figure.total), (2, 4))
        self.assertEqual(rest(figure)["known in lower case"], {"Die": 1})

    def test_a_short_row_is_an_error_that_names_its_line(self):
        with self.assertRaisesRegex(check.CheckError, r"table\.tsv:3: .* found 2"):
            self.compare([row("wug", "wug", "adv")], ["wug wug ADV", "", "wug wug"])

    def test_a_table_without_our_lemmas_is_an_error(self):
        with self.assertRaisesRegex(check.CheckError, "none of the lexicon's lemmas"):
            self.compare([row("wug", "wug", "adv")], ["dax dax ADV"])

    def test_a_missing_command_is_an_error_that_names_the_option(self):
        with contextlib.redirect_stderr(io.StringIO()) as messages:
            status = check.main([str(self.table), "--bin", str(self.table.parent)])
        self.assertEqual(status, 1)
        self.assertRegex(messages.getvalue(), "ibl-build is not in .* --bin")
