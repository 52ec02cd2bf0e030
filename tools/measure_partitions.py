#!/usr/bin/env python3
"""Measures each lexicon with and without `--partition auto`: pe-results, size, build time and lookup time.

A lookup is one of a million random forms through `ibl-lookup --no-cache`, which reads one path of each result.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from commands import Command, cells, medians, program, unescape


class Figures(NamedTuple):
    pe_results: int
    bytes: int
    build_seconds: float
    lookup_microseconds: float

    def row(self, title: str) -> str:
        sizes = f"{self.pe_results:,} | {self.bytes:,}"
        return f"| {title} | {sizes} | {self.build_seconds:.2f} s | {self.lookup_microseconds:.2f} µs |"


def measure(source: Path, arguments: argparse.Namespace, work: Path) -> None:
    """Prints the rows of one lexicon."""
    build = program(arguments.bin, "build")
    dump = program(arguments.bin, "dump")
    lookup = program(arguments.bin, "lookup")
    archives = [work / "plain.iblx", work / "partitioned.iblx"]
    queries = work / "queries.txt"
    builds: list[Command] = [
        [build, source, "-o", archives[0], "--strip", "--no-guessing"],
        [build, source, "-o", archives[1], "--strip", "--no-guessing", "--partition", "auto"],
    ]
    build_times = medians(builds, None, arguments.rounds)

    forms = sorted({unescape(line[0]) for line in cells([dump, archives[0], "index"])})
    if not forms:
        sys.exit(f"error: {source} has no forms")
    queries.write_text("\n".join(random.Random(0).choices(forms, k=arguments.queries)) + "\n", encoding="utf8")
    lookups: list[Command] = [[lookup, archive, "--select", arguments.select, "--no-cache"] for archive in archives]
    if any(a != b for a, b in zip(*(cells(command, queries) for command in lookups), strict=True)):
        sys.exit(f"error: {source} gives other answers with a partition")
    lookup_times = medians(lookups, queries, arguments.rounds)

    rows = []
    for archive, built, answered in zip(archives, build_times, lookup_times, strict=True):
        counts = {line[0]: line[-1] for line in cells([dump, archive, "stats"])}
        microseconds = answered * 1e6 / arguments.queries
        rows.append(Figures(int(counts["pe_results"]), archive.stat().st_size, built, microseconds))
    plain, partitioned = rows
    print(plain.row(f"`{source.name}`"))
    print(partitioned.row("with `--partition auto`"))
    ratios = [f"{after / before:.2f}" for before, after in zip(plain, partitioned, strict=True)]
    print(f"| ratio | {' | '.join(ratios)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--select", default="lemma", help="the paths that a lookup reads")
    parser.add_argument("--queries", type=int, default=1_000_000, help="how many forms are looked up")
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--rounds", type=int, default=5, help="how often each command is timed")
    arguments = parser.parse_args()
    if min(arguments.rounds, arguments.queries) < 1:
        parser.error("--rounds and --queries must be at least 1")
    print("| | pe-results | bytes | build | lookup |\n| --- | ---: | ---: | ---: | ---: |")
    for source in arguments.sources:
        with tempfile.TemporaryDirectory() as folder:
            measure(source, arguments, Path(folder))


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
