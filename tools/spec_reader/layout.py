"""The plans, the words and the index as version 1.0 has them: format-spec/sections.md."""

from collections.abc import Iterator
from dataclasses import dataclass

from .container import Cursor, Fields
from .fst import Fst
from .terms import Terms


class Plans:
    def __init__(self, fields: Fields) -> None:
        self.skeleton, self.program, self.programs = fields.ints(), fields.ints(), fields.data()

    def program_at(self, offset: int) -> bytes:
        return Cursor(self.programs, offset).counted()


@dataclass
class Word:
    shape: int
    parts: list[int]
    strings: list[str]
    name_end: str


def read_parts(cursor: Cursor) -> list[int]:
    parts, more = [], 1
    while more:
        part, more = divmod(cursor.varint(), 2)
        parts.append(part)
    return parts


def members(base: int, bits: int) -> list[int]:
    return [base + bit for bit in range(32) if bits >> bit & 1]


class Words:
    def __init__(self, fields: Fields) -> None:
        self.count, self.partitioned = fields.ints()[0], bool(fields.ints())
        self.block, self.strings = fields.ints(), fields.data()
        self.part_lists = self.strings

    def get(self, number: int) -> Word:
        cursor, record = Cursor(self.strings, self.block[number // 8]), b""
        for _ in range(number % 8 + 1):
            shape = cursor.varint()
            parts = read_parts(cursor) if self.partitioned else [shape]
            record = record[: cursor.varint()] + cursor.counted()
        *strings, name_end = (piece.decode() for piece in record.split(b"\xff"))
        return Word(shape, parts, strings, name_end)


class Index:
    def __init__(self, fields: Fields, terms: Terms) -> None:
        self.path = [terms.path(term).features for term in fields.ints()]
        self.fst = [Fst(data) for data in fields.binary_texts()]
        self.list_bits, self.lists, self.postings = fields.ints(), fields.starts(), fields.starts()
        self.word, self.base, self.bits = fields.ints(), fields.ints(), fields.ints()

    def find(self, key: int, text: str) -> Iterator[tuple[int, int]]:
        """Each word and element that has this value."""
        number = self.fst[key].get(text.encode(errors="surrogateescape"))
        if number is not None:
            first_word, position = divmod(number, 1 << self.list_bits[key])
            for posting in self.postings[self.lists[key][position]]:
                for element in members(self.base[posting], self.bits[posting]):
                    yield first_word + self.word[posting], element
