//! The tab-separated lines that [`Entry::write_rows`](crate::Entry::write_rows) and `ibl-lookup` write.

use crate::{Error, ErrorKind, Result};

/// An answer is held until it is whole, so that an error leaves no half of it.
const MAX_ANSWER: usize = 1 << 29;

/// Refuses output that has grown past the limit on one answer, 512 MiB.
///
/// # Errors
///
/// It is longer.
#[inline]
pub fn within_answer(out: &[u8]) -> Result<()> {
    let too_long = || {
        Error::new(
            ErrorKind::Limit,
            format_args!("the limit on the answer to one query is {MAX_ANSWER} bytes"),
        )
    };
    if out.len() <= MAX_ANSWER {
        Ok(())
    } else {
        Err(too_long())
    }
}

/// Appends a value with its tabs, newlines and backslashes escaped. The string `_` is `\_`, as `_` is an open value.
#[inline(always)]
pub fn push_escaped(line: &mut Vec<u8>, text: &[u8]) {
    if may_need_escape(text) {
        push_slowly(line, text);
    } else {
        line.extend_from_slice(text);
    }
}

/// Most texts are short, and are tested as one or two integers.
#[inline(always)]
fn may_need_escape(text: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 0xFF;
    let has_below = |bytes: u64, bound: u8| {
        bytes.wrapping_sub(ONES * u64::from(bound)) & !bytes & (ONES << 7) != 0
    };
    let has_special =
        |bytes: u64| has_below(bytes, b'\n' + 1) | has_below(bytes ^ (ONES * u64::from(b'\\')), 1);
    if let Some(&last) = text.last_chunk() {
        let mut chunks = text.as_chunks().0.iter().chain([&last]);
        chunks.any(|&chunk| has_special(u64::from_le_bytes(chunk)))
    } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        has_special(
            u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last)),
        )
    } else {
        text.iter()
            .any(|byte| matches!(byte, b'\t' | b'\n' | b'\\' | b'_'))
    }
}

#[cold]
fn push_slowly(line: &mut Vec<u8>, text: &[u8]) {
    if text == b"_" {
        line.extend_from_slice(b"\\_");
    } else {
        for &byte in text {
            match byte {
                b'\t' => line.extend_from_slice(b"\\t"),
                b'\n' => line.extend_from_slice(b"\\n"),
                b'\\' => line.extend_from_slice(b"\\\\"),
                _ => line.push(byte),
            }
        }
    }
}

/// Appends a cell and the tab or newline after it.
#[inline]
pub(crate) fn push_cell(line: &mut Vec<u8>, text: Option<&[u8]>, last: bool) {
    match text {
        Some(text) => push_escaped(line, text),
        None => line.push(b'_'),
    }
    line.push(if last { b'\n' } else { b'\t' });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_special_byte_is_escaped_at_any_place_of_a_text_of_any_length() {
        for (special, escaped) in [("\t", r"\t"), ("\n", r"\n"), ("\\", r"\\"), ("\0", "\0")] {
            for (before, after) in
                (0..20).flat_map(|before| (0..20).map(move |after| (before, after)))
            {
                let text =
                    |middle: &str| ["a".repeat(before), middle.into(), "_".repeat(after)].concat();
                let mut line = Vec::new();
                push_escaped(&mut line, text(special).as_bytes());
                assert_eq!(line, text(escaped).as_bytes());
            }
        }
    }
}
