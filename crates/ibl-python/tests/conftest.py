import sysconfig
from pathlib import Path

import pytest

import ibl_lexicon


@pytest.fixture(scope="session")
def small():
    return Path(__file__).with_name("small.ibl")


@pytest.fixture(scope="session")
def lex(small, tmp_path_factory):
    return ibl_lexicon.build(small, tmp_path_factory.mktemp("small") / "small.iblx")


@pytest.fixture(scope="session")
def german(tmp_path_factory):
    source = Path(__file__).parents[3] / "fixtures/german/german.ibl"
    return ibl_lexicon.build(source, tmp_path_factory.mktemp("german") / "german.iblx")


@pytest.fixture(scope="session")
def scripts():
    """The folder that the wheel has installed its commands into."""
    return Path(sysconfig.get_path("scripts"))


@pytest.fixture
def build(tmp_path):
    """Compiles a text, to the same path each time."""

    def build(text):
        source = tmp_path / "lexicon.ibl"
        source.write_text(text, encoding="utf-8")
        return ibl_lexicon.build(source, tmp_path / "lexicon.iblx", threads=1)

    return build


@pytest.fixture
def version(build):
    """Builds a lexicon in which the lemma of `w` is the given text."""
    return lambda lemma: build(
        f'type e = [form: string, lemma: string]. root e. word w main form = "w", lemma = "{lemma}".'
    )
