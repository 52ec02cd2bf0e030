//! Morfologik dictionaries: an automaton that spells the entries, and an `.info` file that says how to read them.

mod automaton;
mod entry;
mod info;
mod spelling;

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use crate::error::Error;
use crate::rows::NewRow;
use crate::tags::Freedom;
use automaton::{Automaton, MAGIC};
use entry::Entry;
use info::Info;
use spelling::{Bad, Batch, spell};
use std::sync::mpsc;
use std::thread;

/// Entries that show whether a dictionary is one for synthesis.
const SAMPLE: u64 = 1000;

/// How many batches may be spelt before they are taken in.
const WAITING_BATCHES: usize = 8;

pub(super) struct Morfologik;

impl Format for Morfologik {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        Recognition::certain_if(probe.head().starts_with(MAGIC))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let info = reader.open_companion(&file, "info", "a Morfologik dictionary")?;
        let info_name = info.name().to_owned();
        // Older properties files are in Latin-1. Text that is plainly UTF-8 overrules this.
        let info = info.into_text(Some("windows-1252"))?;
        read(reader, &file.input.into_bytes()?, &info_name, &info)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// An entry maps a form to its lemma and tag.
    Analysis,
    /// An entry maps `lemma|tag` to a form.
    Synthesis,
}

pub(crate) fn read(
    reader: &mut Reader<'_>,
    bytes: &[u8],
    info_name: &str,
    info: &str,
) -> Result<(), Error> {
    let automaton = Automaton::new(bytes).map_err(|cause| reader.error(cause))?;
    let info = Info::parse(info).map_err(|cause| Error::new(info_name, cause))?;
    let purpose = survey(&automaton, &info, bytes.len()).map_err(|cause| reader.error(cause))?;

    add_entries(reader, &automaton, &info, purpose)?;

    for conversion in &info.input_conversions {
        reader.add_spelling(&conversion.from, &conversion.to);
    }
    let purpose = match purpose {
        Purpose::Analysis => "",
        Purpose::Synthesis => " for synthesis",
    };
    let layout = automaton.layout_name();
    let encoder = info.encoder.name();
    reader.found.freedom = Freedom::AsInFirstRelease;
    reader.describe(format!(
        "Morfologik dictionary{purpose} ({layout}, {encoder})"
    ));
    Ok(())
}

/// Spelling the entries takes about as long as adding them, so it gets a thread of its own if it may and can.
fn add_entries(
    reader: &mut Reader<'_>,
    automaton: &Automaton<'_>,
    info: &Info,
    purpose: Purpose,
) -> Result<(), Error> {
    let has_threads = reader.options.threads != 1;
    let mut number = 0;
    let mut added = Ok(());
    let mut take = |batch: Batch| {
        added = add_batch(reader, &batch, purpose, &mut number);
        added.is_ok()
    };
    let spelt = thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(WAITING_BATCHES);
        let work = move || spell(automaton, info, |batch| sender.send(batch).is_ok());
        match has_threads.then(|| thread::Builder::new().spawn_scoped(scope, work)) {
            Some(Ok(speller)) => {
                batches.into_iter().all(take);
                speller
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }
            _ => spell(automaton, info, &mut take),
        }
    });
    added?;
    spelt.map_err(|cause| reader.error(cause))
}

/// `number` is that of the last entry so far.
fn add_batch(
    reader: &mut Reader<'_>,
    batch: &Batch,
    purpose: Purpose,
    number: &mut u64,
) -> Result<(), Error> {
    for entry in batch.entries() {
        *number += 1;
        let place = Place::entry(*number);
        match entry {
            Ok([input, output, tag]) => {
                let asked = (purpose == Purpose::Synthesis).then(|| input.split_once('|'));
                let row = match asked.flatten() {
                    Some((lemma, tag)) => NewRow::new(output, lemma, tag),
                    None => NewRow::new(input, output, tag),
                };
                reader.add(place, row, input)?;
            }
            Err(Bad { cause, text }) => reader.reject(place, cause, text)?,
        }
    }
    Ok(())
}

/// Enforces the limits before any memory is spent, and finds which way the entries map.
fn survey(automaton: &Automaton<'_>, info: &Info, size: usize) -> Result<Purpose, &'static str> {
    // A tiny automaton can spell any number of entries. Real ones have about 6 for each of their bytes.
    let max_entries = (1_000_000 + 100 * size as u64).min(50_000_000);
    let extent = automaton.extent()?;
    let work = extent
        .other_steps
        .saturating_mul(8)
        .saturating_add(extent.bytes);
    if extent.entries > max_entries || work > max_entries * 128 {
        return Err(
            "the automaton spells more than the limit of a million entries plus 100 for each of its bytes, \
             and 50 million in all; it may be damaged",
        );
    }
    let mut entries = 0;
    let mut for_synthesis = 0;
    let mut buffer = Vec::new();
    let mut walk = automaton.walk()?;
    while entries < SAMPLE
        && let Some(spelt) = walk.next_entry()?
    {
        entries += 1;
        if let Ok(entry) = Entry::decode(spelt, info, &mut buffer)
            && entry.tag.is_empty()
            && entry.input.contains(&b'|')
        {
            for_synthesis += 1;
        }
    }
    if for_synthesis * 2 > entries {
        Ok(Purpose::Synthesis)
    } else {
        Ok(Purpose::Analysis)
    }
}
