//! Completion plans: a word's elements completed once, with slots for its strings.
//!
//! The unifier notes every decision that depended on those strings as a guard. Any other word with the same body and
//! precedence list whose strings pass the guards would take the same steps, so it shares the whole trace.

use crate::context::budget::{Budget, Total};
use crate::front::hierarchy::{Class, Hierarchy};
use crate::inherit::extension::{self, Excess, Inherited, extension};
use crate::inherit::partial::PeResult;
use crate::plan::generate::{self, Firing};
use crate::plan::programs::Drafts;
use crate::plan::shares::{self, HOLE, Plan, Share};
use ibl_format::MAX_COMBINATIONS;
use ibl_format::index::Elements;
use ibl_format::mappings::Mappings;
use ibl_format::template::{END, Strings};
use ibl_unify::{Guards, Interner, Program, Rows, Unifier};
use rustc_hash::FxHashSet;

/// The values of one key.
#[derive(Debug, Default)]
pub(crate) struct KeyValues {
    /// Each with its end mark, so that together they are a program.
    pub templates: Interner,
    /// Per template: its elements.
    pub elements: Vec<Vec<Elements>>,
    /// How many such sets there are.
    pub postings: usize,
}

/// Everything that completing a word gives.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub guards: Guards,
    pub elements: u32,
    /// One for each part.
    pub shares: Vec<Share>,
    pub programs: Interner,
    /// The program that runs before those of the plans.
    pub common: u32,
    /// How many strings its words have.
    pub slots: u32,
    pub keys: Vec<KeyValues>,
    /// Whether a generator fires, even one whose description then fails.
    pub fires: bool,
    pub firings: Vec<Firing>,
    /// Whether an element lacks a key, and a predicate has missed. A default may then have cost it the key.
    pub suspect: bool,
}

impl Trace {
    /// Completes every element of `word`. `classes` has its own variants and then the elements of `parts`.
    pub fn record(
        unifier: &mut Unifier<'_>,
        hierarchy: &Hierarchy,
        word: &Class,
        classes: &Inherited,
        parts: &[&PeResult],
        budget: &Budget,
    ) -> extension::Result<Self> {
        let sizes: Vec<_> = classes.variants.iter().map(Vec::len).collect();
        let total = sizes
            .iter()
            .fold(1usize, |product, &size| product.saturating_mul(size));
        if total > MAX_COMBINATIONS as usize {
            return Err(Excess::Combinations);
        }
        let mut trace = Trace::default();
        let mut plans = vec![HOLE; total];
        let mut rows = Rows::default();
        trace
            .keys
            .resize_with(hierarchy.keys.len(), KeyValues::default);
        trace.programs.intern(&[]);
        let mut fired = FxHashSet::default();
        let mut drafts = Drafts::default();
        let mut meter = budget.meter(&unifier.terms);
        let mut spent = 0;
        let mut lacks_key = false;
        unifier.start(word.slots(), true)?;
        extension(unifier, classes, &mut |unifier, choice| {
            let element = choice
                .iter()
                .zip(&sizes)
                .rfold(0, |number, (digit, size)| number * size + digit);
            let mut program = Program::default();
            unifier.prune()?;
            let skeleton = unifier.freeze(Some(&mut program))?;
            plans[element] = Plan {
                skeleton,
                program: drafts.add(&program),
            };
            trace.elements += 1;
            for (path, values) in hierarchy.keys.iter().zip(&mut trace.keys) {
                rows.clear(1);
                unifier.rows(&[path], &mut rows)?;
                lacks_key |= (0..rows.count()).all(|row| rows.cell(row, 0).is_none());
                for cell in (0..rows.count()).filter_map(|row| rows.cell(row, 0)) {
                    values.add(cell.template, element as u32);
                }
            }
            let outputs = generate::fire(unifier, hierarchy)?;
            trace.fires |= outputs.is_some();
            for output in outputs.into_iter().flatten() {
                let firing = Firing {
                    generator: output.generator,
                    output: output.term,
                    program: trace.programs.intern(&output.program.bytes()),
                };
                if fired.insert(firing) {
                    trace.firings.push(firing);
                }
            }
            meter(&unifier.terms)?;
            let size = trace.size() + drafts.size();
            budget.spend(Total::Plans, size - spent)?;
            spent = size;
            Ok(true)
        })?;
        trace.suspect = lacks_key && unifier.take_miss().is_some();
        trace.guards = unifier.guards().clone();
        if trace.elements > 0 {
            trace.slots = word.strings.len() as u32;
            trace.common = drafts.finish(
                &mut plans,
                trace.slots,
                &mut unifier.terms,
                &mut trace.programs,
            );
            trace.shares = shares::divide(&mut unifier.terms, plans, &sizes, parts);
        }
        for share in &trace.shares {
            budget.spend(Total::Plans, size_of_val(&share.plans[..]))?;
        }
        Ok(trace)
    }

    /// About how many bytes it has beside its plans.
    fn size(&self) -> usize {
        let keys = self
            .keys
            .iter()
            .map(|key| key.templates.bytes().len() + 64 * key.elements.len() + 8 * key.postings);
        self.programs.bytes().len() + size_of_val(&self.firings[..]) + keys.sum::<usize>()
    }

    /// Whether a word with these strings takes the same steps, and computes no string that is too long.
    pub fn fits(&self, strings: &mut Strings, mappings: &Mappings<'_>) -> bool {
        let slots = strings.count();
        let runs = |strings: &mut Strings, program| {
            let ran = strings.run(program, 0, mappings).is_some();
            strings.truncate(slots);
            ran
        };
        self.guards.hold(strings, mappings)
            && runs(strings, self.programs.bytes())
            && self
                .keys
                .iter()
                .all(|key| runs(strings, key.templates.bytes()))
    }
}

impl KeyValues {
    /// Elements are added in ascending order.
    fn add(&mut self, template: &[u8], element: u32) {
        let number = self.templates.intern(&[template, &[END]].concat()) as usize;
        self.elements
            .resize_with(self.elements.len().max(number + 1), Vec::new);
        let added = Elements::of(element);
        match self.elements[number].last_mut() {
            Some(last) if last.base() == added.base() => last.unite(&added),
            _ => {
                self.elements[number].push(added);
                self.postings += 1;
            }
        }
    }
}
