#!/usr/bin/env python3
"""Rewrites an archive as a later version of the format might have written it, to test readers."""

import argparse
import struct
from pathlib import Path

from spec_reader.container import DESCRIPTOR, ENTRY, HEADER, MAGIC, REQUIRED, TRAILER, Container, columns
from spec_reader.xxh3 import xxh3


def write_columns(pairs: list[tuple[int, bytes]]) -> bytes:
    """The section for columns, each a width and its data."""
    section = b"".join(data for _, data in pairs)
    section += bytes(-len(section) % 4)
    start = 0
    for width, data in pairs:
        section += DESCRIPTOR.pack(width, start - (len(section) + 4), len(data))
        start += len(data)
    return section + TRAILER.pack(-DESCRIPTOR.size * len(pairs), len(pairs))


def write_archive(sections: dict[str, bytes], version: tuple[int, int] = (1, 0), features: int = 0) -> bytes:
    start = HEADER.size + ENTRY.size * len(sections)
    table = b""
    body = b""
    for name, section in sections.items():
        body += bytes(-len(body) % 16)
        table += ENTRY.pack(name.encode(), start + len(body), len(section), xxh3(section))
        body += section
    fingerprint = xxh3(struct.pack("<10Q", *(xxh3(sections[name]) for name in REQUIRED)))
    header = HEADER.pack(MAGIC, *version, len(sections), features, start + len(body), fingerprint, 0)[:40]
    return header + struct.pack("<Q", xxh3(header + table)) + table + body


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--version", type=int, nargs=2, default=(1, 0), metavar=("MAJOR", "MINOR"))
    parser.add_argument("--section", metavar="NAME", help="add this section in front, with bytes that are no columns")
    parser.add_argument("--columns", action="store_true", help="add a column of width 8 to each section")
    parser.add_argument("--require", metavar="NAME", help="require a feature of this name, as bit 63")
    arguments = parser.parse_args(argv)

    sections = Container(arguments.archive.read_bytes()).sections
    if arguments.columns:
        sections = {name: write_columns([*columns(data), (8, b"12345678")]) for name, data in sections.items()}
    if arguments.section:
        sections = {arguments.section: b"unknown", **sections}
    if arguments.require:
        name = arguments.require.encode()
        sections["features"] = write_columns([(4, struct.pack("<65I", *[0] * 64, len(name))), (1, name)])
    arguments.output.write_bytes(write_archive(sections, arguments.version, bool(arguments.require) << 63))


if __name__ == "__main__":
    main()
