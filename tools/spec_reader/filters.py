"""Paths and descriptions to terms: "Filters" in format-spec/lookup.md."""

from functools import reduce
from operator import or_

from . import terms as t
from .sections import FINITE, LIST, RECORD, STRING, Archive, Type
from .tokens import QueryError, Tokens

BUILT_IN = {"concat": t.CONCAT, "starts_with": t.STARTS_WITH, "ends_with": t.ENDS_WITH}


def parse_filter(archive: Archive, text: str) -> t.Term:
    parser = _Parser(archive, text)
    term = parser.description(True)
    parser.tokens.take("end")
    return term


def parse_selection(archive: Archive, text: str) -> list[list[int]]:
    """The features of each of some paths, which commas separate."""
    parser, types = _Parser(archive, text), archive.types
    paths = parser.tokens.separated(",", lambda: parser.path(types.root))
    parser.tokens.take("end")
    if any(types.domain_kind[end.domain] not in (STRING, FINITE) for _, end in paths):
        raise QueryError("only atoms and strings can be selected")
    return [features for features, _ in paths]


class _Parser:
    """Each method reads one piece and gives its `+` term, or its `−` term if `holds` is false."""

    def __init__(self, archive: Archive, text: str) -> None:
        self.archive, self.types, self.tokens = archive, archive.types, Tokens(text)

    def description(self, holds: bool) -> t.Term:
        return self.join(holds, self.types.root, self.tokens.separated(",", lambda: self.constraint(holds)))

    def constraint(self, holds: bool) -> t.Term:
        tokens, root = self.tokens, self.types.root
        if tokens.skip("not"):
            return self.constraint(not holds)
        if tokens.skip("("):
            parts = [self.join(holds, root, [])] if tokens.is_at(")") else None
            parts = parts or tokens.separated("or", lambda: self.description(holds))
            tokens.expect(")")
            return self.join(not holds, root, parts)
        if tokens.is_at("(", ahead=1):
            return self.predicate(holds)
        features, end = self.path(root)
        if tokens.skip("!="):
            holds = not holds
        else:
            tokens.expect("=")
        return self.along(holds, root, features, self.value(holds, end))

    def predicate(self, holds: bool) -> t.Term:
        name, root = self.tokens.name(), self.types.root
        codes = {name: code for code, name in enumerate(self.archive.mappings.name, t.FIRST_MAPPING)} | BUILT_IN
        self.tokens.expect("(")
        operands = self.tokens.separated(",", self.operand)
        self.tokens.expect(")")
        if name not in codes or len(operands) < 2 or (len(operands) > 2 and name != "concat"):
            raise QueryError(f"there is no predicate `{name}` with {len(operands)} arguments")
        paths = [] if holds else [operand.features for operand in operands if isinstance(operand, t.Path)]
        missing = [self.along(False, root, path, t.FAIL) for path in paths]
        return self.join(False, root, [*missing, t.Predicate(codes[name], not holds, operands)])

    def operand(self) -> t.Term:
        if self.tokens.rest[0].kind == "string":
            return t.Text(self.tokens.take("string"))
        features, end = self.path(self.types.root)
        self.require(end, STRING, "a string")
        return t.Path(features)

    def path(self, start: Type) -> tuple[list[int], Type]:
        """Its features, and the type at its end."""
        self.tokens.skip("^")
        features, types = [], self.types
        for name in self.tokens.separated("^", self.tokens.name):
            feature = next((row for row in types.features[start.domain] if types.feature_name[row] == name), None)
            if feature is None:
                raise QueryError(f"type `{types.domain_name[start.domain]}` has no feature `{name}`")
            features.append(feature)
            start = types.feature_type[feature]
        return features, start

    def value(self, holds: bool, type_: Type) -> t.Term:
        def both() -> t.Term:
            return self.join(holds, type_, self.tokens.separated("&", lambda: self.primary(holds, type_)))

        return self.join(not holds, type_, self.tokens.separated("|", both))

    def primary(self, holds: bool, type_: Type) -> t.Term:
        tokens = self.tokens
        if tokens.skip("~"):
            return self.primary(not holds, type_)
        if tokens.skip("@"):
            if (name := tokens.name()) not in self.archive.macros.name:
                raise QueryError(f"unknown macro `{name}`")
            return _Parser(self.archive, self.archive.macros.value(name)).value(holds, type_)
        if tokens.skip("("):
            term = self.value(holds, type_)
            tokens.expect(")")
            return term
        if tokens.skip("["):
            pairs = [] if tokens.is_at("]") else tokens.separated(",", lambda: self.pair(holds, type_))
            tokens.expect("]")
            return self.join(holds, type_, pairs)
        if tokens.skip("<"):
            self.require(type_, LIST, "a list")
            return self.list_(holds, type_)
        if tokens.rest[0].kind == "string":
            self.require(type_, STRING, "a string")
            text = t.Text(tokens.take("string"))
            return text if holds else t.Predicate(t.EQUAL, True, [t.Here(), text])
        members = self.member(type_)
        if members is None:
            return self.equation(holds, type_)
        return t.Set(type_.allows & (members if holds else ~members))

    def pair(self, holds: bool, type_: Type) -> t.Term:
        features, end = self.path(type_)
        self.tokens.expect(":")
        return self.along(holds, type_, features, self.value(holds, end))

    def list_(self, holds: bool, type_: Type) -> t.Term:
        """What follows `<`, or a member and its comma."""
        if self.tokens.skip(">"):
            return t.Set(0b01 if holds else 0b10)
        if self.tokens.skip("..."):
            self.tokens.expect(">")
            return self.join(holds, type_, [])
        first, rest = self.types.features[type_.domain]
        head = self.along(holds, type_, [first], self.value(holds, self.types.feature_type[first]))
        if not self.tokens.is_at(">"):
            self.tokens.expect(",")
        return self.join(holds, type_, [head, self.along(holds, type_, [rest], self.list_(holds, type_))])

    def member(self, type_: Type) -> int | None:
        """Takes a lone name if it is a member of the domain, and gives its set."""
        kind, token = self.types.domain_kind[type_.domain], self.tokens.rest[0]
        if kind in (FINITE, RECORD) and token.kind in ("name", "quoted") and not self.tokens.is_at("^", ahead=1):
            for number, row in enumerate(self.types.members[type_.domain]):
                if self.types.member_name[row] == token.text:
                    self.tokens.name()
                    return 1 << number if kind == FINITE else self.types.member_set[row]
        return None

    def equation(self, holds: bool, type_: Type) -> t.Term:
        features, end = self.path(self.types.root)
        if end.domain != type_.domain:
            raise QueryError("the two paths of an equation differ in type")
        other = t.Path(features)
        if holds:
            return other
        differs: t.Term = t.Predicate(t.EQUAL, True, [t.Here(), other])
        if self.types.domain_kind[type_.domain] != STRING:
            self.require(type_, FINITE, "an atom or a string")
            atoms = [1 << number for number in range(len(self.types.members[type_.domain]))]
            differs = t.Or([t.All([t.Set(atom), t.At(other, t.Set(type_.allows & ~atom))]) for atom in atoms])
        return t.Or([t.At(t.Path([]), self.along(False, self.types.root, features, t.FAIL)), differs])

    def require(self, type_: Type, kind: int, wanted: str) -> None:
        if self.types.domain_kind[type_.domain] != kind:
            raise QueryError(f"a value of type `{self.types.domain_name[type_.domain]}` is not {wanted}")

    def along(self, there: bool, type_: Type, features: list[int], term: t.Term) -> t.Term:
        """The specification's `there`, or else its `unless`."""
        if not features:
            return term
        feature = features[0]
        inner = self.along(there, self.types.feature_type[feature], features[1:], term)
        record = t.FAIL if inner == t.FAIL else t.Record([(feature, inner)])
        lacking = t.Set(type_.allows & ~self.types.feature_needs[feature])
        return record if there else self.join(False, type_, [lacking, record])

    def join(self, all_: bool, type_: Type, terms: list[t.Term]) -> t.Term:
        """The `all` of the terms, or else their `or` with the two rewritings that `ibl-lookup` makes."""
        if all_:
            return terms[0] if len(terms) == 1 else t.All(terms)
        terms = [one for term in terms for one in (term.terms if isinstance(term, t.Or) else [term]) if one != t.FAIL]
        pairs = [term.features[0] for term in terms if isinstance(term, t.Record) and len(term.features) == 1]
        if len(pairs) == len(terms) and len({feature for feature, _ in pairs}) == 1:
            feature = pairs[0][0]
            return t.Record([(feature, self.join(False, self.types.feature_type[feature], [v for _, v in pairs]))])
        if self.types.domain_kind[type_.domain] == FINITE:
            atoms = reduce(or_, (term.members for term in terms if isinstance(term, t.Set)), 0)
            terms = [term for term in terms if not isinstance(term, t.Set)]
            terms += [t.Set(atoms)] if atoms else []
        return t.Or(terms) if len(terms) > 1 else terms[0] if terms else t.FAIL
