//! What an object of the class `Lexicon` holds. Its entries refer to it.

use crate::analysis::Analyzers;
use crate::shared::Shared;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::sync::Arc;

/// A mapped archive, from `ibl_lexicon.open`. It is immutable, and any number of threads can share it.
#[pyclass(module = "ibl_lexicon", frozen, weakref)]
pub(crate) struct Lexicon {
    pub shared: Shared,
    pub checksums: bool,
    /// Made at the first analysis, so that opening reads none of the sections for it.
    pub analyzers: PyOnceLock<Arc<Analyzers>>,
}

impl Lexicon {
    pub fn new(lexicon: ibl::Lexicon, checksums: bool) -> Self {
        Lexicon {
            shared: Shared::new(lexicon),
            checksums,
            analyzers: PyOnceLock::new(),
        }
    }
}
