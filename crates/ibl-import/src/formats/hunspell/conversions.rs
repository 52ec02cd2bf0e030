//! `ICONV`, `OCONV` and `IGNORE`: how the dictionary's spelling differs from that of text.

use crate::report::Spelling;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct Conversions {
    input: Vec<Spelling>,
    /// The dictionary's own codes, such as `ĳ`, each with what text has for it.
    output: BTreeMap<String, String>,
    /// The lengths in bytes of the keys of `output`.
    output_lengths: BTreeSet<usize>,
    ignored: BTreeSet<char>,
    /// How many conversions hold only at the start or the end of a word, which a spelling cannot say.
    pub anchored: usize,
}

/// Hunspell takes no longer word, so no longer pattern ever matches.
const LONGEST_PATTERN: usize = 300;

impl Conversions {
    pub fn add_input(&mut self, from: &str, to: &str) {
        if let Some(spelling) = self.parse(from, to) {
            self.input.push(spelling);
        }
    }

    pub fn add_output(&mut self, from: &str, to: &str) {
        // What is in ASCII is no code: such a conversion only polishes, as `’` for `'` does, and text has both.
        if let Some(Spelling { from, to }) = self.parse(from, to)
            && !from.is_ascii()
        {
            self.output_lengths.insert(from.len());
            self.output.insert(from, to);
        }
    }

    pub fn ignore(&mut self, characters: &str) {
        self.ignored.extend(characters.chars());
    }

    fn parse(&mut self, from: &str, to: &str) -> Option<Spelling> {
        if from.starts_with('_') || from.ends_with('_') {
            self.anchored += 1;
            return None;
        }
        let spelling = Spelling {
            from: from.replace('_', " "),
            to: to.replace('_', " "),
        };
        (from.len().max(to.len()) <= LONGEST_PATTERN).then_some(spelling)
    }

    pub fn without_ignored(&self, text: &str) -> String {
        text.chars().filter(|c| !self.ignored.contains(c)).collect()
    }

    /// A word of the dictionary as text spells it. At each place the longest code is replaced.
    pub fn spelt_out<'a>(&self, word: &'a str) -> Cow<'a, str> {
        if self.output.is_empty() || word.is_ascii() {
            return Cow::Borrowed(word);
        }
        let mut spelt = String::new();
        let mut rest = word;
        while let Some(first) = rest.chars().next() {
            let lengths = self.output_lengths.range(..=rest.len()).rev();
            let mut starts = lengths.filter_map(|&length| rest.get(..length));
            match starts.find_map(|start| self.output.get_key_value(start)) {
                Some((code, text)) => {
                    spelt.push_str(text);
                    rest = &rest[code.len()..];
                }
                None => {
                    spelt.push(first);
                    rest = &rest[first.len_utf8()..];
                }
            }
        }
        Cow::Owned(spelt)
    }

    /// The replacements that lead from text to the words as [`spelt_out`](Self::spelt_out) gives them.
    pub fn spellings(&self) -> Vec<Spelling> {
        let mut spellings = Vec::new();
        for Spelling { from, to } in &self.input {
            spellings.push(Spelling {
                from: from.clone(),
                to: self.spelt_out(&self.without_ignored(to)).into_owned(),
            });
        }
        for (code, text) in &self.output {
            spellings.push(Spelling {
                from: code.clone(),
                to: text.clone(),
            });
        }
        for ignored in &self.ignored {
            spellings.push(Spelling {
                from: ignored.to_string(),
                to: String::new(),
            });
        }
        spellings
    }
}
