#!/usr/bin/env python3
"""Times the analysis of a treebank's tokens: beside exact lookup, and in Python beside simplemma and pymorphy3.

Nothing has a cache of words. Needs Linux and the package ibl-lexicon; a peer that is not installed is left out.
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import lemmatizers
import treebank
from commands import Command, medians, output, program

OURS = "IBL"
# Enough tokens that the start of a process does not count.
COMMAND_TOKENS = 1_000_000
LONG_TOKEN = 1_000_000
# One pass over a treebank is so short that a single interruption would decide it.
TIMED_SECONDS = 0.5


def load(name: str, language: str, archive: Path) -> lemmatizers.Lemmatizer | None:
    if name != OURS:
        return lemmatizers.load(name, language)
    import ibl_lexicon

    lexicon = ibl_lexicon.open(archive)
    return lambda words: [lemma or "" for lemma in lexicon.lemmatize(words, cache=False)]


def private_bytes() -> int:
    kilobytes = re.findall(r"^RssAnon:\s+(\d+)", Path("/proc/self/status").read_text(), re.MULTILINE)[0]
    return 1024 * int(kilobytes)


def measure_here(name: str, arguments: argparse.Namespace) -> dict[str, float] | None:
    """The figures of one lemmatizer, in a process that has not imported it yet."""
    tokens = [word.form for word in treebank.words(arguments.treebank)]
    before = private_bytes()
    start = time.perf_counter()
    lemmatize = load(name, arguments.language, arguments.archive)
    if not lemmatize:
        return None
    lemmatize(tokens[:1])
    first = time.perf_counter() - start
    memory = private_bytes() - before
    lemmatize(tokens)
    passes: list[float] = []
    while sum(passes) < TIMED_SECONDS:
        start = time.perf_counter()
        lemmatize(tokens)
        passes.append(time.perf_counter() - start)
    return {"token": statistics.median(passes) / len(tokens), "first": first, "memory": memory}


def python_rows(rounds: int) -> Iterator[str]:
    runs: dict[str, list[dict[str, float]]] = {}
    for _ in range(rounds):
        for name in [OURS, *lemmatizers.PEERS]:
            if figures := json.loads(output([sys.executable, *sys.argv, "--only", name], "")):
                runs.setdefault(name, []).append(figures)
    yield "| in Python | a token, loaded | from `import` to the first lemma | private memory that this adds |"
    yield "| --- | ---: | ---: | ---: |"
    for name in runs:
        row = [name if name == OURS else lemmatizers.label(name)]
        for figure, scale, unit in [("token", 1e6, "µs"), ("first", 1e3, "ms"), ("memory", 1e-6, "MB")]:
            value = statistics.median(run[figure] for run in runs[name])
            ours = statistics.median(run[figure] for run in runs[OURS])
            ratio = f" ({value / ours:.1f} times)" if name != OURS and ours > 0 else ""
            row.append(f"{value * scale:,.2f} {unit}{ratio}")
        yield f"| {' | '.join(row)} |"


def command_rows(tokens: Sequence[str], arguments: argparse.Namespace, queries: Path) -> Iterator[str]:
    def command(name: str, *flags: str) -> Command:
        return [program(arguments.bin, name), arguments.archive, *flags, "--no-cache", "--threads", "1"]

    analyze = command("analyze", "--input", "lines")
    lookup = command("lookup", "--select", arguments.select)
    repeated = list(tokens) * max(1, arguments.tokens // len(tokens))
    queries.write_text("\n".join(repeated) + "\n", encoding="utf8")
    analyzed, looked_up = medians([analyze, lookup], queries, arguments.rounds)
    yield "| commands | first | second | ratio |"
    yield "| --- | ---: | ---: | ---: |"
    yield pair_row(f"`ibl-lookup`, `ibl-analyze`: {len(repeated):,} tokens", looked_up, analyzed)

    # Words that are run together split in many ways.
    joined = "".join(token.lower() for token in tokens if token.isalpha()) or "a"
    times = []
    for length in (LONG_TOKEN // 10, LONG_TOKEN):
        queries.write_text((joined * (length // len(joined) + 1))[:length] + "\n", encoding="utf8")
        times += medians([analyze], queries, arguments.rounds)
    yield pair_row(f"`ibl-analyze`: one token of {LONG_TOKEN // 10:,} letters, of {LONG_TOKEN:,}", *times)


def pair_row(title: str, first: float, second: float) -> str:
    return f"| {title} | {first * 1000:,.1f} ms | {second * 1000:,.1f} ms | {second / first:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", help="the peers' code for it, such as de")
    parser.add_argument("archive", type=Path)
    parser.add_argument("treebank", type=Path)
    parser.add_argument("--select", default="lemma,syn^tag", help="the paths that ibl-lookup reads")
    parser.add_argument("--tokens", type=int, default=COMMAND_TOKENS, help="about how many the commands get")
    parser.add_argument("--bin", default="", help="the folder of the IBL commands")
    parser.add_argument("--rounds", type=int, default=5, help="how often each is timed")
    parser.add_argument("--only", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.only:
        print(json.dumps(measure_here(arguments.only, arguments)))
        return
    tokens = [word.form for word in treebank.words(arguments.treebank)]
    with tempfile.TemporaryDirectory() as folder:
        print(*command_rows(tokens, arguments, Path(folder, "tokens.txt")), sep="\n", end="\n\n", flush=True)
    print(*python_rows(arguments.rounds), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")
