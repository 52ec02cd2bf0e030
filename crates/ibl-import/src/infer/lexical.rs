//! The features that belong to a word rather than to its forms, such as the gender of nouns.

use super::Map;
use crate::rows::Row;
use crate::tags::{Schema, Tag};

/// Of a hundred lemmas, at least so many have one value of a lexical feature in all their forms.
const MIN_CONSTANT: usize = 50;
/// At most so many are homographs with different values.
const MAX_HOMOGRAPHS: usize = 10;
/// At most so many have a form without the feature.
const MAX_LACKING: usize = 3;
/// Several values together in so many are no accident: those lemmas inflect for the feature.
const COMMON_SET: usize = 5;

pub(super) fn atom(tag: &Tag<'_>, feature: usize) -> Option<usize> {
    tag.atoms(feature).first().copied()
}

/// The lexical features, and for each lemma whether it inflects for one of them all the same.
pub(super) fn features(
    lemmas: &[&[Row]],
    tags: &[Tag<'_>],
    schema: &Schema<'_>,
) -> (Vec<usize>, Vec<bool>) {
    let mut inflects = vec![false; lemmas.len()];
    let mut features = Vec::new();
    for feature in 0..schema.features.len() {
        // A word selects its tags by one atom, which would narrow a set of atoms and confuse `none` with its absence.
        let selects = tags.iter().all(|tag| tag.atoms(feature).len() < 2)
            && !schema.features[feature].contains("none");
        let atoms: Vec<Option<usize>> = tags.iter().map(|tag| atom(tag, feature)).collect();
        if selects && let Some(inflecting) = inflecting_lemmas(lemmas, &atoms) {
            features.push(feature);
            inflecting
                .into_iter()
                .for_each(|lemma| inflects[lemma] = true);
        }
    }
    (features, inflects)
}

/// `None` unless the feature with these atoms, one for each tag, is lexical.
fn inflecting_lemmas(lemmas: &[&[Row]], atoms: &[Option<usize>]) -> Option<Vec<usize>> {
    atoms.iter().find(|&&atom| atom != atoms[0])?;
    let mut by_values = Map::<Vec<Option<usize>>, Vec<usize>>::default();
    for (lemma, rows) in lemmas.iter().enumerate().filter(|(_, rows)| rows.len() > 1) {
        let mut values = Vec::new();
        for row in *rows {
            if let Err(at) = values.binary_search(&atoms[row.tag as usize]) {
                values.insert(at, atoms[row.tag as usize]);
            }
        }
        by_values.entry(values).or_default().push(lemma);
    }
    let total: usize = by_values.values().map(Vec::len).sum();
    let (mut constant, mut distinct, mut homographs, mut lacking, mut inflecting) =
        (0, 0, 0, 0, Vec::new());
    for (values, lemmas) in by_values {
        match values[..] {
            [None, ..] => lacking += lemmas.len(),
            [Some(_)] => (constant, distinct) = (constant + lemmas.len(), distinct + 1),
            _ if lemmas.len() * 100 >= total * COMMON_SET && lemmas.len() > 2 => {
                inflecting.extend(lemmas)
            }
            _ => homographs += lemmas.len(),
        }
    }
    // Where most lemmas have one row, as in a treebank, the others prove nothing.
    let is_telling = total * 2 >= lemmas.len() && distinct > 1;
    let is_lexical =
        constant * 100 >= total * MIN_CONSTANT && homographs * 100 <= total * MAX_HOMOGRAPHS;
    (is_telling && is_lexical && lacking * 100 <= total * MAX_LACKING).then_some(inflecting)
}
