//! The exact difference between a word's rows and what its paradigm gives.

use super::{Affix, Cells, Ending, Map, Paradigm, Set, Word, Zones};

/// The compiler tries each of a word's own forms with each ending. Beyond so many pairs, the word lists all its forms.
const MAX_PAIRS: usize = 100_000;

#[derive(Default)]
pub(crate) struct Exception<'a> {
    /// The cells of the paradigm that hold for the word.
    pub kept: Vec<u32>,
    /// Its other cells.
    pub dropped: Vec<u32>,
    /// The forms that the word states itself, with their cells.
    pub forms: Vec<(&'a str, Vec<u32>)>,
}

impl<'a> Exception<'a> {
    pub(super) fn state(
        word: &mut Word<'a>,
        paradigms: &[Paradigm],
        affixes: &Set<Affix<'_>>,
        cells: &Cells<'_>,
        zones: &Zones,
    ) {
        let endings = word.paradigm.map_or(&[][..], |paradigm| &paradigms[paradigm].endings);
        let forms = word.forms.iter().chain(&word.strays);
        let mut rows: Vec<Row<'a>> =
            forms.flat_map(|form| cells.of(form).iter().map(|&cell| (cell, form.whole))).collect();
        rows.sort_unstable();
        let mut is_given = vec![false; rows.len()];
        let mut exception = Self::default();
        for endings in endings.chunk_by(|a, b| a.0 == b.0) {
            let cell = endings[0].0;
            let row = |&(_, affix): &Ending| {
                let form = affixes[affix as usize].attach(word.stem(zones.of_cell[cell as usize]), word.particle)?;
                rows.binary_search_by(|row| row.cmp(&(cell, form.as_str()))).ok()
            };
            match endings.iter().map(row).collect::<Option<Vec<usize>>>() {
                Some(given) => {
                    given.into_iter().for_each(|row| is_given[row] = true);
                    exception.kept.push(cell);
                }
                None => exception.dropped.push(cell),
            }
        }
        exception.forms = by_form(rows.iter().zip(is_given).filter(|(_, is_given)| !is_given).map(|(&row, _)| row));
        if exception.kept.is_empty() || exception.forms.len() * endings.len() > MAX_PAIRS {
            word.paradigm = None;
            exception = Self { forms: by_form(rows.into_iter()), ..Self::default() };
        }
        word.exception = (!exception.dropped.is_empty() || !exception.forms.is_empty()).then(|| Box::new(exception));
    }
}

/// A cell and a form.
type Row<'a> = (u32, &'a str);

fn by_form<'a>(rows: impl Iterator<Item = Row<'a>>) -> Vec<(&'a str, Vec<u32>)> {
    let mut forms = Map::<&str, Vec<u32>>::default();
    rows.for_each(|(cell, form)| forms.entry(form).or_default().push(cell));
    forms.sorted_by(|a, a_cells, b, b_cells| (a_cells, a).cmp(&(b_cells, b))).collect()
}
