//! Comparisons of strings. Offsets are in bytes, and always between characters.

/// Longer strings are not aligned, which takes time in the square of their length.
const MAX_ALIGNED: usize = 256;

pub(super) fn common_prefix(a: &str, b: &str) -> usize {
    a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(|(x, y)| x == y).count())
}

pub(super) fn common_suffix(a: &str, b: &str) -> usize {
    let bytes = a
        .bytes()
        .rev()
        .zip(b.bytes().rev())
        .take_while(|(x, y)| x == y)
        .count();
    a.len() - a.ceil_char_boundary(a.len() - bytes)
}

/// The characters from the first difference to the last.
pub(super) fn distance(a: &str, b: &str) -> usize {
    let start = common_prefix(a, b);
    let (a, b) = (&a[start..], &b[start..]);
    let end = common_suffix(a, b);
    a[..a.len() - end]
        .chars()
        .count()
        .max(b[..b.len() - end].chars().count())
}

/// The shortest range of `text` that has the characters of `skeleton` in order.
pub(super) fn window(skeleton: &str, text: &str) -> Option<(usize, usize)> {
    if text.starts_with(skeleton) {
        return Some((0, skeleton.len()));
    }
    let from = |start: usize| {
        let mut rest = text[start..].chars();
        skeleton
            .chars()
            .all(|c| rest.any(|other| other == c))
            .then(|| (start, text.len() - rest.as_str().len()))
    };
    let starts = text
        .match_indices(skeleton.chars().next()?)
        .map(|(start, _)| start);
    starts
        .take(16)
        .map_while(from)
        .min_by_key(|(start, end)| end - start)
}

/// A longest common subsequence.
pub(super) fn common_subsequence(a: &str, b: &str) -> String {
    if a.len().max(b.len()) > MAX_ALIGNED {
        return a[..common_prefix(a, b)].to_owned();
    }
    let (a, b): (Vec<char>, Vec<char>) = (a.chars().collect(), b.chars().collect());
    let at = |i: usize, j: usize| i * (b.len() + 1) + j;
    let mut longest = vec![0u16; at(a.len(), b.len()) + 1];
    for i in (0..a.len()).rev() {
        for j in (0..b.len()).rev() {
            let skipped = longest[at(i + 1, j)].max(longest[at(i, j + 1)]);
            longest[at(i, j)] = if a[i] == b[j] {
                longest[at(i + 1, j + 1)] + 1
            } else {
                skipped
            };
        }
    }
    let (mut i, mut j, mut common) = (0, 0, String::new());
    while i < a.len() && j < b.len() {
        if a[i] == b[j] {
            common.push(a[i]);
            (i, j) = (i + 1, j + 1);
        } else if longest[at(i + 1, j)] > longest[at(i, j + 1)] {
            i += 1;
        } else {
            j += 1;
        }
    }
    common
}
