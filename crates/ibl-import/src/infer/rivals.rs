//! Cells in which one word has several stems, such as `Banken` and `Bänke`.
//!
//! The stems of a word in one cell are ranked. Rank 0 keeps the cell, and each further rank has a
//! copy of it.

use super::cells::{Cell, CellId, Cells};
use super::form::Form;
use super::word::Word;
use crate::tags::Schema;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The most stems in one cell. Forms with further ones are stated by the word.
const RANKS: usize = 3;

struct Rival<'a> {
    rank: usize,
    form: Form<'a>,
}

/// Leaves each word one stem per cell, by moving the forms with other stems to copies of their
/// cells.
pub(super) fn separate(words: &mut [Word<'_>], cells: &mut Cells<'_>) {
    let mut copies = FxHashMap::default();
    for word in words.iter_mut().filter(|word| !word.has_one_stem()) {
        for Rival { rank, mut form } in take_rivals(word, cells) {
            let mut group = cells.of(&form).to_vec();
            for cell in &mut group {
                let copy = copies.entry((*cell, rank));
                *cell = *copy.or_insert_with(|| add_copy(cells, *cell, rank));
                cells[*cell].uses += 1;
            }
            form.group = cells.intern_group(&group);
            word.forms.push(form);
        }
    }
}

fn add_copy(cells: &mut Cells<'_>, original: CellId, rank: usize) -> CellId {
    let mut traits = cells[original].traits.clone();
    traits.push(Schema::alternative(rank));
    let copy = CellId(cells.list.len() as u32);
    cells.list.push(Cell {
        tags: Vec::new(),
        traits,
        uses: 0,
        original,
    });
    copy
}

/// The lemma's stem keeps its cells, and after it the stems with most cells.
fn take_rivals<'a>(word: &mut Word<'a>, cells: &Cells<'_>) -> Vec<Rival<'a>> {
    let mut filled = FxHashMap::<&str, usize>::default();
    for form in &word.forms {
        *filled.entry(form.stem()).or_default() += cells.of(form).len();
    }
    let root = word.lemma.stem();
    word.forms.sort_by_key(|form| {
        let stem = form.stem();
        (stem != root, Reverse(filled[stem]), stem)
    });

    let mut holders = FxHashMap::<(usize, CellId), &str>::default();
    let mut rivals = Vec::new();
    for form in std::mem::take(&mut word.forms) {
        let stem = form.stem();
        let is_free = |rank, cell| holders.get(&(rank, cell)).is_none_or(|&own| own == stem);
        let fits = |&rank: &usize| cells.of(&form).iter().all(|&cell| is_free(rank, cell));
        let Some(rank) = (0..RANKS).find(fits) else {
            word.strays.push(form);
            continue;
        };
        for &cell in cells.of(&form) {
            holders.insert((rank, cell), stem);
        }
        if rank == 0 {
            word.forms.push(form);
        } else {
            rivals.push(Rival { rank, form });
        }
    }
    rivals
}
