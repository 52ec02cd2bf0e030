//! The indexes: for each key, an fst from its values to interned lists of words and bitsets.

use crate::front::hierarchy::Hierarchy;
use crate::plan::{KeyValues, Traced};
use ibl_format::WordId;
use ibl_format::fst::Builder;
use ibl_format::index::{Elements, NewFst, RelativePosting, ValueCode};
use ibl_format::mappings::Mappings;
use ibl_format::template::Strings;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// A key shares the fst of the first if at most one in so many of its values is not there already.
const MISSING_SHARE: usize = 10;

/// Some elements of a word that have a value.
#[derive(Clone, Debug)]
struct Posting {
    /// Until they are sorted, the value's first bytes, which settle many comparisons without a look at the text. Then
    /// the number of the value. In two halves, it spares each posting four bytes of padding.
    mark: [u32; 2],
    start: u32,
    length: u32,
    word: WordId,
    elements: Elements,
}

/// The values of one key, in any order.
#[derive(Debug, Default)]
pub(crate) struct Postings {
    text: Vec<u8>,
    postings: Vec<Posting>,
    values: usize,
}

impl Postings {
    /// Spells out the values of key number `key`, which completing the words has counted and found to run.
    ///
    /// `numbers` has the number of each class that is a word.
    pub fn of(
        key: usize,
        traced: &[Traced],
        hierarchy: &Hierarchy,
        numbers: &[WordId],
        mappings: &Mappings<'_>,
    ) -> Option<Self> {
        let counts = traced
            .iter()
            .map(|traced| traced.keys[key].postings * traced.words.len());
        let mut all = Postings::default();
        all.postings.reserve_exact(counts.sum());
        let mut strings = Strings::default();
        for Traced { keys, words, .. } in traced {
            for &word in words {
                strings.clear();
                for text in hierarchy[word].slots() {
                    strings.push(text);
                }
                all.add_word(numbers[word.at()], &keys[key], &mut strings, mappings)?;
            }
        }
        Some(all)
    }

    /// Adds the values that a word with these strings has.
    fn add_word(
        &mut self,
        word: WordId,
        values: &KeyValues,
        strings: &mut Strings,
        mappings: &Mappings<'_>,
    ) -> Option<()> {
        let first_value = strings.count();
        strings.run(values.templates.bytes(), 0, mappings)?;
        for (elements, number) in values.elements.iter().zip(first_value..) {
            let value = ibl_syntax::nfc(str::from_utf8(strings.get(number)?).ok()?);
            if !value.is_empty() {
                self.add(value.as_bytes(), word, elements);
            }
        }
        Some(())
    }

    /// NFC at most triples the bytes that the budget allows for values, so offsets fit 32 bits.
    pub fn add(&mut self, value: &[u8], word: WordId, elements: &[Elements]) {
        let mut start = [[0; 4]; 2];
        for (to, &byte) in start.as_flattened_mut().iter_mut().zip(value) {
            *to = byte;
        }
        for elements in elements {
            self.postings.push(Posting {
                mark: start.map(u32::from_be_bytes),
                start: self.text.len() as u32,
                length: value.len() as u32,
                word,
                elements: elements.clone(),
            });
        }
        self.text.extend_from_slice(value);
    }

    /// Sorts the postings by their values, words and elements.
    pub fn sort(&mut self) {
        let text = |posting: &Posting| posting.value(&self.text);
        let rank = |posting: &Posting| (text(posting), posting.word, posting.elements.base());
        self.postings
            .par_sort_unstable_by_key(|posting| posting.mark);
        // The texts of a run with one start are compared while they are in the processor's cache.
        let runs = self.postings.par_chunk_by_mut(|a, b| a.mark == b.mark);
        runs.for_each(|run| run.sort_unstable_by_key(rank));
        let mut last = None;
        for posting in &mut self.postings {
            let value = Some(posting.value(&self.text));
            self.values += usize::from(value != last);
            last = value;
            posting.mark = [0, self.values as u32];
        }
    }

    /// Each value with its postings, once they are sorted.
    fn by_value(&self) -> impl Iterator<Item = (&[u8], &[Posting])> {
        let of_values = self.postings.chunk_by(|a, b| a.mark == b.mark);
        of_values.map(|postings| (postings[0].value(&self.text), postings))
    }

    /// How many values there are, once they are sorted.
    pub fn values(&self) -> usize {
        self.values
    }

    /// Whether nearly all its values are also those of `other`.
    fn is_nearly_within(&self, other: &Postings) -> bool {
        let mut others = other.by_value().map(|(value, _)| value).peekable();
        let is_missing = |&(value, _): &(&[u8], _)| {
            while others.next_if(|&other| other < value).is_some() {}
            others.peek() != Some(&value)
        };
        self.by_value().filter(is_missing).count() * MISSING_SHARE <= self.values()
    }
}

impl Posting {
    fn value<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..][..self.length as usize]
    }
}

/// The fsts for the sorted postings of all keys, in an archive with this many words.
pub(crate) fn fsts(keys: &[Postings], words: u32) -> Vec<NewFst> {
    let mut groups = vec![vec![0]];
    for (key, postings) in keys.iter().enumerate().skip(1) {
        if postings.is_nearly_within(&keys[0]) {
            groups[0].push(key);
        } else {
            groups.push(vec![key]);
        }
    }
    let code = ValueCode::new(words);
    let build = |group| shared_fst(keys, group, code);
    groups.into_par_iter().map(build).collect()
}

/// Calls `visit` with each value that any key of a group has, in order, and with the postings of each key for it.
fn each_value<'k>(
    keys: &'k [Postings],
    group: &[usize],
    mut visit: impl FnMut(&'k [u8], &[&'k [Posting]]),
) {
    let mut runs: Vec<_> = group
        .iter()
        .map(|&key| keys[key].by_value().peekable())
        .collect();
    let mut of_runs = Vec::new();
    while let Some(text) = runs.iter_mut().filter_map(|run| Some(run.peek()?.0)).min() {
        of_runs.clear();
        for run in &mut runs {
            let own = run.next_if(|&(value, _)| value == text);
            of_runs.push(own.map_or(&[][..], |(_, postings)| postings));
        }
        visit(text, &of_runs);
    }
}

fn shared_fst(keys: &[Postings], group: Vec<usize>, code: ValueCode) -> NewFst {
    let mut numbers = FxHashMap::<Vec<RelativePosting>, u32>::default();
    let mut uses = Vec::new();
    // Per value: its first word, and the number of its list.
    let mut values = Vec::new();
    let mut list = Vec::new();
    each_value(keys, &group, |_, of_runs| {
        let first_word = make_relative(of_runs, &mut list);
        let number = numbers.get(&list).copied().unwrap_or_else(|| {
            uses.push(0_u32);
            *numbers.entry(list.clone()).or_insert(uses.len() as u32 - 1)
        });
        uses[number as usize] += 1;
        values.push((first_word, number));
    });

    // The commonest lists get the lowest numbers.
    let mut lists: Vec<_> = numbers.into_iter().collect();
    lists.sort_unstable_by_key(|&(_, number)| (Reverse(uses[number as usize]), number));
    let mut ranks = vec![0; lists.len()];
    for (&(_, number), rank) in lists.iter().zip(0..) {
        ranks[number as usize] = rank;
    }
    let mut builder = Builder::for_lookups(values.len());
    let mut values = values.into_iter();
    each_value(keys, &group, |text, _| {
        let (first_word, list) = values.next().unwrap_or_default();
        builder.insert(text, code.value(first_word, ranks[list as usize]));
    });
    NewFst {
        keys: group,
        bytes: builder.finish(),
        code,
        lists: lists.into_iter().map(|(list, _)| list).collect(),
    }
}

/// Sets `list` to the postings of one value, counted from its first word so that other values can share the list.
/// Gives that word.
fn make_relative(of_runs: &[&[Posting]], list: &mut Vec<RelativePosting>) -> WordId {
    let firsts = of_runs.iter().filter_map(|postings| postings.first());
    let first_word = firsts.map(|first| first.word).min().unwrap_or_default();
    list.clear();
    for (postings, run) in of_runs.iter().zip(0..) {
        for Posting { word, elements, .. } in *postings {
            let gap = word.0 - first_word.0;
            match list.last_mut() {
                Some(last)
                    if (last.run, last.gap, last.elements.base())
                        == (run, gap, elements.base()) =>
                {
                    last.elements.unite(elements);
                }
                _ => list.push(RelativePosting {
                    run,
                    gap,
                    elements: elements.clone(),
                }),
            }
        }
    }
    first_word
}
