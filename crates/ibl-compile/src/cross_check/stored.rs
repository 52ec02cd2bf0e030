//! The stored words, and the indexes that list them.

use super::words::{Bench, Checker, Compared, Fault, Findings};
use crate::front::hierarchy::ClassId;
use ibl::Lexicon;
use ibl_format::WordId;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use xxhash_rust::xxh3::xxh3_64;

/// An element under a value of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Indexed {
    word: WordId,
    element: u32,
    value_hash: u64,
}

/// `words` are in the archive's order.
pub(super) fn check(
    checker: &Checker<'_>,
    words: &[ClassId],
    findings: &mut Findings,
) -> Result<(), Fault> {
    let keys = (0..checker.hierarchy.keys.len() as u32).into_par_iter();
    let indexed = keys.map(|key| all_indexed(checker.lexicon, key));
    let indexed: Vec<_> = indexed.collect::<Result<_, _>>()?;
    let done = AtomicUsize::new(0);
    let check_word = |bench: &mut Bench, (number, &id): (usize, &ClassId)| {
        checker.context.options.report(
            "checking",
            done.fetch_add(1, Ordering::Relaxed),
            words.len(),
        );
        word(checker, bench, id, WordId(number as u32), &indexed)
    };
    let outcomes = words
        .par_iter()
        .enumerate()
        .map_init(|| checker.bench(), check_word);
    for (outcome, &id) in outcomes.collect::<Vec<_>>().into_iter().zip(words) {
        findings.add(&checker.hierarchy[id], outcome);
    }
    Ok(())
}

/// What lookup finds of stored words for every value in the index of a key, sorted.
fn all_indexed(lexicon: &Lexicon, key: u32) -> Result<Vec<Indexed>, Fault> {
    let query = lexicon.query().key(&lexicon.keys()?[key as usize])?;
    let mut worker = lexicon.worker();
    let index = lexicon.archive().tables.index.key(key)?;
    let mut values = index.values(b"")?;
    let mut all = Vec::new();
    while let Some((value, _)) = values.advance()? {
        for entry in worker.find(&query, str::from_utf8(value)?)? {
            let position = entry.position();
            if !position.is_delayed() {
                all.push(Indexed {
                    word: position.word_at().stored,
                    element: position.element(),
                    value_hash: xxh3_64(value),
                });
            }
        }
    }
    all.sort_unstable();
    Ok(all)
}

/// `indexed` has, for each key, all that lookup finds.
fn word(
    checker: &Checker<'_>,
    bench: &mut Bench,
    id: ClassId,
    word: WordId,
    indexed: &[Vec<Indexed>],
) -> Result<Compared, Fault> {
    let mut wanted = vec![Vec::new(); indexed.len()];
    let compared = checker.word(bench, id, word.into(), |key, element, value| {
        wanted[key].push(Indexed {
            word,
            element,
            value_hash: xxh3_64(value.as_bytes()),
        });
    })?;
    for (key, (mut wanted, all)) in wanted.into_iter().zip(indexed).enumerate() {
        wanted.sort_unstable();
        wanted.dedup();
        let start = all.partition_point(|found| found.word < word);
        let end = all.partition_point(|found| found.word <= word);
        if all[start..end] != wanted {
            return Err(checker.other_elements(key));
        }
    }
    Ok(compared)
}
