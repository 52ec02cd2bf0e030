//! The exact difference between a word's rows and what its paradigm gives.

use super::category::Category;
use super::cells::{CellId, Cells, Ending};
use super::collections::{Map, Set};
use super::word::{Exception, OwnForm, Word};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The compiler tries each of a word's own forms with each ending. Beyond so many pairs, the word
/// lists all its forms.
const MAX_PAIRS: usize = 100_000;
/// The most cells that a word selects by naming them.
const MAX_SELECTED: usize = 100;

/// The cost of stating a form and of excluding one, where that of naming a cell is 1.
const OWN_FORM: usize = 4;
const EXCLUDED_FORM: usize = 2;

/// A form of the word in an original cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row<'a> {
    cell: CellId,
    form: &'a str,
}

/// What one ending of the paradigm gives for the word.
struct Outcome {
    subparadigm: usize,
    zone: usize,
    cell: CellId,
    form: String,
    /// `None` for a row that the word does not have, or that an earlier ending gives.
    row: Option<usize>,
}

impl Outcome {
    fn is_right(&self) -> bool {
        self.row.is_some()
    }
}

/// The outcomes that a word keeps, and how it says so.
struct Selection<'o, 'a> {
    kept: Vec<&'o Outcome>,
    exception: Exception<'a>,
}

/// Makes each word give exactly its rows, after which it needs its forms no longer.
pub(super) fn state_all<'a>(words: &mut [Word<'a>], is_regular: &[bool], category: &Category<'a>) {
    let mut subparadigm_of_cell = vec![0; category.cells.list.len()];
    for (number, subparadigm) in category.subparadigms.iter().enumerate() {
        for cell in &subparadigm.cells {
            subparadigm_of_cell[cell.index()] = number;
        }
    }
    let words = words.par_iter_mut().zip(is_regular);
    words.for_each(|(word, is_regular)| {
        if !is_regular {
            state(word, category, &subparadigm_of_cell);
        }
        word.forms = Vec::new();
    });
}

fn state<'a>(word: &mut Word<'a>, category: &Category<'a>, subparadigm_of_cell: &[usize]) {
    let rows = sorted_rows(word, &category.cells);
    let endings: &[Ending] = match word.paradigm {
        Some(paradigm) => &category.paradigms[paradigm].endings,
        None => &[],
    };
    let outcomes = outcomes(word, endings, &rows, category, subparadigm_of_cell);

    // A subparadigm in which nothing is right is left out whole.
    let useful = subparadigms(outcomes.iter().filter(|outcome| outcome.is_right()));
    let offered: Vec<&Outcome> = outcomes
        .iter()
        .filter(|outcome| useful.contains(&outcome.subparadigm))
        .collect();
    let Selection {
        kept,
        mut exception,
    } = cheapest_selection(&offered, &rows);
    if useful != subparadigms(outcomes.iter()) {
        exception.subparadigms = Some(useful);
    }
    if kept.is_empty() || exception.forms.len() * endings.len() > MAX_PAIRS {
        word.paradigm = None;
        exception = Exception {
            forms: own_forms(rows),
            ..Exception::default()
        };
    }

    // A stem that no form uses gets its default. An excluded form is named by its spelling, so its
    // stem must stay as it is.
    let used = if exception.excluded.is_empty() {
        kept
    } else {
        offered
    };
    let used: BTreeSet<usize> = used.iter().map(|outcome| outcome.zone).collect();
    for zone in 1..word.stems.len() {
        if !used.contains(&zone) {
            word.stems[zone] = word.stems[category.zones.parent[zone]];
        }
    }
    if exception.subparadigms.is_some() || cost(&exception) > 0 {
        word.exception = Some(Box::new(exception));
    }
}

fn sorted_rows<'a>(word: &Word<'a>, cells: &Cells<'_>) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for form in word.forms.iter().chain(&word.strays) {
        rows.extend(cells.of(form).iter().map(|&cell| Row {
            cell: cells[cell].original,
            form: form.whole,
        }));
    }
    rows.sort_unstable();
    rows
}

fn cost(exception: &Exception<'_>) -> usize {
    let selected = exception.cells.as_ref().map_or(0, |cells| 1 + cells.len());
    OWN_FORM * exception.forms.len() + EXCLUDED_FORM * exception.excluded.len() + selected
}

fn outcomes(
    word: &Word<'_>,
    endings: &[Ending],
    rows: &[Row<'_>],
    category: &Category<'_>,
    subparadigm_of_cell: &[usize],
) -> Vec<Outcome> {
    let mut is_given = vec![false; rows.len()];
    let mut outcomes = Vec::new();
    for ending in endings {
        let cell = category.cells[ending.cell].original;
        // The word's lexical features rule out a cell that has no tag with them.
        let tags = &category.cells[cell].tags;
        if tags.iter().all(|tag| tag.lexical != word.lexical) {
            continue;
        }
        let zone = category.zones.of(ending.cell);
        let form = category.affixes[ending.affix.index()].attach(word.stem(zone), word.particle);
        let wanted = Row { cell, form: &form };
        let found = rows.binary_search_by(|row| row.cmp(&wanted)).ok();
        let row = found.filter(|&row| !is_given[row]);
        if let Some(row) = row {
            is_given[row] = true;
        }
        outcomes.push(Outcome {
            subparadigm: subparadigm_of_cell[ending.cell.index()],
            zone,
            cell,
            form,
            row,
        });
    }
    outcomes
}

fn subparadigms<'o>(outcomes: impl Iterator<Item = &'o Outcome>) -> BTreeSet<usize> {
    outcomes.map(|outcome| outcome.subparadigm).collect()
}

fn cheapest_selection<'o, 'a>(offered: &[&'o Outcome], rows: &[Row<'a>]) -> Selection<'o, 'a> {
    let by_forms = exclude_forms(offered).with_missing(rows);
    match select_cells(offered).map(|selection| selection.with_missing(rows)) {
        Some(by_cells) if cost(&by_cells.exception) < cost(&by_forms.exception) => by_cells,
        _ => by_forms,
    }
}

impl<'a> Selection<'_, 'a> {
    /// Adds the rows that no kept outcome gives, as the word's own forms.
    fn with_missing(mut self, rows: &[Row<'a>]) -> Self {
        let mut is_given = vec![false; rows.len()];
        for row in self.kept.iter().filter_map(|outcome| outcome.row) {
            is_given[row] = true;
        }
        let missing = (0..rows.len()).filter(|&row| !is_given[row]);
        self.exception.forms = own_forms(missing.map(|row| rows[row]));
        self
    }
}

/// Excludes each form that is wrong in some cell.
fn exclude_forms<'o, 'a>(offered: &[&'o Outcome]) -> Selection<'o, 'a> {
    let wrong: Set<&String> = offered
        .iter()
        .filter(|outcome| !outcome.is_right())
        .map(|outcome| &outcome.form)
        .collect();
    let mut kept = Vec::new();
    let mut exception = Exception::default();
    for &outcome in offered {
        if wrong.contains(&outcome.form) {
            exception.pinned.insert(outcome.zone);
        } else {
            kept.push(outcome);
        }
    }
    // Strings in source are normalised and limited, and computed ones are not.
    let can_be_written =
        |form: &str| form.len() <= ibl_syntax::MAX_STRING && ibl_syntax::nfc(form) == form;
    if !wrong.iter().all(|form| can_be_written(form)) {
        kept.clear();
    }
    exception.excluded = wrong.into_iter().cloned().collect();
    Selection { kept, exception }
}

/// Selects the cells that are right, which suits words of which few forms are attested.
///
/// `None` if that leaves a form several cells: lookup would have to match two disjunctions against
/// each other.
fn select_cells<'o, 'a>(offered: &[&'o Outcome]) -> Option<Selection<'o, 'a>> {
    let wrong: Set<CellId> = offered
        .iter()
        .filter(|outcome| !outcome.is_right())
        .map(|outcome| outcome.cell)
        .collect();
    let mut kept = offered.to_vec();
    kept.retain(|outcome| !wrong.contains(&outcome.cell));

    let forms: Set<_> = kept
        .iter()
        .map(|own| (own.subparadigm, &own.form))
        .collect();
    let cells: BTreeSet<CellId> = kept.iter().map(|outcome| outcome.cell).collect();
    if forms.len() < kept.len() || !(1..=MAX_SELECTED).contains(&cells.len()) {
        return None;
    }
    let exception = Exception {
        cells: Some(Vec::from_iter(cells)),
        ..Exception::default()
    };
    Some(Selection { kept, exception })
}

/// Groups rows by their form, in the order of the cells.
fn own_forms<'a>(rows: impl IntoIterator<Item = Row<'a>>) -> Vec<OwnForm<'a>> {
    let mut by_form = Map::<&str, Vec<CellId>>::default();
    for row in rows {
        by_form.entry(row.form).or_default().push(row.cell);
    }
    let mut forms: Vec<OwnForm<'a>> = by_form
        .into_iter()
        .map(|(form, cells)| OwnForm { cells, form })
        .collect();
    forms.sort_unstable();
    forms
}
