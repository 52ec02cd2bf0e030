#!/usr/bin/env python3
"""Installs IBL in each way that docs/install.md offers, outside the checkout, and lemmatises a sentence with it.

Everything starts from a clone of the last commit. What has been installed runs without Rust on its PATH.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = ["ibl-analyze", "ibl-build", "ibl-dump", "ibl-import", "ibl-lookup"]
SENTENCE = "Kinder liefen vor Gartenhäusern."
LEMMAS = ["Kind", "laufen", "vor", "Gartenhaus", "."]
PORTABLE = "maturin.build-args=--zig --compatibility manylinux2014"

PYTHON_PROGRAM = """
import sys, ibl_lexicon
for token in ibl_lexicon.open("german.iblx").analyze(sys.argv[1]):
    print(token.lemma)
"""
RUST_PROGRAM = """
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).ok_or("no text")?;
    let mut worker = ibl_analyze::Analyzer::new(ibl::Lexicon::open("german.iblx")?)?.worker();
    let mut tokenizer = ibl_analyze::tokenize::Tokenizer::new(&text);
    while let Some(token) = tokenizer.next_token(&mut worker)? {
        println!("{}", worker.lemma(token.text(), token.place())?);
    }
    Ok(())
}
"""


def run(*command: str | Path, folder: Path, environment: Mapping[str, str] | None = None) -> str:
    """Gives what the command prints, or ends with its messages."""
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}error: {shlex.join(map(str, command))} failed")
    return done.stdout


def use(*command: str | Path, folder: Path) -> list[str]:
    """The lines that an installed program prints."""
    return run(*command, folder=folder, environment={"PATH": str(folder), "PYTHONUTF8": "1"}).splitlines()


def expect(lemmas: list[str], source: str) -> None:
    if lemmas != LEMMAS:
        sys.exit(f"error: {source} gives {lemmas}, and not {LEMMAS}")


class Installs:
    """Each public method is one way to install, and works in an empty folder of its own."""

    def __init__(self, clone: Path, pythons: list[str], wheel: Path | None) -> None:
        self._clone = clone
        self._pythons = pythons
        self._wheel = wheel

    def wheel(self, folder: Path) -> None:
        wheel = self._wheel
        if wheel is None:
            package = self._clone / "crates/ibl-python"
            run(sys.executable, "-m", "pip", "wheel", "--config-settings", PORTABLE, package, folder=folder)
            (wheel,) = folder.glob("*-abi3-manylinux*2014*.whl")
        for python in self._pythons:
            self._pip_install(python, folder, "--no-index", wheel)

    def sdist(self, folder: Path) -> None:
        package = self._clone / "crates/ibl-python"
        run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, package, folder=folder)
        (sdist,) = folder.glob("*.tar.gz")
        self._pip_install(self._pythons[0], folder, sdist)

    def pip_git(self, folder: Path) -> None:
        self._pip_install(self._pythons[0], folder, f"git+{self._clone.as_uri()}#subdirectory=crates/ibl-python")

    def cargo_git(self, folder: Path) -> None:
        url = self._clone.as_uri()
        run("cargo", "install", "--locked", "--git", url, "ibl-cli", "--root", folder, folder=folder)
        self._use_commands(folder / "bin", folder)
        self._use_libraries(folder, f'{{ git = "{url}" }}', [])

    def crates(self, folder: Path) -> None:
        run("cargo", "package", "--locked", "--no-verify", "--target-dir", folder, folder=self._clone)
        # The unpacked crates stand in for the registry that would serve them to each other.
        patches = []
        for crate in (folder / "package").glob("*.crate"):
            with tarfile.open(crate) as archive:
                archive.extractall(folder, filter="data")
            name = crate.stem.rpartition("-")[0]
            patches += ["--config", f"patch.crates-io.{name}.path='{folder / crate.stem}'"]
        (commands,) = folder.glob("ibl-cli-*")
        run("cargo", "install", "--path", commands, "--root", folder, *patches, folder=folder)
        self._use_commands(folder / "bin", folder)
        self._use_libraries(folder, f'"={commands.name.rpartition("-")[2]}"', patches)

    def _pip_install(self, python: str, folder: Path, *arguments: str | Path) -> None:
        run(python, "-m", "venv", "--clear", "venv", folder=folder)
        programs = folder / "venv/bin"
        run(programs / "python", "-m", "pip", "install", "--no-cache-dir", *arguments, folder=folder)
        self._use_commands(programs, folder)
        expect(use(programs / "python", "-c", PYTHON_PROGRAM, SENTENCE, folder=folder), "the package")

    def _use_commands(self, programs: Path, folder: Path) -> None:
        for name in COMMANDS:
            use(programs / name, "--version", folder=folder)
        shutil.copytree(self._clone / "fixtures/german", folder / "german", dirs_exist_ok=True)
        use(programs / "ibl-build", "german/german.ibl", "-o", "german.iblx", folder=folder)
        rows = use(programs / "ibl-analyze", "german.iblx", SENTENCE, folder=folder)
        expect([row.split("\t")[1] for row in rows], "ibl-analyze")

    def _use_libraries(self, folder: Path, source: str, patches: list[str]) -> None:
        project = folder / "user"
        (project / "src").mkdir(parents=True)
        (project / "src/main.rs").write_text(RUST_PROGRAM, encoding="utf-8")
        package = '[package]\nname = "user"\nedition = "2024"\n'
        dependencies = f"[dependencies]\nibl = {source}\nibl-analyze = {source}\n"
        (project / "Cargo.toml").write_text(package + dependencies, encoding="utf-8")
        run("cargo", "install", "--path", project, "--root", folder, *patches, folder=folder)
        expect(use(folder / "bin/user", SENTENCE, folder=folder), "the library")


def main() -> None:
    known = [name.replace("_", "-") for name in vars(Installs) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ways", nargs="*", metavar="WAY", help=f"some of {', '.join(known)} (default: all)")
    parser.add_argument("--wheel", type=Path, help="try this wheel, and do not build the portable one")
    parser.add_argument("--python", action="append", help="an interpreter to install into; the wheel is tried in each")
    parser.add_argument("--quick", action="store_true", help="compile without optimisation")
    arguments = parser.parse_args()
    if unknown := set(arguments.ways) - set(known):
        parser.error(f"unknown way: {', '.join(sorted(unknown))}")
    if arguments.quick:
        os.environ["CARGO_PROFILE_RELEASE_OPT_LEVEL"] = "0"

    with tempfile.TemporaryDirectory() as scratch:
        # The ways share what they compile. An older folder would do harm: Cargo trusts the files' dates.
        os.environ["CARGO_TARGET_DIR"] = str(Path(scratch, "target"))
        clone = Path(scratch, "clone")
        run("git", "clone", ROOT, clone, folder=ROOT)
        installs = Installs(clone, arguments.python or [sys.executable], arguments.wheel and arguments.wheel.resolve())
        for way in arguments.ways or known:
            start = time.monotonic()
            folder = Path(scratch, way)
            folder.mkdir()
            getattr(installs, way.replace("-", "_"))(folder)
            print(f"{way}: lemmatises, after {time.monotonic() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
