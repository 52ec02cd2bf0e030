"""The plans, the words and the index in the compact layout: format-spec/compact.md."""

from collections.abc import Iterator

from . import layout
from .container import Cursor, Fields
from .fst import Fst
from .layout import Word, members, read_parts
from .terms import Terms

FAIL = 1
SYMBOL = 10


class Plans(layout.Plans):
    """It spreads the rows, so that each plan has one."""

    def __init__(self, fields: Fields) -> None:
        super().__init__(fields)
        (count,), present, before = fields.ints(), fields.ints(), fields.ints()
        skeletons, programs = [FAIL] * count, [0] * count
        for group, bits in enumerate(present):
            for row, plan in enumerate(members(32 * group, bits), before[group]):
                skeletons[plan], programs[plan] = self.skeleton[row], self.program[row]
        self.skeleton, self.program = skeletons, programs


class Words:
    def __init__(self, fields: Fields) -> None:
        self.count, self.bits, self.string, self.last_string, self.name, _ = fields.ints()
        self.symbols, self.shape, self.block = fields.data(), fields.ints(), fields.ints()
        self.stream, self.parts, self.part_lists = fields.data(), fields.ints(), fields.data()
        self.partitioned = bool(self.parts)

    def _symbol(self, place: int) -> int:
        byte, bit = divmod(place * self.bits, 8)
        return (int.from_bytes(self.stream[byte : byte + 8], "little") >> bit) % (1 << self.bits)

    def get(self, number: int) -> Word:
        place, words_before = self.block[number // 8], number % 8
        text, strings = b"", []
        while True:
            symbol, place = self._symbol(place), place + 1
            *own, added, dropped = self.symbols[SYMBOL * symbol : SYMBOL * (symbol + 1)]
            text = text[: len(text) - dropped] + bytes(own[:added])
            if self.string <= symbol < self.name:
                strings.append(text.decode())
            if symbol >= self.last_string:
                if words_before == 0:
                    break
                words_before, strings = words_before - 1, []
        shape = self.shape[symbol - self.last_string]
        parts = read_parts(Cursor(self.part_lists, self.parts[number])) if self.parts else [shape]
        return Word(shape, parts, strings, text.decode() if symbol >= self.name else "")


class Index:
    def __init__(self, fields: Fields, terms: Terms) -> None:
        self.path = [terms.path(term).features for term in fields.ints()]
        self.key_fst, self.key_run = fields.ints(), fields.ints()
        fsts = [Fst(data) for data in fields.binary_texts()]
        self.fst = [fsts[row] for row in self.key_fst]
        self.word_bits, self.list_starts = fields.ints(), fields.starts()
        self.offsets, self.lists = fields.ints(), fields.data()
        self.base, self.bits = fields.ints(), fields.ints()

    def find(self, key: int, text: str) -> Iterator[tuple[int, int]]:
        """Each word and element that has this value."""
        number = self.fst[key].get(text.encode(errors="surrogateescape"))
        if number is None:
            return
        row = self.key_fst[key]
        rest, low = divmod(number, 32)
        high, word = divmod(rest, 1 << self.word_bits[row])
        runs = Cursor(self.lists, self.offsets[self.list_starts[row][low + 32 * high]])
        for _ in range(self.key_run[key]):
            runs.counted()
        run = Cursor(runs.counted())
        while run.at < len(run.data):
            word += run.varint()
            elements = run.varint()
            for element in members(self.base[elements], self.bits[elements]):
                yield word, element
