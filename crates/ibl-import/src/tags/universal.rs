//! Universal Dependencies tags, such as `NOUN|Case=Dat|Gender[psor]=Masc,Neut`, which name their features.

use super::Reading;

const PARTS_OF_SPEECH: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

pub(super) fn read(tag: &str) -> Reading {
    let mut reading = Reading::default();
    for part in tag
        .split(['|', ';', ' '])
        .filter(|part| !matches!(*part, "" | "_"))
    {
        match part.split_once('=') {
            Some((feature, atoms))
                if !feature.is_empty() && !atoms.split(',').any(str::is_empty) =>
            {
                let feature = feature.to_lowercase().replace('[', "_").replace(']', "");
                reading.add_all(
                    "",
                    atoms.split(',').map(|atom| (&feature, atom.to_lowercase())),
                );
            }
            None if PARTS_OF_SPEECH.contains(&part) => {
                reading.add_all("", [("pos", part.to_lowercase())])
            }
            _ => reading.unknown.push(part.to_owned()),
        }
    }
    reading
}
