//! Where a feature is that a path has looked for in the wrong place.

use crate::{Schema, Type};
use ibl_format::FeatureId;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const MAX_SUGGESTED: usize = 3;
/// Types can be large, and a source can have many wrong paths.
const MAX_FEATURES: usize = 5000;

/// The shortest paths from `start` to a feature with one of these names. Each type is entered once.
pub(super) fn paths_to(
    schema: &Schema<'_>,
    start: Type,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut found = Vec::new();
    let mut entered = FxHashSet::from_iter([start.domain]);
    let mut queue = VecDeque::from([(start.domain, Vec::new())]);
    let mut features_left = MAX_FEATURES;
    while let Some((domain, path)) = queue.pop_front() {
        for feature in schema
            .feature_rows(domain)
            .take(features_left)
            .map(FeatureId)
        {
            features_left -= 1;
            let longer = [&path[..], &[feature]].concat();
            if is_wanted(schema.feature_name(feature)) && found.len() < MAX_SUGGESTED {
                found.push(schema.path_text(&longer));
            }
            let below = schema.value_type(feature).domain;
            if entered.insert(below) {
                queue.push_back((below, longer));
            }
        }
    }
    found
}

/// The names of the features that a path from `start` can have.
pub(super) fn feature_names<'s>(schema: &Schema<'s>, start: Type) -> Vec<&'s str> {
    let mut names = Vec::new();
    let mut entered = FxHashSet::from_iter([start.domain]);
    let mut pending = vec![start.domain];
    while let Some(domain) = pending.pop().filter(|_| names.len() < MAX_FEATURES) {
        for feature in schema.feature_rows(domain).map(FeatureId) {
            names.push(schema.feature_name(feature));
            let below = schema.value_type(feature).domain;
            if entered.insert(below) {
                pending.push(below);
            }
        }
    }
    names
}
