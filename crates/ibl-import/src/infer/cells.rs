//! From tags to the cells of a paradigm.

use super::collections::{Map, Set};
use super::form::{AffixId, Form, GroupId};
use super::lexical::first_atom;
use crate::tags::{Tag, Trait};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellId(pub u32);

impl CellId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A cell with an affix. A list of these is sorted, and may have a cell several times.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ending {
    pub cell: CellId,
    pub affix: AffixId,
}

/// Tags that differ only in lexical features, such as the dative plural of every gender.
pub(crate) struct Cell<'a> {
    /// At most one for each lexical value.
    pub tags: Vec<CellTag<'a>>,
    /// The traits of its tags that are not lexical.
    pub traits: Vec<Trait>,
    /// How many rows it has.
    pub uses: usize,
    /// The cell itself, or the one that it copies for a rival stem. A copy has no tags of its own.
    pub original: CellId,
}

pub(crate) struct CellTag<'a> {
    /// An index into [`Cells::lexical_values`].
    pub lexical: usize,
    pub tag: &'a Tag<'a>,
}

/// The lexical value and the cell that a tag stands for.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub lexical: usize,
    pub cell: CellId,
}

/// The cells of one part of speech.
pub(crate) struct Cells<'a> {
    pub pos: &'a str,
    /// The originals come before all copies.
    pub list: Vec<Cell<'a>>,
    /// Sets of cells that some form fills.
    pub(super) groups: Set<Vec<CellId>>,
    pub lexical_features: Vec<usize>,
    /// The combinations of their atoms that occur. `None` is the atom `none`.
    pub lexical_values: Set<Vec<Option<usize>>>,
}

/// The traits of some cells, each with the weight of the cells that have it.
pub(crate) struct WeighedTraits {
    pub weights: Map<Trait, usize>,
    /// The weight of all the cells.
    pub total: usize,
}

/// What the tags of one cell have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
struct CellKey<'a> {
    /// The features that are not lexical, each with its atoms.
    values: Vec<(usize, &'a [usize])>,
    traits: Vec<Trait>,
    /// `N;PL` and `PL;N` have the same features, and are two cells. This numbers such tags.
    spelling: usize,
}

impl<'a> Cells<'a> {
    /// The cells of the tags that have `uses`, and the place of each of those tags.
    pub(super) fn new(
        tags: &'a [Tag<'a>],
        uses: &[usize],
        lexical_features: Vec<usize>,
    ) -> (Self, Vec<Place>) {
        let mut places = vec![Place::default(); tags.len()];
        let mut lexical_values = Set::default();
        let mut spellings = Map::<_, usize>::default();
        let mut members = Map::<CellKey<'a>, Vec<usize>>::default();
        for (number, tag) in tags.iter().enumerate() {
            if uses[number] == 0 {
                continue;
            }
            let atoms = lexical_features
                .iter()
                .map(|&feature| first_atom(tag, feature));
            (places[number].lexical, _) = lexical_values.insert_full(atoms.collect());
            let spelling = spellings.entry((&tag.values, &tag.traits)).or_default();
            let key = CellKey::new(tag, &lexical_features, *spelling);
            *spelling += 1;
            members.entry(key).or_default().push(number);
        }

        // Features and atoms are numbered in a grammar's order, so the cells get that order too.
        members.sort_by(|a, _, b, _| a.values.cmp(&b.values));
        let mut list = Vec::with_capacity(members.len());
        for (key, numbers) in members {
            let mut cell = Cell {
                tags: Vec::new(),
                traits: key.traits,
                uses: 0,
                original: CellId(list.len() as u32),
            };
            for number in numbers {
                places[number].cell = cell.original;
                cell.uses += uses[number];
                cell.tags.push(CellTag {
                    lexical: places[number].lexical,
                    tag: &tags[number],
                });
            }
            list.push(cell);
        }
        let cells = Self {
            pos: &tags[0].pos,
            list,
            groups: Set::default(),
            lexical_features,
            lexical_values,
        };
        (cells, places)
    }

    pub fn ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.list.len() as u32).map(CellId)
    }

    pub fn weigh_traits(
        &self,
        cells: &[CellId],
        weight_of: impl Fn(CellId) -> usize,
    ) -> WeighedTraits {
        let mut weights = Map::default();
        let mut total = 0;
        for &cell in cells {
            let weight = weight_of(cell);
            total += weight;
            for &own in &self[cell].traits {
                *weights.entry(own).or_default() += weight;
            }
        }
        WeighedTraits { weights, total }
    }

    /// The cells that a form fills.
    pub(super) fn of(&self, form: &Form<'_>) -> &[CellId] {
        &self.groups[form.group.index()]
    }

    pub(super) fn intern_group(&mut self, cells: &[CellId]) -> GroupId {
        let index = match self.groups.get_index_of(cells) {
            Some(index) => index,
            None => self.groups.insert_full(cells.to_vec()).0,
        };
        GroupId(index as u32)
    }
}

impl<'a> CellKey<'a> {
    fn new(tag: &'a Tag<'a>, lexical_features: &[usize], spelling: usize) -> Self {
        let inflects = |feature: &usize| !lexical_features.contains(feature);
        let values = tag.features().filter(inflects);
        let traits = tag.traits.iter().filter(|own| inflects(&own.dimension));
        Self {
            values: values.map(|own| (own, tag.atoms(own))).collect(),
            traits: traits.copied().collect(),
            spelling,
        }
    }
}

impl<'a> Index<CellId> for Cells<'a> {
    type Output = Cell<'a>;

    fn index(&self, cell: CellId) -> &Cell<'a> {
        &self.list[cell.index()]
    }
}

impl IndexMut<CellId> for Cells<'_> {
    fn index_mut(&mut self, cell: CellId) -> &mut Self::Output {
        &mut self.list[cell.index()]
    }
}
