//! The features that belong to a word rather than to its forms, such as the gender of nouns.

use super::collections::Map;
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

pub(super) struct Lexical {
    pub features: Vec<usize>,
    /// For each lemma, whether it inflects for one of them all the same.
    pub inflects: Vec<bool>,
}

pub(super) fn first_atom(tag: &Tag<'_>, feature: usize) -> Option<usize> {
    tag.atoms(feature).first().copied()
}

/// `lemmas` has the rows of each lemma, whose tags are indexes into `tags`.
pub(super) fn find(lemmas: &[&[Row]], tags: &[Tag<'_>], schema: &Schema<'_>) -> Lexical {
    let mut found = Lexical {
        features: Vec::new(),
        inflects: vec![false; lemmas.len()],
    };
    for feature in 0..schema.features.len() {
        // A word selects its tags by one atom, which would narrow a set of atoms and confuse `none`
        // with its absence.
        let has_sets = tags.iter().any(|tag| tag.atoms(feature).len() > 1);
        if has_sets || schema.features[feature].contains("none") {
            continue;
        }
        let atoms: Vec<_> = tags.iter().map(|tag| first_atom(tag, feature)).collect();
        if let Some(inflecting) = inflecting_lemmas(lemmas, &atoms) {
            found.features.push(feature);
            for lemma in inflecting {
                found.inflects[lemma] = true;
            }
        }
    }
    found
}

/// `None` unless the feature with these atoms, one for each tag, is lexical.
fn inflecting_lemmas(lemmas: &[&[Row]], atoms: &[Option<usize>]) -> Option<Vec<usize>> {
    if atoms.iter().all(|&atom| atom == atoms[0]) {
        return None;
    }
    let by_values = lemmas_by_values(lemmas, atoms);
    let total: usize = by_values.values().map(Vec::len).sum();
    let mut constant = 0;
    let mut distinct_constants = 0;
    let mut homographs = 0;
    let mut lacking = 0;
    let mut inflecting = Vec::new();
    for (values, members) in by_values {
        let is_common = members.len() * 100 >= total * COMMON_SET && members.len() > 2;
        match values[..] {
            [None, ..] => lacking += members.len(),
            [Some(_)] => {
                constant += members.len();
                distinct_constants += 1;
            }
            _ if is_common => inflecting.extend(members),
            _ => homographs += members.len(),
        }
    }
    // Where most lemmas have one row, as in a treebank, the others prove nothing.
    let is_telling = total * 2 >= lemmas.len() && distinct_constants > 1;
    let is_lexical = constant * 100 >= total * MIN_CONSTANT
        && homographs * 100 <= total * MAX_HOMOGRAPHS
        && lacking * 100 <= total * MAX_LACKING;
    (is_telling && is_lexical).then_some(inflecting)
}

/// The lemmas that have several rows, grouped by the sorted atoms of those rows.
fn lemmas_by_values(
    lemmas: &[&[Row]],
    atoms: &[Option<usize>],
) -> Map<Vec<Option<usize>>, Vec<usize>> {
    let mut by_values = Map::<_, Vec<usize>>::default();
    for (lemma, &rows) in lemmas.iter().enumerate() {
        if rows.len() < 2 {
            continue;
        }
        let mut values = Vec::new();
        for row in rows {
            let atom = atoms[row.tag as usize];
            if let Err(at) = values.binary_search(&atom) {
                values.insert(at, atom);
            }
        }
        by_values.entry(values).or_default().push(lemma);
    }
    by_values
}
