//! Where a token stands.

use crate::case::{lower, small};
use ibl_format::ranking::hash;

/// Where a token stands in its sentence, which tells what its capital means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// It has no sentence, as in a word list.
    #[default]
    Alone,
    /// No word comes before it.
    First,
    /// After the first word, where a capital is a sign of a name.
    Inside,
    /// Inside, and [after a known token](Self::after). With a treebank as the corpus, that helps to choose the lemma.
    After(Previous),
}

/// The token before another, as a hash of its small letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Previous(#[doc(hidden)] pub u32);

impl Place {
    /// The place inside a sentence that follows `token`.
    pub fn after(token: &str) -> Self {
        let is_plain =
            ibl_syntax::is_surely_nfc(token) && token.chars().all(|letter| small(letter) == letter);
        Place::After(Previous(if is_plain {
            hash(token.as_bytes())
        } else {
            hash(lower(&ibl_syntax::nfc(token)).as_bytes())
        }))
    }

    /// Whether a word comes before it in its sentence.
    #[inline]
    pub fn is_inside(self) -> bool {
        matches!(self, Place::Inside | Place::After(_))
    }

    /// `Inside` for `After`.
    #[doc(hidden)]
    #[inline]
    pub fn without_previous(self) -> Self {
        if self.is_inside() {
            Place::Inside
        } else {
            self
        }
    }

    /// The place as a number, for storing it.
    #[doc(hidden)]
    pub fn to_number(self) -> u64 {
        match self {
            Place::Alone => 0,
            Place::First => 1,
            Place::Inside => 2,
            Place::After(Previous(word)) => 3 + u64::from(word),
        }
    }

    /// The inverse of [`Self::to_number`].
    #[doc(hidden)]
    pub fn from_number(number: u64) -> Self {
        match number {
            0 => Place::Alone,
            1 => Place::First,
            2 => Place::Inside,
            _ => Place::After(Previous((number - 3) as u32)),
        }
    }
}
