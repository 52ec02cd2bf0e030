//! The strings that programs compute for elements which were found without them.
//!
//! Most callers of a lookup by form read only the word's own strings and constants, so programs run on demand.

use super::hit::{Hit, MAX_STRINGS, ensure_room, stuck};
use crate::Result;
use ibl_format::Tables;
use ibl_format::template::Strings;
use ibl_format::words::Heading;
use std::cell::{Cell, OnceCell};
use std::ops::Range;

#[derive(Debug, Default)]
struct Slots {
    strings: Strings,
    /// Per hit, up to the first whose programs do not run.
    of_hits: Vec<Range<u32>>,
}

/// The slots of all hits of one lookup, from the first time that any is wanted.
#[derive(Default)]
pub(crate) struct Computed {
    slots: OnceCell<Box<Slots>>,
    /// The memory of an earlier lookup.
    spare: Cell<Option<Box<Slots>>>,
}

impl Computed {
    #[inline(always)]
    pub fn clear(&mut self) {
        if let Some(slots) = self.slots.take() {
            self.spare.set(Some(slots));
        }
    }

    /// The slots of `hit`, which is one of `hits`. `own` has the words' strings.
    pub fn slots(
        &self,
        tables: &Tables<'_>,
        own: &Strings,
        hits: &[Hit],
        hit: &Hit,
    ) -> Result<(&Strings, Range<u32>)> {
        let slots = self.slots.get_or_init(|| {
            let mut slots = self.spare.take().unwrap_or_default();
            slots.compute(tables, own, hits);
            slots
        });
        let range = hits
            .element_offset(hit)
            .and_then(|at| slots.of_hits.get(at));
        let range = range.ok_or_else(|| stuck(&slots.strings))?;
        Ok((&slots.strings, range.clone()))
    }
}

impl Slots {
    fn compute(&mut self, tables: &Tables<'_>, own: &Strings, hits: &[Hit]) -> Option<()> {
        self.strings.clear();
        self.of_hits.clear();
        for of_word in hits.chunk_by(|a, b| a.word.at() == b.word.at()) {
            let Hit { word, slots, .. } = &of_word[0];
            ensure_room(&self.strings).ok()?;
            let start = self.strings.count();
            for string in own.among(slots.start..slots.start + word.own_strings) {
                self.strings.push(string);
            }
            let common = run_shape(&mut self.strings, tables, word.heading, start)?;
            for hit in of_word {
                let slots = run_plans(&mut self.strings, tables, hit, common.clone())?;
                self.of_hits.push(slots);
            }
        }
        Some(())
    }
}

/// Runs the program of a word whose own strings are the last ones, from `start` on. Gives its slots then.
#[inline(always)]
pub(super) fn run_shape(
    strings: &mut Strings,
    tables: &Tables<'_>,
    heading: Heading,
    start: u32,
) -> Option<Range<u32>> {
    let program = tables.shapes.program(heading.shape).ok()?;
    let program = tables.plans.program(program).ok()?;
    if !program.is_empty() {
        strings.run(program, start, &tables.mappings)?;
    }
    Some(start..strings.count())
}

/// Runs the programs of an element's plans on the slots of its word. Gives all its slots.
#[inline(always)]
pub(super) fn run_plans(
    strings: &mut Strings,
    tables: &Tables<'_>,
    hit: &Hit,
    mut slots: Range<u32>,
) -> Option<Range<u32>> {
    for part in tables.words.parts(hit.word.heading) {
        let plan = tables.shapes.plan(part, hit.element).ok()?;
        slots = run_plan(strings, tables, tables.plans.program_of(plan).ok()?, slots)?;
    }
    Some(slots)
}

/// Runs the program of one plan on some slots. Gives them with those that it adds.
#[inline(always)]
pub(super) fn run_plan(
    strings: &mut Strings,
    tables: &Tables<'_>,
    program: &[u8],
    mut slots: Range<u32>,
) -> Option<Range<u32>> {
    if !program.is_empty() {
        // A program's results have to follow the slots that it reads.
        if slots.end != strings.count() {
            let start = strings.count();
            strings.repeat(slots.clone());
            slots.start = start;
        }
        strings.run(program, slots.start, &tables.mappings)?;
        slots.end = strings.count();
    }
    (slots.end <= MAX_STRINGS).then_some(slots)
}
