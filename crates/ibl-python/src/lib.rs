//! `ibl_lexicon._native`. Its types are declared in `python/ibl_lexicon/_native.pyi`.
//!
//! No lock is held while Python code runs or the GIL is released. So nothing can deadlock, and a `fork`, which has the
//! GIL, finds every lock free.

mod analysis;
mod build;
mod cache;
mod columns;
mod entry;
mod error;
mod html;
mod lexicon;
mod opened;
mod outline;
mod part_of_speech;
mod pickling;
mod rows;
mod shared;
mod stack;
mod tagged;
mod values;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::build::{Build, compile};
    #[pymodule_export]
    use crate::entry::{Entry, entry_at};
    #[pymodule_export]
    use crate::lexicon::{from_bytes, open};
    #[pymodule_export]
    use crate::opened::Lexicon;
    #[pymodule_export]
    use crate::stack::{Reading, Stack, Token};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
