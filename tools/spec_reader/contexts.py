"""The contexts of a mapping's rules: format-spec/rules.md."""

from collections.abc import Iterator
from dataclasses import dataclass

from .container import Cursor

NEGATED, EDGE, REPEATED = 1, 2, 4
REACH = 127


@dataclass
class Item:
    flags: int
    texts: list[str]

    def rests(self, text: str) -> set[str]:
        """What can remain of `text` when the item has covered its start once."""
        if not text:
            return {text} if self.flags & EDGE else set()
        rests = {text[len(own) :] for own in self.texts if text.startswith(own)}
        if self.flags & NEGATED:
            return set() if rests else {text[1:]}
        return rests


def _items(data: bytes, direction: int) -> Iterator[Item]:
    cursor = Cursor(data)
    while cursor.at < len(data):
        flags = cursor.byte()
        encoded = cursor.counted()
        inner = Cursor(encoded)
        texts = []
        while inner.at < len(encoded):
            texts.append(inner.counted().decode()[::direction])
        yield Item(flags, texts)


def _covers(items: Iterator[Item], text: str) -> bool:
    rests = {text}
    for item in items:
        pending = set(rests)
        if not item.flags & REPEATED:
            rests = set()
        while pending:
            reached = item.rests(pending.pop()) - rests
            rests |= {rest for rest in reached if len(text.encode()) - len(rest.encode()) <= REACH}
            if item.flags & REPEATED:
                pending |= reached & rests
    return bool(rests)


def holds(context: bytes, before: str, after: str) -> bool:
    if not context:
        return True
    cursor = Cursor(context)
    left = cursor.counted()
    return _covers(_items(left, -1), before[::-1]) and _covers(_items(context[cursor.at :], 1), after)
