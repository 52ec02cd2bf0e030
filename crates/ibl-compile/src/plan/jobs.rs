//! The share of completion that one thread takes at a time: words that differ only in their strings.

use super::doubts::Padded;
use super::generate::{self, Firing, Offspring};
use super::names;
use super::plans::Trace;
use crate::context::Step;
use crate::context::budget::{Budget, Total};
use crate::context::numbered::Numbered;
use crate::front::hierarchy::{Body, ClassId, Hierarchy};
use crate::inherit::extension::{self, Inherited};
use crate::inherit::partial::PeResults;
use crate::inherit::precedence::{CplId, items};
use ibl_format::mappings::Mappings;
use ibl_format::template::Strings;
use ibl_unify::{Arena, Limit, Stop, Unifier};

/// The most words in one job.
const WORDS: usize = 4096;
/// How many traces a word is tried against before it gets its own.
const CANDIDATES: usize = 64;

/// Words with one body and one precedence list.
pub(super) struct Job {
    pub body: Body,
    pub cpl: CplId,
    pub words: Vec<ClassId>,
    /// An estimate of the work.
    pub weight: usize,
}

/// A trace, and the words that share it.
pub(super) struct Shared {
    pub trace: Trace,
    /// Each template for names, with the words that have it.
    pub named: Vec<(Vec<u8>, Vec<ClassId>)>,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub traces: Vec<Shared>,
    pub offspring: Vec<Offspring>,
    /// The words that fire a delayed generator.
    pub delaying: Vec<ClassId>,
    pub padded: Vec<Padded>,
}

impl Shared {
    pub fn words(&self) -> impl Iterator<Item = ClassId> {
        self.named.iter().flat_map(|(_, words)| words).copied()
    }
}

impl Job {
    /// The jobs for some words.
    pub fn divide(
        hierarchy: &Hierarchy,
        pe: &PeResults<'_>,
        words: &[ClassId],
        terms: &Arena<'_>,
    ) -> Vec<Job> {
        let mut kinds = Numbered::default();
        let mut words_of_kind: Vec<Vec<ClassId>> = Vec::new();
        for &word in words {
            let class = &hierarchy[word];
            let kind = kinds.number((class.body, pe.precedence.of(class.supers))) as usize;
            if kind == words_of_kind.len() {
                words_of_kind.push(Vec::new());
            }
            words_of_kind[kind].push(word);
        }
        // The commonest kinds get the shortest shape numbers, and their plans lie together in the archive.
        let mut kinds: Vec<_> = kinds.in_order().into_iter().zip(&words_of_kind).collect();
        kinds.sort_by_key(|(_, words)| std::cmp::Reverse(words.len()));

        let mut jobs = Vec::new();
        for (&(body, cpl), words) in kinds {
            let mut elements = items(terms, body.variants).len();
            for result in &pe.parts[&cpl].results {
                elements = elements.saturating_mul(pe.results[result.at()].elements.len());
            }
            for words in words.chunks(WORDS) {
                let weight = elements
                    .saturating_mul(1 + words.len() / 32)
                    .saturating_add(words.len());
                jobs.push(Job {
                    body,
                    cpl,
                    words: words.to_vec(),
                    weight,
                });
            }
        }
        jobs
    }

    /// An error is a limit that a word has reached.
    pub fn run(
        &self,
        unifier: &mut Unifier<'_>,
        hierarchy: &Hierarchy,
        pe: &PeResults<'_>,
        budget: &Budget,
    ) -> Step<Outcome> {
        let classes = pe.inherited(self.cpl, Inherited::new(&unifier.terms, [self.body]));
        let results = pe.parts[&self.cpl].results.iter();
        let parts: Vec<_> = results.map(|id| &pe.results[id.at()]).collect();
        let mappings = &unifier.schema().mappings;
        let mut outcome = Outcome::default();
        let mut traces: Vec<Trace> = Vec::new();
        let mut words_of_trace: Vec<Vec<ClassId>> = Vec::new();
        // Numbers of traces, the last one used first.
        let mut recent: Vec<usize> = Vec::new();
        let mut strings = Strings::default();

        let mut complete = |id: ClassId| -> extension::Result<()> {
            strings.clear();
            for text in hierarchy[id].slots() {
                strings.push(text);
            }
            let fits = |&number: &usize| traces[number].fits(&mut strings, mappings);
            let number = if let Some(rank) = recent.iter().position(fits) {
                recent.remove(rank)
            } else {
                traces.push(Trace::record(
                    unifier,
                    hierarchy,
                    &hierarchy[id],
                    &classes,
                    &parts,
                    budget,
                )?);
                words_of_trace.push(Vec::new());
                traces.len() - 1
            };
            recent.insert(0, number);
            recent.truncate(CANDIDATES);
            words_of_trace[number].push(id);
            let trace = &traces[number];
            outcome.try_keys(id, trace, &mut strings, mappings, budget)?;
            let is_eager =
                |firing: &Firing| !hierarchy.generators[firing.generator as usize].delayed;
            if !trace.firings.iter().all(is_eager) {
                outcome.delaying.push(id);
            }
            outcome.offspring.extend(generate::offspring(
                unifier,
                id,
                hierarchy,
                &trace.programs,
                trace.firings.iter().copied().filter(is_eager),
                &mut strings,
                budget,
            )?);
            Ok(())
        };
        for &id in &self.words {
            let word = &hierarchy[id];
            complete(id).map_err(|excess| vec![excess.at(&word.name, word.span)])?;
        }

        for (trace, words) in traces.into_iter().zip(words_of_trace) {
            let named = names::divide(words.into_iter().map(|id| (id, &hierarchy[id])));
            outcome.traces.push(Shared { trace, named });
        }
        Ok(outcome)
    }
}

impl Outcome {
    /// Spells out the values of a word's keys, to see that they fit the limits and have no space at an end.
    fn try_keys(
        &mut self,
        word: ClassId,
        trace: &Trace,
        strings: &mut Strings,
        mappings: &Mappings<'_>,
        budget: &Budget,
    ) -> extension::Result<()> {
        let slots = strings.count();
        let size = strings.size();
        for (key, values) in trace.keys.iter().enumerate() {
            strings
                .run(values.templates.bytes(), 0, mappings)
                .ok_or(Stop::Limit(Limit::Size))?;
            budget.spend(Total::KeyBytes, strings.size() - size)?;
            budget.spend(Total::Postings, values.postings)?;
            let spelt = strings.among(slots..strings.count());
            self.padded.extend(Padded::among(spelt, word, key));
            strings.truncate(slots);
        }
        Ok(())
    }
}
