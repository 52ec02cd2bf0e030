//! Which tags the words have, and so which classes are open.

use super::patterns::Patterns;
use ibl::{Lexicon, Position};
use ibl_analyze::learning::Member;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A word with more elements teaches nothing, as the time for it would be out of proportion.
pub(super) const MAX_ELEMENTS: usize = 10_000;
/// A tag is common if this many words have it, or in a small lexicon one word in [`COMMON_SHARE`].
const COMMON_WORDS: usize = 30;
const COMMON_SHARE: usize = 200;

#[derive(Debug)]
pub(super) struct Census {
    /// How many words have each tag.
    pub words_with: BTreeMap<String, usize>,
    /// Per pattern: whether new words can have it. That is so if one of its tags is common.
    pub is_open: Vec<bool>,
    /// How many elements all words have.
    pub elements: usize,
    common: usize,
}

/// What one word stands for all of its pattern in.
struct Sample {
    tags: BTreeSet<String>,
    elements: usize,
}

impl Census {
    pub fn new(lexicon: &Lexicon, member: &Member, patterns: &Patterns) -> Self {
        let query = lexicon.query();
        let sample = |worker: &mut ibl::Worker, word| {
            let entries = worker.word_at(&query, Position::of_word(word)).ok()?;
            let elements = entries.len();
            if elements > MAX_ELEMENTS {
                return None;
            }
            let mut tags = BTreeSet::new();
            let mut scratch = String::new();
            for entry in entries {
                let add = |tag: &str| _ = tags.insert(tag.to_owned());
                member.each_tag(&entry, &mut scratch, add).ok()?;
            }
            Some(Sample { tags, elements })
        };
        let samples = patterns.all.par_iter();
        let samples = samples.map_init(
            || lexicon.worker(),
            |worker, pattern| sample(worker, pattern.example),
        );
        let samples: Vec<Option<Sample>> = samples.collect();

        let mut census = Census {
            words_with: BTreeMap::new(),
            is_open: Vec::new(),
            elements: 0,

            common: (patterns.words.len() / COMMON_SHARE).clamp(1, COMMON_WORDS),
        };
        for (sample, pattern) in samples.iter().zip(&patterns.all) {
            let Some(sample) = sample else { continue };
            census.elements += sample.elements * pattern.words;
            for tag in &sample.tags {
                *census.words_with.entry(tag.clone()).or_default() += pattern.words;
            }
        }
        let is_open = |sample: &Option<Sample>| {
            let mut tags = sample.iter().flat_map(|sample| &sample.tags);
            tags.any(|tag| census.is_common(tag))
        };
        census.is_open = samples.iter().map(is_open).collect();

        census
    }

    /// Whether enough words have a tag for new words to get it.
    pub fn is_common(&self, tag: &str) -> bool {
        self.words_with
            .get(tag)
            .is_some_and(|&words| words >= self.common)
    }
}

/// The first label of a tag, which as a rule is the part of speech.
pub(super) fn category(tag: &str) -> &str {
    let mut labels = tag.split(|letter: char| !letter.is_alphanumeric());
    labels.find(|label| !label.is_empty()).unwrap_or(tag)
}
