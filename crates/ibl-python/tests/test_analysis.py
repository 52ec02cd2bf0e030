import multiprocessing
import pickle

import pytest

import ibl_lexicon


def test_lemmatize_gives_a_lemma_for_each_word_and_none_for_a_missing_value(lex):
    words = ["Häuser", None, "FÜSSE", float("nan"), "?"]
    assert lex.lemmatize(words) == ["Haus", None, "Fuß", None, "?"]
    assert lex.lemmatize(iter(words), cache=False) == lex.lemmatize(words)


def test_lemmatize_refuses_what_is_no_list_of_words(lex):
    for wrong in ["Häuser", [3], [b"Haus"]]:
        with pytest.raises(TypeError):
            lex.lemmatize(wrong)


def test_a_filter_chooses_among_the_readings(lex):
    assert lex.lemmatize(["rang"], where="syn^cat = v") == ["ringen"]
    assert lex.lemmatize(["rang"], where="syn^cat = n") == ["Rang"]
    with pytest.raises(ibl_lexicon.QueryError):
        lex.lemmatize(["rang"], where="syn^cat = x")


def test_the_offsets_of_tokens_count_code_points(lex):
    text = "😀 Häuser,\nFüße"
    tokens = lex.analyze(text)
    assert [text[token.start : token.end] for token in tokens] == ["😀", "Häuser", ",", "Füße"]
    assert [(token.lemma, token.origin) for token in tokens[1:3]] == [("Haus", "listed"), (",", "token")]


def test_a_guess_has_an_entry_and_other_forms(lex):
    reading = lex.analyze("Kraußes", where="syn^agr^case = gen")[0].readings[0]
    assert (reading.lemma, reading.origin, reading["syn^cat"]) == ("Krauß", "guess", "n")
    assert "Krauß" in [form for form, _ in reading.forms()]


@pytest.fixture
def stack(lex, tmp_path):
    (tmp_path / "mine.tsv").write_text("form\tlemma\nHäuser\tGebäude\n", encoding="utf-8")
    (tmp_path / "wrong.tsv").write_text("form\tlemma\nrang\tringen\n", encoding="utf-8")
    return lex.stack(add=tmp_path / "mine.tsv", hide=tmp_path / "wrong.tsv")


def test_a_stack_adds_and_hides_readings_and_leaves_its_base_alone(lex, stack):
    assert stack.lemmatize(["Häuser", "rang"]) == ["Gebäude", "Rang"]
    assert lex.lemmatize(["Häuser", "rang"]) == ["Haus", "ringen"]


def test_a_stack_and_its_tokens_pickle_without_its_tables(stack, tmp_path):
    for table in tmp_path.glob("*.tsv"):
        table.unlink()
    tokens = stack.analyze("Häuser rang", top=None)
    assert pickle.loads(pickle.dumps(tokens)) == tokens
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(stack.lemmatize, (["Häuser", "rang"],)) == ["Gebäude", "Rang"]


def test_a_build_learns_from_a_corpus(small, tmp_path):
    corpus = tmp_path / "corpus.conllu"
    corpus.write_text("1\tging\tgehen\tVERB\t_\t_\t_\t_\t_\t_\n", encoding="utf-8")
    lex = ibl_lexicon.build(small, tmp_path / "l.iblx", corpus=corpus, guessing=False)
    assert [(token.lemma, token.origin) for token in lex.analyze("ging Kraußes")] == [
        ("gehen", "corpus"),
        ("Kraußes", "token"),
    ]


def test_a_delayed_entry_pickles(build):
    lex = build("""
        type entry = [form: string, gener: generator]. root entry.
        delayed generator que main concat(in^form, "que", out^form).
        word arma main form = "arma", gener = que.""")
    entry = pickle.loads(pickle.dumps(lex.lookup("armaque")[0]))
    assert (entry.word, entry["form"]) == ("arma/que", "armaque")
