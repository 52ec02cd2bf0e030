#!/usr/bin/env python3
"""Measures the sizes, the builds and the lookups of tables, beside those of an earlier release. Needs Linux."""

from __future__ import annotations

import argparse
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

from commands import Command, Cost, cells, program, run
from measure_scaling import memory

THREAD_PAIRS = 9
ROWS = ["--select", "lemma,syn^tag"]


@dataclass(frozen=True)
class Side:
    """The commands of one release, and the archive that they have built without a guesser."""

    folder: str
    archive: Path

    def lookup(self, *flags: str, threads: int = 1) -> Command:
        return [program(self.folder, "lookup"), self.archive, "--threads", str(threads), *flags]


def write_queries(side: Side, key: str, count: int, target: Path) -> None:
    """Shuffled values of a key, repeated as needed."""
    rows = cells([program(side.folder, "dump"), side.archive, "index", "--key", key])
    values = sorted({row[0] for row in rows})
    shuffler = random.Random(0)
    shuffler.shuffle(values)
    queries = list(islice(cycle(values), count))
    shuffler.shuffle(queries)
    target.write_text("".join(f"{query}\n" for query in queries), encoding="utf8")


def queries(side: Side, key: str, count: int, work: Path) -> Path:
    target = work / f"{key}-{count}.txt"
    # A command's peak memory starts at that of its parent, so the values are held in another process.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write_queries, side, key, count, target).result()
    return target


def pairs(first: Callable[[], float], second: Callable[[], float], rounds: int) -> tuple[float, float, float]:
    """The medians of two figures that are taken in turns, and that of the first over the second."""
    taken = [(first(), second()) for _ in range(rounds)]
    firsts, seconds = zip(*taken, strict=True)
    return statistics.median(firsts), statistics.median(seconds), statistics.median(a / b for a, b in taken)


def timer(command: Command, stdin: Path) -> Callable[[], float]:
    return lambda: run(command, stdin).seconds


def head(source: Path, count: int, target: Path, letters: int | None = None) -> Path:
    with source.open(encoding="utf8", newline="\n") as lines:
        target.write_text("".join(f"{line[:-1][:letters]}\n" for line in islice(lines, count)), encoding="utf8")
    return target


def build_figures(table: Path, ours: Side, theirs: Side | None, work: Path) -> dict[str, str]:
    def build(side: Side, archive: Path, *flags: str) -> Cost:
        return run([program(side.folder, "build"), table, "--strip", "--threads", "2", "-o", archive, *flags])

    whole = work / "whole.iblx"
    cost = build(ours, whole)
    earlier = build(theirs, theirs.archive) if theirs else None
    build(ours, ours.archive, "--no-guessing")
    size = ours.archive.stat().st_size
    figures = {
        "archive, bytes": f"{size:,}",
        "the guesser on top, bytes": f"{whole.stat().st_size - size:,}",
        "build with the guesser": f"{cost.seconds:.1f} s, {cost.peak_bytes / 1e6:.0f} MB",
    }
    if (morfologik := table.with_suffix(".dict")).exists():
        figures["Morfologik's file, bytes"] = f"{morfologik.stat().st_size:,}"
    if theirs and earlier:
        figures["archive / the release's"] = f"{size / theirs.archive.stat().st_size:.2f}"
        shares = (cost.seconds / earlier.seconds, cost.peak_bytes / earlier.peak_bytes)
        figures["build's time and memory / the release's"] = "{:.2f}, {:.2f}".format(*shares)
    return figures


def lookup_figures(ours: Side, theirs: Side | None, count: int, rounds: int, work: Path) -> dict[str, str]:
    forms = queries(ours, "form", count, work)
    plain = ["--no-cache", *ROWS]
    one, _, threads = pairs(
        timer(ours.lookup(*plain), forms), timer(ours.lookup(*plain, threads=2), forms), THREAD_PAIRS
    )
    private, _ = memory(ours.lookup(*plain), forms, ours.archive, 1)
    figures = {
        "lookup, per form": f"{one / count * 1e9:,.0f} ns",
        "two threads, times as fast": f"{threads:.2f}",
        "private memory": f"{private / 1e6:.1f} MB",
    }
    if not theirs:
        return figures
    earlier, _ = memory(theirs.lookup(*plain), forms, theirs.archive, 1)
    figures["private memory / the release's"] = f"{private / earlier:.2f}"
    few = count // 100 + 1
    workloads = {
        "lookup": (plain, forms),
        "with the cache": (ROWS, forms),
        "`--where`": ([*plain, "--where", 'not ends_with(syn^tag, "S")'], head(forms, 10 * few, work / "some.txt")),
        "`--key lemma`": (
            ["--no-cache", "--key", "lemma", "--select", "form,syn^tag"],
            queries(ours, "lemma", 10 * few, work),
        ),
        "`--prefix`": ([*plain, "--prefix", "--limit", "10"], head(forms, few, work / "starts.txt", 4)),
        "`--fuzzy 1`": ([*plain, "--fuzzy", "1"], head(forms, few, work / "few.txt")),
        "one word": (plain, head(forms, 1, work / "one.txt")),
    }
    for name, (flags, stdin) in workloads.items():
        times = [timer(side.lookup(*flags), stdin) for side in (theirs, ours)]
        *_, ratio = pairs(times[0], times[1], 10 * rounds if name == "one word" else rounds)
        figures[f"{name}, times as fast as the release"] = f"{ratio:.2f}"
    return figures


def print_table(tables: Sequence[Path], columns: Sequence[dict[str, str]]) -> None:
    print(f"| | {' | '.join(f'`{table.name}`' for table in tables)} |")
    print("| --- " + "| ---: " * len(tables) + "|")
    for name in dict.fromkeys(name for column in columns for name in column):
        print(f"| {name} | {' | '.join(column.get(name, '') for column in columns)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tables", type=Path, nargs="+", help="anything with forms, lemmas and tags that ibl-build imports"
    )
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--release-bin", help="the folder of the commands of release 1.0")
    parser.add_argument("--queries", type=int, default=500_000, help="how many forms are looked up")
    parser.add_argument("--rounds", type=int, default=5, help="how often each lookup is timed")
    arguments = parser.parse_args()
    if min(arguments.rounds, arguments.queries) < 1:
        parser.error("--rounds and --queries must be at least 1")
    columns = []
    for table in arguments.tables:
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder).resolve()
            ours = Side(arguments.bin, work / "ours.iblx")
            theirs = Side(arguments.release_bin, work / "theirs.iblx") if arguments.release_bin else None
            built = build_figures(table, ours, theirs, work)
            columns.append(lookup_figures(ours, theirs, arguments.queries, arguments.rounds, work) | built)
    print_table(arguments.tables, columns)


if __name__ == "__main__":
    try:
        main()
    except (OSError, UnicodeError) as error:
        sys.exit(f"error: {error}")
