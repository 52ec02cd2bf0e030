//! Parallel work that adds terms, with the same outcome on any number of threads.
//!
//! Each batch of jobs writes to a layer of its own. What its results refer to is then copied over in the jobs' order.

use super::shared::Context;
use super::step::Step;
use ibl_format::TermId;
use ibl_unify::{Arena, Layer, Memo, Scratch, Unifier};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The weight of a batch, in elements or words.
const BATCH: usize = 1000;
/// The weight of the batches whose layers are held at a time.
const WAVE: usize = 200 * BATCH;

/// Brings the terms of a batch into the common table.
pub(crate) struct Mover<'m> {
    pub terms: &'m mut Arena<'static>,
    from: &'m Layer,
    memo: Memo,
}

impl Mover<'_> {
    pub fn take(&mut self, term: TermId) -> TermId {
        self.terms
            .copy(self.from, term, self.from.start(), &mut self.memo)
    }
}

/// Consecutive runs of `items`, each ending when it weighs `full`.
fn runs<T>(items: &[T], weight: impl Fn(&T) -> usize, full: usize) -> Vec<&[T]> {
    let mut runs = Vec::new();
    let mut start = 0;
    let mut sum = 0usize;
    for (at, item) in items.iter().enumerate() {
        sum = sum.saturating_add(weight(item));
        if sum >= full || at + 1 == items.len() {
            runs.push(&items[start..=at]);
            (start, sum) = (at + 1, 0);
        }
    }
    runs
}

/// Does `work` for the jobs in parallel, and hands the results to `merge` in order.
///
/// Reaching a limit takes seconds, so no job is started after an earlier one has failed.
pub(crate) fn run<J: Sync, R: Send>(
    context: &Context<'_>,
    terms: &mut Arena<'static>,
    jobs: &[J],
    weight: impl Fn(&J) -> usize,
    work: impl Fn(&J, &mut Unifier<'_>) -> Step<R> + Sync,
    mut merge: impl FnMut(&J, R, &mut Mover<'_>) -> Step<()>,
) -> Step<()> {
    // The cap lets several very heavy jobs share a wave.
    for wave in runs(jobs, |job| weight(job).min(WAVE / 4), WAVE) {
        context.budget.restart_terms(terms);
        let batches = runs(wave, &weight, BATCH);
        let below = terms.layer();
        let failed = AtomicUsize::new(usize::MAX);
        let done = batches
            .par_iter()
            .enumerate()
            .with_max_len(1)
            .map(|(number, batch)| {
                let mut scratch = Scratch::default();
                let mut unifier = Unifier::new(context.schema, Arena::over(below), &mut scratch);
                let wanted = batch
                    .iter()
                    .take_while(|_| number < failed.load(Ordering::Relaxed));
                let fail = |_: &_| _ = failed.fetch_min(number, Ordering::Relaxed);
                let results: Vec<_> = wanted
                    .map(|job| work(job, &mut unifier).inspect_err(fail))
                    .collect();
                (results, unifier.terms.into_layer())
            });
        let done: Vec<_> = done.collect();
        if let Some(errors) = done
            .iter()
            .flat_map(|(results, _)| results)
            .find_map(|result| result.as_ref().err())
        {
            return Err(errors.clone());
        }
        for (batch, (results, layer)) in batches.iter().zip(done) {
            let mut mover = Mover {
                terms,
                from: &layer,
                memo: Memo::default(),
            };
            for (job, result) in batch.iter().zip(results) {
                merge(job, result?, &mut mover)?;
            }
        }
    }
    Ok(())
}
