"""The map from a key's values to numbers: format-spec/fst.md."""

from collections.abc import Iterator
from dataclasses import dataclass

from .container import ArchiveError

COMMON = b"te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG"


@dataclass
class Node:
    final_output: int | None
    transitions: dict[int, tuple[int, int]]
    """For each input in ascending order: the output and the target."""


class Fst:
    def __init__(self, data: bytes) -> None:
        if int.from_bytes(data[:8], "little") != 3:
            raise ArchiveError("the archive is malformed: an fst has an unknown version")
        self.data = data
        self.root = int.from_bytes(data[-12:-4], "little")
        self.decoded = {0: Node(0, {})}

    def node(self, address: int) -> Node:
        if address not in self.decoded:
            self.decoded[address] = self._decode(address)
        return self.decoded[address]

    def _decode(self, address: int) -> Node:
        first = address + 1

        def take(size: int) -> int:
            nonlocal first
            first -= size
            return int.from_bytes(self.data[first : first + size], "little")

        form, code = divmod(take(1), 64)
        if form >= 0b10:
            inputs = [COMMON[code - 1] if code else take(1)]
            if form == 0b11:
                return Node(None, {inputs[0]: (0, first - 1)})
            distance_size, output_size = divmod(take(1), 16)
        else:
            count = code or take(1)
            if code == 0 and count == 1:
                count = 256
            distance_size, output_size = divmod(take(1), 16)
            # The table only repeats what the inputs say.
            take(256 if count > 32 else 0)
            inputs = [take(1) for _ in range(count)]
        distances = [take(distance_size) for _ in inputs]
        outputs = [take(output_size) for _ in inputs]
        final_output = take(output_size) if form == 0b01 else None
        targets = [first - distance if distance else 0 for distance in distances]
        return Node(final_output, dict(zip(inputs, zip(outputs, targets, strict=True), strict=True)))

    def get(self, text: bytes) -> int | None:
        node, total = self.node(self.root), 0
        for byte in text:
            if byte not in node.transitions:
                return None
            output, target = node.transitions[byte]
            node, total = self.node(target), total + output
        return None if node.final_output is None else total + node.final_output

    def __iter__(self) -> Iterator[bytes]:
        """The strings in byte order."""
        todo = [(b"", self.root)]
        while todo:
            text, address = todo.pop()
            node = self.node(address)
            if node.final_output is not None:
                yield text
            todo += [(text + bytes([byte]), target) for byte, (_, target) in reversed(node.transitions.items())]
