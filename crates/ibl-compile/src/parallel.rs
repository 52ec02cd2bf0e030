//! Parallel work that adds terms, with the same outcome on any number of threads.
//!
//! Each batch of jobs writes to a layer of its own. What its results refer to is then copied over in the jobs' order.

use crate::Step;
use crate::limits::MAX_BYTES;
use ibl_format::TermId;
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Layer, Memo, Schema, Scratch, Unifier};
use rayon::prelude::*;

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
        self.terms.copy(self.from, term, self.from.start(), &mut self.memo)
    }
}

/// Consecutive runs of `items`, each ending when it weighs `full`.
fn runs<T>(items: &[T], weight: impl Fn(&T) -> usize, full: usize) -> Vec<&[T]> {
    let (mut runs, mut start, mut sum) = (Vec::new(), 0, 0usize);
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
pub(crate) fn run<J: Sync, R: Send>(
    (schema, terms): (&Schema<'_>, &mut Arena<'static>),
    jobs: &[J],
    weight: impl Fn(&J) -> usize,
    work: impl Fn(&J, &mut Unifier<'_>) -> R + Sync,
    mut merge: impl FnMut(&J, R, &mut Mover<'_>) -> Step<()>,
) -> Step<()> {
    // The cap lets several very heavy jobs share a wave.
    for wave in runs(jobs, |job| weight(job).min(WAVE / 4), WAVE) {
        let (batches, below) = (runs(wave, &weight, BATCH), terms.layer());
        let done = batches.par_iter().with_max_len(1).map(|batch| {
            let mut scratch = Scratch::default();
            let mut unifier = Unifier::new(schema, Arena::over(below), &mut scratch);
            let results: Vec<_> = batch.iter().map(|job| work(job, &mut unifier)).collect();
            (results, unifier.terms.into_layer())
        });
        for (batch, (results, layer)) in batches.iter().zip(done.collect::<Vec<_>>()) {
            let mut mover = Mover { terms, from: &layer, memo: Memo::default() };
            batch.iter().zip(results).try_for_each(|(job, result)| merge(job, result, &mut mover))?;
            if terms.layer().bytes().len() > MAX_BYTES {
                let message = format!("the limit on archive size is {MAX_BYTES} bytes of feature structures");
                return Err(vec![Diagnostic::unplaced(message)]);
            }
        }
    }
    Ok(())
}
