//! Finds which cells share a stem.
//!
//! Only the words with several stems tell cells apart. Here a word's number is its index among
//! those.

use super::cells::{Cell, CellId, Cells};
use super::collections::Map;
use super::word::Word;
use super::zones::{LEMMA_ZONE, Zones};
use std::cmp::Reverse;

const MAX_ZONES: usize = 24;
const COMPARED_CELLS: usize = 100;
/// Among so many words, a stem that one of them changes is an exception.
const MANY_WORDS: usize = 30;

/// A zone's stem in each word, where the word has a form in the zone.
type Column<'a> = Vec<Option<&'a str>>;

/// A form in a cell. There is one of these for each row, so they are small.
#[derive(Clone, Copy)]
struct Filler {
    word: u32,
    form: u32,
}

/// The stem that a word has in one cell.
struct Stem<'a> {
    word: usize,
    text: &'a str,
}

/// Finds the zones, and gives the words their stems.
pub(super) fn find_zones<'a>(words: &mut [Word<'a>], cells: &Cells<'_>) -> Zones {
    let population = words.len();
    let mut changing: Vec<&mut Word<'a>> = words
        .iter_mut()
        .filter(|word| !word.has_one_stem())
        .collect();
    let fillers = fillers_by_cell(&changing, cells);
    let roots = changing.iter().map(|word| Some(word.lemma.stem()));
    let mut found = Found {
        columns: vec![roots.collect()],
        members: vec![Vec::new()],
        population,
    };

    // The best attested cells found the zones.
    let mut order: Vec<CellId> = cells.ids().collect();
    order.sort_by_key(|&cell| Reverse(cells[cell].uses));
    let mut of_cell = vec![LEMMA_ZONE; cells.list.len()];
    let mut changes = vec![0; cells.list.len()];
    for cell in order {
        let stem_of = |filler: &Filler| {
            let word = filler.word as usize;
            let text = changing[word].forms[filler.form as usize].stem();
            Stem { word, text }
        };
        let stems: Vec<Stem<'a>> = fillers[cell.index()].iter().map(stem_of).collect();
        let changed = stems.iter().filter(|stem| found.is_changed(stem)).count();
        changes[cell.index()] = changed;
        of_cell[cell.index()] = found.join(&cells[cell], &stems, changed);
    }

    // The zones are numbered anew, so that each comes after its parent.
    let tree = default_tree(&found.columns);
    let renumber = |zone: &usize| tree.get_index_of(zone).expect("the tree has every zone");
    let parent: Vec<usize> = tree.values().map(renumber).collect();
    for (number, word) in changing.iter_mut().enumerate() {
        for (&zone, &parent) in tree.keys().zip(&parent) {
            let stem = found.columns[zone][number].unwrap_or_else(|| word.stem(parent));
            word.stems.push(stem);
        }
    }
    Zones {
        of_cell: of_cell.iter().map(renumber).collect(),
        changes,
        parent,
    }
}

fn fillers_by_cell(words: &[&mut Word<'_>], cells: &Cells<'_>) -> Vec<Vec<Filler>> {
    let mut fillers = vec![Vec::new(); cells.list.len()];
    for (word_number, word) in (0..).zip(words) {
        for (form_number, form) in (0..).zip(&word.forms) {
            for cell in cells.of(form) {
                fillers[cell.index()].push(Filler {
                    word: word_number,
                    form: form_number,
                });
            }
        }
    }
    fillers
}

/// The zones so far.
struct Found<'a, 'c> {
    columns: Vec<Column<'a>>,
    /// The most attested cells of each.
    members: Vec<Vec<&'c Cell<'c>>>,
    /// The words of the part of speech, also those with one stem.
    population: usize,
}

/// How well a cell suits a zone. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_unfit: bool,
    penalty: usize,
    zone: usize,
}

impl<'a, 'c> Found<'a, 'c> {
    fn is_changed(&self, stem: &Stem<'_>) -> bool {
        self.columns[LEMMA_ZONE][stem.word] != Some(stem.text)
    }

    /// Adds a cell to the zone that fits best, or to a new one. `changed` of its stems are not the
    /// root.
    fn join(&mut self, cell: &'c Cell<'c>, stems: &[Stem<'a>], changed: usize) -> usize {
        let fits = (0..self.columns.len()).map(|zone| self.fit(zone, cell, stems, changed));
        let best = fits.min().expect("the lemma's zone is always there");
        let mut zone = best.zone;
        if best.is_unfit && self.columns.len() < MAX_ZONES {
            zone = self.columns.len();
            let words = self.columns[LEMMA_ZONE].len();
            self.columns.push(vec![None; words]);
            self.members.push(Vec::new());
        }
        for stem in stems {
            self.columns[zone][stem.word].get_or_insert(stem.text);
        }
        if self.members[zone].len() < COMPARED_CELLS {
            self.members[zone].push(cell);
        }
        zone
    }

    fn fit(&self, zone: usize, cell: &Cell<'_>, stems: &[Stem<'_>], changed: usize) -> Fit {
        let column = &self.columns[zone];
        let mut conflicts = 0;
        let mut proofs = 0;
        for stem in stems {
            match column[stem.word] {
                Some(own) if own != stem.text => conflicts += 1,
                Some(_) if self.is_changed(stem) => proofs += 1,
                _ => {}
            }
        }
        // A few exceptions are shorter than one more stem.
        let tolerated = (self.population / 400)
            .max(changed / 25)
            .max(usize::from(self.population >= MANY_WORDS));
        // Cells that no word has together never conflict, so they must also resemble each other.
        let is_akin = zone == LEMMA_ZONE
            || proofs * 2 > changed
            || self.members[zone].iter().any(|own| are_akin(own, cell));
        Fit {
            is_unfit: conflicts > tolerated || !is_akin,
            penalty: 2 * conflicts + changed - proofs,
            zone,
        }
    }
}

/// Whether two cells differ in one trait at most, and share one.
fn are_akin(a: &Cell<'_>, b: &Cell<'_>) -> bool {
    let shared = a.traits.iter().filter(|own| b.traits.contains(own)).count();
    shared > 0 && shared + 1 >= a.traits.len().max(b.traits.len())
}

/// The best way so far to join a zone to the tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    differences: usize,
    zone: usize,
    parent: usize,
}

/// Each zone with the one that most often has its stem, parents first: a minimum spanning tree
/// from the lemma's zone, by Prim's algorithm.
fn default_tree(columns: &[Column<'_>]) -> Map<usize, usize> {
    let mut tree = Map::from_iter([(LEMMA_ZONE, LEMMA_ZONE)]);
    let mut outside = Vec::new();
    for zone in 1..columns.len() {
        outside.push(Edge {
            differences: differences(columns, zone, LEMMA_ZONE),
            zone,
            parent: LEMMA_ZONE,
        });
    }
    while let Some(nearest) = (0..outside.len()).min_by_key(|&index| outside[index]) {
        let joined = outside.swap_remove(nearest);
        tree.insert(joined.zone, joined.parent);
        for edge in &mut outside {
            // The lemma's stem is the plainer default, so another must be clearly better.
            let count = differences(columns, edge.zone, joined.zone) * 5 / 4;
            if count < edge.differences {
                edge.differences = count;
                edge.parent = joined.zone;
            }
        }
    }
    tree
}

/// How many words would have to state their stem in `zone`, if it had that of `parent` by default.
fn differences(columns: &[Column<'_>], zone: usize, parent: usize) -> usize {
    let differs = |&(word, own): &(usize, &Option<&str>)| {
        own.is_some() && *own != columns[parent][word].or(columns[LEMMA_ZONE][word])
    };
    columns[zone].iter().enumerate().filter(differs).count()
}
