//! Lookups in every lexicon of a stack.

use crate::candidates::{Candidate, Candidates, Span};
use crate::member::{Member, Queries};
use crate::reading::{Element, Origin};
use crate::setup::Setup;
use ibl::{Error, Position, Query, Worker};
use ibl_format::index::Posting;
use ibl_format::words::SHORT_BUFFER;
use ibl_format::{PartId, Tables, WordId};

/// A form with more takes a lookup, which has the limits on results.
const MAX_POSTINGS: usize = 1000;

/// Which entries a lookup takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Those with this key that pass the user's filters.
    Exact,
    /// The same in any case.
    AnyCase,
    /// Those with this key, whatever the filters say.
    Unfiltered,
    /// Those with this key that the source lets end a closed compound.
    CompoundHead,
}

/// One thread's workers for a stack, and what they have found for the present token.
#[derive(Debug)]
pub(crate) struct Finder {
    /// One for each lexicon.
    pub workers: Vec<Worker>,
    pub found: Candidates,
    /// Where words are spelt.
    buffer: Box<[u8; SHORT_BUFFER]>,
}

impl Finder {
    pub fn new(setup: &Setup) -> Self {
        let members = setup.members.iter();
        Finder {
            workers: members.map(|member| member.lexicon.worker()).collect(),
            found: Candidates::default(),
            buffer: Box::new([0; _]),
        }
    }

    /// Adds the entries of `form` as candidates, and gives whether there were any.
    #[inline]
    pub fn add(
        &mut self,
        setup: &Setup,
        form: &str,
        wanted: Wanted,
        origin: Origin,
        recased: bool,
    ) -> Result<bool, Error> {
        let before = self.found.list.len();
        for lexicon in 0..self.workers.len() {
            let stored = match wanted {
                Wanted::AnyCase => Stored::Unknown,
                _ => stored(&mut self.workers[lexicon], form, origin == Origin::Listed),
            };
            if stored == Stored::Absent {
                continue;
            }
            let source = Source {
                lexicon,
                key: self.found.keep(form),
                origin,
                recased,
            };
            let takes_all = match wanted {
                Wanted::Exact | Wanted::AnyCase => !setup.has_filter,
                Wanted::Unfiltered => true,
                Wanted::CompoundHead => setup.compound_heads.is_none(),
            };
            let start = self.found.list.len();
            if let Stored::Value(value) = stored
                && takes_all
                && !setup.stack.hides_any()
                && self.add_directly(setup, value, &source).is_some()
            {
                continue;
            }
            self.found.list.truncate(start);
            self.add_entries(setup, form, wanted, &source)?;
        }
        Ok(self.found.list.len() > before)
    }

    /// The short way for the commonest case, which makes no entries. If it declines, it may have added some candidates.
    #[inline(never)]
    fn add_directly(&mut self, setup: &Setup, value: u64, source: &Source) -> Option<()> {
        let tables = &setup.members[source.lexicon].lexicon.archive().tables;
        let postings = tables.index.key(0).ok()?.postings(value).ok()?;
        if postings.at_most() > MAX_POSTINGS {
            return None;
        }
        let mut last = None;
        for posting in postings {
            let Posting { word, elements } = posting.ok()?;
            let (part, lemma) = match last {
                Some((known, part, lemma)) if known == word => (part, lemma),
                Some((_, _, lemma)) => self.first_string(tables, word, lemma)?,
                None => self.first_string(tables, word, source.key)?,
            };
            last = Some((word, part, lemma));
            for element in elements {
                let plan = tables.shapes.plan(part, element).ok()?;
                let position = Position::from_numbers([word.0.into(), 0, element.into()]);
                let tags = self.found.tags.of_plain_plan(source.lexicon, plan)?;
                self.found.list.push(Candidate {
                    lemma,
                    element: Some(Element::Listed(position)),
                    tags,
                    ..source.candidate()
                });
            }
        }
        Some(())
    }

    /// The one part of a word, and its first string, which may well be the `likely` text.
    #[inline(never)]
    fn first_string(
        &mut self,
        tables: &Tables<'_>,
        word: WordId,
        likely: Span,
    ) -> Option<(PartId, Span)> {
        let (part, length) = tables.words.first_string(word, &mut self.buffer)?;
        let text = self.buffer.get(..length).filter(|text| !text.is_empty())?;
        if self.found.bytes(likely) == text {
            return Some((part, likely));
        }
        Some((part, self.found.keep(str::from_utf8(text).ok()?)))
    }

    #[inline(never)]
    fn add_entries(
        &mut self,
        setup: &Setup,
        form: &str,
        wanted: Wanted,
        source: &Source,
    ) -> Result<(), Error> {
        let mut model = source.candidate();
        let Some(query) = query(setup, model.lexicon, wanted) else {
            return Ok(());
        };
        for entry in self.workers[model.lexicon].find(query, form)? {
            model.element = Some(Element::Listed(entry.position()));
            if wanted == Wanted::AnyCase {
                model.key = self.found.keep(entry.key().unwrap_or(form));
            }
            self.found.add_entry(setup, &entry, &model)?;
        }
        Ok(())
    }

    /// Whether some lexicon has `form`, whatever the filters say.
    pub fn has(&mut self, form: &str) -> Result<bool, Error> {
        for worker in &mut self.workers {
            let is_listed = match stored(worker, form, false) {
                Stored::Absent => false,
                Stored::Value(value) if has_postings(&worker.lexicon().archive().tables, value) => {
                    true
                }
                Stored::Value(_) | Stored::Unknown => worker.lookup(form)?.len() > 0,
            };
            if is_listed {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What the candidates of one lookup have in common.
struct Source {
    lexicon: usize,
    key: Span,
    origin: Origin,
    recased: bool,
}

impl Source {
    #[inline]
    fn candidate(&self) -> Candidate {
        Candidate {
            lexicon: self.lexicon,
            key: self.key,
            origin: self.origin,
            recased: self.recased,
            ..Candidate::default()
        }
    }
}

/// What the fst of the first key says about a form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stored {
    /// The lexicon lacks it.
    Absent,
    /// Its postings are all that a lookup would find.
    Value(u64),
    /// It takes a lookup to tell, or to say where the archive is damaged.
    Unknown,
}

#[inline(never)]
fn stored(worker: &mut Worker, form: &str, is_token: bool) -> Stored {
    if worker.lexicon().archive().tables.delayed.is_some() {
        return Stored::Unknown;
    }
    match worker.stored_value(form, is_token) {
        Ok(Some(value)) => Stored::Value(value),
        // A token is in NFC, but another case of it need not be.
        Ok(None) if is_token || ibl_syntax::is_surely_nfc(form) => Stored::Absent,
        Ok(None) | Err(_) => Stored::Unknown,
    }
}

fn has_postings(tables: &Tables<'_>, value: u64) -> bool {
    let postings = tables.index.key(0).and_then(|index| index.postings(value));
    postings.is_ok_and(|postings| postings.at_most() > 0)
}

#[inline]
fn query(setup: &Setup, lexicon: usize, wanted: Wanted) -> Option<&Query> {
    let Member {
        filtered,
        unfiltered,
        ..
    } = &setup.members[lexicon];
    match (wanted, &setup.compound_heads) {
        (Wanted::Exact, _) => filtered.as_ref().map(|Queries { exact, .. }| exact),
        (Wanted::AnyCase, _) => filtered.as_ref().map(|Queries { any_case, .. }| any_case),
        (Wanted::CompoundHead, Some(heads)) if lexicon == setup.base() => Some(heads),
        (Wanted::CompoundHead | Wanted::Unfiltered, _) => Some(&unfiltered.exact),
    }
}
