//! `ibl-dump diff`.

use crate::failure::say;
use crate::{Failure, Result};
use ibl::Lexicon;
use ibl::internal::push_escaped;
use ibl_inspect::{Change, Diff, FormChanges};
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

/// What can happen to a form or a reading. The counts are in this order.
const VERBS: [&str; 3] = ["added", "removed", "changed"];

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    // Only a difference is ever written, so the status stays 1 when nobody reads to the end.
    compare(lexicon, arguments, out).map_err(|failure| {
        if matches!(failure, Failure::ClosedPipe) {
            Failure::Reported
        } else {
            failure
        }
    })
}

fn compare(old: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let (new, paths) = (
        Lexicon::open(&arguments.other)?,
        crate::split_list(&arguments.select),
    );
    for lexicon in [old, &new].into_iter().filter(|_| !paths.is_empty()) {
        let file = lexicon.file().unwrap_or("".as_ref()).display();
        lexicon
            .select(&paths)
            .map_err(|error| Failure::new(format_args!("{file}: {error}")))?;
    }
    let (diff, keys) = (
        Diff::new(old, &new, &paths)?,
        [old.keys()?.join(","), new.keys()?.join(",")],
    );
    if keys[0] != keys[1] {
        writeln!(out, "changed\tkeys\t{}\t{}", keys[0], keys[1])?;
    }
    let (mut forms, mut readings) = ([0; 3], [0; 3]);
    for changed in diff.changes() {
        let FormChanges {
            form,
            present,
            changes,
        } = changed?;
        let (mut shown, verb) = (
            Vec::new(),
            present.iter().position(|&present| !present).unwrap_or(2),
        );
        match &form {
            Some(form) => push_escaped(&mut shown, form.as_bytes()),
            None => shown.push(b'_'),
        }
        let shown = String::from_utf8_lossy(&shown);
        if form.is_some() {
            forms[verb] += 1;
            writeln!(out, "{}\tform\t{shown}", VERBS[verb])?;
        }
        for change in changes {
            let (verb, word, text) = match change {
                Change::Added { word, reading } => (0, word, reading),
                Change::Removed { word, reading } => (1, word, reading),
                Change::Changed { word, old, new } => (2, word, format!("{old}\t{new}")),
            };
            let mut name = Vec::new();
            push_escaped(&mut name, word.as_bytes());
            readings[verb] += 1;
            writeln!(
                out,
                "{}\treading\t{shown}\t{}\t{text}",
                VERBS[verb],
                String::from_utf8_lossy(&name)
            )?;
        }
    }
    if readings == [0; 3] && keys[0] == keys[1] {
        return Ok(());
    }
    out.flush()?;
    let tally = |counts: [usize; 3]| {
        [0, 1, 2]
            .map(|verb| format!("{} {}", counts[verb], VERBS[verb]))
            .join(", ")
    };
    say(format_args!(
        "forms: {}; readings: {}",
        tally(forms),
        tally(readings)
    ));
    Err(Failure::Reported)
}
