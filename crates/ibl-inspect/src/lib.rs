//! Shows what is in an IBL archive, and why. This is the library behind `ibl-dump`.
//!
//! | question | answer |
//! | --- | --- |
//! | What does the archive hold? | [`Stats`], [`table`], [`index`], [`pe_results`] |
//! | How does it differ from another, or from a table? | [`Diff`], [`Comparison`] |
//! | What would list a new word? | [`Proposer`] |
//! | Is every byte valid? | [`verify`](verify::verify) |
//! | What does its source say, and what could it say? | [`Inspector`] |
//!
//! An [`Inspector`] reads the class hierarchy again from the source that the archive stores. The rest works on
//! stripped archives too.
//!
//! ```
//! let source = r#"
//!     type entry = [form: string, lemma: string]. root entry.
//!     class noun variant form = lemma variant concat(lemma, "s", form).
//!     word cat inherit noun main lemma = "cat"."#;
//! let sources = ibl_compile::Sources::from_text("nouns.ibl", source);
//! let build = ibl_compile::compile(&sources, &Default::default())?;
//! let lexicon = ibl::Lexicon::from_bytes(build.bytes())?;
//!
//! let inspector = ibl_inspect::Inspector::new(&lexicon)?;
//! assert_eq!(inspector.cpl("cat")?, ["cat", "noun"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod compare;
mod contents;
mod diff;
mod error;
mod explain;
mod hierarchy;
mod propose;
#[doc(hidden)]
pub mod strategies;
mod suggest;
mod text;
pub mod verify;

pub use compare::comparison::{Comparison, Difference, Mismatch};
pub use compare::paradigms::lists_pair;
pub use contents::index::{IndexRow, index};
pub use contents::pe::pe_results;
pub use contents::stats::{Figure, Group, SectionSize, Stats};
pub use contents::table::table;
pub use diff::changes::{Change, Diff, FormChanges};
pub use error::Error;
pub use explain::question::Question;
pub use hierarchy::inspector::Inspector;
pub use propose::{Proposal, Proposer};
pub use suggest::source::Suggestion;
