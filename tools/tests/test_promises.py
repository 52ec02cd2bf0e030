"""The guard of the releases tells a break from growth."""

import shutil
import subprocess

import pytest

from promises import answers, python_api
from promises.questions import Match, Question
from promises.release import ROOT

PACKAGE = "crates/ibl-python/python"


def breaks_after(tmp_path, file, old, new):
    shutil.copytree(ROOT / PACKAGE, tmp_path / PACKAGE)
    changed = tmp_path / PACKAGE / "ibl_lexicon" / file
    text = changed.read_text(encoding="utf8")
    assert old in text
    changed.write_text(text.replace(old, new), encoding="utf8")
    return python_api.declared_breaks(ROOT, tmp_path)


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("_native.pyi", "def is_stale(", "def stale(", "is_stale"),
        ("_native.pyi", "fold_case: bool = False", "fold_case: bool = True", "lookup"),
        ("_native.pyi", "fuzzy: int = 0", "edits: int = 0", "lookup"),
        ("_native.pyi", "def to_json(self) -> str", "def to_json(self) -> bytes", "to_json"),
        ("_native.pyi", "def fingerprint(self) -> str", "def fingerprint(self) -> str | None", "fingerprint"),
        ("_native.pyi", "limit: int | None", "limit: int", "lookup(limit)"),
        ("__init__.py", "checksums: bool = True", "checksums: bool", "open"),
    ],
)
def test_a_change_to_the_python_api_is_a_break(tmp_path, file, old, new, named):
    assert any(named in text for text in breaks_after(tmp_path, file, old, new))


def test_a_new_keyword_or_a_wider_parameter_is_no_break(tmp_path):
    assert breaks_after(tmp_path, "_native.pyi", "fuzzy: int = 0,", "fuzzy: int | None = 0, more: int = 0,") == []


@pytest.mark.parametrize(
    ("match", "old", "new", "is_break"),
    [
        (Match.EXACTLY, "a\nb\n", "b\na\n", True),
        (Match.EXACTLY, "a\n", "a\r\n", True),
        (Match.ROWS, "a\nb\n", "b\na\n", False),
        (Match.ROWS, "a\nb\n", "a\nb\nb\n", True),
        (Match.FIGURES, "version  1.0\nwords  5\n", "version  1.1\nguesser  9\nwords  5\n", False),
        (Match.FIGURES, "version  1.0\nwords  5\n", "version  1.0\nwords  6\n", True),
        (Match.FIGURES, "plans\t3\n", "plans 3\n", True),
        (Match.FIGURES, '{"n_l": 5, "plans": 3}', '{"n_l": 5, "plans": 4, "new": 1}', False),
        (Match.FIGURES, '{"n_l": 5, "plans": 3}', '{"n_l": 5}', True),
    ],
)
def test_answers_may_differ_only_as_their_kind_allows(match, old, new, is_break):
    old, new = (subprocess.CompletedProcess([], 0, text, "") for text in (old, new))
    assert (answers.difference(Question("dump", [], match=match), old, new) is not None) == is_break
