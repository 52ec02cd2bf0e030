//! Collects the statements of a word from the classes of its precedence list.

use super::mentions::Mentions;
use super::word::{StatementId, Word};
use crate::error::{Error, Result};
use crate::hierarchy::inspector::Inspector;
use crate::hierarchy::named::{Generated, Named};
use crate::text::atomic::{Atomic, atomics};
use crate::text::terms::Printer;
use ibl_compile::internal::ClassId;
use ibl_format::term::ReadTerms;
use ibl_format::{FeatureId, TermId, WordAt};
use ibl_syntax::Span;
use ibl_syntax::ast::{Constraint, SectionKind};
use ibl_unify::{Arena, Checker, Subject, Type};
use std::borrow::Cow;

/// A main or variant constraint that would split into more statements than this stays one.
const MAX_SPLIT: usize = 256;

/// A member of a precedence list.
struct Located<'l> {
    class: ClassId,
    location: &'l [FeatureId],
    /// `name`, or `name at path`.
    label: &'l str,
}

/// A constraint, or a piece of one, at the root of its class.
struct Piece {
    term: TermId,
    text: String,
    span: Span,
}

impl Inspector {
    pub(super) fn word(&self, named: &Named, id: WordAt) -> Result<Word<'_>> {
        let schema = self.schema()?;
        let name = self.name_of(named);
        let span = match named {
            Named::Written(class) => self.hierarchy[*class].span,
            Named::Generated(generated) => self.hierarchy.generators[generated.generator].span,
        };
        let mut word = Word {
            lexicon: &self.lexicon,
            id,
            name: name.into(),
            place: self.place(span),
            key: &self.hierarchy.keys[0],
            schema,
            terms: Arena::on(&[], Cow::Owned(self.terms.layer().clone())),
            statements: Vec::new(),
            certain: Vec::new(),
            choices: Vec::new(),
            defaults: Vec::new(),
        };
        match named {
            Named::Written(class) => {
                let itself = Located {
                    class: *class,
                    location: &[],
                    label: name,
                };
                self.add_class(&mut word, itself)?;
            }
            Named::Generated(generated) => self.add_output(&mut word, generated)?,
        }
        for member in self.superclasses(named, &mut word.terms)? {
            let (_, location) = word.terms.path(member.location)?;
            let superclass = Located {
                class: member.class,
                location: &location,
                label: &member.text(&self.hierarchy, &schema, &word.terms),
            };
            self.add_class(&mut word, superclass)?;
        }
        Ok(word)
    }

    /// Calls `work` with a typechecker that adds to the word's terms.
    fn typechecking<T>(
        &self,
        word: &mut Word<'_>,
        subject: Subject,
        work: impl FnOnce(&mut Checker<'_>) -> T,
    ) -> T {
        let layer = std::mem::take(&mut word.terms).into_layer();
        let macros = self.macros();
        let mut checker = Checker::new(&word.schema, Arena::on(&[], Cow::Owned(layer)), &macros);
        checker.subject = subject;
        let result = work(&mut checker);
        word.terms = Arena::on(&[], Cow::Owned(checker.terms.into_layer()));
        result
    }

    fn add_class(&self, word: &mut Word<'_>, member: Located<'_>) -> Result<()> {
        let Located {
            class,
            location,
            label,
        } = member;
        let written = &self.classes[class.at()];
        let ty = self.hierarchy[class].ty;
        let origin = |section: &str, span| format!("{section} of {label} ({})", self.place(span));
        // The declared type narrows the value, and a location says that its path exists.
        if ty != word.schema.root() || !location.is_empty() {
            let term = word.terms.under(location, ty.allows);
            let text = format!("type {}", word.schema.type_name(ty));
            let statement = word.add(term, text, origin("main", written.name.span));
            word.certain.push(statement);
        }
        let mut variants = Vec::new();
        for section in &written.sections {
            let section_name = match section.kind {
                SectionKind::Variant => format!("variant {}", variants.len() + 1),
                other => other.keyword().into(),
            };
            let mut added: Vec<StatementId> = Vec::new();
            for constraint in &section.description.0 {
                for piece in self.pieces(word, ty, constraint, section.kind)? {
                    let term = word.terms.locate(piece.term, location);
                    added.push(word.add(term, piece.text, origin(&section_name, piece.span)));
                }
            }
            match section.kind {
                SectionKind::Main => word.certain.extend(added),
                SectionKind::Default => word.defaults.extend(added),
                SectionKind::Variant => variants.push(added),
            }
        }
        word.add_variants(label, variants);
        Ok(())
    }

    /// Splits a constraint as a default would be split, so that each value has the place that gave it.
    fn pieces(
        &self,
        word: &mut Word<'_>,
        ty: Type,
        constraint: &Constraint,
        kind: SectionKind,
    ) -> Result<Vec<Piece>> {
        let split = self.typechecking(word, Subject::Class(ty), |checker| {
            match checker.defaults(constraint) {
                Ok(split) if kind == SectionKind::Default || split.len() <= MAX_SPLIT => Ok(split),
                _ => match checker.constraint(constraint) {
                    Ok(whole) => Ok(vec![(whole, constraint.span)]),
                    Err(error) => Err(Error::from(*error)),
                },
            }
        })?;
        if let [(term, _)] = split[..] {
            return Ok(vec![Piece {
                term,
                text: constraint.to_string(),
                span: constraint.span,
            }]);
        }
        let printer = Printer::describing(&word.schema, &word.terms, ty);
        let piece = |(term, span)| Piece {
            term,
            text: printer.description(term),
            span,
        };
        Ok(split.into_iter().map(piece).collect())
    }

    /// Adds the main structure of a generated word. Each value has the place at which the generator first speaks of it.
    fn add_output(&self, word: &mut Word<'_>, generated: &Generated) -> Result<()> {
        let main = self.generated_main(generated, &mut word.terms)?;
        let generator = &self.hierarchy.generators[generated.generator];
        let constraints = match self.generator_named(&generator.name) {
            Some(written) => &written.description.0[..],
            None => &[],
        };
        let mentions = self.typechecking(word, Subject::Generator, |checker| {
            let mut mentions = Vec::new();
            for constraint in constraints {
                let term = checker.constraint(constraint).unwrap_or(TermId::ANY);
                mentions.push(Mentions::of(&checker.terms, term, TermId::OUT));
            }
            mentions
        });
        for atomic in atomics(&word.terms, main) {
            let term = word.terms.under(&atomic.path, atomic.value);
            let own = Mentions::of(&word.terms, term, TermId::ROOT);
            let (text, span) = match first_to_speak_of(&atomic, &own, &mentions) {
                Some(at) => (constraints[at].to_string(), constraints[at].span),
                None => {
                    let printer = Printer::new(&word.schema, &word.terms);
                    (printer.constraint(&atomic), generator.span)
                }
            };
            let place = self.place(span);
            let origin = format!("main of generator {} ({place})", generator.name);
            let statement = word.add(term, text, origin);
            word.certain.push(statement);
        }
        Ok(())
    }
}

/// Which of a generator's constraints a value of its output is laid at: the first that gives it, or else that uses it.
fn first_to_speak_of(atomic: &Atomic, own: &Mentions, constraints: &[Mentions]) -> Option<usize> {
    // A disjunction or predicate stands at the root, and goes by the first path in it.
    let path = match own.paths.first() {
        Some(first) if atomic.path.is_empty() => first,
        _ => &atomic.path,
    };
    let is_near = |other: &Vec<FeatureId>| other.starts_with(path) || path.starts_with(other);
    let gives = |mentions: &Mentions| mentions.paths.iter().any(is_near);
    let uses = |mentions: &Mentions| mentions.inputs.iter().any(is_near);
    let giver = constraints.iter().position(gives);
    giver.or_else(|| constraints.iter().position(uses))
}
