//! Compiles IBL source to an archive, by partial evaluation (Hartrumpf 1997).
//!
//! ```
//! use ibl_compile::{Options, Sources, compile};
//!
//! let source = r#"type entry = [form: string]. root entry. word hello main form = "hello"."#;
//! let build = compile(&Sources::from_text("hello.ibl", source), &Options::default().check(true))?;
//! let lexicon = ibl::Lexicon::from_bytes(build.bytes())?;
//! assert_eq!(lexicon.worker().lookup("hello")?.len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod context;
mod corpus;
mod cross_check;
mod delay;
mod emit;
mod front;
mod inherit;
#[doc(hidden)]
pub mod internal;
mod learn;
mod options;
#[doc(hidden)]
pub mod output;
mod plan;
mod report;
#[doc(hidden)]
pub mod threads;
mod warnings;

pub use build::{Build, compile};
pub use corpus::Corpus;
pub use front::sources::Sources;
pub use options::{Options, Partition};
pub use report::{Error, Message};
