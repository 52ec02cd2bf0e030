//! Archives that are cut short, changed, or malformed under right checksums.

use crate::archives::{resealed, sections};
use crate::exercise::{DUMPS, answers, dump};
use crate::support::{Folder, repository};
use ibl::{ErrorKind, Lexicon};
use ibl_analyze::{Analyzer, Place};
use ibl_compile::{Corpus, Options, Partition, Sources};
use ibl_format::container::Container;

use ibl_inspect::verify::verify;
use std::sync::LazyLock;

static SOUND: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let sources = Sources::from_file(repository("fixtures/trust/small.ibl"));
    let partition = Partition::Named(vec!["noun".into(), "placed".into()]);
    let build = ibl_compile::compile(&sources, &Options::default().partition(partition));
    build.unwrap().into_bytes()
});

/// With delayed generators, sound changes, spellings, compounds and a corpus.
static SOUND_WITH_RULES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let sources = Sources::from_file(repository("fixtures/trust/rules.ibl"));
    let mut corpus = Corpus::default();
    corpus.add_reading("ging", "gehen", Some("VERB"), Place::Inside, 2);
    corpus.add_reading("Hut", "Hut", Some("NOUN"), Place::after("ging"), 3);
    corpus.add_reading("Hut", "hüten", None, Place::after("der"), 1);
    let build = ibl_compile::compile(&sources, &Options::default().corpus(corpus).strip(true));
    build.unwrap().into_bytes()
});

/// What that archive has beyond [`SOUND`].
const OF_RULES: [&str; 7] = [
    "mappings", "delayed", "affixes", "guesser", "ranking", "compound", "spelling",
];

#[test]
fn the_sections_of_rules_and_analysis_are_safe_when_malformed() {
    let lexicon = Lexicon::from_bytes(&*SOUND_WITH_RULES).unwrap();
    assert_eq!(answers(&lexicon).into_iter().find_map(Result::err), None);
    assert_eq!(verify(&lexicon), Ok(()));
    malform(&SOUND_WITH_RULES, &OF_RULES, &[|byte| byte ^ 1], 1);
}

#[test]
#[ignore = "slow without optimisation"]
fn those_sections_are_safe_with_other_changes() {
    malform(
        &SOUND_WITH_RULES,
        &OF_RULES,
        &[|_| 0, |_| 255, |byte| byte ^ 4],
        1,
    );
}

#[test]
fn a_changed_byte_in_those_sections_fails_their_checksum() {
    let container = Container::read(&SOUND_WITH_RULES).unwrap();
    for name in OF_RULES {
        let section = container
            .entries()
            .find(|entry| entry.name == name)
            .unwrap();
        let mut bytes = SOUND_WITH_RULES.clone();
        bytes[section.bytes.as_ptr().addr() - SOUND_WITH_RULES.as_ptr().addr()] ^= 1;
        let error = Lexicon::from_bytes(bytes)
            .and_then(Analyzer::new)
            .unwrap_err();
        assert!(error.to_string().contains(&format!("`{name}`")), "{error}");
    }
}

#[test]
fn the_sound_archive_answers_everything() {
    let lexicon = Lexicon::from_bytes(&*SOUND).unwrap();
    assert_eq!(answers(&lexicon).into_iter().find_map(Result::err), None);
    for command in DUMPS {
        assert!(
            !dump(&lexicon, "small.iblx", command).unwrap().is_empty(),
            "{command:?}"
        );
    }
    assert_eq!(verify(&lexicon), Ok(()));
}

#[test]
fn every_truncation_is_named_as_one() {
    let folder = Folder::new();
    folder.write("cut.iblx", &*SOUND);
    let file = std::fs::File::options()
        .write(true)
        .open(folder.path("cut.iblx"))
        .unwrap();
    for length in (1..SOUND.len()).rev() {
        file.set_len(length as u64).unwrap();
        for open in [Lexicon::open, Lexicon::open_without_checksums] {
            let error = open(folder.path("cut.iblx")).unwrap_err();
            assert!(
                error
                    .to_string()
                    .contains("cut.iblx: the archive is truncated"),
                "{error}"
            );
            assert_eq!(error.kind(), ErrorKind::Format);
        }
    }
}

#[test]
fn every_changed_byte_is_refused_or_changes_no_answer() {
    let lexicon = Lexicon::from_bytes(&*SOUND).unwrap();
    let expected = answers(&lexicon);
    let dumps = DUMPS.map(|command| dump(&lexicon, "small.iblx", command));
    let mut opened = 0;
    for at in 0..SOUND.len() {
        for change in [1, 2, 4, 8, 16, 32, 64, 128, 255] {
            let mut bytes = SOUND.clone();
            bytes[at] ^= change;
            let Ok(lexicon) = Lexicon::from_bytes(bytes) else {
                continue;
            };
            // The byte is padding, or in a section that lookups do not read.
            assert!(verify(&lexicon).is_err(), "byte {at}");
            if change == 1 {
                opened += 1;
                for (found, expected) in answers(&lexicon).iter().zip(&expected) {
                    let is_refused = found
                        .as_ref()
                        .is_err_and(|error| error.to_string().contains("checksum"));
                    assert!(found == expected || is_refused, "byte {at}: {found:?}");
                }
                let dumped = dump(&lexicon, "small.iblx", DUMPS[at % DUMPS.len()]);
                let named = dumped
                    .as_ref()
                    .is_err_and(|error| error.contains("small.iblx: the archive is damaged"));
                assert!(
                    named || dumped == dumps[at % DUMPS.len()],
                    "byte {at}: {dumped:?}"
                );
            }
        }
    }
    assert!(opened > 0);
}

/// A change in one of these can leave it sound in itself, and at odds with a section that is then named.
const REFERRED_TO: [&str; 7] = [
    "types", "terms", "mappings", "pe", "shapes", "words", "delayed",
];

/// What is wrong with the way that `lexicon`, whose section `changed` is malformed, is read and verified.
fn faults_of(
    lexicon: &Lexicon,
    verdict: Result<(), String>,
    changed: &str,
    commands: &[&[&str]],
) -> Vec<String> {
    let mut complaints = Vec::new();
    for error in answers(lexicon).into_iter().filter_map(Result::err) {
        if error.kind() == ErrorKind::Format {
            complaints.push(error.to_string());
        }
    }
    for command in commands {
        let failure = dump(lexicon, "odd.iblx", command).err();
        complaints.extend(failure.filter(|message| message.contains("damaged")));
    }

    let mut faults = Vec::new();
    if let Some(unnamed) = complaints.iter().find(|text| !text.contains("odd.iblx: ")) {
        faults.push(format!("does not name the file: {unnamed}"));
    }
    match verdict {
        Ok(()) => faults.extend(
            complaints
                .first()
                .map(|text| format!("is verified: {text}")),
        ),
        Err(blame) if blame.contains(&format!("`{changed}`")) || REFERRED_TO.contains(&changed) => {
        }
        Err(blame) => faults.push(format!("blames another section: {blame}")),
    }
    faults
}

/// Changes each byte of the `only` sections, or else of all, in these ways, and runs `commands` of the commands of `ibl-dump` in turn.
fn malform(sound: &[u8], only: &[&str], changes: &[fn(u8) -> u8], commands: usize) {
    let folder = Folder::new();
    let mut turns = DUMPS.into_iter().cycle();
    let mut refused = 0;
    let mut faults = Vec::new();
    let mut sections = sections(sound);
    sections.retain(|(name, _)| only.is_empty() || only.contains(name));
    let size: usize = sections.iter().map(|(_, bytes)| bytes.len()).sum();
    for (name, bytes) in sections {
        for (at, &byte) in bytes.iter().enumerate() {
            for changed in changes.iter().map(|change| change(byte)) {
                let place = format!("byte {at} of `{name}` as {changed}");
                folder.write(
                    "odd.iblx",
                    resealed(sound, name, |bytes| bytes[at] = changed),
                );
                match Lexicon::open(folder.path("odd.iblx")) {
                    Ok(lexicon) => {
                        let commands: Vec<_> = turns.by_ref().take(commands).collect();
                        let verdict = verify(&lexicon).map_err(|error| error.to_string());
                        refused += usize::from(verdict.is_err());
                        for fault in faults_of(&lexicon, verdict, name, &commands) {
                            faults.push(format!("{place} {fault}"));
                        }
                    }
                    Err(error) if error.to_string().contains("odd.iblx: ") => {}
                    Err(error) => faults.push(format!("{place} does not name the file: {error}")),
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(refused > size / 4, "{refused}");
}

#[test]
fn a_malformed_archive_with_right_checksums_gives_answers_or_names_the_file() {
    malform(&SOUND, &[], &[|byte| byte ^ 1], 1);
}

#[test]
fn the_layout_of_version_1_0_is_safe_when_malformed() {
    let archive = std::fs::read(repository("fixtures/format/1.0/partition.iblx")).unwrap();
    malform(
        &archive,
        &["plans", "words", "index"],
        &[|byte| byte ^ 1],
        0,
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn a_malformed_archive_is_safe_with_other_changes() {
    malform(
        &SOUND,
        &[],
        &[
            |_| 0,
            |_| 255,
            |byte| byte ^ 4,
            |byte| byte ^ 64,
            |byte| byte.wrapping_sub(1),
        ],
        1,
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn a_malformed_archive_is_safe_with_every_command() {
    malform(&SOUND, &[], &[|byte| byte ^ 2], DUMPS.len());
}

#[test]
fn a_changed_archive_without_checksums_gives_answers_or_errors() {
    let mut errors = 0;
    // Behind the checksums it is the code that reads a malformed archive.
    for at in (0..SOUND.len()).step_by(5) {
        let mut bytes = SOUND.clone();
        bytes[at] ^= 0x80;
        let Ok(lexicon) = ibl::Lexicon::from_bytes_without_checksums(&bytes) else {
            continue;
        };
        errors += answers(&lexicon)
            .iter()
            .filter(|answer| answer.is_err())
            .count();
    }
    assert!(errors > 0);
}

#[test]
fn what_is_no_archive_is_named_for_what_it_is() {
    let folder = Folder::new();
    folder.write("empty.iblx", "");
    folder.write("folder.iblx/file", "");
    folder.write(
        "source.ibl",
        std::fs::read(repository("fixtures/trust/small.ibl")).unwrap(),
    );
    folder.write("picture.png", b"\x89PNG\r\n\x1a\n\0\0");
    folder.write("longer.iblx", [&SOUND[..], b"\n"].concat());
    for (name, what) in [
        ("empty.iblx", "the file is empty"),
        ("folder.iblx", "this is a folder"),
        ("source.ibl", "this is text, not an archive: `ibl-build`"),
        ("picture.png", "this is not an IBL archive"),
        ("longer.iblx", "its header says"),
        ("missing.iblx", "cannot read it"),
    ] {
        folder
            .run("lookup", &[name, "Hut"])
            .fails_with(&[name, what]);
        folder
            .run("dump", &[name, "verify"])
            .fails_with(&[name, what]);
    }
}

#[test]
fn damage_that_a_lookup_meets_names_the_file_and_the_section() {
    let folder = Folder::new();
    folder.write("sound.iblx", &*SOUND);
    folder.write(
        "odd.iblx",
        resealed(&SOUND, "terms", |bytes| bytes[5..200].fill(0xFF)),
    );
    let message = ["odd.iblx: the archive is damaged: section `"];
    folder
        .run("lookup", &["odd.iblx", "Hut"])
        .fails_with(&message);
    folder
        .feed("lookup", &["odd.iblx", "--threads", "2"], "Hut\n")
        .fails_with(&message);
    folder
        .run("dump", &["odd.iblx", "diff", "sound.iblx"])
        .fails_with(&message);
    folder
        .run("dump", &["sound.iblx", "diff", "odd.iblx"])
        .fails_with(&message);
}
