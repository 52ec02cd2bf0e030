//! Everything that a word and its superclasses say, one constraint at a time, each with its place in the source.

use super::mentions::Mentions;
use crate::text::phrases::joined;
use ibl::Lexicon;
use ibl_format::{FeatureId, TermId, WordAt};
use ibl_unify::{Arena, Schema};
use std::ops::Index;

/// A place in [`Word::statements`]. Their order is that of the precedence list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StatementId(pub usize);

/// A constraint of a main or variant section, or an atomic default.
pub(super) struct Statement {
    /// At the location of its class.
    pub term: TermId,
    pub text: String,
    /// Its section, class and line.
    pub origin: String,
    /// The variant that it belongs to, if that is one of several.
    pub variant: Option<Variant>,
    pub mentions: Mentions,
}

/// A class with several variants.
pub(super) struct Choice {
    pub class: String,
    /// The statements of each.
    pub variants: Vec<Vec<StatementId>>,
}

/// One variant of a [`Choice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variant {
    /// A place in [`Word::choices`].
    pub choice: usize,
    /// Counted from 0.
    pub number: usize,
}

/// A word with the statements of its whole precedence list.
pub(super) struct Word<'w> {
    pub lexicon: &'w Lexicon,
    pub id: WordAt,
    pub name: String,
    /// `file:line`.
    pub place: String,
    /// The path of the first key.
    pub key: &'w [FeatureId],
    pub schema: Schema<'w>,
    pub terms: Arena<'w>,
    pub statements: Vec<Statement>,
    /// The mains, and each variant that is the only one of its class.
    pub certain: Vec<StatementId>,
    pub choices: Vec<Choice>,
    /// In the order of their priority.
    pub defaults: Vec<StatementId>,
}

impl Index<StatementId> for Word<'_> {
    type Output = Statement;

    fn index(&self, id: StatementId) -> &Statement {
        &self.statements[id.0]
    }
}

impl Word<'_> {
    pub fn add(&mut self, term: TermId, text: String, origin: String) -> StatementId {
        self.statements.push(Statement {
            term,
            text,
            origin,
            variant: None,
            mentions: Mentions::of(&self.terms, term, TermId::ROOT),
        });
        StatementId(self.statements.len() - 1)
    }

    /// Adds the variants of a class, whose statements have been added.
    pub fn add_variants(&mut self, class: &str, variants: Vec<Vec<StatementId>>) {
        if variants.len() < 2 {
            self.certain.extend(variants.into_iter().flatten());
            return;
        }
        let choice = self.choices.len();
        for (number, statements) in variants.iter().enumerate() {
            for statement in statements {
                self.statements[statement.0].variant = Some(Variant { choice, number });
            }
        }
        let class = class.into();
        self.choices.push(Choice { class, variants });
    }

    /// The certain statements, and then those of some variants.
    pub fn statements_with(&self, variants: &[Variant]) -> Vec<StatementId> {
        let mut statements = self.certain.clone();
        for variant in variants {
            statements.extend(&self.choices[variant.choice].variants[variant.number]);
        }
        statements
    }

    /// `variant 2 of a, variant 1 of b`.
    pub fn variants_text(&self, variants: &[Variant]) -> String {
        let text = |variant: &Variant| {
            let class = &self.choices[variant.choice].class;
            format!("variant {} of {class}", variant.number + 1)
        };
        joined(variants.iter().map(text), ", ")
    }
}
