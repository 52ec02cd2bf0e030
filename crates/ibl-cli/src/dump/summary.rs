//! `ibl-dump` without a command.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::Stats;
use std::io::Write;

/// The figures that are shown: each one's label, and its name in `stats`.
const FIGURES: [(&str, &str); 5] = [
    ("words", "n_l"),
    ("classes", "n_n"),
    ("pe-results", "pe_results"),
    ("elements", "elements"),
    ("forms", "forms"),
];

pub(super) fn run(lexicon: &Lexicon, out: &mut impl Write) -> Result<()> {
    let stats = Stats::of(lexicon)?;
    let (major, minor) = stats.version;
    writeln!(out, "version      {major}.{minor}")?;
    writeln!(out, "fingerprint  {:016x}", lexicon.fingerprint())?;
    writeln!(out, "keys         {}", lexicon.keys()?.join(", "))?;
    for (label, name) in FIGURES {
        if let Some(count) = stats.figure(name) {
            writeln!(out, "{label:12} {count}")?;
        }
    }
    writeln!(out, "\nsection           bytes")?;
    for section in &stats.sections {
        writeln!(out, "{:12} {:>10}", section.name, section.bytes)?;
    }
    let bytes = stats.figure("bytes").unwrap_or_default();
    Ok(writeln!(out, "{:12} {bytes:>10}", "whole file")?)
}
