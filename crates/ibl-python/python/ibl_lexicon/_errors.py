"""The package's exceptions."""

import pickle


class Error(Exception):
    """The base of this package's exceptions."""


class FormatError(Error):
    """The file is no archive, is damaged, or needs a newer reader."""


class QueryError(Error, ValueError):
    """A key, description or option does not fit the lexicon."""


class PathError(QueryError, KeyError):
    """A path is not in the lexicon's types, or cannot be selected."""

    # KeyError would print the message in quotes.
    __str__ = Exception.__str__


class LimitError(Error):
    """The answer would pass a documented limit."""


class BuildError(Error):
    """A source or table cannot be read or has errors, or the archive cannot be written."""


class FingerprintError(Error, pickle.UnpicklingError):
    """The path of a pickled lexicon now has other content."""


class BuildWarning(UserWarning):
    """A source or table compiles, but probably does not say what was meant."""


# Tracebacks and pickles then use the public names.
for _class in (Error, FormatError, QueryError, PathError, LimitError, BuildError, FingerprintError, BuildWarning):
    _class.__module__ = "ibl_lexicon"
