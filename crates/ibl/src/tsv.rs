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
#[inline]
pub fn push_escaped(line: &mut Vec<u8>, text: &[u8]) {
    let special = |byte: u8| (byte == b'\t') | (byte == b'\n') | (byte == b'\\');
    // A fold has no early exit, so it is compiled to vector instructions.
    if text == b"_" {
        line.extend_from_slice(b"\\_");
    } else if !text.iter().fold(false, |any, &byte| any | special(byte)) {
        line.extend_from_slice(text);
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
