//! A zone is a set of cells that have one stem in nearly every word.

use super::cells::{CellId, Cells, Ending};
use super::collections::Map;
use super::form::AffixId;

/// The zone that has the lemma's stem.
pub(crate) const LEMMA_ZONE: usize = 0;

pub(crate) struct Zones {
    /// For each cell, its zone.
    pub of_cell: Vec<usize>,
    /// For each cell, how many words change their stem in it.
    pub changes: Vec<usize>,
    /// For each zone but the lemma's, an earlier one whose stem it has by default.
    pub parent: Vec<usize>,
}

/// How one variant of a class makes its form: from the stem of a zone, with an affix.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub zone: usize,
    pub affix: AffixId,
}

impl Zones {
    pub fn of(&self, cell: CellId) -> usize {
        self.of_cell[cell.index()]
    }

    /// The variants that give these endings, each with its original cells in order.
    pub fn variants(&self, endings: &[Ending], cells: &Cells<'_>) -> Map<Recipe, Vec<CellId>> {
        let mut variants = Map::<Recipe, Vec<CellId>>::default();
        for &Ending { cell, affix } in endings {
            let zone = self.of(cell);
            let filled = variants.entry(Recipe { zone, affix }).or_default();
            filled.push(cells[cell].original);
        }
        for filled in variants.values_mut() {
            filled.sort_unstable();
        }
        variants
    }
}
