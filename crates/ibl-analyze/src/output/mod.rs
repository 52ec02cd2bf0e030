//! How entries and readings are written. A format for another tool is a case of [`notation::Notation`].

pub(crate) mod columns;
pub(crate) mod conllu;
pub(crate) mod entries;
pub(crate) mod entry_readings;
pub(crate) mod json;
pub(crate) mod notation;
pub(crate) mod readings;

/// The formats of answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Cells with tabs between them.
    Rows,
    /// JSON Lines.
    Json,
    /// As foma's `flookup` prints analyses.
    Flookup,
    /// Cohorts for VISL CG-3.
    Cg,
    /// The Apertium stream.
    Apertium,
}
