//! `ibl-dump` without a command.

use crate::Result;
use ibl::{Lexicon, internal};
use std::io::Write;

pub(super) fn run(lexicon: &Lexicon, out: &mut impl Write) -> Result<()> {
    let container = internal::container(lexicon);
    let (major, minor) = container.version();
    writeln!(out, "version      {major}.{minor}")?;
    writeln!(out, "fingerprint  {:016x}", lexicon.fingerprint())?;
    writeln!(out, "keys         {}", lexicon.keys()?.join(", "))?;
    let counts = super::stats::counts(lexicon)?;
    for (label, key) in [
        ("words", "n_l"),
        ("classes", "n_n"),
        ("pe-results", "pe_results"),
        ("elements", "elements"),
        ("forms", "forms"),
    ] {
        counts
            .iter()
            .filter(|count| count.0 == key)
            .try_for_each(|(_, count)| writeln!(out, "{label:12} {count}"))?;
    }
    writeln!(out, "\nsection           bytes")?;
    container
        .entries()
        .try_for_each(|entry| writeln!(out, "{:12} {:>10}", entry.name, entry.bytes.len()))?;
    Ok(writeln!(
        out,
        "{:12} {:>10}",
        "whole file",
        container.bytes().len()
    )?)
}
