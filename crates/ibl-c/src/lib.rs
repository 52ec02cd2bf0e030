//! The C interface. `include/ibl.h` is generated from these functions and their comments, and `docs/c.md` explains it.
//!
//! Each function relies on its caller for what the top of the header says: a pointer is null or valid, a freed object
//! is not used again, and a worker is in one call at a time. Handles are therefore references and boxes, and only
//! texts and out-parameters are raw pointers.

mod arguments;
mod entries;
mod error;
mod lexicon;
mod readings;
mod strings;
mod value;
mod worker;
