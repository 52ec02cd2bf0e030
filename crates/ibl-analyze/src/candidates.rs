//! The readings that a token may have, before they are ranked.

use crate::member::Member;
use crate::reading::{Element, Origin};
use crate::setup::Setup;
use ibl::{Entry, Error};
use ibl_unify::Interner;
use std::ops::Range;

/// When this many tags are known, their table starts again.
const MAX_TAGS: u32 = 1 << 16;

/// A text in [`Candidates`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

/// A distinct tag in [`Tags`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TagId(u32);

/// What the base has learnt about a tag.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TagFacts {
    /// In proportion to how often one word has this tag in text.
    pub frequency: f32,
    pub ends_compounds: bool,
}

/// The tags that a worker has met. They belong to classes, so this holds no word.
#[derive(Debug, Default)]
pub(crate) struct Tags {
    texts: Interner,
    facts: Vec<TagFacts>,
}

impl Tags {
    #[inline]
    fn number(&mut self, setup: &Setup, tag: &str) -> TagId {
        let number = self.texts.intern(tag.as_bytes());
        if number as usize == self.facts.len() {
            self.facts.push(Self::learnt_facts(setup, tag));
        }
        TagId(number)
    }

    /// A section that is damaged under its checksum knows no tag.
    #[cold]
    fn learnt_facts(setup: &Setup, tag: &str) -> TagFacts {
        let learnt = setup.learnt();
        let ranking = learnt.ranking.as_ref();
        let weight = ranking.and_then(|ranking| ranking.tag_weight(tag).ok()?);
        let compound = learnt.compound.as_ref();
        TagFacts {
            frequency: weight.map_or(1.0, f32::exp),
            ends_compounds: compound.is_none_or(|rules| rules.may_end(tag).unwrap_or(false)),
        }
    }

    #[inline]
    pub fn text(&self, tag: TagId) -> &str {
        // Only whole texts are interned.
        str::from_utf8(self.texts.get(tag.0)).unwrap_or_default()
    }

    #[inline]
    pub fn facts(&self, tag: TagId) -> TagFacts {
        self.facts[tag.0 as usize]
    }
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
    /// Places in [`Candidates::tag_list`]. Empty while tags are not wanted.
    pub tags: Range<usize>,
    /// Whether it was found by changing the case of the token.
    pub recased: bool,
    /// For a guess its probability, and for a compound the logarithm of the odds that it is cut rightly.
    pub evidence: f32,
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
    pub tag_list: Vec<TagId>,
    pub strings: Vec<Span>,
    /// Ranges of the word that was cut.
    pub constituents: Vec<Range<usize>>,
    pub tags: Tags,
    /// Whether entries are asked for their tags. A token with one lemma needs none to be lemmatised.
    pub wants_tags: bool,
    text: String,
    scratch: String,
}

impl Candidates {
    pub fn clear(&mut self) {
        self.list.clear();
        self.tag_list.clear();
        self.strings.clear();
        self.constituents.clear();
        self.text.clear();
        if self.tags.texts.count() > MAX_TAGS {
            self.tags = Tags::default();
        }
    }

    #[inline]
    pub fn text(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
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
        &self.tag_list[candidate.tags.clone()]
    }

    /// Whether some candidate was added while tags were not wanted.
    pub fn lacks_tags(&self) -> bool {
        self.list.iter().any(|candidate| candidate.tags.is_empty())
    }

    /// Whether all candidates have one lemma.
    pub fn agree(&self) -> bool {
        let same = |pair: &[Candidate]| self.text(pair[0].lemma) == self.text(pair[1].lemma);
        self.list.windows(2).all(same)
    }

    /// Adds a candidate like `model` for each lemma of an entry that was found under `key`.
    #[inline]
    pub fn add_entry(
        &mut self,
        setup: &Setup,
        entry: &Entry<'_>,
        key: &str,
        model: &Candidate,
    ) -> Result<(), Error> {
        let member = &setup.members[model.lexicon];
        let key_span = self.keep(key);
        member.each_lemma(entry, |lemma| {
            let tags = self.add_tags(setup, member, entry, key, lemma)?;
            if self.wants_tags && tags.is_empty() {
                return Ok(());
            }
            let lemma = self.keep(lemma);
            self.list.push(Candidate {
                lemma,
                key: key_span,
                tags,
                ..model.clone()
            });
            Ok(())
        })
    }

    /// Adds the tags of an entry that are not hidden.
    #[inline]
    fn add_tags(
        &mut self,
        setup: &Setup,
        member: &Member,
        entry: &Entry<'_>,
        form: &str,
        lemma: &str,
    ) -> Result<Range<usize>, Error> {
        let start = self.tag_list.len();
        if self.wants_tags {
            let is_base = std::ptr::eq(member, &setup.members[setup.base()]);
            let may_hide = is_base && setup.stack.hides_any();
            member.each_tag(entry, &mut self.scratch, |tag| {
                let shown = Some(tag).filter(|tag| !tag.is_empty());
                if !(may_hide && setup.stack.hides(form, lemma, shown)) {
                    self.tag_list.push(self.tags.number(setup, tag));
                }
            })?;
        }
        Ok(start..self.tag_list.len())
    }

    /// The tags of a candidate that has just this one.
    pub fn only_tag(&mut self, setup: &Setup, tag: &str) -> Range<usize> {
        let number = self.tags.number(setup, tag);
        self.tag_list.push(number);
        self.tag_list.len() - 1..self.tag_list.len()
    }

    /// Adds a lemma that has no entry.
    pub fn add_bare(&mut self, setup: &Setup, lemma: &str, origin: Origin) {
        let candidate = Candidate {
            lemma: self.keep(lemma),
            tags: self.only_tag(setup, ""),
            origin,
            lexicon: setup.base(),
            ..Candidate::default()
        };
        self.list.push(candidate);
    }
}
