"""From a query to rows: format-spec/lookup.md."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from . import terms as t
from .branches import cases, consistent
from .container import DELAYED_GENERATORS, ArchiveError
from .delayed import Delayed
from .layout import Word
from .sections import Archive, run
from .structure import Structure

Row = tuple[str | None, ...]
"""An open cell is `None`."""


@dataclass
class Query:
    selection: list[list[int]]
    key: int = 0
    filter: t.Term = field(default_factory=lambda: t.ANY)
    plans: bool = True


def lookup(archive: Archive, query: Query, text: str) -> Iterator[list[Row]]:
    """The rows of each result."""
    text, key_path = unicodedata.normalize("NFC", text), archive.index.path[query.key]
    for word, number in _elements(archive, query.key, text):
        element = (by_plans if query.plans else from_pe_results)(archive, word, number)
        if element is None:
            raise ArchiveError("the archive is malformed: its index has a combination that is no element")
        rows: dict[Row, None] = {}
        for narrowed in _narrow(element, key_path, text):
            if filtered := narrowed.extended(query.filter):
                for case in cases(filtered, query.selection):
                    rows.update(dict.fromkeys(_rows(case, query.selection)))
        if rows:
            yield list(rows)


def _elements(archive: Archive, key: int, text: str) -> list[tuple[Word, int]]:
    """Each stored or delayed word that has this value, with the number of an element."""
    stored = [(archive.words.get(word), number) for word, number in archive.index.find(key, text)]
    if not archive.container.features & DELAYED_GENERATORS:
        return stored
    named = [(archive.name(word), word, number) for word, number in stored]
    named += Delayed(archive).find(key, text)
    return [(word, number) for _, word, number in sorted(named, key=lambda found: found[0].encode())]


def by_plans(archive: Archive, word: Word, number: int) -> Structure | None:
    shapes, table = archive.shapes, archive.plans
    plans = [shapes.plan_start[p] + number // shapes.plan_stride[p] % shapes.plan_count[p] for p in word.parts]
    if any(table.skeleton[plan] == 1 for plan in plans):
        return None
    slots = word.strings
    for program in [shapes.program[word.shape], *(table.program[plan] for plan in plans)]:
        slots = run(table.program_at(program), slots, archive.mappings)
    return Structure(archive, slots).extended(t.All([archive.terms.get(table.skeleton[plan]) for plan in plans]))


def from_pe_results(archive: Archive, word: Word, number: int) -> Structure | None:
    shapes, pe, terms = archive.shapes, archive.pe, archive.terms
    variants, results = terms.sequence(shapes.variants[word.shape]), [shapes.part_pe[part] for part in word.parts]
    number, variant = divmod(number, len(variants))
    strict = [terms.get(shapes.main[word.shape]), variants[variant]]
    for result in results:
        number, element = divmod(number, len(pe.elements[result]))
        strict.append(terms.get(pe.element[pe.elements[result][element]]))
    structure = Structure(archive, word.strings).extended(t.All(strict))
    if structure is None or not consistent(structure):
        return None

    inherited = [terms.sequence(pe.defaults[result]) for result in results]
    defaults = terms.sequence(shapes.defaults[word.shape])
    defaults += [inherited[part].pop(0) for part in shapes.orders[shapes.order[word.shape]]]
    defaults += [default for left in inherited for default in left]
    for default in defaults:
        if (extended := structure.extended(default)) and consistent(extended):
            structure = extended
    return structure


def _narrow(element: Structure, path: list[int], text: str) -> Iterator[Structure]:
    for case in cases(element, [path]):
        node = _certain(case, path)
        if node is not None and node in case.strings and unicodedata.normalize("NFC", case.strings[node]) == text:
            yield case


def _certain(branch: Structure, path: list[int]) -> int | None:
    """The node at a path, if the path is certain."""
    node = 0
    for feature in path:
        if branch.sets[node] & ~branch.types.feature_needs[feature]:
            return None
        node = branch.child(node, feature)
    return node


def _rows(branch: Structure, selection: list[list[int]]) -> Iterator[Row]:
    nodes = [_certain(branch, path) for path in selection]
    cells = {node: _cells(branch, node, path[-1]) for node, path in zip(nodes, selection, strict=True)}
    for picked in product(*cells.values()):
        cell = dict(zip(cells, picked, strict=True))
        yield tuple(cell[node] for node in nodes)


def _cells(branch: Structure, node: int | None, feature: int) -> list[str | None]:
    if node is None:
        return [None]
    if node not in branch.sets:
        return [branch.strings.get(node)]
    types, members = branch.types, branch.sets[node]
    atoms = types.members[types.feature_type[feature].domain]
    if members.bit_count() == len(atoms) > 1:
        return [None]
    return [types.member_name[row] for number, row in enumerate(atoms) if members >> number & 1]


def line(query: str, row: Row) -> str:
    """A row as `ibl-lookup` prints it."""
    return "\t".join(map(_escape, (query, *row)))


def _escape(cell: str | None) -> str:
    if cell is None:
        return "_"
    return "\\_" if cell == "_" else cell.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n")
