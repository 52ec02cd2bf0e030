//! The rows of all files, as numbers of interned strings.

use crate::place::Place;
use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The longest cell in bytes. It leaves room in an IBL string for what a word's name adds to its lemma.
const MAX_CELL: usize = ibl_syntax::MAX_STRING - 1024;

/// With these, the rows of any input fit in about 1.5 GB while they are read.
pub(crate) const MAX_ROWS: usize = 50_000_000;
pub(crate) const MAX_TEXT: usize = 512 << 20;
/// What a string takes beside its text.
pub(crate) const STRING_OVERHEAD: usize = 16;

/// Distinct strings, numbered in the order in which they came.
#[derive(Default)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<usize>,
    slots: HashTable<Slot>,
}

/// Half of a string's hash is kept beside its number, so that growing the table reads no string.
#[derive(Clone, Copy)]
struct Slot {
    number: u32,
    half_hash: u32,
}

fn widen(half_hash: u32) -> u64 {
    u64::from(half_hash) << 32 | u64::from(half_hash)
}

impl Strings {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: u32) -> &str {
        let index = number as usize;
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start..self.ends[index]]
    }

    /// Frees the memory that only adding strings needs.
    pub fn close(&mut self) {
        self.slots = HashTable::new();
    }

    fn size(&self) -> usize {
        self.text.len() + STRING_OVERHEAD * self.len()
    }

    fn intern(&mut self, text: &str) -> u32 {
        debug_assert_eq!(self.slots.len(), self.len(), "the strings are closed");
        let hash = FxBuildHasher.hash_one(text);
        let half_hash = (hash >> 32) as u32 ^ hash as u32;
        let is_same = |slot: &Slot| slot.half_hash == half_hash && self.get(slot.number) == text;
        if let Some(slot) = self.slots.find(widen(half_hash), is_same) {
            return slot.number;
        }
        let number = self.ends.len() as u32;
        self.text.push_str(text);
        self.ends.push(self.text.len());
        let slot = Slot { number, half_hash };
        self.slots
            .insert_unique(widen(half_hash), slot, |slot| widen(slot.half_hash));
        number
    }

    /// Interns the NFC of `text`. Neighbouring rows often agree, so `previous` is tried first.
    fn intern_near(&mut self, text: &str, previous: Option<u32>, buffer: &mut String) -> u32 {
        match previous {
            Some(previous) if self.get(previous) == text => previous,
            _ => self.intern(ibl_syntax::nfc_in(text, buffer)),
        }
    }
}

/// A row as a format gives it.
#[derive(Clone, Copy)]
pub(crate) struct NewRow<'a> {
    pub form: &'a str,
    pub lemma: &'a str,
    pub tag: &'a str,
    /// How often the row occurs in some corpus.
    pub count: Option<u64>,
    /// The class that gives the row in its dictionary.
    pub class: Option<SourceClass<&'a str>>,
}

impl<'a> NewRow<'a> {
    pub fn new(form: &'a str, lemma: &'a str, tag: &'a str) -> Self {
        Self {
            form,
            lemma,
            tag,
            count: None,
            class: None,
        }
    }
}

/// `form` and `lemma` are numbers in [`Rows::words`], and `tag` is one in [`Rows::tags`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub form: u32,
    pub lemma: u32,
    pub tag: u32,
}

/// A row with the sum of the counts of all its copies.
pub(crate) struct Merged {
    pub row: Row,
    pub count: Option<u64>,
    /// The index of the first copy in [`Rows::rows`].
    pub first: usize,
}

/// Where the rows come from.
#[derive(Default)]
pub(crate) struct Places {
    /// By the row's index.
    numbers: Vec<u64>,
    stretches: Vec<Stretch>,
}

/// Rows that follow each other in one file.
struct Stretch {
    /// The index of the first.
    start: usize,
    file: String,
    unit: &'static str,
}

impl Places {
    /// The file and the place of the row at this index of [`Rows::rows`].
    pub fn of_row(&self, index: usize) -> (&str, Place) {
        let following = self.stretches.partition_point(|other| other.start <= index);
        let Stretch { file, unit, .. } = &self.stretches[following - 1];
        let number = self.numbers[index];
        (file, Place { unit, number })
    }
}

/// A class of a dictionary, by its name or by the number of that in [`SourceClasses::names`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SourceClass<Name> {
    /// It gives some forms of a word, which may have any number of these.
    Flag(Name),
    /// It gives all forms of a word.
    Paradigm(Name),
}

impl<Name> SourceClass<Name> {
    pub fn map<Other>(self, rename: impl FnOnce(Name) -> Other) -> SourceClass<Other> {
        match self {
            Self::Flag(name) => SourceClass::Flag(rename(name)),
            Self::Paradigm(name) => SourceClass::Paradigm(rename(name)),
        }
    }
}

/// What the files call the classes of their rows.
#[derive(Default)]
pub(crate) struct SourceClasses {
    pub names: Strings,
    /// By the row's index, up to the last row that has a class.
    of_rows: Vec<Option<SourceClass<u32>>>,
}

impl SourceClasses {
    /// For the row at this index of [`Rows::rows`].
    pub fn of_row(&self, index: usize) -> Option<SourceClass<u32>> {
        self.of_rows.get(index).copied().flatten()
    }
}

#[derive(Default)]
pub(crate) struct Rows {
    /// Forms and lemmas.
    pub words: Strings,
    pub tags: Strings,
    /// A row may stand more than once.
    pub rows: Vec<Row>,
    pub classes: SourceClasses,
    /// Kept only where it is set before the first row, since an import has no use for them.
    pub places: Option<Places>,
    /// By the row's index, up to the last row that has a count.
    counts: Vec<Option<u64>>,
    /// Where the rows of the present file start.
    first: usize,
    buffer: String,
}

impl Rows {
    pub fn start_file(&mut self) {
        self.first = self.rows.len();
    }

    /// Starts one of several tables in a file, which until [`Self::go_on_from`] counts as a file of its own.
    pub fn start_table(&mut self) -> usize {
        std::mem::replace(&mut self.first, self.rows.len())
    }

    /// Ends a table, with what [`Self::start_table`] gave.
    pub fn go_on_from(&mut self, start: usize) {
        self.first = start;
    }

    pub fn of_this_file(&self) -> &[Row] {
        &self.rows[self.first..]
    }

    /// Exchanges form and lemma in the rows of the present file.
    pub fn turn_round(&mut self) {
        for row in &mut self.rows[self.first..] {
            std::mem::swap(&mut row.form, &mut row.lemma);
        }
    }

    /// A row of the present file that shows which column is which: one from the middle, since files start with signs
    /// and numbers, and one whose form is not its lemma.
    pub fn sample(&self) -> Option<Row> {
        let rows = self.of_this_file();
        let (early, late) = rows.split_at(rows.len() / 2);
        let inflected = late.iter().chain(early).find(|row| row.form != row.lemma);
        inflected.or(rows.first()).copied()
    }

    pub fn verify_limits(&self) -> Result<(), &'static str> {
        if self.rows.len() > MAX_ROWS {
            Err("the tables have more than the limit of 50 million rows")
        } else if self.words.size() + self.tags.size() + self.classes.names.size() > MAX_TEXT {
            Err("the distinct forms, lemmas and tags take more than the limit of 512 MiB")
        } else {
            Ok(())
        }
    }

    /// Adds a row, trimmed and in NFC, or says what is wrong with it.
    pub fn push(&mut self, new: NewRow<'_>) -> Result<(), String> {
        let [form, lemma, tag] = [new.form, new.lemma, new.tag].map(str::trim);
        if form.is_empty() || lemma.is_empty() {
            return Err("the form or the lemma is empty".into());
        }
        if [form, lemma, tag].into_iter().any(is_too_long) {
            return Err(format!(
                "a cell is longer than the limit of {MAX_CELL} bytes"
            ));
        }
        // The columns of this file may yet be turned round, so a row of an earlier file is no duplicate.
        let previous = self.of_this_file().last().copied();
        let buffer = &mut self.buffer;
        let row = Row {
            form: self
                .words
                .intern_near(form, previous.map(|row| row.form), buffer),
            lemma: self
                .words
                .intern_near(lemma, previous.map(|row| row.lemma), buffer),
            tag: self.tags.intern_near(tag, None, buffer),
        };
        let names = &mut self.classes.names;
        let intern = |name| names.intern_near(name, None, buffer);
        let class = new.class.map(|class| class.map(intern));

        let index = self.rows.len();
        if previous == Some(row) && new.count.is_none() && self.classes.of_row(index - 1) == class {
            return Ok(());
        }
        self.rows.push(row);
        if new.count.is_some() {
            self.counts.resize(index, None);
            self.counts.push(new.count);
        }
        if class.is_some() {
            self.classes.of_rows.resize(index, None);
            self.classes.of_rows.push(class);
        }
        Ok(())
    }

    /// Notes where the row that was just pushed stands, unless it repeated the one before it.
    pub fn note_place(&mut self, file: &str, Place { unit, number }: Place) {
        let Some(Places { numbers, stretches }) = &mut self.places else {
            return;
        };
        if numbers.len() == self.rows.len() {
            return;
        }
        let continues = |last: &Stretch| last.file == file && last.unit == unit;
        if !stretches.last().is_some_and(continues) {
            let start = numbers.len();
            let file = file.to_owned();
            stretches.push(Stretch { start, file, unit });
        }
        numbers.push(number);
    }

    /// Each distinct row once, in the order of reading. Only copies whose count is `wanted` take part.
    pub fn merged(&self, wanted: impl Fn(Option<u64>) -> bool) -> Vec<Merged> {
        let mut merged = IndexMap::<Row, Merged, FxBuildHasher>::default();
        for (index, &row) in self.rows.iter().enumerate() {
            let count = self.counts.get(index).copied().flatten();
            if !wanted(count) {
                continue;
            }
            let sum = merged.entry(row).or_insert(Merged {
                row,
                count: None,
                first: index,
            });
            if let Some(count) = count {
                sum.count = Some(count.saturating_add(sum.count.unwrap_or(0)));
            }
        }
        merged.into_values().collect()
    }
}

fn is_too_long(cell: &str) -> bool {
    // Normalising makes a text at most three times as long.
    cell.len() > MAX_CELL / 3 && ibl_syntax::nfc(cell).len() > MAX_CELL
}
