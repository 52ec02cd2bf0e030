#!/usr/bin/env python3
"""Times the bundled Turkish rules on invented stems: with delayed generators, with eager ones, and with none."""

import argparse
import random
import re
import tempfile
from pathlib import Path

from commands import Command, medians, output, program

RULES = Path(__file__).resolve().parents[1] / "fixtures/turkish/turkish.ibl"
FEW_STEMS = 300
MANY_STEMS = 60_000
ROUNDS = 5


def source(stems: int) -> str:
    """The rules, with so many stems of two to four syllables in the place of their words."""
    chance = random.Random(0)
    lemmas: set[str] = set()
    while len(lemmas) < stems:
        syllables = (chance.choice("bcdfghklmnprstvz") + chance.choice("aeıioöuü") for _ in range(chance.randint(2, 4)))
        lemmas.add("".join(syllables) + chance.choice(["", "k", "l", "n"]))
    rules = re.sub(r"^word .*\n", "", RULES.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return rules + "".join(f'word {lemma} inherit noun main lemma = "{lemma}".\n' for lemma in sorted(lemmas))


def measure(folder: str, work: Path) -> None:
    def build(name: str, text: str) -> Command:
        (work / f"{name}.ibl").write_text(text, encoding="utf-8")
        return [program(folder, "build"), work / f"{name}.ibl", "--strip", "-o", work / f"{name}.iblx"]

    many = source(MANY_STEMS)
    alone = many.replace("gener = plural | @owners | @cases | @copulas", "gener = none")
    delayed, stems = medians([build("many", many), build("alone", alone)], None, ROUNDS)
    sizes = [(work / f"{name}.iblx").stat().st_size for name in ("many", "alone")]
    print(f"{MANY_STEMS:,} stems: {sizes[0]:,} bytes in {delayed:.2f} s; alone {sizes[1]:,} bytes in {stems:.2f} s")

    few = source(FEW_STEMS)
    output(build("delayed", few), "")
    output(build("eager", few.replace("delayed generator", "generator")), "")
    forms = output([program(folder, "dump"), work / "eager.iblx", "table", "--select", "form"], "").splitlines(True)
    random.Random(0).shuffle(forms)
    queries = "".join(forms)
    (work / "forms.txt").write_text(queries, encoding="utf-8")
    options = ["--no-cache", "--select", "lemma,syn^case"]
    lookups: list[Command] = [
        [program(folder, "lookup"), work / f"{name}.iblx", *options] for name in ("delayed", "eager")
    ]
    if output(lookups[0], queries) != output(lookups[1], queries):
        raise SystemExit("the rows differ")
    delayed, eager = medians(lookups, work / "forms.txt", ROUNDS)
    print(f"{FEW_STEMS} stems, {len(forms):,} forms: {delayed:.3f} s delayed, {eager:.3f} s eager")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    with tempfile.TemporaryDirectory() as work:
        measure(parser.parse_args().bin, Path(work))


if __name__ == "__main__":
    main()
