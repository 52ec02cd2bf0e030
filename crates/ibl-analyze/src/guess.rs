//! An unlisted word as a new word of one of the lexicon's classes.
//!
//! The longest known ending of the word lists models. A model says how to get from the form to the lemma, and from
//! there to the strings of a word. That word is completed like any other, and counts only if it has the form.
//! Completing takes most of the time, so as a rule it waits until a lemma has been ranked high enough to be wanted.

use crate::candidates::{Candidate, Span};
use crate::case::{has_letter, same_letters, small, starts_with_capital};
use crate::finder::Finder;
use crate::reading::{Element, Origin};
use crate::setup::Setup;
use ibl::Error;
use ibl_format::guesser::{
    EditId, Guesser, ListId, MAX_BEGINNING, MAX_ENDING, ModelId, Recipe, STEP,
};
use ibl_format::template::Strings;

/// A choice is dropped if the best is more than this many times as likely.
const MAX_ODDS: f32 = 50.0;
/// How much less likely each further model for one edit is.
const FURTHER_MODEL: f32 = 0.3;
/// The probability of a lemma that only a shorter ending knows.
const UNLIKELY: f32 = 0.002;

/// Sets `key` to what the guesser files a word's endings under: whether it has a capital, and its last letters.
pub fn ending_key(word: &str, key: &mut Vec<u8>) {
    // The last of several words decides how they inflect.
    let trimmed = word.trim_end_matches(['-', ' ']);
    let last = trimmed
        .bytes()
        .rposition(|byte| byte == b'-' || byte == b' ');
    key.clear();
    key.push(u8::from(starts_with_capital(
        &word[last.map_or(0, |at| at + 1)..],
    )));
    push_small(word.chars().rev().take(MAX_ENDING), key);
}

/// Sets `key` to what the guesser files a word's beginnings under.
pub fn beginning_key(word: &str, key: &mut Vec<u8>) {
    key.clear();
    push_small(word.chars().take(MAX_BEGINNING), key);
}

fn push_small(letters: impl Iterator<Item = char>, key: &mut Vec<u8>) {
    for letter in letters.map(small) {
        match u8::try_from(letter) {
            Ok(byte @ ..0x80) => key.push(byte),
            _ => key.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
}

/// A known ending of the word.
#[derive(Clone, Copy, Debug)]
struct Ending {
    bytes: usize,
    choices: ListId,
}

/// A model whose edit fits the word.
#[derive(Clone, Copy, Debug)]
struct Fit {
    model: ModelId,
    edit: EditId,
    lemma: Span,
    probability: f32,
}

/// When the words of guesses are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Completion {
    /// By [`Guessing::complete`], once their lemma is wanted.
    OnDemand,
    /// At once, so that others can take the place of those that fail.
    AtOnce,
}

/// One thread's memory for guessing.
#[derive(Debug, Default)]
pub(crate) struct Guessing {
    key: Vec<u8>,
    /// The shortest first.
    endings: Vec<Ending>,
    /// Those of the word's length and of its beginnings.
    biases: Vec<ListId>,
    fits: Vec<Fit>,
    lemma: String,
    string: String,
    slots: Strings,
    elements: Vec<u32>,
}

impl Guessing {
    /// Finds what holds for `word` with a capital and without one.
    pub fn start(&mut self, setup: &Setup, word: &str) -> Result<(), Error> {
        let Some(guesser) = &setup.learnt().guesser else {
            return Ok(());
        };
        self.biases.clear();
        self.biases.push(guesser.of_length(word.chars().count()));
        beginning_key(word, &mut self.key);
        let found = guesser.beginnings(&self.key, |_, list| self.biases.push(list));
        found.map_err(|damage| setup.blame(damage.into()))
    }

    /// Adds the likely guesses for the word that it has [started](Self::start) on, in either case.
    ///
    /// One of them has the word itself as its lemma, if any class allows that.
    pub fn add(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        word: &str,
        recased: bool,
        completion: Completion,
    ) -> Result<(), Error> {
        let Some(guesser) = &setup.learnt().guesser else {
            return Ok(());
        };
        self.find_endings(guesser, word)
            .map_err(|damage| setup.blame(damage.into()))?;
        let key = finder.found.keep(word);
        let mut has_guess = false;
        let mut has_own_lemma = false;
        for at in (0..self.endings.len()).rev() {
            self.find_fits(guesser, finder, word, self.endings[at])
                .map_err(|damage| setup.blame(damage.into()))?;
            let best = self.fits.first().map_or(0.0, |fit| fit.probability);
            let is_fallback = has_guess;
            for at in 0..self.fits.len() {
                let mut fit = self.fits[at];
                let is_own_lemma = same_letters(finder.found.text(fit.lemma), word);
                let is_likely = !is_fallback && (!has_guess || fit.probability * MAX_ODDS > best);
                if !is_likely && (has_own_lemma || !is_own_lemma) {
                    continue;
                }
                if is_fallback {
                    fit.probability = UNLIKELY;
                }
                let draft = Candidate {
                    lemma: fit.lemma,
                    origin: Origin::Guess,
                    lexicon: setup.base(),
                    key,
                    recased,
                    evidence: fit.probability,
                    model: Some(fit.model),
                    ..Candidate::default()
                };
                if completion == Completion::OnDemand {
                    finder.found.list.push(draft);
                } else if !self.complete(setup, finder, &draft)? {
                    continue;
                }
                has_guess = true;
                has_own_lemma |= is_own_lemma;
            }
            // Only a capital makes it worth looking further for the lemma that a name would have.
            if has_guess && (has_own_lemma || !starts_with_capital(word)) {
                break;
            }
        }

        Ok(())
    }

    fn find_endings(&mut self, guesser: &Guesser<'_>, word: &str) -> ibl_format::Result<()> {
        self.endings.clear();
        ending_key(word, &mut self.key);
        guesser.endings(&self.key, |length, choices| {
            // The key starts with the byte for the capital.
            let bytes = length.saturating_sub(1);
            self.endings.push(Ending { bytes, choices });
        })
    }

    /// Finds the choices of an ending that can be applied to `word`, the likeliest first.
    fn find_fits(
        &mut self,
        guesser: &Guesser<'_>,
        finder: &mut Finder,
        word: &str,
        ending: Ending,
    ) -> ibl_format::Result<()> {
        self.fits.clear();
        let mut total = 0.0;
        for choice in guesser.choices(ending.choices) {
            let choice = choice?;
            let edit_id = guesser.edit_of(choice.model)?;
            if let Some(&last) = self.fits.last()
                && last.edit == edit_id
            {
                let probability = last.probability * FURTHER_MODEL;
                self.fits.push(Fit {
                    model: choice.model,
                    probability,
                    ..last
                });
                total += probability;
                continue;
            }
            let edit = guesser.edit(edit_id)?;
            self.lemma.clear();
            let Some(changed) = edit.apply(word, &mut self.lemma) else {
                continue;
            };
            if !has_letter(&self.lemma) {
                continue;
            }
            let mut weight = -STEP * choice.steps as f32;
            // What the ending does not show is further evidence: the rest of the word, and a letter that can change.
            for &list in &self.biases {
                weight += guesser.bias(list, edit_id)?;
            }
            if changed.tail > ending.bytes {
                weight += guesser.inner_bias(edit_id)?;
            }
            let probability = weight.exp();
            let lemma = finder.found.keep(&self.lemma);
            self.fits.push(Fit {
                model: choice.model,
                edit: edit_id,
                lemma,
                probability,
            });
            total += probability;
        }
        for fit in &mut self.fits {
            fit.probability /= total.max(f32::MIN_POSITIVE);
        }
        self.fits
            .sort_by(|a, b| b.probability.total_cmp(&a.probability));
        Ok(())
    }

    /// Makes the word of a guess, adds the entries that it has with the form and the lemma, and gives whether it has any.
    pub fn complete(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        draft: &Candidate,
    ) -> Result<bool, Error> {
        let lexicon = setup.base();
        let member = &setup.members[lexicon];
        let damaged = |damage: ibl_format::Damaged| setup.blame(damage.into());
        let (Some(queries), Some(guesser), Some(model)) =
            (&member.filtered, &setup.learnt().guesser, draft.model)
        else {
            return Ok(false);
        };
        let found = &mut finder.found;
        let model = guesser.model(model).map_err(damaged)?;
        let pattern = guesser.pattern(model.pattern).map_err(damaged)?;

        let first_string = found.strings.len();
        self.slots.clear();
        for recipe in guesser.recipes(&model).map_err(damaged)? {
            self.string.clear();
            match recipe.map_err(damaged)? {
                Recipe::Constant(text) => self.string.push_str(text),
                Recipe::Edit(edit) => {
                    if edit
                        .apply(found.text(draft.lemma), &mut self.string)
                        .is_none()
                    {
                        return Ok(false);
                    }
                }
            }
            self.slots.push(self.string.as_bytes());
            let span = found.keep(&self.string);
            found.strings.push(span);
        }
        let strings = first_string..found.strings.len();

        let mappings = &member.lexicon.archive().schema.mappings;
        let mut holds = |guard| ibl_unify::guard_holds(guard, &mut self.slots, mappings);
        let guards = pattern.guards.and_then(|list| guesser.guards(list).ok());
        let fits_plans =
            guards.is_some_and(|mut guards| guards.all(|guard| guard.is_ok_and(&mut holds)));
        let query = if fits_plans {
            &queries.exact
        } else {
            &queries.without_plans
        };
        guesser
            .elements(&model, &mut self.elements)
            .map_err(damaged)?;
        let slots = (0..strings.len() as u32).filter_map(|slot| self.slots.get(slot));
        let slots: smallvec::SmallVec<[&[u8]; 4]> = slots.collect();
        let elements = Some(&self.elements[..]);
        let worker = &mut finder.workers[lexicon];

        let before = found.list.len();
        found.text(draft.key).clone_into(&mut self.string);
        let word = self.string.as_str();
        for entry in worker.unlisted(query, pattern.heading, &slots, elements, Some(word))? {
            if !member.has_form(&entry, word)? {
                continue;
            }
            let model = Candidate {
                model: None,
                element: Some(Element::Guessed {
                    heading: pattern.heading,
                    element: entry.position().element(),
                    fits_plans,
                    example: pattern.example.0,
                }),
                strings: strings.clone(),
                ..draft.clone()
            };
            found.add_entry(setup, &entry, &model)?;
        }
        if member.has_lemma_path() {
            found.keep_from(before, |found, own| found.are_equal(own.lemma, draft.lemma));
        }
        let added = &mut found.list[before..];
        let share = draft.evidence / added.len() as f32;
        for candidate in added.iter_mut() {
            candidate.evidence = share;
            candidate.lemma = draft.lemma;
        }
        Ok(!added.is_empty())
    }
}
