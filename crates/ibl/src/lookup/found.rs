//! The elements that a lookup has found, each with its strings and the skeletons of its plans.

use crate::archive::Archive;
use crate::skeleton::Leaf;
use crate::{Error, ErrorKind, Query, Result};
use ibl_format::template::{MAX_TEXT, Strings};
use ibl_format::term::{ReadTerms, Term};
use ibl_format::types::MemberList;
use ibl_format::words::Heading;
use ibl_format::{Damaged, Section, Tables, TermId, WordAt, WordId};
use std::ops::Range;

const MAX_RESULTS: usize = 4_000_000;
const MAX_STRINGS: u32 = 1 << 25;
/// It leaves room for the record of one more word.
const MAX_BYTES: usize = MAX_TEXT - (1 << 20);
/// The key of an element that was not found through an index.
pub(crate) const NO_KEY: u32 = u32::MAX;
/// The number of a word that a caller has made up.
pub(crate) const UNLISTED: WordId = WordId(u32::MAX);

/// A word, but for its strings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    /// The stored word that it is or is generated from, or [`UNLISTED`].
    pub number: WordId,
    /// See [`Position`](crate::Position).
    pub derivation: u64,
    pub heading: Heading,
    /// How many of its slots are its own strings.
    pub own_strings: u32,
}

impl Word {
    #[inline]
    pub fn at(&self) -> WordAt {
        WordAt {
            stored: self.number,
            derivation: self.derivation,
        }
    }
}

/// A word whose strings have been read, and whose shape's program has been run.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub word: Word,
    slots: Range<u32>,
}

/// An element of a word's extension.
#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub word: Word,
    /// The number of its combination of the word's variant and the pe-results' elements.
    pub element: u32,
    /// The string that it was found under, or [`NO_KEY`].
    pub key: u32,
    /// Its slots, among the strings.
    pub slots: Range<u32>,
    /// Its skeletons, one for each part.
    pub skeletons: Range<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Found {
    pub hits: Vec<Hit>,
    pub skeletons: Vec<TermId>,
    pub strings: Strings,
}

/// One element, with all that is needed to read it.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub archive: &'a Archive<'a>,
    pub query: &'a Query,
    pub found: &'a Found,
    pub hit: &'a Hit,
}

impl<'a> View<'a> {
    #[inline]
    pub fn skeletons(self) -> &'a [TermId] {
        let Range { start, end } = self.hit.skeletons;
        &self.found.skeletons[start as usize..end as usize]
    }

    #[inline]
    pub fn slot(self, slot: u32) -> Result<&'a [u8]> {
        let number = self.hit.slots.clone().nth(slot as usize);
        let string = number.and_then(|number| self.found.strings.get(number));
        Ok(string.ok_or(Damaged(Section::Plans))?)
    }

    pub fn slots(self) -> impl Iterator<Item = &'a [u8]> {
        self.found.strings.among(self.hit.slots.clone())
    }

    pub fn key(self) -> Option<&'a [u8]> {
        self.found.strings.get(self.hit.key)
    }

    /// The text of a definite value whose type has these atoms.
    #[inline(always)]
    pub fn leaf(self, leaf: Leaf, atoms: &MemberList) -> Result<&'a [u8]> {
        let tables = &self.archive.tables;
        match leaf {
            Leaf::Text(text) => {
                let Term::Text(items) = tables.terms.bytes.term(text)? else {
                    return Err(Damaged(Section::Terms).into());
                };
                Ok(tables.terms.bytes.text(items))
            }
            Leaf::Slot(slot) => self.slot(slot),
            Leaf::Atom(atom) => Ok(tables.types.member_bytes(atoms, atom)?),
        }
    }
}

/// What came of adding an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Added {
    Yes,
    /// Its plans say that the combination is no element.
    NoElement,
    /// A program does not run on the word's strings.
    Stuck,
}

#[cold]
pub(super) fn too_many() -> Error {
    Error::new(
        ErrorKind::Limit,
        format_args!(
            "the limit on results of one lookup is {MAX_RESULTS}, with {MAX_STRINGS} strings of {MAX_BYTES} bytes in all"
        ),
    )
}

impl Found {
    #[inline]
    pub fn clear(&mut self) {
        self.hits.clear();
        self.skeletons.clear();
        self.strings.clear();
    }

    #[inline]
    pub fn ensure_room(&self) -> Result<()> {
        if self.strings.count() > MAX_STRINGS || self.strings.size() > MAX_BYTES {
            return Err(too_many());
        }
        Ok(())
    }

    /// Why a program did not run on the strings of a word that has it.
    #[cold]
    pub fn stuck(&self) -> Error {
        let full = self.ensure_room().err();
        full.unwrap_or_else(|| Damaged(Section::Plans).into())
    }

    /// Adds the string that elements are found under, and gives its number.
    #[inline]
    pub fn push_key(&mut self, key: &[u8]) -> u32 {
        self.strings.push(key);
        self.strings.count() - 1
    }

    /// Reads a stored word.
    #[inline]
    pub fn load(&mut self, tables: &Tables<'_>, number: WordId) -> Result<Loaded> {
        self.ensure_room()?;
        let start = self.strings.count();
        let (heading, _) = tables.words.load(number, &mut self.strings)?;
        let word = Word {
            number,
            derivation: 0,
            heading,
            own_strings: self.strings.count() - start,
        };
        self.prepare(tables, word)?.ok_or_else(|| self.stuck())
    }

    /// Takes a delayed word with its own strings. Gives `None` if its shape's program does not run on them.
    #[inline]
    pub fn load_delayed(
        &mut self,
        tables: &Tables<'_>,
        at: WordAt,
        heading: Heading,
        own: &Strings,
    ) -> Result<Option<Loaded>> {
        self.ensure_room()?;
        for string in own.among(0..own.count()) {
            self.ensure_room()?;
            self.strings.push(string);
        }
        let word = Word {
            number: at.stored,
            derivation: at.derivation,
            heading,
            own_strings: own.count(),
        };
        self.prepare(tables, word)
    }

    /// Runs the shape's program for a word whose own strings are the last ones. Gives `None` if it does not run.
    #[inline(always)]
    pub fn prepare(&mut self, tables: &Tables<'_>, word: Word) -> Result<Option<Loaded>> {
        let start = self.strings.count() - word.own_strings;
        let program = tables
            .plans
            .program(tables.shapes.program(word.heading.shape)?)?;
        if !program.is_empty() && self.strings.run(program, start, &tables.mappings).is_none() {
            return Ok(None);
        }
        let slots = start..self.strings.count();
        Ok(Some(Loaded { word, slots }))
    }

    /// A word whose own strings are the last ones, for completing it from its pe-results.
    pub fn without_plans(&self, word: Word) -> Loaded {
        let end = self.strings.count();
        let slots = end - word.own_strings..end;
        Loaded { word, slots }
    }

    /// Adds an element, with its plans run if `plans`.
    #[inline(always)]
    pub fn add(
        &mut self,
        tables: &Tables<'_>,
        loaded: &Loaded,
        element: u32,
        key: u32,
        plans: bool,
    ) -> Result<Added> {
        if self.hits.len() >= MAX_RESULTS {
            return Err(too_many());
        }
        self.ensure_room()?;
        let first = self.skeletons.len();
        let mut slots = loaded.slots.clone();
        for part in tables
            .words
            .parts(loaded.word.heading)
            .take_while(|_| plans)
        {
            let plan = tables.shapes.plan(part, element)?;
            let skeleton = tables.plans.skeleton(plan)?;
            if skeleton == TermId::FAIL {
                self.skeletons.truncate(first);
                return Ok(Added::NoElement);
            }
            self.skeletons.push(skeleton);
            let program = tables.plans.program_of(plan)?;
            if program.is_empty() {
                continue;
            }
            // A program's results have to follow the slots that it reads.
            if slots.end != self.strings.count() {
                let start = self.strings.count();
                self.strings.repeat(slots.clone());
                slots.start = start;
            }
            if self
                .strings
                .run(program, slots.start, &tables.mappings)
                .is_none()
            {
                self.skeletons.truncate(first);
                return Ok(Added::Stuck);
            }
            slots.end = self.strings.count();
        }
        self.hits.push(Hit {
            word: loaded.word,
            element,
            key,
            slots,
            skeletons: first as u32..self.skeletons.len() as u32,
        });
        Ok(Added::Yes)
    }

    /// Takes back the last element.
    pub fn reject(&mut self) {
        if let Some(hit) = self.hits.pop() {
            self.skeletons.truncate(hit.skeletons.start as usize);
        }
    }
}
