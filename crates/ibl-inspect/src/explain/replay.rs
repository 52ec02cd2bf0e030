//! Algorithm 1 on the statements of one word, or on some of them.

use super::word::{StatementId, Variant, Word};
use crate::archive::stored::Position;
use crate::error::{Error, Result};
use crate::hierarchy::named::not_in_source;
use ibl_compile::internal::{Inherited, combine};
use ibl_format::TermId;
use ibl_syntax::{Span, nfc};
use ibl_unify::{Arena, Rows, Scratch, Unifier};

/// An element of a word's extension.
pub(super) struct Element {
    pub position: Position,
    /// One for each choice.
    pub variants: Vec<Variant>,
}

/// An element after algorithm 1.
pub(super) struct Completion {
    /// The statements that hold in it, in the order of their priority.
    pub held: Vec<StatementId>,
    pub lost: Vec<Loss>,
    pub term: TermId,
}

/// A default that was skipped.
#[derive(Clone, Copy)]
pub(super) struct Loss {
    pub default: StatementId,
    /// How many statements held by then.
    held_before: usize,
}

/// The subset of `candidates` that suffices, needs each of its members, and ends as early as possible.
///
/// All candidates together suffice, and so does any superset of a set that does.
pub(super) fn earliest(
    candidates: &[StatementId],
    mut suffices: impl FnMut(&[StatementId]) -> Result<bool>,
) -> Result<Vec<StatementId>> {
    let mut needed = Vec::new();
    // Invariant: `candidates[..end]` and `needed` suffice together.
    let mut end = candidates.len();
    loop {
        // Find the shortest start of the candidates that does, by halving. Its last member is needed.
        let mut start = 0;
        while start < end {
            let middle = start.midpoint(end);
            if suffices(&[&candidates[..middle], &needed].concat())? {
                end = middle;
            } else {
                start = middle + 1;
            }
        }
        if end == 0 {
            return Ok(needed);
        }
        end -= 1;
        needed.insert(0, candidates[end]);
    }
}

impl Word<'_> {
    pub fn unifier<'u>(&'u self, scratch: &'u mut Scratch) -> Unifier<'u> {
        Unifier::new(&self.schema, Arena::over(self.terms.layer()), scratch)
    }

    /// Starts again with only these statements, and gives whether they are consistent.
    pub fn replay(&self, unifier: &mut Unifier<'_>, statements: &[StatementId]) -> Result<bool> {
        unifier.start([], false)?;
        for &statement in statements {
            if !unifier.unify(self[statement].term)? {
                return Ok(false);
            }
        }
        Ok(unifier.consistent()?)
    }

    /// The input of algorithm 1. `without` names a statement to leave out.
    pub fn inherited(&self, terms: &mut Arena<'_>, without: Option<StatementId>) -> Inherited {
        let terms_of = |statements: &[StatementId]| -> Vec<TermId> {
            let kept = statements.iter().filter(|&&id| Some(id) != without);
            kept.map(|&id| self[id].term).collect()
        };
        let mut variants = Vec::new();
        for choice in &self.choices {
            let each = choice.variants.iter();
            variants.push(each.map(|variant| terms.all(terms_of(variant))).collect());
        }
        Inherited {
            mains: terms_of(&self.certain),
            variants,
            defaults: terms_of(&self.defaults),
        }
    }

    /// The elements, in order.
    pub fn extension(&self) -> Result<Vec<Element>> {
        let mut scratch = Scratch::default();
        let mut unifier = self.unifier(&mut scratch);
        let classes = self.inherited(&mut unifier.terms, None);
        let mut combinations = Vec::new();
        unifier.start([], false)?;
        combine(&mut unifier, &classes, &mut |_, numbers| {
            let numbered = numbers.iter().enumerate();
            let variants = numbered.map(|(choice, &number)| Variant { choice, number });
            combinations.push(variants.collect());
            Ok(true)
        })
        .map_err(|excess| Error::from(excess.at(&self.name, Span::default())))?;

        // The archive has the same elements in the same order, and knows their numbers.
        let query = self.lexicon.query();
        let mut worker = self.lexicon.worker();
        let entries = worker.word_at(&query, ibl::Position::of_word(self.id))?;
        if entries.len() != combinations.len() {
            return Err(not_in_source(&self.name));
        }
        let elements = entries.zip(combinations).map(|(entry, variants)| Element {
            position: Position::of(&entry),
            variants,
        });
        Ok(elements.collect())
    }

    /// Completes an element, and leaves it in the unifier. `without` names a statement to leave out.
    pub fn complete(
        &self,
        unifier: &mut Unifier<'_>,
        element: &Element,
        without: Option<StatementId>,
    ) -> Result<Completion> {
        let mut held = self.statements_with(&element.variants);
        held.retain(|&id| Some(id) != without);
        self.replay(unifier, &held)?;
        let mut lost = Vec::new();
        for &default in self.defaults.iter().filter(|&&id| Some(id) != without) {
            if unifier.try_unify(self[default].term)? {
                held.push(default);
            } else {
                lost.push(Loss {
                    default,
                    held_before: held.len(),
                });
            }
        }
        unifier.prune()?;
        let term = unifier.freeze(None)?;
        Ok(Completion { held, lost, term })
    }

    /// What a default lost to: some of the statements that held before it, to which it cannot be added.
    pub fn rivals(
        &self,
        unifier: &mut Unifier<'_>,
        completion: &Completion,
        loss: Loss,
    ) -> Result<Vec<StatementId>> {
        earliest(&completion.held[..loss.held_before], |some| {
            Ok(!self.replay(unifier, &[some, &[loss.default]].concat())?)
        })
    }

    /// The values that the element in the unifier has for the first key. `None` is an unknown one.
    pub fn forms(&self, unifier: &mut Unifier<'_>) -> ibl_unify::Result<Vec<Option<String>>> {
        let mut rows = Rows::default();
        rows.clear(1);
        unifier.rows(&[self.key], &mut rows)?;
        let form = |row| {
            let cell = rows.cell(row, 0)?;
            Some(nfc(&String::from_utf8_lossy(cell.value)).into_owned())
        };
        Ok((0..rows.count()).map(form).collect())
    }

    pub fn has_form(&self, unifier: &mut Unifier<'_>, form: &str) -> ibl_unify::Result<bool> {
        let forms = self.forms(unifier)?;
        Ok(forms.iter().flatten().any(|known| known == form))
    }
}
