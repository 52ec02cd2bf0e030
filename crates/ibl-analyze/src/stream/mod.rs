//! A stream of words or text to a stream of answers, on any number of threads. This is what `ibl-lookup` and
//! `ibl-analyze` do, and is not supported for applications.

mod analysis;
mod cache;
mod error;
mod faults;
mod lookup;
mod lookup_job;
mod narrowing;
mod pipeline;
mod stats;

pub use crate::input::batches::Framing;
pub use crate::output::Format;
pub use analysis::{Analysis, AnalysisInput, AnalysisOptions};
pub use error::Error;
pub use lookup_job::{Lookup, LookupInput, LookupOptions};
pub use narrowing::Narrowing;
pub use pipeline::{Job, answer_arguments, answer_stream};
