//! The words, sorted by the steps that completing them takes.

use crate::context::numbered::Numbered;
use crate::front::hierarchy::ClassId;
use crate::plan::Completed;
use ibl_format::WordId;

/// Words with one shape and the same parts, whose strings pass the same guards.
#[derive(Debug)]
pub(super) struct Pattern {
    /// The first of them.
    pub example: WordId,
    /// `None` if the guards are not all known.
    pub guards: Option<Vec<u8>>,
    pub words: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Patterns {
    pub(super) all: Vec<Pattern>,
    /// Per word of the archive: a place in `all`.
    pub(super) of_word: Vec<u32>,
}

impl Patterns {
    /// `words` are in the archive's order.
    pub fn new(completed: &Completed, words: &[ClassId]) -> Self {
        let mut guards = Numbered::default();
        let mut guards_of_class = vec![0; completed.headings.len()];
        for traced in &completed.traced {
            let number = guards.number(traced.guards.as_deref());
            for word in &traced.words {
                guards_of_class[word.at()] = number;
            }
        }
        let guards = guards.in_order();

        let mut patterns = Patterns::default();
        let mut numbers = Numbered::default();
        for (word, id) in words.iter().zip(0..) {
            let heading = completed.headings[word.at()];
            let own_guards = guards_of_class[word.at()];
            let number = numbers.number((heading.shape, heading.part_list, own_guards));
            if number as usize == patterns.all.len() {
                patterns.all.push(Pattern {
                    example: WordId(id),
                    guards: guards[own_guards as usize].map(<[u8]>::to_vec),
                    words: 0,
                });
            }
            patterns.all[number as usize].words += 1;
            patterns.of_word.push(number);
        }
        patterns
    }
}
