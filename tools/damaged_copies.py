#!/usr/bin/env python3
"""Prints copies of a small archive in base64, each with one byte changed and the checksums made right again."""

import argparse
import base64
from pathlib import Path

from extend_archive import write_archive
from spec_reader.container import ENTRY, HEADER


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    data = parser.parse_args().archive.read_bytes()
    _, major, minor, count, features, *_ = HEADER.unpack_from(data)
    # Only the section table is read, so the archive may require any feature.
    table = ENTRY.iter_unpack(data[HEADER.size : HEADER.size + count * ENTRY.size])
    sections = {name.rstrip(b"\0").decode(): data[start : start + length] for name, start, length, _ in table}
    sections.pop("source", None)
    for name, section in sections.items():
        for at, byte in enumerate(section):
            # The high bits make the large numbers that overflow.
            changed = section[:at] + bytes([byte ^ 0xFF]) + section[at + 1 :]
            print(base64.b64encode(write_archive({**sections, name: changed}, (major, minor), features)).decode())


if __name__ == "__main__":
    main()
