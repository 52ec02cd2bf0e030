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

mod budget;
mod build;
mod cross_check;
mod emit;
mod front;
mod inherit;
#[doc(hidden)]
pub mod internal;
mod limits;
mod numbered;
mod options;
mod output;
mod parallel;
mod plan;
mod report;
#[doc(hidden)]
pub mod threads;

pub use build::{Build, compile};
pub use front::sources::Sources;
pub use options::{Options, Partition};
#[doc(hidden)]
pub use output::replace as replace_file;
pub use report::{Error, Message};

/// What a step of the build gives, or the errors that end the build.
type Step<T> = Result<T, Vec<ibl_syntax::Diagnostic>>;

/// `value`, unless there are errors.
fn unless<T>(errors: Vec<ibl_syntax::Diagnostic>, value: T) -> Step<T> {
    if errors.is_empty() {
        Ok(value)
    } else {
        Err(errors)
    }
}
