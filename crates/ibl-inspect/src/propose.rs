//! Lines of source for words that a lexicon does not list: each is that of a listed word which inflects alike.

use crate::archive::stored;
use crate::error::Result;
use crate::hierarchy::inspector::Inspector;
use crate::hierarchy::named::Named;
use crate::text::phrases::class_name;
use ibl_analyze::learning::Member;
use ibl_analyze::tokenize::{Tokenizer, is_verbatim};
use ibl_analyze::{Analyzer, NewWord, Reading, Worker};
use ibl_format::WordId;
use ibl_syntax::Quoted;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::cmp::Reverse;

/// So many readings of a word are looked at. Many of them are tags of one new word.
const READINGS: usize = 200;
/// How much likelier a proposal is for each further unlisted word that it would list.
const CORROBORATION: f32 = 8.0;

/// A definition that would list a word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proposal {
    /// The definition, as source.
    pub source: String,
    /// The forms that it would give, each once.
    pub forms: Vec<String>,
    /// The name of the listed word that it is modelled on.
    pub example: String,
    score: f32,
}

/// Collects unlisted words, and proposes definitions for them.
pub struct Proposer<'i> {
    inspector: &'i Inspector,
    worker: Worker,
    /// With how often each came.
    words: IndexMap<String, u64>,
    /// Those of all classes and words, and of the best proposals so far.
    names: FxHashSet<String>,
}

impl<'i> Proposer<'i> {
    /// # Errors
    ///
    /// The archive is damaged, or has no guesser.
    pub fn new(inspector: &'i Inspector) -> Result<Self> {
        let container = &inspector.lexicon.archive().container;
        if container
            .section(ibl_format::Section::Guesser, false)?
            .is_none()
        {
            return Err(crate::Error::new(
                "this needs the guesser, and the archive has none; build it again, without `--no-guessing`",
            ));
        }
        let classes = inspector.hierarchy.classes.iter();
        Ok(Proposer {
            inspector,
            worker: Analyzer::new(inspector.lexicon.clone())?.worker(),
            words: IndexMap::new(),
            names: classes.map(|class| class.name.to_string()).collect(),
        })
    }

    /// Adds a word, and gives whether the lexicon lacks it as it is written. Otherwise it is passed over.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn add_word(&mut self, word: &str) -> Result<bool> {
        let is_unlisted = self.inspector.lexicon.worker().lookup(word)?.len() == 0;
        if is_unlisted {
            self.count(word);
        }
        Ok(is_unlisted)
    }

    /// Adds the words of a text that the lexicon lacks in any spelling.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn add_text(&mut self, text: &str) -> Result<()> {
        let mut tokenizer = Tokenizer::new(text);
        while let Some(token) = tokenizer.next_token(&mut self.worker)? {
            if !is_verbatim(token.text()) && !self.worker.is_listed(token.text())? {
                self.count(token.text());
            }
        }
        Ok(())
    }

    fn count(&mut self, word: &str) {
        *self
            .words
            .entry(ibl_syntax::nfc(word).into_owned())
            .or_default() += 1;
    }

    /// Calls `visit` with each word and at most `limit` proposals for it, best first. There may be none.
    ///
    /// The most frequent words come first. A word is left out if the best proposal for an earlier one lists it.
    ///
    /// # Errors
    ///
    /// The archive is damaged, or `visit` fails.
    pub fn propose<E: From<crate::Error>>(
        mut self,
        limit: usize,
        mut visit: impl FnMut(&str, &[Proposal]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.words.sort_by_cached_key(|_, count| Reverse(*count));
        let mut covered = FxHashSet::<String>::default();
        for word in self.words.keys().cloned().collect::<Vec<_>>() {
            if covered.contains(&word) {
                continue;
            }
            let (mut proposals, best_name) = self.proposals(&word)?;
            proposals.truncate(limit);
            self.names.extend(best_name);
            covered.extend(
                proposals
                    .first()
                    .into_iter()
                    .flat_map(|best| best.forms.clone()),
            );
            visit(&word, &proposals)?;
        }
        Ok(())
    }

    /// The proposals for a word, best first, and the name in the best.
    fn proposals(&mut self, word: &str) -> Result<(Vec<Proposal>, Option<String>)> {
        let mut proposals = IndexMap::<String, (Proposal, String)>::new();
        for reading in self.worker.guesses(word, READINGS)?.to_vec() {
            let Some(new) = self.worker.new_word(&reading)? else {
                continue;
            };
            let (source, name) = self.definition(&new, &reading)?;
            if let Some((known, _)) = proposals.get_mut(&source) {
                known.score += reading.score();
                continue;
            }
            let forms = self.worker.forms(&reading)?;
            let forms: indexmap::IndexSet<&str> = forms.iter().map(Reading::form).collect();
            let proposal = Proposal {
                source: source.clone(),
                forms: forms.into_iter().map(String::from).collect(),
                example: stored::name(&self.inspector.lexicon, WordId(new.example as u32))?,
                score: reading.score(),
            };
            proposals.insert(source, (proposal, name));
        }
        let mut proposals: Vec<_> = proposals.into_values().collect();
        for (proposal, _) in &mut proposals {
            let attested = proposal
                .forms
                .iter()
                .filter(|&form| self.words.contains_key(form));
            proposal.score *= CORROBORATION.powi(attested.count().min(20) as i32);
        }
        proposals.sort_by(|(a, _), (b, _)| b.score.total_cmp(&a.score));
        let best_name = proposals.first().map(|(_, name)| name.clone());
        Ok((
            proposals
                .into_iter()
                .map(|(proposal, _)| proposal)
                .collect(),
            best_name,
        ))
    }

    /// What a new word has in the places of its example's strings.
    ///
    /// For a delayed word, that is the stored word which would generate it. Its lemma is new, and the rest is the
    /// example's.
    fn strings_of_stored(
        &self,
        new: &NewWord,
        reading: &Reading,
        old: &[Cow<'_, str>],
    ) -> Result<Vec<String>> {
        let lexicon = &self.inspector.lexicon;
        let example = WordId(new.example as u32);
        if lexicon.archive().tables.words.heading(example)? == new.heading {
            return Ok(new.strings.clone());
        }
        let member = Member::new(lexicon)?;
        let mut strings: Vec<_> = old.iter().map(Cow::to_string).collect();
        for entry in lexicon.worker().word(new.example, &lexicon.query())? {
            member.each_lemma(&entry, |lemma| {
                for (string, _) in strings
                    .iter_mut()
                    .zip(old)
                    .filter(|(_, old)| **old == lemma)
                {
                    *string = reading.lemma().into();
                }
                Ok(())
            })?;
        }
        Ok(strings)
    }

    /// The example's definition with the new word's strings, and the name that it gets.
    fn definition(&self, new: &NewWord, reading: &Reading) -> Result<(String, String)> {
        let inspector = self.inspector;
        let example = WordId(new.example as u32);
        let old_strings = stored::strings(&inspector.lexicon, example)?;
        let old_strings: Vec<_> = old_strings
            .among(0..old_strings.count())
            .map(String::from_utf8_lossy)
            .collect();
        let new_strings = self.strings_of_stored(new, reading, &old_strings)?;
        let named = inspector.of_word(example.into())?;
        let text = match &named {
            Named::Written(class) => inspector.classes[class.at()].to_string(),
            Named::Generated(generated) => inspector.as_if_written(generated)?,
        };
        let old_name = inspector.name_of(&named);

        // An imported word is named by its lemma and its part of speech, and so is the new one.
        let mut endings = old_strings
            .iter()
            .filter_map(|old| old_name.strip_prefix(old.as_ref()));
        let ending =
            endings.find(|ending| ending.starts_with('/') && matches!(named, Named::Written(_)));
        let stem = format!("{}{}", reading.lemma(), ending.unwrap_or_default());
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let name = std::iter::once(stem.clone())
            .chain(numbered)
            .find(|name| !self.names.contains(name));
        let name = name.unwrap_or(stem);

        let replacements: FxHashMap<String, String> = old_strings
            .iter()
            .zip(&new_strings)
            .map(|(old, new)| (Quoted(old).to_string(), Quoted(new).to_string()))
            .collect();
        let rest = after_name(&text);
        let one_line = rest.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let source = format!(
            "word {} {}",
            class_name(&name),
            with_strings(one_line.trim_start(), &replacements)
        );
        Ok((source, name))
    }
}

/// The length of the quoted text that `source` starts with.
fn quoted_length(source: &str) -> usize {
    let quote = source.as_bytes()[0];
    let mut is_escaped = false;
    for (at, byte) in source.bytes().enumerate().skip(1) {
        if byte == quote && !is_escaped {
            return at + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    source.len()
}

/// What a printed definition has after `word` and its name.
fn after_name(definition: &str) -> &str {
    let named = definition.trim_start_matches("word").trim_start();
    let length = if named.starts_with(['"', '\'']) {
        quoted_length(named)
    } else {
        named
            .find(|c| !ibl_syntax::is_name_char(c))
            .unwrap_or(named.len())
    };
    &named[length..]
}

/// Printed source with some of its strings replaced. Both sides of a replacement are in quotes.
fn with_strings(mut source: &str, replacements: &FxHashMap<String, String>) -> String {
    let mut changed = String::new();
    while let Some(start) = source.find(['"', '\'']) {
        let (quoted, rest) = source[start..].split_at(quoted_length(&source[start..]));
        changed.push_str(&source[..start]);
        changed.push_str(replacements.get(quoted).map_or(quoted, String::as_str));
        source = rest;
    }
    changed + source
}
