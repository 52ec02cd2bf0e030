//! What the values of each column are like, in a sample of the rows.

use super::likeness::{Letters, SAME_AS_FORM, is_missing};
use super::numbers::Notation;
use crate::formats::records::Cells;
use crate::tags;
use rustc_hash::{FxHashMap, FxHashSet};

/// The sample is so many stretches of so many rows, since the rows of one lemma stand together.
const STRETCHES: usize = 20;
const STRETCH: usize = 100;
/// So many rows show whether two columns are alike, and so many values whether a column has known tags.
const COMPARED: usize = 200;
/// Fewer rows say little by how often their values repeat.
pub(super) const MANY_ROWS: usize = 50;

/// How many of a hundred items have a property. It is 0 if there are none.
pub(super) fn percent<T>(
    items: impl IntoIterator<Item = T>,
    mut holds: impl FnMut(T) -> bool,
) -> usize {
    let mut all = 0;
    let mut holding = 0;
    for item in items {
        all += 1;
        holding += usize::from(holds(item));
    }
    holding * 100 / all.max(1)
}

/// At most `most` of the items, from all over.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}

/// The labels of a tag in any set.
pub(super) fn labels(tag: &str) -> impl Iterator<Item = &str> {
    let pieces = tag.split(|c: char| !c.is_alphanumeric());
    pieces.filter(|label| !label.is_empty())
}

pub(super) struct Column<'a> {
    /// One for each row of the sample, and empty where the row is too short.
    pub cells: Vec<&'a str>,
    /// The cells that are neither empty nor a dash.
    pub values: Vec<&'a str>,
    pub distinct: usize,
    /// How its numbers are written, if it has little else.
    pub numbers: Option<Notation>,
    /// How many of a hundred values a bundled tag set knows.
    pub known: usize,
}

impl<'a> Column<'a> {
    fn new(cells: Vec<&'a str>) -> Self {
        let mut values = cells.clone();
        values.retain(|cell| !is_missing(cell));
        let mut answers = FxHashMap::default();
        let is_known = |&value: &&'a str| {
            let answer = answers.entry(value);
            *answer.or_insert_with(|| tags::is_known(value))
        };
        Self {
            distinct: values.iter().collect::<FxHashSet<_>>().len(),
            numbers: Notation::of(&values),
            known: percent(spread(&values, COMPARED), is_known),
            cells,
            values,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
    }

    /// How many of a hundred values have a property.
    pub fn percent(&self, holds: impl Fn(&str) -> bool) -> usize {
        percent(&self.values, |value| holds(value))
    }

    /// Whether the values are few, or made of few labels.
    pub fn is_closed(&self) -> bool {
        let labels = self.values.iter().flat_map(|value| labels(value));
        let distinct_labels = labels.collect::<FxHashSet<_>>().len();
        self.distinct.min(distinct_labels) * 2 <= self.values.len()
    }

    /// Whether the values are written like codes: `NNS`, `Ncfsg`, `subst:sg`.
    pub fn is_coded(&self) -> bool {
        let is_code = |value: &str| {
            let has_sign = value.contains(|c: char| c.is_ascii_digit() || ":;|=+.<_".contains(c));
            let is_capitals =
                value.contains(char::is_uppercase) && !value.contains(char::is_lowercase);
            !value.contains(' ') && (has_sign || is_capitals)
        };
        self.percent(is_code) >= 80
    }

    /// Whether the values cannot well be words.
    pub fn is_surely_tags(&self) -> bool {
        let is_tiny_set =
            self.values.len() >= 2 * MANY_ROWS && self.distinct * 20 <= self.values.len();
        self.known >= 80 || is_tiny_set && self.is_coded()
    }

    pub fn mean_length(&self) -> f64 {
        let letters: usize = self.values.iter().map(|value| value.chars().count()).sum();
        letters as f64 / self.values.len().max(1) as f64
    }

    /// How many of a hundred values show how a word is pronounced, or where its morphs meet.
    pub fn transcribed(&self) -> usize {
        self.percent(|value| {
            let is_phonetic = |c: char| matches!(c, '\u{250}'..='\u{2af}' | 'ˈ' | 'ˌ' | 'ː');
            value.starts_with(['/', '[']) || value.contains(is_phonetic)
        })
    }

    pub fn segmented(&self) -> usize {
        self.percent(|value| value.contains(['|', '+', '·', '~', '<', '>']) || value.contains("@@"))
    }
}

pub(super) struct Profile<'a> {
    pub columns: Vec<Column<'a>>,
    pub rows: usize,
}

impl<'a> Profile<'a> {
    pub fn new(rows: &[&'a Cells<'_>], width: usize) -> Self {
        let stretches: Vec<&[&Cells<'_>]> = rows.chunks(STRETCH).collect();
        let sample: Vec<&Cells<'_>> = spread(&stretches, STRETCHES)
            .flat_map(|stretch| stretch.iter().copied())
            .collect();
        let column = |index: usize| {
            let cell = |row: &&'a Cells<'_>| row.get(index).map_or("", |cell| cell.as_ref());
            Column::new(sample.iter().map(cell).collect())
        };
        Self {
            columns: (0..width).map(column).collect(),
            rows: sample.len(),
        }
    }

    /// The columns that have something in them.
    pub fn used(&self) -> Vec<usize> {
        let all = 0..self.columns.len();
        all.filter(|&index| !self.columns[index].is_empty())
            .collect()
    }

    /// The cells of two columns, row by row.
    pub fn pairs(&self, a: usize, b: usize) -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
        let firsts = self.columns[a].cells.iter().copied();
        firsts.zip(self.columns[b].cells.iter().copied())
    }

    /// In how many of a hundred rows that have both the two cells look like forms of one word.
    pub fn likeness(&self, a: usize, b: usize) -> usize {
        let pairs = self.pairs(a, b);
        let filled: Vec<_> = pairs
            .filter(|&(a, b)| !is_missing(a) && !is_missing(b))
            .collect();
        // `=` says nothing about which of the other columns has the form.
        let written =
            spread(&filled, COMPARED).filter(|&&(a, b)| (a == SAME_AS_FORM) == (b == SAME_AS_FORM));
        percent(written, |&(a, b)| Letters::of(a).resembles(&Letters::of(b)))
    }

    /// For each row, its cells in these columns.
    pub fn keys(&self, columns: &[usize]) -> impl Iterator<Item = Vec<&'a str>> {
        let cell = |row: usize, column: usize| self.columns[column].cells[row];
        (0..self.rows).map(move |row| columns.iter().map(|&column| cell(row, column)).collect())
    }

    /// How many rows differ in these columns.
    pub fn combinations(&self, columns: &[usize]) -> usize {
        self.keys(columns).collect::<FxHashSet<_>>().len()
    }

    /// Whether rows that agree in `columns` nearly always agree in `other` too. False if hardly any rows agree.
    pub fn decide(&self, columns: &[usize], other: usize) -> bool {
        let without = self.combinations(columns);
        let with = self.combinations(&[columns, &[other]].concat());
        let repeats = self.rows - without;
        repeats >= 2 && (with - without) * 10 <= repeats
    }
}
