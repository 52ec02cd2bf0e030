//! The figures for one lexicon.

use crate::Result;
use ibl::{Lexicon, Path, Query, Worker};
use ibl_compile::{Options, Sources, compile};

use ibl_inspect::strategies::{Memory, Strategies};
use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::Instant;

/// The value that every lookup reads of each result.
const READ: &str = "lemma";
const BUILDS: usize = 3;
const ROUNDS: usize = 3;
/// How many lookups are timed together. A short stretch is seldom interrupted, whichever strategy runs in it.
pub const STRETCH: usize = 32;

#[derive(Clone, Copy)]
enum Strategy {
    Indexed,
    Unplanned,
    Planned,
    FullForm,
}

/// The order of the figures for each strategy.
const ALL: [Strategy; 4] = [
    Strategy::Indexed,
    Strategy::Unplanned,
    Strategy::Planned,
    Strategy::FullForm,
];

/// The stripped archive, and the seconds that the fastest build takes on one thread.
pub fn build(sources: &Sources) -> Result<(Lexicon, f64)> {
    let options = Options::default().threads(1).strip(true).guessing(false);
    let mut best = f64::INFINITY;
    for _ in 0..BUILDS {
        let start = Instant::now();
        compile(sources, &options)?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok((
        Lexicon::from_bytes(compile(sources, &options.check(true))?.bytes())?,
        best,
    ))
}

/// One of the counts of `ibl-dump stats`.
pub fn count(lexicon: &Lexicon, name: &str) -> Result<f64> {
    let count = lexicon.archive().tables.counts.get(name);
    Ok(count.ok_or("a count is missing")?.into())
}

/// One form of each word, picked at random, and all forms. Both are shuffled, and the same in every run.
pub fn forms(lexicon: &Lexicon) -> Result<[Vec<String>; 2]> {
    let query = lexicon.query();
    let column = lexicon.select(&["form"])?;
    let mut worker = lexicon.worker();
    let mut random = fastrand::Rng::with_seed(1997);
    let mut sample = Vec::new();
    let mut all = BTreeSet::new();
    for word in 0..lexicon.words() {
        let mut own = BTreeSet::new();
        for entry in worker.word(word, &query)? {
            entry.rows(&column, |row| own.extend(row[0].map(String::from)))?;
        }
        sample.extend(random.choice(&own).cloned());
        all.append(&mut own);
    }
    let mut lists = [sample, all.into_iter().collect()];
    for list in lists.iter_mut() {
        random.shuffle(list);
    }
    Ok(lists)
}

/// One lexicon under all strategies.
pub struct Bench<'b> {
    lexicon: &'b Lexicon,
    strategies: Strategies<'b>,
    memory: Memory,
    worker: Worker,
    /// Without plans, and with them.
    queries: [Query; 2],
    path: Path,
}

fn plain<T>(result: std::result::Result<T, ibl_inspect::Error>) -> Result<T> {
    Ok(result?)
}

impl<'b> Bench<'b> {
    pub fn new(lexicon: &'b Lexicon, sources: &Sources) -> Result<Self> {
        Ok(Bench {
            lexicon,
            strategies: plain(Strategies::new(lexicon, sources, READ))?,
            memory: Memory::default(),
            worker: lexicon.worker(),
            queries: [lexicon.query().plans(false), lexicon.query()],
            path: lexicon.path(READ)?,
        })
    }

    #[inline]
    fn look_up(
        &mut self,
        strategy: Strategy,
        form: &str,
        mut found: impl FnMut(&[u8]),
    ) -> Result<()> {
        let query = match strategy {
            Strategy::Indexed => {
                return plain(self.strategies.indexed(&mut self.memory, form, found));
            }
            Strategy::FullForm => return plain(self.strategies.full_form(form, found)),
            Strategy::Unplanned => &self.queries[0],
            Strategy::Planned => &self.queries[1],
        };
        // Without plans, it is reading the value that completes an element.
        for entry in self.worker.find(query, form)? {
            found(
                entry
                    .get(&self.path)?
                    .as_str()
                    .unwrap_or_default()
                    .as_bytes(),
            );
        }
        Ok(())
    }

    /// Makes sure that every strategy finds the same values for each form, and at least one.
    pub fn check(&mut self, forms: &[String]) -> Result<()> {
        for form in forms {
            let mut answers = ALL.map(|_| Vec::new());
            for (strategy, answer) in ALL.into_iter().zip(&mut answers) {
                self.look_up(strategy, form, |value| answer.push(value.to_vec()))?;
            }
            if answers
                .iter()
                .any(|answer| answer.is_empty() || *answer != answers[0])
            {
                return Err(format!("the strategies do not agree on `{form}`").into());
            }
        }
        Ok(())
    }

    /// Each strategy's mean time for a lookup, in microseconds. They take turns, and each stretch counts at its best.
    pub fn times(&mut self, forms: &[String]) -> Result<[f64; 4]> {
        let mut best = ALL.map(|_| vec![f64::INFINITY; forms.len().div_ceil(STRETCH)]);
        for _ in 0..ROUNDS {
            for (strategy, best) in ALL.into_iter().zip(&mut best) {
                // The first pass refills the caches after the strategy before.
                for _ in 0..2 {
                    for (stretch, best) in forms.chunks(STRETCH).zip(&mut *best) {
                        let start = Instant::now();
                        for form in stretch {
                            self.look_up(strategy, black_box(form), |value| _ = black_box(value))?;
                        }
                        *best = best.min(start.elapsed().as_secs_f64());
                    }
                }
            }
        }
        Ok(best.map(|stretches| stretches.iter().sum::<f64>() * 1e6 / forms.len() as f64))
    }

    /// Each strategy's size in bytes.
    pub fn sizes(&self) -> Result<[usize; 4]> {
        Ok([
            plain(self.strategies.indexed_bytes())?,
            plain(self.strategies.unplanned_bytes())?,
            self.lexicon.archive().container.bytes().len(),
            plain(self.strategies.full_form_bytes())?,
        ])
    }

    /// The means of n_s, of n_fs and n_afs without and with partial evaluation, and of n_dp.
    pub fn work(&self, forms: &[String]) -> Result<[f64; 6]> {
        let mut sums = [0; 6];
        for form in forms {
            let work = plain(self.strategies.work(form))?;
            let counts = [
                work.n_s,
                work.indexed.n_fs,
                work.indexed.n_afs,
                work.pe.n_fs,
                work.pe.n_afs,
                work.n_dp,
            ];
            for (sum, count) in sums.iter_mut().zip(counts) {
                *sum += count;
            }
        }
        Ok(sums.map(|sum| sum as f64 / forms.len() as f64))
    }
}
