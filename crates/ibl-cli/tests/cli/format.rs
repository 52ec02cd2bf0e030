//! The archives in `fixtures/format` stay readable, and those of later versions follow the version rules.

use crate::support::{Folder, NOUNS, repository};
use ibl::Lexicon;
use ibl_format::container::{self, Container};
use xxhash_rust::xxh3::xxh3_64;

struct Released {
    version: &'static str,
    name: &'static str,
    /// It is stated here so that nobody mends a failing test by rebuilding the archive.
    fingerprint: u64,
    /// A path besides `form` whose values tell the elements apart.
    path: &'static str,
}

const RELEASED: [Released; 6] = [
    Released {
        version: "1.1",
        name: "compact",
        fingerprint: 0x18ad_d69c_186e_5550,
        path: "sort",
    },
    Released {
        version: "1.1",
        name: "rules",
        fingerprint: 0xc6cd_791f_9b1e_1686,
        path: "num",
    },
    Released {
        version: "1.0",
        name: "example",
        fingerprint: 0xe673_e62c_2a4a_bca4,
        path: "num",
    },
    Released {
        version: "1.0",
        name: "partition",
        fingerprint: 0xc2c4_8a15_40f8_5e8c,
        path: "case",
    },
    Released {
        version: "1.0",
        name: "terms",
        fingerprint: 0x0896_f51e_bb4d_3fb0,
        path: "head^case",
    },
    Released {
        version: "1.0",
        name: "wide",
        fingerprint: 0x5d35_22a7_0fbe_d68d,
        path: "code",
    },
];

fn fixture(version: &str, file: &str) -> Vec<u8> {
    std::fs::read(repository("fixtures/format").join(version).join(file)).unwrap()
}

/// Runs the commands of a fixture's answers that `wanted` takes, and compares their output.
fn replay(folder: &Folder, version: &str, name: &str, wanted: impl Fn(&str) -> bool) {
    let answers = String::from_utf8(fixture(version, &format!("{name}.answers"))).unwrap();
    let answers = format!("\n{answers}");
    let steps: Vec<_> = answers.split("\n$ ibl-").skip(1).collect();
    assert!(steps.len() > 2, "{name}");
    for step in steps {
        let mut expected: Vec<_> = step.lines().collect();
        let command = expected.remove(0);
        let (tool, _) = command.split_once(' ').unwrap();
        if !wanted(tool) {
            continue;
        }
        let output = folder.ibl(command).ok();
        let mut found: Vec<_> = output.lines().collect();
        if tool == "lookup" {
            found.sort_unstable();
            expected.sort_unstable();
        }
        assert_eq!(found, expected, "{version}/{name}: {command}");
    }
}

#[test]
fn released_archives_are_valid_and_give_their_answers() {
    for Released {
        version,
        name,
        fingerprint,
        ..
    } in RELEASED
    {
        let folder = Folder::new();
        let file = format!("{name}.iblx");
        folder.write(&file, fixture(version, &file));
        assert_eq!(
            Lexicon::open(folder.path(&file)).unwrap().fingerprint(),
            fingerprint,
            "{version}/{file}"
        );
        folder.run("dump", &[&file, "verify"]).ok();
        replay(&folder, version, name, |tool| tool != "build");
    }
}

#[test]
fn the_sources_of_released_archives_build_to_the_same_answers() {
    for Released { version, name, .. } in RELEASED {
        let folder = Folder::new();
        let file = format!("{name}.ibl");
        folder.write(&file, fixture(version, &file));
        replay(&folder, version, name, |_| true);
    }
}

#[test]
fn released_archives_give_the_same_rows_from_their_pe_results() {
    for Released {
        version,
        name,
        path,
        ..
    } in RELEASED
    {
        let lexicon = Lexicon::from_bytes(fixture(version, &format!("{name}.iblx"))).unwrap();
        let selection = lexicon.select(&["form", path]).unwrap();
        let rows = |plans| {
            let query = lexicon.query().plans(plans);
            let mut worker = lexicon.worker();
            let mut rows = Vec::new();
            for word in lexicon.all_words().map(Result::unwrap) {
                for (position, entry) in worker.word_at(&query, word).unwrap().enumerate() {
                    entry
                        .rows(&selection, |row| {
                            rows.push((word, position, format!("{row:?}")))
                        })
                        .unwrap();
                }
            }
            rows.sort_unstable();
            rows
        };
        assert!(rows(true).len() > lexicon.words(), "{version}/{name}");
        assert_eq!(rows(false), rows(true), "{version}/{name}");
    }
}

#[test]
fn an_unknown_optional_section_is_ignored() {
    let folder = Folder::new();
    folder.write("example.iblx", fixture("1.0", "private-section.iblx"));
    assert!(
        folder
            .run("dump", &["example.iblx"])
            .ok()
            .contains("x-notes")
    );
    folder.run("dump", &["example.iblx", "verify"]).ok();
    replay(&folder, "1.0", "example", |tool| tool != "build");
}

/// Runs a lookup on `archive`, in both ways to open it, and expects it to be refused with each of `words`.
fn assert_refused(archive: &[u8], words: &[&str]) {
    let folder = Folder::new();
    folder.write("l.iblx", archive);
    for flags in [&[][..], &["--no-checksums"]] {
        let message = folder
            .run("lookup", &[&["l.iblx", "cat"], flags].concat())
            .fails_with(words);
        assert!(!message.contains("damaged"), "{message}");
    }
}

#[test]
fn an_unknown_required_feature_is_refused_by_name() {
    assert_refused(
        &fixture("1.0", "private-feature.iblx"),
        &["l.iblx", "requires", "`x-example` (bit 63)"],
    );
}

#[test]
fn a_required_feature_without_a_name_is_refused_by_its_bit() {
    assert_refused(
        &rewritten(
            &fixture("1.0", "example.iblx"),
            1 << 48 | 1 << 50,
            <[u8]>::to_vec,
        ),
        &["bit 48, bit 50"],
    );
}

#[test]
fn a_newer_major_version_is_refused_by_its_number() {
    // Nothing after the version need be as it is today, and so the checksum is left wrong.
    let mut archive = fixture("1.0", "example.iblx");
    archive[8..12].copy_from_slice(&[200, 0, 3, 0]);
    assert_refused(&archive, &["l.iblx", "version 200.3"]);
}

/// Builds a lexicon with a word and its source, lets `change` rewrite it, and expects it to work as before.
fn assert_opens(change: impl Fn(&[u8]) -> Vec<u8>) -> Folder {
    let folder = Folder::new();
    folder.write(
        "l.ibl",
        format!(r#"{NOUNS} word cat inherit noun main lemma = "cat"."#),
    );
    // With a guesser, `counts` would repeat the checksum of a section that is changed.
    folder.ibl("build l.ibl -o l.iblx --no-guessing").ok();
    folder.write("l.iblx", change(&folder.read("l.iblx")));
    assert_eq!(
        folder
            .run("lookup", &["l.iblx", "cats", "--select", "lemma,num"])
            .ok(),
        "cats\tcat\tpl\n"
    );
    assert_eq!(
        folder.run("dump", &["l.iblx", "cpl", "cat"]).ok(),
        "cat\nnoun\n"
    );
    folder.run("dump", &["l.iblx", "verify"]).ok();
    folder
}

#[test]
fn a_newer_minor_version_opens() {
    let folder = assert_opens(|archive| {
        let table_end = Container::read(archive).unwrap().table_end();
        let mut archive = archive.to_vec();
        // The header has the minor version at 10, and at 40 the checksum of itself and the table.
        archive[10..12].copy_from_slice(&999u16.to_le_bytes());
        let checksum = xxh3_64(&[&archive[..40], &archive[48..table_end]].concat());
        archive[40..48].copy_from_slice(&checksum.to_le_bytes());
        archive
    });
    assert!(folder.run("dump", &["l.iblx"]).ok().contains("1.999"));
}

#[test]
fn further_columns_are_ignored_whatever_their_width() {
    assert_opens(|archive| rewritten(archive, 0, with_further_column));
}

/// The archive with these further required features, and with each section changed.
fn rewritten(archive: &[u8], features: u64, change: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let archive = Container::read(archive).unwrap();
    let sections = archive
        .entries()
        .map(|entry| (entry.name, change(entry.bytes)));
    container::write(
        &sections.collect::<Vec<_>>(),
        archive.required_features() | features,
    )
}

/// The section with one more column, of one integer of 8 bytes.
///
/// A section is its data, padding, a descriptor of three integers for each column, and the descriptors' offset and count.
fn with_further_column(section: &[u8]) -> Vec<u8> {
    let int = |at: usize| i32::from_le_bytes(section[at..at + 4].try_into().unwrap());
    let count = int(section.len() - 4);
    let descriptors_end = section.len() - 8;
    let descriptors_start = descriptors_end - 12 * count as usize;

    let mut tail = Vec::new();
    let mut data_length = 0;
    for at in (descriptors_start..descriptors_end).step_by(12) {
        let width = int(at);
        let offset = int(at + 4);
        let length = int(at + 8);
        // The new data moves the descriptors 8 bytes further from the old.
        tail.extend([width, offset - 8, length]);
        data_length += length;
    }
    tail.extend([8, data_length - (section.len() as i32 + 4), 8]);
    tail.extend([-12 * (count + 1), count + 1]);

    let (data, padding) = section[..descriptors_start].split_at(data_length as usize);
    let mut longer = [data, b"12345678", padding].concat();
    longer.extend(tail.into_iter().flat_map(i32::to_le_bytes));
    longer
}
