//! Rows as tab-separated lines.

use crate::{Entry, Error, ErrorKind, Result, Selection};

/// An answer is held until it is whole, so that an error leaves no half of it.
const MAX_ANSWER: usize = 1 << 29;

/// Refuses output that has grown past the limit on one answer.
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

/// Appends the rows of an entry as lines that each start with `prefix`.
#[inline]
pub fn write_rows(
    entry: &Entry<'_>,
    selection: &Selection,
    prefix: &[u8],
    out: &mut Vec<u8>,
) -> Result<()> {
    entry.with_engine(|engine| {
        let (view, width) = (entry.view, selection.columns.len());
        let table = engine.table(view, selection)?;
        let (start, lead) = (out.len(), table.map_or(0, |table| table.lead as usize));
        let cells = |out: &mut Vec<u8>, row, mut columns: std::ops::Range<usize>| {
            columns.try_for_each(|at| {
                push_cell(
                    out,
                    engine.cell(view, table, width, (row, at))?,
                    at + 1 == width,
                );
                within_answer(out)
            })
        };
        if engine.count(table) == 0 {
            return Ok(());
        }
        out.extend_from_slice(prefix);
        cells(out, 0, 0..lead)?;
        let head = start..out.len();
        if let Some(tails) = table.and_then(|table| engine.memo.tails(table)) {
            for (row, tail) in tails.enumerate() {
                if row > 0 {
                    out.extend_from_within(head.clone());
                }
                out.extend_from_slice(tail);
                within_answer(out)?;
            }
            return Ok(());
        }
        (0..engine.count(table)).try_for_each(|row| {
            if row > 0 {
                out.extend_from_within(head.clone());
            }
            cells(out, row, lead..width)
        })
    })
}
