//! What the source says about running text: other spellings, and compounds.

use crate::context::{Step, unless};
use ibl::Lexicon;
use ibl_format::compound::MAX_LINKS;
use ibl_format::spelling::{MAX_RULES, SpellingWriter};
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::{Compound, Definition, Spelling};

#[derive(Debug, Default)]
pub(crate) struct Stated {
    spellings: Vec<Spelling>,
    pub(super) compound: Option<Compound>,
    errors: Vec<Diagnostic>,
}

impl Stated {
    pub fn among(definitions: &[Definition]) -> Self {
        let mut stated = Stated::default();
        for definition in definitions {
            stated.add(definition);
        }
        stated
    }

    fn add(&mut self, definition: &Definition) {
        match definition {
            Definition::Spelling(rules) => self.spellings.extend(rules.iter().cloned()),
            Definition::Compound(compound) => match &self.compound {
                None => self.compound = Some(Compound::clone(compound)),
                Some(first) => {
                    let error =
                        Diagnostic::error(compound.span, "a lexicon has only one `compound`");
                    self.errors.push(error.also(first.span, "first given here"));
                }
            },
            _ => {}
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.spellings.is_empty() && self.compound.is_none()
    }

    /// Finds what is wrong with the definitions, for the lexicon that the others have made.
    pub(super) fn check(&self, lexicon: &Lexicon) -> Step<()> {
        let mut errors = self.errors.clone();
        for rule in self
            .spellings
            .iter()
            .filter(|rule| rule.from.text.is_empty())
        {
            let message = "a spelling needs some text on its left side";
            errors.push(Diagnostic::error(rule.from.span, message));
        }
        if let Some(rule) = self.spellings.get(MAX_RULES) {
            let message = format!("the limit on spellings is {MAX_RULES}");
            errors.push(Diagnostic::error(rule.from.span, message));
        }
        if let Some(compound) = &self.compound {
            if let Some(link) = compound.links.get(MAX_LINKS) {
                let message = format!("the limit on links is {MAX_LINKS}");
                errors.push(Diagnostic::error(link.text.span, message));
            }
            if let Some(last) = &compound.last
                && let Err(error) = lexicon.query().filter(&last.to_string())
            {
                errors.push(Diagnostic::error(last.span(), error.to_string()));
            }
        }
        unless(errors, ())
    }

    pub(super) fn spellings(&self) -> Option<SpellingWriter> {
        let mut section = SpellingWriter::default();
        for rule in &self.spellings {
            section.push(&rule.from.text, &rule.to.text);
        }
        (!self.spellings.is_empty()).then_some(section)
    }
}
