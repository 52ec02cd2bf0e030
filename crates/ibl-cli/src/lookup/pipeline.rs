//! Standard input to standard output on several threads, in order.
//!
//! Each thread reads a batch, answers it and hands the answers in. They are written as soon as all earlier ones are,
//! so nothing waits in a buffer while the input pauses.

use super::answer::{Answerer, Job};
use super::batches::{Batches, lines};
use super::input::Input;
use crate::archives::WatchfulStdin;
use crate::{Failure, Result};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A thread with more output than this waits for its turn and writes it.
const MAX_BUFFER: usize = 1 << 20;

struct Pipeline {
    input: Mutex<(Batches<WatchfulStdin>, Place)>,
    output: Mutex<Output>,
    advanced: Condvar,
    threads: usize,
}

/// Where a batch is in the input.
#[derive(Clone, Copy, Default)]
struct Place {
    number: u64,
    /// The lines before it. They are counted only in a treebank.
    lines: u64,
}

#[derive(Default)]
struct Output {
    /// The batch whose answers are written next.
    turn: u64,
    /// Answers that came before their turn.
    early: BTreeMap<u64, Vec<u8>>,
    /// Buffers to use again.
    spare: Vec<Vec<u8>>,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn run(job: &Job, threads: usize) -> Result<()> {
    let threads = ibl_compile::threads::affordable(threads);
    let input = Mutex::new((Batches::new(WatchfulStdin, job.input), Place::default()));
    let pipeline = Pipeline {
        input,
        output: Mutex::default(),
        advanced: Condvar::new(),
        threads,
    };
    if threads == 1 {
        return pipeline.work(job);
    }
    // After a failure, another thread may be waiting for input that never comes, so the process ends at once.
    let work = || {
        pipeline
            .work(job)
            .unwrap_or_else(|failure| std::process::exit(failure.report().into()))
    };
    std::thread::scope(|scope| {
        // With fewer threads than were asked for, the answers are the same.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    Ok(())
}

impl Pipeline {
    fn work(&self, job: &Job) -> Result<()> {
        let (mut answerer, mut batch, mut out) = (Answerer::new(job), Vec::new(), Vec::new());
        while let Some(place) = self.read(job, &mut batch)? {
            if let Err(failure) = self.answer(&mut answerer, &batch, place, &mut out) {
                // The answers before the failure still count.
                return self.write(place.number, &mut out).and(Err(failure));
            }
            self.hand_in(place.number, &mut out)?;
        }
        answerer.finish();
        Ok(())
    }

    fn answer(
        &self,
        answerer: &mut Answerer<'_>,
        batch: &[u8],
        place: Place,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let mut drain = |out: &mut Vec<u8>| {
            if out.len() > MAX_BUFFER {
                self.write(place.number, out)
            } else {
                Ok(())
            }
        };
        match answerer.job.input {
            Input::Lines => answerer.lines(batch, out, drain)?,
            Input::Text => lines(batch)
                .try_for_each(|line| answerer.running_text(&batch[line], out, &mut drain))?,
            Input::Conllu => {
                for (line, number) in batch
                    .split_inclusive(|&byte| byte == b'\n')
                    .zip(place.lines + 1..)
                {
                    answerer.treebank_line(line, number, out)?;
                    drain(out)?;
                }
            }
        }
        Ok(())
    }

    fn read(&self, job: &Job, batch: &mut Vec<u8>) -> Result<Option<Place>> {
        let (batches, next) = &mut *lock(&self.input);
        let more = batches
            .next(batch)
            .map_err(|error| Failure::new(format_args!("cannot read the input: {error}")))?;
        let place = *next;
        next.number += 1;
        if job.input == Input::Conllu {
            next.lines += memchr::memchr_iter(b'\n', batch).count() as u64;
        }
        Ok(more.then_some(place))
    }

    /// Waits for the turn of a batch, and writes the answers that it has so far.
    #[cold]
    fn write(&self, number: u64, out: &mut Vec<u8>) -> Result<()> {
        let _turn = self.wait(|output| output.turn == number);
        let written = io::stdout().write_all(out);
        out.clear();
        Ok(written?)
    }

    fn wait(&self, ready: impl Fn(&Output) -> bool) -> MutexGuard<'_, Output> {
        self.advanced
            .wait_while(lock(&self.output), |output| !ready(output))
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the answers of a batch, and leaves an empty buffer.
    fn hand_in(&self, number: u64, out: &mut Vec<u8>) -> Result<()> {
        let output =
            &mut *self.wait(|output| output.turn == number || output.early.len() < self.threads);
        output.early.insert(number, std::mem::take(out));
        while let Some(mut answers) = output.early.remove(&output.turn) {
            io::stdout().write_all(&answers)?;
            answers.clear();
            output.spare.push(answers);
            output.turn += 1;
            self.advanced.notify_all();
        }
        *out = output.spare.pop().unwrap_or_default();
        Ok(())
    }
}
