//! Small pieces of messages and source.

use ibl_syntax::{Bare, Quoted};
use std::fmt::Display;

/// `1 word`, `2 words`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The items, with `separator` between them.
pub(crate) fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

/// Constraints as a description. That of none is `()`.
pub(crate) fn description(constraints: impl IntoIterator<Item = impl Display>) -> String {
    let text = joined(constraints, ", ");
    if text.is_empty() { "()".into() } else { text }
}

/// The name of a class as source.
pub(crate) fn class_name(name: &str) -> String {
    if Bare(name).to_string() == name {
        name.into()
    } else {
        Quoted(name).to_string()
    }
}
