#!/usr/bin/env python3
"""Measures each lexicon with and without `--partition auto`: pe-results, size, build time and lookup time.

A lookup is one of a million random forms through `ibl-lookup --no-cache`, which reads one path of each result.
"""

from __future__ import annotations

import argparse
import os
import random
import sys
import tempfile
from pathlib import Path

from commands import Command, cells, medians, unescape

FLAGS = [[], ["--partition", "auto"]]


def measure(source: Path, arguments: argparse.Namespace, work: Path) -> None:
    """Prints the rows of one lexicon."""
    build, dump, lookup = (os.path.join(arguments.bin, f"ibl-{name}") for name in ("build", "dump", "lookup"))
    archives, queries = [work / "plain.iblx", work / "partitioned.iblx"], work / "queries.txt"
    builds: list[Command] = [[build, source, "-o", a, "--strip", *f] for a, f in zip(archives, FLAGS, strict=True)]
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
        rows.append((int(counts["pe_results"]), archive.stat().st_size, built, answered * 1e6 / arguments.queries))
    for name, row in zip((f"`{source.name}`", "with `--partition auto`"), rows, strict=True):
        print("| {} | {:,} | {:,} | {:.2f} s | {:.2f} µs |".format(name, *row))
    print(f"| ratio | {' | '.join(f'{after / before:.2f}' for before, after in zip(*rows, strict=True))} |")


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
