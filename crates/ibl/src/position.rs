//! Where an entry is in its lexicon.

use ibl_format::{WordAt, WordId};

/// Names an element of a word, so that [`Worker::entry_at`](crate::Worker::entry_at) can give its entry again.
///
/// It means something only to lexicons with the same [fingerprint](crate::Lexicon::fingerprint).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub(crate) word: WordId,
    /// Which delayed generators lead from `word` to the entry's own word. 0 if none do.
    pub(crate) derivation: u64,
    pub(crate) element: u32,
}

impl Position {
    /// The number of its word, as for [`Worker::word`](crate::Worker::word).
    ///
    /// For a [delayed](Self::is_delayed) word, this is the stored word that it is generated from.
    pub fn word(self) -> usize {
        self.word.at()
    }

    /// The number of its element. The numbers ascend in the order of the word's extension, and may leave gaps.
    pub fn element(self) -> u32 {
        self.element
    }

    /// Whether its word is generated at lookup.
    pub fn is_delayed(self) -> bool {
        self.derivation != 0
    }

    /// Whether both are elements of one word.
    pub fn is_of_same_word(self, other: Position) -> bool {
        self.word == other.word && self.derivation == other.derivation
    }

    /// The first position in a word, for the rest of the toolkit.
    #[doc(hidden)]
    pub fn of_word(word: WordAt) -> Self {
        Position {
            word: word.stored,
            derivation: word.derivation,
            element: 0,
        }
    }

    /// Its word, for the rest of the toolkit.
    #[doc(hidden)]
    pub fn word_at(self) -> WordAt {
        WordAt {
            stored: self.word,
            derivation: self.derivation,
        }
    }

    /// The position as numbers, for storing it.
    pub fn to_numbers(self) -> [u64; 3] {
        [self.word.0.into(), self.derivation, self.element.into()]
    }

    /// The inverse of [`Self::to_numbers`]. Other numbers give a position at which there may be no entry.
    pub fn from_numbers([word, derivation, element]: [u64; 3]) -> Self {
        Position {
            word: WordId(word.try_into().unwrap_or(u32::MAX)),
            derivation,
            element: element.try_into().unwrap_or(u32::MAX),
        }
    }
}
