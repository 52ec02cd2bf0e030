"""What pickles call. They hold these names and signatures, so neither can change."""

from pathlib import Path
from weakref import WeakValueDictionary

from . import _native
from ._errors import FingerprintError
from ._native import Entry, Lexicon, Reading, Stack

# Each pickled result brings its lexicon along. They share one mapping, because a process can have only so many.
_restored: WeakValueDictionary[tuple[str, str, bool], Lexicon] = WeakValueDictionary()


def lexicon(path: str, fingerprint: str, checksums: bool) -> Lexicon:
    """Opens the file at `path`, if it still has this content."""
    found = _restored.get((path, fingerprint, checksums))
    if found is None or found.is_stale():
        found = _native.open(path, checksums)
        if found.fingerprint != fingerprint:
            raise FingerprintError(
                f"{path}: the lexicon was pickled with the fingerprint {fingerprint}, "
                f"but the file has other content, with the fingerprint {found.fingerprint}"
            )
        _restored[path, fingerprint, checksums] = found
    return found


def lexicon_in_memory(archive: bytes) -> Lexicon:
    """A lexicon that has no file."""
    return _native.from_bytes(archive)


def entry(owner: Lexicon, query: tuple[str | None, str | None], position: tuple[int, ...], key: str) -> Entry:
    """The element at a position, found under `key` by a query with this key path and description."""
    return _native.entry_at(owner, query, position, key)


def stack(
    base: Lexicon, added: list[tuple[Path | None, bytes | None, int]], hidden: list[tuple[str, str, str | None]]
) -> Stack:
    """The stack with these lexicons, each as its path or its bytes and its fingerprint, and these hidden rows."""
    return base._alone()._restored(added, hidden) if added or hidden else base._alone()


def reading(owner: Stack, token: str, place: int, where: str | None, rank: int) -> Reading:
    """The reading that a token has at this rank."""
    return owner._reading(token, place, where, rank)
