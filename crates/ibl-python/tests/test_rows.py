import signal
import sys
import threading

import pandas
import polars
import pytest

import ibl_lexicon

WORDS = ["Hauses", "Boot", "Herren", "Hauses"]
COLUMNS = {
    "position": [0, 1, 2, 3],
    "query": WORDS,
    "lemma": ["Haus", None, "Herr", "Haus"],
    "plural": ["Häuser", None, None, "Häuser"],
}


def test_every_word_has_a_row_and_open_values_are_none(lex):
    assert lex.rows(WORDS, select=["lemma", "plural"]) == COLUMNS


def test_a_word_has_the_rows_of_all_its_entries(lex):
    words, select = ["RANG", "haus", "\udcff", "herren"], ["lemma", "syn^agr^num", "syn^agr^case"]
    expected = [
        (position, word, *row)
        for position, word in enumerate(words)
        for row in [row for entry in lex.lookup(word, fold_case=True) for row in entry.rows(select)] or [(None,) * 3]
    ]
    assert len(expected) == 10
    assert list(zip(*lex.rows(words, select, fold_case=True).values(), strict=True)) == expected


def test_it_takes_the_options_of_lookup(lex):
    assert lex.rows(["Fuß", "Haus"], ["form"], key="lemma", where="syn^agr^num = pl")["form"] == ["Füße", "Häuser"]
    assert lex.rows(["Hau"], ["form"], prefix=True, limit=1)["form"] == ["Haus"]
    assert lex.rows(["Fuße"], ["form"], fuzzy=1, where="syn^agr^num = pl")["form"] == ["Füße"]


def test_equal_values_are_one_object(lex):
    lemmas = lex.rows(WORDS, ["lemma"])["lemma"]
    assert lemmas[0] is lemmas[3]


def test_pandas_and_polars_take_the_columns_and_give_the_words(lex):
    frame = pandas.DataFrame(lex.rows(pandas.Series(WORDS), ["lemma", "plural"]))
    assert list(frame.columns) == list(COLUMNS)
    assert frame["plural"].isna().tolist() == [False, True, True, False]
    assert polars.DataFrame(lex.rows(polars.Series(WORDS), ["lemma", "plural"])).to_dict(as_series=False) == COLUMNS


def test_polars_finds_the_type_of_a_column_that_starts_with_unknown_words(lex):
    assert polars.DataFrame(lex.rows(["Boot"] * 500 + ["Haus"], ["lemma"]))["lemma"].dtype == polars.String


def test_no_words_give_empty_columns(lex):
    assert lex.rows(iter([]), ["lemma"]) == {"position": [], "query": [], "lemma": []}


def test_the_iterable_may_use_the_lexicon_and_may_fail(lex):
    assert lex.rows((lex.lookup(word)[0]["plural"] for word in ["Fuß"]), ["lemma"])["lemma"] == ["Fuß"]
    with pytest.raises(ZeroDivisionError):
        lex.rows((str(1 / number) for number in [1, 0]), ["lemma"])


@pytest.mark.parametrize(
    ("words", "select", "error", "message"),
    [
        ("Haus", ["lemma"], TypeError, "`words` must be a list or another iterable of str, not str"),
        (None, ["lemma"], TypeError, "`words` must be"),
        (["Haus", float("nan")], ["lemma"], TypeError, "item 1 of `words` must be a str, not float"),
        (["Haus"], "lemma", TypeError, "`select` must be"),
        (["Haus"], [], ibl_lexicon.QueryError, "at least one path"),
        (["Haus"], ["lema"], ibl_lexicon.PathError, "`lemma`"),
        (["Haus"], ["syn"], ibl_lexicon.PathError, "only atoms and strings"),
        (["Haus"], ["lemma", "lemma"], ibl_lexicon.QueryError, "selected twice"),
    ],
)
def test_a_wrong_argument_is_named(lex, words, select, error, message):
    with pytest.raises(error, match=message):
        lex.rows(words, select)


def test_a_feature_named_like_a_fixed_column_is_selected_in_quotes(build):
    lexicon = build('type e = [form: string, position: string]. root e. word w main form = "w", position = "end".')
    with pytest.raises(ibl_lexicon.QueryError, match="'position'"):
        lexicon.rows(["w"], ["position"])
    assert lexicon.rows(["w"], ["'position'"]) == {"position": [0], "query": ["w"], "'position'": ["end"]}


def test_other_threads_run_during_a_batch(lex):
    words, go, ran = ["Häuser"] * 200_000, threading.Event(), []
    thread = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    interval = sys.getswitchinterval()
    # The interpreter now never takes the GIL away, so the other thread runs only if the batch gives it up.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        assert any(lex.rows(words, ["lemma"]) and ran for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_ctrl_c_ends_a_batch_and_leaves_the_lexicon_usable(lex):
    words = ["abcdefgh"] * 5_000_000
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
            lex.rows(words, ["lemma"], fuzzy=3)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
    assert lex.lookup("Füße")[0]["lemma"] == "Fuß"
