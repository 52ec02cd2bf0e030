//! The job of giving each token of a stream its best readings.

use super::cache::Cache;
use super::error::Result;
use super::faults::Faults;
use super::pipeline::{Answerer, Context, Job, Output, lock};
use super::stats::Origins;
use crate::input::apertium::{self, Piece};
use crate::input::batches::Framing;
use crate::input::conllu::{self, Column, Line};
use crate::input::lines;
use crate::output::Format;
use crate::output::conllu::{Annotation, annotated};
use crate::output::entry_readings::Seen;
use crate::output::notation::Notation;
use crate::output::readings::{self, Shown};
use crate::tokenize::{Tokenizer, sentence};
use crate::{Analyzer, Place, Worker};
use ibl::ErrorKind;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;

/// What the input of an analysis is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnalysisInput {
    /// Running text.
    Text,
    /// One token a line.
    Lines,
    /// A treebank.
    Conllu,
    /// Running text in an Apertium stream.
    Apertium,
}

/// The options of `ibl-analyze`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the command's help has them")]
pub struct AnalysisOptions {
    pub input: AnalysisInput,
    /// Without one, a treebank or an Apertium stream gives the same, and anything else gives rows.
    pub format: Option<Format>,
    pub paths: Vec<String>,
    /// The most readings for a token.
    pub limit: usize,
    pub stats: bool,
    pub cache: bool,
}

/// The job of giving each token its best readings.
pub struct Analysis {
    analyzer: Analyzer,
    input: AnalysisInput,
    layout: Layout,
    shown: Shown,
    limit: usize,
    stats: Option<Mutex<Origins>>,
    cache: bool,
    /// Whether an answer is one row with a lemma and a tag, and nothing is counted.
    is_plain: bool,
    /// Whether the word before a token can matter.
    has_contexts: bool,
    faults: Faults,
}

enum Layout {
    Rows,
    Json,
    Notation(Notation),
    Treebank(Annotation),
}

impl Analysis {
    /// `say` tells the user something, on a line of its own.
    ///
    /// # Errors
    ///
    /// A path does not fit the stack.
    pub fn new(
        mut analyzer: Analyzer,
        options: &AnalysisOptions,
        say: fn(&str),
    ) -> std::result::Result<Self, ibl::Error> {
        if !options.paths.is_empty() {
            analyzer = analyzer.select(&options.paths)?;
        }
        let shown = Shown::new(analyzer.stack(), &options.paths);
        let layout = match (options.format, options.input) {
            (None, AnalysisInput::Conllu) => {
                Layout::Treebank(Annotation::new(analyzer.stack(), &shown)?)
            }
            (None, AnalysisInput::Apertium) | (Some(Format::Apertium), _) => {
                Layout::Notation(Notation::Apertium {
                    inline: matches!(options.input, AnalysisInput::Text | AnalysisInput::Apertium),
                })
            }
            (None | Some(Format::Rows), _) => Layout::Rows,
            (Some(Format::Json), _) => Layout::Json,
            (Some(Format::Flookup), _) => Layout::Notation(Notation::Flookup),
            (Some(Format::Cg), _) => Layout::Notation(Notation::Cg),
        };
        let is_one_row = matches!(layout, Layout::Rows) && options.limit == 1;
        let ranking = analyzer.setup.learnt().ranking.as_ref();
        Ok(Analysis {
            is_plain: is_one_row && options.paths.is_empty() && !options.stats,
            has_contexts: ranking.is_some_and(|ranking| ranking.has_contexts()),
            analyzer,
            input: options.input,
            layout,
            shown,
            limit: options.limit,
            stats: options.stats.then(Mutex::default),
            // An answer from the cache would not be counted.
            cache: options.cache && !options.stats,
            faults: Faults::new(say),
        })
    }

    fn has_offsets(&self) -> bool {
        self.input == AnalysisInput::Text && matches!(self.layout, Layout::Json)
    }

    /// What is not UTF-8 becomes U+FFFD.
    fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
            return Cow::Borrowed(text);
        }
        let mut words = bytes.split(u8::is_ascii_whitespace);
        let word = words
            .find(|word| str::from_utf8(word).is_err())
            .unwrap_or(bytes);
        let consequence =
            "such bytes are read as U+FFFD, so convert the input first, as iconv does";
        self.faults
            .not_utf8(&String::from_utf8_lossy(word), consequence);
        String::from_utf8_lossy(bytes)
    }
}

/// What the cache files an answer under. One that `is_particular` holds only after the word that `place` names.
#[inline]
fn cache_key<'k>(token: &str, place: Place, is_particular: bool, key: &'k mut Vec<u8>) -> &'k [u8] {
    key.clear();
    if is_particular {
        key.push(u8::MAX);
        key.extend_from_slice(&place.to_number().to_le_bytes());
    } else {
        key.push(place.to_number() as u8);
    }
    key.extend_from_slice(token.as_bytes());
    key
}

/// The batch without the line feed of a CRLF that started in the one before.
fn without_rest_of_ending(batch: &[u8], context: Context) -> &[u8] {
    match batch {
        [b'\n', rest @ ..] if context.after_carriage_return => rest,
        _ => batch,
    }
}

impl Job for Analysis {
    fn framing(&self) -> Framing {
        match self.input {
            AnalysisInput::Text | AnalysisInput::Lines => Framing::AnyLines,
            AnalysisInput::Conllu => Framing::Treebank,
            AnalysisInput::Apertium => Framing::Apertium,
        }
    }

    fn advance(&self, context: &mut Context, batch: &[u8]) {
        let own_lines = without_rest_of_ending(batch, *context);
        context.after_carriage_return = batch.ends_with(b"\r");
        match self.input {
            AnalysisInput::Text if !own_lines.is_empty() => {
                context.place =
                    sentence::place_after_line(&String::from_utf8_lossy(lines::last(own_lines)));
            }
            AnalysisInput::Conllu => {
                let mut backwards = conllu::lines(batch).rev();
                let place = backwards.find_map(|line| Line::parse(line).ok()?.place_after());
                context.place = place.unwrap_or(context.place);
            }
            _ => {}
        }
        if matches!(self.input, AnalysisInput::Conllu | AnalysisInput::Apertium) {
            context.lines += memchr::memchr_iter(b'\n', batch).count() as u64;
        }
        if self.has_offsets() {
            context.characters += String::from_utf8_lossy(batch).chars().count() as u64;
        }
    }

    fn answerer(&self) -> impl Answerer {
        AnalysisAnswerer {
            job: self,
            worker: self.analyzer.worker(),
            cache: Cache::default(),
            cache_key: Vec::new(),
            seen: Seen::default(),
            stats: self.stats.as_ref().map(|_| Origins::default()),
        }
    }

    fn finish(&self) -> Result<()> {
        if let Some(stats) = &self.stats {
            (self.faults.say)(&lock(stats).to_string());
        }
        self.faults.outcome()
    }
}

struct AnalysisAnswerer<'j> {
    job: &'j Analysis,
    worker: Worker,
    cache: Cache,
    cache_key: Vec<u8>,
    seen: Seen,
    stats: Option<Origins>,
}

impl Answerer for AnalysisAnswerer<'_> {
    fn batch(&mut self, batch: &[u8], mut context: Context, out: &mut Output<'_>) -> Result<()> {
        let own_lines = without_rest_of_ending(batch, context);
        match self.job.input {
            AnalysisInput::Lines => self.lone_tokens(&self.job.decode(own_lines), out)?,
            AnalysisInput::Text => {
                if own_lines.len() < batch.len() {
                    self.blank(b"\n", out.bytes);
                    context.characters += 1;
                }
                self.running_text(own_lines, context, out)?;
            }
            AnalysisInput::Conllu => self.treebank(batch, context, out)?,
            AnalysisInput::Apertium => self.apertium_stream(batch, context, out)?,
        }
        Ok(())
    }

    fn argument(&mut self, argument: &[u8], context: Context, out: &mut Output<'_>) -> Result<()> {
        match self.job.input {
            AnalysisInput::Lines => self.lone_token(self.job.decode(argument).trim(), out),
            _ => self.batch(&[argument, b"\n"].concat(), context, out),
        }
    }

    fn finish(self) {
        if let (Some(own), Some(all)) = (self.stats, &self.job.stats) {
            lock(all).merge(own);
        }
    }
}

impl AnalysisAnswerer<'_> {
    fn lone_tokens(&mut self, text: &str, out: &mut Output<'_>) -> Result<()> {
        let tokens: Vec<&str> = lines::by_any_ending(text).map(str::trim).collect();
        for group in tokens.chunks(Worker::LOOK_AHEAD) {
            // With the cache, most tokens are not looked up.
            if !self.job.cache {
                self.worker.look_ahead(group);
            }
            for token in group {
                self.lone_token(token, out)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn lone_token(&mut self, token: &str, out: &mut Output<'_>) -> Result<()> {
        // Where every answer is one line of JSON, so is this one.
        if token.is_empty() && !matches!(self.job.layout, Layout::Json) {
            out.bytes.push(b'\n');
            return Ok(());
        }
        self.token(token, Place::Alone, None, out)
    }

    /// Gives the place of a token that would follow.
    fn running_text(
        &mut self,
        bytes: &[u8],
        context: Context,
        out: &mut Output<'_>,
    ) -> Result<Place> {
        let text = self.job.decode(bytes);
        let mut tokenizer = Tokenizer::going_on(&text, context.place);
        let mut characters = context.characters;
        let mut end = 0;
        while let Some(token) = tokenizer.next_token(&mut self.worker)? {
            let gap = &text[end..token.range().start];
            end = token.range().end;
            self.blank(gap.as_bytes(), out.bytes);
            let mut offsets = None;
            if self.job.has_offsets() {
                let start = characters + gap.chars().count() as u64;
                characters = start + token.text().chars().count() as u64;
                offsets = Some(start..characters);
            }
            self.token(token.text(), token.place(), offsets, out)?;
        }
        self.blank(&text.as_bytes()[end..], out.bytes);
        Ok(tokenizer.place())
    }

    fn blank(&self, blank: &[u8], out: &mut Vec<u8>) {
        if matches!(self.job.layout, Layout::Notation(notation) if notation.keeps_blanks()) {
            out.extend_from_slice(blank);
        }
    }

    fn apertium_stream(
        &mut self,
        batch: &[u8],
        mut context: Context,
        out: &mut Output<'_>,
    ) -> Result<()> {
        for piece in apertium::pieces(batch) {
            match piece {
                Piece::Text(text) => context.place = self.running_text(&text, context, out)?,
                Piece::Token(token) => {
                    let token = self.job.decode(&token);
                    self.token(&token, context.place, None, out)?;
                    context.place = sentence::place_after(&token).unwrap_or(context.place);
                }
                Piece::Blank {
                    bytes,
                    ends_segment,
                } => {
                    self.blank(bytes, out.bytes);
                    context.lines += memchr::memchr_iter(b'\n', bytes).count() as u64;
                    if ends_segment {
                        context.place = Place::First;
                    }
                }
                Piece::Unclosed(bytes) => {
                    let cause = r"a superblank has no `]`; in the text of an Apertium stream, a bracket is `\[`";
                    self.job.faults.malformed(context.lines + 1, cause.into());
                    self.blank(bytes, out.bytes);
                    context.lines += memchr::memchr_iter(b'\n', bytes).count() as u64;
                }
            }
        }
        Ok(())
    }

    fn treebank(&mut self, batch: &[u8], context: Context, out: &mut Output<'_>) -> Result<()> {
        let writes_back = matches!(self.job.layout, Layout::Treebank(_));
        let mut place = context.place;
        let mut answer = Vec::new();
        for (line, number) in conllu::lines(batch).zip(context.lines + 1..) {
            let parsed = Line::parse(line).unwrap_or_else(|cause| {
                self.job.faults.malformed(number, cause);
                Line::Other
            });
            if let Line::Word(word) = &parsed {
                let form = self.job.decode(word.cell(Column::Form));
                if writes_back {
                    answer.clear();
                    self.cached_answer(&form, word.place(place), &mut answer)?;
                    annotated(line, word, &answer, out.bytes);
                } else {
                    self.token(&form, word.place(place), None, out)?;
                }
            } else if writes_back {
                out.bytes.extend_from_slice(line);
            }
            place = parsed.place_after().unwrap_or(place);
            out.write_if_full()?;
        }
        Ok(())
    }

    #[inline]
    fn token(
        &mut self,
        token: &str,
        place: Place,
        offsets: Option<Range<u64>>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        let start = out.bytes.len();
        if matches!(self.job.layout, Layout::Json) {
            readings::open_json(token, offsets, out.bytes);
        }
        if let Err(error) = self.cached_answer(token, place, out.bytes) {
            out.bytes.truncate(start);
            return Err(error);
        }
        out.write_if_full()
    }

    #[inline]
    fn cached_answer(&mut self, token: &str, place: Place, out: &mut Vec<u8>) -> Result<()> {
        if !self.job.cache {
            return self.answer(token, place, out);
        }
        // Most answers are the same after any word, and are kept once for all.
        self.cache.make_room();
        let general = place.without_previous();
        let mut kept = self
            .cache
            .find(cache_key(token, general, false, &mut self.cache_key));
        if kept.is_none() && self.job.has_contexts {
            kept = self
                .cache
                .find(cache_key(token, place, true, &mut self.cache_key));
        }
        if let Some(kept) = kept {
            out.extend_from_slice(self.cache.answer(kept));
            return Ok(());
        }
        let start = out.len();
        self.answer(token, place, out)?;
        let is_particular = self.job.has_contexts && !self.worker.was_unambiguous();
        let place = if is_particular { place } else { general };
        self.cache.offer(
            cache_key(token, place, is_particular, &mut self.cache_key),
            &out[start..],
        );
        Ok(())
    }

    #[inline]
    fn answer(&mut self, token: &str, place: Place, out: &mut Vec<u8>) -> Result<()> {
        // The general way deals with errors.
        if self.job.is_plain
            && let Ok((lemma, tag, origin)) = self.worker.best(token, place)
        {
            if !token.is_empty() {
                readings::row(token, lemma, tag, origin, out);
            }
            return Ok(());
        }
        self.answer_in_full(token, place, out)
    }

    #[inline(never)]
    fn answer_in_full(&mut self, token: &str, place: Place, out: &mut Vec<u8>) -> Result<()> {
        let Analysis {
            layout,
            shown,
            limit,
            faults,
            ..
        } = self.job;
        let unanswered;
        let found = match self.worker.analyze(token, place, *limit) {
            _ if token.is_empty() => &[],
            Err(error) if error.kind() == ErrorKind::Limit => {
                faults.over_limit(token, &error);
                unanswered = [crate::Reading::of_token(token)];
                &unanswered[..]
            }
            found => found?,
        };
        if let (Some(stats), Some(best)) = (&mut self.stats, found.first()) {
            stats.count(token, best.origin());
        }
        match layout {
            Layout::Rows => readings::rows(token, found, shown, out),
            Layout::Json => readings::close_json(found, shown, out),
            Layout::Notation(notation) => {
                readings::in_notation(*notation, token, found, shown, &mut self.seen, out)
            }
            Layout::Treebank(annotation) => {
                let found = found.to_vec();
                if let Some(best) = found.first() {
                    annotation.cells(best, shown, &mut self.worker, out)?;
                }
                if *limit > 1 {
                    readings::in_notation(
                        Notation::Misc,
                        token,
                        &found,
                        shown,
                        &mut self.seen,
                        out,
                    );
                }
            }
        }
        Ok(())
    }
}
