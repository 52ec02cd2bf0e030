//! The readings that a token may have, before they are ranked.

use crate::reading::{Element, Origin};
use crate::setup::Setup;
use crate::tag_sets::{TagId, TagSet, Tags};
use ibl::{Entry, Error};
use ibl_format::guesser::ModelId;
use std::ops::Range;

/// A text in [`Candidates`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

/// One lemma of one entry, with all the entry's tags.
#[derive(Clone, Debug, Default)]
pub(crate) struct Candidate {
    pub lemma: Span,
    pub origin: Origin,
    /// A place in the stack.
    pub lexicon: usize,
    pub element: Option<Element>,
    /// The value of the key that the element was found under.
    pub key: Span,
    pub tags: TagSet,
    /// Whether it was found by changing the case of the token.
    pub recased: bool,
    /// For a guess its probability, and for a compound the logarithm of the odds that it is cut rightly.
    pub evidence: f32,
    /// For a guess whose word has yet to be made. It has no tags, and only speaks for its lemma.
    pub model: Option<ModelId>,
    /// Places in [`Candidates::strings`]: those of a guessed word.
    pub strings: Range<usize>,
    /// Places in [`Candidates::constituents`].
    pub constituents: Range<usize>,
    /// For a compound: how many bytes of the lemma come before the lemma of the last constituent.
    pub modifier: usize,
}

/// The candidates of one token. The memory is kept for the next.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    pub list: Vec<Candidate>,

    pub strings: Vec<Span>,
    /// Ranges of the word that was cut.
    pub constituents: Vec<Range<usize>>,
    pub tags: Tags,
    text: String,
}

impl Candidates {
    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();

        self.strings.clear();
        self.constituents.clear();
        self.text.clear();
        self.tags.make_room();
    }

    #[inline]
    pub fn text(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }

    #[inline]
    pub fn bytes(&self, span: Span) -> &[u8] {
        &self.text.as_bytes()[span.start..span.end]
    }

    /// Whether two texts are the same. Most that are have one span, and most that are not differ in length.
    #[inline]
    pub fn are_equal(&self, first: Span, second: Span) -> bool {
        first == second
            || first.end - first.start == second.end - second.start
                && self.bytes(first) == self.bytes(second)
    }

    /// The lemma that a candidate gives a token.
    #[inline]
    pub fn lemma_of<'t>(&'t self, candidate: &Candidate, token: &'t str) -> &'t str {
        match candidate.origin {
            Origin::Token => token,
            _ => self.text(candidate.lemma),
        }
    }

    #[inline]
    pub fn keep(&mut self, text: &str) -> Span {
        let start = self.text.len();
        self.text.push_str(text);
        let end = self.text.len();
        Span { start, end }
    }

    #[inline]
    pub fn tags_of(&self, candidate: &Candidate) -> &[TagId] {
        self.tags.members(candidate.tags)
    }

    /// Keeps those of the candidates from `first` on that are `wanted`.
    #[inline]
    pub fn keep_from(&mut self, first: usize, wanted: impl Fn(&Self, &Candidate) -> bool) {
        let mut kept = first;
        for at in first..self.list.len() {
            if wanted(self, &self.list[at]) {
                self.list.swap(kept, at);
                kept += 1;
            }
        }
        self.list.truncate(kept);
    }

    /// Whether all candidates have one lemma, and that does not rest on a word that has yet to be made.
    #[inline]
    pub fn have_one_lemma(&self) -> bool {
        let same = |pair: &[Candidate]| self.are_equal(pair[0].lemma, pair[1].lemma);
        self.list.first().is_some_and(|first| first.model.is_none())
            && self.list.windows(2).all(same)
    }

    /// Adds a candidate like `model` for each lemma of an entry, with the tags that are not hidden.
    #[inline(always)]
    pub fn add_entry(
        &mut self,
        setup: &Setup,
        entry: &Entry<'_>,
        model: &Candidate,
    ) -> Result<(), Error> {
        let member = &setup.members[model.lexicon];
        let may_hide = setup.stack.hides_any() && model.lexicon == setup.base();
        member.each_lemma(entry, |lemma| {
            let tags = if may_hide {
                let form = &self.text[model.key.start..model.key.end];
                let is_shown = |tag: &str| {
                    !setup
                        .stack
                        .hides(form, lemma, Some(tag).filter(|tag| !tag.is_empty()))
                };
                self.tags.some_of_entry(setup, member, entry, is_shown)?
            } else {
                self.tags.of_entry(setup, model.lexicon, entry)?
            };
            if !tags.is_empty() {
                let lemma = self.keep(lemma);
                self.list.push(Candidate {
                    lemma,
                    tags,
                    ..model.clone()
                });
            }
            Ok(())
        })
    }

    /// Adds a lemma that has no entry.
    #[inline]
    pub fn add_bare(&mut self, setup: &Setup, lemma: &str, origin: Origin) {
        let candidate = Candidate {
            lemma: self.keep(lemma),
            tags: self.tags.untagged(setup),
            origin,
            lexicon: setup.base(),
            ..Candidate::default()
        };
        self.list.push(candidate);
    }
}
