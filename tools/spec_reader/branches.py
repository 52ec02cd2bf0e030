"""Branches without multiplying them out: "Keeping disjunctions packed" in format-spec/lookup.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

from . import terms as t
from .structure import Choice, Structure


@dataclass
class Group:
    nodes: set[int]
    choices: list[Choice]


def consistent(structure: Structure) -> bool:
    return all(_solvable(structure, group.choices) for group in _groups(structure))


def cases(structure: Structure, paths: list[list[int]]) -> Iterator[Structure]:
    """Divides the branches into structures that are consistent, and whose choices cannot change the paths' cells."""
    return (case for case in _split(structure, paths) if consistent(case))


def _solvable(structure: Structure, choices: list[Choice]) -> bool:
    return any(map(consistent, _choose(structure.copy(choices), choices[0])))


def _choose(structure: Structure, choice: Choice) -> Iterator[Structure]:
    for alternative in choice.alternatives:
        if chosen := structure.extended(alternative, choice.node, without=choice):
            yield chosen


def _split(structure: Structure, paths: list[list[int]]) -> Iterator[Structure]:
    focus = _Touched(structure)
    for path in paths:
        focus.change(focus.enter(0, path))
    groups = _groups(structure) if focus.changed else []
    group = next((group for group in groups if group.nodes & focus.changed), None)
    if group is None:
        yield structure
    else:
        for chosen in _choose(structure, group.choices[0]):
            yield from _split(chosen, paths)


def _groups(structure: Structure) -> list[Group]:
    """The choices in groups that do not interact."""
    touched = [_Touched(structure) for _ in structure.choices]
    for touches, choice in zip(touched, structure.choices, strict=True):
        touches.apply(t.Or(choice.alternatives), structure.find(choice.node))
    # Only now are all the children there that lie below a merged node.
    pieces = [Group(touches.nodes(), [choice]) for touches, choice in zip(touched, structure.choices, strict=True)]
    for waiting in structure.waiting if pieces else []:
        pieces.append(Group(set(map(structure.find, waiting.nodes)) - structure.strings.keys(), []))
    groups: list[Group] = []
    for piece in pieces:
        joined = [group for group in groups if group.nodes & piece.nodes]
        groups = [group for group in groups if not group.nodes & piece.nodes]
        groups.append(reduce(lambda a, b: Group(a.nodes | b.nodes, a.choices + b.choices), [*joined, piece]))
    return [group for group in groups if group.choices]


class _Touched:
    """The nodes that some terms could change."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.changed: set[int] = set()
        self.merged: set[int] = set()

    def nodes(self) -> set[int]:
        return self.changed.union(self.merged, *map(self.structure.below, self.merged))

    def change(self, node: int) -> None:
        if node not in self.structure.strings and self.structure.sets.get(node, 0).bit_count() != 1:
            self.changed.add(node)

    def enter(self, node: int, features: list[int]) -> int:
        for feature in features:
            if self.structure.sets[node] & ~self.structure.types.feature_needs[feature]:
                self.change(node)
            node = self.structure.child(node, feature)
        return node

    def apply(self, term: t.Term, node: int) -> None:
        match term:
            case t.Set() | t.Text() | t.Slot():
                self.change(node)
            case t.Record(features):
                for feature, value in features:
                    self.apply(value, self.enter(node, [feature]))
            case t.Path(path):
                self.merged |= {node, self.enter(0, path)}
            case t.All(parts) | t.Or(parts):
                for part in parts:
                    self.apply(part, node)
            case t.At(place, value):
                self.apply(value, self.enter(0, place.features))
            case t.Predicate():
                for operand in t.leaves(term):
                    if isinstance(operand, t.Path | t.Here):
                        self.change(self.enter(0, operand.features) if isinstance(operand, t.Path) else node)
