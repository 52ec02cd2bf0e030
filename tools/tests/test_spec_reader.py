"""The reader that follows the specification against the commands, on archives that are built now."""

import re
import shlex
import subprocess
from pathlib import Path

import binaries
import pytest

import extend_archive
import spec_lookup
from spec_reader.lookup import line
from spec_reader.sections import FINITE, STRING, Archive

REPOSITORY = Path(__file__).resolve().parents[2]
FIXTURES = REPOSITORY / "fixtures"
CASES = [case for folder in ("conformance", "language") for case in sorted((FIXTURES / folder).glob("valid/*.ibl"))]

GERMAN_COLUMNS = [
    "lemma,syn^cat,syn^agr^case,syn^agr^num,syn^agr^gend,syn^agr^person,syn^agr^decl,syn^vform,syn^tense,syn^cdegree",
    "form,mor^stem,mor^ending,mor^source,sem^sort,sem^concept,syn^subcat^first^role,syn^subcat^rest^first^agr^case",
]
GERMAN_FILTERS = [
    "syn^agr^case = dat | gen, syn^agr^num != sg",
    "syn^agr = @adjective_en",
    "syn^agr != @adjective_er, syn != verb_syntax",
    "syn^subcat = <[], @auf_acc | [agr^case: dat], ...>",
    "syn^subcat != <[role: subject]>",
    '(ends_with(form, "en"), syn^cat = ~v or not starts_with(mor^particle, "a"), form != lemma)',
    "syn^agr^case = nom | acc, syn^agr^case != syn^subcat^first^agr^case",
    'concat(lemma, sem^value, form), sem^value != "e"',
]


def run(tool, *arguments, lines=()):
    program = binaries.command(tool)
    text = "".join(f"{line}\n" for line in lines)
    return subprocess.check_output([program, *arguments], input=text.encode()).decode().split("\n")[:-1]


class Built:
    def __init__(self, source, folder, *flags):
        self.file = folder / "l.iblx"
        run("build", source, "-o", self.file, *flags)
        self.archive = Archive(self.file.read_bytes())

    def path(self, features):
        return "^".join(f"'{self.archive.types.feature_name[feature]}'" for feature in features)

    def values(self, key):
        index = self.archive.index
        return [value for value in map(bytes.decode, index.fst[key]) if any(index.find(key, value))]

    def compare(self, options, words=(), ways=([], ["--no-plans"])):
        """Expects the same results in the same order, each with the same rows. Gives the lines."""
        expected = run("lookup", self.file, *options, lines=words)
        for way in ways:
            arguments = spec_lookup.parse_arguments([str(self.file), *options, *way])
            query, at = spec_lookup.make_query(self.archive, arguments), 0
            for word in arguments.words or words:
                for lines in spec_lookup.answer(self.archive, query, word):
                    assert sorted(lines) == sorted(expected[at : at + len(lines)]), (options, way)
                    at += len(lines)
            assert at == len(expected), (options, way)
        return expected


def leaves(types, domain, depth):
    """The paths to atoms and strings of up to `depth` features."""
    for feature in types.features[domain] if depth else []:
        below = types.feature_type[feature].domain
        if types.domain_kind[below] in (STRING, FINITE):
            yield [feature]
        yield from ([feature, *rest] for rest in leaves(types, below, depth - 1))


@pytest.fixture(params=["whole", "partitioned"])
def built(request, case, tmp_path):
    if request.param == "whole":
        return Built(case, tmp_path)
    # `auto` would leave lexicons this small whole.
    classes = re.findall(r"^class (\w+)", case.read_text(encoding="utf-8"), re.MULTILINE)
    return Built(case, tmp_path, "--strip", "--partition", ",".join(classes) or "auto")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_both_readers_give_the_same_rows_on_a_valid_case(case, built):
    commands = re.findall(r"^%> lookup(.*)\n((?:%=.*\n?)*)", case.read_text(encoding="utf-8"), re.MULTILINE)
    for command, rows in commands:
        expected = {"\t".join(shlex.split(row.removeprefix("%="))) for row in rows.splitlines()}
        assert set(built.compare(shlex.split(command))) == expected

    types = built.archive.types
    paths = [built.path(features) for features in leaves(types, types.root.domain, 3)]
    for key, features in enumerate(built.archive.index.path):
        words = [word for word in built.values(key) if "\n" not in word]
        # A few columns at a time, as independent disjunctions multiply the rows.
        for start in range(0, len(paths), 8):
            options = ["--key", built.path(features), "--select", ",".join(paths[start : start + 8])]
            assert len(built.compare(options, [*words, "no such word"])) > len(words)


def test_there_are_cases():
    assert len(CASES) > 30


@pytest.fixture(scope="module", params=[[], ["--partition", "auto", "--strip"]], ids=["whole", "partitioned"])
def german(request, tmp_path_factory):
    built = Built(FIXTURES / "german/german.ibl", tmp_path_factory.mktemp("german"), *request.param)
    assert built.archive.words.partitioned == bool(request.param)
    return built


@pytest.mark.parametrize("columns", GERMAN_COLUMNS)
def test_both_readers_give_the_same_rows_for_german_forms(german, columns):
    forms = german.values(0)
    words = forms[::29]
    assert len(german.compare(["--select", columns], [*words, *(word + "e" for word in words[::10])], [[]])) > 1000
    assert len(german.compare(["--select", columns], forms[::331], [["--no-plans"]])) > 100


def test_both_readers_give_the_same_paradigms_for_german_lemmas(german):
    options = ["--key", "lemma", "--select", "form,syn^agr^case,syn^agr^num,syn^vform"]
    assert len(german.compare(options, german.values(1)[::59], [[]])) > 1000


@pytest.mark.parametrize("description", GERMAN_FILTERS)
def test_both_readers_filter_german_forms_alike(german, description):
    options = ["--where", description, "--select", "lemma,syn^agr^case,syn^agr^num,sem^value"]
    lines = german.compare(options, german.values(0)[::173], [[]])
    assert {"\t" in line for line in lines} == {True, False}


def test_both_readers_list_the_same_german_forms_with_the_same_words(german):
    archive, listed = german.archive, {tuple(row.split("\t")[:2]) for row in run("dump", german.file, "index")}
    names = [archive.name(archive.words.get(word)) for word in range(archive.words.count)]
    assert names == sorted(names, key=str.encode)
    rows = (line(form, (names[word],)) for form in german.values(0) for word, _ in archive.index.find(0, form))
    assert {tuple(row.split("\t")) for row in rows} == listed


def test_both_readers_compute_the_same_checksums_at_any_length(tmp_path):
    sections = Archive((FIXTURES / "format/1.0/example.iblx").read_bytes()).container.sections
    noise = (FIXTURES / "format/1.0/terms.iblx").read_bytes()[::-1]
    sections |= {f"x-{length}": noise[:length] for length in [*range(260), 1023, 1024, 1025, 1088, 1089, 2048, 2049]}
    (tmp_path / "l.iblx").write_bytes(extend_archive.write_archive(sections))
    assert run("dump", tmp_path / "l.iblx", "verify")
