//! The lines of a CoNLL-U treebank.

use super::BYTE_ORDER_MARK;
use crate::Place;
use crate::tokenize::sentence;
use std::ops::Range;

const COLUMNS: usize = 10;

/// The columns that are read or written.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "CoNLL-U names them")]
pub enum Column {
    Id = 0,
    Form = 1,
    Lemma = 2,
    Upos = 3,
    Xpos = 4,
    Feats = 5,
    Head = 6,
    Deprel = 7,
    Misc = 9,
}

/// What a line of a treebank is.
pub enum Line<'l> {
    /// The end of a sentence.
    Blank,
    /// A comment, a multi-word token or an empty node.
    Other,
    /// A syntactic word.
    Word(Word<'l>),
}

/// The line of a syntactic word.
pub struct Word<'l> {
    line: &'l [u8],
    /// The start of each cell, and then where one after the last would start.
    starts: [usize; COLUMNS + 1],
}

impl<'l> Line<'l> {
    /// Reads a line, which may have its ending.
    ///
    /// # Errors
    ///
    /// It is malformed, for the cause given.
    pub fn parse(line: &'l [u8]) -> Result<Self, String> {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let content = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
        if content.trim_ascii().is_empty() {
            return Ok(Line::Blank);
        }
        if content.starts_with(b"#") {
            return Ok(Line::Other);
        }
        let mut starts = [line.len() - content.len(); COLUMNS + 1];
        let mut count = 1;
        for tab in memchr::memchr_iter(b'\t', line) {
            starts[count.min(COLUMNS)] = tab + 1;
            count += 1;
        }
        if count != COLUMNS {
            return Err(format!(
                "CoNLL-U has {COLUMNS} columns between tabs, and this has {count}"
            ));
        }
        starts[COLUMNS] = line.len() + 1;
        let word = Word { line, starts };
        let id = word.cell(Column::Id);
        let is_in_id = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'.');
        if id.is_empty() || !id.iter().all(is_in_id) {
            Err("its first column is no ID".into())
        } else if id.iter().all(u8::is_ascii_digit) {
            Ok(Line::Word(word))
        } else {
            Ok(Line::Other)
        }
    }

    /// The place of the next word, unless that is as it was before this line.
    pub fn place_after(&self) -> Option<Place> {
        match self {
            Line::Blank => Some(Place::First),
            Line::Other => None,
            Line::Word(word) => {
                let form = String::from_utf8_lossy(word.cell(Column::Form));
                sentence::place_after(&form).or(word.starts_sentence().then_some(Place::First))
            }
        }
    }
}

impl<'l> Word<'l> {
    /// Where a cell is in the line.
    pub fn range(&self, column: Column) -> Range<usize> {
        let column = column as usize;
        self.starts[column]..self.starts[column + 1] - 1
    }

    /// The bytes of a cell.
    pub fn cell(&self, column: Column) -> &'l [u8] {
        &self.line[self.range(column)]
    }

    /// Its place in the sentence, given what the lines before it have left.
    pub fn place(&self, left: Place) -> Place {
        if self.starts_sentence() {
            Place::First
        } else {
            left
        }
    }

    fn starts_sentence(&self) -> bool {
        self.cell(Column::Id) == b"1"
    }
}

/// The lines of a batch, each with its ending.
pub(crate) fn lines(batch: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    batch.split_inclusive(|&byte| byte == b'\n')
}
