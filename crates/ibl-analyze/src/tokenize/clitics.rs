//! Unlisted words that are listed ones written together, such as `l'homme`, `men's` and `didn't`.

use super::vocabulary::Vocabulary;
use crate::letters::{is_apostrophe, is_hyphen};

/// A longer word stays whole, which bounds the work for each.
const MAX_WORD: usize = 100;

/// Pushes the ends of the tokens of a word that starts at the offset `start`, the last one first.
pub(super) fn push_ends<V: Vocabulary>(
    word: &str,
    start: usize,
    words: &mut V,
    ends: &mut Vec<usize>,
) -> Result<(), V::Error> {
    let may_split = word.len() <= MAX_WORD && word.contains(|c| is_apostrophe(c) || is_hyphen(c));
    if may_split
        && !words.is_listed(word)?
        && let Some(cut) = best_cut(word, words)?
    {
        push_ends(&word[cut.end..], start + cut.end, words, ends)?;
        if cut.start < cut.end {
            ends.push(start + cut.end);
        }
        return push_ends(&word[..cut.start], start, words, ends);
    }
    ends.push(start + word.len());
    Ok(())
}

/// Where a word falls in two. Between `start` and `end` is a sign that neither side takes, or nothing.
struct Cut {
    start: usize,
    end: usize,
}

impl Cut {
    fn at(offset: usize) -> Self {
        Cut {
            start: offset,
            end: offset,
        }
    }
}

/// A cut with two listed sides, or else one whose side with the apostrophe is. A corpus may vouch for that side.
fn best_cut<V: Vocabulary>(word: &str, words: &mut V) -> Result<Option<Cut>, V::Error> {
    let mut with_listed_clitic = None;
    let mut around_apostrophe = None;
    for (before, sign) in word.char_indices().skip(1) {
        let after = before + sign.len_utf8();
        if after == word.len() {
            break;
        }
        if is_hyphen(sign)
            && words.is_listed(&word[before..])?
            && words.is_listed(&word[..before])?
        {
            return Ok(Some(Cut::at(before)));
        }
        if !is_apostrophe(sign) {
            continue;
        }
        // The clitic starts with the apostrophe, starts one letter before it, or ends with it.
        for offset in [before, word.floor_char_boundary(before - 1), after] {
            let (left, right) = word.split_at(offset);
            let (clitic, host) = if offset == after {
                (left, right)
            } else {
                (right, left)
            };
            if offset == 0 || !words.is_clitic(clitic)? {
                continue;
            }
            if words.is_listed(host)? {
                return Ok(Some(Cut::at(offset)));
            }
            with_listed_clitic.get_or_insert(Cut::at(offset));
        }
        if words.is_listed(&word[..before])? && words.is_listed(&word[after..])? {
            around_apostrophe.get_or_insert(Cut {
                start: before,
                end: after,
            });
        }
    }
    Ok(with_listed_clitic.or(around_apostrophe))
}
