import copy
import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

import ibl_lexicon

WORDS = ["Häuser", "rang", "Boot", "Herren", "Fuß"]
METHODS = [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]
needs_fork = pytest.mark.skipif("fork" not in METHODS, reason="needs fork")


def lookup(lexicon, word):
    return lexicon.lookup(word, where="syn^agr^case = nom | gen")


def answers(lexicon):
    dicts = [entry.to_dict() for word in WORDS for entry in lookup(lexicon, word)]
    return dicts, lexicon.rows(WORDS * 20, ["lemma", "syn^agr^case"], fuzzy=1)


def test_a_lexicon_pickles_as_its_path_and_fingerprint(lex):
    data = pickle.dumps(lex)
    assert len(data) < len(str(lex.path)) + 120
    assert lex.fingerprint.encode() in data
    restored = pickle.loads(data)
    assert (restored, hash(restored), restored.path, answers(restored)) == (lex, hash(lex), lex.path, answers(lex))
    assert pickle.loads(data) is restored


def test_a_relative_path_survives_a_change_of_folder(lex, tmp_path, monkeypatch):
    monkeypatch.chdir(lex.path.parent)
    relative = ibl_lexicon.open(lex.path.name)
    monkeypatch.chdir(tmp_path)
    assert pickle.loads(pickle.dumps(relative)).path == lex.path


def test_unpickling_refuses_other_content_and_accepts_the_same_again(version):
    data = pickle.dumps(version("old"))
    old, new = pickle.loads(data), version("new")
    with pytest.raises(ibl_lexicon.FingerprintError, match=f"{old.fingerprint}.*{new.fingerprint}"):
        pickle.loads(data)
    version("old")
    assert pickle.loads(data).lookup("w")[0]["lemma"] == "old"


def test_exceptions_pickle(lex):
    with pytest.raises(ibl_lexicon.PathError) as caught:
        lex.rows([], ["lema"])
    restored = pickle.loads(pickle.dumps(caught.value))
    assert (type(restored), str(restored)) == (ibl_lexicon.PathError, str(caught.value))


@pytest.mark.parametrize("method", METHODS)
def test_a_lexicon_goes_to_processes_and_entries_come_back(lex, method):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        found = list(pool.map(partial(lookup, lex), WORDS, timeout=120))
    assert found == [lookup(lex, word) for word in WORDS]
    assert [entry.to_dict() for entries in found for entry in entries] == answers(lex)[0]


def test_eight_threads_answer_as_one_does(lex):
    fresh = ibl_lexicon.open(lex.path)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(answers, [fresh] * 200)) == [answers(lex)] * 200


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_is_forked_while_threads_look_up_can_use_the_lexicon(lex):
    expected, done = answers(lex), threading.Event()

    def busy():
        while not done.is_set():
            lex.rows(WORDS * 200, ["lemma"])

    def child():
        assert answers(lex) == expected

    with ThreadPoolExecutor(2) as pool:
        running = [pool.submit(busy) for _ in range(2)]
        try:
            for _ in range(10):
                process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
                process.start()
                process.join(60)
                assert process.exitcode == 0
        finally:
            done.set()
    assert [future.result() for future in running] == [None, None]


def test_reload_gives_the_new_file_and_the_old_results_stay_valid(version):
    old = version("old")
    [entry] = old.lookup("w")
    assert not old.is_stale()
    assert old.reload() is old
    version("new")
    assert old.is_stale()
    new = old.reload()
    assert (new.is_stale(), new == old, new.lookup("w")[0]["lemma"]) == (False, False, "new")
    assert entry["lemma"] == old.lookup("w")[0]["lemma"] == copy.deepcopy(entry)["lemma"] == "old"
    assert copy.copy(old) is old


def test_a_failed_reload_leaves_the_lexicon_usable(version, tmp_path):
    old = version("old")
    (tmp_path / "junk").write_text("junk")
    (tmp_path / "junk").replace(old.path)
    with pytest.raises(ibl_lexicon.FormatError):
        old.reload()
    old.path.unlink()
    assert old.reload().lookup("w")[0]["lemma"] == "old"


def follow(path, rounds):
    """Reloads until the last version, and checks that no earlier entry changes."""
    lexicon, seen = ibl_lexicon.open(path), {}
    while str(rounds) not in seen:
        lexicon = lexicon.reload()
        [entry] = lexicon.lookup("w")
        seen.setdefault(entry["lemma"], entry)
    assert all(entry["lemma"] == lemma for lemma, entry in seen.items())
    return [int(lemma) for lemma in seen]


def test_processes_follow_rebuilds(version):
    path = version(0).path
    with ProcessPoolExecutor(2, multiprocessing.get_context(METHODS[0])) as pool:
        readers = [pool.submit(follow, path, 20) for _ in range(2)]
        for number in range(1, 21):
            version(number)
        for seen in (reader.result(120) for reader in readers):
            assert seen == sorted(seen)
            assert seen[-1] == 20
