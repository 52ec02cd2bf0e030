//! All that the steps of analysis read, and none changes.

use crate::learnt::{Learnt, Sections};
use crate::member::Member;
use crate::stack::Stack;
use ibl::{Error, Query};
use std::sync::Arc;

/// A token with more bytes is only looked up as it is written. No word of any language is this long.
pub(crate) const MAX_WORD: usize = 1024;

/// With this share of forms with a capital, those without say nothing more about them.
const ENOUGH_CAPITALS: f32 = 0.2;

#[derive(Clone)]
pub(crate) struct Setup {
    pub stack: Stack,
    /// One for each lexicon of the stack, the base last.
    pub members: Vec<Member>,
    /// What each lexicon has beside its words. Only the base ranks, guesses and knows compounds.
    learnt: Vec<Arc<Learnt>>,
    /// Finds the entries of the base that can end a closed compound, if its source restricts them.
    pub compound_heads: Option<Query>,
    /// Whether some lexicon states spellings of its own.
    pub has_spelling_rules: bool,
    /// From 0 to 1: how much the words without a capital say about those with one. It is the less the more of those
    /// the guesser has had to learn from.
    pub trust_in_small_words: f32,
    pub has_filter: bool,
    /// How many paths are selected.
    pub selected: usize,
}

impl Setup {
    pub fn new(stack: Stack) -> Result<Self, Error> {
        let mut members = Vec::new();
        let mut learnt = Vec::new();
        for lexicon in stack.lexicons() {
            members.push(Member::new(lexicon)?);
            learnt.push(Arc::new(Learnt::of(lexicon)?));
        }
        let mut sections = learnt.iter().map(|learnt| learnt.borrow_dependent());
        let mut setup = Setup {
            has_spelling_rules: sections.any(|sections| sections.spelling.is_some()),
            stack,
            members,
            learnt,
            compound_heads: None,
            trust_in_small_words: 1.0,
            has_filter: false,
            selected: 0,
        };
        setup.compound_heads = setup.compound_heads().map_err(|error| setup.blame(error))?;
        if let Some(guesser) = &setup.learnt().guesser {
            let capitals = guesser
                .capitals()
                .map_err(|damage| setup.blame(damage.into()))?;
            setup.trust_in_small_words = (1.0 - capitals / ENOUGH_CAPITALS).max(0.0);
        }
        Ok(setup)
    }

    fn compound_heads(&self) -> Result<Option<Query>, Error> {
        let Some(compound) = &self.learnt().compound else {
            return Ok(None);
        };
        let Some(description) = compound.last()? else {
            return Ok(None);
        };
        let query = self.members[self.base()].lexicon.query();
        // The compiler has tried the description, so an error in it is damage.
        let damaged = |_| ibl_format::Damaged(ibl_format::Section::Compound).into();
        query.filter(description).map(Some).map_err(damaged)
    }

    /// The place of the base in the stack.
    #[inline]
    pub fn base(&self) -> usize {
        self.members.len() - 1
    }

    /// The sections of the base.
    #[inline]
    pub fn learnt(&self) -> &Sections<'_> {
        self.learnt[self.base()].borrow_dependent()
    }

    /// The sections of each lexicon.
    pub fn all_learnt(&self) -> impl Iterator<Item = &Sections<'_>> {
        self.learnt.iter().map(|learnt| learnt.borrow_dependent())
    }

    /// Names the base in an error about damage that names no file yet.
    #[cold]
    pub fn blame(&self, error: Error) -> Error {
        self.members[self.base()].lexicon.blame(error)
    }
}
