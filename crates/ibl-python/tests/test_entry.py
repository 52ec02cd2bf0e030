import json
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

import pytest

import ibl_lexicon

FIXTURES = Path(__file__).parents[3] / "fixtures"
TYPES = """
type b = {x, y, z}.
type node = [v: b, w: string, next: node].
type e = [form: string, p: node, q: node, r: node, l: list(b), 'not': b, 'a b': b]. root e.
"""


@pytest.fixture
def entry(build):
    """The entry of a word with this description."""
    return lambda description: build(f'{TYPES} word w main form = "w", {description}.').lookup("w")[0]


def test_a_value_is_a_str_a_sorted_tuple_or_none(lex):
    [haus] = lex.lookup("Haus")
    assert (haus["syn^agr^num"], haus["syn^agr^case"], haus["syn^tense"]) == ("sg", ("acc", "dat", "nom"), None)


def test_to_dict_nests_records_and_lists_and_spells_out_sharing(lex):
    [rang] = lex.lookup("rang")
    subcat = [{"case": "nom", "num": "sg"}, {"case": "dat"}]
    syn = {"cat": "v", "agr": {"num": "sg"}, "tense": "past", "subcat": subcat}
    assert rang.to_dict() == {"form": "rang", "lemma": "ringen", "syn": syn}
    assert (rang["syn"], rang["syn^subcat"], rang["syn^subcat^rest^first"]) == (syn, subcat, subcat[1])


def test_it_is_a_mapping(lex):
    [rang] = lex.lookup("rang")
    assert isinstance(rang, Mapping)
    assert list(rang) == list(rang.keys()) == ["form", "lemma", "syn"]
    assert len(rang) == len(rang.values()) == 3
    assert dict(rang) == dict(rang.items()) == rang.to_dict()
    assert "{form} < {lemma}".format(**rang) == "rang < ringen"
    assert [path in rang for path in ("syn^tense", "plural", "nonsense", 1)] == [True, False, False, False]
    assert [rang.get(path, "-") for path in ("syn^tense", "plural", "nonsense")] == ["past", "-", "-"]
    match rang:
        case {"syn^cat": "v", "lemma": lemma}:
            assert lemma == "ringen"
        case _:
            pytest.fail("the pattern did not match")


def test_a_misspelt_path_is_a_key_error_that_suggests_the_right_one(lex):
    [haus] = lex.lookup("Haus")
    with pytest.raises(KeyError, match=r"^in `syn\^tens`.*`tense`") as caught:
        haus["syn^tens"]
    assert isinstance(caught.value, ibl_lexicon.PathError)
    with pytest.raises(TypeError, match="a path must be a str, not int"):
        haus[0]


def test_rows_keep_the_values_of_a_branch_together(lex):
    [herren] = lex.lookup("Herren")
    assert set(herren.rows(["syn^agr^num", "syn^agr^case"])) == {("sg", "gen"), ("pl", None)}


def test_equal_results_are_equal_and_hash_alike(lex):
    assert lex.lookup("Haus") == ibl_lexicon.open(lex.path).lookup("HAUS", fold_case=True)
    assert len({*lex.lookup("Haus"), *lex.lookup("Haus"), *lex.lookup("Hauses")}) == 2
    assert lex.lookup("Haus") != lex.lookup("Haus", where="syn^agr^case = dat")
    assert lex.lookup("Haus")[0] != "Haus"


@pytest.mark.parametrize(
    ("description", "expected"),
    [
        ("(p^v = x, q^v = x or p^v = y, r^v = x)", {"p": {"v": ("x", "y")}}),
        ("p = q, q^next^v = x", {"p": {"next": {"v": "x"}}, "q": {"next": {"v": "x"}}}),
        (
            "q^next^v = x, r^next^v = y, (p = q or p = r)",
            {"p": {"next": {"v": ("x", "y")}}, "q": {"next": {"v": "x"}}, "r": {"next": {"v": "y"}}},
        ),
        ("(p^next = q or q^next = p)", {}),
        (
            '(p^w = "a" or p^w = "b"), concat(p^w, "s", q^w)',
            {"p": {"w": ("a", "b")}, "q": {"w": ("as", "bs")}},
        ),
        ("l = <>", {"l": []}),
        ("l = <x, []>", {"l": ["x", None]}),
        ("l = <x, ...>", {"l": {"first": "x"}}),
        ("(l = <x>, p^v = x or l = <y>, q^v = x)", {"l": [("x", "y")]}),
        ("l = <x> | <x, y>", {"l": {"first": "x"}}),
        ("l = <> | <x>", {}),
        ("'not' = x, 'a b' = y", {"not": "x", "a b": "y"}),
    ],
)
def test_to_dict_has_what_holds_in_every_branch(entry, description, expected):
    found = entry(description)
    assert found.to_dict() == dict(found) == {"form": "w", **expected}


def test_a_list_of_a_thousand_members_is_read(entry):
    found = entry(f"l = <{', '.join('xy' * 500)}>")
    assert found["l"] == list("xy" * 500)
    assert found._repr_html_().count(">x<") == 500


def test_a_deep_structure_needs_little_of_a_thread_s_stack(entry):
    found, texts = entry(f'p^{"next^" * 3000}w = "bottom"'), []
    size = threading.stack_size(256 << 10)
    try:
        thread = threading.Thread(target=lambda: texts.extend([str(found), found.to_json(), found._repr_html_()]))
        thread.start()
    finally:
        threading.stack_size(size)
    thread.join()
    assert ["bottom" in text for text in texts] == [True] * 3


def test_json_keeps_sharing_and_disjunctions(lex):
    syn = json.loads(lex.lookup("rang")[0].to_json())["features"]["syn"]["features"]
    assert syn["agr"]["features"]["num"]["tag"] == syn["subcat"]["members"][0]["features"]["num"]["tag"]
    assert '"disjunctions"' in lex.lookup("Herren")[0].to_json()


def test_it_prints_as_a_matrix(lex):
    [entry] = lex.lookup("Hauses")
    assert repr(entry) == "<Entry 'Hauses' of the word 'Haus'>"
    assert str(entry).endswith("syn:\n  cat: n\n  agr:\n    case: gen\n    num: sg")


def test_html_shows_everything_and_keeps_markup_as_text(entry):
    found = entry('p^w = "<b>&amp;", p = q, (r^v = x, l = <> or r^v = y), ends_with(r^w, "<i>")')
    texts = list(ElementTree.fromstring(found._repr_html_()).itertext())
    assert {'"<b>&amp;"', "∨", "⟨", 'waiting ends_with(r^w, "<i>")'} <= set(texts)
    assert texts.count("1") == 2


def test_a_list_of_results_shows_a_bounded_number_of_matrices(build):
    words = "".join(f'word w{number} main form = "w{number}".\n' for number in range(50))
    found = build(TYPES + words).lookup("w", prefix=True)
    assert found[0]._repr_html_() in found._repr_html_()
    assert list(ElementTree.fromstring(found._repr_html_()).itertext())[-1] == "and 10 more"


def leaves(value, path):
    if isinstance(value, dict):
        for name, below in value.items():
            yield from leaves(below, [*path, "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"])
    elif isinstance(value, list):
        for at, member in enumerate(value):
            yield from leaves(member, [*path, *["rest"] * at, "first"])
    elif value is not None:
        yield "^".join(path), value


@pytest.mark.parametrize("source", sorted(FIXTURES.glob("*/valid/*.ibl")), ids=lambda path: path.stem)
def test_dicts_agree_with_rows_on_the_fixtures(source, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ibl_lexicon.BuildWarning)
        lexicon = ibl_lexicon.build(source, tmp_path / "fixture.iblx", threads=1)
    entries = lexicon.lookup("e", fuzzy=100)
    assert entries or source.stem == "empty"
    for found in entries[:100]:
        ElementTree.fromstring(found._repr_html_())
        values = dict(leaves(found.to_dict(), []))
        assert values
        for path, value in values.items():
            assert sorted(found.rows([path])) == [(one,) for one in ([value] if isinstance(value, str) else value)]
