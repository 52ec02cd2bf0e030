"""Times lookups that read each lemma, through ibl_lexicon and through the `hfst` package, side by side.

    python against_hfst.py german.iblx german.hfstol forms.txt tokens.txt

The transducer maps a form to `lemma+TAG` for the same table as the archive. Each query file has one word a line.
Both sides must give the same lemmas, and each side's best round counts.
"""

import argparse
import random
import time
from collections.abc import Callable
from pathlib import Path

import hfst

import ibl_lexicon


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def compare(lexicon: ibl_lexicon.Lexicon, transducer: hfst.HfstTransducer, words: list[str], rounds: int) -> None:
    def ours(word: str) -> list[str]:
        return [entry["lemma"] for entry in lexicon.lookup(word)]

    def theirs(word: str) -> list[str]:
        return [analysis.partition("+")[0] for analysis, _ in transducer.lookup(word)]

    def each(lemmas: Callable[[str], list[str]]) -> None:
        for word in words:
            lemmas(word)

    differing = [word for word in words if set(ours(word)) != set(theirs(word))]
    if differing:
        raise SystemExit(f"the lemmas differ for {len(differing)} words, such as {differing[:5]}")
    sides: dict[str, Callable[[], object]] = {
        "hfst lookup": lambda: each(theirs),
        "ibl_lexicon lookup": lambda: each(ours),
        "ibl_lexicon rows": lambda: lexicon.rows(words, ["lemma"]),
    }
    timings = [{name: seconds(work) for name, work in sides.items()} for _ in range(rounds)]
    best = {name: min(timing[name] for timing in timings) for name in sides}
    for name, taken in best.items():
        print(f"  {name:20}{taken / len(words) * 1e6:8.2f} µs a word{best['hfst lookup'] / taken:8.1f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("lexicon")
    parser.add_argument("transducer")
    parser.add_argument("queries", type=Path, nargs="+")
    parser.add_argument("--words", type=int, default=20_000, help="a longer file is sampled down to this many")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    lexicon = ibl_lexicon.open(arguments.lexicon)
    transducer = hfst.HfstInputStream(arguments.transducer).read()
    for path in arguments.queries:
        words = path.read_text(encoding="utf-8").splitlines()
        if len(words) > arguments.words:
            words = random.Random(0).sample(words, arguments.words)
        print(f"{path.name}: {len(words)} words")
        compare(lexicon, transducer, words, arguments.rounds)


if __name__ == "__main__":
    main()
