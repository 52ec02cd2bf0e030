//! Which cells share a stem.

use super::cells::Cell;
use super::{Cells, Map, Word};
use std::cmp::Reverse;

const MAX_ZONES: usize = 24;
const COMPARED_CELLS: usize = 100;
/// Among so many words, a stem that one of them changes is an exception.
const MANY_WORDS: usize = 30;

/// A zone is a set of cells that have one stem in nearly every word. Zone 0 has the lemma's stem.
pub(crate) struct Zones {
    pub of_cell: Vec<usize>,
    /// For each cell, how many words change their stem in it.
    pub changes: Vec<usize>,
    /// For each zone, an earlier one whose stem it has by default.
    pub parent: Vec<usize>,
}

/// A zone's stem in each word that has several stems, where the word has a form in the zone.
type Column<'a> = Vec<Option<&'a str>>;

/// Finds the zones, and gives the words their stems.
pub(super) fn zones<'a>(words: &mut [Word<'a>], cells: &Cells<'_>) -> Zones {
    let population = words.len();
    let mut changing: Vec<&mut Word<'a>> = words
        .iter_mut()
        .filter(|word| !word.has_one_stem())
        .collect();
    let mut filled: Vec<Vec<(u32, u32)>> = vec![Vec::new(); cells.list.len()];
    for (w, word) in changing.iter().enumerate() {
        for (f, form) in word.forms.iter().enumerate() {
            cells
                .of(form)
                .iter()
                .for_each(|&cell| filled[cell as usize].push((w as u32, f as u32)));
        }
    }
    let mut order: Vec<usize> = (0..cells.list.len()).collect();
    order.sort_by_key(|&cell| Reverse(cells.list[cell].uses));
    let roots = changing
        .iter()
        .map(|word| Some(word.lemma.stem()))
        .collect();
    let mut found = Found {
        columns: vec![roots],
        members: vec![Vec::new()],
        population,
    };
    let mut of_cell = vec![0; cells.list.len()];
    let mut changes = of_cell.clone();
    for cell in order {
        let stem =
            |&(w, f): &(u32, u32)| (w as usize, changing[w as usize].forms[f as usize].stem());
        let stems: Vec<_> = filled[cell].iter().map(stem).collect();
        (of_cell[cell], changes[cell]) = found.join(&cells.list[cell], &stems);
    }
    let columns = found.columns;
    let tree = default_tree(&columns);
    let number = |zone: &usize| tree.get_index_of(zone).expect("the tree has every zone");
    let parent: Vec<usize> = tree.values().map(number).collect();
    for (w, word) in changing.iter_mut().enumerate() {
        for (&zone, &parent) in tree.keys().zip(&parent) {
            word.stems
                .push(columns[zone][w].unwrap_or_else(|| word.stem(parent)));
        }
    }
    Zones {
        of_cell: of_cell.iter().map(number).collect(),
        changes,
        parent,
    }
}

/// The zones so far.
struct Found<'a, 'c> {
    columns: Vec<Column<'a>>,
    /// The most attested cells of each.
    members: Vec<Vec<&'c Cell<'c>>>,
    /// The words of the part of speech.
    population: usize,
}

impl<'a, 'c> Found<'a, 'c> {
    /// Adds a cell with these stems to the zone that fits best, or to a new one. Also counts its changed stems.
    fn join(&mut self, cell: &'c Cell<'c>, stems: &[(usize, &'a str)]) -> (usize, usize) {
        let is_changed = |&(word, stem): &(usize, &str)| self.columns[0][word] != Some(stem);
        let changed = stems.iter().filter(|stem| is_changed(stem)).count();
        // A few exceptions are shorter than one more stem.
        let tolerated = (self.population / 400)
            .max(changed / 25)
            .max(usize::from(self.population >= MANY_WORDS));
        let fit = |(zone, column): (usize, &Column<'a>)| {
            let conflicts = stems
                .iter()
                .filter(|&&(word, stem)| column[word].is_some_and(|own| own != stem))
                .count();
            let proofs = stems
                .iter()
                .filter(|stem| column[stem.0] == Some(stem.1) && is_changed(stem))
                .count();
            // Cells that no word has together never conflict, so they must also resemble each other.
            let is_akin = zone == 0
                || proofs * 2 > changed
                || self.members[zone].iter().any(|own| are_akin(own, cell));
            (
                conflicts > tolerated || !is_akin,
                2 * conflicts + changed - proofs,
                zone,
            )
        };
        let (misfits, _, mut zone) = self
            .columns
            .iter()
            .enumerate()
            .map(fit)
            .min()
            .unwrap_or_default();
        if misfits && self.columns.len() < MAX_ZONES {
            zone = self.columns.len();
            self.columns.push(vec![None; self.columns[0].len()]);
            self.members.push(Vec::new());
        }
        for &(word, stem) in stems {
            self.columns[zone][word].get_or_insert(stem);
        }
        if self.members[zone].len() < COMPARED_CELLS {
            self.members[zone].push(cell);
        }
        (zone, changed)
    }
}

/// Whether two cells differ in one trait at most, and share one.
fn are_akin(a: &Cell<'_>, b: &Cell<'_>) -> bool {
    let shared = a.traits.iter().filter(|own| b.traits.contains(own)).count();
    shared > 0 && shared + 1 >= a.traits.len().max(b.traits.len())
}

/// Each zone with the one that most often has its stem, parents first: a minimum spanning tree from zone 0.
fn default_tree(columns: &[Column<'_>]) -> Map<usize, usize> {
    let differences = |zone: usize, parent: usize| {
        let stems = columns[zone].iter().zip(&columns[parent]).zip(&columns[0]);
        stems
            .filter(|&((own, parent), root)| own.is_some() && *own != parent.or(*root))
            .count()
    };
    let mut tree = Map::from_iter([(0, 0)]);
    let mut outside: Vec<_> = (1..columns.len())
        .map(|zone| (differences(zone, 0), zone, 0))
        .collect();
    while let Some(nearest) = (0..outside.len()).min_by_key(|&i| outside[i]) {
        let (_, zone, parent) = outside.swap_remove(nearest);
        tree.insert(zone, parent);
        for (least, other, parent) in &mut outside {
            // The lemma's stem is the plainer default, so another must be clearly better.
            let count = differences(*other, zone) * 5 / 4;
            if count < *least {
                (*least, *parent) = (count, zone);
            }
        }
    }
    tree
}
