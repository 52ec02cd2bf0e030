//! Tables, in text files and in the sheets of workbooks.
//!
//! A sample of the rows gives the [`layout`]: what stands above the rows ([`header`]), which columns hold [`words`],
//! and what the others hold ([`roles`]). The [`body`] is then read row by row. Which column has the forms and which the
//! lemmas is settled last, by all the rows ([`order`]).

mod body;
mod comments;
mod dialect;
mod header;
mod layout;
mod likeness;
mod numbers;
mod order;
mod profile;
mod refusal;
mod roles;
mod sheet;
mod text;
mod words;

pub(super) use numbers::{Notation, is_number};
pub(super) use sheet::{Sheet, SheetCell};
pub(super) use text::Delimited;
