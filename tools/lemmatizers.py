"""Other people's lemmatizers, each as a function from words to lemmas. None has a cache of words."""

from collections.abc import Callable, Sequence
from importlib import metadata

Lemmatizer = Callable[[Sequence[str]], list[str]]


def load_simplemma(language: str) -> Lemmatizer:
    import simplemma

    lemmatizer = simplemma.Lemmatizer(cache_max_size=0)
    return lambda words: [lemmatizer.lemmatize(word, language) for word in words]


def load_pymorphy3(language: str) -> Lemmatizer:
    import pymorphy3

    analyzer = pymorphy3.MorphAnalyzer(lang=language)
    return lambda words: [analyzer.parse(word)[0].normal_form for word in words]


PEERS = {"simplemma": load_simplemma, "pymorphy3": load_pymorphy3}


def label(peer: str) -> str:
    try:
        return f"{peer} {metadata.version(peer)}"
    except metadata.PackageNotFoundError:
        return f"{peer} (not installed)"


def load(peer: str, language: str) -> Lemmatizer | None:
    """None if the peer is not installed, or lacks the language."""
    try:
        lemmatizer = PEERS[peer](language)
        # simplemma loads a language at its first word.
        lemmatizer(["a"])
    except (ImportError, ValueError):
        return None
    return lemmatizer
