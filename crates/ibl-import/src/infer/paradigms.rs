//! Which patterns of endings become classes, and which are exceptions to one.

use super::{Affix, Cells, Ending, Map, Paradigm, Set, Word, Zones};
use std::cmp::Reverse;

/// A pattern is compared with so many of the most common paradigms, which keeps the time linear.
const COMPARED: usize = 200;
/// So many words with one pattern are a class, however near it is to another.
const ALWAYS_A_CLASS: usize = 8;
/// The cost of stating a form, where that of excluding a cell is 1.
const FORM: usize = 4;

/// Gives each word its paradigm, and tells for each whether that is exact.
pub(super) fn classify<'a>(
    words: &mut [Word<'a>],
    cells: &Cells<'_>,
    zones: &Zones,
) -> (Set<Affix<'a>>, Vec<Paradigm>, Vec<bool>) {
    let mut affixes = Set::default();
    let mut patterns = Map::<Paradigm, Vec<(usize, bool)>>::default();
    for (w, word) in words.iter().enumerate() {
        let (pattern, is_complete) = pattern(word, cells, zones, &mut affixes);
        patterns.entry(pattern).or_default().push((w, is_complete));
    }
    patterns.sort_by_cached_key(|pattern, members| Reverse((members.len(), pattern.endings.len())));
    let mut chooser = Chooser {
        paradigms: Vec::new(),
        by_lemma: Map::default(),
        seen: vec![0; affixes.len()],
        turn: 0,
    };
    let mut is_regular = vec![false; words.len()];
    for (pattern, members) in patterns {
        let founded = Some(chooser.paradigms.len());
        let paradigm = chooser.place(pattern, members.len());
        for (w, is_complete) in members {
            words[w].paradigm = paradigm;
            is_regular[w] = is_complete && paradigm == founded;
        }
    }
    (affixes, chooser.paradigms, is_regular)
}

/// Also tells whether the pattern gives all the word's rows.
fn pattern<'a>(
    word: &Word<'a>,
    cells: &Cells<'_>,
    zones: &Zones,
    affixes: &mut Set<Affix<'a>>,
) -> (Paradigm, bool) {
    let (mut endings, mut is_complete) = (Vec::new(), word.strays.is_empty());
    for form in &word.forms {
        let affix = affixes.insert_full(form.affix()).0 as u32;
        for &cell in cells.of(form) {
            if word.stems.is_empty() || word.stem(zones.of_cell[cell as usize]) == form.stem() {
                endings.push((cell, affix));
            } else {
                is_complete = false;
            }
        }
    }
    endings.sort_unstable();
    (
        Paradigm {
            lemma: affixes.insert_full(word.lemma.affix()).0 as u32,
            endings,
        },
        is_complete,
    )
}

struct Chooser {
    paradigms: Vec<Paradigm>,
    by_lemma: Map<u32, Vec<usize>>,
    /// For each affix, the last turn in which it was counted.
    seen: Vec<u64>,
    turn: u64,
}

impl Chooser {
    /// The paradigm for `count` words with this pattern: a near one, a new one, or none for a lone word with one form.
    fn place(&mut self, pattern: Paradigm, count: usize) -> Option<usize> {
        let size = pattern
            .endings
            .iter()
            .map(|&(_, affix)| affix)
            .collect::<Set<_>>()
            .len();
        if count < ALWAYS_A_CLASS
            && let Some((cost, paradigm)) = self.nearest(&pattern, (size + 1) / 3)
            && (count <= 2 || count * cost <= FORM * size)
        {
            return Some(paradigm);
        }
        if size == 0 || size == 1 && count == 1 {
            return None;
        }
        self.by_lemma
            .entry(pattern.lemma)
            .or_default()
            .push(self.paradigms.len());
        self.paradigms.push(pattern);
        Some(self.paradigms.len() - 1)
    }

    fn nearest(&mut self, pattern: &Paradigm, mut most_forms: usize) -> Option<(usize, usize)> {
        let mut best = None;
        for &paradigm in self.by_lemma.get(&pattern.lemma)?.iter().take(COMPARED) {
            self.turn += 1;
            let is_new = |affix: u32| {
                std::mem::replace(&mut self.seen[affix as usize], self.turn) != self.turn
            };
            let cost = deviation(
                &pattern.endings,
                &self.paradigms[paradigm].endings,
                most_forms,
                is_new,
            );
            if let Some(cost) = cost.filter(|&cost| best.is_none_or(|(least, _)| cost < least)) {
                (best, most_forms) = (Some((cost, paradigm)), most_forms.min(cost / FORM));
            }
        }
        best
    }
}

/// What it costs to state `own` as an exception to `class`, unless that takes more than `most_forms` forms.
fn deviation(
    own: &[Ending],
    class: &[Ending],
    most_forms: usize,
    mut is_new: impl FnMut(u32) -> bool,
) -> Option<usize> {
    let (mut forms, mut kept, mut rest) = (0, 0, class);
    for cell in own.chunk_by(|a, b| a.0 == b.0) {
        if rest.first().is_some_and(|ending| ending.0 < cell[0].0) {
            rest = &rest[rest.partition_point(|ending| ending.0 < cell[0].0)..];
        }
        let given;
        (given, rest) = rest.split_at(
            rest.iter()
                .take_while(|ending| ending.0 == cell[0].0)
                .count(),
        );
        let inherited = if given
            .iter()
            .all(|ending| cell.binary_search(ending).is_ok())
        {
            given
        } else {
            &[]
        };
        kept += inherited.len();
        forms += cell
            .iter()
            .filter(|ending| inherited.binary_search(ending).is_err() && is_new(ending.1))
            .count();
        if forms > most_forms {
            return None;
        }
    }
    (kept > 0).then(|| FORM * forms + kept.min(class.len() - kept))
}
