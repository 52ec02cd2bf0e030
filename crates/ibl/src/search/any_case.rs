//! A quick test of whether a search that only folds case is worth starting. For most words it is not.

use super::case::{self, MAX_FOLDED};
use ibl_format::Result;
use ibl_format::fst::{Fst, State};
use smallvec::SmallVec;

/// After this many places, the search itself has to tell.
const MAX_VISITS: usize = 1000;
const DOT_ABOVE: char = '\u{307}';

/// Whether the fst may have `word` in some case.
pub(crate) fn may_have(fst: &Fst<'_>, word: &str) -> Result<bool> {
    let mut folded = SmallVec::<[char; 64]>::new();
    for letter in word.chars() {
        if letter.is_ascii() {
            folded.push(letter.to_ascii_lowercase());
        } else {
            for piece in case::fold(letter) {
                folded.push(piece);
            }
        }
    }
    let mut pending = SmallVec::<[(State, &[char]); 16]>::new();
    pending.push((fst.root(), &folded));
    for _ in 0..MAX_VISITS {
        let Some((state, rest)) = pending.pop() else {
            return Ok(false);
        };
        if rest.is_empty() && fst.value(state)?.is_some() {
            return Ok(true);
        }
        let mut follow = |letters: &[char], length: usize| -> Result<()> {
            for letter in letters {
                if let Some(next) = fst.walk(state, letter.encode_utf8(&mut [0; 4]).as_bytes())? {
                    pending.push((next, &rest[length..]));
                }
            }
            Ok(())
        };
        match rest {
            // The search has its own ways with a dotted capital, and with the character that pads the keys below.
            ['i', DOT_ABOVE, ..] | ['\0', ..] => return Ok(true),
            ['i', ..] => follow(&['İ', 'ı'], 1)?,
            ['ı', ..] => follow(&['I'], 1)?,
            _ => {}
        }
        let mut key = ['\0'; MAX_FOLDED];
        for (at, &letter) in rest.iter().take(MAX_FOLDED).enumerate() {
            key[at] = letter;
            let letters = case::letters(key);
            match letters.filter(|letters| !letters.whole.is_empty()) {
                Some(letters) => follow(&letters.whole, at + 1)?,
                None if at == 0 => follow(&[letter], 1)?,
                None => {}
            }
            let next = letters.zip(rest.get(at + 1));
            if !next.is_some_and(|(letters, next)| letters.next.contains(next)) {
                break;
            }
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Mode, Search};

    #[test]
    fn it_passes_every_word_that_the_search_finds_and_few_others() {
        let pieces = "s S ß ẞ ſ i I İ ı \u{307} k \u{212A} f ﬁ ﬃ ä Ä a σ ς Σ ᾳ α ι ǅ ǆ й Й 中 1 \0";
        let pieces: Vec<&str> = pieces.split(' ').collect();
        let pairs = pieces
            .iter()
            .flat_map(|a| pieces.iter().map(move |b| format!("{a}{b}")));
        let words: Vec<String> = pieces
            .iter()
            .map(|&piece| piece.into())
            .chain(pairs)
            .collect();
        let mode = Mode {
            fold_case: true,
            ..Mode::default()
        };
        let mut search = Search::default();
        let mut passed = 0;
        for key in &words {
            let bytes = ibl_format::fst::build([(key, 0)]);
            let fst = Fst::new(&bytes).unwrap();
            for word in &words {
                if may_have(&fst, word).unwrap() {
                    passed += 1;
                } else {
                    search.start(word, mode);
                    assert_eq!(
                        search.advance(&fst).unwrap(),
                        None,
                        "{word:?} finds {key:?}"
                    );
                }
            }
        }
        assert!(passed < words.len() * words.len() / 10);
    }
}
