"""Fills fuzz/corpus/ with seeds made from the fixtures: python3 fuzz/seed.py PATH/TO/ibl-build"""

import gzip
import lzma
import subprocess
import sys
import tomllib
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
CORPUS = Path(__file__).resolve().parent / "corpus"
# Larger seeds slow every run down.
LARGEST = 4096
INFO = "fsa.dict.separator=+\nfsa.dict.encoding=utf-8\nfsa.dict.encoder={}\n"

Trie = dict[int, "Trie"]


def add(target: str, name: str, content: bytes) -> Path:
    path = CORPUS / target / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def sources(build: str) -> None:
    for path in sorted(FIXTURES.rglob("*.ibl")):
        name = f"{path.parent.name}-{path.stem}"
        text = path.read_bytes()
        add("source", name, text[:LARGEST])
        if len(text) <= LARGEST and path.parent.name in ("valid", "invalid", "trust"):
            add("compiler", name, text)
            archive = add("archive", name, b"")
            options = ["--partition", "noun,placed"] if path.parent.name == "trust" else ["--strip"]
            if subprocess.run([build, path, "-o", archive, *options], capture_output=True, check=False).returncode:
                archive.unlink()


def archives() -> None:
    """Those of each format version, in layouts that are no longer built too."""
    for path in sorted(FIXTURES.glob("format/*/*.iblx")):
        add("archive", f"{path.parent.name}-{path.stem}", path.read_bytes())


def tables() -> list[list[str]]:
    """Gives some rows of lemma, form and tag."""
    for path in sorted(FIXTURES.glob("tables/*.tsv")):
        text = "".join(path.read_text("utf-8").splitlines(keepends=True)[:30])
        add("table", path.name, text.encode())
        add("table", f"{path.stem}.csv", ('"' + text.replace("\t", '","').replace("\n", '"\r\n"')[:-1]).encode())
        add("table", f"{path.name}.utf16", text.encode("utf-16"))
        add("table", f"{path.name}.gz", gzip.compress(text.encode()))
        add("table", f"{path.name}.xz", lzma.compress(text.encode(), preset=0))
    rows = [line.split("\t") for line in (FIXTURES / "tables/unimorph.tsv").read_text("utf-8").splitlines()]
    rows = [row for row in rows if len(row) == 3][:12]
    tokens = (
        f"{n}\t{form}\t{lemma}\tNOUN\t_\tCase=Nom|Number=Sing\t0\troot\t_\t_\n"
        for n, (lemma, form, _) in enumerate(rows, 1)
    )
    add("table", "treebank.conllu", ("# sent_id = 1\n" + "".join(tokens) + "\n").encode())
    return rows


def automaton(entries: list[bytes], compact: bool) -> bytes:
    """A trie of entries that are no prefix of each other, as CFSA2 if `compact` and otherwise as FSA5."""
    nodes: list[Trie] = [{}]
    for entry in entries:
        node = nodes[0]
        for byte in entry:
            node = node.setdefault(byte, {})
    for node in nodes:
        nodes.extend(child for child in node.values() if child)

    def arc(label: int, final: bool, last: bool, target: int) -> bytes:
        if compact:
            return bytes([0x20 * final | 0x40 * last, label, target & 0x7F | 0x80, target >> 7])
        return bytes([label]) + (target << 3 | final | 2 * last).to_bytes(3, "little")

    # Every arc takes four bytes. FSA5 has one before the arc to the root.
    body = b"" if compact else arc(0, False, True, 0)
    addresses = {}
    address = len(body) + 4
    for node in nodes:
        addresses[id(node)] = address
        address = address + 4 * len(node)
    body += arc(ord("^"), False, True, addresses[id(nodes[0])])
    for node in nodes:
        for label, child in sorted(node.items()):
            body += arc(label, not child, label == max(node), addresses.get(id(child), 0))
    return b"\\fsa" + (b"\xc6\x00\x07\x00" if compact else b"\x05_+\x03") + body


def dictionaries(rows: list[list[str]]) -> None:
    for encoder, codes in [("NONE", ""), ("SUFFIX", "B"), ("PREFIX", "AB"), ("INFIX", "BAA")]:
        entries = [f"{form}+{codes}{lemma[-1]}+{tag}.".encode() for lemma, form, tag in rows[:6]]
        for compact in (False, True):
            add(
                "dictionary",
                f"{encoder}-{compact}",
                INFO.format(encoder).encode() + b"\0" + automaton(entries, compact),
            )


def other_formats() -> None:
    """The files of the cases for dictionaries, each for the target that reads its extension."""
    targets = {"dix": "apertium", "speling": "speling", "txt": "listing", "json": "spacy", "jsonl": "wiktionary"}
    cases = tomllib.loads((FIXTURES / "cases/dictionaries.toml").read_text("utf-8"))["case"]
    for number, case in enumerate(cases):
        files = {name.rpartition(".")[2]: text.encode() for name, text in case.get("files", {}).items()}
        if "aff" in files:
            add("hunspell", str(number), files["dic"] + b"\0" + files["aff"])
        elif "dic" in files:
            add("dela", str(number), files["dic"])
        for extension in files.keys() & targets.keys():
            add(targets[extension], str(number), files[extension])
    for path in FIXTURES.glob("tables/paradigms.*"):
        add("workbook", path.name, path.read_bytes())


if __name__ == "__main__":
    sources(sys.argv[1])
    archives()
    dictionaries(tables())
    other_formats()
