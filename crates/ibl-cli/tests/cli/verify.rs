//! `ibl-dump verify`.

use crate::archives::{resealed, sections};
use crate::support::{Folder, NOUNS, nouns, repository};
use ibl::Lexicon;
use ibl_format::container::{self, Container};
use ibl_format::term::{ReadTerms, Term};
use ibl_format::{Section, TermId};

fn cat() -> Vec<u8> {
    let types = NOUNS.replace("num: num]", "num: num, a: entry, b: entry]");
    let word = "define one = @two. define two = sg. word cat inherit noun main lemma = \"cat\", a = [num: pl], b^a = a.";
    Folder::with_lexicon(&(types + word)).read("l.iblx")
}

#[track_caller]
fn fails(archive: &[u8], words: &[&str]) {
    let folder = Folder::new();
    folder.write("l.iblx", archive);
    folder
        .run("dump", &["l.iblx", "verify"])
        .fails_with(&[&["l.iblx: the archive is damaged"], words].concat());
}

/// The offsets of the terms that `wanted` takes.
fn terms(archive: &[u8], wanted: impl Fn(&[u8], Term) -> bool) -> Vec<usize> {
    let lexicon = Lexicon::from_bytes(archive).unwrap();
    let bytes = lexicon.archive().tables.terms.bytes;
    let ids = std::iter::successors(Some(TermId::ANY), |&id| bytes.after(id).ok());
    ids.filter(|&id| bytes.term(id).is_ok_and(|term| wanted(bytes, term)))
        .map(TermId::at)
        .collect()
}

#[test]
fn every_valid_fixture_is_verified_with_and_without_a_partition() {
    let folder = Folder::new();
    let files = ["conformance", "language"]
        .map(|set| std::fs::read_dir(repository(&format!("fixtures/{set}/valid"))).unwrap());
    for path in files
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        for options in [&["--strip"][..], &["--partition", "auto"]] {
            folder
                .run(
                    "build",
                    &[&[path.to_str().unwrap(), "-o", "l.iblx"], options].concat(),
                )
                .ok();
            assert_eq!(
                folder.run("dump", &["l.iblx", "verify"]).ok(),
                "l.iblx: valid\n"
            );
        }
    }
}

#[test]
fn a_wrong_checksum_is_laid_at_its_section() {
    let archive = cat();
    for entry in Container::read(&archive).unwrap().entries() {
        let mut changed = archive.clone();
        changed[entry.offset] ^= 1;
        fails(
            &changed,
            &[&format!("section `{}` has the checksum", entry.name)],
        );
    }
}

#[test]
fn padding_is_zero() {
    let mut archive = cat();
    let padded = Container::read(&archive)
        .unwrap()
        .entries()
        .find(|entry| entry.bytes.len() % 16 != 0)
        .unwrap();
    let at = padded.offset + padded.bytes.len();
    let message = format!("padding after section `{}`", padded.name);
    archive[at] = 1;
    fails(&archive, &[&message]);
}

#[test]
fn an_unknown_section_is_valid_and_a_repeated_one_is_not() {
    let archive = cat();
    let with = |name| {
        container::write(
            &[sections(&archive), vec![(name, vec![1, 2, 3])]].concat(),
            Container::read(&archive).unwrap().required_features(),
        )
    };
    assert_eq!(
        ibl_inspect::verify::verify(&Lexicon::from_bytes(with("future")).unwrap()),
        Ok(())
    );
    fails(&with("words"), &["section `words` twice"]);
}

#[test]
fn a_term_that_refers_to_itself_is_a_cycle() {
    let archive = cat();
    let step = terms(&archive, |_, term| matches!(term, Term::Step(..)))[0];
    let changed = resealed(&archive, "terms", |bytes| {
        bytes[step + 1] = step.try_into().unwrap()
    });
    fails(
        &changed,
        &[
            "section `terms` is malformed",
            &format!("the term at {step}"),
            "cycle",
        ],
    );
}

#[test]
fn a_structure_that_contains_itself_is_a_cycle() {
    let archive = cat();
    let is_a = |_: &[u8], term| matches!(term, Term::Step(TermId::ROOT, feature) if feature.0 == 3);
    let step = terms(&archive, is_a)[0];
    // `b^a = a` becomes `b^a = b`.
    fails(
        &resealed(&archive, "terms", |bytes| bytes[step + 2] = 4),
        &["section `plans` is malformed", "has a cycle"],
    );
}

#[test]
fn a_set_with_an_atom_that_its_type_lacks_is_found() {
    let archive = cat();
    let plural = terms(&archive, |_, term| matches!(term, Term::Set(2)))[0];
    fails(
        &resealed(&archive, "terms", |bytes| bytes[plural + 1] = 4),
        &["section `terms`", "a member that its type lacks"],
    );
}

#[test]
fn an_index_that_leads_to_the_wrong_word_is_found() {
    let own = Folder::with_lexicon(&nouns(&["cat"])).read("l.iblx");
    let other = Folder::with_lexicon(&nouns(&["dog"])).read("l.iblx");
    let mut sections = sections(&other).into_iter();
    let (_, index) = sections.find(|(name, _)| *name == "index").unwrap();
    fails(
        &resealed(&own, "index", |bytes| *bytes = index),
        &["section `index` is malformed: key `form`: value `dog`"],
    );
}

/// The archive with one added to a byte of the count in the footer of its first fst.
fn miscounted(byte: usize) -> Vec<u8> {
    let archive = cat();
    let lexicon = Lexicon::from_bytes(&archive).unwrap();
    let ibl::Archive {
        container, tables, ..
    } = lexicon.archive();
    let section = container.section(Section::Index, false).unwrap().unwrap();
    let fst = tables.index.key(0).unwrap().fst_bytes().unwrap();
    let footer = fst.as_ptr().addr() - section.as_ptr().addr() + fst.len() - 20;
    resealed(&archive, "index", |bytes| {
        bytes[footer + byte] += 1;
    })
}

#[test]
fn an_fst_that_miscounts_its_values_is_found() {
    fails(
        &miscounted(0),
        &[
            "section `index` is malformed",
            "its fst has 2 values, and says 3",
        ],
    );
}

#[test]
fn an_fst_that_claims_billions_of_values_is_not_listed() {
    let folder = Folder::new();
    folder.write("l.iblx", miscounted(4));
    folder
        .run("dump", &["l.iblx", "index"])
        .fails_with(&["limit on archive size is 100000000 index entries"]);
}
