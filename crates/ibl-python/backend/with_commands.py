"""The package's build backend: maturin's, with the five commands added to the wheel.

maturin puts either an extension module or programs into a wheel. So it builds one wheel of each kind, with the same
options, and the programs move over. They are installed as they are, and no interpreter starts with them.
"""

import csv
import io
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import maturin
from maturin import build_sdist, get_requires_for_build_sdist, prepare_metadata_for_build_wheel

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None
Builder = Callable[[str, Settings, str | None], str]

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
# maturin would fetch a toolchain of its own. Its message that Rust is missing is the smaller surprise.
os.environ["MATURIN_NO_INSTALL_RUST"] = "1"


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    return ["ziglang"] if "--zig" in maturin.get_maturin_pep517_args(config_settings) else []


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    return _build(maturin.build_wheel, wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return _build(maturin.build_editable, wheel_directory, config_settings, metadata_directory)


get_requires_for_build_editable = get_requires_for_build_wheel
prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def _build(build_module: Builder, wheel_directory: str, settings: Settings, metadata_directory: str | None) -> str:
    options = maturin.get_maturin_pep517_args(settings)
    with tempfile.TemporaryDirectory() as scratch:
        commands = _build_commands(options, Path(scratch, "commands"))
        # The commands need all of the C library that the module needs, so their tag holds for both.
        tag = re.search(r"(many|musl)linux_\d+_\d+", commands.name)
        if tag and "--compatibility" not in options:
            options = [*options, "--compatibility", tag[0]]
        name = build_module(scratch, {"maturin.build-args": options}, metadata_directory)
        _join(Path(scratch, name), commands, Path(wheel_directory, name))
    return name


def _build_commands(options: list[str], folder: Path) -> Path:
    """Builds a wheel that has only the commands."""
    command = ["maturin", "build", "--bindings", "bin", "--strip", "--out", str(folder)]
    command += ["--manifest-path", _manifest_of_commands(), *options]
    if not any(option.startswith("--profile") for option in options):
        command.append("--release")
    if subprocess.run(command, check=False).returncode:
        sys.exit("error: the commands could not be built")
    (wheel,) = folder.glob("*.whl")
    return wheel


def _manifest_of_commands() -> str:
    """The crates lie elsewhere in a source distribution than in the repository."""
    own = maturin.get_config().get("manifest-path", "Cargo.toml")
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1", "--manifest-path", own]
    packages = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["packages"]
    return next(str(package["manifest_path"]) for package in packages if package["name"] == "ibl-cli")


def _record(wheel: ZipFile) -> tuple[str, list[list[str]]]:
    """The name of a wheel's list of files, and its rows: a name, a hash and a size."""
    name = next(name for name in wheel.namelist() if name.endswith(".dist-info/RECORD"))
    return name, list(csv.reader(wheel.read(name).decode().splitlines()))


def _join(module_wheel: Path, commands_wheel: Path, target: Path) -> None:
    """Writes a wheel with all files of the first, and the programs of the second."""
    with ZipFile(module_wheel) as module, ZipFile(commands_wheel) as commands, ZipFile(target, "w") as joined:
        record_name, rows = _record(module)
        scripts = record_name.replace(".dist-info/RECORD", ".data/scripts/")
        for name, digest, size in _record(commands)[1]:
            if ".data/scripts/" in name:
                content = commands.read(name)
                # Its entry has the permission to run it.
                entry = commands.getinfo(name)
                entry.filename = scripts + name.rpartition("/")[2]
                joined.writestr(entry, content)
                rows.append([entry.filename, digest, size])
        record = io.StringIO()
        csv.writer(record, lineterminator="\n").writerows(rows)
        for entry in module.infolist():
            joined.writestr(entry, record.getvalue() if entry.filename == record_name else module.read(entry))
