#!/usr/bin/env python3
"""Builds a Hunspell or Apertium dictionary, and counts where the lexicon agrees with the dictionary's own tool.

A `.dic` file is compared with `hunspell -s` on the lower-case words of a text or a treebank, but for those that
Hunspell takes as compounds. A word agrees if both give the same set of lemmas, which may be empty.
A `.dix` file is compared with the rows that `lt-expand` lists for analysis.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path

from commands import Command, cells, run, unescape

Row = tuple[str, str, str]
SHOWN = 10


def nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def output(command: Command, text: str = "") -> list[str]:
    """The lines that a command prints for this input."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, env=environment, check=True)
    return nfc(done.stdout.decode(errors="replace")).split("\n")


def lower_case_words(paths: list[Path]) -> Counter[str]:
    words: Counter[str] = Counter()
    for path in paths:
        text = nfc(path.read_text("utf-8"))
        if path.suffix == ".conllu":
            rows = (line.split("\t") for line in text.split("\n"))
            tokens = [row[1] for row in rows if row[0].isdigit()]
        else:
            tokens = re.findall(r"\w+", text)
        words.update(token for token in tokens if token.isalpha() and token.islower())
    return words


def hunspell(dictionary: Path, option: str, words: list[str]) -> dict[str, set[str]]:
    """What follows each word in the lines that Hunspell prints for it."""
    answers = defaultdict(set)
    for line in output(["hunspell", "-i", "utf-8", "-d", dictionary.with_suffix(""), option], "\n".join(words) + "\n"):
        word, _, answer = line.partition(" ")
        if answer.strip():
            answers[word].add(answer.strip())
    return answers


def compare_hunspell(arguments: argparse.Namespace, archive: Path, work: Path) -> float:
    counts = lower_case_words(arguments.text)
    analyses = hunspell(arguments.dictionary, "-m", sorted(counts))
    words = [word for word in sorted(counts) if not any("pa:" in analysis for analysis in analyses[word])]
    if not words:
        sys.exit("error: a Hunspell dictionary needs a text with lower-case words")
    stems = hunspell(arguments.dictionary, "-s", words)

    queries = work / "queries.txt"
    queries.write_text("\n".join(words) + "\n", "utf-8")
    lemmas: defaultdict[str, set[str]] = defaultdict(set)
    for row in cells([arguments.bin / "ibl-lookup", archive, "--select", "lemma"], queries):
        lemmas[row[0]].update(unescape(cell) for cell in row[1:])

    different = sorted((word for word in words if stems[word] != lemmas[word]), key=lambda word: -counts[word])
    for word in different[:SHOWN]:
        print(f"{word}: Hunspell {sorted(stems[word])}, IBL {sorted(lemmas[word])}")
    share = 100 - 100 * len(different) / len(words)
    tokens = sum(counts[word] for word in words)
    token_share = 100 - 100 * sum(counts[word] for word in different) / tokens
    known = sum(1 for word in words if stems[word])
    print(f"{share:.2f}% of {len(words):,} words agree, and {token_share:.2f}% of their {tokens:,} tokens")
    print(f"Hunspell has a stem for {known:,} of them; {len(counts) - len(words):,} compounds were left out")
    return share


def expanded_rows(dictionary: Path) -> set[Row]:
    def plain(text: str) -> str:
        return re.sub(r"\\(.)|#", lambda match: match[1] or "", text).strip()

    letters = r"(?:\\.|[^\\<])"
    pattern = re.compile(rf"~?({letters}+?):(?:>:)?({letters}+)(<.*>)?(#.*)?")
    rows = set()
    for line in output(["lt-expand", dictionary]):
        match = pattern.fullmatch(line)
        if match and ":<:" not in line and "__REGEXP__" not in line:
            form, lemma, tag, end_of_lemma = match.groups("")
            rows.add((plain(form), plain(lemma + end_of_lemma), tag))
    return rows


def compare_apertium(arguments: argparse.Namespace, archive: Path) -> float:
    expected = expanded_rows(arguments.dictionary)
    table = cells([arguments.bin / "ibl-dump", archive, "table", "--select", "form,lemma,syn^tag"])
    found = {(unescape(form), unescape(lemma), unescape(tag)) for form, lemma, tag in table}
    for owner, rows in [("lt-expand", expected - found), ("IBL", found - expected)]:
        for row in sorted(rows)[:SHOWN]:
            print(f"only {owner}:", *row, sep="\t")
    share = 100 * len(expected & found) / max(1, len(expected | found))
    sizes = f"{len(expected):,} in lt-expand and {len(found):,} in IBL"
    print(f"{share:.2f}% agree: {len(expected & found):,} rows of {sizes}")
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dictionary", type=Path, help="a .dic or .dix file")
    parser.add_argument("text", type=Path, nargs="*", help="for Hunspell: running text, or a .conllu file")
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="the folder of IBL's commands")
    parser.add_argument("--at-least", type=float, default=99.5, help="the percentage below which the status is 1")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        archive = work / "lexicon.iblx"
        run([arguments.bin / "ibl-build", arguments.dictionary, "-o", archive, "--strip"])
        if arguments.dictionary.suffix == ".dix":
            share = compare_apertium(arguments, archive)
        else:
            share = compare_hunspell(arguments, archive, work)
    sys.exit(share < arguments.at_least)


if __name__ == "__main__":
    main()
