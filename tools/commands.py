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
from typing import NamedTuple

Command = Sequence[str | Path]
UNESCAPED = {"t": "\t", "n": "\n"}


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def program(folder: str, name: str) -> str:
    """The command `ibl-NAME` in a folder. If that is empty, PATH is searched."""
    return os.path.join(folder, f"ibl-{name}")


def run(command: Command, stdin: Path | None = None) -> Cost:
    """Runs a command without its output."""
    with open(stdin or os.devnull, "rb") as source, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=subprocess.DEVNULL, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            sys.exit(f"{shlex.join(map(str, command))} failed:\n{messages.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss * 1024)


def output(command: Command, stdin: str) -> str:
    """What a command prints for a text."""
    done = subprocess.run(command, input=stdin.encode(), capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"{shlex.join(map(str, command))} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode()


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
    times = [[run(command, stdin).seconds for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
