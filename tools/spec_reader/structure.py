"""Structures, and what terms do to them: format-spec/terms.md."""

import copy
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import terms as t
from .sections import STRING, Archive, Type, cut


class Failure(Exception):
    """The structure contradicts itself."""


class Waiting(NamedTuple):
    predicate: t.Predicate
    nodes: list[int]


class Choice(NamedTuple):
    """An `or` that has been put aside."""

    node: int
    alternatives: list[t.Term]


class Structure:
    """A graph whose nodes are numbers. Node 0 is the root."""

    def __init__(self, archive: Archive, slots: list[str]) -> None:
        self.types, self.mappings, self.slots = archive.types, archive.mappings, slots
        self.merged: dict[int, int] = {}
        self.sets = {0: self.types.root.allows}
        self.strings: dict[int, str] = {}
        # Copies share the inner dictionaries, so those are replaced and never changed.
        self.children: list[dict[int, int]] = [{}]
        self.waiting: list[Waiting] = []
        self.choices: list[Choice] = []

    def copy(self, choices: Iterable[Choice]) -> "Structure":
        """The same graph with other choices."""
        other = copy.copy(self)
        other.merged, other.sets, other.strings = dict(self.merged), dict(self.sets), dict(self.strings)
        other.children, other.waiting, other.choices = list(self.children), list(self.waiting), list(choices)
        return other

    def extended(self, term: t.Term, node: int = 0, without: Choice | None = None) -> "Structure | None":
        """A copy with the term applied and the predicates run, unless that fails. Its choices are not looked at."""
        other = self.copy(choice for choice in self.choices if choice is not without)
        try:
            other._apply(term, node)
            other._run_predicates()
        except Failure:
            return None
        return other

    def find(self, node: int) -> int:
        while node in self.merged:
            node = self.merged[node]
        return node

    def child(self, node: int, feature: int) -> int:
        """The child, added if need be, without narrowing the node."""
        node = self.find(node)
        if feature not in self.children[node]:
            self.children[node] = {**self.children[node], feature: self._add(self.types.feature_type[feature])}
        return self.find(self.children[node][feature])

    def below(self, node: int) -> set[int]:
        """The nodes that one or more arcs lead to."""
        found, todo = set(), [self.find(node)]
        while todo:
            for child in map(self.find, self.children[todo.pop()].values()):
                if child not in found:
                    found.add(child)
                    todo.append(child)
        return found

    def _add(self, type_: Type | None) -> int:
        node = len(self.children)
        self.children.append({})
        if type_ and self.types.domain_kind[type_.domain] != STRING:
            self.sets[node] = type_.allows
        return node

    def _narrow(self, node: int, members: int) -> None:
        node = self.find(node)
        self.sets[node] = self.sets.get(node, 0) & members
        if not self.sets[node]:
            raise Failure

    def _give(self, node: int, text: str) -> None:
        if self.strings.setdefault(self.find(node), text) != text:
            raise Failure

    def _enter(self, node: int, features: Iterable[int]) -> int:
        for feature in features:
            self._narrow(node, self.types.feature_needs[feature])
            node = self.child(node, feature)
        return node

    def _merge(self, first: int, second: int) -> None:
        pairs = [(first, second)]
        while pairs:
            kept, gone = sorted(map(self.find, pairs.pop()))
            if kept == gone:
                continue
            self.merged[gone] = kept
            if gone in self.sets:
                self._narrow(kept, self.sets[gone])
            if gone in self.strings:
                self._give(kept, self.strings[gone])
            ours, theirs = self.children[kept], self.children[gone]
            pairs += [(ours[feature], theirs[feature]) for feature in ours.keys() & theirs.keys()]
            self.children[kept] = ours | theirs
        # Every merged node is this one or lies below it, and so does any new cycle.
        if any(node in self.below(node) for node in self.below(first)):
            raise Failure

    def _apply(self, term: t.Term, node: int) -> None:
        match term:
            case t.Set(members):
                self._narrow(node, members)
            case t.Record(features):
                for feature, value in features:
                    self._apply(value, self._enter(node, [feature]))
            case t.Text(text):
                self._give(node, text)
            case t.Slot(number):
                self._give(node, self.slots[number])
            case t.Path(path):
                self._merge(node, self._enter(0, path))
            case t.All(parts):
                for part in parts:
                    self._apply(part, node)
            case t.Or(alternatives):
                self.choices.append(Choice(node, alternatives))
            case t.At(place, value):
                self._apply(value, self._enter(0, place.features))
            case t.Predicate():
                self.waiting.append(Waiting(term, [self._operand(operand, node) for operand in t.leaves(term)]))

    def _operand(self, operand: t.Term, here: int) -> int:
        if isinstance(operand, t.Path):
            return self._enter(0, operand.features)
        node = here if isinstance(operand, t.Here) else self._add(None)
        self._apply(operand, node)
        return node

    def _run_predicates(self) -> None:
        count = None
        while count != len(self.waiting):
            count = len(self.waiting)
            self.waiting = [waiting for waiting in self.waiting if not self._run(*waiting)]

    def _run(self, predicate: t.Predicate, nodes: list[int]) -> bool:
        """Runs a predicate if it can run, and says whether it could."""
        if any(isinstance(operand, t.Predicate) for operand in predicate.operands):
            return self._run_with_calls(predicate, nodes)
        values = [self.strings.get(self.find(node)) for node in nodes]
        known = [value for value in values if value is not None]
        if len(known) == len(values):
            if self._holds(predicate.code, known) == predicate.negated:
                raise Failure
            return True
        if predicate.negated or len(known) < len(values) - 1:
            return False
        gap = values.index(None)
        if predicate.code == t.CONCAT:
            is_whole = gap == len(known)
            text = "".join(known) if is_whole else cut(known[-1], "".join(known[:gap]), "".join(known[gap:-1]))
        elif predicate.code >= t.FIRST_MAPPING and gap == 1:
            text = self.mappings.apply(predicate.code - t.FIRST_MAPPING, known[0])
        else:
            return False
        if text is None:
            raise Failure
        self._give(nodes[gap], text)
        return True

    def _run_with_calls(self, predicate: t.Predicate, nodes: list[int]) -> bool:
        remaining = iter(nodes)
        groups = [[next(remaining) for _ in t.leaves(operand)] for operand in predicate.operands]
        calls = [pair for pair in zip(predicate.operands, groups, strict=True) if isinstance(pair[0], t.Predicate)]
        if any(self.find(node) not in self.strings for _, group in calls for node in group):
            return False
        for call, group in calls:
            result = self._result(call, (self.strings[self.find(node)] for node in list(group)))
            if result is None and predicate.negated:
                return True
            if result is None:
                raise Failure
            group[0] = self._operand(t.Text(result), 0)
        plain = t.Predicate(predicate.code, predicate.negated, [])
        return self._run(plain, [group[0] for group in groups])

    def _result(self, operand: t.Term, leaves: Iterator[str]) -> str | None:
        if not isinstance(operand, t.Predicate):
            return next(leaves)
        results = [self._result(inner, leaves) for inner in operand.operands]
        if None in results:
            return None
        joined = "".join(result or "" for result in results)
        return joined if operand.code == t.CONCAT else self.mappings.apply(operand.code - t.FIRST_MAPPING, joined)

    def _holds(self, code: int, values: list[str]) -> bool:
        match code:
            case t.EQUAL | t.CONCAT:
                return "".join(values[:-1]) == values[-1]
            case t.STARTS_WITH:
                return values[0].startswith(values[1])
            case t.ENDS_WITH:
                return values[0].endswith(values[1])
        return self.mappings.apply(code - t.FIRST_MAPPING, values[0]) == values[1]
