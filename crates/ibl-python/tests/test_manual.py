import doctest
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("page", ["docs/python.md", "crates/ibl-python/README.md"])
def test_the_examples_in_the_manual_give_what_it_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "fixtures" / "german", tmp_path / "fixtures" / "german")
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0
