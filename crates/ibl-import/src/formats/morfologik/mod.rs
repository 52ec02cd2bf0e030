//! Morfologik dictionaries: an automaton that spells the entries, and an `.info` file that says how to read them.

mod automaton;
mod entry;
mod info;

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use crate::error::Error;
use crate::rows::NewRow;
use crate::tags::Freedom;
use automaton::{Automaton, MAGIC};
use entry::Entry;
use info::Info;
use std::borrow::Cow;

/// Entries that show whether a dictionary is one for synthesis.
const SAMPLE: u64 = 1000;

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

    let mut walk = automaton.walk().map_err(|cause| reader.error(cause))?;
    let mut buffer = Vec::new();
    let mut number = 0;
    while let Some(step) = walk.step().map_err(|cause| reader.error(cause))? {
        if !step.is_entry {
            continue;
        }
        number += 1;
        let place = Place::entry(number);
        let entry = Entry::decode(step.spelt, &info, &mut buffer);
        match entry.and_then(|entry| cells(&entry, &info)) {
            Ok([input, output, tag]) => {
                let row = match (purpose, input.split_once('|')) {
                    (Purpose::Synthesis, Some((lemma, tag))) => NewRow::new(&output, lemma, tag),
                    _ => NewRow::new(&input, &output, &tag),
                };
                reader.add(place, row, &input)?;
            }
            Err(cause) => {
                let (text, _) = info.encoding.decode_without_bom_handling(step.spelt);
                reader.reject(place, cause, &text)?;
            }
        }
    }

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
        && let Some(step) = walk.step()?
    {
        entries += u64::from(step.is_entry);
        if step.is_entry
            && let Ok(entry) = Entry::decode(step.spelt, info, &mut buffer)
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

/// The input, the output and the tag as text.
fn cells<'a>(entry: &Entry<'a>, info: &Info) -> Result<[Cow<'a, str>; 3], String> {
    let decode = |cell: &'a [u8]| {
        let encoding = info.encoding;
        match encoding.decode_without_bom_handling_and_without_replacement(cell) {
            None => Err(format!("not valid {}", encoding.name())),
            Some(_) if cell.contains(&0) => Err("a NUL character".to_owned()),
            Some(text) => Ok(text),
        }
    };
    Ok([
        decode(entry.input)?,
        decode(entry.output)?,
        decode(entry.tag)?,
    ])
}
