//! Input to output on several threads, in order.
//!
//! Each thread reads a batch, answers it and hands the answers in. They are written as soon as all earlier ones are,
//! so nothing waits in a buffer while the input pauses.

use super::error::{Error, Result};
use crate::Place;
use crate::input::batches::{Batches, Framing};
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A thread with more output than this waits for its turn and writes it.
const MAX_BUFFER: usize = 1 << 20;

/// What to do with a stream. All threads share it.
pub trait Job: Sync {
    /// Where its batches may end.
    fn framing(&self) -> Framing;

    /// Moves a context past a batch. No answer may depend on where batches end.
    fn advance(&self, context: &mut Context, batch: &[u8]);

    /// What one thread answers with.
    fn answerer(&self) -> impl Answerer;

    /// Says what there is to say after the last answer.
    ///
    /// # Errors
    ///
    /// Some of the input was not answered.
    fn finish(&self) -> Result<()>;
}

pub trait Answerer {
    /// Answers a batch of the stream.
    fn batch(&mut self, batch: &[u8], context: Context, out: &mut Output<'_>) -> Result<()>;

    /// Answers what stands for one line, whatever it holds.
    fn argument(&mut self, argument: &[u8], context: Context, out: &mut Output<'_>) -> Result<()>;

    /// Adds its counts to those of the job.
    fn finish(self);
}

/// What came before a batch. A job keeps up only what it needs of this.
#[derive(Clone, Copy)]
pub struct Context {
    pub lines: u64,
    pub characters: u64,
    /// That of the next token.
    pub place: Place,
    pub after_carriage_return: bool,
}

impl Context {
    const START: Context = Context {
        lines: 0,
        characters: 0,
        place: Place::First,
        after_carriage_return: false,
    };
}

/// The answers to a batch so far.
pub struct Output<'o> {
    pub bytes: &'o mut Vec<u8>,
    write: &'o mut dyn FnMut(&[u8]) -> Result<()>,
}

impl Output<'_> {
    /// To be called between answers, as one line of text can be a whole corpus.
    #[inline]
    pub fn write_if_full(&mut self) -> Result<()> {
        if self.bytes.len() <= MAX_BUFFER {
            return Ok(());
        }
        let written = (self.write)(self.bytes);
        self.bytes.clear();
        written
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write_out(output: &mut impl Write, bytes: &[u8]) -> Result<()> {
    output
        .write_all(bytes)
        .and_then(|()| output.flush())
        .map_err(Error::Write)
}

/// Answers each argument as a line of the input.
///
/// # Errors
///
/// Any of [`Error`].
pub fn answer_arguments<'a>(
    job: &impl Job,
    arguments: impl Iterator<Item = &'a [u8]>,
    mut output: impl Write,
) -> Result<()> {
    let mut answerer = job.answerer();
    let mut context = Context::START;
    let mut bytes = Vec::new();
    for argument in arguments {
        let mut out = Output {
            bytes: &mut bytes,
            write: &mut |bytes| write_out(&mut output, bytes),
        };
        answerer.argument(argument, context, &mut out)?;
        write_out(&mut output, &bytes)?;
        bytes.clear();
        context.lines += 1;
    }
    answerer.finish();
    job.finish()
}

/// Answers a stream. If one of several threads fails, another may be waiting for input that never comes, so the
/// error then goes to `exit`, which ends the process.
///
/// # Errors
///
/// Any of [`Error`].
pub fn answer_stream(
    job: &impl Job,
    input: impl Read + Send,
    output: impl Write + Send,
    threads: usize,
    exit: fn(Error) -> !,
) -> Result<()> {
    let pipeline = Pipeline {
        source: Mutex::new(Source {
            batches: Batches::new(input, job.framing()),
            next: Batch {
                number: 0,
                context: Context::START,
            },
        }),
        sink: Mutex::new(Sink {
            output,
            turn: 0,
            early: BTreeMap::new(),
            spare: Vec::new(),
        }),
        advanced: Condvar::new(),
        threads: threads.max(1),
    };
    if pipeline.threads == 1 {
        pipeline.work(job)?;
        return job.finish();
    }
    let work = || pipeline.work(job).unwrap_or_else(|error| exit(error));
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // With fewer threads than were asked for, the answers are the same.
            _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    job.finish()
}

struct Pipeline<R, W> {
    source: Mutex<Source<R>>,
    sink: Mutex<Sink<W>>,
    /// Signals that the sink has a new turn.
    advanced: Condvar,
    threads: usize,
}

struct Source<R> {
    batches: Batches<R>,
    next: Batch,
}

#[derive(Clone, Copy)]
struct Batch {
    number: u64,
    context: Context,
}

struct Sink<W> {
    output: W,
    /// The batch whose answers are written next.
    turn: u64,
    /// Answers that came before their turn.
    early: BTreeMap<u64, Vec<u8>>,
    /// Buffers to use again.
    spare: Vec<Vec<u8>>,
}

impl<R: Read, W: Write> Pipeline<R, W> {
    fn work(&self, job: &impl Job) -> Result<()> {
        let mut answerer = job.answerer();
        let mut input = Vec::new();
        let mut answers = Vec::new();
        while let Some(batch) = self.read(job, &mut input)? {
            let mut out = Output {
                bytes: &mut answers,
                write: &mut |bytes| self.write_in_turn(batch.number, bytes),
            };
            if let Err(error) = answerer.batch(&input, batch.context, &mut out) {
                // The answers before the failure still count.
                self.write_in_turn(batch.number, &answers)?;
                return Err(error);
            }
            answers = self.hand_in(batch.number, answers)?;
        }
        answerer.finish();
        Ok(())
    }

    fn read(&self, job: &impl Job, input: &mut Vec<u8>) -> Result<Option<Batch>> {
        let mut source = lock(&self.source);
        if !source.batches.next(input).map_err(Error::Read)? {
            return Ok(None);
        }
        let batch = source.next;
        source.next.number += 1;
        job.advance(&mut source.next.context, input);
        Ok(Some(batch))
    }

    /// Waits for the turn of a batch, and writes the answers that it has so far.
    #[cold]
    fn write_in_turn(&self, number: u64, answers: &[u8]) -> Result<()> {
        write_out(&mut self.wait(|sink| sink.turn == number).output, answers)
    }

    fn wait(&self, is_ready: impl Fn(&Sink<W>) -> bool) -> MutexGuard<'_, Sink<W>> {
        self.advanced
            .wait_while(lock(&self.sink), |sink| !is_ready(sink))
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the answers of a batch, and gives an empty buffer.
    fn hand_in(&self, number: u64, answers: Vec<u8>) -> Result<Vec<u8>> {
        let sink = &mut *self.wait(|sink| sink.turn == number || sink.early.len() < self.threads);
        sink.early.insert(number, answers);
        while let Some(mut answers) = sink.early.remove(&sink.turn) {
            write_out(&mut sink.output, &answers)?;
            answers.clear();
            sink.spare.push(answers);
            sink.turn += 1;
            self.advanced.notify_all();
        }
        Ok(sink.spare.pop().unwrap_or_default())
    }
}
