//! The `.dic` file: a count, and then a stem on each line, as in `drank/AB po:verb st:drink`.

use super::aff::Aff;
use super::fields::Fields;
use super::flags::Flags;
use super::text;
use crate::error::Error;
use crate::formats::reader::{Place, Reader};
use std::rc::Rc;

pub(super) struct Stem {
    pub line: u64,
    pub text: String,
    pub flags: Flags,
    pub fields: Rc<Fields>,
}

impl Stem {
    /// A word without flags that the file does not list.
    pub fn plain(text: String) -> Self {
        Self {
            line: 1,
            text,
            flags: Flags::default(),
            fields: Rc::default(),
        }
    }
}

pub(super) fn read(bytes: &[u8], aff: &Aff, reader: &mut Reader<'_>) -> Result<Vec<Stem>, Error> {
    let mut lines = text::lines(bytes).peekable();
    lines.next_if(|(_, line)| is_count(line));
    let mut stems = Vec::new();
    let mut comments = 0;
    for (number, line) in lines {
        if is_comment(line) {
            comments += 1;
            continue;
        }
        match parse(number, line, aff) {
            Ok(stem) if stem.text.is_empty() => comments += 1,
            Ok(stem) => stems.push(stem),
            Err(cause) => {
                let (line, _) = aff.encoding.decode_without_bom_handling(line);
                reader.reject(Place::line(number), cause, &line)?;
            }
        }
    }
    reader.leave_out(comments, "comment");
    Ok(stems)
}

/// Whether the first line has the number of stems.
pub(super) fn is_count(line: &[u8]) -> bool {
    let first = text::words(line).next();
    first.is_some_and(|word| word.iter().all(u8::is_ascii_digit))
}

/// The format has no comments, so dictionaries write them as words that no text has.
fn is_comment(line: &[u8]) -> bool {
    matches!(
        line,
        [b'\t' | b' ', ..] | [b'#' | b'/', b' ' | b'\t' | b'#', ..]
    )
}

fn parse(number: u64, line: &[u8], aff: &Aff) -> Result<Stem, String> {
    let (entry, fields) = line.split_at(start_of_fields(line));
    // A slash at the start or after a backslash belongs to the word.
    let slash = (1..entry.len()).find(|&at| entry[at] == b'/' && entry[at - 1] != b'\\');
    let (word, flags) = match slash {
        Some(slash) => (&entry[..slash], &entry[slash + 1..]),
        None => (entry, &[][..]),
    };
    let word = text::decode(word, aff.encoding)?.replace("\\/", "/");
    Ok(Stem {
        line: number,
        text: aff.conversions.without_ignored(word.trim()),
        flags: aff.flags(text::words(flags).next().unwrap_or_default())?,
        fields: aff.fields(fields)?,
    })
}

/// A stem may have spaces, so it ends only at a tab, a remark, or a space before a field such as `po:`.
fn start_of_fields(line: &[u8]) -> usize {
    let starts_fields = |&at: &usize| {
        matches!(
            line[at..],
            [b'\t', ..] | [b' ', b'#', ..] | [b' ', _, _, b':', ..]
        )
    };
    (0..line.len()).find(starts_fields).unwrap_or(line.len())
}
