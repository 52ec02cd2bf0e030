//! What a token most likely is.

#[cfg(feature = "serde")]
mod serialised;

use ibl::Position;
use ibl_format::words::Heading;
use std::fmt::{self, Display};
use std::ops::Range;

/// Where a reading comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Origin {
    /// A lexicon has the token as it is written.
    Listed,
    /// A lexicon has it in another case or spelling.
    Variant,
    /// The corpus gives the token a lemma that the lexicon does not.
    Corpus,
    /// The token ends in a listed word.
    Compound,
    /// The token is a form of a new word in one of the lexicon's classes.
    Guess,
    /// None of these. The lemma is the token.
    #[default]
    Token,
}

impl Origin {
    /// All origins, from the surest to the least sure.
    pub const ALL: [Origin; 6] = [
        Origin::Listed,
        Origin::Variant,
        Origin::Corpus,
        Origin::Compound,
        Origin::Guess,
        Origin::Token,
    ];

    /// Its name in the output of `ibl-analyze`.
    pub fn as_str(self) -> &'static str {
        match self {
            Origin::Listed => "listed",
            Origin::Variant => "variant",
            Origin::Corpus => "corpus",
            Origin::Compound => "compound",
            Origin::Guess => "guess",
            Origin::Token => "token",
        }
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The element of a word that a reading rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Element {
    Listed(Position),
    /// An element of a new word, whose strings stand beside it.
    Guessed {
        heading: Heading,
        element: u32,
        /// Whether the strings pass the guards of the heading's plans.
        fits_plans: bool,
        /// The number of a listed word that inflects alike.
        example: u32,
    },
}

/// What it takes to bring the entry of a reading back.
#[derive(Clone, Debug, Default)]
pub(crate) struct Handle {
    /// A place in the stack, and an element of that lexicon.
    pub element: Option<(usize, Element)>,
    /// The value of the key that the element was found under.
    pub key: String,
    /// The strings of a guessed word.
    pub strings: Vec<String>,
    /// For a compound: how many bytes of the lemma come before the lemma of the last constituent.
    pub modifier: usize,
}

/// A token with a lemma and a tag. It owns its texts, and prints as a row of `ibl-analyze`.
///
/// [`Worker::entry`](crate::Worker::entry) gives the whole typed entry.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(crate) form: String,
    pub(crate) lemma: String,
    /// Empty if there is none.
    pub(crate) tag: String,
    pub(crate) origin: Origin,
    pub(crate) score: f32,
    /// Ranges of `form`.
    pub(crate) constituents: Vec<Range<usize>>,
    pub(crate) values: Vec<Option<String>>,
    pub(crate) handle: Handle,
}

impl Reading {
    /// The reading of a token that is its own lemma.
    pub(crate) fn of_token(token: &str) -> Self {
        Reading {
            form: token.into(),
            lemma: token.into(),
            score: 1.0,
            ..Reading::default()
        }
    }

    /// The token, as it was written.
    pub fn form(&self) -> &str {
        &self.form
    }

    /// The lemma. In a lexicon without the path `lemma`, it is the name of the word.
    pub fn lemma(&self) -> &str {
        &self.lemma
    }

    /// The value of `syn^tag`. In a lexicon without one, the atoms of the entry's category joined by `+`.
    pub fn tag(&self) -> Option<&str> {
        Some(self.tag.as_str()).filter(|tag| !tag.is_empty())
    }

    /// Where it comes from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// How likely it is, from 0 to 1. The scores of all readings of a token add up to at most 1.
    pub fn score(&self) -> f32 {
        self.score
    }

    /// The pieces of a compound as the token spells them, each with its link and without its hyphen.
    /// Other readings have none.
    pub fn constituents(&self) -> impl ExactSizeIterator<Item = &str> {
        let ranges = self.constituents.iter();
        ranges.map(|range| &self.form[range.clone()])
    }

    /// The values at the paths of [`Analyzer::select`](crate::Analyzer::select). An open value is `None`.
    pub fn values(&self) -> &[Option<String>] {
        &self.values
    }

    /// The place in the stack of the lexicon that has its entry, if it has an entry.
    pub fn lexicon(&self) -> Option<usize> {
        self.handle.element.map(|(lexicon, _)| lexicon)
    }
}

/// Readings are equal if all that they show is.
impl PartialEq for Reading {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
            && self.lemma == other.lemma
            && self.tag == other.tag
            && self.origin == other.origin
            && self.score == other.score
            && self.constituents == other.constituents
            && self.values == other.values
    }
}

/// The token, the lemma, the tag and the origin with tabs between them. Selected values replace the middle two.
impl Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cells = vec![Some(self.form())];
        if self.values.is_empty() {
            cells.extend([Some(self.lemma()), self.tag()]);
        } else {
            cells.extend(self.values.iter().map(Option::as_deref));
        }
        let mut row = Vec::new();
        for cell in cells {
            match cell {
                Some(text) => ibl::tsv::push_escaped(&mut row, text.as_bytes()),
                None => row.push(b'_'),
            }
            row.push(b'\t');
        }
        write!(f, "{}{}", String::from_utf8_lossy(&row), self.origin)
    }
}
