"""The words that are generated at lookup: format-spec/rules.md."""

import unicodedata
from collections.abc import Iterator

from .container import Cursor, Fields
from .fst import Fst
from .layout import Word, read_parts
from .sections import Archive, run

START, END, ANYWHERE, ANY_START, ANY_END = range(5)

Path = tuple[int, ...]
"""The edges from a stored word to a delayed one."""


class Trees:
    def __init__(self, fields: Fields) -> None:
        self.root = fields.ints()
        self.node_pattern, self.node_size, self.edges = fields.ints(), fields.ints(), fields.starts()
        self.child, self.offset, self.name, self.program = (fields.ints() for _ in range(4))
        self.shape, self.parts, self.values = fields.ints(), fields.ints(), fields.starts()
        self.key, self.template, self.base, self.bits = (fields.ints() for _ in range(4))
        self.texts = fields.binary_texts()


class Affixes:
    def __init__(self, fields: Fields) -> None:
        self.folded = dict(zip(fields.ints(), fields.ints(), strict=True))
        self.steps, self.place, self.pairs = fields.starts(), fields.ints(), fields.starts()
        self.result, self.source = fields.texts(), fields.texts()
        self.label, self.is_final, self.transitions = fields.ints(), fields.ints(), fields.starts()
        self.state, self.last_byte = fields.ints(), fields.data()
        self.links, self.link_label, self.link_edge = fields.starts(), fields.ints(), fields.ints()
        self.stems = Fst(fields.data())
        self.lists, self.list_word = fields.starts(), fields.ints()

    def project(self, text: str) -> str:
        letters = (ord(letter) for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
        folded = (self.folded.get(letter, letter + 1) for letter in letters)
        return "".join(chr(letter - 1) for letter in folded if letter)

    def undo(self, step: int, text: str) -> Iterator[str]:
        place = self.place[step]
        for at in range(len(text) + 1):
            if place in (ANY_START, ANY_END):
                yield text[at:] if place == ANY_START else text[:at]
            for pair in self.pairs[step]:
                end = at + len(self.result[pair])
                is_in_place = {START: at == 0, END: end == len(text), ANYWHERE: True}[place]
                if is_in_place and text.startswith(self.result[pair], at):
                    yield text[:at] + self.source[pair] + text[end:]

    def ways(self, state: int, text: str, labels: tuple[int, ...] = ()) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each stored word that a string leads to, with the labels that were taken, the last one first."""
        number = self.stems.get(text.encode(errors="surrogateescape")) if self.is_final[state] else None
        if number is not None:
            words = [self.list_word[row] for row in self.lists[number // 2]] if number % 2 else [number // 2]
            yield from ((word, labels) for word in words)
        for transition in self.transitions[state]:
            following = self.state[transition]
            texts = {text}
            for step in self.steps[self.label[following]]:
                texts = {source for result in texts for source in self.undo(step, result)}
            for source in texts:
                yield from self.ways(following, source, (self.label[following], *labels))


class Delayed:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.trees = Trees(archive.container.fields("delayed"))
        self.affixes = Affixes(archive.container.fields("affixes"))

    def _descend(self, node: int, labels: tuple[int, ...], path: Path = ()) -> Iterator[Path]:
        for link in self.affixes.links[node]:
            edge = self.affixes.link_edge[link] - 1
            if self.affixes.link_label[link] != labels[0]:
                continue
            if edge < 0 and len(labels) == 1:
                yield path
            elif edge >= 0 and len(labels) > 1:
                yield from self._descend(self.trees.child[edge], labels[1:], (*path, edge))

    def _parts(self, pattern: int) -> list[int]:
        if not self.archive.words.partitioned:
            return [self.trees.shape[pattern]]
        return read_parts(Cursor(self.archive.words.part_lists, self.trees.parts[pattern]))

    def find(self, key: int, text: str) -> Iterator[tuple[str, Word, int]]:
        """The name, the word and the element of each result."""
        trees, mappings = self.trees, self.archive.mappings
        ways = self.affixes.ways(key, self.affixes.project(text)) if text else ()
        candidates = {(word, path) for word, labels in ways for path in self._descend(trees.root[word] - 1, labels)}
        for stored, path in sorted(candidates):
            root = self.archive.words.get(stored)
            name, strings = self.archive.name(root), root.strings
            for edge in path:
                name += trees.texts[trees.name[edge]].decode()
                strings = run(trees.texts[trees.program[edge]], strings, mappings)[len(strings) :]
            pattern = trees.node_pattern[trees.child[path[-1]]]
            elements: set[int] = set()
            for row in trees.values[pattern]:
                value = run(trees.texts[trees.template[row]], strings, mappings)[-1]
                if trees.key[row] == key and unicodedata.normalize("NFC", value) == text:
                    elements |= {trees.base[row] + bit for bit in range(32) if trees.bits[row] >> bit & 1}
            word = Word(trees.shape[pattern], self._parts(pattern), strings, "")
            yield from ((name, word, element) for element in sorted(elements))
