//! The elements that a lookup has found, each with its strings and its plans.

use super::computed::{Computed, run_plan, run_plans, run_shape};
use super::hit::{Hit, MAX_RESULTS, NO_PLAN, Word, ensure_room, stuck, too_many};
use crate::archive::Archive;
use crate::skeleton::Leaf;
use crate::{Query, Result};
use ibl_format::template::Strings;
use ibl_format::term::{ReadTerms, Term};
use ibl_format::types::MemberList;
use ibl_format::words::Heading;
use ibl_format::{Damaged, Section, Tables, TermId, WordAt, WordId};
use smallvec::SmallVec;
use std::ops::Range;

/// When the programs of an element run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Programs {
    /// When it is added.
    AtOnce,
    /// When a string is wanted that its word does not have. The combination must be known to be an element.
    OnDemand,
    /// It has no plans, and is completed from its pe-results.
    Never,
}

/// A word whose strings have been read. If its programs run at once, that of its shape has.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub word: Word,
    programs: Programs,
    slots: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Found {
    pub hits: Vec<Hit>,

    pub strings: Strings,
    computed: Computed,
}

pub(crate) type Skeletons = SmallVec<[TermId; 4]>;

/// One element, with all that is needed to read it.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub archive: &'a Archive<'a>,
    pub query: &'a Query,
    pub found: &'a Found,
    pub hit: &'a Hit,
}

impl<'a> View<'a> {
    /// One for each part, unless the query has no use for plans.
    pub fn skeletons(self) -> Result<Skeletons> {
        let tables = &self.archive.tables;
        let mut skeletons = Skeletons::new();
        for part in tables.words.parts(self.hit.word.heading) {
            if self.query.plans {
                let plan = tables.shapes.plan(part, self.hit.element)?;
                skeletons.push(tables.plans.skeleton(plan)?);
            }
        }
        if skeletons.contains(&TermId::FAIL) {
            return Err(Damaged(Section::Index).into());
        }
        Ok(skeletons)
    }

    #[inline(always)]
    pub fn slot(self, slot: u32) -> Result<&'a [u8]> {
        let number = self.hit.slots.clone().nth(slot as usize);
        match number.and_then(|number| self.found.strings.get(number)) {
            Some(string) => Ok(string),
            None => self.computed_slot(slot),
        }
    }

    #[inline(never)]
    fn computed_slot(self, slot: u32) -> Result<&'a [u8]> {
        let (strings, mut numbers) = self.all_slots()?;
        let string = numbers
            .nth(slot as usize)
            .and_then(|number| strings.get(number));
        Ok(string.ok_or(Damaged(Section::Plans))?)
    }

    fn all_slots(self) -> Result<(&'a Strings, Range<u32>)> {
        let Found {
            hits,
            strings,
            computed,
            ..
        } = self.found;
        if !self.hit.lacks_slots {
            return Ok((strings, self.hit.slots.clone()));
        }
        computed.slots(&self.archive.tables, strings, hits, self.hit)
    }

    pub fn slots(self) -> Result<impl Iterator<Item = &'a [u8]>> {
        let (strings, numbers) = self.all_slots()?;
        Ok(strings.among(numbers))
    }

    pub fn own_strings(self) -> impl Iterator<Item = &'a [u8]> {
        let start = self.hit.slots.start;
        self.found
            .strings
            .among(start..start + self.hit.word.own_strings)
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

impl Found {
    #[inline]
    pub fn clear(&mut self) {
        self.hits.clear();

        self.strings.clear();
        self.computed.clear();
    }

    #[inline(always)]
    pub fn ensure_room(&self) -> Result<()> {
        ensure_room(&self.strings)
    }

    /// Adds the string that elements are found under, and gives its number.
    #[inline]
    pub fn push_key(&mut self, key: &[u8]) -> u32 {
        self.strings.push(key);
        self.strings.count() - 1
    }

    /// Reads a stored word.
    #[inline(always)]
    pub fn load(
        &mut self,
        tables: &Tables<'_>,
        number: WordId,
        programs: Programs,
    ) -> Result<Loaded> {
        self.ensure_room()?;
        let start = self.strings.count();
        let (heading, _) = tables.words.load(number, &mut self.strings)?;
        let word = Word {
            number,
            derivation: 0,
            heading,
            own_strings: self.strings.count() - start,
        };
        self.prepare(tables, word, programs)
            .ok_or_else(|| stuck(&self.strings))
    }

    /// Takes a delayed word with its own strings. Gives `None` if its shape's program does not run on them.
    #[inline]
    pub fn load_delayed(
        &mut self,
        tables: &Tables<'_>,
        at: WordAt,
        heading: Heading,
        own: &Strings,
        programs: Programs,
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
        Ok(self.prepare(tables, word, programs))
    }

    /// Takes a word whose own strings are the last ones. Gives `None` if its shape's program does not run.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        tables: &Tables<'_>,
        word: Word,
        programs: Programs,
    ) -> Option<Loaded> {
        let start = self.strings.count() - word.own_strings;
        if programs == Programs::AtOnce {
            run_shape(&mut self.strings, tables, word.heading, start)?;
        }
        Some(Loaded {
            word,
            programs,
            slots: start..self.strings.count(),
        })
    }

    #[inline(always)]
    fn hit(&self, tables: &Tables<'_>, loaded: &Loaded, element: u32, key: u32) -> Result<Hit> {
        if self.hits.len() >= MAX_RESULTS {
            return Err(too_many());
        }
        Ok(Hit {
            word: loaded.word,
            element,
            key,
            slots: loaded.slots.clone(),
            lacks_slots: loaded.programs == Programs::OnDemand,
            plan: match loaded.word.heading.only_part() {
                Some(part) if loaded.programs != Programs::Never => {
                    tables.shapes.plan(part, element)?
                }
                _ => NO_PLAN,
            },
        })
    }

    /// Adds an element of a word whose programs run on demand.
    #[inline(always)]
    pub fn add_lazily(
        &mut self,
        tables: &Tables<'_>,
        loaded: &Loaded,
        element: u32,
        key: u32,
    ) -> Result<()> {
        self.hits.push(self.hit(tables, loaded, element, key)?);
        Ok(())
    }

    /// Adds a combination, unless its plans say that it is no element.
    #[inline(always)]
    pub fn add(
        &mut self,
        tables: &Tables<'_>,
        loaded: &Loaded,
        element: u32,
        key: u32,
    ) -> Result<Added> {
        let mut hit = self.hit(tables, loaded, element, key)?;
        if loaded.programs == Programs::AtOnce {
            self.ensure_room()?;
            let slots = if hit.plan == NO_PLAN {
                for part in tables.words.parts(loaded.word.heading) {
                    if tables.plans.skeleton(tables.shapes.plan(part, element)?)? == TermId::FAIL {
                        return Ok(Added::NoElement);
                    }
                }
                run_plans(&mut self.strings, tables, &hit, hit.slots.clone())
            } else {
                let Some(program) = tables.plans.program_of_element(hit.plan)? else {
                    return Ok(Added::NoElement);
                };
                run_plan(&mut self.strings, tables, program, hit.slots.clone())
            };
            let Some(slots) = slots else {
                return Ok(Added::Stuck);
            };
            hit.slots = slots;
        }
        self.hits.push(hit);
        Ok(Added::Yes)
    }

    /// Runs the programs of the last element now, if they have not run.
    pub fn run_last(&mut self, tables: &Tables<'_>) -> Result<()> {
        let strings = &mut self.strings;
        if let Some(hit) = self.hits.last_mut().filter(|hit| hit.lacks_slots) {
            ensure_room(strings)?;
            let start = strings.count();
            strings.repeat(hit.slots.clone());
            let slots = run_shape(strings, tables, hit.word.heading, start)
                .and_then(|common| run_plans(strings, tables, hit, common));
            hit.slots = slots.ok_or_else(|| stuck(strings))?;
            hit.lacks_slots = false;
        }
        Ok(())
    }

    /// Takes back the last element.
    pub fn reject(&mut self) {
        self.hits.pop();
    }
}
