import copy

import pytest

from same_readings import differences, offsets

READINGS = [
    {"lemma": "Haus", "tag": "nom", "origin": "listed", "score": 0.6},
    {"lemma": "Haus", "tag": "acc", "origin": "listed", "score": 0.4},
]
TOKENS = [{"token": "Häuser", "start": 0, "end": 6, "readings": READINGS}]


def test_offsets_count_code_units():
    assert offsets("aä😀", "utf-8") == [0, 1, 3, 7]
    assert offsets("aä😀", "utf-16-le") == [0, 1, 2, 4]


@pytest.mark.parametrize(
    "change",
    [
        lambda tokens: tokens.clear(),
        lambda tokens: tokens[0].update(end=7),
        lambda tokens: tokens[0]["readings"].reverse(),
        lambda tokens: tokens[0]["readings"].pop(),
        lambda tokens: tokens[0]["readings"][1].update(score=0.401),
        lambda tokens: tokens[0]["readings"][1].update(constituents=["Häuser"]),
    ],
)
def test_each_kind_of_difference_is_found(change):
    units = offsets("Häuser", "utf-16-le")
    found = copy.deepcopy(TOKENS)
    assert not list(differences(TOKENS, found, units))
    change(found)
    assert len(list(differences(TOKENS, found, units))) == 1
