//! Morfologik dictionaries, whose entries are `form SEP codes tail SEP tag`.

mod automaton;
mod info;

use super::Reader;
use crate::error::Error;
use crate::rows::Rows;
use automaton::Automaton;
use info::{Encoder, Info};
use std::ops::ControlFlow;

/// The first bytes of a dictionary.
pub(crate) const MAGIC: &[u8] = b"\\fsa";

/// The code that keeps nothing of the form.
const REMOVE_ALL: usize = 255;
/// Entries that show whether a dictionary is one for synthesis.
const SAMPLE: usize = 1000;

pub(crate) fn read_dictionary(
    reader: &mut Reader<'_>,
    bytes: &[u8],
    info_name: &str,
    info: &str,
) -> Result<(), Error> {
    let automaton = Automaton::new(bytes).map_err(|cause| reader.error(cause))?;
    let info = Info::parse(info).map_err(|cause| Error::new(info_name, cause))?;
    let synthesis = survey(&automaton, &info, bytes.len()).map_err(|cause| reader.error(cause))?;
    let (mut lemma, mut number, mut counted) = (Vec::new(), 0, Ok(()));
    let walked = automaton.walk(|entry, is_final| {
        if is_final {
            number += 1;
            let outcome = decode(entry, &info, &mut lemma)
                .and_then(|(form, tag)| add(reader.rows, &info, [form, &lemma, tag], synthesis));
            counted = reader.count(outcome, "entry", number, || {
                info.encoding.decode_without_bom_handling(entry).0.into()
            });
        }
        if counted.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break("")
        }
    });
    counted?;
    walked.map_err(|cause| reader.error(cause))?;
    let purpose = if synthesis { " for synthesis" } else { "" };
    let encoder = format!("{:?}", info.encoder).to_uppercase();
    reader.found.format.push(format!(
        "Morfologik dictionary{purpose} ({}, {encoder})",
        automaton.layout_name()
    ));
    Ok(())
}

/// Checks the limits before any memory is spent, and tells whether the entries map `lemma|tag` to a form.
fn survey(automaton: &Automaton<'_>, info: &Info, size: usize) -> Result<bool, &'static str> {
    // A tiny automaton can spell any number of entries. Real ones have about 6 for each of their bytes.
    let max_entries = (1_000_000 + 100 * size as u64).min(50_000_000);
    let (mut entries, mut work, mut reversed) = (0, 0, 0);
    let mut lemma = Vec::new();
    automaton.walk(|entry, is_final| {
        entries += u64::from(is_final);
        work += if is_final { entry.len() as u64 } else { 8 };
        if is_final && entries <= SAMPLE as u64 {
            let decoded = decode(entry, info, &mut lemma);
            reversed += u64::from(decoded.is_ok_and(|(form, tag)| tag.is_empty() && form.contains(&b'|')));
        }
        if entries > max_entries || work > max_entries * 128 {
            return ControlFlow::Break(
                "the automaton spells more than the limit of a million entries plus 100 for each of its bytes, \
                 and 50 million in all; it may be damaged",
            );
        }
        ControlFlow::Continue(())
    })?;
    Ok(reversed * 2 > entries.min(SAMPLE as u64))
}

/// Gives the form and the tag, and leaves the lemma in `lemma`.
fn decode<'a>(
    mut entry: &'a [u8],
    info: &Info,
    lemma: &mut Vec<u8>,
) -> Result<(&'a [u8], &'a [u8]), String> {
    const NO_LEMMA: &str = "no lemma, as in a spelling dictionary";
    let cut = |bytes: &'a [u8]| {
        bytes
            .iter()
            .position(|&byte| byte == info.separator)
            .map(|at| (&bytes[..at], &bytes[at + 1..]))
    };
    if info.has_frequencies {
        entry = entry.split_last().map_or(entry, |(_, rest)| {
            rest.strip_suffix(&[info.separator]).unwrap_or(rest)
        });
    }
    let (form, rest) = cut(entry).ok_or(NO_LEMMA)?;
    let (codes, rest) = rest
        .split_at_checked(info.encoder as usize)
        .ok_or(NO_LEMMA)?;
    let (tail, tag) = cut(rest).unwrap_or((rest, &[]));
    let code = |i: usize| usize::from(codes[i].wrapping_sub(b'A'));
    // The form loses `removed` bytes at `start`, and `trimmed` bytes at its end.
    let (start, removed, trimmed) = match info.encoder {
        Encoder::None => (0, 0, REMOVE_ALL),
        Encoder::Suffix => (0, 0, code(0)),
        Encoder::Prefix => (0, code(0), code(1)),
        Encoder::Infix => (code(0), code(1), code(2)),
    };
    lemma.clear();
    if removed != REMOVE_ALL && trimmed != REMOVE_ALL {
        let kept = form
            .len()
            .checked_sub(trimmed)
            .and_then(|end| form.get(start + removed..end));
        let kept = kept.ok_or("its codes cut more than the form has")?;
        lemma.extend_from_slice(&form[..start]);
        lemma.extend_from_slice(kept);
    }
    lemma.extend_from_slice(tail);
    Ok((form, tag))
}

fn add(rows: &mut Rows, info: &Info, cells: [&[u8]; 3], synthesis: bool) -> Result<(), String> {
    let [Some(form), Some(lemma), Some(tag)] = cells.map(|cell| {
        info.encoding
            .decode_without_bom_handling_and_without_replacement(cell)
    }) else {
        return Err(format!("not valid {}", info.encoding.name()));
    };
    if cells.iter().any(|cell| cell.contains(&0)) {
        return Err("a NUL character".into());
    }
    match form.split_once('|').filter(|_| synthesis) {
        Some((base, tag)) => rows.push(&lemma, base, tag),
        None => rows.push(&form, &lemma, &tag),
    }
}
