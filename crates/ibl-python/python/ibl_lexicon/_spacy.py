"""The spaCy component `ibl_lemmatizer`. Only spaCy imports this module, through the package's entry point."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import srsly  # type: ignore[import-untyped]
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from . import _native
from ._errors import Error
from ._native import Lexicon, Reading, Stack

# The files of a saved component. The second has the words that are added and hidden.
_ARCHIVE = "lexicon.iblx"
_LAYERS = "layers.msgpack"


class Lemmatizer:
    """Sets the lemma of each token. Pickles hold this name."""

    def __init__(self, name: str, lexicon: str | None, add: list[str], hide: list[str], overwrite: bool) -> None:
        self.name = name
        self.overwrite = overwrite
        # `spacy.load` makes the component from these paths before it hands over the saved files, and by then they
        # may be gone. So nothing is opened until it is needed.
        self._lexicon = None if lexicon is None else os.path.abspath(lexicon)
        self._add = [os.path.abspath(path) for path in add]
        self._hide = [os.path.abspath(path) for path in hide]
        self._opened: Stack | None = None

    def __call__(self, doc: Doc) -> Doc:
        for token, reading in zip(doc, self.readings(doc), strict=True):
            if self.overwrite or not token.lemma:
                token.lemma_ = reading.lemma
        return doc

    def readings(self, doc: Doc) -> list[Reading]:
        """The reading of each token: the best that fits its part of speech, if it has one."""
        return self._stack()._choose([(token.text, bool(token.whitespace_), token.pos_) for token in doc])

    def score(self, examples: Iterable[Example], **_: object) -> dict[str, Any]:
        """Gives `lemma_acc` to `nlp.evaluate`."""
        return Scorer.score_token_attr(examples, "lemma")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Saves a copy of the lexicon, so that the pipeline needs no other file."""
        stack = self._stack()
        folder = Path(path)
        folder.mkdir(parents=True, exist_ok=True)
        stack.base._write(folder / _ARCHIVE)
        (folder / _LAYERS).write_bytes(srsly.msgpack_dumps(stack._layers(True)))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Lemmatizer":
        """Maps the copy that `to_disk` has saved."""
        folder = Path(path)
        self._restore(_native.open(str(folder / _ARCHIVE), True), (folder / _LAYERS).read_bytes(), folder / _LAYERS)
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """What `to_disk` saves."""
        stack = self._stack()
        files = {_ARCHIVE: stack.base._bytes(), _LAYERS: srsly.msgpack_dumps(stack._layers(True))}
        return bytes(srsly.msgpack_dumps(files))

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "Lemmatizer":
        """Takes the lexicon from what `to_bytes` gave, and keeps it in memory."""
        files = srsly.msgpack_loads(bytes_data)
        self._restore(_native.from_bytes(files[_ARCHIVE]), files[_LAYERS], _LAYERS)
        return self

    def _restore(self, base: Lexicon, layers: bytes, source: str | Path) -> None:
        try:
            added, hidden = srsly.msgpack_loads(layers)
            self._opened = base._alone()._restored(list(map(tuple, added)), list(map(tuple, hidden)))
        except (TypeError, ValueError) as error:
            raise Error(f"{source}: the saved words of `{self.name}` are damaged") from error

    def _stack(self) -> Stack:
        if self._opened is None:
            if self._lexicon is None:
                raise Error(f'`{self.name}` has no lexicon: add it with config={{"lexicon": "PATH.iblx"}}')
            self._opened = _native.open(self._lexicon, True).stack(self._add, self._hide)
        return self._opened


@Language.factory(
    "ibl_lemmatizer",
    assigns=["token.lemma"],
    default_config={"lexicon": None, "add": [], "hide": [], "overwrite": True},
    default_score_weights={"lemma_acc": 1.0},
)
def make_lemmatizer(
    nlp: Language, name: str, lexicon: str | None, add: list[str], hide: list[str], overwrite: bool
) -> Lemmatizer:
    return Lemmatizer(name, lexicon, add, hide, overwrite)
