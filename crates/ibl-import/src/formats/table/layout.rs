//! Finds a table's header and columns in its first rows.

use super::header::{self, filled};
use super::likeness::{SAME_AS_FORM, is_missing, resemble};
use super::numbers::{Notation, Purpose, purpose};
use super::profile::{Profile, percent};
use super::refusal::Refusal;
use super::roles;
use super::words::{Finder, Words};
use crate::columns::{Columns, Role};
use crate::error::counted;
use crate::formats::reader::{Place, Reader};
use crate::formats::records::Cells;
use crate::headings::Heading;
use crate::options::Options;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// Detection compares columns with each other, which would take long for more.
const MAX_WIDTH: usize = 2000;

/// What is known about a table before its rows are looked at.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub options: &'a Options,
    pub has_lexicon: bool,
    /// Whether any white space parts the cells, so that a sentence has many.
    pub is_spaced: bool,
}

/// How a table saves writing the lemma.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shorthand {
    None,
    /// `=` is a lemma that is the form.
    EqualsSign,
    /// A row without a lemma has that of the row above it.
    Above,
}

/// The lines above the rows.
#[derive(Clone, Default)]
pub(super) struct Top {
    pub title_lines: usize,
    pub header_lines: usize,
    /// One for each column that has a heading.
    pub names: Vec<String>,
}

impl Top {
    pub fn lines(&self) -> usize {
        self.title_lines + self.header_lines
    }

    /// `header` is where the header stands, if there is one.
    pub fn describe(&self, header: Option<Place>, reader: &mut Reader<'_>) {
        let title = counted(self.title_lines, "title line");
        match (header, self.title_lines) {
            (None, 0) => {}
            (None, _) => reader.describe(title),
            (Some(place), 0) => reader.describe(format!("header on {place}")),
            (Some(place), _) => reader.describe(format!("header on {place} below {title}")),
        }
    }

    fn with_header(rows: &[Cells<'_>], line: usize) -> Self {
        let starts = [line.checked_sub(1), Some(line)];
        for upper in starts.into_iter().flatten() {
            if let Some([upper_row, lower_row]) = rows.get(upper..upper + 2)
                && (upper < line || lower_row.first().is_some_and(|cell| cell.is_empty()))
                && let Some(names) = header::in_two_lines(upper_row, lower_row)
            {
                return Self {
                    title_lines: upper,
                    header_lines: 2,
                    names,
                };
            }
        }
        let mut names: Vec<String> = rows[line].iter().map(|name| name.to_string()).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        // Markdown draws a rule below its header.
        let is_rule = |row: &Cells<'_>| {
            let is_drawn = |cell: &str| {
                cell.is_empty() || cell.contains("---") && is_missing(cell.trim_matches(':'))
            };
            row.iter().all(|cell| is_drawn(cell))
        };
        Self {
            title_lines: line,
            header_lines: 1 + usize::from(rows.get(line + 1).is_some_and(is_rule)),
            names,
        }
    }
}

pub(super) struct Layout {
    pub top: Top,
    pub columns: Columns,
    /// How many cells a row may have. Those beyond `columns` must be empty, as a spreadsheet leaves them.
    pub widths: RangeInclusive<usize>,
    /// Whether the content, and not a header or an option, has told the columns.
    pub is_detected: bool,
    /// Whether the rows must still show which column is the form and which the lemma.
    pub is_order_open: bool,
    pub shorthand: Shorthand,
    /// The columns that are empty wherever the lemma is, and go on from above with it.
    pub continued: Vec<usize>,
    pub counts: Notation,
    /// Whether a paradigm table has no cell for the form that is its lemma.
    pub lacks_citation_form: bool,
    /// The columns with some of their values, for messages.
    pub overview: String,
}

impl Layout {
    /// `rows` are the first rows of the table, with what stands above them.
    pub fn detect(rows: &[Cells<'_>], setting: Setting<'_>) -> Result<Self, Refusal> {
        let wanted = setting.options.header;
        if wanted != Some(false)
            && let Some(line) = header::named(rows)
        {
            return Self::below(Top::with_header(rows, line), rows, setting);
        }
        let title_lines = header::title_lines(rows, usual_width(rows).0, setting.is_spaced);
        let headless = Top {
            title_lines,
            ..Top::default()
        };
        let has_header =
            wanted.unwrap_or_else(|| first_row_stands_out(&rows[title_lines..], setting));
        if has_header && !rows.is_empty() {
            return Self::below(Top::with_header(rows, title_lines), rows, setting);
        }
        Self::below(headless, rows, setting)
    }

    fn below(mut top: Top, rows: &[Cells<'_>], setting: Setting<'_>) -> Result<Self, Refusal> {
        let rows = &rows[top.lines()..];
        let common = common_widths(rows);
        let widest = (*common.end()).max(top.names.len());
        let given = setting.options.columns.as_ref();
        if widest > MAX_WIDTH && given.is_none() {
            return Err(Refusal::no_table(
                "the rows have more than the limit of 2,000 cells",
            ));
        }
        let is_usual = |row: &&Cells<'_>| {
            (common.contains(&row.len()) || row.len() == widest) && filled(row) > 0
        };
        let body: Vec<&Cells<'_>> = rows.iter().filter(is_usual).collect();
        let named = given.map_or(0, |columns| columns.roles.len());
        let profile = Profile::new(&body, widest.min(MAX_WIDTH).max(named));
        if top.names.len() + 1 == widest && widest > 2 && is_serial(&profile, 0) {
            // R writes no heading above the numbers of its rows.
            top.names.insert(0, String::new());
        }

        let (mut columns, is_order_open) = match given {
            Some(columns) => (columns.clone(), false),
            None => find_columns(&profile, &top.names, setting)?,
        };
        let needed = profile.used().last().map_or(0, |last| last + 1);
        if given.is_none() {
            trim(&mut columns, &top, needed, widest);
        }
        let is_named = |name: &String| matches!(Heading::of(name), Heading::Lemma(_));
        let mut layout = Self {
            widths: widths(&columns, &common, needed),
            is_detected: given.is_none() && !top.names.iter().any(is_named),
            is_order_open,
            shorthand: Shorthand::None,
            continued: Vec::new(),
            counts: Notation::Whole,
            lacks_citation_form: false,
            overview: Refusal::overview(&profile, &top.names),
            columns,
            top,
        };
        layout.find_particulars(&profile);
        Ok(layout)
    }

    fn find_particulars(&mut self, profile: &Profile<'_>) {
        let columns = &self.columns;
        if let Some(column) = columns.position(&Role::Count) {
            self.counts = profile.columns[column].numbers.unwrap_or(Notation::Whole);
        }
        let Some(lemma) = columns.position(&Role::Lemma) else {
            return;
        };
        let Some(form) = columns.position(&Role::Form) else {
            let is_citation_form = |(cell, role): (usize, &Role)| {
                let same = percent(profile.pairs(lemma, cell), |(lemma, form)| lemma == form);
                *role == Role::Cell && same >= 50
            };
            self.lacks_citation_form = !columns.roles.iter().enumerate().any(is_citation_form);
            return;
        };

        self.shorthand = shorthand(profile, form, lemma);
        if self.shorthand == Shorthand::None && self.is_order_open {
            self.shorthand = shorthand(profile, lemma, form);
            if self.shorthand != Shorthand::None {
                self.columns.swap_form_and_lemma();
            }
        }
        self.is_order_open &= self.shorthand == Shorthand::None;
        if self.shorthand == Shorthand::Above
            && let Some(lemma) = self.columns.position(&Role::Lemma)
        {
            let goes_with_lemma = |&column: &usize| {
                let mut pairs = profile.pairs(lemma, column);
                pairs.all(|(lemma, other)| !lemma.is_empty() || other.is_empty())
            };
            self.continued = (0..self.columns.roles.len())
                .filter(goes_with_lemma)
                .collect();
        }
    }
}

/// Also says whether the order of form and lemma is still open.
fn find_columns(
    profile: &Profile<'_>,
    names: &[String],
    setting: Setting<'_>,
) -> Result<(Columns, bool), Refusal> {
    let mut headings: Vec<Heading> = names.iter().map(|name| Heading::of(name)).collect();
    headings.resize(profile.columns.len(), Heading::Unknown);
    let finder = Finder {
        profile,
        headings: &headings,
        has_lexicon: setting.has_lexicon,
    };
    let words = finder
        .find()
        .ok_or_else(|| Refusal::explain(profile, names))?;
    let columns = roles::assign(profile, &words, &headings, names);
    Ok((columns, matches!(words, Words::Either { .. })))
}

fn first_row_stands_out(rows: &[Cells<'_>], setting: Setting<'_>) -> bool {
    let Some((first, below)) = rows.split_first() else {
        return false;
    };
    let common = common_widths(below);
    let width = *common.end();
    if width > MAX_WIDTH || first.len() + 1 < *common.start() || filled(first) > width {
        return false;
    }
    let body: Vec<&Cells<'_>> = below
        .iter()
        .filter(|row| common.contains(&row.len()))
        .collect();
    let profile = Profile::new(&body, width);
    let found = || {
        find_columns(&profile, &[], setting)
            .ok()
            .map(|(columns, _)| columns)
    };
    let columns = setting.options.columns.clone().or_else(found);
    columns.is_some_and(|columns| {
        first.len() >= width.min(columns.roles.len())
            && header::stands_out(first, &profile, &columns)
    })
}

fn is_serial(profile: &Profile<'_>, index: usize) -> bool {
    let column = &profile.columns[index];
    column
        .numbers
        .is_some_and(|notation| purpose(&column.values, notation) == Purpose::Serial)
}

/// Drops the empty columns at the end, and those that the header has no name for.
fn trim(columns: &mut Columns, top: &Top, needed: usize, widest: usize) {
    // Three columns are a form, a lemma and a tag, even if the first rows have no tags.
    if top.names.is_empty() && needed == 2 && widest == 3 && !columns.is_paradigm() {
        columns.roles[2] = Role::Tag;
        return;
    }
    let kept = needed.max(top.names.len());
    while columns.roles.len() > kept && columns.roles.last() == Some(&Role::Ignored) {
        columns.roles.pop();
    }
}

/// How many cells a row may have. It may lack its last cells only if many rows do, and if these are no tags.
fn widths(
    columns: &Columns,
    common: &RangeInclusive<usize>,
    needed: usize,
) -> RangeInclusive<usize> {
    let all = columns.roles.len();
    let is_optional = |role: &&Role| {
        matches!(
            role,
            Role::Ignored | Role::Count | Role::Cell | Role::Feature(_)
        )
    };
    let optional = columns.roles.iter().rev().take_while(is_optional).count();
    let least = if (all - optional..all).contains(common.start()) && common.start() < common.end() {
        *common.start()
    } else if columns.is_paradigm() && common.start() < common.end() {
        all - optional
    } else {
        all
    };
    let most = if needed <= all {
        all.max(*common.end())
    } else {
        all
    };
    least..=most
}

/// The most common number of cells, and how many rows have it. Three wins a tie.
pub(super) fn usual_width(rows: &[Cells<'_>]) -> (usize, usize) {
    let counts = width_counts(rows).into_iter();
    let best = counts.max_by_key(|&(width, count)| (count, width == 3, width));
    best.unwrap_or((0, 0))
}

fn width_counts(rows: &[Cells<'_>]) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    for row in rows.iter().filter(|row| row.len() > 1 && filled(row) > 0) {
        *counts.entry(row.len()).or_default() += 1;
    }
    counts
}

/// From the least to the greatest number of cells that is too common to be a fault.
fn common_widths(rows: &[Cells<'_>]) -> RangeInclusive<usize> {
    let (usual, _) = usual_width(rows);
    let mut counts = width_counts(rows);
    counts.retain(|&width, &mut count| width == usual || count >= 20 && count * 20 >= rows.len());
    let least = counts.keys().next().map_or(usual, |&width| width);
    let most = counts.keys().next_back().map_or(usual, |&width| width);
    least..=most
}

fn shorthand(profile: &Profile<'_>, form: usize, lemma: usize) -> Shorthand {
    let pairs = profile.pairs(form, lemma);
    let is_short =
        |&(form, lemma): &(&str, &str)| lemma == SAME_AS_FORM && form.contains(char::is_alphabetic);
    let short: Vec<&str> = pairs
        .clone()
        .filter(is_short)
        .map(|(form, _)| form)
        .collect();
    // The word `equals` may have the sign as its lemma.
    match short[..] {
        [] => {}
        [only] if !profile.columns[lemma].values.contains(&only) => {}
        _ => return Shorthand::EqualsSign,
    }

    let mut above = "";
    let mut continued = Vec::new();
    for (form, lemma) in pairs {
        if !lemma.is_empty() {
            above = lemma;
        } else if !form.is_empty() {
            continued.push(resemble(form, above));
        }
    }
    let is_common = continued.len() >= 2 && continued.len() * 4 >= profile.rows;
    if is_common && percent(continued, |resembles| resembles) >= 70 {
        Shorthand::Above
    } else {
        Shorthand::None
    }
}
