"""Lemmatises a corpus on Dask's distributed scheduler. The workers need no shared file system.

    python annotate_with_dask.py german.iblx corpus/*.txt -o annotated

Each file of the corpus is running text in UTF-8, and becomes one CSV file with a row for each token. Without
--scheduler, the cluster is local.
"""

import argparse
import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas
from distributed import Client, LocalCluster, Worker, WorkerPlugin, get_worker

import ibl_lexicon

COLUMNS = ["start", "end", "token", "lemma", "tag", "origin"]
# A task gets about this many characters, so that a large file keeps every worker busy.
PART = 1_000_000


class Part(NamedTuple):
    """A piece of a file, and the number of characters before it."""

    path: Path
    start: int
    text: str


def parts_of(path: Path, size: int = PART) -> Iterator[Part]:
    """Cuts after blank lines, where no token and no sentence goes on. The last part may be empty."""
    start = 0
    end = 0
    lines = []
    with path.open(encoding="utf-8-sig", newline="") as file:
        for line in file:
            lines.append(line)
            end += len(line)
            if end - start >= size and line.isspace():
                yield Part(path, start, "".join(lines))
                start = end
                lines = []
    yield Part(path, start, "".join(lines))


class LexiconPlugin(WorkerPlugin):
    """Carries an archive to each worker once, also to those that join later."""

    # Registering the same lexicon again sends nothing to the workers.
    idempotent = True

    def __init__(self, lexicon: ibl_lexicon.Lexicon) -> None:
        self.name = f"ibl-{lexicon.fingerprint}"
        self.archive = lexicon.path.read_bytes()
        if lexicon.is_stale():
            raise ibl_lexicon.FingerprintError(f"{lexicon.path} has been replaced since it was opened")

    def setup(self, worker: Worker) -> None:
        # Always a new file, because an older copy may still be mapped.
        with tempfile.NamedTemporaryFile(dir=worker.local_directory, suffix=".iblx", delete=False) as copy:
            copy.write(self.archive)
        self.lexicon = ibl_lexicon.open(copy.name)
        self.archive = b""


def annotate_part(part: Part, plugin_name: str, select: Sequence[str]) -> pandas.DataFrame:
    """Runs on a worker. Of the lexicon, the task holds only the plugin's name."""
    lexicon: ibl_lexicon.Lexicon = vars(get_worker().plugins[plugin_name])["lexicon"]
    rows = []
    for token in lexicon.analyze(part.text):
        row = [part.start + token.start, part.start + token.end, token.text, token.lemma, token.tag, token.origin]
        rows.append(row + [token.readings[0][path] for path in select])
    return pandas.DataFrame(rows, columns=[*COLUMNS, *select])


def annotate(
    client: Client, lexicon: ibl_lexicon.Lexicon, parts: Iterable[Part], select: Sequence[str] = ()
) -> Iterator[tuple[Part, pandas.DataFrame]]:
    """Gives each part with its rows, in order. Only a few parts for each worker thread are in memory at a time."""
    plugin = LexiconPlugin(lexicon)
    client.register_plugin(plugin)
    tasks = ((part, client.submit(annotate_part, part, plugin.name, select, pure=False)) for part in parts)
    running = list(islice(tasks, 2 * max(1, sum(client.nthreads().values()))))
    while running:
        running.extend(islice(tasks, 1))
        part, future = running.pop(0)
        yield part, future.result()


def local_cluster(workers: int) -> LocalCluster:
    """Worker processes on this machine, which listen only on loopback."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def main(command_line: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("lexicon", type=Path)
    parser.add_argument("corpus", type=Path, nargs="+")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the folder for the CSV files")
    parser.add_argument("--select", help="paths of the entry for further columns, with commas between them")
    parser.add_argument("--scheduler", help="the address of a running scheduler")
    parser.add_argument("--workers", type=int, default=2, help="the size of the local cluster")
    arguments = parser.parse_args(command_line)
    if len({path.name for path in arguments.corpus}) < len(arguments.corpus):
        parser.error("two files of the corpus have the same name")

    lexicon = ibl_lexicon.open(arguments.lexicon)
    parts = (part for path in arguments.corpus for part in parts_of(path))
    select = arguments.select.split(",") if arguments.select else []
    arguments.output.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(
            Client(arguments.scheduler or stack.enter_context(local_cluster(arguments.workers)))
        )
        for part, frame in annotate(client, lexicon, parts, select):
            is_first = part.start == 0
            target = arguments.output / f"{part.path.name}.csv"
            frame.to_csv(target, index=False, header=is_first, mode="w" if is_first else "a")


if __name__ == "__main__":
    main()
