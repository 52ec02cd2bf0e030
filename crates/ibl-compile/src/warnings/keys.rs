//! Words that a lookup will not find: they lack the key, or its value has white space at an end.

use super::wording::{shortened, with_others};
use crate::context::limits::MAX_ERRORS;
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::plan::doubts::Padded;
use ibl_syntax::{Diagnostic, Quoted};
use ibl_unify::Schema;
use std::collections::BTreeMap;

/// A warning for each word, as far as they will be shown, and one for the rest.
pub(super) fn missing(
    words: &[ClassId],
    hierarchy: &Hierarchy,
    schema: &Schema<'_>,
) -> Vec<Diagnostic> {
    let key = schema.path_text(&hierarchy.keys[0]);
    let mut words = words.to_vec();
    words.sort_unstable();
    let (shown, others) = words.split_at(words.len().min(MAX_ERRORS));
    let mut warnings = Vec::new();
    for &word in shown {
        let word = &hierarchy[word];
        let message = format!(
            "word `{}` has no value for the key `{key}` in any element",
            word.name
        );
        warnings.push(Diagnostic::warning(word.span, message));
    }
    if let Some(last) = warnings.last_mut().filter(|_| !others.is_empty()) {
        last.help = Some(with_others(
            "no lookup finds these words",
            others,
            hierarchy,
        ));
    }
    warnings
}

/// One warning for each key and list of superclasses.
pub(super) fn padded(
    values: &[Padded],
    hierarchy: &Hierarchy,
    schema: &Schema<'_>,
) -> Vec<Diagnostic> {
    let mut groups = BTreeMap::<_, Vec<&Padded>>::new();
    for padded in values {
        let supers = hierarchy[padded.word].supers;
        groups.entry((supers, padded.key)).or_default().push(padded);
    }
    let mut warnings = Vec::new();
    for mut group in groups.into_values() {
        group.sort_unstable_by_key(|padded| padded.word);
        let Padded { word, key, value } = group[0];
        let end = if value.starts_with(char::is_whitespace) {
            "starts"
        } else {
            "ends"
        };
        let message = format!(
            "word `{}` has the `{}` {}, which {end} with white space",
            hierarchy[*word].name,
            schema.path_text(&hierarchy.keys[*key]),
            shortened(Quoted(value)),
        );
        let others: Vec<_> = group[1..].iter().map(|padded| padded.word).collect();
        let advice = "only a query with the same white space finds it";
        let warning = Diagnostic::warning(hierarchy[*word].span, message);
        warnings.push(warning.help(with_others(advice, &others, hierarchy)));
    }
    warnings
}
