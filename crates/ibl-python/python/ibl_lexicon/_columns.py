"""Columns of pandas, Polars and Arrow as lists. They are told by their methods, so none of these is imported."""

from typing import Any


def listed(words: Any) -> Any:
    """A column as a list, with None for its missing values. Anything else stays as it is."""
    # The class is asked, because a frame answers to the names of its columns, and a lazy one would start to work.
    kind = type(words)
    if hasattr(kind, "columns"):
        raise TypeError(f"`words` must be one column, not a whole {kind.__name__}")
    if hasattr(kind, "to_pylist"):  # Arrow
        return words.to_pylist()
    if hasattr(kind, "isna") and hasattr(kind, "tolist"):  # pandas
        return _from_pandas(words)
    if hasattr(kind, "to_list"):  # Polars
        return words.to_list()
    return words


def _from_pandas(column: Any) -> list[object]:
    """Its missing values are NaN, NA or None, by the type of the column."""
    values = column.to_numpy(dtype=object, copy=True)
    values[column.isna()] = None
    words: list[object] = values.tolist()
    return words
