//! What one pass over the listed forms finds: their letters, and the forms that have unusual ones.

use ibl::Lexicon;
use ibl_analyze::learning::unusual_key;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

#[derive(Debug, Default)]
pub(super) struct Letters {
    /// Every character of the forms.
    pub alphabet: String,
    /// The [`unusual_key`] of each form that has one.
    pub unusual: Vec<String>,
    /// The forms with one hyphen.
    pub hyphenated: Vec<String>,
}

impl Letters {
    pub fn of(lexicon: &Lexicon) -> ibl_format::Result<Self> {
        let index = lexicon.archive().tables.index.key(0)?;
        let mut forms = index.values(b"")?;
        let mut alphabet = FxHashSet::default();
        let mut hyphenated = Vec::new();
        let mut unusual = Vec::new();
        let mut previous = Vec::new();
        while let Some((form, _)) = forms.advance()? {
            // What a form shares with the one before it has been seen.
            let pairs = form.iter().zip(&previous);
            let shared = pairs.take_while(|(a, b)| a == b).count();
            let text = str::from_utf8(form).unwrap_or_default();
            alphabet.extend(text[text.floor_char_boundary(shared)..].chars());
            unusual.extend(unusual_key(text));
            if form.iter().filter(|&&byte| byte == b'-').count() == 1 {
                hyphenated.push(text.to_owned());
            }
            form.clone_into(&mut previous);
        }
        Ok(Letters {
            alphabet: BTreeSet::from_iter(alphabet).into_iter().collect(),
            hyphenated,
            unusual,
        })
    }
}
