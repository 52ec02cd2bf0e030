//! The names that a misspelt one may stand for.

/// Comparing two names takes time in the product of their lengths.
const MAX_NAME_BYTES: usize = 200;
const MAX_SUGGESTIONS: usize = 3;

/// A candidate, ordered by how near it is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Near<'a> {
    edits_ignoring_case: usize,
    edits: usize,
    name: &'a str,
}

/// Up to three candidates that `name` could be a misspelling of, nearest first.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    if name.len() > MAX_NAME_BYTES {
        return Vec::new();
    }
    let lower_case = name.to_lowercase();
    let length = lower_case.chars().count();
    let allowed = length.div_ceil(3).clamp(1, 4);
    let mut near = Vec::new();
    for candidate in candidates {
        // Imported and generated words are named `lemma/suffix`, and people type the lemma.
        let suffix = candidate.strip_prefix(name);
        let edits_ignoring_case = if suffix.is_some_and(|suffix| suffix.starts_with('/')) {
            0
        } else if candidate.chars().count().abs_diff(length) <= allowed {
            strsim::osa_distance(&lower_case, &candidate.to_lowercase())
        } else {
            continue;
        };
        if edits_ignoring_case <= allowed {
            near.push(Near {
                edits_ignoring_case,
                edits: strsim::osa_distance(name, candidate),
                name: candidate,
            });
        }
    }
    near.sort_unstable();
    near.dedup();
    near.truncate(MAX_SUGGESTIONS);
    near.into_iter().map(|near| near.name).collect()
}
