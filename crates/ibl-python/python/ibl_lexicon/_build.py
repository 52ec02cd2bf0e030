"""Compiling a lexicon, and the files that go over one."""

import logging
import operator
import os
import sys
import warnings
from collections.abc import Iterable
from typing import Literal

from . import _native
from ._errors import BuildError, BuildWarning
from ._native import Lexicon, Stack

_Path = str | os.PathLike[str]

_log = logging.getLogger("ibl_lexicon")


def build(
    sources: _Path | Iterable[_Path],
    output: _Path,
    *,
    corpus: _Path | Iterable[_Path] | None = None,
    guessing: bool = True,
    check: bool = False,
    strip: bool = False,
    partition: Literal["auto"] | Iterable[str] | None = None,
    threads: int = 0,
    encoding: str | None = None,
    columns: str | Iterable[str] | None = None,
    tags: _Path | None = None,
    header: bool | None = None,
    comments: bool | None = None,
    skip_bad_rows: bool = False,
) -> Lexicon:
    """Compiles source files and tables to the archive `output`, and opens it. The options are those of `ibl-build`.

    The archive is replaced in one step, and only if the build succeeds. Each warning is issued as a `BuildWarning`
    before that. What was detected in the tables goes to the logger "ibl_lexicon" at the level INFO.

    Raises `BuildError`, whose message shows each error in its source line.
    """
    if sources is None:
        raise TypeError("`sources`: expected str, bytes or os.PathLike object, not NoneType")
    paths = _paths(sources)
    corpora = _paths(corpus)
    target = os.fsdecode(output)
    if not paths:
        raise ValueError("`sources` is empty")
    if operator.index(threads) < 0:
        raise ValueError(f"`threads` cannot be negative, and is {threads}")
    if isinstance(partition, str) and partition != "auto":
        raise ValueError(f'`partition` must be "auto" or a list of class names, not {partition!r}')
    tag_map = None if tags is None else os.fsdecode(tags)
    _check_target(target, paths + corpora + _paths(tag_map))
    built = _native.compile(
        {
            "sources": paths,
            "corpus": corpora,
            "guessing": guessing,
            "check": check,
            "strip": strip,
            "partition": None if isinstance(partition, str) else [] if partition is None else list(partition),
            "threads": min(threads, sys.maxsize),
            "encoding": encoding,
            "columns": columns if columns is None or isinstance(columns, str) else ",".join(columns),
            "tags": tag_map,
            "header": header,
            "comments": comments,
            "skip_bad_rows": skip_bad_rows,
        }
    )
    for note in built.notes:
        _log.info("%s", note)
    for warning in built.warnings:
        warnings.warn(warning.removeprefix("warning: "), BuildWarning, stacklevel=2)
    built.write(target)
    return _native.open(target, True)


def stack(base: Stack, add: _Path | Iterable[_Path] | None, hide: _Path | Iterable[_Path] | None) -> Stack:
    """What `Lexicon.stack` does."""
    extended, messages = base._extended(_paths(add), _paths(hide))
    for message in messages:
        warnings.warn(message, BuildWarning, stacklevel=2)
    return extended


def _paths(paths: _Path | Iterable[_Path] | None) -> list[str]:
    if paths is None:
        return []
    listed = [paths] if isinstance(paths, str | bytes) or not isinstance(paths, Iterable) else paths
    return [os.fsdecode(path) for path in listed]


def _check_target(target: str, inputs: list[str]) -> None:
    if not os.path.exists(target):
        return
    if not os.path.isfile(target):
        raise BuildError(f"cannot write {target}: it is a folder, pipe or device")
    if any(os.path.exists(path) and os.path.samefile(path, target) for path in inputs):
        raise BuildError(f"cannot write {target}: it is one of the sources")
