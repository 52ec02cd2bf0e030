//! Which patterns of endings become classes, and which are exceptions to one.

use super::cells::{Cells, Ending};
use super::collections::{Map, Set};
use super::form::{Affix, AffixId, Form};
use super::word::Word;
use super::zones::Zones;
use std::cmp::Reverse;

/// A pattern is compared with so many of the most common paradigms, which keeps the time linear.
const COMPARED: usize = 200;
/// So many words with one pattern are a class, however near it is to another.
const ALWAYS_A_CLASS: usize = 8;
/// So few words are exceptions to any paradigm that is near.
const ALWAYS_EXCEPTIONS: usize = 2;
/// The cost of stating a form, where that of excluding a cell is 1.
const FORM: usize = 4;

/// The affixes of a lemma and of all its forms. Until it is chosen for a class, it is a pattern.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Paradigm {
    pub lemma: AffixId,
    pub endings: Vec<Ending>,
}

pub(super) struct Classified<'a> {
    pub affixes: Set<Affix<'a>>,
    /// The most common first.
    pub paradigms: Vec<Paradigm>,
    /// For each word, whether its paradigm gives exactly its rows.
    pub is_regular: Vec<bool>,
}

/// A word that has some pattern.
struct Member {
    word: usize,
    /// Whether the pattern gives all the word's rows.
    is_complete: bool,
}

/// Gives each word its paradigm.
pub(super) fn classify<'a>(
    words: &mut [Word<'a>],
    cells: &Cells<'_>,
    zones: &Zones,
) -> Classified<'a> {
    let mut affixes = Set::default();
    let mut patterns = Map::<Paradigm, Vec<Member>>::default();
    for (number, word) in words.iter().enumerate() {
        let (pattern, is_complete) = pattern_of(word, cells, zones, &mut affixes);
        patterns.entry(pattern).or_default().push(Member {
            word: number,
            is_complete,
        });
    }
    patterns.sort_by_cached_key(|pattern, members| Reverse((members.len(), pattern.endings.len())));

    let mut chooser = Chooser {
        paradigms: Vec::new(),
        by_lemma: Map::default(),
        seen: SeenAffixes::new(affixes.len()),
    };
    let mut is_regular = vec![false; words.len()];
    for (pattern, members) in patterns {
        let next = chooser.paradigms.len();
        let paradigm = chooser.place(pattern, members.len());
        let is_own_paradigm = paradigm == Some(next);
        for member in members {
            words[member.word].paradigm = paradigm;
            is_regular[member.word] = member.is_complete && is_own_paradigm;
        }
    }
    Classified {
        affixes,
        paradigms: chooser.paradigms,
        is_regular,
    }
}

/// Also tells whether the pattern gives all the word's rows.
fn pattern_of<'a>(
    word: &Word<'a>,
    cells: &Cells<'_>,
    zones: &Zones,
    affixes: &mut Set<Affix<'a>>,
) -> (Paradigm, bool) {
    let mut affix_of = |form: &Form<'a>| {
        let (index, _) = affixes.insert_full(form.affix());
        AffixId(index as u32)
    };
    let mut endings = Vec::new();
    let mut is_complete = word.strays.is_empty();
    for form in &word.forms {
        let affix = affix_of(form);
        for &cell in cells.of(form) {
            if word.stems.is_empty() || word.stem(zones.of(cell)) == form.stem() {
                endings.push(Ending { cell, affix });
            } else {
                is_complete = false;
            }
        }
    }
    endings.sort_unstable();
    let lemma = affix_of(&word.lemma);
    (Paradigm { lemma, endings }, is_complete)
}

/// A set of affixes that is emptied in constant time.
struct SeenAffixes {
    /// For each affix, the last turn in which it was added.
    last_turn: Vec<u64>,
    turn: u64,
}

impl SeenAffixes {
    fn new(affixes: usize) -> Self {
        Self {
            last_turn: vec![0; affixes],
            turn: 1,
        }
    }

    fn clear(&mut self) {
        self.turn += 1;
    }

    /// Whether the affix is new.
    fn insert(&mut self, affix: AffixId) -> bool {
        std::mem::replace(&mut self.last_turn[affix.index()], self.turn) != self.turn
    }
}

struct Chooser {
    paradigms: Vec<Paradigm>,
    /// The paradigms with each affix of the lemma. Only those can be near each other.
    by_lemma: Map<AffixId, Vec<usize>>,
    seen: SeenAffixes,
}

#[derive(Clone, Copy)]
struct Near {
    paradigm: usize,
    cost: usize,
}

impl Chooser {
    /// The paradigm for `count` words with this pattern: a near one, a new one, or none for a lone
    /// word with one form.
    fn place(&mut self, pattern: Paradigm, count: usize) -> Option<usize> {
        self.seen.clear();
        let endings = pattern.endings.iter();
        let forms = endings.filter(|own| self.seen.insert(own.affix)).count();
        // An exception states about a third of its forms at most.
        if count < ALWAYS_A_CLASS
            && let Some(near) = self.nearest(&pattern, (forms + 1) / 3)
            && (count <= ALWAYS_EXCEPTIONS || count * near.cost <= FORM * forms)
        {
            return Some(near.paradigm);
        }
        if forms == 0 || (forms == 1 && count == 1) {
            return None;
        }
        let new = self.paradigms.len();
        self.by_lemma.entry(pattern.lemma).or_default().push(new);
        self.paradigms.push(pattern);
        Some(new)
    }

    fn nearest(&mut self, pattern: &Paradigm, mut most_forms: usize) -> Option<Near> {
        let mut best: Option<Near> = None;
        for &paradigm in self.by_lemma.get(&pattern.lemma)?.iter().take(COMPARED) {
            let class = &self.paradigms[paradigm].endings;
            if let Some(cost) = deviation(&pattern.endings, class, most_forms, &mut self.seen)
                && best.is_none_or(|best| cost < best.cost)
            {
                best = Some(Near { paradigm, cost });
                most_forms = most_forms.min(cost / FORM);
            }
        }
        best
    }
}

/// What it costs to state `own` as an exception to `class`, unless that takes more than
/// `most_forms` forms or inherits nothing.
fn deviation(
    own: &[Ending],
    class: &[Ending],
    most_forms: usize,
    stated: &mut SeenAffixes,
) -> Option<usize> {
    stated.clear();
    let mut forms = 0;
    let mut kept = 0;
    // Both lists are sorted by cell, so one pass over the class is enough.
    let mut rest = class;
    for wanted in own.chunk_by(|a, b| a.cell == b.cell) {
        let cell = wanted[0].cell;
        if rest.first().is_some_and(|ending| ending.cell < cell) {
            rest = &rest[rest.partition_point(|ending| ending.cell < cell)..];
        }
        let in_cell = rest.iter().take_while(|ending| ending.cell == cell).count();
        let given = &rest[..in_cell];
        rest = &rest[in_cell..];

        // One wrong ending excludes the whole cell.
        let is_wanted = |ending| wanted.binary_search(ending).is_ok();
        let inherited = if given.iter().all(is_wanted) {
            given
        } else {
            &[]
        };
        kept += inherited.len();
        for ending in wanted {
            if inherited.binary_search(ending).is_err() && stated.insert(ending.affix) {
                forms += 1;
            }
        }
        if forms > most_forms {
            return None;
        }
    }
    // The word names either the cells that it keeps or those that it excludes.
    let named_cells = kept.min(class.len() - kept);
    (kept > 0).then_some(FORM * forms + named_cells)
}
