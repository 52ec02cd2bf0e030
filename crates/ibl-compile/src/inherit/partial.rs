//! The paper's algorithm for partial evaluation: one pe-result for each distinct precedence list, or part of one.

use crate::context::Context;
use crate::context::budget::Total;
use crate::context::limits::MAX_PE_ELEMENTS;
use crate::context::parallel::Mover;
use crate::context::{Step, parallel};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::extension::{self, Excess, Inherited, add_defaults, combine, count};
use crate::inherit::partition::Groups;
use crate::inherit::precedence::{CplId, Member, Precedence, items};
use ibl_format::{PeId, TermId};
use ibl_unify::{Arena, Unifier};
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub(crate) struct PeResult {
    pub group: u32,
    pub elements: Vec<TermId>,
    /// The atomic defaults, in order.
    pub defaults: Vec<TermId>,
    /// With a partition: each element with the defaults of this part alone.
    pub completed: Vec<TermId>,
}

/// The pe-results of a precedence list.
#[derive(Debug)]
pub(crate) struct Parts {
    pub results: Vec<PeId>,
    /// See [`crate::inherit::partition::Split::order`].
    pub order: Vec<u8>,
}

pub(crate) struct PeResults<'p> {
    pub precedence: &'p Precedence,
    pub groups: &'p Groups,
    pub results: Vec<PeResult>,
    /// For each list that a word has.
    pub parts: FxHashMap<CplId, Parts>,
    known: FxHashMap<Vec<Member>, PeId>,
}

/// Partial evaluation of one list: its mains with each combination of its variants, and its defaults beside them.
fn evaluate(
    unifier: &mut Unifier<'_>,
    classes: Inherited,
    context: &Context<'_>,
    groups: &Groups,
) -> extension::Result<PeResult> {
    let mut result = PeResult::default();
    let mut meter = context.budget.meter(&unifier.terms);
    context
        .budget
        .spend(Total::Plans, size_of_val(&classes.defaults[..]))?;
    unifier.start([], false)?;
    combine(unifier, &classes, &mut |unifier, _| {
        unifier.prune()?;
        result.elements.push(unifier.freeze(None)?);
        if !groups.names.is_empty() {
            add_defaults(unifier, &classes.defaults)?;
            unifier.prune()?;
            result.completed.push(unifier.freeze(None)?);
        }
        meter(&unifier.terms)?;
        Ok(true)
    })?;
    Ok(PeResult {
        defaults: classes.defaults,
        ..result
    })
}

/// A list without a pe-result yet, and the first word that has it.
struct Job {
    members: Vec<Member>,
    group: u32,
    word: ClassId,
    weight: usize,
}

impl<'p> PeResults<'p> {
    pub fn new(precedence: &'p Precedence, groups: &'p Groups) -> Self {
        PeResults {
            precedence,
            groups,
            results: Vec::new(),
            parts: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    /// Evaluates the lists of `words` that have not been evaluated.
    pub fn extend(
        &mut self,
        context: &Context<'_>,
        hierarchy: &Hierarchy,
        words: &[ClassId],
        terms: &mut Arena<'static>,
    ) -> Step<()> {
        let PeResults {
            precedence, groups, ..
        } = *self;
        let options = context.options;
        let mut jobs = Vec::new();
        for &word in words {
            let cpl = precedence.of(hierarchy[word].supers);
            self.parts.entry(cpl).or_insert_with(|| {
                let split = groups.split(&precedence.lists[cpl.at()]);
                let number = |(group, members): (u32, Vec<Member>)| {
                    let next = PeId(self.known.len() as u32);
                    *self.known.entry(members).or_insert_with_key(|members| {
                        let variants = members
                            .iter()
                            .map(|&member| items(terms, precedence.body(member).variants).len());
                        let weight = variants
                            .fold(1, usize::saturating_mul)
                            .saturating_add(members.len());
                        jobs.push(Job {
                            members: members.clone(),
                            group,
                            word,
                            weight,
                        });
                        next
                    })
                };
                Parts {
                    results: split.parts.into_iter().map(number).collect(),
                    order: split.order,
                }
            });
        }
        let total = self.known.len();
        let classes = |job: &Job, terms: &Arena<'_>| {
            Inherited::new(
                terms,
                job.members.iter().map(|&member| precedence.body(member)),
            )
        };
        let blame = |job: &Job, excess: Excess| {
            vec![excess.at(&hierarchy[job.word].name, hierarchy[job.word].span)]
        };
        // Counting is much cheaper than evaluating, so lists that are past the limit together are refused early.
        let mut elements: usize = self
            .results
            .iter()
            .map(|result| result.elements.len())
            .sum();
        if jobs
            .iter()
            .map(|job| job.weight)
            .fold(elements, usize::saturating_add)
            > MAX_PE_ELEMENTS
        {
            let work = |job: &Job, unifier: &mut Unifier<'_>| {
                let started = unifier.start([], false).map_err(Excess::from);
                started
                    .and_then(|()| count(unifier, &classes(job, &unifier.terms)))
                    .map_err(|e| blame(job, e))
            };
            parallel::run(
                context,
                terms,
                &jobs,
                |job| job.weight,
                work,
                |job, count, _| {
                    elements += count;
                    if elements > MAX_PE_ELEMENTS {
                        Err(blame(job, Excess::PeElements))
                    } else {
                        Ok(())
                    }
                },
            )?;
        }
        let work = |job: &Job, unifier: &mut Unifier<'_>| {
            evaluate(unifier, classes(job, &unifier.terms), context, groups)
                .map_err(|excess| blame(job, excess))
        };
        let merge = |job: &Job, mut result: PeResult, mover: &mut Mover<'_>| {
            for term in result.elements.iter_mut().chain(&mut result.completed) {
                *term = mover.take(*term);
            }
            self.results.push(PeResult {
                group: job.group,
                ..result
            });
            options.report("evaluating precedence lists", self.results.len(), total);
            Ok(())
        };
        parallel::run(context, terms, &jobs, |job| job.weight, work, merge)
    }

    /// What lookup combines for a word with the list `cpl`: the word's own structures, and its pe-results.
    pub fn inherited(&self, cpl: CplId, word: Inherited) -> Inherited {
        let Parts { results, order } = &self.parts[&cpl];
        let mut classes = word;
        classes.variants.extend(
            results
                .iter()
                .map(|id| self.results[id.at()].elements.clone()),
        );
        let mut defaults: Vec<_> = results
            .iter()
            .map(|id| self.results[id.at()].defaults.iter())
            .collect();
        classes.defaults.extend(
            order
                .iter()
                .filter_map(|&part| defaults[usize::from(part)].next()),
        );
        classes.defaults.extend(defaults.into_iter().flatten());
        classes
    }
}
