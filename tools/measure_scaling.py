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
from pathlib import Path

from commands import Command, cells, run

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
    private, shared = [], 0
    for process in processes:
        mappings = re.split(r"\n(?=[0-9a-f]+-)", Path(f"/proc/{process.pid}/smaps").read_text())
        sizes = [(text, dict(re.findall(r"^(\w+): +(\d+) kB", text, re.MULTILINE))) for text in mappings]
        private.append(sum(int(fields["Anonymous"]) for _, fields in sizes))
        shared += sum(int(fields["Pss"]) for text, fields in sizes if str(archive) in text)
    for process in processes:
        process.communicate()
    return 1024 * max(private), 1024 * shared


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--factor", type=int, default=10)
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--rounds", type=int, default=3, help="how often each command is timed")
    arguments = parser.parse_args()
    build, dump, lookup = (os.path.join(arguments.bin, f"ibl-{name}") for name in ("build", "dump", "lookup"))
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder).resolve()
        sources, archives = [arguments.source, work / "large.ibl"], [work / "small.iblx", work / "large.iblx"]
        with arguments.source.open(encoding="utf8") as source, sources[1].open("w", encoding="utf8") as out:
            out.writelines(multiplied(list(source), arguments.factor))

        def report(what: str, commands: list[tuple[Command, Path | None]], rounds: int) -> list[tuple[float, int]]:
            runs = [[run(*command) for command in commands] for _ in range(rounds)]
            small, large = (statistics.median(row[side][0] for row in runs) for side in (0, 1))
            print(f"| {what} | {small * 1000:,.2f} ms | {large * 1000:,.2f} ms | {large / small:.2f} |")
            return runs[0]

        print(f"| | as it is | {arguments.factor} times the words | ratio |\n| --- | --- | --- | --- |")
        pairs = zip(sources, archives, strict=True)
        builds = report(
            "build", [([build, s, "-o", a, "--strip", "--threads", "2"], None) for s, a in pairs], arguments.rounds
        )
        for what, (small, large) in {
            "build memory": [peak for _, peak in builds],
            "size": [archive.stat().st_size for archive in archives],
        }.items():
            print(f"| {what} | {small:,} bytes | {large:,} bytes | {large / small:.2f} |")

        forms = [sorted({line[0] for line in cells([dump, archive, "index"])}) for archive in archives]
        queries = [work / "small.txt", work / "large.txt"]
        for path, known in zip(queries, forms, strict=True):
            path.write_text("\n".join(random.Random(0).sample(known, len(forms[0]))) + "\n", encoding="utf8")
        readers: list[Command] = [[lookup, archive, "--select", "lemma,syn^tag"] for archive in archives]
        report(f"{len(forms[0]):,} random forms", list(zip(readers, queries, strict=True)), 3 * arguments.rounds)
        opens: list[tuple[Command, Path | None]] = [([*reader, "--no-checksums"], None) for reader in readers]
        report("a process that opens it without checksums", opens, 50 * arguments.rounds)

        private, shared = memory(readers[0], queries[0], archives[0], READERS)
        print(f"\nAfter every form, a reader has {private:,} bytes of private memory.")
        print(
            f"The PSS of the {archives[0].stat().st_size:,}-byte archive in {READERS} readers sums to {shared:,} bytes."
        )


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
