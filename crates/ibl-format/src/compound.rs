//! How the words of a lexicon form compounds.

use crate::codec::{Bytes, Ints, Texts, check, logarithm, require, section};
use crate::fst::Fst;
use crate::{Checked, Damaged, Result, Section};

/// The fewest letters in a constituent of a closed compound.
pub const MIN_CONSTITUENT: usize = 3;
/// The most links.
pub const MAX_LINKS: usize = 32;
/// How many lengths of a last constituent are told apart.
const LENGTHS: usize = 5;

const DAMAGED: Damaged = Damaged(Section::Compound);

section! {
    /// The rules for compounds.
    Compound, CompoundWriter {
        /// Three rows, each 0 or 1: the fields of [`Settings`].
        settings: Ints,
        link: Texts,
        replaces: Texts,
        /// Per kind of [`Cut`].
        log_odds: Ints,
        /// An fst of the tags that end no closed compound.
        excluded: Bytes,
        /// At most one row: a description, as source.
        last: Texts,
    }
}

/// Which compounds a language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Those that are written as one word.
    pub closed: bool,
    /// Those with a hyphen.
    pub hyphenated: bool,
    /// Whether the half before a hyphen inflects along with the other.
    pub first_inflects: bool,
}

/// What holds of an archive without the section.
impl Default for Settings {
    fn default() -> Self {
        Settings {
            closed: false,
            hyphenated: true,
            first_inflects: false,
        }
    }
}

/// What stands between two constituents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link<'a> {
    /// The letters themselves. They may be none.
    pub text: &'a str,
    /// The ending of the first constituent that they take the place of.
    pub replaces: &'a str,
}

/// What tells how often a cut before a listed word is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The length of that word.
    pub head_letters: usize,
    /// Whether listed words stand before it.
    pub modifier_is_listed: bool,
}

impl Cut {
    /// How many kinds there are.
    pub const KINDS: usize = 2 * LENGTHS;

    /// The number of its kind.
    pub fn kind(self) -> usize {
        let length = self.head_letters.saturating_sub(MIN_CONSTITUENT);
        usize::from(self.modifier_is_listed) * LENGTHS + length.min(LENGTHS - 1)
    }

    /// One cut of each kind, in their order.
    pub fn all() -> impl Iterator<Item = Cut> {
        (0..Self::KINDS).map(|kind| Cut {
            head_letters: MIN_CONSTITUENT + kind % LENGTHS,
            modifier_is_listed: kind >= LENGTHS,
        })
    }
}

impl<'a> Compound<'a> {
    /// Which compounds there are.
    pub fn settings(&self) -> Result<Settings> {
        Ok(Settings {
            closed: self.settings.get(0)? == 1,
            hyphenated: self.settings.get(1)? == 1,
            first_inflects: self.settings.get(2)? == 1,
        })
    }

    /// The links.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = Result<Link<'a>>> {
        (0..self.link.len()).take(MAX_LINKS).map(|row| {
            Ok(Link {
                text: self.link.get(row)?,
                replaces: self.replaces.get(row)?,
            })
        })
    }

    /// The logarithm of the odds that a cut is right.
    pub fn log_odds(&self, cut: Cut) -> Result<f32> {
        Ok(logarithm::decode(self.log_odds.get(cut.kind() as u32)?))
    }

    /// Whether an entry with this tag can end a closed compound.
    pub fn may_end(&self, tag: &str) -> Result<bool> {
        let found = Fst::new(self.excluded).and_then(|tags| tags.get(tag.as_bytes()));
        Ok(found.map_err(|_| DAMAGED)?.is_none())
    }

    /// The description that the last constituent of a closed compound must fit, if the source states one.
    pub fn last(&self) -> Result<Option<&'a str>> {
        if self.last.is_empty() {
            return Ok(None);
        }
        self.last.get(0).map(Some)
    }

    /// Reads all of the section.
    pub fn validate(&self) -> Checked {
        check::rows(3, &[self.settings])?;
        check::below(&self.settings, 2, "setting")?;
        check::rows(Cut::KINDS as u32, &[self.log_odds])?;
        let links = check::texts(&self.link)?;
        require!(
            links == check::texts(&self.replaces)?,
            "the columns of a table differ in length"
        );
        require!(links as usize <= MAX_LINKS, "it has {links} links");
        require!(
            check::texts(&self.last)? <= 1,
            "it has several descriptions"
        );
        crate::fst::validate_values(self.excluded, 1)
    }
}

impl CompoundWriter {
    /// The section without links or a description. `excluded` is an fst whose values are 0.
    pub fn new(settings: Settings, log_odds: [f32; Cut::KINDS], excluded: Vec<u8>) -> Self {
        let flags = [
            settings.closed,
            settings.hyphenated,
            settings.first_inflects,
        ];
        CompoundWriter {
            settings: flags.map(u32::from).into(),
            log_odds: log_odds.map(logarithm::encode).into(),
            excluded,
            ..CompoundWriter::default()
        }
    }

    /// Adds a link.
    pub fn push_link(&mut self, link: Link<'_>) {
        self.link.push(link.text);
        self.replaces.push(link.replaces);
    }

    /// Sets the description of last constituents.
    pub fn set_last(&mut self, description: &str) {
        self.last.push(description);
    }
}
