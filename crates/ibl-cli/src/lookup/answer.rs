//! The output for one query.

use crate::Result;
use crate::failure::say;
use ibl::internal::{push_escaped, write_rows};
use ibl::{ErrorKind, Lexicon, Query, Selection, Worker};
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) enum Format {
    Matrix,
    Rows(Selection),
}

/// What all threads share.
pub(super) struct Job {
    pub lexicon: Lexicon,
    pub query: Query,
    pub format: Format,
    /// Whether the warning about invalid UTF-8 has been given.
    pub warned: AtomicBool,
    /// Whether an answer was left out because it passed a limit.
    pub incomplete: AtomicBool,
}

/// Answers queries on one thread.
pub(super) struct Answerer<'j> {
    job: &'j Job,
    worker: Worker,
    prefix: Vec<u8>,
}

impl<'j> Answerer<'j> {
    pub fn new(job: &'j Job) -> Self {
        Answerer { job, worker: job.lexicon.worker(), prefix: Vec::new() }
    }

    /// Announces the next queries.
    pub fn look_ahead(&mut self, queries: &[&[u8]]) {
        self.worker.look_ahead(&self.job.query, queries);
    }

    /// Answers a query that may not be UTF-8. Then it is an unknown word.
    pub fn bytes(&mut self, query: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let Ok(query) = str::from_utf8(query) else {
            let shown = String::from_utf8_lossy(query);
            if !self.job.warned.swap(true, Ordering::Relaxed) {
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
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::Limit => {
                say(format_args!("error: cannot answer `{query:.80}`: {error}"));
                self.job.incomplete.store(true, Ordering::Relaxed);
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

    fn unknown(&self, query: &str, out: &mut Vec<u8>) {
        push_escaped(out, query.as_bytes());
        out.extend_from_slice(if matches!(self.job.format, Format::Matrix) { b"\n\n" } else { b"\n" });
    }

    #[inline]
    fn entries(&mut self, query: &str, out: &mut Vec<u8>) -> std::result::Result<(), ibl::Error> {
        let mut entries = self.worker.find(&self.job.query, query)?;
        self.prefix.clear();
        push_escaped(&mut self.prefix, query.as_bytes());
        match &self.job.format {
            Format::Rows(selection) => {
                self.prefix.push(b'\t');
                entries.try_for_each(|entry| write_rows(&entry, selection, &self.prefix, out))
            }
            Format::Matrix => entries.try_for_each(|entry| {
                let (word, matrix) = (entry.word()?, entry.structure()?.to_string());
                out.extend_from_slice(&self.prefix);
                out.extend_from_slice(format!(" (word {word})\n").as_bytes());
                matrix.lines().for_each(|line| out.extend_from_slice(format!("  {line}\n").as_bytes()));
                out.push(b'\n');
                Ok(())
            }),
        }
    }
}
