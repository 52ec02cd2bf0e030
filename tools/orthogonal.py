#!/usr/bin/env python3
"""Print a made-up lexicon whose words each inherit from an inflection class and a semantic class.

The same arguments give the same lexicon. Example: orthogonal.py --words 100000 > big.ibl
"""

import argparse
import itertools
import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

TRAITS = {
    "top": "the hierarchies share a top class with variants and defaults",
    "readings": "a third of the semantic classes have variants",
    "overlap": "the hierarchies constrain the same features, and have rival defaults",
    "strings": "each semantic class computes a string from the lemma",
    "mixins": "a tenth of the words inherit from a class that has both superclasses",
    "located": "the semantic classes are inherited `at sem`",
    "flat": "no hierarchy has classes above those that words name",
    "shuffled": "each word names its superclasses in an order of its own",
    "skewed": "classes are chosen by Zipf's law, and not uniformly",
}
CELLS = list(itertools.product(["nom", "gen", "dat", "acc", "ins", "loc"], ["sg", "pl"]))
SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
FAMILIES = 10
MIXINS = 100


@dataclass(frozen=True)
class Design:
    """What to generate."""

    words: int = 100_000
    inflection: int = 200
    semantic: int = 500
    valency: int = 0
    cells: int = 4
    traits: frozenset[str] = frozenset()
    seed: int = 1


def definition(head: str, supers: Sequence[str], *sections: str) -> str:
    """One class or word. Empty superclasses and sections are left out."""
    inherited = ", ".join(filter(None, supers))
    return " ".join(filter(None, [head, inherited and f"inherit {inherited}", *sections])) + "."


def atoms(name: str, count: int) -> str:
    """A finite type whose atoms are numbered."""
    return f"type {name} = {{{', '.join(f'{name}{n}' for n in range(max(count, 1)))}}}."


class Writer:
    """Writes the definitions of one lexicon."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.random = random.Random(design.seed)

    def given(self, trait: str, text: str, otherwise: str = "") -> str:
        return text if trait in self.design.traits else otherwise

    def types(self) -> Iterator[str]:
        yield "type case = {nom, gen, dat, acc, ins, loc}. type num = {sg, pl}. type bool = {+, -}."
        yield "type gend = {masc, fem, neut}. type style = {plain, formal, casual}."
        yield "type reading = {literal, figurative}."
        yield atoms("field", FAMILIES)
        yield atoms("sort", self.design.semantic)
        yield atoms("frame", self.design.valency)
        yield "type syn = [case: case, num: num, gend: gend, frame: frame, count: bool]."
        yield "type sem = [field: field, sort: sort, reading: reading, animate: bool, style: style,"
        yield "  pred: string, concept: string]."
        yield "type entry = [form: string, lemma: string, syn: syn, sem: sem, quoted: bool]."
        yield "root entry."
        if "top" in self.design.traits:
            yield "class top default sem^style = plain variant quoted = - variant quoted = +."

    def inflection(self) -> Iterator[str]:
        top = self.given("top", "top")
        choice = self.random.choice
        if "flat" not in self.design.traits:
            yield definition("class mor_syn", [top], "default syn^count = +")
            for n in range(FAMILIES):
                gender = choice(["masc", "fem", "neut"])
                yield definition(f"class declension{n}", ["mor_syn"], f"default syn^gend = {gender}")
        for n in range(self.design.inflection):
            variants = (
                f"\n  variant syn = [case: {case}, num: {num}], "
                + (f'concat(lemma, "{choice(SYLLABLES)}", form)' if at else "form = lemma")
                for at, (case, num) in enumerate(CELLS[: self.design.cells])
            )
            rival = self.given("overlap", f"default sem^style = {choice(['plain', 'formal'])}")
            parent = self.given("flat", top, f"declension{n % FAMILIES}")
            yield definition(f"class infl{n}", [parent], rival, "".join(variants))

    def semantics(self) -> Iterator[str]:
        top = self.given("located", "", self.given("top", "top"))
        choice = self.random.choice
        ty = self.given("located", " : sem")
        sem = self.given("located", "", "sem^")
        lemma = self.given("located", "pred", "lemma")
        if "flat" not in self.design.traits:
            link = self.given("located", "", "main sem^pred = lemma")
            yield definition(f"class sem{ty}", [top], link, f"default {sem}animate = -")
            for n in range(FAMILIES):
                yield definition(f"class field{n}{ty}", ["sem"], f"main {sem}field = field{n}")
        for n in range(self.design.semantic):
            sections = [f"main {sem}sort = sort{n}", f"default {sem}animate = {choice('+-')}"]
            sections.append(self.given("strings", f'main concat({lemma}, ".{n}", {sem}concept)'))
            if n % 3 == 0:
                sections.append(self.given("readings", f"variant {sem}reading = literal"))
                sections.append(self.given("readings", f"variant {sem}reading = figurative"))
            shared = [f"default {sem}style = casual", f"main {sem}style = formal | casual"]
            if "located" not in self.design.traits:
                shared += ["main syn^num = sg, syn^count = -", "default syn^gend = fem"]
            sections.append(self.given("overlap", choice(shared)))
            parent = self.given("flat", top, f"field{n % FAMILIES}")
            yield definition(f"class sem{n}{ty}", [parent], *sections)

    def valency(self) -> Iterator[str]:
        for n in range(self.design.valency):
            yield definition(f"class val{n}", [self.given("top", "top")], f"main syn^frame = frame{n}")

    def draw(self, name: str, count: int) -> list[str]:
        """For each word, one of `count` classes."""
        skewed = "skewed" in self.design.traits
        weights = [1 / rank if skewed else 1 for rank in range(1, count + 1)]
        return [f"{name}{n}" for n in self.random.choices(range(count), weights, k=self.design.words)]

    def words(self) -> Iterator[str]:
        design = self.design
        at = self.given("located", " at sem")
        columns = [self.draw("infl", design.inflection), [c + at for c in self.draw("sem", design.semantic)]]
        columns += [self.draw("val", design.valency)] if design.valency else []
        rows = [list(row) for row in zip(*columns, strict=True)]
        mixins = rows[:MIXINS] if "mixins" in design.traits else []
        for n, supers in enumerate(mixins):
            yield definition(f"class mixin{n}", supers, "default sem^style = formal" if n % 2 else "")
        lemmas: set[str] = set()
        for supers in rows:
            lemma = "".join(self.random.choices(SYLLABLES, k=self.random.randint(2, 4)))
            while lemma in lemmas:
                lemma += self.random.choice(SYLLABLES)
            lemmas.add(lemma)
            if "shuffled" in design.traits:
                self.random.shuffle(supers)
            if mixins and self.random.random() < 0.1:
                supers[:] = [f"mixin{self.random.randrange(len(mixins))}"]
            yield definition(f"word {lemma}", supers, f'main lemma = "{lemma}"')


def lexicon(design: Design) -> Iterator[str]:
    """The lines of the source."""
    writer = Writer(design)
    parts = writer.types, writer.inflection, writer.semantics, writer.valency, writer.words
    return itertools.chain.from_iterable(part() for part in parts)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="traits:\n" + "\n".join(f"  {name:10}{effect}" for name, effect in TRAITS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    numbers = {
        "words": (0, "words"),
        "inflection": (1, "inflection classes"),
        "semantic": (1, "semantic classes"),
        "valency": (0, "classes of a third hierarchy"),
        "cells": (1, f"variants of each inflection class, at most {len(CELLS)}"),
        "seed": (0, "seed of the random choices"),
    }
    for name, (_, meaning) in numbers.items():
        text = f"{meaning} (default %(default)s)"
        parser.add_argument(f"--{name}", type=int, default=getattr(Design, name), metavar="N", help=text)
    parser.add_argument("--traits", nargs="+", default=[], choices=TRAITS, metavar="TRAIT", help="see below")
    given = vars(parser.parse_args(arguments))
    for name, (least, _) in numbers.items():
        if given[name] < least:
            parser.error(f"--{name} must be at least {least}")
    if given["cells"] > len(CELLS):
        parser.error(f"--cells must be at most {len(CELLS)}")
    design = Design(traits=frozenset(given.pop("traits")), **given)
    sys.stdout.writelines(line + "\n" for line in lexicon(design))


if __name__ == "__main__":
    main()
