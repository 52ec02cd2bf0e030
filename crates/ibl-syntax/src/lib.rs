//! IBL source text to a syntax tree with spans, and back.
//!
//! This crate is internal to the toolkit. Applications use `ibl` and `ibl-compile`.

pub mod ast;
mod diagnostic;
mod lexer;
mod nearest;
mod parser;
mod print;
mod span;
mod text;

pub use diagnostic::{Diagnostic, Fix, Severity};
pub use lexer::is_name_char;
pub use nearest::nearest;
pub use parser::{
    Definitions, KEYWORDS, MAX_NESTING, parse_description, parse_file, parse_path, parse_value,
};
pub use print::{Bare, Quoted};
pub use span::Span;
pub use text::{MAX_STRING, is_surely_nfc, nfc, nfc_in};
