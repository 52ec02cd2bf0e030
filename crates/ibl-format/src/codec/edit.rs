//! Edits: how one string of a word follows from another, in a way that carries over to other words.

use crate::Result;
use crate::{Damaged, Section};

/// What becomes of the first letter, before anything else changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Initial {
    /// It stays.
    #[default]
    Kept,
    /// It becomes a small letter.
    Small,
    /// It becomes a capital.
    Capital,
}

/// A text and what replaces it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change<'a> {
    /// What is taken away.
    pub from: &'a str,
    /// What takes its place.
    pub to: &'a str,
}

/// Changes at the start and at the end of a string, and one in the stem between them. No text has a tab.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edit<'a> {
    /// The case of the first letter.
    pub initial: Initial,
    /// The change at the start.
    pub start: Change<'a>,
    /// Replaces the last occurrence in the stem. It changes nothing if `from` is empty.
    pub inner: Change<'a>,
    /// The change at the end.
    pub end: Change<'a>,
}

/// What [`Edit::apply`] has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied {
    /// How many bytes the string had from its inner change to its end, or 0 without one.
    pub tail: usize,
}

impl<'a> Edit<'a> {
    /// Appends its stored form: a letter for the initial, and six texts with tabs between them.
    pub fn encode(&self, out: &mut String) {
        out.push(match self.initial {
            Initial::Kept => 'k',
            Initial::Small => 's',
            Initial::Capital => 'c',
        });
        for change in [self.end, self.inner, self.start] {
            out.extend([change.from, "\t", change.to, "\t"]);
        }
        // Most edits change only the end, and the texts that are left out are empty.
        out.truncate(out.trim_end_matches('\t').len());
    }

    /// Reads the stored form.
    #[inline]
    pub fn decode(text: &'a str) -> Result<Self> {
        let initial = match text.as_bytes().first() {
            Some(b'k') => Initial::Kept,
            Some(b's') => Initial::Small,
            Some(b'c') => Initial::Capital,
            _ => return Err(Damaged(Section::Guesser)),
        };
        // The texts are too short for a search that has to be set up.
        let mut rest = &text[1..];
        let mut next = || {
            let end = rest.bytes().position(|byte| byte == b'\t');
            let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
            rest = after.get(1..).unwrap_or_default();
            text
        };
        let mut change = || Change {
            from: next(),
            to: next(),
        };
        let end = change();
        // Most edits have no more.
        if end.from.len() + end.to.len() + 2 >= text.len() {
            return Ok(Edit {
                initial,
                end,
                ..Edit::default()
            });
        }
        let inner = change();
        let start = change();
        Ok(Edit {
            initial,
            start,
            inner,
            end,
        })
    }

    /// Appends what it makes of `text`. It fits only if it leaves a stem that is not empty.
    #[inline]
    pub fn apply(&self, text: &str, out: &mut String) -> Option<Applied> {
        if self.initial != Initial::Kept {
            return self.apply_changes(&self.initial.apply(text), out);
        }
        self.apply_changes(text, out)
    }

    #[inline]
    fn apply_changes(&self, text: &str, out: &mut String) -> Option<Applied> {
        let mut stem = text.strip_suffix(self.end.from)?;
        if !self.start.from.is_empty() {
            stem = stem.strip_prefix(self.start.from)?;
        }
        if stem.is_empty() {
            return None;
        }
        if self.inner.from.is_empty() {
            for piece in [self.start.to, stem, self.end.to] {
                if !piece.is_empty() {
                    out.push_str(piece);
                }
            }
            return Some(Applied { tail: 0 });
        }
        // The stem is too short for a search that has to be set up.
        let wanted = self.inner.from.as_bytes();
        let is_wanted = |window: &[u8]| window.iter().eq(wanted);
        let at = stem.as_bytes().windows(wanted.len()).rposition(is_wanted)?;
        let (before, after) = (&stem[..at], &stem[at + wanted.len()..]);
        out.extend([self.start.to, before, self.inner.to, after, self.end.to]);
        let tail = self.inner.from.len() + after.len() + self.end.from.len();
        Some(Applied { tail })
    }
}

impl Initial {
    /// `text` with its first letter changed.
    pub fn apply(self, text: &str) -> String {
        let mut letters = text.chars();
        let first = letters.next().into_iter();
        let mut changed: String = match self {
            Initial::Kept => first.collect(),
            Initial::Small => first.flat_map(char::to_lowercase).take(1).collect(),
            Initial::Capital => first.flat_map(char::to_uppercase).collect(),
        };
        changed.push_str(letters.as_str());
        changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(stored: &str, text: &str) -> Option<String> {
        let edit = Edit::decode(stored).unwrap();
        let mut again = String::new();
        edit.encode(&mut again);
        assert_eq!(again, stored);
        let mut out = String::new();
        edit.apply(text, &mut out).map(|_| out)
    }

    #[test]
    fn an_edit_changes_both_ends_and_the_last_match_between_them() {
        assert_eq!(applied("k", "Haus").unwrap(), "Haus");
        assert_eq!(applied("ker\t\tä\ta", "Gästehäuser").unwrap(), "Gästehaus");
        assert_eq!(applied("sen\ten\tu\ti\tge", "Gefunden").unwrap(), "finden");
    }

    #[test]
    fn an_edit_needs_all_its_texts_and_a_stem() {
        assert_eq!(applied("ks", "s"), None);
        assert_eq!(applied("ker\t\tä\ta", "Kinder"), None);
        assert_eq!(applied("kt\ten\t\t\tge", "get"), None);
    }
}
