//! How frequent each tag is in text.
//!
//! A corpus gives lemmas and its own labels, and seldom the lexicon's tags. So each occurrence is shared out among the
//! tags that its form and lemma have, by how frequent they seem so far, and that is repeated a few times.

use super::census::{Census, category};
use std::collections::BTreeMap;

const ROUNDS: usize = 6;
/// Before there is a corpus: a word is the rarer the more entries its category has, to this power.
const CROWDING: f32 = 1.0;
/// Before there is a corpus: a tag is the rarer the fewer words of its category have it, to this power.
const SPECIALITY: f32 = 0.3;
/// The chance that a label goes with a category although the corpus has not shown it.
const UNSEEN_PAIR: f32 = 0.01;

/// Occurrences that have one of some tags.
#[derive(Debug)]
pub(super) struct Ambiguous<'a> {
    pub tags: &'a [String],
    pub label: Option<&'a str>,
    pub count: f32,
    /// How many of them follow the word with each hash.
    pub after: &'a BTreeMap<u32, u32>,
}

#[derive(Debug, Default)]
pub(super) struct TagModel<'t> {
    /// How often one word has each tag, beside other tags.
    pub frequencies: BTreeMap<&'t str, f32>,
    /// How often a category has a label of the corpus.
    pairs: BTreeMap<(&'t str, &'t str), f32>,
    categories: BTreeMap<&'t str, f32>,
}

/// How often one word has each tag, to judge by the lexicon alone. Every category is about as frequent in text as any
/// other, so each of the few prepositions is more frequent than each of the many nouns.
fn assumed_frequencies(census: &Census) -> BTreeMap<&str, f32> {
    #[derive(Default)]
    struct Category {
        entries: usize,
        /// Those with its commonest tag.
        words: usize,
    }
    let mut categories = BTreeMap::<&str, Category>::new();
    for (tag, &words) in &census.words_with {
        let own = categories.entry(category(tag)).or_default();
        own.entries += words;
        own.words = own.words.max(words);
    }
    let largest = categories
        .values()
        .map(|own| own.entries)
        .max()
        .unwrap_or(1) as f32;
    let mut frequencies = BTreeMap::new();
    for (tag, &words) in &census.words_with {
        let own = &categories[category(tag)];
        let room = libm::powf(largest / own.entries as f32, CROWDING);
        let share = libm::powf(words as f32 / own.words as f32, SPECIALITY);
        frequencies.insert(tag.as_str(), room * share);
    }
    frequencies
}

impl<'t> TagModel<'t> {
    pub fn new(census: &'t Census, occurrences: &[Ambiguous<'t>]) -> Self {
        let assumed = assumed_frequencies(census);
        let mass = |tag: &str| assumed[tag] * census.words_with[tag] as f32;
        let tokens: f32 = occurrences.iter().map(|ambiguous| ambiguous.count).sum();
        let per_mass = tokens / assumed.keys().map(|tag| mass(tag)).sum::<f32>();

        let mut model = TagModel {
            frequencies: assumed.clone(),
            ..TagModel::default()
        };
        for _ in 0..ROUNDS {
            let mut next = TagModel::default();
            let mut counts = BTreeMap::<&str, f32>::new();
            for ambiguous in occurrences {
                for (tag, share) in model.shares(ambiguous) {
                    let share = ambiguous.count * share;
                    *counts.entry(tag).or_default() += share;
                    if let Some(label) = ambiguous.label {
                        *next.pairs.entry((category(tag), label)).or_default() += share;
                        *next.categories.entry(category(tag)).or_default() += share;
                    }
                }
            }
            for (&tag, frequency) in &assumed {
                let found = counts.get(tag).copied().unwrap_or(0.0);
                let expected = per_mass * mass(tag);
                next.frequencies
                    .insert(tag, frequency * (found + 1.0) / (expected + 1.0));
            }
            model = next;
        }
        model
    }

    /// How likely each of the tags of some occurrences is.
    pub fn shares<'a>(&self, ambiguous: &Ambiguous<'a>) -> impl Iterator<Item = (&'a str, f32)> {
        let weight = |tag: &str| self.weight(tag, ambiguous.label);
        let tags = ambiguous.tags.iter().map(String::as_str);
        let total: f32 = tags.clone().map(weight).sum();
        tags.map(move |tag| (tag, weight(tag) / total))
    }

    /// The share of a category's occurrences that have a label.
    fn fit(&self, tag: &str, label: &str) -> f32 {
        if tag == label || category(tag) == label {
            return 1.0;
        }
        let all = self.categories.get(category(tag)).copied().unwrap_or(0.0);
        let with_label = self
            .pairs
            .get(&(category(tag), label))
            .copied()
            .unwrap_or(0.0);
        with_label / (all + 1.0)
    }

    fn weight(&self, tag: &str, label: Option<&str>) -> f32 {
        let frequency = self.frequencies.get(tag).copied().unwrap_or(1.0);
        match label {
            // A label that is a tag of the lexicon leaves no doubt.
            Some(label) if label != tag && self.frequencies.contains_key(label) => {
                frequency * UNSEEN_PAIR * UNSEEN_PAIR
            }
            Some(label) => frequency * (self.fit(tag, label) + UNSEEN_PAIR),
            None => frequency,
        }
    }

    /// The likeliest of `tags` for an occurrence with this label, if any is likely.
    pub fn best<'b>(
        &self,
        tags: impl Iterator<Item = &'b String>,
        label: Option<&str>,
    ) -> Option<&'b String> {
        let fits =
            |tag: &&String| label.is_none_or(|label| self.fit(tag, label) > 10.0 * UNSEEN_PAIR);
        let weighed = tags.filter(fits).map(|tag| (tag, self.weight(tag, label)));
        let best = weighed.reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.map(|(tag, _)| tag)
    }
}
