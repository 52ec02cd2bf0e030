import re

import pytest

import orthogonal
from orthogonal import Design, lexicon


def words(design):
    return [line for line in lexicon(design) if line.startswith("word ")]


def test_a_seed_gives_one_lexicon():
    design = Design(words=50, traits=frozenset(orthogonal.TRAITS))
    assert list(lexicon(design)) == list(lexicon(design))
    assert words(Design(words=50)) != words(Design(words=50, seed=2))


def test_words_have_distinct_names_and_a_class_of_each_hierarchy():
    lines = words(Design(words=20_000, inflection=3, semantic=4, valency=2))
    parsed = [re.match(r"word (\w+) inherit (infl\d, sem\d, val\d) main", line).groups() for line in lines]
    assert len({name for name, _ in parsed}) == 20_000
    assert len({supers for _, supers in parsed}) == 3 * 4 * 2


@pytest.mark.parametrize("trait", orthogonal.TRAITS)
def test_each_trait_changes_the_lexicon_and_leaves_no_class_undefined(trait):
    source = "\n".join(lexicon(Design(words=200, traits=frozenset([trait]))))
    assert source != "\n".join(lexicon(Design(words=200)))
    lists = re.findall(r"inherit ((?:\w+(?: at sem)?, )*\w+)", source)
    inherited = {name.split()[0] for supers in lists for name in supers.split(", ")}
    assert inherited <= set(re.findall(r"^class (\w+)", source, re.MULTILINE))


def test_a_hierarchy_without_classes_is_refused(capsys):
    with pytest.raises(SystemExit):
        orthogonal.main(["--semantic", "0"])
    assert "--semantic must be at least 1" in capsys.readouterr().err
