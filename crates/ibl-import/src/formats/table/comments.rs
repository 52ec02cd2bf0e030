//! Comments, which start with `#` as some forms do.
//!
//! A file has comments if some line starts with `#` and is no row. Then all such lines are comments, and so is ` # ...`
//! after the last cell.

use super::body::Body;
use super::likeness::resemble;
use crate::columns::Role;
use crate::formats::records::Dialect;

pub(super) fn starts_like_one(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

/// A line without what is plainly a remark, for the time when its columns are not yet known.
pub(super) fn without_plain_remark(line: &str) -> &str {
    let starts = [" # ", "\t# "]
        .into_iter()
        .filter_map(|sign| line.find(sign));
    let is_late = |&start: &usize| line[..start].trim().contains([' ', '\t', ',', ';']);
    let is_outside_quotes = |&start: &usize| line[..start].matches('"').count().is_multiple_of(2);
    let start = starts.filter(is_late).filter(is_outside_quotes).min();
    start.map_or(line, |start| &line[..start])
}

/// Whether a line that starts with `#` could be a row.
pub(super) fn is_row(line: &str, dialect: Dialect, body: &Body) -> bool {
    let mut cells = Vec::new();
    if dialect.split(line, &mut cells).is_err() || !body.fits(&cells) {
        return false;
    }
    let columns = body.layout.columns.roles.iter().zip(&cells);
    let words = columns.filter(|(role, _)| matches!(role, Role::Form | Role::Lemma | Role::Cell));
    let words: Vec<&str> = words.map(|(_, cell)| cell.as_ref()).collect();
    let [first, second, ..] = words[..] else {
        return false;
    };
    // A sentence may have as many commas or spaces as a row has.
    let text = line.trim_start();
    let may_be_sentence =
        dialect.delimiter == b' ' || text.starts_with("# ") || text.starts_with("##");
    !first.is_empty()
        && !second.is_empty()
        && (!may_be_sentence
            || first.starts_with('#')
                && second.starts_with('#')
                && (dialect.delimiter == b'\t' || resemble(first, second)))
}

/// The row before a `#` that follows its last cell, if there is such a sign.
pub(super) fn before_remark<'a>(line: &'a str, dialect: Dialect, body: &Body) -> Option<&'a str> {
    let mut cells = Vec::new();
    for (start, _) in line.match_indices('#').take(8) {
        let Some(row) = line[..start].strip_suffix([' ', '\t']) else {
            continue;
        };
        cells.clear();
        let is_whole = dialect.split(row, &mut cells).is_ok()
            && body.fits(&cells)
            && cells.len() >= body.layout.columns.roles.len();
        // In `pound, #, #` the sign is the last cell.
        if is_whole
            && !(line[start..].trim() == "#" && cells.last().is_some_and(|last| last.is_empty()))
        {
            return Some(row);
        }
    }
    None
}

/// Whether what follows a row is a comment even in a file that has no others. No tag has `# ` in it.
pub(super) fn is_plain_remark(remark: &str, body: &Body) -> bool {
    let last = body.layout.columns.roles.last();
    remark.trim_start().starts_with("# ") && matches!(last, Some(Role::Tag | Role::Count))
}
