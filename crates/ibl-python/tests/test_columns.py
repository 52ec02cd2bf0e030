import numpy
import pandas
import polars
import pyarrow
import pytest

WORDS = ["Häuser", None, "Füße", "Häuser", "?"]
LEMMAS = ["Haus", None, "Fuß", "Haus", "?"]

COLUMNS = {
    "pandas": lambda words: pandas.Series(words, dtype="str"),
    "pandas objects": lambda words: pandas.Series(words, dtype=object),
    "pandas with NA": lambda words: pandas.Series(words, dtype="string[python]"),
    "pandas over Arrow": lambda words: pandas.Series(words, dtype=pandas.ArrowDtype(pyarrow.string())),
    "pandas categories": lambda words: pandas.Series(words, dtype="category"),
    "pandas with its own index": lambda words: pandas.Series(words, index=[7] * len(words)),
    "pandas index": pandas.Index,
    "pandas array": lambda words: pandas.array(words, dtype="string"),
    "polars": polars.Series,
    "polars categories": lambda words: polars.Series(words, dtype=polars.Categorical),
    "arrow": pyarrow.array,
    "arrow large": lambda words: pyarrow.array(words, pyarrow.large_string()),
    "arrow views": lambda words: pyarrow.array(words, pyarrow.string_view()),
    "arrow dictionary": lambda words: pyarrow.array(words, pyarrow.string()).dictionary_encode(),
    "arrow chunks": lambda words: pyarrow.chunked_array([words[:2], [], words[2:]], pyarrow.string()),
    "arrow slice": lambda words: pyarrow.array(["x", *words, "y"])[1:-1],
    "numpy": lambda words: numpy.array(words, dtype=object),
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
def test_a_column_gives_what_its_list_gives(lex, column):
    assert lex.lemmatize(column(WORDS)) == LEMMAS
    assert lex.stack().lemmatize(column(WORDS)) == LEMMAS
    assert lex.rows(column(WORDS), ["lemma"]) == {
        "position": [0, 1, 2, 3, 4],
        "query": WORDS,
        "lemma": ["Haus", None, "Fuß", "Haus", None],
    }
    assert lex.lemmatize(column([])) == []
    assert lex.lemmatize(column([None])) == [None]


def test_a_column_is_left_as_it_was(lex):
    column = pandas.Series(["Häuser", pandas.NA], dtype=object)
    lex.lemmatize(column)
    assert column[1] is pandas.NA


@pytest.mark.parametrize(
    "frame", [pandas.DataFrame, polars.DataFrame, polars.LazyFrame, pyarrow.table, pyarrow.record_batch]
)
def test_a_whole_frame_is_refused_and_not_taken_for_the_names_of_its_columns(lex, frame):
    with pytest.raises(TypeError, match="one column, not a whole"):
        lex.lemmatize(frame({"word": WORDS}))
    with pytest.raises(TypeError, match="one column, not a whole"):
        lex.rows(frame({"word": WORDS}), ["lemma"])


@pytest.mark.parametrize("column", [pandas.Series, polars.Series, pyarrow.array])
def test_a_column_of_numbers_is_refused(lex, column):
    with pytest.raises(TypeError, match="item 0 of `words` must be a str"):
        lex.lemmatize(column([1, 2]))


def test_an_expression_is_no_column(lex):
    with pytest.raises(TypeError, match="`words` must be"):
        lex.lemmatize(polars.col("word"))
