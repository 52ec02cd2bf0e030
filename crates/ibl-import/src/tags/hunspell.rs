//! The morphological fields of Hunspell dictionaries, such as `po:noun is:plur`.

use super::meaning::{Meaning, Value};

/// Each dictionary has its own values, and only the meaning of `po:` is agreed. Affixes may repeat that field for
/// tense and person, so the first is the part of speech.
pub(super) fn read(tag: &str) -> Meaning {
    let mut meaning = Meaning::default();
    let pos = tag.split(' ').find_map(|field| field.strip_prefix("po:"));
    if let Some(pos) = pos.filter(|pos| !pos.is_empty()) {
        meaning.add_label("", [Value::new("pos", pos.to_lowercase())]);
    }
    meaning
}
