//! The result of inference.

use super::cells::Cells;
use super::collections::Set;
use super::form::Affix;
use super::mappings::Mapping;
use super::paradigms::Paradigm;
use super::subparadigms::Subparadigm;
use super::word::Word;
use super::zones::Zones;

/// All that was inferred about one part of speech.
pub(crate) struct Category<'a> {
    pub cells: Cells<'a>,
    pub words: Vec<Word<'a>>,
    pub zones: Zones,
    pub affixes: Set<Affix<'a>>,
    /// The most common first.
    pub paradigms: Vec<Paradigm>,
    pub subparadigms: Vec<Subparadigm>,
    pub mappings: Vec<Mapping<'a>>,
    pub alternations: Vec<Alternation>,
}

/// A paradigm whose stems are computed.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Alternation {
    pub paradigm: usize,
    pub changes: Vec<StemChange>,
}

/// The stem of a zone is what a mapping makes of its parent's.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct StemChange {
    pub zone: usize,
    pub mapping: usize,
}
