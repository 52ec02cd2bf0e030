//! Completes all words, which gives their shapes, their plans, their keys' values and the words that they generate.

use crate::context::Context;
use crate::context::budget::{Budget, Total};
use crate::context::limits::MAX_ERRORS;
use crate::context::numbered::Numbered;
use crate::context::parallel::{self, Mover};
use crate::context::{Step, unless};
use crate::front::hierarchy::{Body, ClassId, Hierarchy};
use crate::inherit::clash::without_elements;
use crate::inherit::extension::{self, Inherited};
use crate::inherit::partial::{Parts, PeResults};
use crate::inherit::precedence::{CplId, items};
use crate::plan::doubts::{Doubts, Padded};
use crate::plan::generate::{self, Offspring};
use crate::plan::names;
use crate::plan::plans::{KeyValues, Plan, Trace};
use crate::plan::programs::Reuse;
use ibl_format::template::Strings;
use ibl_format::{PartId, PeId, ShapeId};

use ibl_unify::{Arena, Interner, Limit, Stop, Unifier};
use rustc_hash::FxHashMap;

/// The most words in one job.
const WORDS: usize = 4096;
/// How many traces a word is tried against before it gets its own.
const CANDIDATES: usize = 64;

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
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading {
    pub shape: ShapeId,
    /// The number of its list of parts.
    pub part_list: u32,
}

/// Words that took the same steps when they were completed.
#[derive(Debug)]
pub(crate) struct Traced {
    /// Per key: its values, as templates over the strings of each word.
    pub keys: Vec<KeyValues>,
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
    pub doubts: Doubts,
}

/// Words with one body and one precedence list.
struct Job<'w> {
    body: Body,
    cpl: CplId,
    words: &'w [ClassId],
    weight: usize,
}

/// A name template, and the words that have it.
type Named = (Vec<u8>, Vec<ClassId>);

#[derive(Default)]
struct Outcome {
    traces: Vec<(Trace, Vec<Named>)>,
    offspring: Vec<Offspring>,
    padded: Vec<Padded>,
}

impl Job<'_> {
    /// An error is a limit that a word has reached.
    fn run(
        &self,
        unifier: &mut Unifier<'_>,
        hierarchy: &Hierarchy,
        pe: &PeResults<'_>,
        budget: &Budget,
    ) -> Step<Outcome> {
        let classes = pe.inherited(self.cpl, Inherited::new(&unifier.terms, [self.body]));
        let parts: Vec<_> = pe.parts[&self.cpl]
            .results
            .iter()
            .map(|id| &pe.results[id.at()])
            .collect();
        let (mut outcome, mut traces) = (Outcome::default(), Vec::<(Trace, Vec<ClassId>)>::new());
        let (mut strings, mut recent, mappings) = (
            Strings::default(),
            Vec::<usize>::new(),
            &unifier.schema().mappings,
        );
        let mut complete = |id: ClassId| -> extension::Result<()> {
            strings.clear();
            hierarchy[id].slots().for_each(|text| strings.push(text));
            let number = match recent
                .iter()
                .position(|&number| traces[number].0.fits(&mut strings, mappings))
            {
                Some(rank) => recent.remove(rank),
                None => {
                    traces.push((
                        Trace::record(
                            unifier,
                            hierarchy,
                            &hierarchy[id],
                            &classes,
                            &parts,
                            budget,
                        )?,
                        Vec::new(),
                    ));
                    traces.len() - 1
                }
            };
            recent.insert(0, number);
            recent.truncate(CANDIDATES);
            let (trace, words) = &mut traces[number];
            words.push(id);
            let (slots, size) = (strings.count(), strings.size());
            for (key, values) in trace.keys.iter().enumerate() {
                strings
                    .run(values.templates.bytes(), 0, mappings)
                    .ok_or(Stop::Limit(Limit::Size))?;
                budget.spend(Total::KeyBytes, strings.size() - size)?;
                budget.spend(Total::Postings, values.postings)?;
                let spelt = (slots..strings.count()).filter_map(|value| strings.get(value));
                outcome.padded.extend(Padded::among(spelt, id, key));
                strings.truncate(slots);
            }
            outcome.offspring.extend(generate::offspring(
                unifier,
                (id, hierarchy),
                trace,
                &mut strings,
                budget,
            )?);
            Ok(())
        };
        for &id in self.words {
            complete(id)
                .map_err(|excess| vec![excess.at(&hierarchy[id].name, hierarchy[id].span)])?;
        }
        let named =
            |words: Vec<ClassId>| names::divide(words.into_iter().map(|id| (id, &hierarchy[id])));
        Ok(Outcome {
            traces: traces
                .into_iter()
                .map(|(trace, words)| (trace, named(words)))
                .collect(),
            ..outcome
        })
    }
}

impl Completed {
    /// Completes `words`, whose pe-results are there, and gives the words that they generate.
    pub fn extend(
        &mut self,
        context: &Context<'_>,
        hierarchy: &Hierarchy,
        pe: &PeResults<'_>,
        words: &[ClassId],
        terms: &mut Arena<'static>,
    ) -> Step<Vec<Offspring>> {
        let (mut kinds, mut groups) = (Numbered::default(), Vec::<Vec<ClassId>>::new());
        for &word in words {
            let kind = kinds.number((
                hierarchy[word].body,
                pe.precedence.of(hierarchy[word].supers),
            )) as usize;
            groups.resize_with(groups.len().max(kind + 1), Vec::new);
            groups[kind].push(word);
        }
        let mut jobs = Vec::new();
        // The commonest kinds get the shortest shape numbers, and their plans lie together in the archive.
        let mut kinds: Vec<_> = kinds.in_order().into_iter().zip(&groups).collect();
        kinds.sort_by_key(|(_, words)| std::cmp::Reverse(words.len()));
        for (&(body, cpl), words) in kinds {
            let sizes = pe.parts[&cpl]
                .results
                .iter()
                .map(|id| pe.results[id.at()].elements.len());
            let elements = sizes.fold(items(terms, body.variants).len(), usize::saturating_mul);
            let weight = |words: &[ClassId]| {
                elements
                    .saturating_mul(1 + words.len() / 32)
                    .saturating_add(words.len())
            };
            jobs.extend(words.chunks(WORDS).map(|words| Job {
                body,
                cpl,
                words,
                weight: weight(words),
            }));
        }
        self.headings.resize(
            hierarchy.classes.len(),
            Heading {
                shape: ShapeId(0),
                part_list: 0,
            },
        );
        let (mut offspring, mut empty, mut done) = (Vec::new(), Vec::new(), 0);
        let partitioned = !pe.groups.names.is_empty();
        let merge = |job: &Job<'_>, outcome: Outcome, mover: &mut Mover<'_>| {
            for (trace, named) in outcome.traces {
                let words = named.iter().flat_map(|(_, words)| words).copied();
                if trace.elements == 0 {
                    empty.extend(words);
                    continue;
                }
                if trace.keys[0].elements.is_empty() && !trace.fires {
                    self.doubts.keyless.extend(words.clone());
                }
                if trace.suspect {
                    self.doubts.suspects.push(words.collect());
                }
                let words = named.iter().flat_map(|(_, words)| words).copied().collect();
                self.add(
                    job.body,
                    &pe.parts[&job.cpl],
                    partitioned,
                    &trace,
                    named,
                    mover,
                );
                self.traced.push(Traced {
                    keys: trace.keys,
                    words,
                });
            }
            offspring.extend(outcome.offspring.into_iter().map(|word| Offspring {
                main: mover.take(word.main),
                ..word
            }));
            self.doubts.padded.extend(outcome.padded);
            done += job.words.len();
            context
                .options
                .report("completing words", done, words.len());
            Ok(())
        };
        parallel::run(
            (context, terms),
            &jobs,
            |job| job.weight,
            |job, unifier| job.run(unifier, hierarchy, pe, context.budget),
            merge,
        )?;
        empty.sort_unstable();
        let errors = empty.iter().enumerate().map(|(nth, &word)| {
            without_elements(
                context,
                pe.precedence,
                hierarchy,
                word,
                terms,
                nth < MAX_ERRORS,
            )
        });
        unless(errors.collect(), offspring)
    }

    fn add(
        &mut self,
        body: Body,
        pe: &Parts,
        partitioned: bool,
        trace: &Trace,
        named: Vec<Named>,
        mover: &mut Mover<'_>,
    ) {
        let (mut part, mut listed) = (None, Vec::new());
        let (mut reuse, mut programs) = (Reuse::new(trace.slots), FxHashMap::default());
        let common = reuse.rewrite(trace.programs.get(trace.common));
        for (window, &pe) in trace.windows.iter().zip(&pe.results) {
            let take = |plan: &Plan| Plan {
                skeleton: mover.take(plan.skeleton),
                program: *programs.entry(plan.program).or_insert_with(|| {
                    self.programs
                        .intern(&reuse.clone().rewrite(trace.programs.get(plan.program)))
                }),
            };
            let plan_list = self
                .plan_lists
                .number(window.plans.iter().map(take).collect());
            let next = Part {
                pe,
                plan_list,
                stride: window.stride,
            };
            if partitioned {
                listed.push(PartId(self.parts.number(next)))
            } else {
                part = Some(next)
            }
        }
        let (listed, order) = (
            self.part_lists.number(listed),
            self.orders.intern(&pe.order),
        );
        let program = self.programs.intern(&common);
        for (template, words) in named {
            let name = self.templates.intern(&template);
            let shape = self.shapes.number(Shape {
                body,
                part,
                order,
                name,
                program,
            });
            self.elements += words.len() * trace.elements as usize;
            words.into_iter().for_each(|word| {
                self.headings[word.at()] = Heading {
                    shape: ShapeId(shape),
                    part_list: listed,
                }
            });
        }
    }
}
