//! The output for one query.

use super::batches::lines;
use super::cache::Cache;
use super::input::Input;
use super::json::Json;
use super::pipeline::lock;
use super::readings::{Readings, Seen};
use super::stats::Stats;
use crate::failure::say;
use crate::{Failure, Result};
use ibl::internal::{push_escaped, within_answer, write_rows};
use ibl::{Entry, ErrorKind, Lexicon, Query, Selection, Worker};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) enum Format {
    Matrix,
    Rows(Selection),
    Json(Json),
    Readings(Readings),
}

/// What all threads share.
pub(super) struct Job {
    pub lexicon: Lexicon,
    pub query: Query,
    pub format: Format,
    pub input: Input,
    pub stats: Option<Mutex<Stats>>,
    /// Whether answers to frequent queries are kept. Those would not be counted for `stats`.
    pub cache: bool,
    pub faults: Faults,
}

/// What went wrong without ending the job.
#[derive(Default)]
pub(super) struct Faults {
    /// Whether the warning about invalid UTF-8 has been given.
    warned: AtomicBool,
    /// Whether an answer was left out because it passed a limit.
    incomplete: AtomicBool,
    /// The first malformed line of a treebank with the cause, and how many others there are.
    malformed: Mutex<Option<((u64, String), u64)>>,
}

impl Job {
    pub fn malformed(&self, line: u64, cause: String) {
        let mut known = lock(&self.faults.malformed);
        *known = Some(match known.take() {
            Some((first, others)) => (first.min((line, cause)), others + 1),
            None => ((line, cause), 0),
        });
    }

    /// Says what there is to say after the last answer.
    pub fn finish(&self) -> Result<()> {
        self.stats.iter().for_each(|stats| say(lock(stats)));
        if let Some(((line, cause), others)) = lock(&self.faults.malformed).take() {
            let others = if others > 0 {
                format!(" (malformed lines after it: {others})")
            } else {
                String::new()
            };
            return Err(Failure::new(format_args!(
                "line {line} of the input was not looked up: {cause}{others}"
            )));
        }
        if self.faults.incomplete.load(Ordering::Relaxed) {
            Err(Failure::Reported)
        } else {
            Ok(())
        }
    }
}

/// Answers queries on one thread.
pub(super) struct Answerer<'j> {
    pub job: &'j Job,
    pub worker: Worker,
    prefix: Vec<u8>,
    seen: Seen,
    cache: Cache,
    stats: Option<Stats>,
}

impl<'j> Answerer<'j> {
    pub fn new(job: &'j Job) -> Self {
        let stats = job.stats.as_ref().map(|_| Stats::default());
        Answerer {
            job,
            worker: job.lexicon.worker(),
            prefix: Vec::new(),
            seen: Seen::default(),
            cache: Cache::default(),
            stats,
        }
    }

    /// Adds its counts to those of the job.
    pub fn finish(self) {
        if let Some((own, all)) = self.stats.zip(self.job.stats.as_ref()) {
            lock(all).merge(own);
        }
    }

    /// Answers each line of a batch, and lets `drain` take the output after each.
    pub fn lines(
        &mut self,
        batch: &[u8],
        out: &mut Vec<u8>,
        mut drain: impl FnMut(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let (text, mut lines) = (str::from_utf8(batch).ok(), lines(batch));
        loop {
            // A group's searches in the cache, and then those in the index, wait for memory together.
            let mut group = [const { (0..0, None) }; Worker::LOOK_AHEAD];
            let (mut missing, mut count, mut misses) = ([&[][..]; Worker::LOOK_AHEAD], 0, 0);
            self.cache.make_room();
            for (place, line) in group.iter_mut().zip(&mut lines) {
                missing[misses] = &batch[line.clone()];
                *place = (line, self.cache.find(missing[misses]));
                (count, misses) = (count + 1, misses + usize::from(place.1.is_none()));
            }
            if count == 0 {
                return Ok(());
            } else if misses > 1 {
                self.worker.look_ahead(&self.job.query, &missing[..misses]);
            }
            for (line, kept) in &group[..count] {
                let start = out.len();
                match (kept, text.and_then(|text| text.get(line.clone()))) {
                    (Some(kept), _) => out.extend_from_slice(self.cache.answer(*kept)),
                    (None, Some(query)) => self.text(query, out)?,
                    (None, None) => self.bytes(&batch[line.clone()], out)?,
                }
                if kept.is_none() && self.job.cache {
                    self.cache.offer(&batch[line.clone()], &out[start..]);
                }
                drain(out)?;
            }
        }
    }

    /// Answers a token of running text, from the cache if it can.
    pub fn token(&mut self, token: &str, out: &mut Vec<u8>) -> Result<()> {
        self.cache.make_room();
        if let Some(kept) = self.cache.find(token.as_bytes()) {
            out.extend_from_slice(self.cache.answer(kept));
            return Ok(());
        }
        let start = out.len();
        self.text(token, out)?;
        if self.job.cache {
            self.cache.offer(token.as_bytes(), &out[start..]);
        }
        Ok(())
    }

    /// Answers a query that may not be UTF-8. Then it is an unknown word.
    pub fn bytes(&mut self, query: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let Ok(query) = str::from_utf8(query) else {
            let shown = String::from_utf8_lossy(query);
            if !self.job.faults.warned.swap(true, Ordering::Relaxed) {
                say(format_args!(
                    "warning: `{:.80}` is not UTF-8; such queries count as unknown words",
                    shown.escape_debug().to_string()
                ));
            }
            self.unknown(&shown, out);
            return Ok(());
        };
        self.text(query, out)
    }

    #[inline]
    pub fn text(&mut self, query: &str, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        match self.entries(query, out) {
            Ok(()) if out.len() == start => self.unknown(query, out),
            Ok(()) => self.count(query, true),
            Err(error) if error.kind() == ErrorKind::Limit => {
                say(format_args!("error: cannot answer `{query:.80}`: {error}"));
                self.job.faults.incomplete.store(true, Ordering::Relaxed);
                out.truncate(start);
                self.unknown(query, out);
            }
            Err(error) => {
                out.truncate(start);
                return Err(error.into());
            }
        }
        Ok(())
    }

    #[inline]
    fn count(&mut self, query: &str, known: bool) {
        if let Some(stats) = &mut self.stats
            && if self.job.input == Input::Text {
                query.contains(char::is_alphanumeric)
            } else {
                !query.is_empty()
            }
        {
            stats.count(query, known);
        }
    }

    fn unknown(&mut self, query: &str, out: &mut Vec<u8>) {
        self.count(query, false);
        match &self.job.format {
            Format::Rows(_) | Format::Matrix => {
                push_escaped(out, query.as_bytes());
                out.extend_from_slice(if matches!(self.job.format, Format::Matrix) {
                    b"\n\n"
                } else {
                    b"\n"
                });
            }
            Format::Json(_) => Json::unknown(query, out),
            Format::Readings(readings) => readings.notation.unknown(query, out),
        }
    }

    /// Appends nothing if there is no result.
    #[inline]
    fn entries(&mut self, query: &str, out: &mut Vec<u8>) -> std::result::Result<(), ibl::Error> {
        let mut entries = self.worker.find(&self.job.query, query)?;
        match &self.job.format {
            Format::Rows(selection) => {
                self.prefix.clear();
                push_escaped(&mut self.prefix, query.as_bytes());
                self.prefix.push(b'\t');
                entries.try_for_each(|entry| write_rows(&entry, selection, &self.prefix, out))
            }
            Format::Matrix => entries.try_for_each(|entry| write_matrix(query, &entry, out)),
            Format::Json(json) => json.write(query, entries, out),
            Format::Readings(readings) => readings.write(query, entries, &mut self.seen, out),
        }
    }
}

fn write_matrix(
    query: &str,
    entry: &Entry<'_>,
    out: &mut Vec<u8>,
) -> std::result::Result<(), ibl::Error> {
    let (word, matrix) = (entry.word()?, entry.structure()?.to_string());
    push_escaped(out, query.as_bytes());
    out.extend_from_slice(format!(" (word {word})\n").as_bytes());
    matrix
        .lines()
        .for_each(|line| out.extend_from_slice(format!("  {line}\n").as_bytes()));
    out.push(b'\n');
    within_answer(out)
}
