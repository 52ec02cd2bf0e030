"""The encoding of terms: format-spec/terms.md."""

from dataclasses import dataclass

from .container import ArchiveError, Cursor


@dataclass
class Here:
    pass


@dataclass
class Path:
    features: list[int]


@dataclass
class Set:
    members: int
    """Bit `i` stands for member `i`, however many there are."""


@dataclass
class Text:
    text: str


@dataclass
class Slot:
    number: int


@dataclass
class Record:
    features: list[tuple[int, "Term"]]


@dataclass
class All:
    terms: list["Term"]


@dataclass
class Or:
    terms: list["Term"]


@dataclass
class At:
    path: Path
    term: "Term"


@dataclass
class Predicate:
    code: int
    negated: bool
    operands: list["Term"]


Term = Here | Path | Set | Text | Slot | Record | All | Or | At | Predicate

ANY, FAIL = All([]), Set(0)
EQUAL, CONCAT, STARTS_WITH, ENDS_WITH, FIRST_MAPPING = range(5)


class Terms:
    """The terms of an archive, by their offsets."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.decoded: dict[int, Term] = {0: ANY, 1: FAIL, 2: Path([]), 4: Here()}

    def get(self, offset: int) -> Term:
        if offset not in self.decoded:
            self.decoded[offset] = self._decode(Cursor(self.data, offset))
        return self.decoded[offset]

    def _decode(self, cursor: Cursor) -> Term:
        number = cursor.varint
        match cursor.byte() & 0x0F:
            case 5:
                return Path([*self.path(number()).features, number()])
            case 6:
                return Set(number())
            case 7:
                ranges = [(number(), number()) for _ in range(number())]
                return Set(sum((1 << end) - (1 << start) for start, end in ranges))
            case 8:
                return Text(cursor.counted().decode())
            case 9:
                return Slot(number())
            case 10:
                return Record([(number(), self.get(number())) for _ in range(number())])
            case 11:
                return All(self._several(cursor))
            case 12:
                return Or(self._several(cursor))
            case 13:
                return At(self.path(number()), self.get(number()))
            case 14:
                code, negated = divmod(number(), 2)
                return Predicate(code, negated == 1, self._several(cursor))
        raise _misplaced(cursor.at - 1, "description")

    def _several(self, cursor: Cursor) -> list[Term]:
        return [self.get(cursor.varint()) for _ in range(cursor.varint())]

    def sequence(self, offset: int) -> list[Term]:
        """The items of a `list` term."""
        if self.data[offset] & 0x0F != 15:
            raise _misplaced(offset, "list")
        return self._several(Cursor(self.data, offset + 1))

    def path(self, offset: int) -> Path:
        if isinstance(term := self.get(offset), Path):
            return term
        raise _misplaced(offset, "path")

    def members(self, offset: int) -> int:
        """The members of a set term. In the section `types`, the offset 0 stands for no set."""
        if isinstance(term := self.get(offset) if offset else FAIL, Set):
            return term.members
        raise _misplaced(offset, "set")


def _misplaced(offset: int, wanted: str) -> ArchiveError:
    return ArchiveError(f"the archive is malformed: the term at {offset} is no {wanted}")


def leaves(term: Term) -> list[Term]:
    """The operands of a predicate, each call replaced by its own. Any other term is its own leaf."""
    if not isinstance(term, Predicate):
        return [term]
    return [leaf for operand in term.operands for leaf in leaves(operand)]
