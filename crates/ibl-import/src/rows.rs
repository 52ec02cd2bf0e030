//! The rows of all tables, as numbers of interned strings.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The longest cell in bytes. It leaves room in an IBL string for what a word's name adds to its lemma.
const MAX_CELL: usize = ibl_syntax::MAX_STRING - 1024;

/// With these, the rows of any input fit in about 1.5 GB while they are read.
const MAX_ROWS: usize = 50_000_000;
const MAX_TEXT: usize = 512 << 20;
/// What a string takes beside its text.
const STRING_OVERHEAD: usize = 16;

/// Distinct strings, numbered in the order in which they came.
#[derive(Default)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<usize>,
    numbers: HashTable<(u32, u32)>,
}

impl Strings {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: u32) -> &str {
        let start = number
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    /// Frees the memory that only adding strings needs.
    pub fn close(&mut self) {
        self.numbers = HashTable::new();
    }

    fn intern(&mut self, text: &str) -> u32 {
        // Half of the hash is kept beside the number, so that growing the table reads no string.
        let widen = |half: u32| u64::from(half) << 32 | u64::from(half);
        let hash = FxBuildHasher.hash_one(text);
        let half = (hash >> 32) as u32 ^ hash as u32;
        if let Some(&(number, _)) = self
            .numbers
            .find(widen(half), |&(n, h)| h == half && self.get(n) == text)
        {
            return number;
        }
        let number = self.ends.len() as u32;
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.numbers
            .insert_unique(widen(half), (number, half), |&(_, half)| widen(half));
        number
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Row {
    pub form: u32,
    pub lemma: u32,
    pub tag: u32,
}

#[derive(Default)]
pub(crate) struct Rows {
    /// Forms and lemmas.
    pub words: Strings,
    pub tags: Strings,
    pub rows: Vec<Row>,
    /// Where the rows of the present file start.
    first: usize,
    buffer: String,
}

impl Rows {
    /// Gives the index that the next row will have.
    pub fn start_file(&mut self) -> usize {
        self.first = self.rows.len();
        self.first
    }

    pub fn check_limits(&self) -> Result<(), &'static str> {
        let size = |strings: &Strings| strings.text.len() + STRING_OVERHEAD * strings.len();
        if self.rows.len() > MAX_ROWS {
            Err("the tables have more than the limit of 50 million rows")
        } else if size(&self.words) + size(&self.tags) > MAX_TEXT {
            Err("the distinct forms, lemmas and tags take more than the limit of 512 MiB")
        } else {
            Ok(())
        }
    }

    /// Adds a row, trimmed and in NFC, or says what is wrong with it.
    pub fn push(&mut self, form: &str, lemma: &str, tag: &str) -> Result<(), String> {
        let (form, lemma, tag) = (form.trim(), lemma.trim(), tag.trim());
        if form.is_empty() || lemma.is_empty() {
            return Err("the form or the lemma is empty".into());
        }
        // Normalising makes a text at most three times as long.
        let too_long =
            |cell: &str| cell.len() > MAX_CELL / 3 && ibl_syntax::nfc(cell).len() > MAX_CELL;
        if [form, lemma, tag].into_iter().any(too_long) {
            return Err(format!(
                "a cell is longer than the limit of {MAX_CELL} bytes"
            ));
        }
        let Self {
            words,
            tags,
            rows,
            first,
            buffer,
        } = self;
        // The columns of this file may yet be turned round, so a row of an earlier file is no duplicate.
        let previous = rows[*first..].last();
        let mut number = |strings: &mut Strings, text: &str, previous: Option<u32>| match previous {
            Some(previous) if strings.get(previous) == text => previous,
            _ => strings.intern(ibl_syntax::nfc_in(text, buffer)),
        };
        let row = Row {
            form: number(words, form, previous.map(|row| row.form)),
            lemma: number(words, lemma, previous.map(|row| row.lemma)),
            tag: number(tags, tag, None),
        };
        if previous != Some(&row) {
            rows.push(row);
        }
        Ok(())
    }
}
