//! Completes all words, which gives their shapes, their plans, their keys' values and the words that they generate.

use super::doubts::Doubts;
use super::generate::{Nursery, Offspring};
use super::jobs::{Job, Outcome, Shared};
use super::plans::{KeyValues, Trace};
use super::programs::Reuse;
use super::shares::Plan;
use crate::context::limits::MAX_ERRORS;
use crate::context::numbered::Numbered;
use crate::context::parallel::{self, Mover};
use crate::context::{Context, Step, unless};
use crate::front::hierarchy::{Body, ClassId, Hierarchy};
use crate::inherit::clash::without_elements;
use crate::inherit::partial::PeResults;
use crate::inherit::precedence::CplId;
use ibl_format::{PartId, PeId, ShapeId};
use ibl_unify::{Arena, Interner};
use rustc_hash::FxHashMap;

/// A pe-result with the plans that some words have for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub pe: PeId,
    /// The number of its list of plans.
    pub plan_list: u32,
    pub stride: u32,
}

/// What words have in common that differ only in their strings, and with a partition in their parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub body: Body,
    /// Without a partition: the only part.
    pub part: Option<Part>,
    /// The number of its order of defaults.
    pub order: u32,
    /// The number of its name template.
    pub name: u32,
    /// The number of the program that its plans have in common.
    pub program: u32,
}

/// What a word's record starts with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Heading {
    pub shape: ShapeId,
    /// The number of its list of parts.
    pub part_list: u32,
}

/// What a trace gives to the shapes of its words.
pub(crate) struct Planned {
    part: Option<Part>,
    part_list: u32,
    order: u32,
    program: u32,
}

/// Words that took the same steps when they were completed.
#[derive(Debug)]
pub(crate) struct Traced {
    /// Per key: its values, as templates over the strings of each word.
    pub keys: Vec<KeyValues>,
    /// What the strings of another word must pass to take the same steps. `None` if that is not known.
    pub guards: Option<Vec<u8>>,
    pub words: Vec<ClassId>,
}

#[derive(Debug, Default)]
pub(crate) struct Completed {
    pub shapes: Numbered<Shape>,
    /// Per class: its shape, and the number of its list of parts. It means nothing for a nonlexical one.
    pub headings: Vec<Heading>,
    /// Empty without a partition.
    pub parts: Numbered<Part>,
    pub part_lists: Numbered<Vec<PartId>>,
    pub orders: Interner,
    pub plan_lists: Numbered<Vec<Plan>>,
    pub programs: Interner,
    pub templates: Interner,
    /// The values of each key, with the words that have them. They are spelt out once they are known to fit.
    pub traced: Vec<Traced>,
    pub elements: usize,
    /// The words that fire a delayed generator.
    pub delaying: Vec<ClassId>,
    pub doubts: Doubts,
}

impl Completed {
    /// Completes `round`, and then in further rounds the words that eager generators make of the one before.
    pub fn extend_with_offspring(
        &mut self,
        context: &Context<'_>,
        hierarchy: &mut Hierarchy,
        pe: &mut PeResults<'_>,
        mut round: Vec<ClassId>,
        nursery: &mut Nursery,
        terms: &mut Arena<'static>,
    ) -> Step<()> {
        loop {
            pe.extend(context, hierarchy, &round, terms)?;
            let offspring = self.extend(context, hierarchy, pe, &round, terms)?;
            round = nursery.adopt(offspring, hierarchy, context.schema.root(), terms)?;
            if round.is_empty() {
                return Ok(());
            }
        }
    }

    /// Completes `words`, whose pe-results are there, and gives the words that they generate.
    pub fn extend(
        &mut self,
        context: &Context<'_>,
        hierarchy: &Hierarchy,
        pe: &PeResults<'_>,
        words: &[ClassId],
        terms: &mut Arena<'static>,
    ) -> Step<Vec<Offspring>> {
        let jobs = Job::divide(hierarchy, pe, words, terms);
        self.headings
            .resize(hierarchy.classes.len(), Heading::default());
        let mut offspring = Vec::new();
        let mut empty = Vec::new();
        let mut done = 0;
        let merge = |job: &Job, outcome: Outcome, mover: &mut Mover<'_>| {
            for shared in outcome.traces {
                if shared.trace.elements == 0 {
                    empty.extend(shared.words());
                } else {
                    self.add(job, pe, shared, mover);
                }
            }
            for word in outcome.offspring {
                let main = mover.take(word.main);
                offspring.push(Offspring { main, ..word });
            }
            self.delaying.extend(outcome.delaying);
            self.doubts.padded.extend(outcome.padded);
            done += job.words.len();
            context
                .options
                .report("completing words", done, words.len());
            Ok(())
        };
        parallel::run(
            context,
            terms,
            &jobs,
            |job| job.weight,
            |job, unifier| job.run(unifier, hierarchy, pe, context.budget),
            merge,
        )?;

        empty.sort_unstable();
        let mut errors = Vec::new();
        for word in empty {
            let is_shown = errors.len() < MAX_ERRORS;
            errors.push(without_elements(
                context,
                pe.precedence,
                hierarchy,
                word,
                terms,
                is_shown,
            ));
        }
        unless(errors, offspring)
    }

    /// Gives the words of a trace their headings.
    fn add(&mut self, job: &Job, pe: &PeResults<'_>, shared: Shared, mover: &mut Mover<'_>) {
        let words: Vec<ClassId> = shared.words().collect();
        let Shared { trace, named } = shared;
        if trace.keys[0].elements.is_empty() && !trace.fires {
            self.doubts.keyless.extend(&words);
        }
        if trace.suspect {
            self.doubts.suspects.push(words.clone());
        }

        let planned = self.plan(&trace, job.cpl, pe, mover);
        for (template, words) in named {
            let heading = self.heading(&planned, job.body, &template);
            for word in words {
                self.headings[word.at()] = heading;
            }
        }
        self.elements += words.len() * trace.elements as usize;
        self.traced.push(Traced {
            guards: trace.guards.encoded(),
            keys: trace.keys,
            words,
        });
    }

    /// The heading of words with these plans, this body and this template for their names.
    pub fn heading(&mut self, planned: &Planned, body: Body, name: &[u8]) -> Heading {
        let Planned {
            part,
            part_list,
            order,
            program,
        } = *planned;
        let name = self.templates.intern(name);
        let shape = self.shapes.number(Shape {
            body,
            part,
            order,
            name,
            program,
        });
        Heading {
            shape: ShapeId(shape),
            part_list,
        }
    }

    /// Numbers the plans of a trace whose words have the list `cpl`.
    pub fn plan(
        &mut self,
        trace: &Trace,
        cpl: CplId,
        pe: &PeResults<'_>,
        mover: &mut Mover<'_>,
    ) -> Planned {
        let inherited = &pe.parts[&cpl];
        let mut reuse = Reuse::new(trace.slots);
        let common = reuse.rewrite(trace.programs.get(trace.common));
        let mut programs = FxHashMap::default();
        let mut part = None;
        let mut listed = Vec::new();
        for (share, &result) in trace.shares.iter().zip(&inherited.results) {
            let mut plans = Vec::new();
            for plan in &share.plans {
                let skeleton = mover.take(plan.skeleton);
                let program = *programs.entry(plan.program).or_insert_with(|| {
                    let rewritten = reuse.clone().rewrite(trace.programs.get(plan.program));
                    self.programs.intern(&rewritten)
                });
                plans.push(Plan { skeleton, program });
            }
            let next = Part {
                pe: result,
                plan_list: self.plan_lists.number(plans),
                stride: share.stride,
            };
            if pe.groups.names.is_empty() {
                part = Some(next);
            } else {
                listed.push(PartId(self.parts.number(next)));
            }
        }

        Planned {
            part,
            part_list: self.part_lists.number(listed),
            order: self.orders.intern(&inherited.order),
            program: self.programs.intern(&common),
        }
    }
}
