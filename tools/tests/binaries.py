"""Where the tests find the IBL commands."""

import os
import shutil
from pathlib import Path

import pytest

DEBUG = Path(__file__).resolve().parents[2] / "target/debug"


def command(name):
    """The path of `ibl-NAME`. Without one, the test is skipped."""
    program = shutil.which(f"ibl-{name}", path=os.pathsep.join([str(DEBUG), *os.get_exec_path()]))
    if not program:
        pytest.skip("needs the ibl commands: run `cargo build` first")
    return Path(program)
