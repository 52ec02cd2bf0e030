#!/usr/bin/env python3
"""Answers lookups as `ibl-lookup --select` does, with the reader that follows format-spec/."""

import argparse
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

from spec_reader.container import ArchiveError
from spec_reader.filters import parse_filter, parse_selection
from spec_reader.lookup import Query, line, lookup
from spec_reader.sections import Archive
from spec_reader.terms import All
from spec_reader.tokens import QueryError

# A list of n members is a term of depth n, and the reader recurses over terms.
RECURSION_LIMIT = 20_000


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lexicon", type=Path, metavar="LEXICON.iblx")
    parser.add_argument("words", nargs="*", metavar="WORD", help="without any, one a line from standard input")
    parser.add_argument("--select", required=True, action="append", metavar="PATH,...", help="the columns of the rows")
    parser.add_argument("--key", metavar="PATH", help="search this key, and not the lexicon's first")
    parser.add_argument("--where", action="append", default=[], metavar="DESCRIPTION", help="a filter")
    parser.add_argument("--no-plans", action="store_true", help="build elements from the pe-results")
    return parser.parse_intermixed_args(argv)


def make_query(archive: Archive, arguments: argparse.Namespace) -> Query:
    query = Query(parse_selection(archive, ",".join(arguments.select)), plans=not arguments.no_plans)
    query.filter = All([parse_filter(archive, text) for text in arguments.where])
    if arguments.key is not None:
        path, *more = parse_selection(archive, arguments.key)
        if more or path not in archive.index.path:
            raise QueryError(f"`{arguments.key}` is not a key")
        query.key = archive.index.path.index(path)
    return query


def answer(archive: Archive, query: Query, word: str) -> list[list[str]]:
    """The lines of each result. Without results, there is the line of the query alone."""
    return [[line(word, row) for row in rows] for rows in lookup(archive, query, word)] or [[line(word, ())]]


def read_words() -> Iterator[str]:
    for word in sys.stdin.buffer:
        yield word.removesuffix(b"\n").removesuffix(b"\r").decode(errors="replace")


def main(argv: list[str] | None = None) -> int:
    arguments = parse_arguments(argv)
    try:
        archive = Archive(arguments.lexicon.read_bytes())
        query = make_query(archive, arguments)
        for word in arguments.words or read_words():
            text = "".join(f"{row}\n" for rows in answer(archive, query, word) for row in rows)
            sys.stdout.buffer.write(text.encode(errors="replace"))
            sys.stdout.flush()
    except BrokenPipeError:
        return 0
    except (OSError, ArchiveError, QueryError) as error:
        problem = str(error)
    except (LookupError, ValueError, ArithmeticError, RecursionError, struct.error, zlib.error) as error:
        problem = f"the archive is malformed, or too deep for this reader: {error!r}"
    else:
        return 0
    print(f"error: {arguments.lexicon}: {problem}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.setrecursionlimit(RECURSION_LIMIT)
    sys.exit(main())
