//! `ibl-dump diff`.

use super::blocks::escaped;
use crate::failure::say;
use crate::{Failure, Result};
use ibl::Lexicon;
use ibl_inspect::{Change, Diff, FormChanges};
use std::fmt;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The newer archive
    #[arg(value_name = "OTHER.iblx")]
    pub other: PathBuf,
    /// Compare only the rows of these paths
    #[arg(long, value_name = "PATH,...")]
    select: Vec<String>,
}

#[derive(Default, PartialEq)]
struct Tally {
    added: usize,
    removed: usize,
    changed: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} added, {} removed, {} changed",
            self.added, self.removed, self.changed
        )
    }
}

pub(super) fn run(old: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let new = crate::archives::open(&arguments.other)?;
    let paths = crate::split_list(&arguments.select);
    if !paths.is_empty() {
        require_paths(old, &paths)?;
        require_paths(&new, &paths)?;
    }
    let diff = Diff::new(old, &new, &paths)?;
    let old_keys = old.keys()?.join(",");
    let new_keys = new.keys()?.join(",");
    if old_keys != new_keys {
        writeln!(out, "changed\tkeys\t{old_keys}\t{new_keys}")?;
    }
    let mut forms = Tally::default();
    let mut readings = Tally::default();
    for changes in diff.changes() {
        let changes = changes?;
        write_form(&changes, &mut forms, out)?;
        write_readings(&changes, &mut readings, out)?;
    }
    if readings == Tally::default() && old_keys == new_keys {
        return Ok(());
    }
    out.flush()?;
    say(format_args!("forms: {forms}; readings: {readings}"));
    Err(Failure::Reported)
}

/// With two archives, the error for a wrong path has to say which of them lacks it.
fn require_paths(lexicon: &Lexicon, paths: &[String]) -> Result<()> {
    let file = lexicon.file().unwrap_or("".as_ref()).display();
    match lexicon.select(paths) {
        Ok(_) => Ok(()),
        Err(error) => Err(Failure::new(format_args!("{file}: {error}"))),
    }
}

fn write_form(changes: &FormChanges, tally: &mut Tally, out: &mut impl Write) -> Result<()> {
    let Some(form) = &changes.form else {
        return Ok(());
    };
    let (verb, count) = match changes.present {
        [false, _] => ("added", &mut tally.added),
        [true, false] => ("removed", &mut tally.removed),
        [true, true] => ("changed", &mut tally.changed),
    };
    *count += 1;
    Ok(writeln!(out, "{verb}\tform\t{}", escaped(form))?)
}

fn write_readings(changes: &FormChanges, tally: &mut Tally, out: &mut impl Write) -> Result<()> {
    let form = changes.form.as_ref().map_or("_".into(), escaped);
    for change in &changes.changes {
        match change {
            Change::Added { word, reading } => {
                tally.added += 1;
                let word = escaped(word);
                writeln!(out, "added\treading\t{form}\t{word}\t{reading}")?;
            }
            Change::Removed { word, reading } => {
                tally.removed += 1;
                let word = escaped(word);
                writeln!(out, "removed\treading\t{form}\t{word}\t{reading}")?;
            }
            Change::Changed { word, old, new } => {
                tally.changed += 1;
                let word = escaped(word);
                writeln!(out, "changed\treading\t{form}\t{word}\t{old}\t{new}")?;
            }
        }
    }
    Ok(())
}
