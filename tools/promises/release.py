"""The releases, and their sources and commands."""

import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Release:
    """An entry of .ci/releases.toml, which explains the fields."""

    version: str
    commit: str
    supported_crates: list[str]
    compiling: list[str]
    passing: list[str]
    corrected_answers: dict[str, str]
    corrected_python_tests: dict[str, str]

    @property
    def folder(self) -> Path:
        """Where everything that is made for this release is kept."""
        return ROOT / "target/releases" / self.commit

    @property
    def source(self) -> Path:
        return self.folder / "source"

    def unpack(self) -> None:
        if self.source.exists():
            return
        tar = subprocess.run(["git", "archive", self.commit], cwd=ROOT, stdout=subprocess.PIPE, check=False)
        if tar.returncode:
            sys.exit(f"error: release {self.version} is not in this clone; try `git fetch --unshallow`")
        # The folder gets its name only once it is whole.
        partial = self.folder / "partial"
        partial.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], cwd=partial, input=tar.stdout, check=True)
        partial.rename(self.source)

    def build(self) -> Path:
        """Builds the commands, and gives their folder."""
        # In a shared target folder, Cargo would take the release's crates for today's.
        target = self.folder / "target"
        command = ["cargo", "build", "--quiet", "--locked", "-p", "ibl-cli", "--target-dir", str(target)]
        subprocess.run(command, cwd=self.source, check=True)
        return target / "debug"


def releases() -> list[Release]:
    listed = tomllib.loads((ROOT / ".ci/releases.toml").read_text(encoding="utf8"))
    return [Release(**entry) for entry in listed["release"]]
