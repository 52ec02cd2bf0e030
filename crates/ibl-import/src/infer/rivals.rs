//! Cells in which one word has several stems, such as `Banken` and `Bänke`.

use super::cells::Cell;
use super::{Cells, Form, Word};
use crate::tags::Schema;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The most stems in one cell. Forms with further ones are stated by the word.
const LAYERS: usize = 3;

/// Leaves each word one stem per cell, by moving the forms with other stems to copies of their cells.
pub(super) fn separate(words: &mut [Word<'_>], cells: &mut Cells<'_>) {
    let mut copies = FxHashMap::default();
    for word in words.iter_mut().filter(|word| !word.has_one_stem()) {
        for (layer, mut form) in take_rivals(word, cells) {
            let mut group = cells.of(&form).to_vec();
            for cell in &mut group {
                *cell = *copies.entry((*cell, layer)).or_insert_with(|| {
                    let traits = [
                        &cells.list[*cell as usize].traits[..],
                        &[Schema::alternative(layer)],
                    ]
                    .concat();
                    cells.list.push(Cell {
                        tags: Vec::new(),
                        traits,
                        uses: 0,
                        original: *cell,
                    });
                    cells.list.len() as u32 - 1
                });
                cells.list[*cell as usize].uses += 1;
            }
            form.group = cells.groups.insert_full(group).0 as u32;
            word.forms.push(form);
        }
    }
}

/// The lemma's stem keeps its cells, and after it the stems with most cells.
fn take_rivals<'a>(word: &mut Word<'a>, cells: &Cells<'_>) -> Vec<(usize, Form<'a>)> {
    let mut weights = FxHashMap::<&str, usize>::default();
    word.forms
        .iter()
        .for_each(|form| *weights.entry(form.stem()).or_default() += cells.of(form).len());
    word.forms.sort_by_key(|form| {
        (
            form.stem() != word.lemma.stem(),
            Reverse(weights[form.stem()]),
            form.stem(),
        )
    });
    let (mut taken, mut rivals) = (FxHashMap::default(), Vec::new());
    for form in std::mem::take(&mut word.forms) {
        let is_free = |layer, cell| {
            taken
                .get(&(layer, cell))
                .is_none_or(|&stem| stem == form.stem())
        };
        let Some(layer) =
            (0..LAYERS).find(|&layer| cells.of(&form).iter().all(|&cell| is_free(layer, cell)))
        else {
            word.strays.push(form);
            continue;
        };
        taken.extend(
            cells
                .of(&form)
                .iter()
                .map(|&cell| ((layer, cell), form.stem())),
        );
        if layer == 0 {
            word.forms.push(form)
        } else {
            rivals.push((layer, form))
        }
    }
    rivals
}
