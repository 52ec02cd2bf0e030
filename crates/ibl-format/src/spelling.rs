//! Other spellings that running text may have for listed forms.

use crate::codec::{Texts, check, require, section};
use crate::{Checked, Result};

/// The most rules.
pub const MAX_RULES: usize = 4096;

section! {
    /// The spellings.
    Spelling, SpellingWriter {
        from: Texts,
        to: Texts,
    }
}

impl<'a> Spelling<'a> {
    /// Each rule, as what text may have and what the lexicon has for it.
    #[inline]
    pub fn rules(&self) -> impl Iterator<Item = Result<(&'a str, &'a str)>> {
        let rows = (0..self.from.len()).take(MAX_RULES);
        rows.map(|row| Ok((self.from.get(row)?, self.to.get(row)?)))
    }

    /// Reads all of the section.
    pub fn validate(&self) -> Checked {
        let count = check::texts(&self.from)?;
        require!(
            count == check::texts(&self.to)?,
            "the columns of a table differ in length"
        );
        require!(count as usize <= MAX_RULES, "it has {count} rules");
        for rule in self.rules() {
            require!(!rule?.0.is_empty(), "a rule matches the empty text");
        }
        Ok(())
    }
}

impl SpellingWriter {
    /// Adds a rule.
    pub fn push(&mut self, from: &str, to: &str) {
        self.from.push(from);
        self.to.push(to);
    }
}
