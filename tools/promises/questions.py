"""What to ask about an archive. The words, paths and values come from the release's own answers."""

import json
import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeVar

from commands import unescape

ARCHIVE = "lexicon.iblx"
OTHER_ARCHIVE = "other.iblx"
MAX_QUERIES = 150
MAX_PATHS = 8

Item = TypeVar("Item")


class Match(Enum):
    """How today's answer has to match the release's."""

    EXACTLY = auto()
    # The rows of one result can come in any order.
    ROWS = auto()
    # Lines and members may be added, and the numbers that describe the file may change.
    FIGURES = auto()
    # Standard error is a result too.
    WITH_MESSAGES = auto()
    # The release refuses it, and the status has to stay.
    STATUS = auto()


@dataclass(frozen=True)
class Question:
    command: str
    arguments: Sequence[str]
    stdin: str = ""
    match: Match = Match.EXACTLY
    # Whether the answer shows how a compiler has numbered or grouped things, in which each release is free.
    shows_layout: bool = False

    def __str__(self) -> str:
        return shlex.join([f"ibl-{self.command}", *self.arguments])


def lookup(flags: str, stdin: str, *more: str, match: Match = Match.EXACTLY) -> Question:
    return Question("lookup", [ARCHIVE, *flags.split(), *more], stdin, match)


def dump(*arguments: str, match: Match = Match.EXACTLY, shows_layout: bool = False) -> Question:
    return Question("dump", [ARCHIVE, *arguments], "", match, shows_layout)


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """At most `count` items, from all over the sequence."""
    return list(items[:: len(items) // count + 1])


def lines(texts: Sequence[str]) -> str:
    return "".join(f"{text}\n" for text in texts)


@dataclass
class Sample:
    """Things that an archive has."""

    # Values of each key.
    values: dict[str, list[str]] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)
    # Paths to strings and atoms, each with a value as source.
    paths: dict[str, str] = field(default_factory=dict)

    @classmethod
    def take(cls, ask: Callable[[Question], str]) -> "Sample":
        sample = cls()
        keys = re.findall(r"^keys +(.*)", ask(dump()), re.MULTILINE)[0].split(", ")
        for key in keys:
            rows = ask(dump("index", "--key", key)).split("\n")[:-1]
            sample.values[key] = spread(sorted({unescape(row.split("\t")[0]) for row in rows}), MAX_QUERIES)
        for line in ask(lookup("--format json", lines(sample.forms))).split("\n")[:-1]:
            for result in json.loads(line)["results"]:
                sample.words.append(result["word"])
                sample.add_paths([], result["structure"])
        return sample

    @property
    def forms(self) -> list[str]:
        return next(iter(self.values.values()))

    def add_paths(self, path: list[str], structure: dict[str, Any]) -> None:
        if "string" in structure:
            self.paths.setdefault("^".join(path), json.dumps(structure["string"], ensure_ascii=False))
        if "atoms" in structure:
            self.paths.setdefault("^".join(path), f"'{structure['atoms'][0]}'")
        for name, value in structure.get("features", {}).items():
            self.add_paths([*path, f"'{name}'"], value)


def running_text(forms: Sequence[str]) -> str:
    sentences = [" ".join(forms[at : at + 5]) for at in range(0, len(forms), 5)]
    return "".join(f"„{sentence.capitalize()}“, {sentence} <3.5> a/b?\n" for sentence in sentences)


def treebank(forms: Sequence[str]) -> str:
    words = [form for form in forms if form.isprintable()]
    rows = [f"{number}\t{form}" + "\t_" * 8 for number, form in enumerate([*words, "unlisted"], 1)]
    return lines(["# sent_id = 1", *rows, ""])


def about_rows(sample: Sample) -> Iterator[Question]:
    """Questions whose answers do not depend on the names of words and classes."""
    select = ",".join(spread(list(sample.paths), MAX_PATHS))
    yield dump("table", "--select", select, match=Match.ROWS)
    for key, values in sample.values.items():
        yield lookup("--key", lines(values), key, "--select", select, match=Match.ROWS)
    for path, value in spread(list(sample.paths.items()), 2):
        yield dump("table", "--select", select, "--where", f"{path} = {value}", match=Match.ROWS)
        yield lookup("--where", lines(sample.forms), f"{path} != {value}", "--select", select, match=Match.ROWS)


def about_lookups(sample: Sample) -> Iterator[Question]:
    forms = sample.forms
    few = spread(forms, 10)
    select = ",".join(spread(list(sample.paths), MAX_PATHS))
    queries = lines([*forms, "", "unlisted", " padded "])
    yield from about_rows(sample)
    yield lookup("", queries)
    yield lookup("--no-checksums --", "", *few)
    yield lookup("--threads 2 --no-cache --format json", queries)
    yield lookup("--stats", lines([*few, "unlisted"]), match=Match.WITH_MESSAGES)
    yield lookup("--fold-case", lines([form.upper() for form in few]))
    yield lookup("--prefix --limit 3", lines([form[:2] for form in few]))
    yield lookup("--fuzzy 1 --limit 2", lines([form + "x" for form in few]))
    for path, value in spread(list(sample.paths.items()), 2):
        yield lookup("--where", lines(few), f"{path} = {value}")
    for output in ["json", "flookup", "cg", "apertium"]:
        yield lookup(f"--format {output}", queries)
        yield lookup(f"--format {output} --select", lines(few), select)
        yield lookup(f"--format {output} --input text --fold-case", running_text(few))
    yield lookup("--input lines --select", queries, select, match=Match.ROWS)
    yield lookup("--input conllu", treebank(few))
    yield lookup("--select no_such_path", queries, match=Match.STATUS)
    yield lookup("--no-such-flag", queries, match=Match.STATUS)


def about_inspection(sample: Sample) -> Iterator[Question]:
    yield dump(match=Match.FIGURES)
    yield dump("stats", match=Match.FIGURES)
    yield dump("stats", "--json", match=Match.FIGURES)
    yield dump("verify")
    yield dump("index", shows_layout=True)
    yield dump("index", "--key", list(sample.values)[-1], shows_layout=True)
    yield dump("pe", "1", shows_layout=True)
    yield dump("graph")
    yield dump("graph", "--words")
    yield dump("suggest", "--limit", "5")
    yield dump("diff", OTHER_ARCHIVE, "--select", next(iter(sample.values)))
    yield dump("class", "no such class", match=Match.STATUS)
    if len(sample.forms) < MAX_QUERIES // 2:
        yield dump("diff", OTHER_ARCHIVE)
    for word in spread(sorted(set(sample.words)), 2):
        yield dump("cpl", "--", word)
        yield dump("class", "--", word)
        yield dump("graph", "--", word)
        yield dump("explain", "--lemma", word, "unlisted")
    for form in spread(sample.forms, 2):
        yield dump("explain", "--", form, shows_layout=True)
    for form in sample.forms[:1]:
        yield dump("explain", "--all", "--", form, shows_layout=True)
