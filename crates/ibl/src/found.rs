//! The elements that a lookup has found, each with its strings and the skeletons of its plans.

use crate::lexicon::Archive;
use crate::{Error, ErrorKind, Query, Result};
use ibl_format::template::{MAX_TEXT, Strings};
use ibl_format::words::Heading;
use ibl_format::{Damaged, Section, TermId, WordId, varint};
use std::ops::Range;

const MAX_RESULTS: usize = 4_000_000;
const MAX_STRINGS: u32 = 1 << 25;
/// It leaves room for the record of one more word.
const MAX_BYTES: usize = MAX_TEXT - (1 << 20);
/// The key of an element that was not found through an index.
pub(crate) const NO_KEY: u32 = u32::MAX;

/// An element of a word's extension.
#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub word: WordId,
    pub heading: Heading,
    /// The number of its combination of the word's variant and the pe-results' elements.
    pub element: u32,
    /// The string that it was found under, or [`NO_KEY`].
    pub key: u32,
    /// Its slots, among the strings.
    pub slots: Range<u32>,
    /// Its skeletons, one for each part.
    pub layers: Range<u32>,
}

/// A word whose strings have been read.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub word: WordId,
    pub heading: Heading,
    strings: Range<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Found {
    pub hits: Vec<Hit>,
    pub layers: Vec<TermId>,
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
    pub fn layers(self) -> &'a [TermId] {
        &self.found.layers[self.hit.layers.start as usize..self.hit.layers.end as usize]
    }

    #[inline]
    pub fn slot(self, slot: u32) -> Result<&'a [u8]> {
        let number = self
            .hit
            .slots
            .start
            .checked_add(slot)
            .filter(|&number| number < self.hit.slots.end);
        Ok(number
            .and_then(|number| self.found.strings.get(number))
            .ok_or(Damaged(Section::Plans))?)
    }

    pub fn slots(self) -> impl Iterator<Item = &'a [u8]> {
        self.hit
            .slots
            .clone()
            .filter_map(move |number| self.found.strings.get(number))
    }

    pub fn key(self) -> Option<&'a [u8]> {
        self.found.strings.get(self.hit.key)
    }
}

/// The program at an offset.
#[inline(always)]
fn program<'a>(archive: &Archive<'a>, offset: u32) -> Result<&'a [u8]> {
    let mut bytes = archive
        .tables
        .plans
        .programs
        .get(offset as usize..)
        .unwrap_or_default();
    Ok(varint::take_bytes(&mut bytes).ok_or(Damaged(Section::Plans))?)
}

#[cold]
fn too_many() -> Error {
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
        self.layers.clear();
        self.strings.clear();
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.strings.count() > MAX_STRINGS || self.strings.size() > MAX_BYTES
    }

    /// Why a program did not run.
    #[cold]
    fn stuck(&self) -> Error {
        if self.is_full() {
            too_many()
        } else {
            Damaged(Section::Plans).into()
        }
    }

    #[inline]
    pub fn load(&mut self, archive: &Archive<'_>, word: WordId) -> Result<Loaded> {
        let start = self.strings.count();
        if self.is_full() {
            return Err(too_many());
        }
        let (heading, _) = archive.tables.words.load(word, &mut self.strings)?;
        let program = program(archive, archive.tables.shapes.program.get(heading.shape.0)?)?;
        if !program.is_empty() {
            self.strings
                .run(program, start, &archive.tables.mappings)
                .ok_or_else(|| self.stuck())?;
        }
        Ok(Loaded {
            word,
            heading,
            strings: start..self.strings.count(),
        })
    }

    /// Adds an element, with its plans run if `plans`. Gives whether they say that it exists.
    #[inline(always)]
    pub fn add(
        &mut self,
        archive: &Archive<'_>,
        word: &Loaded,
        element: u32,
        key: u32,
        plans: bool,
    ) -> Result<bool> {
        let (shapes, table) = (&archive.tables.shapes, &archive.tables.plans);
        let (first, mut slots) = (self.layers.len(), word.strings.clone());
        if self.hits.len() >= MAX_RESULTS || self.is_full() {
            return Err(too_many());
        }
        for part in archive
            .tables
            .words
            .parts(word.heading)
            .take_while(|_| plans)
        {
            let (count, stride) = (shapes.plan_count.get(part)?, shapes.plan_stride.get(part)?);
            let offset = match stride {
                1 if element < count => Some(element),
                _ => element
                    .checked_div(stride)
                    .and_then(|element| element.checked_rem(count)),
            };
            let plan = shapes
                .plan_start
                .get(part)?
                .wrapping_add(offset.ok_or(Damaged(Section::Shapes))?);
            let skeleton = TermId(table.skeleton.get(plan)?);
            if skeleton == TermId::FAIL {
                self.layers.truncate(first);
                return Ok(false);
            }
            self.layers.push(skeleton);
            let program = program(archive, table.program.get(plan)?)?;
            if !program.is_empty() {
                // A program's results have to follow the slots that it reads.
                if slots.end != self.strings.count() {
                    let start = self.strings.count();
                    self.strings.repeat(slots);
                    slots = start..start;
                }
                self.strings
                    .run(program, slots.start, &archive.tables.mappings)
                    .ok_or_else(|| self.stuck())?;
                slots.end = self.strings.count();
            }
        }
        let layers = first as u32..self.layers.len() as u32;
        self.hits.push(Hit {
            word: word.word,
            heading: word.heading,
            element,
            key,
            slots,
            layers,
        });
        Ok(true)
    }

    /// Takes back the last element.
    pub fn reject(&mut self) {
        self.layers
            .truncate(self.hits.pop().map_or(0, |hit| hit.layers.start as usize));
    }
}
