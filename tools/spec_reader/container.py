"""The header, the section table and columns: format-spec/container.md."""

import struct
from collections.abc import Iterator
from itertools import pairwise

from .xxh3 import xxh3

MAGIC = b"\x89IBLX\r\n\x1a"
DELAYED_GENERATORS, SOUND_CHANGES, COMPACT_LAYOUT = 1, 2, 4
HEADER = struct.Struct("<8sHHIQQQQ")
ENTRY = struct.Struct("<8sQQQ")
DESCRIPTOR = struct.Struct("<IiI")
TRAILER = struct.Struct("<iI")
REQUIRED = ("types", "macros", "mappings", "terms", "pe", "shapes", "plans", "words", "index", "counts")


class ArchiveError(Exception):
    """A file is no archive, is damaged, or needs a newer reader."""


class Cursor:
    """Reads bytes and varints from left to right."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self.data, self.at = data, at

    def byte(self) -> int:
        self.at += 1
        return self.data[self.at - 1]

    def varint(self) -> int:
        value = 0
        for shift in range(0, 63, 7):
            byte = self.byte()
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise ArchiveError("the archive is malformed: a varint has more than 9 bytes")

    def counted(self) -> bytes:
        """A varint length, and that many bytes."""
        length = self.varint()
        self.at += length
        return self.data[self.at - length : self.at]


def columns(section: bytes) -> Iterator[tuple[int, bytes]]:
    """The width and the data of each column."""
    trailer = len(section) - TRAILER.size
    distance, count = TRAILER.unpack_from(section, trailer)
    for column in range(count):
        at = trailer + distance + DESCRIPTOR.size * column
        width, start, length = DESCRIPTOR.unpack_from(section, at)
        yield width, section[at + 4 + start : at + 4 + start + length]


class Fields:
    """Takes the fields of a section in their order."""

    def __init__(self, section: bytes) -> None:
        self.rest = columns(section)

    def column(self) -> tuple[int, bytes]:
        for column in self.rest:
            return column
        raise ArchiveError("the archive is malformed: a section has too few columns")

    def has_more(self) -> bool:
        remaining = list(self.rest)
        self.rest = iter(remaining)
        return bool(remaining)

    def data(self) -> bytes:
        return self.column()[1]

    def ints(self) -> list[int]:
        width, data = self.column()
        return [int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width)]

    def starts(self) -> list[range]:
        return [range(start, end) for start, end in pairwise(self.ints())]

    def binary_texts(self) -> list[bytes]:
        ranges, data = self.starts(), self.data()
        return [data[span.start : span.stop] for span in ranges]

    def texts(self) -> list[str]:
        return [text.decode() for text in self.binary_texts()]


class Container:
    """A file whose header has been checked."""

    def __init__(self, file: bytes) -> None:
        if not file.startswith(MAGIC) or len(file) < HEADER.size:
            raise ArchiveError("this is not an IBL archive")
        _, major, minor, count, features, length, fingerprint, checksum = HEADER.unpack_from(file)
        if major != 1:
            raise ArchiveError(f"the archive has format version {major}.{minor}, and this reader knows only 1.x")
        table = file[HEADER.size : HEADER.size + count * ENTRY.size]
        if len(table) < count * ENTRY.size or xxh3(file[:40] + table) != checksum:
            raise ArchiveError("the archive is damaged: its header has the wrong checksum")
        if len(file) != length:
            raise ArchiveError(f"the archive has {len(file)} bytes, and its header says {length}")
        self.fingerprint: int = fingerprint
        self.sections: dict[str, bytes] = {}
        self.checksums: dict[str, int] = {}
        for padded, offset, size, checksum in ENTRY.iter_unpack(table):
            name = padded.rstrip(b"\0").decode("ascii")
            if offset % 16 or offset + size > length:
                raise ArchiveError(f"the archive is malformed: section `{name}` is out of place")
            self.sections[name], self.checksums[name] = file[offset : offset + size], checksum
        self.features: int = features
        features &= ~(DELAYED_GENERATORS | SOUND_CHANGES | COMPACT_LAYOUT)
        if features:
            names = dict(enumerate(self.fields("features").texts())) if "features" in self.sections else {}
            bits = [bit for bit in range(64) if features >> bit & 1]
            lacks = ", ".join(f"`{names[bit]}` (bit {bit})" if names.get(bit) else f"bit {bit}" for bit in bits)
            raise ArchiveError(f"the archive requires features that this reader lacks: {lacks}")

    def fields(self, name: str) -> Fields:
        if name not in self.sections:
            raise ArchiveError(f"the archive has no section `{name}`")
        if xxh3(self.sections[name]) != self.checksums[name]:
            raise ArchiveError(f"the archive is damaged: section `{name}` has the wrong checksum")
        return Fields(self.sections[name])
