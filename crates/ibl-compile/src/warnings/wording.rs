//! Phrases that several warnings share.

use crate::front::hierarchy::{ClassId, Hierarchy};

/// How many further words a warning names.
const MAX_NAMED: usize = 5;
/// The most characters of a string or a structure that a warning shows.
const MAX_SHOWN: usize = 200;

/// The start of a text that may be very long.
pub(super) fn shortened(text: impl ToString) -> String {
    let mut text = text.to_string();
    if let Some((cut, _)) = text.char_indices().nth(MAX_SHOWN) {
        text.replace_range(cut.., "…");
    }
    text
}

/// `advice`, after the further words that the same warning holds for.
pub(super) fn with_others(advice: &str, others: &[ClassId], hierarchy: &Hierarchy) -> String {
    let named = others.iter().take(MAX_NAMED);
    let named: Vec<_> = named
        .map(|&word| format!("`{}`", hierarchy[word].name))
        .collect();
    let named = named.join(", ");
    match others.len() {
        0 => advice.into(),
        1..=MAX_NAMED => format!("the same holds for {named}\n{advice}"),
        count => format!(
            "the same holds for {named} and {} more\n{advice}",
            count - MAX_NAMED
        ),
    }
}
