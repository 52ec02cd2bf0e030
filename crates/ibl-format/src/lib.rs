//! The byte layout of an IBL archive, as `format-spec/` describes it.
//!
//! A [`container`] holds sections, and each section has a module with a view for reading and a writer. Only that
//! module knows the section's columns. Views read bytes in place and check every index, so that no input can cause a
//! panic. This crate is internal to the toolkit. Applications use `ibl`.

pub mod affixes;
mod codec;
mod compact;
pub mod compound;
pub mod container;
pub mod counts;
pub mod delayed;
mod error;
mod extend;
pub mod features;
pub mod groups;
pub mod guesser;
mod heading;
mod ids;
pub mod index;
mod layout_1_0;
pub mod macros;
pub mod mappings;
pub mod pe;
pub mod plans;
mod posting;
pub mod ranking;
mod section;
pub mod shapes;
pub mod source;
pub mod spelling;
pub mod tables;
pub mod template;
pub mod terms;
pub mod types;
pub mod words;

pub use codec::term::TermId;
pub use codec::{context, edit, fst, term, varint};
pub use error::{Checked, Damaged, Flaw, FormatError, Result};
pub use extend::extend;
pub use ids::{
    DomainId, FeatureId, MAX_COMBINATIONS, MAX_PARTS, PartId, PeId, PlanId, ProgramId, ShapeId,
    WordAt, WordId,
};
pub use section::{Section, Written};
pub use tables::Tables;
