"""The same text gives the same readings through the command, the package and spaCy."""

import json
import subprocess

import pytest
import spacy

# Capitals that start a sentence and others, compounds, guesses, other spellings, signs, and a wrapped line.
TEXT = (
    "Essen ist gut, und das Essen in Gartenhäusern ist besser. „Leben wir?“ fragte Frau Quastenflosser: "
    "Die KINDER googelten 12 Bücherschränke, weil sie am\nMorgen nichts wussten.\n\nMorgen blorpt Ka\u0308se 😀!"
)


def shown(reading):
    return reading.form, reading.lemma, reading.tag, reading.origin, pytest.approx(reading.score, abs=1e-3)


@pytest.fixture(scope="module")
def printed(german, scripts):
    """All readings of each token, from the command."""
    command = [scripts / "ibl-analyze", german.path, "--all", "--format", "json"]
    lines = subprocess.run(command, input=TEXT.encode(), capture_output=True, check=True).stdout.splitlines()
    tokens = [json.loads(line)["readings"] for line in lines]
    return [[(r["form"], r["lemma"], r["tag"], r["origin"], r["score"]) for r in readings] for readings in tokens]


def test_the_text_has_readings_of_every_origin_that_needs_no_corpus(printed):
    assert {readings[0][3] for readings in printed} == {"listed", "variant", "compound", "guess", "token"}


def test_the_package_gives_the_readings_of_the_command(german, printed):
    assert [list(map(shown, token.readings)) for token in german.analyze(TEXT, top=None)] == printed


def test_spacy_gives_the_best_readings_of_the_command(german, printed):
    nlp = spacy.blank("de")
    component = nlp.add_pipe("ibl_lemmatizer", config={"lexicon": str(german.path)})
    doc = nlp(TEXT)
    readings = [reading for token, reading in zip(doc, component.readings(doc), strict=True) if not token.is_space]
    assert list(map(shown, readings)) == [readings[0] for readings in printed]
    assert [token.lemma_ for token in doc if not token.is_space] == [readings[0][1] for readings in printed]


def test_a_batch_gives_the_lemmas_of_the_command_for_lines(german, scripts):
    words = TEXT.split()
    command = [scripts / "ibl-analyze", german.path, "--input", "lines", *words]
    rows = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.splitlines()
    assert german.lemmatize(words) == [row.split("\t")[1] for row in rows]
