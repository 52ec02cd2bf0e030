"""Runs and times commands for the measuring tools."""

from __future__ import annotations

import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

Command = Sequence[str | Path]
UNESCAPED = {"t": "\t", "n": "\n"}


def run(command: Command, stdin: Path | None = None) -> tuple[float, int]:
    """Runs a command without its output, and gives its seconds and its peak memory in bytes."""
    with open(stdin or os.devnull, "rb") as source, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=subprocess.DEVNULL, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            sys.exit(f"{shlex.join(map(str, command))} failed:\n{messages.read().decode(errors='replace')}")
    return seconds, usage.ru_maxrss * 1024


def cells(command: Command, stdin: Path | None = None) -> Iterator[list[str]]:
    """The tab-separated lines that a command prints."""
    with open(stdin or os.devnull, "rb") as source:
        process = subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE)
    assert process.stdout
    for line in process.stdout:
        yield line.decode(errors="replace").rstrip("\n").split("\t")
    if process.wait():
        sys.exit(f"{shlex.join(map(str, command))} failed")


def unescape(cell: str) -> str:
    """A value as it was before IBL wrote it into a row."""
    return re.sub(r"\\(.)", lambda match: UNESCAPED.get(match[1], match[1]), cell) if "\\" in cell else cell


def medians(commands: Sequence[Command], stdin: Path | None, rounds: int) -> list[float]:
    """The median seconds of each command. They take turns, so that a busy moment hits them alike."""
    times = [[run(command, stdin)[0] for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
