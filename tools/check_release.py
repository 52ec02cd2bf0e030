#!/usr/bin/env python3
"""Checks the promises to each release in .ci/releases.toml.

answers  its archives and sources give the same answers, with each of its commands, flags and output formats
python   its Python tests pass on the installed package, and its Python API is still there
rust     the API of its supported crates is still there, and its programs compile and pass
"""

import argparse
import subprocess
import sys
from pathlib import Path

from promises import answers, python_api, rust_api
from promises.release import ROOT, Release, releases

PROMISES = ["answers", "python", "rust"]
SHOWN = 30


def breaks(promise: str, release: Release, arguments: argparse.Namespace) -> list[str]:
    if promise == "python":
        return python_api.breaks(release)
    if promise == "rust":
        return rust_api.breaks(release)
    old = arguments.release_bin or release.build()
    return answers.breaks(release, old.resolve(), arguments.bin.resolve())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("promises", nargs="*", metavar="PROMISE", help="default: all three")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/debug", help="the folder of today's commands")
    parser.add_argument("--release-bin", type=Path, help="the folder of the release's commands, to save their build")
    arguments = parser.parse_args()
    if not set(arguments.promises) <= set(PROMISES):
        parser.error(f"the promises are {', '.join(PROMISES)}")
    broken = False
    for release in releases():
        release.unpack()
        for promise in arguments.promises or PROMISES:
            found = breaks(promise, release, arguments)
            for text in found[:SHOWN]:
                print(text)
            verdict = f"BROKEN in {len(found)} ways" if found else "kept"
            print(f"release {release.version}, {promise}: {verdict}", flush=True)
            broken = broken or bool(found)
    return int(broken)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
