#!/usr/bin/env python3
"""Measures a lexicon beside one with ten times its words, and the memory of its readers. Needs Linux.

The source is one file with each word on a line of its own, as flat_source.py writes it. The further words are copies
whose lowercase letters are permuted, so its classes have to take a stem of any spelling.
"""

from __future__ import annotations

import argparse
import os
import random
import re
import statistics
import string
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from commands import Command, Cost, cells, program, run

WORD = re.compile(r'word\s+"((?:[^"\\]|\\.)*)"(.*\.)\s*$', re.DOTALL)
TEXT = re.compile(r"\\u\{\w+\}|\\.|([^\\]+)")
STRING = re.compile(r'(=\s*")((?:[^"\\]|\\.)*)"')
READERS = 8


def respelt(text: str, letters: dict[int, int]) -> str:
    """The inside of a string with other letters and the same escapes."""
    return TEXT.sub(lambda match: match[1].translate(letters) if match[1] else match[0], text)


def multiplied(lines: list[str], factor: int) -> Iterator[str]:
    """The lines, and then `factor - 1` copies of those that are words."""
    yield from lines
    words = [match for line in lines if (match := WORD.match(line))]
    if not words:
        sys.exit('error: no line of the source is a whole word with a quoted name: word "name" ... .')
    for copy in range(1, factor):
        shuffled = random.Random(copy).sample(string.ascii_lowercase, 26)
        letters = str.maketrans(string.ascii_lowercase, "".join(shuffled))

        def respell(match: re.Match[str], letters: dict[int, int] = letters) -> str:
            return f'{match[1]}{respelt(match[2], letters)}"'

        for word in words:
            yield f'word "{respelt(word[1], letters)}#{copy}"{STRING.sub(respell, word[2])}\n'


def memory(command: Command, queries: Path, archive: Path, readers: int) -> tuple[int, int]:
    """After all queries: the most private bytes of a reader, and the readers' summed shares of the archive."""
    processes = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(readers)]
    last = b"<no more queries>\n"
    for process in processes:
        assert process.stdin and process.stdout
        feeder = threading.Thread(target=os.write, args=(process.stdin.fileno(), queries.read_bytes() + last))
        feeder.start()
        if last not in process.stdout:
            sys.exit("error: a reader ended early")
        feeder.join()
    private = []
    shared = 0
    for process in processes:
        mappings = re.split(r"\n(?=[0-9a-f]+-)", Path(f"/proc/{process.pid}/smaps").read_text())
        sizes = [(text, dict(re.findall(r"^(\w+): +(\d+) kB", text, re.MULTILINE))) for text in mappings]
        private.append(sum(int(fields["Anonymous"]) for _, fields in sizes))
        shared += sum(int(fields["Pss"]) for text, fields in sizes if str(archive) in text)
    for process in processes:
        process.communicate()
    return 1024 * max(private), 1024 * shared


@dataclass(frozen=True)
class Lexicon:
    source: Path
    archive: Path
    queries: Path


def timed_row(title: str, commands: list[Command], inputs: list[Path | None], rounds: int) -> list[Cost]:
    """Prints the times of a command for each lexicon, and gives the costs of the first round."""
    costs = [[run(command, stdin) for command, stdin in zip(commands, inputs, strict=True)] for _ in range(rounds)]
    small, large = (statistics.median(cost.seconds for cost in column) for column in zip(*costs, strict=True))
    print(f"| {title} | {small * 1000:,.2f} ms | {large * 1000:,.2f} ms | {large / small:.2f} |")
    return costs[0]


def bytes_row(title: str, small: int, large: int) -> None:
    print(f"| {title} | {small:,} bytes | {large:,} bytes | {large / small:.2f} |")


def measure(small: Lexicon, large: Lexicon, folder: str, rounds: int) -> None:
    both = [small, large]
    build = [program(folder, "build"), "--strip", "--no-guessing", "--threads", "2"]
    builds: list[Command] = [[*build, lexicon.source, "-o", lexicon.archive] for lexicon in both]
    small_cost, large_cost = timed_row("build", builds, [None, None], rounds)
    bytes_row("build memory", small_cost.peak_bytes, large_cost.peak_bytes)
    size = small.archive.stat().st_size
    bytes_row("size", size, large.archive.stat().st_size)

    # Both get as many queries as the small one has forms.
    count = 0
    for lexicon in both:
        forms = sorted({line[0] for line in cells([program(folder, "dump"), lexicon.archive, "index"])})
        count = count or len(forms)
        lexicon.queries.write_text("\n".join(random.Random(0).sample(forms, count)) + "\n", encoding="utf8")
    lookup = [program(folder, "lookup"), "--select", "lemma,syn^tag"]
    readers: list[Command] = [[*lookup, lexicon.archive] for lexicon in both]
    timed_row(f"{count:,} random forms", readers, [small.queries, large.queries], 3 * rounds)
    opens: list[Command] = [[*reader, "--no-checksums"] for reader in readers]
    timed_row("a process that opens it without checksums", opens, [None, None], 50 * rounds)

    private, shared = memory(readers[0], small.queries, small.archive, READERS)
    print(f"\nAfter every form, a reader has {private:,} bytes of private memory.")
    print(f"The PSS of the {size:,}-byte archive in {READERS} readers sums to {shared:,} bytes.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--factor", type=int, default=10)
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--rounds", type=int, default=3, help="how often each command is timed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder).resolve()
        small = Lexicon(arguments.source, work / "small.iblx", work / "small.txt")
        large = Lexicon(work / "large.ibl", work / "large.iblx", work / "large.txt")
        with small.source.open(encoding="utf8") as source, large.source.open("w", encoding="utf8") as out:
            out.writelines(multiplied(list(source), arguments.factor))
        print(f"| | as it is | {arguments.factor} times the words | ratio |\n| --- | --- | --- | --- |")
        measure(small, large, arguments.bin, arguments.rounds)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
