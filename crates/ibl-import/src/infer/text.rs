//! Comparisons of strings. Offsets are in bytes, and always between characters.

use std::ops::Range;

/// Longer strings are not aligned, which takes time in the square of their length.
const MAX_ALIGNED: usize = 256;
/// The places in a text from which a subsequence is sought.
const TRIED_STARTS: usize = 16;

pub(super) fn common_prefix(a: &str, b: &str) -> usize {
    let pairs = a.bytes().zip(b.bytes());
    let bytes = pairs.take_while(|(x, y)| x == y).count();
    a.floor_char_boundary(bytes)
}

pub(super) fn common_suffix(a: &str, b: &str) -> usize {
    let pairs = a.bytes().rev().zip(b.bytes().rev());
    let bytes = pairs.take_while(|(x, y)| x == y).count();
    a.len() - a.ceil_char_boundary(a.len() - bytes)
}

/// What `str::find` gives, which takes longer to set up than a word takes to search.
pub(super) fn find(text: &str, part: &str) -> Option<usize> {
    let Some(last) = part.as_bytes().last().filter(|_| text.len() <= MAX_ALIGNED) else {
        return text.find(part);
    };
    let mut windows = text.as_bytes().windows(part.len());
    windows.position(|window| window.last() == Some(last) && window == part.as_bytes())
}

/// The characters from the first difference to the last.
pub(super) fn distance(a: &str, b: &str) -> usize {
    let start = common_prefix(a, b);
    let end = common_suffix(&a[start..], &b[start..]);
    let differing = |text: &str| text[start..text.len() - end].chars().count();
    differing(a).max(differing(b))
}

/// The shortest range of `text` that has the characters of `letters` in order.
pub(super) fn shortest_cover(letters: &str, text: &str) -> Option<Range<usize>> {
    if text.starts_with(letters) {
        return Some(0..letters.len());
    }
    let cover_from = |start: usize| {
        let mut rest = text[start..].chars();
        let has_all = letters.chars().all(|c| rest.any(|other| other == c));
        has_all.then(|| start..text.len() - rest.as_str().len())
    };
    text.match_indices(letters.chars().next()?)
        .take(TRIED_STARTS)
        .map_while(|(start, _)| cover_from(start))
        .min_by_key(|range| range.len())
}

/// A longest common subsequence.
pub(super) fn common_subsequence(a: &str, b: &str) -> String {
    if a.len().max(b.len()) > MAX_ALIGNED {
        return a[..common_prefix(a, b)].to_owned();
    }
    let a: Vec<char> = a.chars().collect();
    let b: Vec<char> = b.chars().collect();

    // `longest[at(i, j)]` is the length of the answer for `a[i..]` and `b[j..]`.
    let at = |i: usize, j: usize| i * (b.len() + 1) + j;
    let mut longest = vec![0u16; at(a.len(), b.len()) + 1];
    for i in (0..a.len()).rev() {
        for j in (0..b.len()).rev() {
            longest[at(i, j)] = if a[i] == b[j] {
                longest[at(i + 1, j + 1)] + 1
            } else {
                longest[at(i + 1, j)].max(longest[at(i, j + 1)])
            };
        }
    }

    let mut common = String::new();
    let mut i = 0;
    let mut j = 0;
    while i < a.len() && j < b.len() {
        if a[i] == b[j] {
            common.push(a[i]);
            i += 1;
            j += 1;
        } else if longest[at(i + 1, j)] > longest[at(i, j + 1)] {
            i += 1;
        } else {
            j += 1;
        }
    }
    common
}
