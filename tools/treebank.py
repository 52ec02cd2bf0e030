"""The words of a CoNLL-U file, for the measuring tools."""

from pathlib import Path
from typing import NamedTuple

COLUMNS = 10
UNSCORED = {"PUNCT", "NUM", "SYM", "X"}


class Word(NamedTuple):
    form: str
    lemma: str
    part_of_speech: str

    @property
    def is_scored(self) -> bool:
        return self.lemma != "_" and self.part_of_speech not in UNSCORED


def rows(path: Path) -> list[list[str]]:
    """The cells of each line that is no comment. The line between two sentences has one."""
    lines = path.read_text(encoding="utf-8-sig").split("\n")
    return [line.split("\t") for line in lines if not line.startswith("#")]


def words(path: Path) -> list[Word]:
    """The syntactic words: no multiword token and no empty node."""
    found = [Word(*row[1:4]) for row in rows(path) if len(row) == COLUMNS and row[0].isdigit()]
    if not any(word.is_scored for word in found):
        raise ValueError(f"{path} is not a CoNLL-U file with lemmas")
    return found


def blanked(path: Path) -> str:
    """The treebank with nothing but ID and FORM, so that no answer can depend on the rest."""
    lines = []
    for row in rows(path):
        cells = row[:2] + ["_"] * (COLUMNS - 2) if len(row) == COLUMNS else []
        lines.append("\t".join(cells))
    return "\n".join(lines)
