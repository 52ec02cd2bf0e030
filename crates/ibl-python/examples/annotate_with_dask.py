"""Annotates a corpus on Dask's distributed scheduler. The workers need no shared file system.

    python annotate_with_dask.py german.iblx corpus/*.txt -o annotated --select lemma,syn^cat

Each file of the corpus has one token a line, and becomes one CSV file. Without --scheduler, the cluster is local.
"""

import argparse
import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import pandas
from distributed import Client, LocalCluster, Worker, WorkerPlugin, get_worker

import ibl_lexicon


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


def annotate_part(tokens: list[str], plugin_name: str, select: Sequence[str]) -> pandas.DataFrame:
    """Runs on a worker. The task holds only the plugin's name."""
    lexicon: ibl_lexicon.Lexicon = vars(get_worker().plugins[plugin_name])["lexicon"]
    return pandas.DataFrame(lexicon.rows(tokens, select, fold_case=True))


def annotate(
    client: Client, lexicon: ibl_lexicon.Lexicon, parts: Iterable[list[str]], select: Sequence[str]
) -> Iterator[pandas.DataFrame]:
    """Gives the rows of each part, in order. Only a few parts for each worker thread are in memory at a time."""
    plugin = LexiconPlugin(lexicon)
    client.register_plugin(plugin)
    futures = (client.submit(annotate_part, part, plugin.name, select, pure=False) for part in parts)
    running = list(islice(futures, 2 * max(1, sum(client.nthreads().values()))))
    while running:
        running.extend(islice(futures, 1))
        yield running.pop(0).result()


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
    parser.add_argument("--select", default="lemma", help="paths, with commas between them")
    parser.add_argument("--scheduler", help="the address of a running scheduler")
    parser.add_argument("--workers", type=int, default=2, help="the size of the local cluster")
    arguments = parser.parse_args(command_line)
    targets = [arguments.output / f"{path.name}.csv" for path in arguments.corpus]
    if len(set(targets)) < len(targets):
        parser.error("two files of the corpus have the same name")

    lexicon = ibl_lexicon.open(arguments.lexicon)
    parts = (path.read_text(encoding="utf-8-sig").splitlines() for path in arguments.corpus)
    arguments.output.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(
            Client(arguments.scheduler or stack.enter_context(local_cluster(arguments.workers)))
        )
        for target, frame in zip(targets, annotate(client, lexicon, parts, arguments.select.split(",")), strict=True):
            frame.to_csv(target, index=False)


if __name__ == "__main__":
    main()
