//! The exact difference between a word's rows and what its paradigm gives.

use super::{Category, Ending, Map, Set, Word};
use std::collections::BTreeSet;

/// The compiler tries each of a word's own forms with each ending. Beyond so many pairs, the word lists all its forms.
const MAX_PAIRS: usize = 100_000;
const MAX_SELECTED: usize = 100;

/// Its cells are originals, since a cell and its copies have the same tags.
#[derive(Default)]
pub(crate) struct Exception<'a> {
    /// The parts of the paradigm that the word has, unless it has all.
    pub parts: Option<BTreeSet<usize>>,
    /// The cells of those parts that the word has, if it selects by cell.
    pub cells: Option<Vec<u32>>,
    /// Inherited forms that the word does not have.
    pub excluded: Vec<String>,
    /// The zones of those forms. The word must state their stems, since a default would give way to the exclusion.
    pub pinned: BTreeSet<usize>,
    /// The forms that the word states itself, with their cells.
    pub forms: Vec<(&'a str, Vec<u32>)>,
}

/// A cell and a form.
type Row<'a> = (u32, &'a str);

/// What one ending of the paradigm gives for the word.
struct Outcome {
    part: usize,
    zone: usize,
    cell: u32,
    form: String,
    /// `None` for a row that the word does not have, or that an earlier ending gives.
    row: Option<usize>,
}

/// Makes the word give exactly its rows. `part_of_cell` has the index of each cell's part.
pub(super) fn state<'a>(word: &mut Word<'a>, category: &Category<'a>, part_of_cell: &[usize]) {
    let cells = &category.cells;
    let forms = word.forms.iter().chain(&word.strays);
    let mut rows: Vec<Row<'a>> = forms
        .flat_map(|form| {
            cells
                .of(form)
                .iter()
                .map(|&cell| (cells.original(cell), form.whole))
        })
        .collect();
    rows.sort_unstable();
    let endings = word
        .paradigm
        .map_or(&[][..], |paradigm| &category.paradigms[paradigm].endings);
    let outcomes = outcomes(word, endings, &rows, category, part_of_cell);
    let useful = parts(outcomes.iter().filter(|outcome| outcome.row.is_some()));
    let offered: Vec<&Outcome> = outcomes
        .iter()
        .filter(|outcome| useful.contains(&outcome.part))
        .collect();
    let ways = [Some(by_forms(&offered)), by_cells(&offered)]
        .into_iter()
        .flatten()
        .map(|(kept, exception)| {
            let given: BTreeSet<usize> = kept.iter().filter_map(|outcome| outcome.row).collect();
            let missing = rows
                .iter()
                .enumerate()
                .filter(|(row, _)| !given.contains(row));
            (
                kept,
                Exception {
                    forms: by_form(missing.map(|(_, &row)| row)),
                    ..exception
                },
            )
        });
    let (kept, mut exception) = ways
        .min_by_key(|(_, exception)| exception.cost())
        .unwrap_or_default();
    exception.parts = (useful != parts(outcomes.iter())).then_some(useful);
    if kept.is_empty() || exception.forms.len() * endings.len() > MAX_PAIRS {
        word.paradigm = None;
        exception = Exception {
            forms: by_form(rows.into_iter()),
            ..Exception::default()
        };
    }
    // An excluded form is named by its spelling, so its stem must stay as it is.
    let used = if exception.excluded.is_empty() {
        kept
    } else {
        offered
    };
    let used: BTreeSet<usize> = used.iter().map(|outcome| outcome.zone).collect();
    for zone in (1..word.stems.len()).filter(|zone| !used.contains(zone)) {
        word.stems[zone] = word.stems[category.zones.parent[zone]];
    }
    word.exception =
        (exception.parts.is_some() || exception.cost() > 0).then(|| Box::new(exception));
}

impl Exception<'_> {
    fn cost(&self) -> usize {
        4 * self.forms.len()
            + 2 * self.excluded.len()
            + self.cells.as_ref().map_or(0, |cells| 1 + cells.len())
    }
}

fn outcomes(
    word: &Word<'_>,
    endings: &[Ending],
    rows: &[Row<'_>],
    category: &Category<'_>,
    parts: &[usize],
) -> Vec<Outcome> {
    let Category {
        cells,
        zones,
        affixes,
        ..
    } = category;
    let mut is_given = vec![false; rows.len()];
    let outcome = |&(cell, affix): &Ending| {
        let (part, zone, cell) = (
            parts[cell as usize],
            zones.of_cell[cell as usize],
            cells.original(cell),
        );
        // The word's lexical features rule out a cell that has no tag with them.
        cells.list[cell as usize]
            .tags
            .iter()
            .find(|(lexical, _)| *lexical == word.lexical)?;
        let form = affixes[affix as usize].attach(word.stem(zone), word.particle);
        let row = rows
            .binary_search_by(|row| row.cmp(&(cell, form.as_str())))
            .ok();
        Some(Outcome {
            part,
            zone,
            cell,
            form,
            row: row.filter(|&row| !std::mem::replace(&mut is_given[row], true)),
        })
    };
    endings.iter().filter_map(outcome).collect()
}

fn parts<'o>(outcomes: impl Iterator<Item = &'o Outcome>) -> BTreeSet<usize> {
    outcomes.map(|outcome| outcome.part).collect()
}

/// The outcomes that are kept, and how the word says so.
type Way<'o, 'a> = (Vec<&'o Outcome>, Exception<'a>);

/// Excludes each form that is wrong in some cell.
fn by_forms<'o, 'a>(offered: &[&'o Outcome]) -> Way<'o, 'a> {
    let wrong: Set<&String> = offered
        .iter()
        .filter(|outcome| outcome.row.is_none())
        .map(|outcome| &outcome.form)
        .collect();
    let mut kept: Vec<&Outcome> = offered
        .iter()
        .copied()
        .filter(|outcome| !wrong.contains(&outcome.form))
        .collect();
    // Strings in source are normalised, and computed ones are not.
    if wrong
        .iter()
        .any(|form| form.len() > ibl_syntax::MAX_STRING || ibl_syntax::nfc(form) != form.as_str())
    {
        kept.clear();
    }
    let pinned = offered
        .iter()
        .filter(|outcome| wrong.contains(&outcome.form))
        .map(|outcome| outcome.zone)
        .collect();
    (
        kept,
        Exception {
            excluded: wrong.into_iter().cloned().collect(),
            pinned,
            ..Exception::default()
        },
    )
}

/// Selects the cells that are right, which suits words of which few forms are attested.
///
/// `None` if that leaves a form several cells: lookup would have to match two disjunctions against each other.
fn by_cells<'o, 'a>(offered: &[&'o Outcome]) -> Option<Way<'o, 'a>> {
    let wrong: Set<u32> = offered
        .iter()
        .filter(|outcome| outcome.row.is_none())
        .map(|outcome| outcome.cell)
        .collect();
    let kept: Vec<&Outcome> = offered
        .iter()
        .copied()
        .filter(|outcome| !wrong.contains(&outcome.cell))
        .collect();
    let forms: Set<_> = kept
        .iter()
        .map(|outcome| (outcome.part, &outcome.form))
        .collect();
    let cells = Vec::from_iter(
        kept.iter()
            .map(|outcome| outcome.cell)
            .collect::<BTreeSet<_>>(),
    );
    let suits = forms.len() == kept.len() && (1..=MAX_SELECTED).contains(&cells.len());
    suits.then(|| {
        (
            kept,
            Exception {
                cells: Some(cells),
                ..Exception::default()
            },
        )
    })
}

fn by_form<'a>(rows: impl Iterator<Item = Row<'a>>) -> Vec<(&'a str, Vec<u32>)> {
    let mut forms = Map::<&str, Vec<u32>>::default();
    rows.for_each(|(cell, form)| forms.entry(form).or_default().push(cell));
    forms
        .sorted_by(|a, a_cells, b, b_cells| (a_cells, a).cmp(&(b_cells, b)))
        .collect()
}
