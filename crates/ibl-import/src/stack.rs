//! A user's files over a lexicon: words to add, and readings to hide.

use crate::error::Error;
use crate::gather::gather_beside;
use crate::options::Options;
use crate::report::Report;
use crate::table::Table;
use ibl::Lexicon;
use ibl_analyze::stream::Narrowing;
use ibl_analyze::{Hidden, Stack};
use std::io::Read;
use std::path::Path;

/// How every archive starts.
const ARCHIVE_MAGIC: [u8; 5] = *b"\x89IBLX";

/// Whether a path has an archive, and not something to build one from.
#[doc(hidden)]
pub fn is_archive(path: &Path) -> bool {
    let mut head = [0; ARCHIVE_MAGIC.len()];
    // Reading from a pipe would take its first bytes away.
    let read = path.is_file()
        && std::fs::File::open(path).is_ok_and(|mut file| file.read_exact(&mut head).is_ok());
    read && head == ARCHIVE_MAGIC
        || path
            .extension()
            .is_some_and(|extension| extension == "iblx")
}

/// Puts a file on top of a stack: an archive, or anything that `ibl-build` reads, which is then built in memory.
///
/// # Errors
///
/// The file cannot be read, or is no sound archive, source or table.
pub fn stack_with(stack: Stack, path: &Path, options: &Options) -> Result<(Stack, Report), Error> {
    if is_archive(path) {
        return Ok((stack.with(Lexicon::open(path)?), Report::default()));
    }
    let (sources, mut report) = gather_beside(
        &[path],
        options,
        Some(&|form, lemma| lists(&stack, form, lemma, None)),
    )?;
    // Only the base guesses.
    let build_options = ibl_compile::Options::default()
        .threads(1)
        .strip(true)
        .guessing(false);
    let build = ibl_compile::compile(&sources, &build_options)?;
    for warning in build.warnings() {
        report.warnings.push(
            warning
                .to_string()
                .trim_start_matches("warning: ")
                .to_owned(),
        );
    }
    Ok((stack.with(Lexicon::from_bytes(build.bytes())?), report))
}

/// Hides the readings that a table has. A row without a tag hides those of its form and lemma with any tag.
///
/// The report warns of rows that hide nothing.
///
/// # Errors
///
/// The file cannot be read, or is no sound table.
pub fn stack_without(
    stack: Stack,
    path: &Path,
    options: &Options,
) -> Result<(Stack, Report), Error> {
    let is_listed = |form: &str, lemma: &str| lists(&stack, form, lemma, None);
    let (table, mut report) = Table::read_beside(&[path], options, is_listed)?;
    let mut hidden = Vec::new();
    let mut idle = Vec::new();
    for row in table.rows() {
        let tag = Some(row.tag).filter(|tag| !tag.is_empty());
        hidden.push(Hidden::new(row.form, row.lemma, tag));
        if !lists(&stack, row.form, row.lemma, tag) {
            idle.push(row);
        }
    }
    if let Some(first) = idle.first() {
        report.warnings.push(format!(
            "{}: no lexicon lists {} of its {}; the first is on {}",
            first.file,
            idle.len(),
            crate::error::counted(hidden.len(), "row"),
            first.place
        ));
    }
    Ok((stack.without(hidden), report))
}

/// Whether a lexicon of the stack has a form with a lemma, and with the tag if one is given. Damage shows later.
fn lists(stack: &Stack, form: &str, lemma: &str, tag: Option<&str>) -> bool {
    let has_it = |lexicon: &Lexicon| -> Result<bool, ibl::Error> {
        let mut worker = lexicon.worker();
        let entries = worker.lookup(form)?;
        let mut found = false;
        if entries.len() > 0 {
            let narrowing = Narrowing::new(lexicon)?;
            for entry in entries {
                narrowing.readings(&entry, |_, own_lemma, own_tag| {
                    found |= own_lemma == lemma && (tag.is_none() || own_tag == tag);
                })?;
            }
        }
        Ok(found)
    };
    stack
        .lexicons()
        .iter()
        .any(|lexicon| has_it(lexicon).unwrap_or(false))
}
