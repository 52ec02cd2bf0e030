#!/usr/bin/env python3
"""Compares IBL with foma and HFST on one table: the same answers first, then time and size side by side.

Needs Debian's `foma` and `hfst`, and the IBL commands on PATH or in --bin.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import flat_source
from commands import Command, cells, medians, program, run, unescape


@dataclass(frozen=True)
class Tool:
    """A lookup command, its file, and how to get a (query, `lemma+tag`) from the cells of a line that it prints."""

    name: str
    command: Command
    file: Path
    reading: Callable[[list[str]], tuple[str, str] | None]


def normalise(queries: Path, target: Path) -> None:
    """Copies queries in NFC, with plain line ends. IBL would find them either way, but the peers compare bytes."""
    with queries.open(encoding="utf-8-sig") as lines, target.open("w", encoding="utf8") as out:
        out.writelines(unicodedata.normalize("NFC", line.strip()) + "\n" for line in lines if line.strip())


def build(arguments: argparse.Namespace, work: Path) -> list[Tool]:
    """Builds the three files, and prints what that took."""
    ibl_build = program(arguments.bin, "build")
    ibl_dump = program(arguments.bin, "dump")
    ibl_lookup = program(arguments.bin, "lookup")
    archive, foma, att, hfst = (work / f"lexicon.{kind}" for kind in ("iblx", "foma", "att", "hfstol"))
    ours = run([ibl_build, arguments.source or arguments.table, "-o", archive, "--threads", "2", "--no-guessing"])
    run([ibl_build, arguments.source or arguments.table, "-o", work / "stripped.iblx", "--strip", "--no-guessing"])
    source = arguments.lexc or work / "lexicon.lexc"
    if not arguments.lexc:
        # The importer reads the table, so that every layout that it knows will do.
        run([ibl_build, arguments.table, "-o", work / "table.iblx", "--strip", "--no-guessing"])
        # A command's peak memory starts at that of its parent, so the rows are held in another process.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(flat_source.write, ibl_dump, work / "table.iblx", "lexc", source).result()
    theirs = run(["foma", "-q", "-e", f"read lexc {source}", "-e", f"save stack {foma}", "-s"])
    run(["foma", "-q", "-e", f"load stack {foma}", "-e", "invert net", "-e", f"write att > {att}", "-s"])
    att.write_bytes(att.read_bytes().replace(b" ", b"@_SPACE_@"))
    run(["hfst-txt2fst", "-e", "@0@", "-i", att, "-o", work / "lexicon.hfst"])
    run(["hfst-fst2fst", "-O", "-i", work / "lexicon.hfst", "-o", hfst])
    print(f"Build: ibl-build {ours.seconds:.2f} s and {ours.peak_bytes / 1e6:.0f} MB on two threads, ", end="")
    print(f"foma {theirs.seconds:.2f} s and {theirs.peak_bytes / 1e6:.0f} MB: ", end="")
    print(f"{theirs.seconds / ours.seconds:.1f} times as fast.")

    def ibl_reading(line: list[str]) -> tuple[str, str] | None:
        return (unescape(line[0]), unescape(f"{line[1]}+{line[2]}")) if len(line) == 3 else None

    def peer_reading(line: list[str]) -> tuple[str, str] | None:
        return (line[0], line[1]) if len(line) == 2 and line[1] != "+?" else None

    lookup = [ibl_lookup, str(archive), "--select", "lemma,syn^tag", "--threads"]
    return [
        Tool("flookup", ["flookup", foma], foma, peer_reading),
        Tool("hfst-optimized-lookup", ["hfst-optimized-lookup", hfst], hfst, peer_reading),
        Tool("ibl-lookup", [*lookup, "1"], work / "stripped.iblx", ibl_reading),
        Tool("ibl-lookup --no-cache", [*lookup, "1", "--no-cache"], work / "stripped.iblx", ibl_reading),
    ]


def agree(tools: Sequence[Tool], queries: Path) -> bool:
    """Whether all tools give the same set of readings. Prints a few of those that differ."""

    def readings(tool: Tool) -> Iterator[tuple[str, str]]:
        return filter(None, map(tool.reading, cells(tool.command, queries)))

    reference = tools[-1]
    same = True
    # Hashes take far less memory than millions of readings would.
    wanted = set(map(hash, readings(reference)))
    for tool in tools[:-1]:
        found = set(map(hash, readings(tool)))
        for has, lacks, extra in ((tool, reference, found - wanted), (reference, tool, wanted - found)):
            if extra:
                examples = sorted({reading for reading in readings(has) if hash(reading) in extra})[:5]
                print(f"{queries.name}: {has.name} has {len(extra)} readings that {lacks.name} lacks: {examples}")
                same = False
    if same:
        print(f"{queries.name}: all tools give the same {len(wanted):,} distinct readings.")
    return same


def chart(tools: Sequence[Tool], times: dict[str, list[float]]) -> str:
    """One group of bars for each workload, as SVG."""
    shapes = []
    y = 0
    longest = max(max(seconds) for seconds in times.values())
    for workload, seconds in times.items():
        y += 28
        shapes.append(
            f'<text x="10" y="{y}" font-weight="bold">{workload.replace("&", "&amp;").replace("<", "")}</text>'
        )
        for tool, taken in zip(tools, seconds, strict=True):
            y += 22
            width = 400 * taken / longest
            colour = "#1f6fb2" if tool.name.startswith("ibl") else "#9aa3ab"
            shapes.append(f'<text x="10" y="{y}">{tool.name}</text>')
            shapes.append(f'<rect x="180" y="{y - 13}" width="{width:.1f}" height="16" fill="{colour}"/>')
            shapes.append(f'<text x="{186 + width:.1f}" y="{y}">{taken:.2f} s</text>')
    size = f'width="650" height="{y + 16}"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([start, f'<rect {size} fill="white"/>', *shapes, "</svg>\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a full-form table that ibl-build reads")
    parser.add_argument("queries", type=Path, nargs="+", help="files with one word a line")
    parser.add_argument("--source", type=Path, help="build IBL from this source of the same rows")
    parser.add_argument("--lexc", type=Path, help="build the peers from this source of the same rows")
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--rounds", type=int, default=5, help="how often each command is timed")
    parser.add_argument("--chart", type=Path, help="write the times to this SVG file")
    parser.add_argument("--keep", type=Path, help="build the three files in this folder, and leave them there")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        one = Path(folder) / "one word"
        workloads = []
        for number, queries in enumerate(arguments.queries):
            workloads.append(Path(folder, str(number), queries.name))
            workloads[-1].parent.mkdir()
            normalise(queries, workloads[-1])
        with workloads[0].open("rb") as first:
            one.write_bytes(first.readline())
        work = arguments.keep or Path(folder)
        work.mkdir(parents=True, exist_ok=True)
        tools = build(arguments, work)
        verdicts = [agree(tools, queries) for queries in workloads]
        lookups = [tool.command for tool in tools]
        times = {queries.name: medians(lookups, queries, arguments.rounds) for queries in workloads}
        table = {**times, "one word, whole process": medians(lookups, one, 10 * arguments.rounds)}
        print(f"\n| | {' | '.join(f'`{tool.name}`' for tool in tools)} | faster peer / IBL | with the cache |")
        print("| --- " * (len(tools) + 3) + "|")
        for workload, seconds in table.items():
            flookup, hfst, cached, uncached = seconds
            ratios = f"{min(flookup, hfst) / uncached:.1f} | {min(flookup, hfst) / cached:.1f}"
            print(f"| {workload} | {' | '.join(f'{taken * 1000:,.1f} ms' for taken in seconds)} | {ratios} |")
        print(f"| file, bytes | {' | '.join(f'{tool.file.stat().st_size:,}' for tool in tools)} | | |")
        if arguments.chart:
            arguments.chart.write_text(chart(tools, times), encoding="utf8")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, UnicodeError) as error:
        sys.exit(f"error: {error}")
