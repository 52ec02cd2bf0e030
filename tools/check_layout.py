#!/usr/bin/env python3
"""Finds imports that go against the layout: check_layout.py [CRATE ...]

A crate imports only from the rows above its own, and has no circle among its modules. A folder counts as one module
towards its neighbours, and the code of a `mod.rs` or `lib.rs` as a neighbour of its children. A name that is
re-exported belongs to the module that defines it. Unit tests may import anything.
"""

import graphlib
import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

ROWS = [
    ["ibl-input", "ibl-syntax"],
    ["ibl-format"],
    ["ibl-unify"],
    ["ibl"],
    ["ibl-analyze"],
    ["ibl-compile"],
    ["ibl-import"],
    ["ibl-inspect"],
    ["ibl-c", "ibl-cli", "ibl-python", "ibl-tantivy", "ibl-wasm"],
]

TOKEN = re.compile(
    r"""
    (?P<skipped> //[^\n]* | /\*.*?\*/ | \buse(?=<) | \(in\s[\w:]+\) | \bcrate::\w+!
               | b?r(?P<fence>\#*)".*?"(?P=fence) | "(?:\\.|[^"\\])*" | '(?:\\.[^']*|[^'\\])' )
    | \w+ | :: | \S
    """,
    re.DOTALL | re.VERBOSE,
)

# Such as ("plan", "guards") for `crate::plan::guards`.
RustPath = tuple[str, ...]


@dataclass
class Module:
    """The paths that one file names, as they are written."""

    file: Path
    named: list[RustPath] = field(default_factory=list)
    # What each name of a `use` stands for.
    aliases: dict[str, RustPath] = field(default_factory=dict)


def without_tests(tokens: list[str]) -> list[str]:
    """Leaves out each item that is marked `#[cfg(test)]`."""
    mark = ["#", "[", "cfg", "(", "test", ")", "]"]
    kept = []
    at = 0
    while at < len(tokens):
        if tokens[at : at + len(mark)] != mark:
            kept.append(tokens[at])
            at += 1
            continue
        depth = 0
        ended = False
        while not ended:
            depth += (tokens[at] == "{") - (tokens[at] == "}")
            ended = depth <= 0 and tokens[at] in ("}", ";")
            at += 1
    return kept


def use_tree(tokens: Iterator[str]) -> Iterator[tuple[str, RustPath]]:
    """Each name that a `use` brings in, with its path. Takes the tokens up to the semicolon."""
    prefixes: list[RustPath] = [()]
    path: RustPath = ()
    alias = None
    for token in tokens:
        if token == "{":
            prefixes.append(path)
        elif token == "as":
            alias = next(tokens)
        elif token in (",", "}", ";"):
            if path != prefixes[-1]:
                path = path[:-1] if path[-1] == "self" else path
                yield alias or path[-1], path
            if token == ";":
                return
            if token == "}":
                prefixes.pop()
            path = prefixes[-1]
            alias = None
        elif token != "::":
            path += (token,)


def read_module(file: Path) -> Module:
    text = file.read_text(encoding="utf8")
    tokens = iter(without_tests([match[0] for match in TOKEN.finditer(text) if not match["skipped"]]))
    module = Module(file)
    statement: list[str] = []
    path: RustPath = ()
    for token in tokens:
        if token == "use":
            for alias, target in use_tree(tokens):
                module.aliases[alias] = target
                if "pub" not in statement:
                    module.named.append(target)
            token = ";"
        if token != "::":
            continues = statement[-1:] == ["::"]
            if not continues and len(path) > 1:
                module.named.append(path)
            path = (*path, token) if continues else (token,)
        if token in (";", "{", "}"):
            statement = []
        else:
            statement.append(token)
    return module


def read_modules(crate: Path) -> dict[RustPath, Module]:
    modules = {}
    for file in sorted((crate / "src").rglob("*.rs")):
        name = file.relative_to(crate / "src").with_suffix("").parts
        if name[0] != "bin" and "tests" not in name:
            modules[name[:-1] if name[-1] in ("mod", "lib") else name] = read_module(file)
    return modules


def definer(modules: dict[RustPath, Module], here: RustPath, path: RustPath) -> RustPath | None:
    """The module that defines what `path` means in the module `here`, or None if it is of another crate."""
    for position, step in enumerate(path):
        if step == "crate":
            here = ()
        elif step == "super":
            here = here[:-1]
        elif (*here, step) in modules:
            here = (*here, step)
        elif step in modules[here].aliases and modules[here].aliases[step][0] != step:
            return definer(modules, here, modules[here].aliases[step] + path[position + 1 :])
        elif step != "self":
            return here if position > 0 else None
    return here


def neighbours(user: RustPath, used: RustPath) -> tuple[RustPath, RustPath]:
    """The modules around `user` and `used` that stand in one folder."""
    shared = 0
    while shared < min(len(user), len(used)) and user[shared] == used[shared]:
        shared += 1
    # The code of the parent itself goes by the name of its file, to tell it from the folder as a whole.
    parent = "mod" if shared else "lib"
    return (*user, parent)[: shared + 1], (*used, parent)[: shared + 1]


def circles(crate: Path) -> Iterator[str]:
    modules = read_modules(crate)
    # For each module, those that it imports from, each with one such import.
    imports: dict[RustPath, dict[RustPath, str]] = defaultdict(dict)
    for name, module in modules.items():
        for path in module.named:
            target = definer(modules, name, path)
            if target is not None and target != name:
                user, used = neighbours(name, target)
                place = module.file.relative_to(crate / "src").as_posix()
                imports[user].setdefault(used, f"{place} names {'::'.join(path)}")
    while True:
        try:
            graphlib.TopologicalSorter(imports).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
        steps = [imports[user].pop(used) for user, used in pairwise(circle)]
        names = " -> ".join("/".join(name) for name in circle)
        yield "\n    ".join([f"{crate.name}: the circle {names}", *steps])


def imports_from_below(crate: Path) -> Iterator[str]:
    row_of = {name: number for number, row in enumerate(ROWS) for name in row}
    if crate.name not in row_of:
        yield f"{crate.name}: has no row in {Path(__file__).name}"
        return
    manifest = tomllib.loads((crate / "Cargo.toml").read_text(encoding="utf8"))
    for table in [manifest, *manifest.get("target", {}).values()]:
        for name in table.get("dependencies", {}):
            if row_of.get(name, -1) >= row_of[crate.name]:
                yield f"{crate.name}: depends on {name}, which is not in a row above it"


def faults(crate: Path) -> list[str]:
    return [*imports_from_below(crate), *circles(crate)]


def main() -> int:
    crates = [ROOT / "crates" / name for name in sys.argv[1:]] or sorted((ROOT / "crates").iterdir())
    found = [fault for crate in crates for fault in faults(crate)]
    print("\n".join(found) or "The layout holds.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
