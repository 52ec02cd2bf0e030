"""Runs the `sh`, `python`, `rust` and `make` examples of the docs, and follows their links.

A `text` block right after an example is what it prints. The `console` examples are run by ibl-cli's tests, and the
`pycon` ones by the Python package's.
"""

import functools
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from binaries import command

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ["german", "import", "install", "lookup", "partitions", "python", "rust", "trust"]
PAGES = ["README.md", *(f"docs/{name}.md" for name in MANUAL)]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)
# These have steps of their own in CI, or need other people's data.
ELSEWHERE = re.compile(r"^(cargo|pip|python -m build|(python3 )?tools/(check|compare|measure)_).*", re.MULTILINE)
# The files that the pages take for granted.
SETUP = """
cp -R fixtures/german/* .
ibl-build german.ibl -o german.iblx
cp german.iblx new.iblx
cp german.iblx small.iblx
mkdir corpus
echo 'Kinder liefen.' > corpus/a.txt
"""
LIBRARIES = {"ibl", "ibl_analyze", "ibl_compile", "ibl_import"}


@functools.cache
def linking_options():
    """What rustc needs to use the libraries that the commands were built from."""
    build = ["cargo", "build", "--locked", "-p", "ibl-cli", "--message-format", "json"]
    options = []
    for line in subprocess.run(build, cwd=ROOT, capture_output=True, check=True).stdout.splitlines():
        message = json.loads(line)
        if message["reason"] == "compiler-artifact" and message["target"]["name"] in LIBRARIES:
            library = Path(message["filenames"][0])
            options += ["--extern", f"{message['target']['name']}={library}", "-L", library.parent]
    return options


def run_example(language, code, folder):
    """What it prints, or None for a block that is no program."""
    programs = os.pathsep.join([str(command("build").parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    match language:
        case "sh":
            code = re.sub(r"^cargo install .*? && ", "", code)
            program = ["bash", "-eo", "pipefail", "-c", ELSEWHERE.sub("", code)]
        case "python":
            program = [sys.executable, "-c", code]
        case "make":
            (folder / "Makefile").write_text(code, encoding="utf-8")
            program = ["sh", "-c", "make --always-make && make --question"]
        case "rust":
            (folder / "example.rs").write_text(code, encoding="utf-8")
            rustc = ["rustc", "--edition", "2024", "-D", "warnings", "example.rs", *linking_options()]
            subprocess.run(rustc, cwd=folder, check=True)
            program = [folder / "example"]
        case _:
            return None
    environment = {**os.environ, "PATH": programs, "XDG_DATA_HOME": str(folder)}
    done = subprocess.run(program, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout


def words_by_line(text):
    return [line.split() for line in text.splitlines()]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    for name in ["crates", "fixtures", "tools"]:
        (folder / name).symlink_to(ROOT / name)
    run_example("sh", SETUP, folder)
    return folder


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of_a_page_run_and_print_what_it_shows(page, checkout, tmp_path):
    shutil.copytree(checkout, tmp_path, symlinks=True, dirs_exist_ok=True)
    ran = 0
    for language, code, shown in BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        printed = run_example(language, code, tmp_path)
        if printed is not None:
            ran += 1
            assert not shown or words_by_line(printed) == words_by_line(shown), code
    assert ran > 0


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("format-spec/*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)", prose(page)):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {name}#{anchor}")
    assert broken == []


def test_the_readme_links_to_every_page():
    readme = prose(ROOT / "README.md")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name}" not in readme] == []
