#!/usr/bin/env python3
"""Writes the rows of an imported archive as flat paradigms, in IBL source or in lexc, for benchmarks.

Each lemma is a stem, and a class that lemmas with equal endings share.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from commands import cells, program, unescape

Row = tuple[str, str, str]
# The ending of the lemma, the tag, and the ending of the form.
Paradigm = tuple[tuple[str, str, str], ...]


def paradigms(rows: Iterable[Row]) -> tuple[list[tuple[str, str, int]], list[Paradigm]]:
    """For rows of form, lemma and tag: each lemma with its stem and the number of its paradigm, and the paradigms."""
    lemmas: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for form, lemma, tag in rows:
        lemmas[lemma].append((sys.intern(form), sys.intern(tag)))
    words = []
    numbers: dict[Paradigm, int] = {}
    for lemma, forms in lemmas.items():
        stem = len(os.path.commonprefix([lemma, *(form for form, _ in forms)]))  # noqa: RUF071 (these are words)
        endings = tuple(sorted({(lemma[stem:], tag, form[stem:]) for form, tag in forms}))
        words.append((lemma, lemma[:stem], numbers.setdefault(endings, len(numbers))))
    return words, list(numbers)


def lexc(rows: Iterable[Row]) -> Iterator[str]:
    """The lines of a transducer between `lemma+tag` and the form."""

    def quote(text: str) -> str:
        return re.sub(r"[^\w]|[0_]", r"%\g<0>", text)

    words, classes = paradigms(rows)
    tags = {tag: "+" + quote(tag) for tag in sorted({tag for endings in classes for _, tag, _ in endings})}
    yield from ["Multichar_Symbols", *tags.values(), "LEXICON Root"]
    yield from (f"{quote(stem) or '0'} C{number};" for _, stem, number in words)
    for number, endings in enumerate(classes):
        yield f"LEXICON C{number}"
        yield from (f"{quote(lemma)}{tags[tag]}:{quote(form) or '0'} #;" for lemma, tag, form in endings)


def ibl(rows: Iterable[Row]) -> Iterator[str]:
    """The lines of a lexicon with the keys `form` and `lemma`, and the tag in `syn^tag`."""

    def quote(text: str) -> str:
        return '"' + re.sub(r'[\\"\0-\x1f]', lambda match: f"\\u{{{ord(match[0]):x}}}", text) + '"'

    words, classes = paradigms(rows)
    yield "type syn = [tag: string]."
    yield "type entry = [form: string, lemma: string, stem: string, syn: syn]."
    yield "root entry."
    yield "key form. key lemma."
    for number, endings in enumerate(classes):
        tags: dict[str, list[str]] = defaultdict(list)
        for _, tag, form in endings:
            tags[form].append(quote(tag))
        yield f"class c{number} main concat(stem, {quote(endings[0][0])}, lemma)"
        for form, alike in tags.items():
            yield f"  variant concat(stem, {quote(form)}, form), syn^tag = {' | '.join(alike)}"
        yield "."
    yield from (f"word {quote(lemma)} inherit c{number} main stem = {quote(stem)}." for lemma, stem, number in words)


NOTATIONS = {"ibl": ibl, "lexc": lexc}


def write(ibl_dump: str, archive: Path, notation: str, target: Path) -> None:
    """Writes the rows of an archive in one of the `NOTATIONS`."""
    table = cells([ibl_dump, archive, "table", "--select", "form,lemma,syn^tag"])
    lines = list(NOTATIONS[notation]((unescape(a), unescape(b), unescape(c)) for a, b, c in table))
    target.write_text("\n".join(lines) + "\n", encoding="utf8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, help="what ibl-build has made of a table")
    parser.add_argument("targets", type=Path, nargs="+", help="files that end in .ibl or .lexc")
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    arguments = parser.parse_args()
    for target in arguments.targets:
        if target.suffix[1:] not in NOTATIONS:
            parser.error(f"{target} ends in neither .ibl nor .lexc")
    for target in arguments.targets:
        write(program(arguments.bin, "dump"), arguments.archive, target.suffix[1:], target)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
