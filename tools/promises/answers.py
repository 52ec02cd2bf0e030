"""A release's archives and sources give the same answers: its commands and today's are asked the same questions."""

import difflib
import fnmatch
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from .questions import ARCHIVE, OTHER_ARCHIVE, Match, Question, Sample, about_inspection, about_lookups, about_rows
from .release import Release

COMMANDS = ["build", "import", "lookup", "dump"]
# Flags that print nothing that is promised. They only have to stay.
UNCOMPARED_FLAGS = {"--help", "--version", "--generate"}
# The figures of `ibl-dump` that describe the lexicon, and not how its file is laid out.
STABLE_FIGURES = {"keys", "words", "classes", "elements", "forms", "n_l", "n_n", "n_cpl", "n_lfs", "generated"}

Answer = subprocess.CompletedProcess[str]


@dataclass(frozen=True)
class Commands:
    """One release's commands, and the folder that they run in."""

    bin: Path
    folder: Path

    def ask(self, question: Question) -> Answer:
        command = [str(self.bin / f"ibl-{question.command}"), *question.arguments]
        done = subprocess.run(command, cwd=self.folder, input=question.stdin.encode(), capture_output=True, check=False)
        # Text mode would hide a change of line ends.
        return Answer(command, done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode())


def figures(text: str) -> dict[str, str]:
    """Each figure by its name and by what separates the two."""
    if text.startswith("{"):
        return {f"{name} ": json.dumps(value) for name, value in json.loads(text).items()}
    found: dict[str, str] = {}
    for name, value in re.findall(r"^(\S+\s) *(.*)", text, re.MULTILINE):
        # The count of words comes before the size of the section that has the same name.
        found.setdefault(name, value)
    return found


def comparable(question: Question, answer: Answer, reference: Answer) -> list[str]:
    """The lines of an answer that have to be those of the release's answer, which is `reference`."""
    status = f"status {answer.returncode}"
    lines = answer.stdout.split("\n")
    match question.match:
        case Match.EXACTLY:
            return [status, *lines]
        case Match.ROWS:
            return [status, *sorted(lines)]
        case Match.WITH_MESSAGES:
            return [status, *lines, *answer.stderr.split("\n")]
        case Match.STATUS:
            return [status]
        case Match.FIGURES:
            found = figures(answer.stdout)
            kept = [name for name in figures(reference.stdout) if name in found]
            return [status, *(name + found[name] * (name.strip() in STABLE_FIGURES) for name in kept)]


def difference(question: Question, old: Answer, new: Answer) -> str | None:
    wanted = comparable(question, old, old)
    found = comparable(question, new, old)
    if found == wanted:
        return None
    # difflib is quadratic, so it sees only the start of the difference.
    pairs = enumerate(zip(wanted, found, strict=False))
    start = next((at for at, (one, other) in pairs if one != other), min(len(wanted), len(found)))
    changes = list(difflib.unified_diff(wanted[start : start + 50], found[start : start + 50], lineterm="", n=0))
    return "\n".join(f"    {line[:300]}" for line in [*changes[3:9], *new.stderr.splitlines()[:2]])


@dataclass(frozen=True)
class Case:
    """A command line that builds an archive, or an archive that the release has stored."""

    inputs: Sequence[str]
    flags: Sequence[str] = ()
    # Today's importer may infer other classes from a table, so only its rows have to stay.
    is_table: bool = False

    def __str__(self) -> str:
        return shlex.join([*(Path(name).name for name in self.inputs), *self.flags])


@dataclass
class Outcome:
    # Each difference by its name.
    differences: dict[str, str] = field(default_factory=dict)
    # The questions that the release has answered, once for each comparison.
    compared: list[Question] = field(default_factory=list)

    def compare(self, name: str, question: Question, old: Answer, new: Answer) -> None:
        # What the release refuses may work today. A difference that `diff` finds is no refusal.
        if old.returncode and not old.stdout and question.match != Match.STATUS:
            return
        self.compared.append(question)
        if text := difference(question, old, new):
            self.differences[f"{name}: {question}"] = text


def examine(case: Case, old_bin: Path, new_bin: Path, other_archive: Path) -> Outcome:
    outcome = Outcome()
    with tempfile.TemporaryDirectory() as old_folder, tempfile.TemporaryDirectory() as new_folder:
        old = Commands(old_bin, Path(old_folder))
        new = Commands(new_bin, Path(new_folder))
        new_on_old_archive = Commands(new_bin, old.folder)
        old_on_new_archive = Commands(old_bin, new.folder)
        for commands in (old, new):
            shutil.copy(other_archive, commands.folder / OTHER_ARCHIVE)
        is_stored = case.inputs[0].endswith(".iblx")
        if is_stored:
            shutil.copy(case.inputs[0], old.folder / ARCHIVE)
        else:
            build = Question("build", [*case.inputs, "--output", ARCHIVE, *case.flags])
            built = old.ask(build)
            if built.returncode:
                sys.exit(f"error: the release cannot build {case}:\n{built.stderr}")
            outcome.compare(str(case), build, built, new.ask(build))
            if outcome.differences:
                return outcome
        if "--depfile" in case.flags:
            rules = [(commands.folder / "rule.d").read_text(encoding="utf8") for commands in (old, new)]
            if rules[0] != rules[1]:
                outcome.differences[f"{case}: the depfile"] = "".join(rules)

        sample = Sample.take(lambda question: old.ask(question).stdout)
        rows = list(about_rows(sample))
        for question in [*about_lookups(sample), *about_inspection(sample)]:
            answer = old.ask(question)
            outcome.compare(f"{case}, its archive", question, answer, new_on_old_archive.ask(question))
            if is_stored or question.shows_layout or (case.is_table and question not in rows):
                continue
            outcome.compare(f"{case}, built today", question, answer, new.ask(question))
        if not is_stored:
            refusal = old_on_new_archive.ask(rows[0])
            if refusal.returncode != 1 or refusal.stdout or "`compact layout`" not in refusal.stderr:
                outcome.differences[f"{case}: the release on today's archive"] = refusal.stderr or "it is not refused"
    return outcome


def source_cases(release: Release, work: Path) -> Iterator[Case]:
    fixtures = release.source / "fixtures"
    german = [str(fixtures / "german/german.ibl")]
    yield Case(german, ["--depfile", "rule.d", "--threads", "2"])
    yield Case(german, ["--partition", "auto", "--strip"])
    yield Case([str(fixtures / "trust/small.ibl")], ["--check", "--partition", "auto"])
    yield Case([str(fixtures / "conformance/valid/klein.ibl")], ["--deny-warnings", "--strip"])
    for pattern in ["*/valid/*.ibl", "format/*/*.ibl"]:
        yield from (Case([str(source)], ["--check"]) for source in sorted(fixtures.glob(pattern)))
    for archive in sorted(fixtures.glob("format/*/*.iblx")):
        if archive.with_suffix(".answers").exists():
            yield Case([str(archive)])
    latin = work / "latin.ibl"
    latin.write_text('type e = [form: string]. root e. word w main form = "Füße".', encoding="cp1252")
    yield Case([str(latin)], ["--encoding", "windows-1252"])


def table_cases(release: Release, work: Path) -> Iterator[Case]:
    tables = release.source / "fixtures/tables"
    written = {
        "rough.csv": "1,Fuß,Füße,N;PL\nshort\n2,Fuß,Fuß,N;SG\n3,Tag,Tage,N;PL\n4,Tag,Tag,N;SG\n".encode("cp1252"),
        "morphy.tsv": b"Tage\tTag\tSUB:NOM:PLU:MAS\nTag\tTag\tSUB:NOM:SIN:MAS\nTages\tTag\tSUB:GEN:SIN:MAS\n",
        "small.conllu": b"1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t0\tx\t_\t_\n2\tran\trun\tVERB\t_\t_\t1\tx\t_\t_\n\n",
    }
    for name, content in written.items():
        (work / name).write_bytes(content)
    rough = ["--columns", "_,lemma,form,tag", "--skip-bad-rows", "--encoding", "windows-1252", "--threads", "1"]
    yield Case([str(tables / "unimorph.tsv")], is_table=True)
    yield Case([str(tables / "unimorph.tsv")], ["--tags", "none"], is_table=True)
    yield Case([str(tables / "languagetool.tsv")], ["--tags", str(tables / "penn.tags")], is_table=True)
    yield Case([str(work / "rough.csv")], [*rough, "--tags", "unimorph"], is_table=True)
    yield Case([str(work / "morphy.tsv")], ["--tags", "morphy"], is_table=True)
    yield Case([str(work / "small.conllu")], is_table=True)


def imported(case: Case, number: int, old: Commands, new: Commands, outcome: Outcome) -> Case:
    """The source that the release's importer writes. Today's has to take the same arguments."""
    source = f"imported-{number}.ibl"
    question = Question("import", [*case.inputs, "--output", source, *case.flags])
    # The release runs last, so that it is its source that stays.
    today = new.ask(question)
    outcome.compare(str(case), question, old.ask(question), today)
    return Case([str(old.folder / source)])


def offered(commands: Commands) -> set[tuple[str, str]]:
    """Each command with each of its flags, subcommands and named values, according to `--help`."""
    found = set()
    todo: list[list[str]] = [[command] for command in COMMANDS]
    while todo:
        command, *arguments = todo.pop()
        text = commands.ask(Question(command, [*arguments, "-h"])).stdout.split("\nExamples:")[0]
        names = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE)
        words = [name for pair in names for name in pair if name]
        for values in re.findall(r"\[possible values: (.*?)\]", text):
            words += values.split(", ")
        if "\nCommands:\n" in text:
            subcommands = re.findall(r"^  (\w+)", text.split("\nCommands:\n")[1].split("\n\n")[0], re.MULTILINE)
            todo += [[command, ARCHIVE, name] for name in subcommands]
            words += subcommands
        found |= {(" ".join([command, *arguments[1:]]), word) for word in words}
    return found


def flag_breaks(old: Commands, new: Commands, compared: Iterable[Question]) -> Iterator[str]:
    promised = offered(old)
    for command, word in sorted(promised - offered(new)):
        yield f"ibl-{command} no longer has {word}"
    # This keeps the guard whole when a release is added.
    used = {(question.command, word) for question in compared for word in question.arguments}
    for command, word in sorted(promised):
        if word.startswith("--") and word not in UNCOMPARED_FLAGS and (command.split()[0], word) not in used:
            yield f"no question that the release answers has {word} of ibl-{command}: add one to questions.py"


def breaks(release: Release, old_bin: Path, new_bin: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        old = Commands(old_bin, work)
        new = Commands(new_bin, work)
        old.ask(Question("build", [str(release.source / "fixtures/trust/small.ibl"), "-o", OTHER_ARCHIVE]))
        total = Outcome()
        cases = list(source_cases(release, work))
        for number, case in enumerate(table_cases(release, work)):
            cases += [case, imported(case, number, old, new, total)]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for outcome in pool.map(lambda case: examine(case, old_bin, new_bin, work / OTHER_ARCHIVE), cases):
                total.differences |= outcome.differences
                total.compared += outcome.compared
        found = list(flag_breaks(old, new, total.compared))
    print(f"{len(total.compared):,} answers about {len(cases)} lexicons were compared.")
    corrected = set()
    for pattern in release.corrected_answers:
        names = fnmatch.filter(total.differences, pattern)
        corrected.update(names)
        if not names:
            found.append(f"no answer differs that matches the correction `{pattern}`")
    return found + [f"{name}\n{text}" for name, text in total.differences.items() if name not in corrected]
