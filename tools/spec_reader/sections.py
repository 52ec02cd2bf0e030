"""The required sections: format-spec/sections.md."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from . import compact, contexts, layout
from .container import COMPACT_LAYOUT, SOUND_CHANGES, ArchiveError, Container, Cursor, Fields
from .layout import Word
from .terms import Terms

STRING, FINITE, RECORD, LIST = range(4)
FIRST, LAST, PREFIX, SUFFIX, EVERY = range(5)
IN_CONTEXT = 8
SLOT, WIDE_SLOT, OPEN, MAP, CUT, END = 0xF5, *range(0xFB, 0x100)


@dataclass
class Type:
    domain: int
    allows: int
    """The members that a value may be, one bit each."""


class Types:
    def __init__(self, fields: Fields, terms: Terms) -> None:
        domain, allows = fields.ints()
        self.root = Type(domain, terms.members(allows))
        self.domain_kind, self.domain_name = fields.ints(), fields.texts()
        self.members, self.features = fields.starts(), fields.starts()
        self.member_name = fields.texts()
        self.member_set = [terms.members(term) for term in fields.ints()]
        self.member_order = fields.ints()
        self.feature_name = fields.texts()
        self.feature_needs = [terms.members(term) for term in fields.ints()]
        domains, sets = fields.ints(), map(terms.members, fields.ints())
        self.feature_type = [Type(*pair) for pair in zip(domains, sets, strict=True)]
        self.feature_order = fields.ints()


class Macros:
    def __init__(self, fields: Fields) -> None:
        self.name, self.block = fields.texts(), fields.binary_texts()

    def value(self, name: str) -> str:
        block, position = divmod(self.name.index(name), 128)
        return zlib.decompress(self.block[block], wbits=-15).split(b"\xff")[position].decode()


class Mappings:
    def __init__(self, fields: Fields, sound_changes: bool) -> None:
        self.name, self.anchor, self.rules = fields.texts(), fields.ints(), fields.starts()
        self.source, self.target, self.edge = fields.texts(), fields.texts(), fields.data()
        has_contexts = sound_changes and fields.has_more()
        self.context = fields.binary_texts() if has_contexts else [b""] * len(self.source)

    def _matches(self, mapping: int, before: str, rest: str) -> Iterator[tuple[int, int]]:
        """The length and the rule of each match at the start of `rest`, the best first."""
        for rule in self.rules[mapping]:
            length = len(self.source[rule])
            if rest.startswith(self.source[rule]) and contexts.holds(self.context[rule], before, rest[length:]):
                yield length, rule

    def _apply_everywhere(self, mapping: int, rest: str) -> str:
        result = ""
        while True:
            length, rule = next(self._matches(mapping, result, rest), (0, None))
            result += "" if rule is None else self.target[rule]
            if not rest:
                return result
            result += "" if length else rest[0]
            rest = rest[length or 1 :]

    def apply(self, mapping: int, text: str) -> str | None:
        anchor, matches = self.anchor[mapping] % IN_CONTEXT, []
        if anchor == EVERY:
            return self._apply_everywhere(mapping, text)
        for start in range(1 if anchor == PREFIX else len(text) + 1):
            for length, rule in self._matches(mapping, text[:start], text[start:]):
                end = start + length
                if anchor != SUFFIX or end == len(text):
                    rank = (start if anchor in (FIRST, PREFIX) else -end, -length, rule)
                    matches.append((rank, text[:start] + self.target[rule] + text[end:]))
        return min(matches)[1] if matches else None


def cut(whole: str, prefix: str, suffix: str) -> str | None:
    """The middle of `whole`, if that is prefix + middle + suffix."""
    middle = whole[len(prefix) : len(whole) - len(suffix)]
    return middle if prefix + middle + suffix == whole else None


def run(program: bytes, slots: list[str], mappings: Mappings) -> list[str]:
    """`slots`, and after them the strings that the program computes."""
    cursor, slots, stack = Cursor(program), list(slots), [bytearray()]
    while cursor.at < len(program):
        byte = cursor.byte()
        if byte < SLOT:
            stack[-1].append(byte)
        elif byte <= WIDE_SLOT:
            stack[-1] += slots[cursor.varint() if byte == WIDE_SLOT else byte - SLOT].encode()
        elif byte == OPEN:
            stack.append(bytearray())
        elif byte == END:
            slots.append(stack.pop().decode())
            stack.append(bytearray())
        else:
            if byte == MAP:
                outcome = mappings.apply(cursor.varint(), stack.pop().decode())
            else:
                suffix, prefix, whole = (stack.pop().decode() for _ in range(3))
                outcome = cut(whole, prefix, suffix)
            if outcome is None:
                raise ArchiveError("the archive is malformed: a program does not fit its word")
            stack[-1] += outcome.encode()
    return slots


class Pe:
    def __init__(self, fields: Fields) -> None:
        self.elements, self.defaults, self.element = fields.starts(), fields.ints(), fields.ints()


class Shapes:
    def __init__(self, fields: Fields) -> None:
        self.main, self.variants, self.defaults = fields.ints(), fields.ints(), fields.ints()
        self.name, self.order, self.program = fields.ints(), fields.ints(), fields.ints()
        self.part_pe = fields.ints()
        self.plan_start, self.plan_count, self.plan_stride = fields.ints(), fields.ints(), fields.ints()
        self.templates, self.orders = fields.binary_texts(), fields.binary_texts()


class Archive:
    def __init__(self, file: bytes) -> None:
        self.container = Container(file)
        fields = self.container.fields
        self.terms = Terms(fields("terms").data())
        self.types = Types(fields("types"), self.terms)
        self.macros = Macros(fields("macros"))
        self.mappings = Mappings(fields("mappings"), bool(self.container.features & SOUND_CHANGES))
        self.pe = Pe(fields("pe"))
        self.shapes = Shapes(fields("shapes"))
        is_compact = self.container.features & COMPACT_LAYOUT
        self.plans: layout.Plans = (compact.Plans if is_compact else layout.Plans)(fields("plans"))
        self.words = compact.Words(fields("words")) if is_compact else layout.Words(fields("words"))
        index = fields("index")
        self.index = compact.Index(index, self.terms) if is_compact else layout.Index(index, self.terms)
        counts = fields("counts")
        self.counts = dict(zip(counts.texts(), counts.ints(), strict=True))

    def name(self, word: Word) -> str:
        template = self.shapes.templates[self.shapes.name[word.shape]]
        return run(template, word.strings, self.mappings)[-1] + word.name_end
