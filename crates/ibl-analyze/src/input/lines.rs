//! The lines of a batch. Each is given without its ending, and the last one need not have any.

use std::ops::Range;

/// Lines that end with LF or CRLF.
pub(crate) fn by_line_feeds(batch: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_open = batch.last().is_some_and(|&last| last != b'\n');
    let ends = memchr::memchr_iter(b'\n', batch).chain(is_open.then_some(batch.len()));
    let mut next = 0;
    ends.map(move |end| {
        let start = std::mem::replace(&mut next, end + 1);
        let is_crlf = end > start && batch[end - 1] == b'\r';
        start..end - usize::from(is_crlf)
    })
}

/// Lines that end with LF, CRLF or CR.
pub(crate) fn by_any_ending(batch: &str) -> impl Iterator<Item = &str> {
    let mut ends = memchr::memchr2_iter(b'\n', b'\r', batch.as_bytes());
    let mut start = 0;
    std::iter::from_fn(move || {
        let end = ends.find(|&end| end >= start).unwrap_or(batch.len());
        let line = batch.get(start..end).filter(|_| start < batch.len())?;
        start = end + 1 + usize::from(batch.as_bytes()[end..].starts_with(b"\r\n"));
        Some(line)
    })
}

/// The last of the lines that [`by_any_ending`] gives.
pub(crate) fn last(batch: &[u8]) -> &[u8] {
    let batch = batch.strip_suffix(b"\n").unwrap_or(batch);
    let batch = batch.strip_suffix(b"\r").unwrap_or(batch);
    let start = memchr::memrchr2(b'\n', b'\r', batch).map_or(0, |end| end + 1);
    &batch[start..]
}
