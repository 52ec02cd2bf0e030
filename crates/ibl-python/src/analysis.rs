//! Lemmas for batches of words, and readings for texts. The work is done without the GIL.

use crate::cache::{Cache, Pool};
use crate::error::{Result, raise, wrong_type};
use crate::rows::{Slice, items};
use ibl_analyze::tokenize::Tokenizer;
use ibl_analyze::{Analyzer, Place, Reading, Worker};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// The analysers of a stack: one for each description that readings must fit.
pub(crate) struct Analyzers {
    pub plain: Arc<Analysis>,
    filtered: Cache<Analysis>,
}

/// An analyser with its idle workers.
pub(crate) struct Analysis {
    pub analyzer: Analyzer,
    pub filter: Option<String>,
    workers: Pool<Worker>,
}

/// A token of a text. The offsets count characters.
pub(crate) struct Analyzed {
    pub offsets: Range<usize>,
    pub place: Place,
    pub readings: Vec<Reading>,
}

/// Where the lemma of a word of a batch is.
#[derive(Clone)]
enum Lemma {
    /// The word is its own lemma, or is missing.
    Itself,
    /// It is that of the word at this position.
    AsBefore(usize),
    /// These bytes of the batch's text.
    Text(Range<usize>),
}

impl Analyzers {
    pub fn new(analyzer: Analyzer) -> Self {
        Analyzers {
            plain: Arc::new(Analysis::new(analyzer, None)),
            filtered: Cache::default(),
        }
    }

    pub fn with_filter(&self, filter: Option<&str>) -> Result<Arc<Analysis>> {
        let Some(filter) = filter else {
            return Ok(self.plain.clone());
        };
        self.filtered.get(filter, || {
            let analyzer = self.plain.analyzer.clone().filter(filter)?;
            Ok(Analysis::new(analyzer, Some(filter.into())))
        })
    }
}

/// Whether a value stands for a missing one: `None`, NaN, or pandas' `NA`.
fn is_missing(value: &Bound<'_, PyAny>) -> bool {
    value.is_none()
        || value
            .cast::<PyFloat>()
            .is_ok_and(|number| number.value().is_nan())
        || value.get_type().name().is_ok_and(|name| name == "NAType")
}

impl Analysis {
    fn new(analyzer: Analyzer, filter: Option<String>) -> Self {
        Analysis {
            analyzer,
            filter,
            workers: Pool::default(),
        }
    }

    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        self.workers.lend(|| self.analyzer.worker(), work)
    }

    /// With `cache`, a word that comes again in the batch is not analysed again.
    pub fn lemmatize<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        cache: bool,
    ) -> Result<Bound<'py, PyList>> {
        let py = words.py();
        let mut strings = Vec::new();
        for (at, item) in items("words", words)?.enumerate() {
            strings.push(match item?.cast_into::<PyString>() {
                Ok(string) => Some(string),
                Err(other) => {
                    let other = other.into_inner();
                    if !is_missing(&other) {
                        return Err(wrong_type(
                            format_args!("item {at} of `words`"),
                            "a str or None",
                            &other,
                        ));
                    }
                    None
                }
            });
        }
        // A word with a lone surrogate is in no lexicon, and stays as it is.
        let texts: Vec<Option<&str>> = strings
            .iter()
            .map(|string| string.as_ref()?.to_str().ok())
            .collect();

        let mut batch = Batch {
            texts: &texts,
            first_positions: cache.then(FxHashMap::default),
            lemmas: Vec::with_capacity(texts.len()),
            text: String::new(),
        };
        self.with_worker(|worker| {
            while batch.lemmas.len() < texts.len() {
                py.detach(|| batch.go_on(worker))?;
                py.check_signals()?;
            }
            Result::Ok(())
        })?;

        let mut lemmas: Vec<Option<Bound<'py, PyString>>> = Vec::with_capacity(texts.len());
        for (lemma, word) in batch.lemmas.iter().zip(&strings) {
            lemmas.push(match lemma {
                Lemma::Itself => word.clone(),
                Lemma::AsBefore(position) => lemmas[*position].clone(),
                Lemma::Text(range) => Some(PyString::new(py, &batch.text[range.clone()])),
            });
        }
        Ok(PyList::new(py, lemmas)?)
    }

    /// `top` is the most readings for a token, or `None` for all.
    pub fn analyze(&self, py: Python<'_>, text: &str, top: Option<i64>) -> Result<Vec<Analyzed>> {
        let limit = match top {
            None => usize::MAX,
            Some(top @ 1..) => top.try_into().unwrap_or(usize::MAX),
            Some(top) => {
                return Err(raise::QueryError::new_err(format!(
                    "`top` must be at least 1, and is {top}"
                ))
                .into());
            }
        };
        let mut tokenizer = Tokenizer::new(text);
        let mut tokens = Vec::new();
        // The end of the last token, in bytes and in characters.
        let mut bytes = 0;
        let mut characters = 0;
        let mut go_on = |worker: &mut Worker| {
            let slice = Slice::start();
            while let Some(token) = tokenizer.next_token(worker)? {
                let start = characters + text[bytes..token.range().start].chars().count();
                characters = start + token.text().chars().count();
                bytes = token.range().end;
                tokens.push(Analyzed {
                    offsets: start..characters,
                    place: token.place(),
                    readings: worker.analyze(token.text(), token.place(), limit)?.to_vec(),
                });
                if slice.is_over(tokens.len()) {
                    return Ok(true);
                }
            }
            Ok::<_, ibl::Error>(false)
        };
        self.with_worker(|worker| {
            while py.detach(|| go_on(worker))? {
                py.check_signals()?;
            }
            Result::Ok(())
        })?;
        Ok(tokens)
    }
}

struct Batch<'b> {
    texts: &'b [Option<&'b str>],
    /// `None` without a cache.
    first_positions: Option<FxHashMap<&'b str, usize>>,
    lemmas: Vec<Lemma>,
    text: String,
}

impl Batch<'_> {
    /// Finds further lemmas, for one slice of time.
    fn go_on(&mut self, worker: &mut Worker) -> std::result::Result<(), ibl::Error> {
        let slice = Slice::start();
        for position in self.lemmas.len()..self.texts.len() {
            let lemma = self.lemma(worker, position)?;
            self.lemmas.push(lemma);
            if slice.is_over(position + 1) {
                break;
            }
        }
        Ok(())
    }

    fn lemma(
        &mut self,
        worker: &mut Worker,
        position: usize,
    ) -> std::result::Result<Lemma, ibl::Error> {
        let Some(word) = self.texts[position] else {
            return Ok(Lemma::Itself);
        };
        if let Some(first_positions) = &mut self.first_positions {
            let first = *first_positions.entry(word).or_insert(position);
            if first < position {
                return Ok(Lemma::AsBefore(first));
            }
        }
        let lemma = worker.lemma(word.trim(), Place::Alone)?;
        if lemma == word {
            return Ok(Lemma::Itself);
        }
        let start = self.text.len();
        self.text.push_str(lemma);
        Ok(Lemma::Text(start..self.text.len()))
    }
}
