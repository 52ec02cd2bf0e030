//! The answers of a lookup, on one thread.

use super::cache::Cache;
use super::error::Result;
use super::lookup_job::{Lookup, LookupInput, Member};
use super::narrowing::Left;
use super::pipeline::{Answerer, Context, Job, Output, lock};
use super::stats::Coverage;
use crate::input::batches::Framing;
use crate::input::conllu::{self, Column, Line};
use crate::input::lines;
use crate::output::conllu::misc;
use crate::output::entries::{Draft, EntryFormat};
use crate::output::notation::Notation;
use ibl::{Entry, ErrorKind, Worker};
use std::borrow::Cow;
use std::sync::atomic::Ordering;

impl Job for Lookup {
    fn framing(&self) -> Framing {
        match self.input {
            LookupInput::Lines => Framing::Queries,
            LookupInput::Text => Framing::Lines,
            LookupInput::Conllu => Framing::Treebank,
        }
    }

    fn advance(&self, context: &mut Context, batch: &[u8]) {
        if self.input == LookupInput::Conllu {
            context.lines += memchr::memchr_iter(b'\n', batch).count() as u64;
        }
    }

    fn answerer(&self) -> impl Answerer {
        LookupAnswerer {
            job: self,
            format: &self.members[0].format,
            workers: self
                .members
                .iter()
                .map(|member| member.lexicon.worker())
                .collect(),
            draft: Draft::default(),
            cache: Cache::default(),
            stats: self.stats.as_ref().map(|_| Coverage::default()),
        }
    }

    fn finish(&self) -> Result<()> {
        if let Some(stats) = &self.stats {
            (self.faults.say)(&lock(stats).to_string());
        }
        self.faults.outcome()
    }
}

struct LookupAnswerer<'j> {
    job: &'j Lookup,
    /// That of any member, for what they all write alike.
    format: &'j EntryFormat,
    /// One for each member.
    workers: Vec<Worker>,
    draft: Draft,
    cache: Cache,
    stats: Option<Coverage>,
}

impl Answerer for LookupAnswerer<'_> {
    fn batch(&mut self, batch: &[u8], context: Context, out: &mut Output<'_>) -> Result<()> {
        match self.job.input {
            LookupInput::Lines => self.queries(batch, out)?,
            LookupInput::Text => {
                for line in lines::by_line_feeds(batch) {
                    self.running_text(&batch[line], out)?;
                }
            }
            LookupInput::Conllu => {
                for (line, number) in conllu::lines(batch).zip(context.lines + 1..) {
                    self.treebank_line(line, number, out.bytes)?;
                    out.write_if_full()?;
                }
            }
        }
        Ok(())
    }

    fn argument(&mut self, argument: &[u8], context: Context, out: &mut Output<'_>) -> Result<()> {
        match self.job.input {
            LookupInput::Lines => self.answer_bytes(argument, out.bytes),
            LookupInput::Text => self.running_text(argument, out),
            LookupInput::Conllu => {
                self.treebank_line(&[argument, b"\n"].concat(), context.lines + 1, out.bytes)
            }
        }
    }

    fn finish(self) {
        if let (Some(own), Some(all)) = (self.stats, &self.job.stats) {
            lock(all).merge(own);
        }
    }
}

impl LookupAnswerer<'_> {
    /// Takes the lines in groups, whose searches in the cache, and then those in the index, wait for memory together.
    fn queries(&mut self, batch: &[u8], out: &mut Output<'_>) -> Result<()> {
        let direct = self.job.plain_rows();
        let mut lines = lines::by_line_feeds(batch);
        let mut group = Vec::with_capacity(Worker::LOOK_AHEAD);
        let mut missing = Vec::with_capacity(Worker::LOOK_AHEAD);
        loop {
            self.cache.make_room();
            missing.clear();
            for line in lines.by_ref().take(Worker::LOOK_AHEAD) {
                let query = &batch[line.clone()];
                let kept = self.job.cache.then(|| self.cache.find(query)).flatten();
                if kept.is_none() {
                    missing.push(query);
                }
                group.push((line, kept));
            }
            if group.is_empty() {
                return Ok(());
            }
            if missing.len() > 1 {
                for (worker, member) in self.workers.iter_mut().zip(&self.job.members) {
                    worker.look_ahead(&member.query, &missing);
                }
            }
            for (line, kept) in group.drain(..) {
                if let Some(kept) = kept {
                    out.bytes.extend_from_slice(self.cache.answer(kept));
                } else {
                    let start = out.bytes.len();
                    let query = &batch[line.clone()];
                    let is_written = direct.is_some_and(|(asked, selection)| {
                        self.workers[0].write_directly(asked, selection, query, out.bytes)
                    });
                    if !is_written {
                        self.answer_bytes(query, out.bytes)?;
                    }
                    if self.job.cache {
                        self.cache.offer(&batch[line], &out.bytes[start..]);
                    }
                }
                out.write_if_full()?;
            }
        }
    }

    /// Answers each token of a line without its ending. What is not UTF-8 is one unknown word from space to space.
    fn running_text(&mut self, mut line: &[u8], out: &mut Output<'_>) -> Result<()> {
        while let Some(chunk) = line.utf8_chunks().next() {
            if chunk.invalid().is_empty() {
                self.tokens(chunk.valid(), out)?;
                break;
            }
            let before = chunk
                .valid()
                .trim_end_matches(|c: char| !c.is_ascii_whitespace());
            self.tokens(before, out)?;
            let rest = &line[before.len()..];
            let length = rest.iter().position(u8::is_ascii_whitespace);
            let (word, after) = rest.split_at(length.unwrap_or(rest.len()));
            self.answer_bytes(word, out.bytes)?;
            out.write_if_full()?;
            line = after;
        }
        self.blank("\n", out.bytes);
        Ok(())
    }

    fn tokens(&mut self, mut text: &str, out: &mut Output<'_>) -> Result<()> {
        loop {
            self.blank(&text[..text.len() - text.trim_start().len()], out.bytes);
            let Some(token) = self.next_token(&mut text)? else {
                return Ok(());
            };
            self.cache.make_room();
            if let Some(kept) = self.cache.find(token.as_bytes()) {
                out.bytes.extend_from_slice(self.cache.answer(kept));
            } else {
                let start = out.bytes.len();
                self.answer(&token, out.bytes)?;
                if self.job.cache {
                    self.cache.offer(token.as_bytes(), &out.bytes[start..]);
                }
            }
            out.write_if_full()?;
        }
    }

    /// The longest token that any member finds.
    fn next_token<'t>(&mut self, text: &mut &'t str) -> Result<Option<Cow<'t, str>>> {
        let whole = *text;
        let mut longest = None;
        for (worker, member) in self.workers.iter_mut().zip(&self.job.members) {
            let mut rest = whole;
            let token = worker.next_token(&member.query, &mut rest)?;
            if rest.len() < text.len() {
                *text = rest;
                longest = token;
            }
        }
        Ok(longest)
    }

    fn blank(&self, blank: &str, out: &mut Vec<u8>) {
        if self.format.notation().is_some_and(Notation::keeps_blanks) {
            out.extend_from_slice(blank.as_bytes());
        }
    }

    /// Answers a line of a treebank, which still has its ending.
    fn treebank_line(&mut self, line: &[u8], number: u64, out: &mut Vec<u8>) -> Result<()> {
        let writes_back = self.format.notation() == Some(Notation::Misc);
        let parsed = Line::parse(line).unwrap_or_else(|cause| {
            self.job.faults.malformed(number, cause);
            Line::Other
        });
        match parsed {
            Line::Word(word) if writes_back => {
                let mut candidates = Vec::new();
                self.answer_bytes(word.cell(Column::Form), &mut candidates)?;
                let old = word.range(Column::Misc);
                out.extend_from_slice(&line[..old.start]);
                misc(word.cell(Column::Misc), &candidates, out);
                out.extend_from_slice(&line[old.end..]);
            }
            Line::Word(word) => self.answer_bytes(word.cell(Column::Form), out)?,
            _ if writes_back => out.extend_from_slice(line),
            _ => {}
        }
        Ok(())
    }

    /// Answers a query that may not be UTF-8. Then it is an unknown word.
    fn answer_bytes(&mut self, query: &[u8], out: &mut Vec<u8>) -> Result<()> {
        match str::from_utf8(query) {
            Ok(query) => self.answer(query, out),
            Err(_) => {
                let shown = String::from_utf8_lossy(query);
                self.job
                    .faults
                    .not_utf8(&shown, "such queries count as unknown words");
                self.format.unknown(&shown, out);
                self.count(&shown, false);
                Ok(())
            }
        }
    }

    #[inline]
    fn answer(&mut self, query: &str, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        self.format.open(query, &mut self.draft, out);
        let is_known = match self.entries(query, out) {
            Ok(()) => self.format.close(&self.draft, out),
            Err(error) => {
                out.truncate(start);
                if error.kind() != ErrorKind::Limit {
                    return Err(error.into());
                }
                self.job.faults.over_limit(query, &error);
                false
            }
        };
        if !is_known {
            self.format.unknown(query, out);
            self.hint_at_spaces(query);
        }
        self.count(query, is_known);
        Ok(())
    }

    #[inline]
    fn entries(&mut self, query: &str, out: &mut Vec<u8>) -> std::result::Result<(), ibl::Error> {
        for (worker, member) in self.workers.iter_mut().zip(&self.job.members) {
            for entry in worker.find(&member.query, query)? {
                let left = match &member.narrowing {
                    Some(narrowing) => narrowing.left(&entry, &self.job.stack)?,
                    None => Left::All,
                };
                match left {
                    Left::All => member.format.entry(query, &entry, &mut self.draft, out)?,
                    Left::Fitting(filter) => {
                        write_narrowed(member, query, &entry, &filter, &mut self.draft, out)?
                    }
                    Left::Nothing => {}
                }
            }
        }
        Ok(())
    }

    /// Says once that an unknown query would be known without the white space at its ends.
    fn hint_at_spaces(&mut self, query: &str) {
        let trimmed = query.trim();
        if trimmed.len() == query.len() || self.job.hinted_at_spaces.load(Ordering::Relaxed) {
            return;
        }
        let mut members = self.workers.iter_mut().zip(&self.job.members);
        let is_known = members.any(|(worker, member)| {
            worker
                .find(&member.query, trimmed)
                .is_ok_and(|entries| entries.len() > 0)
        });
        if is_known && !self.job.hinted_at_spaces.swap(true, Ordering::Relaxed) {
            let shown = query.escape_debug().to_string();
            (self.job.faults.say)(&format!(
                "hint: `{shown:.80}` is unknown only for the white space around it, which is part of a query; \
                 trim the lines, or use `--input text`"
            ));
        }
    }

    #[inline]
    fn count(&mut self, query: &str, is_known: bool) {
        let Some(stats) = &mut self.stats else {
            return;
        };
        let is_word = match self.job.input {
            LookupInput::Text => query.contains(char::is_alphanumeric),
            LookupInput::Lines | LookupInput::Conllu => !query.is_empty(),
        };
        if is_word {
            stats.count(query, is_known);
        }
    }
}

#[cold]
fn write_narrowed(
    member: &Member,
    query: &str,
    entry: &Entry<'_>,
    filter: &str,
    draft: &mut Draft,
    out: &mut Vec<u8>,
) -> std::result::Result<(), ibl::Error> {
    let narrowed = member.query.clone().filter(filter)?;
    let mut worker = member.lexicon.worker();
    for entry in worker.entry_at(&narrowed, entry.position(), entry.key())? {
        member.format.entry(query, &entry, draft, out)?;
    }
    Ok(())
}
