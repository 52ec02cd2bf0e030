#!/usr/bin/env python3
"""Compare the German lexicon with a full-form table, and measure its coverage of text.

The table has the columns form, lemma and tag, with the tags of LanguageTool's
german-pos-dict. Exits with 1 when a figure is below its threshold.
"""

import argparse
import itertools
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parent.parent / "fixtures/german/german.ibl"
SELECT = "form,lemma,syn^cat,syn^use,syn^vform,syn^agr^case,syn^agr^num,syn^agr^person,syn^tense,syn^mood,syn^cdegree"
MIN_READINGS = 0.97
MIN_FORMS = 0.90
MIN_TOKENS = 0.58

OPEN = "_"
CASES = {"NOM": "nom", "GEN": "gen", "DAT": "dat", "AKK": "acc"}
NUMBERS = {"SIN": "sg", "PLU": "pl"}
PERSONS = {"1": "1", "2": "2", "3": "3"}
TENSES = {"PRÄ": "pres ind", "PRT": "past ind", "KJ1": "pres subj", "KJ2": "past subj"}
DEGREES = {"GRU": "pos", "KOM": "comp", "SUP": "sup"}

NOUN = "noun"
VERB = "verb"
ADJECTIVE = "adjective"
OTHER = "function word"
OUR_KINDS = {"n": NOUN, "name": NOUN, "v": VERB, "a": ADJECTIVE}
TABLE_KINDS = {
    "SUB": NOUN,
    "EIG": NOUN,
    "VER": VERB,
    "ADJ": ADJECTIVE,
    "PA1": ADJECTIVE,
    "PA2": ADJECTIVE,
}


class CheckError(Exception):
    """Input that cannot be checked."""


class Features(NamedTuple):
    """One cell of a paradigm. A feature that does not apply is OPEN."""

    case: str
    number: str
    person: str
    tense: str
    degree: str


@dataclass
class Paradigm:
    """Everything that one side says of a lemma: form, then cell, then kinds of word."""

    forms: dict[str, dict[Features, set[str]]] = field(default_factory=dict)
    kinds: set[str] = field(default_factory=set)

    def add(self, form: str, kind: str, cells: Iterable[Features]) -> None:
        self.kinds.add(kind)
        for cell in cells:
            self.forms.setdefault(form, {}).setdefault(cell, set()).add(kind)


Lexicon = dict[str, Paradigm]


@dataclass
class Figure:
    """A share, with the items outside it grouped by reason."""

    title: str
    threshold: float
    found: int = 0
    rest: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    @property
    def total(self) -> int:
        return self.found + sum(items.total() for items in self.rest.values())

    @property
    def share(self) -> float:
        return self.found / self.total if self.total else 0.0

    @property
    def passes(self) -> bool:
        return self.share >= self.threshold

    def report(self, examples: int) -> str:
        verdict = "at least" if self.passes else "BELOW"
        counts = f"{self.found:,} of {self.total:,} = {self.share:.2%}"
        lines = [f"{self.title}: {counts} ({verdict} {self.threshold:.0%})"]
        for reason, items in sorted(self.rest.items(), key=lambda r: -r[1].total()):
            shown = ", ".join(item for item, _ in items.most_common(examples))
            lines.append(f"{items.total():>8,}  {reason}" + (shown and f": {shown}"))
        return "\n".join(lines)


@cache
def read_tag(tag: str) -> tuple[str, tuple[Features, ...]]:
    """The kind of word and the cells that a tag stands for."""
    parts = tag.replace("+", ":").split(":")
    if "IMP" in parts:
        # The table leaves the imperative's person unsaid.
        parts.append("2")
    choices = [
        [names[part] for part in parts if part in names] or [OPEN]
        for names in (CASES, NUMBERS, PERSONS, TENSES, DEGREES)
    ]
    cells = tuple(Features(*cell) for cell in itertools.product(*choices))
    return TABLE_KINDS.get(parts[0], OTHER), cells


def read_rows(rows: Iterable[str]) -> Lexicon:
    """Our side, from the rows that `ibl-dump table` prints for SELECT."""
    lexicon: Lexicon = defaultdict(Paradigm)
    for row in rows:
        form, lemma, cat, use, vform, *features = row.split("\t")
        case, number, person, tense, mood, degree = features
        # Where a feature applies, an open value stands for each of its atoms.
        declined = cat in ("n", "name", "art", "pron") or use == "attr"
        finite = vform in ("fin", "imp")
        choices = (
            CASES.values() if declined and case == OPEN else [case],
            NUMBERS.values() if (declined or finite) and number == OPEN else [number],
            PERSONS.values() if finite and person == OPEN else [person],
            [OPEN if tense == OPEN else f"{tense} {mood}"],
            [degree],
        )
        cells = (Features(*cell) for cell in itertools.product(*choices))
        lexicon[lemma].add(form, OUR_KINDS.get(cat, OTHER), cells)
    return dict(lexicon)


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, in NFC, with their numbers."""
    try:
        with path.open(encoding="utf-8-sig") as lines:
            for number, line in enumerate(lines, 1):
                if line := line.strip():
                    yield number, unicodedata.normalize("NFC", line)
    except UnicodeDecodeError as error:
        raise CheckError(f"{path} is not UTF-8: {error.reason}") from error


def read_table(path: Path, ours: Lexicon) -> Lexicon:
    """The table's side, for the lemmas that we have too."""
    table: Lexicon = defaultdict(Paradigm)
    for number, line in read_lines(path):
        cells = line.split("\t")
        if len(cells) != 3:
            raise CheckError(f"{path}:{number}: expected form, lemma and tag between tabs, found {len(cells)} cell(s)")
        form, lemma, tag = cells
        if lemma in ours:
            table[lemma].add(form, *read_tag(tag))
    if not table:
        raise CheckError(f"{path} has none of the lexicon's lemmas in its second column")
    return dict(table)


def compare_readings(ours: Lexicon, table: Lexicon) -> Figure:
    figure = Figure("Our readings that are in the table", MIN_READINGS)
    for lemma, theirs in sorted(table.items()):
        compared = any(c.degree == "comp" for f in theirs.forms.values() for c in f)
        for form, cells in ours[lemma].forms.items():
            for cell, kinds in cells.items():
                if cell in theirs.forms.get(form, ()):
                    figure.found += 1
                    continue
                if not kinds & theirs.kinds:
                    reason = "the table has the lemma only as another part of speech"
                elif cell.degree in ("comp", "sup") and not compared:
                    reason = "the table does not compare the adjective"
                elif form in theirs.forms:
                    reason = f"{min(kinds)} form that has other features in the table"
                else:
                    reason = f"{min(kinds)} form that the table lacks"
                figure.rest[reason][f"{form} ({lemma})"] += 1
    return figure


def compare_forms(ours: Lexicon, table: Lexicon) -> Figure:
    figure = Figure("The table's forms that we have", MIN_FORMS)
    known = {form for paradigm in ours.values() for form in paradigm.forms}
    for lemma, theirs in sorted(table.items()):
        mine = ours[lemma]
        compared = any(c.degree == "comp" for f in mine.forms.values() for c in f)
        for form, cells in theirs.forms.items():
            if form in mine.forms:
                figure.found += 1
                continue
            kinds = set().union(*cells.values())
            if form.lower() in mine.forms:
                reason = "capitalised copy of a form that we have"
            elif form in known:
                reason = "we have the form under another lemma"
            elif not kinds & mine.kinds:
                reason = "we have the lemma only as another part of speech"
            elif not compared and all(c.degree in ("comp", "sup") for c in cells):
                reason = "we do not compare the adjective"
            else:
                reason = f"other {min(kinds)} form"
            figure.rest[reason][f"{form} ({lemma})"] += 1
    return figure


def measure_tokens(title: str, tokens: list[str], known: set[str]) -> Figure:
    """`known` must cover the tokens and their lower-case forms."""
    figure = Figure(title, MIN_TOKENS)
    for token in tokens:
        if token in known:
            figure.found += 1
        elif token.lower() in known:
            figure.rest["known in lower case"][token] += 1
        elif not token.isalpha():
            figure.rest["with digits or punctuation"][token] += 1
        elif token[0].isupper():
            figure.rest["other capitalised words"][token] += 1
        else:
            figure.rest["other lower-case words"][token] += 1
    return figure


def run(folder: Path | None, name: str, *args: str | Path, stdin: str = "") -> list[str]:
    try:
        done = subprocess.run(
            [folder.absolute() / name if folder else name, *args],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
    except FileNotFoundError as error:
        where = f"in {folder}" if folder else "on PATH"
        raise CheckError(f"{name} is not {where}; name its folder with --bin") from error
    if done.returncode != 0:
        raise CheckError(f"{name} failed:\n{done.stderr.rstrip()}")
    return done.stdout.split("\n")[:-1]


def check(args: argparse.Namespace, archive: Path) -> list[Figure]:
    ours = read_rows(run(args.bin, "ibl-dump", archive, "table", "--select", SELECT))
    table = read_table(args.table, ours)
    print(f"Lemmas: {len(ours):,}, of which the table has {len(table):,}")
    figures = [compare_readings(ours, table), compare_forms(ours, table)]
    for path in args.tokens:
        tokens = [token for _, token in read_lines(path)]
        queries = "\n".join({*tokens, *(token.lower() for token in tokens)})
        rows = run(args.bin, "ibl-lookup", archive, "--select", "lemma", stdin=queries)
        known = {row.split("\t")[0] for row in rows if "\t" in row}
        title = f"Tokens of {path.name} known as written"
        figures.append(measure_tokens(title, tokens, known))
    return figures


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the table, such as german.tsv")
    parser.add_argument("tokens", type=Path, nargs="*", help="text, one token a line")
    parser.add_argument("--archive", type=Path, help="a built lexicon (default: build fixtures/german)")
    parser.add_argument("--bin", type=Path, help="the folder of the ibl commands (default: PATH)")
    parser.add_argument("--examples", type=int, default=3, metavar="N", help="items shown per reason")
    args = parser.parse_args(argv)
    try:
        with tempfile.TemporaryDirectory() as folder:
            archive = args.archive or Path(folder, "german.iblx")
            if not args.archive:
                run(args.bin, "ibl-build", SOURCE, "-o", archive)
            figures = check(args, archive)
    except (CheckError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    for figure in figures:
        print("\n" + figure.report(args.examples))
    return 0 if all(figure.passes for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
