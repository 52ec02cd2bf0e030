#!/usr/bin/env python3
"""Prints every table of docs/performance.md, from the public files in one folder.

It needs Linux, Debian's `foma` and `hfst`, and the Python packages `ibl-lexicon`, `simplemma` and `pymorphy3`.
"""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import treebank
from commands import Command, cells, program, run

TOOLS = Path(__file__).resolve().parent
LANGUAGES = {"de": ("german", "de_gsd"), "ru": ("russian", "ru_gsd"), "en": ("english", "en_ewt")}
PARTS = ["tables", "peers", "lemmas", "library", "scaling", "delayed", "partitions"]
ICELANDIC = "unimorph-isl.tsv"
FORMS = 500_000
TEXT_REPEATS = 40


class Bench:
    """The public files, and those that are made of them."""

    def __init__(self, arguments: argparse.Namespace, work: Path) -> None:
        self.data: Path = arguments.data.resolve()
        self.bin: str = arguments.bin
        self.release: list[str] = ["--release-bin", arguments.release_bin] if arguments.release_bin else []
        self.rounds = ["--rounds", str(arguments.rounds)]
        self.work = work

    def tool(self, name: str, *arguments: str | Path) -> Command:
        return [sys.executable, TOOLS / f"{name}.py", *arguments, "--bin", self.bin]

    def save(self, name: str, command: Command) -> Path:
        with (self.work / name).open("wb") as out:
            subprocess.run(command, stdout=out, check=True)
        return self.work / name

    def archive(self, table: Path, *flags: str | Path) -> Path:
        archive = self.work / f"{table.stem}.iblx"
        run([program(self.bin, "build"), table, "--strip", "-o", archive, *flags])
        return archive

    def german_table(self) -> Path:
        """The rows of the dictionary, unless the folder has them."""
        for table in (self.data / "german.tsv", self.work / "german.tsv"):
            if table.exists():
                return table
        archive = self.archive(self.data / "german.dict", "--no-guessing")
        (self.work / "german.dict").symlink_to(self.data / "german.dict")
        return self.save("german.tsv", [program(self.bin, "dump"), archive, "table", "--select", "form,lemma,syn^tag"])

    def forms(self, table: Path) -> Path:
        """Every form in a random order, repeated up to `FORMS` if there are fewer."""
        rows = cells([program(self.bin, "dump"), self.archive(table, "--no-guessing"), "index"])
        forms = sorted({row[0] for row in rows})
        forms *= -(-FORMS // len(forms))
        random.Random(0).shuffle(forms)
        target = self.work / f"{table.stem}-forms.txt"
        target.write_text("\n".join(forms) + "\n", encoding="utf8")
        return target

    def tables(self) -> Iterator[Command]:
        others = [self.data / name for name in ("russian.dict", "english.dict", ICELANDIC)]
        yield self.tool("measure_speed", self.german_table(), *others, *self.release, *self.rounds)

    def peers(self) -> Iterator[Command]:
        files = [self.data / f"de_gsd-ud-{part}.conllu" for part in ("dev", "test")]
        tokens = [word.form for file in files for word in treebank.words(file) if any(map(str.isalnum, word.form))]
        text = self.work / "german-text.txt"
        text.write_text("\n".join(tokens * TEXT_REPEATS) + "\n", encoding="utf8")
        german, icelandic = self.german_table(), self.data / ICELANDIC
        yield self.tool("compare_peers", german, self.forms(german), text, *self.rounds)
        yield self.tool("compare_peers", icelandic, self.forms(icelandic), *self.rounds)

    def lemmas(self) -> Iterator[Command]:
        for code, (name, corpus) in LANGUAGES.items():
            archive = self.archive(self.data / f"{name}.dict", "--corpus", self.data / f"{corpus}-ud-dev.conllu")
            print(f"{archive.name}: {archive.stat().st_size:,} bytes")
            yield self.tool("measure_lemma_speed", code, archive, self.data / f"{corpus}-ud-test.conllu", *self.rounds)

    def library(self) -> Iterator[Command]:
        for table in (
            self.german_table(),
            self.data / "russian.dict",
            self.data / "english.dict",
            self.data / ICELANDIC,
        ):
            source = self.work / f"{table.stem}.ibl"
            run([program(self.bin, "import"), table, "-o", source])
            yield [
                "env",
                f"IBL_BENCH_SOURCE={source}",
                "cargo",
                "bench",
                "-q",
                "-p",
                "ibl-benches",
                "--bench",
                "ratios",
            ]

    def scaling(self) -> Iterator[Command]:
        flat = self.work / "flat.ibl"
        run(self.tool("flat_source", self.archive(self.german_table(), "--no-guessing"), flat))
        yield self.tool("measure_scaling", flat, "--rounds", "1")

    def delayed(self) -> Iterator[Command]:
        yield self.tool("measure_delayed")

    def partitions(self) -> Iterator[Command]:
        large = self.save("large.ibl", [sys.executable, TOOLS / "orthogonal.py", "--words", "100000"])
        yield self.tool("measure_partitions", large, TOOLS.parent / "fixtures/german/german.ibl", *self.rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with the files that docs/performance.md names")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the tables to make")
    parser.add_argument("--bin", type=os.path.abspath, default=None, help="the folder of the IBL commands")
    parser.add_argument("--release-bin", type=os.path.abspath, help="the folder of the commands of release 1.0")
    parser.add_argument("--rounds", type=int, default=5, help="how often each lookup is timed")
    arguments = parser.parse_args()
    arguments.bin = arguments.bin or ""
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments, Path(folder))
        for part in arguments.only:
            print(f"\n## {part}", flush=True)
            for command in getattr(bench, part)():
                print(flush=True)
                subprocess.run(command, cwd=TOOLS.parent, check=True)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
