"""The specification against the archives in fixtures/format, through the reader that follows it."""

import re
import shlex
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

import extend_archive
import spec_lookup
from spec_reader import sections
from spec_reader.container import REQUIRED, ArchiveError, Container, Cursor, columns
from spec_reader.sections import Archive
from spec_reader.xxh3 import xxh3

REPOSITORY = Path(__file__).resolve().parents[2]
SPEC = REPOSITORY / "format-spec"
RELEASED = REPOSITORY / "fixtures/format/1.0"
EXAMPLE = RELEASED / "example.iblx"
NAMES = ["example", "partition", "terms", "wide"]


def load(name):
    return Archive((RELEASED / f"{name}.iblx").read_bytes())


def page(name):
    return (SPEC / name).read_text(encoding="utf-8")


@pytest.fixture
def lookup(capsys):
    def run(*arguments):
        status = spec_lookup.main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("way", [[], ["--no-plans"]], ids=["plans", "pe-results"])
@pytest.mark.parametrize("path", sorted(RELEASED.parent.glob("*/*.answers")), ids=lambda path: path.stem)
def test_released_archives_give_their_answers(path, way, lookup):
    answers = path.read_text(encoding="utf-8")
    steps = re.findall(r"^\$ ibl-lookup (\S+) (.*)\n((?:[^$].*\n)*)", answers, re.MULTILINE)
    assert len(steps) == answers.count("$ ibl-lookup") > 0
    for file, arguments, expected in steps:
        status, output, _ = lookup(path.parent / file, *shlex.split(arguments), *way)
        assert (status, sorted(output.splitlines())) == (0, sorted(expected.splitlines())), arguments


def test_the_command_reads_standard_input_and_needs_only_the_standard_library():
    command = [sys.executable, "-S", "-E", spec_lookup.__file__, EXAMPLE, "--select", "lemma,num"]
    assert subprocess.check_output(command, input=b"cows\r\ndog\n\xff") == "cows\tcow\tpl\ndog\n\ufffd\n".encode()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--select", "lema"], "no feature `lema`"),
        (["--select", "num", "--key", "lemma"], "`lemma` is not a key"),
        (["--select", "num", "--where", "num = @few"], "unknown macro `few`"),
        (["--select", "num", "--where", 'num = "sg"'], "`num` is not a string"),
        (["--select", "num", "--where", "num = (sg"], "expected `)`"),
    ],
)
def test_a_wrong_query_is_an_error_that_names_its_cause(options, cause, lookup):
    status, output, message = lookup(EXAMPLE, "cat", *options)
    assert (status, output) == (1, "")
    assert cause in message


# The pages


def test_the_listings_of_the_worked_example_are_the_bytes_of_its_archive():
    listed = re.findall(r"^([0-9A-F]{4})  ((?:[0-9A-F]{2} )*[0-9A-F]{2})", page("example.md"), re.MULTILINE)
    file = EXAMPLE.read_bytes()
    assert len(listed) > 80
    for offset, text in listed:
        assert file[int(offset, 16) :].startswith(bytes.fromhex(text)), offset
    places = re.findall(r"`(\w+)` \| `(0x\w+)` \| (\d+)", page("example.md"))
    assert {name: file[int(at, 16) :][: int(size)] for name, at, size in places} == Container(file).sections
    assert (RELEASED / "example.ibl").read_text(encoding="utf-8").split("\n", 1)[1] in page("example.md")


def listed_columns(name):
    listed = {}
    for section, text in re.findall(r"^###? `(\w+)`\n(.*?)(?=^#|\Z)", page(name), re.MULTILINE | re.DOTALL):
        numbers = re.findall(r"^\| (\d+(?:, \d+)?) \| `", text, re.MULTILINE)
        listed[section] = [int(number) for number in ", ".join(numbers).split(", ")]
    return listed


@pytest.mark.parametrize(
    ("name", "sections"), [("compact.md", {"plans", "words", "index"}), ("analysis.md", {"guesser"})]
)
def test_the_tables_for_version_1_1_number_every_column(name, sections):
    stored = Container((RELEASED.parent / "1.1/compact.iblx").read_bytes()).sections
    for section in sections:
        assert listed_columns(name)[section] == list(range(len(list(columns(stored[section])))))


def test_the_tables_of_the_specification_number_every_column_of_every_section():
    stored = {"features": [None] * 2} | {n: list(columns(s)) for n, s in load("partition").container.sections.items()}
    assert listed_columns("sections.md") == {name: list(range(len(found))) for name, found in stored.items()}
    assert all(f"| `{figure}` |" in page("sections.md") for figure in load("example").counts)


def test_the_program_in_the_specification_computes_what_it_says():
    found = re.search(r"one slot `(\w+)`, the program `(.*?)` .* adds `(\w+)`", page("sections.md"))
    slot, program, outcome = found.groups()
    assert sections.run(bytes.fromhex(program), [slot], load("example").mappings) == [slot, outcome]


def crc32c(data):
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    return crc ^ 0xFFFFFFFF


def test_the_check_values_are_right():
    assert f"0x{xxh3(b''):016X}" in page("README.md")
    assert f"0x{crc32c(b'123456789'):08X}" in page("README.md")


# The bytes that lookups do not read


@pytest.mark.parametrize("name", NAMES)
def test_a_writer_that_follows_the_specification_gives_the_same_container(name):
    stored = load(name).container.sections
    written = {name: extend_archive.write_columns(list(columns(section))) for name, section in stored.items()}
    assert extend_archive.write_archive(written) == (RELEASED / f"{name}.iblx").read_bytes()


@pytest.mark.parametrize("name", NAMES)
def test_the_footer_of_an_fst_has_its_size_its_root_and_its_checksum(name):
    for fst in load(name).index.fst:
        crc = crc32c(fst.data[:-4])
        checksum = ((crc >> 15 | crc << 17) + 0xA282EAD8) % 2**32
        footer = [(len(list(fst)), 8), (len(fst.data) - 21, 8), (checksum, 4)]
        assert fst.data[-20:] == b"".join(value.to_bytes(size, "little") for value, size in footer)
        assert fst.data[:16] == b"\3" + bytes(15)


def test_an_fst_node_has_a_table_of_its_many_transitions():
    fst = load("wide").index.fst[0]
    inputs = list(fst.node(fst.root).transitions)
    assert 32 < len(inputs) < 64
    table = fst.data[fst.root - 257 : fst.root - 1]
    assert {byte: number for byte, number in enumerate(table) if number < len(inputs)} == {
        byte: number for number, byte in enumerate(inputs)
    }


def test_the_rules_of_a_mapping_are_in_order_and_have_their_edges():
    archive = load("terms")
    mappings, edges = archive.mappings, b""
    for row, anchor in enumerate(mappings.anchor):
        sources = [mappings.source[rule].encode() for rule in mappings.rules[row]]
        assert sources == sorted(set(sources), key=lambda source: (-len(source), source))
        for source in sources:
            edges += (source[:1] if anchor in (sections.FIRST, sections.PREFIX) else source[-1:]) or b"\xff"
    assert mappings.edge == edges


def test_the_optional_sections_hold_the_source_and_the_groups():
    archive = load("partition")
    source, groups = archive.container.fields("source"), archive.container.fields("groups")
    text = (RELEASED / "partition.ibl").read_bytes()
    assert (source.texts(), source.ints()) == (["partition.ibl"], [len(text)])
    assert [zlib.decompress(stream, wbits=-15) for stream in source.binary_texts()] == [text]
    assert (groups.texts(), groups.ints()) == (["inflection", "meaning"], [5, 3])
    assert len(groups.ints()) == archive.counts["pe_results"]


# What the fixtures cover


def scan_terms(data):
    """The kind of each term and the operator of each predicate. It checks the flags on the way."""
    cursor, flags, kinds, operators = Cursor(data), {}, set(), set()
    while cursor.at < len(data):
        offset, tag, number = cursor.at, cursor.byte(), cursor.varint
        kind, children = tag & 0x0F, []
        if kind == 14:
            operators.add(number())
        if kind in (5, 13):
            children = [number(), number()][: 1 if kind == 5 else 2]
        elif kind in (6, 9):
            number()
        elif kind in (7, 10):
            children = [number() for _ in range(2 * number())][1::2] * (kind == 10)
        elif kind == 8:
            cursor.counted()
        elif kind in (11, 12, 14, 15):
            children = [number() for _ in range(number())]
        flags[offset] = {2: 0x20, 3: 0x20, 9: 0x40, 12: 0x10}.get(kind, 0)
        for child in children:
            flags[offset] |= flags[child]
        assert tag & 0xF0 == flags[offset]
        kinds.add(kind)
    return kinds, operators


def test_the_released_archives_have_every_kind_of_term_and_every_predicate():
    (kinds, operators), (wide_kinds, _) = (scan_terms(load(name).terms.data) for name in ("terms", "wide"))
    assert kinds | wide_kinds == set(range(16))
    assert {min(operator // 2, 4) for operator in operators} == set(range(5))
    assert {operator % 2 for operator in operators} == {0, 1}


def test_the_released_archives_have_every_operator_anchor_domain_and_section():
    terms, wide, partition = load("terms"), load("wide"), load("partition")
    assert {sections.SLOT, *range(sections.WIDE_SLOT, 0x100)} <= set(terms.plans.programs)
    assert set(terms.mappings.anchor) == set(terms.types.domain_kind) == {0, 1, 2, 3}
    assert len(terms.words.block) > 1 and not list(terms.index.fst[2])
    assert len(wide.macros.block) == 2 and max(wide.index.base) == 32
    assert partition.words.partitioned and any(partition.shapes.orders)
    assert set(wide.container.sections) == set(REQUIRED)
    assert set(partition.container.sections) == {*REQUIRED, "source", "groups"}


# Later versions, and damage


@pytest.fixture
def extended(tmp_path):
    def rewrite(*options):
        extend_archive.main([str(EXAMPLE), "-o", str(tmp_path / "l.iblx"), *options])
        return tmp_path / "l.iblx"

    return rewrite


def test_the_archives_with_private_additions_are_what_their_commands_make(extended):
    assert extended("--section", "x-notes").read_bytes() == (RELEASED / "private-section.iblx").read_bytes()
    assert extended("--require", "x-example").read_bytes() == (RELEASED / "private-feature.iblx").read_bytes()


@pytest.mark.parametrize("options", [["--section", "x-notes"], ["--columns"], ["--version", "1", "999"]])
def test_what_a_minor_version_may_add_is_ignored(options, extended, lookup):
    assert lookup(extended(*options), "cows", "--select", "lemma,num") == (0, "cows\tcow\tpl\n", "")


@pytest.mark.parametrize(
    ("options", "name"),
    [(["--require", "x-example"], "`x-example` (bit 63)"), (["--version", "2", "3"], "version 2.3")],
)
def test_a_required_feature_or_major_version_is_refused_by_name(options, name, extended, lookup):
    status, output, message = lookup(extended(*options), "cows", "--select", "lemma")
    assert (status, output) == (1, "")
    assert name in message


def test_a_change_to_the_header_or_a_section_is_noticed():
    file = EXAMPLE.read_bytes()
    starts = [file.rindex(section) for section in Container(file).sections.values()]
    for at in [*range(0, 0x170, 4), *starts]:
        with pytest.raises(ArchiveError):
            Archive(file[:at] + bytes([file[at] ^ 1]) + file[at + 1 :])
    with pytest.raises(ArchiveError, match="has 1683 bytes"):
        Archive(file[:-1])
