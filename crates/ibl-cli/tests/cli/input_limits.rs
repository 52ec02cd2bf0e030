//! A file or a stream past each limit is refused by name, under a cap of 2 GB.

use crate::archives::resealed;
use crate::hostile::TYPES;
use crate::support::Folder;
use std::io::Write;

#[test]
fn decompressed_input() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&[b' '; 1 << 20]).unwrap();
    let folder = Folder::new();
    folder.write("l.ibl.gz", member.finish().unwrap().repeat(10_000));
    folder
        .capped("build l.ibl.gz -o l.iblx")
        .fails_with(&["l.ibl.gz: it decompresses to more than the limit"]);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow without optimisation"]
fn endless_input() {
    let folder = Folder::with_lexicon(TYPES);
    let endless = |feed: &str, line| {
        let setup =
            format!("rm -f in; mkfifo in; ({feed} >in 2>&- &); ulimit -v 2000000; exec <in");
        folder.ibl_after(&setup, line)
    };
    endless("yes 'class c.\r'", "build - -o l.iblx")
        .fails_with(&["standard input", "limit of 1 GiB"]);
    endless("tr '\\0' x </dev/zero", "lookup l.iblx --input text")
        .fails_with(&["limit on the length of a line is 268435456"]);
}

#[test]
fn a_cell_of_a_table() {
    let folder = Folder::new();
    folder.write(
        "l.tsv",
        format!("cat\tcats\tN;PL\ncat\t{}\tN;SG\n", "x".repeat(64_513)),
    );
    folder
        .capped("import l.tsv -o l.ibl --columns lemma,form,tag")
        .fails_with(&["l.tsv", "line 2", "limit of 64512 bytes"]);
}

#[test]
fn entries_of_a_dictionary() {
    let arc = |label: u8, flags: u32, target: u32| {
        [&[label], &(target << 3 | flags).to_le_bytes()[..3]].concat()
    };
    let is_final = 1;
    let is_last = 2;
    // Forty nodes, each with two arcs to the next.
    let mut automaton = [
        b"\\fsa\x05_+\x03".to_vec(),
        arc(0, is_last, 0),
        arc(b'^', is_last, 8),
    ]
    .concat();
    for next in (2..=40).map(|node| 8 * node).chain([0]) {
        automaton.extend(
            [
                arc(b'a', is_final, next),
                arc(b'b', is_final | is_last, next),
            ]
            .concat(),
        );
    }
    let folder = Folder::new();
    folder.write("l.dict", automaton);
    folder.write(
        "l.info",
        "fsa.dict.separator=+\nfsa.dict.encoding=utf-8\nfsa.dict.encoder=SUFFIX\n",
    );
    folder
        .capped("import l.dict -o l.ibl")
        .fails_with(&["l.dict", "limit of a million entries"]);
}

#[test]
fn stored_source() {
    let folder = Folder::with_lexicon(TYPES);
    let mut source = ibl_format::source::SourceWriter::default();
    source.push(ibl_format::source::SourceFile {
        name: "l.ibl",
        length: u32::MAX,
        deflated: &[],
    });
    let archive = resealed(&folder.read("l.iblx"), "source", |bytes| {
        *bytes = source.write().unwrap().1
    });
    folder.write("l.iblx", archive);
    folder
        .capped("dump l.iblx graph")
        .fails_with(&["limit on decompressed input is 1073741824 bytes"]);
}
