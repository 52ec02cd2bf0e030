#!/usr/bin/env python3
"""Measures how many lemmas ibl-analyze gets right, with the share and the accuracy of each origin.

--text      the words of the treebank TEST that have a lemma and are not PUNCT, NUM, SYM or X: with DEV as the corpus,
            without a corpus, and by simplemma and pymorphy3 if they are installed and know the language
--unlisted  up to 10,000 forms of the tenth of a table's lemmas that the build does not get

Lemmas are compared without case, and with ё as е. Example:

  measure_lemmas.py --text de german.dict de-dev.conllu de-test.conllu --unlisted german.dict
"""

import argparse
import json
import sys
import tempfile
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import lemmatizers
import treebank
from commands import cells, output, program, run

ORIGINS = ["listed", "variant", "corpus", "compound", "guess", "token"]
HELD_OUT_ONE_IN = 10
MAX_UNLISTED = 10_000


def comparable(lemma: str) -> str:
    return unicodedata.normalize("NFC", lemma).casefold().replace("ё", "е")


def scatter(text: str) -> int:
    """A number that looks random, and is the same in every run."""
    return zlib.crc32(text.encode())


@dataclass
class Score:
    """Counts of answers by their origin."""

    given: Counter[str] = field(default_factory=Counter)
    right: Counter[str] = field(default_factory=Counter)

    def add(self, origin: str, is_right: bool) -> None:
        self.given[origin] += 1
        self.right[origin] += is_right

    def row(self, title: str) -> str:
        total = self.given.total()
        row = [title, f"{total:,}", f"{100 * self.right.total() / total:.1f}"]
        for origin in ORIGINS:
            given = self.given[origin]
            row.append(f"{100 * given / total:.1f} / {100 * self.right[origin] / given:.1f}" if given else "")
        return f"| {' | '.join(row)} |"


@dataclass(frozen=True)
class Bench:
    bin: str
    work: Path

    @property
    def archive(self) -> Path:
        return self.work / "lexicon.iblx"

    def command(self, name: str) -> str:
        return program(self.bin, name)

    def build(self, *arguments: str | Path) -> None:
        run([self.command("build"), *arguments, "--strip", "-o", self.archive])

    def best_readings(self, kind: str, text: str) -> list[dict[str, str]]:
        printed = output([self.command("analyze"), self.archive, "--input", kind, "--format", "json"], text)
        return [json.loads(line)["readings"][0] for line in printed.split("\n") if line]

    def on_treebank(self, test: Path) -> Score:
        score = Score()
        readings = self.best_readings("conllu", treebank.blanked(test))
        for word, reading in zip(treebank.words(test), readings, strict=True):
            if word.is_scored:
                score.add(reading["origin"], comparable(reading["lemma"]) == comparable(word.lemma))
        return score

    def text_rows(self, language: str, lexicon: Path, dev: Path, test: Path) -> Iterator[str]:
        words = [word for word in treebank.words(test) if word.is_scored]
        self.build(lexicon, "--corpus", dev)
        yield self.on_treebank(test).row(f"{language}: IBL with a corpus")
        self.build(lexicon)
        yield self.on_treebank(test).row(f"{language}: IBL without one")
        for peer in lemmatizers.PEERS:
            if lemmatize := lemmatizers.load(peer, language):
                score = Score()
                for word, lemma in zip(words, lemmatize([word.form for word in words]), strict=True):
                    score.add(peer, comparable(lemma) == comparable(word.lemma))
                yield score.row(f"{language}: {lemmatizers.label(peer)}")

    def hold_out(self, table: Path, rest: Path) -> dict[str, set[str]]:
        """Writes most lemmas to `rest`, and gives the forms that only the others have, with their lemmas."""
        self.build(table, "--no-guessing")
        listed = set()
        held_out = defaultdict(set)
        with rest.open("w", encoding="utf8") as out:
            out.write("form\tlemma\ttag\n")
            for form, lemma, tag in cells(
                [self.command("dump"), self.archive, "table", "--select", "form,lemma,syn^tag"]
            ):
                if scatter(lemma) % HELD_OUT_ONE_IN == 0:
                    held_out[form].add(comparable(lemma))
                else:
                    listed.add(form.casefold())
                    out.write(f"{form}\t{lemma}\t{tag}\n")
        return {form: lemmas for form, lemmas in held_out.items() if form.casefold() not in listed}

    def unlisted_row(self, table: Path) -> str:
        rest = self.work / "rest.tsv"
        lemmas = self.hold_out(table, rest)
        if not lemmas:
            raise ValueError(f"{table} has too few lemmas to leave some out")
        self.build(rest)
        forms = sorted(lemmas, key=lambda form: (scatter(form), form))[:MAX_UNLISTED]
        score = Score()
        for form, reading in zip(forms, self.best_readings("lines", "\n".join(forms) + "\n"), strict=True):
            score.add(reading["origin"], comparable(reading["lemma"]) in lemmas[form])
        return score.row(f"unlisted in `{table.name}`")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    text = ("LANGUAGE", "LEXICON", "DEV", "TEST")
    parser.add_argument("--text", nargs=4, action="append", default=[], metavar=text, help="LANGUAGE is a code like de")
    parser.add_argument("--unlisted", type=Path, nargs="+", action="extend", default=[], metavar="TABLE")
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    arguments = parser.parse_args()
    if not arguments.text and not arguments.unlisted:
        parser.error("give --text or --unlisted")
    print("Under each origin: its share of the words / how many of those are right, in percent.\n")
    print(f"| | words | right | {' | '.join(ORIGINS)} |")
    print("| --- " + "| ---: " * (2 + len(ORIGINS)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.bin, Path(folder))
        for language, *files in arguments.text:
            for row in bench.text_rows(language, *map(Path, files)):
                print(row, flush=True)
        for table in arguments.unlisted:
            print(bench.unlisted_row(table), flush=True)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
