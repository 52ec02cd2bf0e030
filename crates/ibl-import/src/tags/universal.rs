//! Universal Dependencies tags, such as `NOUN|Case=Dat|Gender[psor]=Masc,Neut`, which name their features.

use super::meaning::{Meaning, Value};
use crate::error::excerpt;

const PARTS_OF_SPEECH: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

pub(super) fn read(tag: &str) -> Meaning {
    let mut meaning = Meaning::default();
    for label in tag.split(['|', ';', ' ']) {
        // In `pos=N,case=NOM` commas part the features, and in `Case=Acc,Nom` the values of one.
        if label.split(',').all(|piece| piece.contains('=')) {
            for piece in label.split(',') {
                read_label(piece, &mut meaning);
            }
        } else if !matches!(label, "" | "_") {
            read_label(label, &mut meaning);
        }
    }
    meaning
}

fn read_label(label: &str, meaning: &mut Meaning) {
    match label.split_once('=') {
        Some((name, atoms)) if !name.is_empty() && !atoms.split(',').any(str::is_empty) => {
            let feature = name.to_lowercase().replace('[', "_").replace(']', "");
            let atoms = atoms.split(',');
            let values = atoms.clone().map(str::to_lowercase);
            meaning.add_label("", values.map(|atom| Value::new(&feature, atom)));
            for atom in atoms.flat_map(|atom| spell(name, atom)) {
                meaning.ud.add(Value::new(name, atom));
            }
        }
        None if PARTS_OF_SPEECH.contains(&label) => {
            meaning.add_label("", [Value::new("pos", label.to_lowercase())]);
            meaning.ud.add(Value::new("pos", label));
        }
        _ => meaning.unknown.push(label.to_owned()),
    }
}

/// The value of a feature, or of `pos`, as a treebank writes it. Fails on what CoNLL-U does not allow.
pub(super) fn spell(feature: &str, value: &str) -> Result<String, String> {
    if feature == "pos" {
        let pos = value.to_uppercase();
        if !PARTS_OF_SPEECH.contains(&pos.as_str()) {
            let all = PARTS_OF_SPEECH.join(" ");
            let value = excerpt(value);
            return Err(format!("`{value}` is none of UD's parts of speech: {all}"));
        }
        return Ok(pos);
    }
    let is_plain = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric());
    let layered = feature.strip_suffix(']').and_then(|f| f.split_once('['));
    let is_name = match layered {
        Some((name, layer)) => is_plain(name) && is_plain(layer),
        None => is_plain(feature),
    };
    if !is_name || !feature.starts_with(|c: char| c.is_ascii_uppercase()) {
        let feature = excerpt(feature);
        return Err(format!(
            "expected `pos` or a feature of UD such as `Case` after `ud`, found `{feature}`"
        ));
    }
    if !is_plain(value) {
        let value = excerpt(value);
        return Err(format!(
            "a value in UD has only Latin letters and digits, unlike `{value}`; write LABEL=Value"
        ));
    }
    Ok(value[..1].to_uppercase() + &value[1..])
}
