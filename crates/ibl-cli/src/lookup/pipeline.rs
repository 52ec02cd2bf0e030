//! Standard input to standard output on several threads, in order.
//!
//! Each thread reads a batch, answers it and hands the answers in. They are written as soon as all earlier ones are,
//! so nothing waits in a buffer while the input pauses.

use super::answer::{Answerer, Job};
use super::batches::{Batches, lines};
use crate::{Failure, Result};
use ibl::Worker;
use std::collections::BTreeMap;
use std::io::{self, Stdin, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A thread with more output than this waits for its turn and writes it.
const MAX_BUFFER: usize = 1 << 20;

struct Pipeline {
    /// With the number of the next batch.
    input: Mutex<(Batches<Stdin>, u64)>,
    output: Mutex<Output>,
    advanced: Condvar,
    threads: usize,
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn run(job: &Job, threads: usize) -> Result<()> {
    let threads = ibl_compile::threads::affordable(threads);
    let input = Mutex::new((Batches::new(io::stdin()), 0));
    let pipeline = Pipeline { input, output: Mutex::default(), advanced: Condvar::new(), threads };
    if threads == 1 {
        return pipeline.work(job);
    }
    // After a failure, another thread may be waiting for input that never comes, so the process ends at once.
    let work = || pipeline.work(job).unwrap_or_else(|failure| std::process::exit(failure.report().into()));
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
        let mut ranges = Vec::<std::ops::Range<usize>>::new();
        while let Some(number) = self.read(&mut batch)? {
            let text = str::from_utf8(&batch).ok();
            ranges.clear();
            ranges.extend(lines(&batch));
            for (at, line) in ranges.iter().cloned().enumerate() {
                if at.is_multiple_of(Worker::LOOK_AHEAD) {
                    let query = |next: usize| ranges.get(at + next).map_or(&[][..], |line| &batch[line.clone()]);
                    answerer.look_ahead(&std::array::from_fn::<_, { Worker::LOOK_AHEAD }, _>(query));
                }
                let answered = match text.and_then(|text| text.get(line.clone())) {
                    Some(query) => answerer.text(query, &mut out),
                    None => answerer.bytes(&batch[line], &mut out),
                };
                if out.len() > MAX_BUFFER || answered.is_err() {
                    let _turn = self.wait(|output| output.turn == number);
                    io::stdout().write_all(&out)?;
                    out.clear();
                }
                answered?;
            }
            self.hand_in(number, &mut out)?;
        }
        Ok(())
    }

    fn read(&self, batch: &mut Vec<u8>) -> Result<Option<u64>> {
        let (batches, next) = &mut *lock(&self.input);
        let more = batches.next(batch).map_err(|error| Failure::new(format_args!("cannot read the input: {error}")))?;
        *next += 1;
        Ok(more.then_some(*next - 1))
    }

    fn wait(&self, ready: impl Fn(&Output) -> bool) -> MutexGuard<'_, Output> {
        self.advanced.wait_while(lock(&self.output), |output| !ready(output)).unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the answers of a batch, and leaves an empty buffer.
    fn hand_in(&self, number: u64, out: &mut Vec<u8>) -> Result<()> {
        let output = &mut *self.wait(|output| output.turn == number || output.early.len() < self.threads);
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
