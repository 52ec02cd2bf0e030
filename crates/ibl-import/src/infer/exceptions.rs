//! The exact difference between a word's rows and what its paradigm gives.

use super::{Category, Ending, Map, Word};
use std::collections::BTreeSet;

/// The compiler tries each of a word's own forms with each ending. Beyond so many pairs, the word lists all its forms.
const MAX_PAIRS: usize = 100_000;

/// Its cells are originals, since a cell and its copies have the same tags.
#[derive(Default)]
pub(crate) struct Exception<'a> {
    /// The parts of the paradigm that the word has, unless it has all.
    pub parts: Option<BTreeSet<usize>>,
    /// The cells of those parts that hold for the word, and those that do not.
    pub kept: Vec<u32>,
    pub excluded: Vec<u32>,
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
    /// `None` for a form that the word does not have.
    row: Option<usize>,
}

/// Makes the word give exactly its rows. `part_of_cell` has the index of each cell's part.
pub(super) fn state<'a>(word: &mut Word<'a>, category: &Category<'a>, part_of_cell: &[usize]) {
    let Category { cells, zones, affixes, paradigms, .. } = category;
    let forms = word.forms.iter().chain(&word.strays);
    let mut rows: Vec<Row<'a>> =
        forms.flat_map(|form| cells.of(form).iter().map(|&cell| (cells.original(cell), form.whole))).collect();
    rows.sort_unstable();
    let outcome = |&(cell, affix): &Ending| {
        let (part, zone, cell) = (part_of_cell[cell as usize], zones.of_cell[cell as usize], cells.original(cell));
        let form = affixes[affix as usize].attach(word.stem(zone), word.particle);
        let row = form.and_then(|form| rows.binary_search_by(|row| row.cmp(&(cell, form.as_str()))).ok());
        Outcome { part, zone, cell, row }
    };
    let endings = word.paradigm.map_or(&[][..], |paradigm| &paradigms[paradigm].endings);
    let mut outcomes: Vec<Outcome> = endings.iter().map(outcome).collect();
    let mut exception = restrict(&mut outcomes);
    let mut is_given = vec![false; rows.len()];
    outcomes.iter().filter_map(|outcome| outcome.row).for_each(|row| is_given[row] = true);
    exception.forms = by_form(rows.iter().zip(is_given).filter(|(_, is_given)| !is_given).map(|(&row, _)| row));
    if outcomes.is_empty() || exception.forms.len() * endings.len() > MAX_PAIRS {
        word.paradigm = None;
        exception = Exception { forms: by_form(rows.into_iter()), ..Exception::default() };
    }
    let used: BTreeSet<usize> = outcomes.iter().map(|outcome| outcome.zone).collect();
    for zone in (1..word.stems.len()).filter(|zone| !used.contains(zone)) {
        word.stems[zone] = word.stems[zones.parent[zone]];
    }
    let is_needed = exception.parts.is_some() || !exception.excluded.is_empty() || !exception.forms.is_empty();
    word.exception = is_needed.then(|| Box::new(exception));
}

/// Leaves only outcomes that are rows of the word, by dropping whole parts and then whole cells.
fn restrict<'a>(outcomes: &mut Vec<Outcome>) -> Exception<'a> {
    let parts = |outcomes: &[Outcome]| outcomes.iter().map(|outcome| outcome.part).collect::<BTreeSet<_>>();
    let all = parts(outcomes);
    let right = outcomes.iter().enumerate().filter(|(_, outcome)| outcome.row.is_some());
    // Two endings may give one row, which the word then has only once.
    let first: Map<Option<usize>, usize> = right.rev().map(|(i, outcome)| (outcome.row, i)).collect();
    for (i, outcome) in outcomes.iter_mut().enumerate() {
        outcome.row = outcome.row.filter(|_| first[&outcome.row] == i);
    }
    let useful: BTreeSet<usize> = first.values().map(|&i| outcomes[i].part).collect();
    outcomes.retain(|outcome| useful.contains(&outcome.part));
    let wrong = outcomes.iter().filter(|outcome| outcome.row.is_none());
    let mut excluded: BTreeSet<u32> = wrong.map(|outcome| outcome.cell).collect();
    let dropped: Vec<Outcome> = outcomes.extract_if(.., |outcome| excluded.contains(&outcome.cell)).collect();
    let left = parts(outcomes);
    excluded = dropped.iter().filter(|outcome| left.contains(&outcome.part)).map(|outcome| outcome.cell).collect();
    let kept: BTreeSet<u32> = outcomes.iter().map(|outcome| outcome.cell).collect();
    let (kept, excluded) = (Vec::from_iter(kept), Vec::from_iter(excluded));
    Exception { parts: (left != all).then_some(left), kept, excluded, forms: Vec::new() }
}

fn by_form<'a>(rows: impl Iterator<Item = Row<'a>>) -> Vec<(&'a str, Vec<u32>)> {
    let mut forms = Map::<&str, Vec<u32>>::default();
    rows.for_each(|(cell, form)| forms.entry(form).or_default().push(cell));
    forms.sorted_by(|a, a_cells, b, b_cells| (a_cells, a).cmp(&(b_cells, b))).collect()
}
