"""The tokens of paths and filters: "Files and tokens" in docs/language.md."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NamedTuple, TypeVar

T = TypeVar("T")

TOKEN = re.compile(
    r"""(?P<blank>\s+|%[^\r\n]*)|(?P<string>"(?:[^"\\]|\\.)*")|(?P<quoted>'(?:[^'\\]|\\.)*')"""
    r"|(?P<name>[+-])|(?P<mark>!=|\.\.\.|[,:=^|&~@()\[\]<>])",
    re.DOTALL,
)
ESCAPES = {"\\": "\\", '"': '"', "'": "'", "t": "\t", "n": "\n"}


class QueryError(Exception):
    """A path or filter is malformed, or does not fit the lexicon."""


class Token(NamedTuple):
    kind: str
    """`name`, `quoted` (a name too), `string`, `mark` or `end`."""
    text: str


def _unescape(match: re.Match[str]) -> str:
    if match[1] and (code := int(match[1], 16)) <= 0x10FFFF:
        return chr(code)
    if match[2] not in ESCAPES:
        raise QueryError(f"`{match[0]}` is not an escape")
    return ESCAPES[match[2]]


def _scan(text: str) -> Iterator[Token]:
    while text:
        if match := TOKEN.match(text):
            kind, written = str(match.lastgroup), match[0]
        else:
            kind, written = "name", "".join(takewhile(lambda c: c == "_" or unicodedata.category(c)[0] in "LMN", text))
        if not written:
            raise QueryError(f"no token starts at `{text[:20]}`")
        text = text[len(written) :]
        if kind in ("string", "quoted"):
            written = re.sub(r"\\u\{([0-9A-Fa-f]+)\}|\\(.)", _unescape, written[1:-1], flags=re.DOTALL)
        if kind != "blank":
            yield Token(kind, unicodedata.normalize("NFC", written))


class Tokens:
    def __init__(self, text: str) -> None:
        self.rest = [*_scan(text), Token("end", "the end")]

    def is_at(self, mark: str, ahead: int = 0) -> bool:
        """Whether a mark or keyword comes next, or `ahead` tokens after that."""
        return self.rest[ahead : ahead + 1] in ([("mark", mark)], [("name", mark)])

    def skip(self, mark: str) -> bool:
        found = self.is_at(mark)
        if found:
            del self.rest[0]
        return found

    def expect(self, mark: str) -> None:
        if not self.skip(mark):
            raise QueryError(f"expected `{mark}`, found {self.rest[0].text}")

    def take(self, *kinds: str) -> str:
        if self.rest[0].kind not in kinds:
            raise QueryError(f"expected {kinds[0]}, found {self.rest[0].text}")
        return self.rest.pop(0).text

    def name(self) -> str:
        return self.take("name", "quoted")

    def separated(self, mark: str, item: Callable[[], T]) -> list[T]:
        items = [item()]
        while self.skip(mark):
            items.append(item())
        return items
