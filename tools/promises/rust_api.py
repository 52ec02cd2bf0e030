"""A Rust program that was written against a release keeps working.

cargo-semver-checks finds what is gone, but does not compare types. So the release's own tests are compiled too.
"""

import json
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

from .release import ROOT, Release


def cargo(*arguments: str | Path) -> bool:
    return subprocess.run(["cargo", *arguments], cwd=ROOT, check=False).returncode == 0


def test_name(program: str) -> str:
    return re.sub(r"\W", "_", program.removesuffix(".rs"))


def dependencies(release: Release) -> dict[str, str]:
    """Lines of a manifest: today's supported crates, and the other people's crates that their tests used."""
    lines = {}
    for crate in release.supported_crates:
        lines[crate] = f"{{ path = {json.dumps(str(ROOT / 'crates' / crate))} }}"
        manifest = tomllib.loads((release.source / "crates" / crate / "Cargo.toml").read_text(encoding="utf8"))
        for name, version in manifest.get("dev-dependencies", {}).items():
            if isinstance(version, str):
                lines[name] = json.dumps(version)
    return lines


def write_package(release: Release) -> Path:
    """Writes a package of the release's programs that depends on today's crates, and gives its manifest."""
    package = release.folder / "programs"
    supported = {crate.replace("-", "_") for crate in release.supported_crates}
    lines = ["[package]", 'name = "programs"', 'edition = "2024"', "[workspace]"]
    lines += ["[profile.dev]", "opt-level = 1", "debug = false", "[dependencies]"]
    lines += [f"{name} = {source}" for name, source in dependencies(release).items()]
    for program in release.compiling + release.passing:
        lines += ["[[test]]", f'name = "{test_name(program)}"', f'path = "{program}"']
        folder = Path(program).parent
        shutil.copytree(release.source / folder, package / folder, dirs_exist_ok=True)
    shutil.copytree(release.source / "fixtures", package / "fixtures", dirs_exist_ok=True)
    # A module that uses an unsupported crate has no promise, and is left empty.
    for file in (package / "crates").rglob("*.rs"):
        used = set(re.findall(r"\b(ibl_\w+)::", file.read_text(encoding="utf8")))
        if not used <= supported:
            file.write_text("", encoding="utf8")
    shutil.copy(ROOT / "Cargo.lock", package)
    manifest = package / "Cargo.toml"
    manifest.write_text("\n".join(lines) + "\n", encoding="utf8")
    return manifest


def breaks(release: Release) -> list[str]:
    found = []
    crates = [f"--package={crate}" for crate in release.supported_crates]
    if not cargo("semver-checks", "--baseline-root", release.source, "--release-type", "minor", *crates):
        found.append("cargo-semver-checks fails")
    package = [f"--manifest-path={write_package(release)}", f"--target-dir={ROOT / 'target'}"]
    for program in release.compiling:
        if not cargo("test", "--quiet", *package, "--test", test_name(program), "--no-run"):
            found.append(f"its {program} no longer compiles")
    for program in release.passing:
        if not cargo("test", "--quiet", *package, "--test", test_name(program)):
            found.append(f"its {program} no longer compiles, or fails")
    return found
