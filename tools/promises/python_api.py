"""A Python program that was written against a release keeps working."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import griffe

from .release import ROOT, Release

PACKAGE = "ibl_lexicon"
CRATE = "crates/ibl-python"


def load(repository: Path) -> griffe.Object | griffe.Alias:
    """The package as its sources and stubs declare it. A test of its own holds the stubs to the native module."""
    search_paths = [repository / CRATE / "python"]
    return griffe.load(PACKAGE, search_paths=search_paths, allow_inspection=False, resolve_aliases=True)


def alternatives(annotation: object) -> set[str]:
    return set(str(annotation).split(" | "))


def changed_types(old: griffe.Object | griffe.Alias, new: griffe.Object | griffe.Alias) -> Iterator[str]:
    """What griffe leaves out: a result may only get narrower, and a parameter only wider."""
    for name, before in old.members.items():
        if not before.is_public or name not in new.members:
            continue
        was = before.final_target if isinstance(before, griffe.Alias) else before
        now = new.members[name]
        now = now.final_target if isinstance(now, griffe.Alias) else now
        if isinstance(was, griffe.Class):
            yield from changed_types(was, now)
        elif isinstance(was, griffe.Attribute) and isinstance(now, griffe.Attribute):
            if not alternatives(now.annotation) <= alternatives(was.annotation):
                yield f"{was.path}: is {now.annotation}, and was {was.annotation}"
        elif isinstance(was, griffe.Function) and isinstance(now, griffe.Function):
            yield from changed_signature(was, now)


def changed_signature(was: griffe.Function, now: griffe.Function) -> Iterator[str]:
    if not alternatives(now.returns) <= alternatives(was.returns):
        yield f"{was.path}: returns {now.returns}, and did return {was.returns}"
    for parameter in was.parameters:
        if parameter.name in now.parameters:
            taken = now.parameters[parameter.name].annotation
            if not alternatives(parameter.annotation) <= alternatives(taken):
                yield f"{was.path}({parameter.name}): takes {taken}, and did take {parameter.annotation}"


def declared_breaks(old_repository: Path, new_repository: Path) -> list[str]:
    old = load(old_repository)
    new = load(new_repository)
    found = [f"{change.obj.path}: {change.kind.value}" for change in griffe.find_breaking_changes(old, new)]
    return [*found, *changed_types(old, new)]


def breaks(release: Release) -> list[str]:
    found = declared_breaks(release.source, ROOT)
    command = [sys.executable, "-m", "pytest", "--quiet", f"{CRATE}/tests"]
    for test in release.corrected_python_tests:
        command += ["--deselect", f"{CRATE}/tests/{test}"]
    if subprocess.run(command, cwd=release.source, check=False).returncode:
        found.append("its Python tests fail on the installed package")
    return found
