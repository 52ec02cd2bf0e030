//! The paper's algorithm for partial evaluation: one pe-result for each distinct precedence list, or part of one.

use crate::build::Context;
use crate::extension::{self, Inherited, add_defaults, combine};
use crate::hierarchy::{ClassId, Hierarchy};
use crate::parallel::Mover;
use crate::precedence::{CplId, Member, items};
use crate::{Step, parallel};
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
    /// See [`crate::partition::Split::order`].
    pub order: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct PeResults {
    pub results: Vec<PeResult>,
    /// For each list that a word has.
    pub parts: FxHashMap<CplId, Parts>,
    known: FxHashMap<Vec<Member>, PeId>,
}

/// Partial evaluation of one list: its mains with each combination of its variants, and its defaults beside them.
fn evaluate(unifier: &mut Unifier<'_>, classes: Inherited, partitioned: bool) -> extension::Result<PeResult> {
    let mut result = PeResult::default();
    unifier.start([], false)?;
    combine(unifier, &classes, &mut |unifier, _| {
        unifier.prune()?;
        result.elements.push(unifier.freeze(None)?);
        if partitioned {
            add_defaults(unifier, &classes.defaults)?;
            unifier.prune()?;
            result.completed.push(unifier.freeze(None)?);
        }
        Ok(true)
    })?;
    Ok(PeResult { defaults: classes.defaults, ..result })
}

/// A list without a pe-result yet, and the first word that has it.
struct Job {
    members: Vec<Member>,
    group: u32,
    word: ClassId,
    weight: usize,
}

impl PeResults {
    /// Evaluates the lists of `words` that have not been evaluated.
    pub fn extend(
        &mut self,
        context: &Context<'_>,
        hierarchy: &Hierarchy,
        words: &[ClassId],
        terms: &mut Arena<'static>,
    ) -> Step<()> {
        let Context { schema, precedence, groups, options } = context;
        let mut jobs = Vec::new();
        for &word in words {
            let cpl = precedence.of(hierarchy[word].supers);
            self.parts.entry(cpl).or_insert_with(|| {
                let split = groups.split(&precedence.lists[cpl.at()]);
                let number = |(group, members): (u32, Vec<Member>)| {
                    let next = PeId(self.known.len() as u32);
                    *self.known.entry(members).or_insert_with_key(|members| {
                        let variants =
                            members.iter().map(|&member| items(terms, precedence.body(member).variants).len());
                        let weight = variants.fold(1, usize::saturating_mul).saturating_add(members.len());
                        jobs.push(Job { members: members.clone(), group, word, weight });
                        next
                    })
                };
                Parts { results: split.parts.into_iter().map(number).collect(), order: split.order }
            });
        }
        let total = self.known.len();
        let work = |job: &Job, unifier: &mut Unifier<'_>| {
            let classes = Inherited::new(&unifier.terms, job.members.iter().map(|&member| precedence.body(member)));
            evaluate(unifier, classes, !groups.names.is_empty())
        };
        let merge = |job: &Job, result: extension::Result<PeResult>, mover: &mut Mover<'_>| {
            let word = &hierarchy[job.word];
            // Reaching a limit takes seconds, so the build ends at the first.
            let mut result = result.map_err(|excess| vec![excess.at(&word.name, word.span)])?;
            result.elements.iter_mut().chain(&mut result.completed).for_each(|term| *term = mover.take(*term));
            self.results.push(PeResult { group: job.group, ..result });
            options.report("evaluating precedence lists", self.results.len(), total);
            Ok(())
        };
        parallel::run((schema, terms), &jobs, |job| job.weight, work, merge)
    }

    /// What lookup combines for a word with the list `cpl`: the word's own structures, and its pe-results.
    pub fn inherited(&self, cpl: CplId, word: Inherited) -> Inherited {
        let (Parts { results, order }, mut classes) = (&self.parts[&cpl], word);
        classes.variants.extend(results.iter().map(|id| self.results[id.at()].elements.clone()));
        let mut defaults: Vec<_> = results.iter().map(|id| self.results[id.at()].defaults.iter()).collect();
        classes.defaults.extend(order.iter().filter_map(|&part| defaults[usize::from(part)].next()));
        classes.defaults.extend(defaults.into_iter().flatten());
        classes
    }
}
