"""Lemmatises text and looks words up with memory-mapped IBL lexicons. Start with `open` or `build`."""

import os
from collections.abc import Mapping

from . import _native
from ._build import build
from ._entries import Entries
from ._errors import (
    BuildError,
    BuildWarning,
    Error,
    FingerprintError,
    FormatError,
    LimitError,
    PathError,
    QueryError,
)
from ._native import Entry, Lexicon, Reading, Stack, Token

__all__ = [
    "BuildError",
    "BuildWarning",
    "Entries",
    "Entry",
    "Error",
    "FingerprintError",
    "FormatError",
    "Lexicon",
    "LimitError",
    "PathError",
    "QueryError",
    "Reading",
    "Stack",
    "Token",
    "build",
    "open",
]
__version__ = _native.VERSION

Mapping.register(Entry)


def open(path: str | os.PathLike[str], *, checksums: bool = True) -> Lexicon:
    """Maps an archive. With `checksums=False` only its header is checked, in constant time.

    The file must not be changed in place while it is open, as `cp` onto it would. Replacing it by a rename, as `build`
    and `mv` do, is safe.

    Raises `OSError` if the file cannot be read, and `FormatError` if it is no archive or is damaged.
    """
    return _native.open(os.fsdecode(path), checksums)
