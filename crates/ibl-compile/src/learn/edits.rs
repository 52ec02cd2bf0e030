//! The edit that turns one string of a word into another.

use ibl_analyze::learning::{small, starts_with_capital};
use ibl_format::edit::{Change, Edit, Initial};

/// The most letters that an edit takes from the start of a string, or adds to it.
const MAX_PREFIX: usize = 4;
/// The most letters on either side of an inner change.
const MAX_INNER: usize = 2;
/// How many letters of stem a change at the start or inside has to gain. Less would be chance.
const PREFIX_COST: usize = 2;
const INNER_COST: usize = 1;

/// Letters that two strings share from their starts on.
#[derive(Clone, Copy, Default)]
struct Shared {
    letters: usize,
    bytes: usize,
}

fn shared(first: &str, second: &str) -> Shared {
    let mut shared = Shared::default();
    for (own, _) in first
        .chars()
        .zip(second.chars())
        .take_while(|(a, b)| a == b)
    {
        shared.letters += 1;
        shared.bytes += own.len_utf8();
    }
    shared
}

/// The ways to split off the first 1 to `most` letters.
fn starts(text: &str, most: usize) -> impl Iterator<Item = (&str, &str)> {
    let ends = text.char_indices().skip(1).take(most);
    ends.map(|(at, _)| text.split_at(at))
}

/// An edit with the number of letters that it keeps, less what its changes cost.
#[derive(Clone, Copy, Default)]
struct Alignment<'a> {
    edit: Edit<'a>,
    worth: usize,
}

/// The best edit that changes nothing at the start.
fn without_prefix<'a>(from: &'a str, to: &'a str) -> Alignment<'a> {
    let stem = shared(from, to);
    let end = Change {
        from: &from[stem.bytes..],
        to: &to[stem.bytes..],
    };
    let mut best = Alignment {
        edit: Edit {
            end,
            ..Edit::default()
        },
        worth: stem.letters,
    };
    for (taken, after) in starts(end.from, MAX_INNER) {
        let nothing = std::iter::once(("", end.to));
        for (put, goes_on) in nothing.chain(starts(end.to, MAX_INNER)) {
            let rest = shared(after, goes_on);
            let worth = (stem.letters + rest.letters + 1).saturating_sub(INNER_COST);
            // An edit changes the last match in the stem, which this has to be.
            let whole_stem = &from[..stem.bytes + taken.len() + rest.bytes];
            let is_last = whole_stem.rfind(taken) == Some(stem.bytes);
            let min_rest = if put.is_empty() { 2 } else { 1 };
            if rest.letters >= min_rest && worth > best.worth && is_last {
                best.worth = worth;
                best.edit.inner = Change {
                    from: taken,
                    to: put,
                };
                best.edit.end = Change {
                    from: &after[rest.bytes..],
                    to: &goes_on[rest.bytes..],
                };
            }
        }
    }
    best
}

/// Appends the stored form of the edit from `from` to `to`, unless they have no stem in common.
pub(super) fn push_edit(from: &str, to: &str, out: &mut String) -> bool {
    if from.contains('\t') || to.contains('\t') {
        return false;
    }
    let initial = match (starts_with_capital(from), starts_with_capital(to)) {
        (true, false) => Initial::Small,
        (false, true) if from.chars().next() == to.chars().next().map(small) => Initial::Capital,
        _ => Initial::Kept,
    };
    let recased;
    let from = if initial == Initial::Kept {
        from
    } else {
        recased = initial.apply(from);
        &recased
    };
    let mut best = without_prefix(from, to);
    // Strings that agree this far do not do so by chance.
    if shared(from, to).letters <= MAX_PREFIX {
        let taken = starts(from, MAX_PREFIX).map(|(prefix, rest)| (prefix, rest, "", to));
        let put = starts(to, MAX_PREFIX).map(|(prefix, rest)| ("", from, prefix, rest));
        for (taken, from, put, to) in taken.chain(put) {
            if shared(from, to).letters == 0 {
                continue;
            }
            let mut other = without_prefix(from, to);
            other.edit.start = Change {
                from: taken,
                to: put,
            };
            other.worth = other.worth.saturating_sub(PREFIX_COST - 1);
            if other.worth > best.worth.max(1) {
                best = other;
            }
        }
    }
    if best.worth == 0 {
        return false;
    }
    Edit {
        initial,
        ..best.edit
    }
    .encode(out);
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the edit between the first two words makes of the third.
    fn by_analogy(form: &str, lemma: &str, other: &str) -> Option<String> {
        let mut stored = String::new();
        assert!(push_edit(form, lemma, &mut stored));
        let edit = Edit::decode(&stored).unwrap();
        let mut out = String::new();
        edit.apply(form, &mut out).unwrap();
        assert_eq!(out, lemma);
        out.clear();
        edit.apply(other, &mut out).map(|_| out)
    }

    #[test]
    fn an_edit_carries_over_to_words_that_inflect_alike() {
        let cases = [
            ("cities", "city", "ponies", "pony"),
            ("Häuser", "Haus", "Wälder", "Wald"),
            ("gemacht", "machen", "gesagt", "sagen"),
            ("aufgemacht", "aufmachen", "abgesagt", "absagen"),
            ("körlum", "karl", "örmum", "arm"),
            ("Alten", "alt", "Jungen", "jung"),
            ("najlepszy", "lepszy", "najstarszy", "starszy"),
        ];
        for (form, lemma, other, wanted) in cases {
            assert_eq!(by_analogy(form, lemma, other).as_deref(), Some(wanted));
        }
    }

    #[test]
    fn strings_without_a_common_stem_have_no_edit() {
        assert!(!push_edit("went", "go", &mut String::new()));
        assert!(!push_edit("a\tb", "a", &mut String::new()));
    }
}
