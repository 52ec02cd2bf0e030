"""The bundled German lexicon cuts plain compounds, the README's first among them."""

import subprocess
from pathlib import Path

import binaries

GERMAN = Path(__file__).resolve().parents[2] / "fixtures/german/german.ibl"
LEMMAS = {"Gartenhäusern": "Gartenhaus", "Kinderbücher": "Kinderbuch", "Bücherschränken": "Bücherschrank"}


def test_a_compound_inside_a_sentence_is_not_taken_for_a_name(tmp_path):
    archive = tmp_path / "german.iblx"
    subprocess.run([binaries.command("build"), GERMAN, "-o", archive], check=True)
    text = "vor " + " ".join(LEMMAS)
    printed = subprocess.check_output([binaries.command("analyze"), archive, text], encoding="utf-8")
    rows = [line.split("\t") for line in printed.splitlines()[1:]]
    assert {token: lemma for token, lemma, _, origin in rows if origin == "compound"} == LEMMAS
