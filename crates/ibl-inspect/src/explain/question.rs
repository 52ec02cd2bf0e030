//! Which words and elements a user asks about.

use crate::archive::find::{self, Candidates, FIRST_KEY};
use crate::archive::stored;
use crate::error::{Error, Result};
use crate::hierarchy::inspector::Inspector;
use ibl_format::WordAt;
use ibl_syntax::nfc;
use std::collections::BTreeMap;

/// What [`Inspector::explain`] is to explain.
#[derive(Clone, Copy, Debug)]
pub struct Question<'q> {
    subject: Subject<'q>,
    all_elements: bool,
}

#[derive(Clone, Copy, Debug)]
enum Subject<'s> {
    FormOrName(&'s str),
    Lemma {
        lemma: &'s str,
        form: Option<&'s str>,
    },
}

impl<'q> Question<'q> {
    /// The elements that have this form, and those of the word with this name.
    pub fn form(form_or_name: &'q str) -> Self {
        Question {
            subject: Subject::FormOrName(form_or_name),
            all_elements: false,
        }
    }

    /// The words with this lemma or name: their elements that have `form`, or else their forms and failed variants.
    pub fn lemma(lemma: &'q str, form: Option<&'q str>) -> Self {
        Question {
            subject: Subject::Lemma { lemma, form },
            all_elements: false,
        }
    }

    /// Asks about every element of the words that are found.
    #[must_use]
    pub fn all_elements(mut self, all: bool) -> Self {
        self.all_elements = all;
        self
    }
}

/// Words, each with the places in its extension of the elements that have the form. `None` if no element has.
type Meant = BTreeMap<WordAt, Option<Vec<usize>>>;

impl Inspector {
    /// Calls `write` with a block of lines for each element or word that the question is about.
    ///
    /// # Errors
    ///
    /// The question is about nothing that the lexicon has, the archive is damaged, or `write` fails.
    pub fn explain<E: From<Error>>(
        &self,
        question: Question<'_>,
        mut write: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let meant = match question.subject {
            Subject::FormOrName(text) => self.by_form_or_name(&nfc(text))?,
            Subject::Lemma { lemma, form } => self.by_lemma(lemma, form)?,
        };
        for (id, with_form) in meant {
            let word = self.word(&self.of_word(id)?, id)?;
            if let Subject::Lemma { form, .. } = question.subject
                && with_form.is_none()
            {
                write(&word.explain_variants(form)?)?;
                if !question.all_elements {
                    continue;
                }
            }
            let extension = word.extension()?;
            let places = match with_form {
                Some(places) if !question.all_elements => places,
                _ => (0..extension.len()).collect(),
            };
            for place in places {
                write(&word.explain_element(&extension, place)?)?;
            }
        }
        Ok(())
    }

    fn by_form_or_name(&self, text: &str) -> Result<Meant> {
        let mut meant = Meant::new();
        for (word, places) in find::elements_with_form(&self.lexicon, text)? {
            meant.insert(word, Some(places));
        }
        if let Some(word) = stored::word_named(&self.lexicon, text)? {
            meant.entry(word).or_default();
        }
        if !meant.is_empty() {
            return Ok(meant);
        }
        if self.class_named(text).is_some() {
            return Err(Error::new(format_args!(
                "`{text}` is a class, and only a word has values to explain"
            )));
        }
        let message = format!(
            "`{text}` is no form and names no word; add `--lemma LEMMA` to see why a word lacks it"
        );
        let forms = Candidates {
            key: Some(FIRST_KEY),
            ..Candidates::default()
        };
        Err(find::unknown(&self.lexicon, message, text, forms))
    }

    fn by_lemma(&self, lemma: &str, form: Option<&str>) -> Result<Meant> {
        // No element has the empty form.
        let mut with_form = find::elements_with_form(&self.lexicon, form.unwrap_or_default())?;
        let words = find::words_with_lemma(&self.lexicon, lemma)?.into_iter();
        Ok(words.map(|word| (word, with_form.remove(&word))).collect())
    }
}
