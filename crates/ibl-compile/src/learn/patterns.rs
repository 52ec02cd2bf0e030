//! The words, sorted by the steps that completing them takes.

use crate::context::numbered::Numbered;
use crate::delay::Forest;
use crate::front::hierarchy::ClassId;
use crate::plan::{Completed, Heading};
use ibl_format::{WordAt, WordId};

/// About how many delayed words are learnt from.
const DELAYED_SAMPLE: u64 = 40_000;

/// Words with one shape and the same parts, whose strings pass the same guards.
#[derive(Debug)]
pub(super) struct Pattern {
    /// The first of them.
    pub example: WordAt,
    /// `None` if the guards are not all known.
    pub guards: Option<Vec<u8>>,
    pub words: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Patterns {
    pub(super) all: Vec<Pattern>,
    /// The stored words and a sample of the delayed ones, each with a place in `all`.
    pub(super) words: Vec<(WordAt, u32)>,
}

impl Patterns {
    /// `words` are in the archive's order.
    pub fn new(completed: &Completed, words: &[ClassId], forest: Option<&Forest>) -> Self {
        let mut guards = Numbered::default();
        let mut guards_of_class = vec![0; completed.headings.len()];
        for traced in &completed.traced {
            let number = guards.number(traced.guards.as_deref());
            for word in &traced.words {
                guards_of_class[word.at()] = number;
            }
        }
        let of_forest = forest.iter().flat_map(|forest| &forest.patterns);
        let guards_of_delayed: Vec<_> = of_forest
            .map(|pattern| guards.number(pattern.guards.as_deref()))
            .collect();
        let guards = guards.in_order();

        let mut patterns = Patterns::default();
        let mut numbers = Numbered::default();
        let mut add = |word: WordAt, heading: Heading, own_guards: u32| {
            let number = numbers.number((heading.shape, heading.part_list, own_guards));
            if number as usize == patterns.all.len() {
                patterns.all.push(Pattern {
                    example: word,
                    guards: guards[own_guards as usize].map(<[u8]>::to_vec),
                    words: 0,
                });
            }
            patterns.all[number as usize].words += 1;
            patterns.words.push((word, number));
        };
        for (word, id) in words.iter().zip(0..) {
            add(
                WordId(id).into(),
                completed.headings[word.at()],
                guards_of_class[word.at()],
            );
        }
        if let Some(forest) = forest {
            for (word, pattern) in sample(forest, words) {
                add(
                    word,
                    forest.patterns[pattern].heading,
                    guards_of_delayed[pattern],
                );
            }
        }
        patterns
    }
}

/// Some delayed words, each with its pattern in the forest.
fn sample(forest: &Forest, words: &[ClassId]) -> Vec<(WordAt, usize)> {
    let stride = forest.words().div_ceil(DELAYED_SAMPLE).max(1);
    let mut sample = Vec::new();
    // How many delayed words the stored words so far have.
    let mut passed = 0;
    for (word, stored) in words.iter().zip((0..).map(WordId)) {
        let Some(&root) = forest.roots.get(word) else {
            continue;
        };
        let offspring = u64::from(forest.nodes[root.at()].size) - 1;
        loop {
            // One word is drawn from each stride, as a fixed step could keep meeting the same few affixes.
            let taken = sample.len() as u64;
            let next = taken * stride + xxhash_rust::xxh3::xxh3_64(&taken.to_le_bytes()) % stride;
            if next >= passed + offspring {
                break;
            }
            let derivation = next - passed + 1;
            sample.push((
                WordAt { stored, derivation },
                forest.descendant(root, derivation as u32).pattern,
            ));
        }
        passed += offspring;
    }
    sample
}
