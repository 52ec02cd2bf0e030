#!/usr/bin/env python3
"""Compares all readings of a text through a front with those of `ibl-analyze`.

The command gets the lexicon as its last argument and the text as its input, and prints a line of JSON for each token.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import accumulate, zip_longest
from pathlib import Path
from typing import Any

Token = dict[str, Any]

# `ibl-analyze` prints three decimals, and the last bit of a logarithm differs between platforms.
TOLERANCE = 0.00051


def tokens(command: list[str], text: bytes) -> list[Token]:
    printed = subprocess.run(command, input=text, stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


def offsets(text: str, encoding: str) -> list[int]:
    """For each offset in characters, that in the code units of an encoding."""
    unit = len("a".encode(encoding))
    return [0, *accumulate(len(character.encode(encoding)) // unit for character in text)]


def shown(reading: dict[str, Any]) -> tuple[object, ...]:
    return reading["lemma"], reading["tag"] or None, reading["origin"], reading.get("constituents", [])


def differences(expected: list[Token], found: list[Token], units: list[int]) -> Iterator[str]:
    for wanted, got in zip_longest(expected, found):
        if not wanted or not got:
            yield f"there are {len(found)} tokens, not {len(expected)}"
            return
        place = f"`{wanted['token']}` at character {wanted['start']}"
        if (got["token"], got["start"], got["end"]) != (wanted["token"], units[wanted["start"]], units[wanted["end"]]):
            yield f"{place}: the token is `{got['token']}`, from {got['start']} to {got['end']}"
            return
        for rank, (theirs, ours) in enumerate(zip_longest(wanted["readings"], got["readings"])):
            if (
                not (theirs and ours and shown(theirs) == shown(ours))
                or abs(theirs["score"] - ours["score"]) > TOLERANCE
            ):
                yield f"{place}: reading {rank} is {ours}, not {theirs}"
                break


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lexicon")
    parser.add_argument("text", type=Path)
    parser.add_argument("encoding", choices=["utf-8", "utf-16-le"], help="whose code units the front's offsets count")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()

    text = arguments.text.read_bytes()
    expected = tokens(["ibl-analyze", arguments.lexicon, "--all", "--format", "json"], text)
    found = tokens([*arguments.command, arguments.lexicon], text)
    faults = list(differences(expected, found, offsets(text.decode(), arguments.encoding)))
    for fault in faults[:20]:
        print(fault)
    readings = sum(len(token["readings"]) for token in expected)
    print(f"{Path(arguments.lexicon).name}: {len(expected)} tokens with {readings} readings, {len(faults)} differ")
    return bool(faults) or not expected


if __name__ == "__main__":
    sys.exit(main())
