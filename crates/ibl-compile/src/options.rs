//! How to build.

use crate::corpus::Corpus;
use std::fmt;
use std::sync::Arc;

/// Whether to evaluate groups of classes apart, so that orthogonal hierarchies add up and do not multiply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Partition {
    /// One pe-result for each distinct precedence list.
    #[default]
    Off,
    /// Find the groups, and split only where that gains something.
    Auto,
    /// Each of these classes forms a group with its subclasses.
    Named(Vec<String>),
}

type Progress = dyn Fn(&str, usize, usize) + Send + Sync;

/// How to build. No option changes the answers that lookups give.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) check: bool,
    pub(crate) strip: bool,
    pub(crate) partition: Partition,
    pub(crate) corpus: Option<Arc<Corpus>>,
    no_guessing: bool,
    progress: Option<Arc<Progress>>,
}

impl Options {
    /// Works on this many threads. The default, 0, is one for each core. The archive is the same with any number.
    pub fn threads(self, threads: usize) -> Self {
        Options { threads, ..self }
    }

    /// Compares lookup in the archive with the paper's algorithm 1, for every word and key.
    pub fn check(self, check: bool) -> Self {
        Options { check, ..self }
    }

    /// Leaves out the class hierarchy and the source positions, which only inspection needs.
    pub fn strip(self, strip: bool) -> Self {
        Options { strip, ..self }
    }

    /// Evaluates groups of classes apart.
    pub fn partition(self, partition: Partition) -> Self {
        Options { partition, ..self }
    }

    /// Learns from a corpus which readings are likely, and lemmas that the lexicon lacks. Only analysis uses them.
    pub fn corpus(self, corpus: Corpus) -> Self {
        Options {
            corpus: (!corpus.is_empty()).then(|| Arc::new(corpus)),
            ..self
        }
    }

    /// Whether to learn what unlisted words and compounds may be, as is the default. Only analysis uses that.
    pub fn guessing(self, guessing: bool) -> Self {
        Options {
            no_guessing: !guessing,
            ..self
        }
    }

    pub(crate) fn guesses(&self) -> bool {
        !self.no_guessing
    }

    /// Calls `report`, from any thread, with a step's description, how much of it is done, and how much there is.
    pub fn progress(self, report: impl Fn(&str, usize, usize) + Send + Sync + 'static) -> Self {
        Options {
            progress: Some(Arc::new(report)),
            ..self
        }
    }

    pub(crate) fn report(&self, step: &str, done: usize, total: usize) {
        if let Some(report) = &self.progress {
            report(step, done, total);
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("check", &self.check)
            .field("strip", &self.strip)
            .field("partition", &self.partition)
            .field("corpus", &self.corpus)
            .field("guessing", &self.guesses())
            .finish_non_exhaustive()
    }
}
