//! Everything that a word and its superclasses say, one constraint at a time, each with its place in the source.

use super::find::Named;
use super::text::{Printer, atoms};
use super::{Inspector, Result};
use ibl::Lexicon;
use ibl_compile::internal::ClassId;
use ibl_format::term::{Operator, ReadTerms, Term};
use ibl_format::{FeatureId, TermId, WordId};
use ibl_syntax::Span;
use ibl_syntax::ast::{Constraint, SectionKind};
use ibl_unify::{Arena, Checker, Schema, Subject};
use std::borrow::Cow;

/// A main or variant constraint with more parts than this stays one statement.
const MAX_PARTS: usize = 256;

/// A constraint of a main or variant section, or an atomic default.
pub(super) struct Statement {
    /// At the location of its class.
    pub term: TermId,
    pub text: String,
    /// Its section, class and line.
    pub origin: String,
    /// For one of several variants: the position of its class in [`Word::choices`], and its own among the variants.
    pub variant: Option<(usize, usize)>,
    pub mentions: Mentions,
}

/// A class with several variants.
pub(super) struct Choice {
    pub class: String,
    /// The statements of each.
    pub variants: Vec<Vec<usize>>,
}

/// A word with the statements of its whole precedence list. Lists of statements are in the order of that list.
pub struct Word<'w> {
    pub(super) lexicon: &'w Lexicon,
    pub(super) id: WordId,
    pub(super) name: String,
    pub(super) place: String,
    pub(super) key: &'w [FeatureId],
    pub(super) schema: Schema<'w>,
    pub(super) terms: Arena<'w>,
    pub(super) statements: Vec<Statement>,
    /// The mains, and each variant that is the only one of its class.
    pub(super) certain: Vec<usize>,
    pub(super) choices: Vec<Choice>,
    pub(super) defaults: Vec<usize>,
}

/// The paths and predicates that occur in a term.
#[derive(Default)]
pub(super) struct Mentions {
    /// All paths but the inputs.
    pub paths: Vec<Vec<FeatureId>>,
    /// The operands of a predicate before its last path, from which that is usually computed.
    pub inputs: Vec<Vec<FeatureId>>,
    pub operators: Vec<Operator>,
}

impl Mentions {
    /// Only paths from `origin` count, which is the root or a generator's output.
    pub fn of(terms: &Arena<'_>, term: TermId, origin: TermId) -> Self {
        let (mut mentions, mut todo) = (
            Mentions::default(),
            vec![((origin == TermId::ROOT).then(Vec::new), term)],
        );
        while let Some((here, term)) = todo.pop() {
            let target = |path| match terms.path(path).ok()? {
                (TermId::HERE, features) => Some([here.clone()?, features].concat()),
                (start, features) => (start == origin).then_some(features),
            };
            match terms.get(term) {
                Term::All(items) | Term::Or(items) => {
                    todo.extend(
                        terms
                            .items(items)
                            .into_iter()
                            .map(|item| (here.clone(), item)),
                    );
                }
                Term::Record(items) => {
                    let below =
                        |feature| here.as_ref().map(|here| [&here[..], &[feature]].concat());
                    todo.extend(
                        terms
                            .features(items)
                            .into_iter()
                            .map(|(feature, value)| (below(feature), value)),
                    );
                }
                Term::At(path, value) => todo.push((target(path), value)),
                Term::Predicate(operator, items) => {
                    let mut operands: Vec<_> =
                        terms.items(items).into_iter().filter_map(target).collect();
                    mentions.paths.extend(operands.pop());
                    mentions.inputs.extend(operands);
                    mentions.operators.push(operator);
                }
                _ => mentions.paths.extend(target(term).into_iter().chain(here)),
            }
        }
        mentions
    }

    pub fn all(&self) -> impl Iterator<Item = &Vec<FeatureId>> {
        self.paths.iter().chain(&self.inputs)
    }

    /// Whether it has this path, or one below it.
    pub fn reach(&self, path: &[FeatureId]) -> bool {
        self.all().any(|own| own.starts_with(path))
    }
}

impl Word<'_> {
    fn add(&mut self, term: TermId, text: String, origin: String) -> usize {
        let mentions = Mentions::of(&self.terms, term, TermId::ROOT);
        self.statements.push(Statement {
            term,
            text,
            origin,
            variant: None,
            mentions,
        });
        self.statements.len() - 1
    }
}

impl Inspector<'_> {
    /// A word of the archive, to be explained.
    pub fn word(&self, id: WordId) -> Result<Word<'_>> {
        let (named, schema) = (self.of_word(id)?, self.schema()?);
        let span = match named {
            Named::Written(class) => self.hierarchy[class].span,
            Named::Generated { generator, .. } => self.hierarchy.generators[generator].span,
        };
        let mut word = Word {
            lexicon: self.lexicon,
            id,
            name: self.name_of(&named).into(),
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
            Named::Written(class) => self.add_class(&mut word, class, &[], self.name_of(&named))?,
            Named::Generated { generator, .. } => self.add_output(&mut word, generator)?,
        }
        for member in self.superclasses(&named, &mut word.terms)? {
            let (label, (_, location)) = (
                member.text(&self.hierarchy, &schema, &word.terms),
                word.terms.path(member.location)?,
            );
            self.add_class(&mut word, member.class, &location, &label)?;
        }
        Ok(word)
    }

    /// Runs `check` with a checker that adds to the word's terms.
    fn checking<T>(
        &self,
        word: &mut Word<'_>,
        subject: Subject,
        check: impl FnOnce(&mut Checker<'_>) -> T,
    ) -> T {
        let terms = Arena::on(
            &[],
            Cow::Owned(std::mem::take(&mut word.terms).into_layer()),
        );
        let mut checker = Checker::new(&word.schema, terms, self);
        checker.subject = subject;
        let result = check(&mut checker);
        word.terms = Arena::on(&[], Cow::Owned(checker.terms.into_layer()));
        result
    }

    fn add_class(
        &self,
        word: &mut Word<'_>,
        id: ClassId,
        location: &[FeatureId],
        label: &str,
    ) -> Result<()> {
        let (class, ty, schema) = (&self.classes[id.at()], self.hierarchy[id].ty, word.schema);
        let origin = |section: &str, span| format!("{section} of {label} ({})", self.place(span));
        if ty != schema.root() || !location.is_empty() {
            let term = word.terms.under(location, ty.allows);
            let text = format!("type {}", schema.type_name(ty));
            let statement = word.add(term, text, origin("main", class.name.span));
            word.certain.push(statement);
        }
        let mut variants = Vec::new();
        for section in &class.sections {
            let (kind, mut added) = (section.kind, Vec::new());
            let name = match kind {
                SectionKind::Variant => format!("variant {}", variants.len() + 1),
                _ => kind.keyword().into(),
            };
            for constraint in &section.description.0 {
                let parts = self.checking(word, Subject::Class(ty), |checker| {
                    split(checker, constraint, kind)
                });
                let parts = parts.map_err(|error| super::Fault::of(vec![*error]))?;
                for &(term, span) in &parts {
                    let (text, span) = match parts.len() {
                        1 => (constraint.to_string(), constraint.span),
                        _ => (
                            Printer {
                                schema: &schema,
                                terms: &word.terms,
                                subject: ty,
                            }
                            .description(&[], term),
                            span,
                        ),
                    };
                    let term = word.terms.locate(term, location);
                    added.push(word.add(term, text, origin(&name, span)));
                }
            }
            match kind {
                SectionKind::Main => word.certain.extend(added),
                SectionKind::Default => word.defaults.extend(added),
                SectionKind::Variant => variants.push(added),
            }
        }
        if variants.len() < 2 {
            word.certain.extend(variants.into_iter().flatten());
            return Ok(());
        }
        for (number, variant) in variants.iter().enumerate() {
            variant
                .iter()
                .for_each(|&at| word.statements[at].variant = Some((word.choices.len(), number)));
        }
        word.choices.push(Choice {
            class: label.into(),
            variants,
        });
        Ok(())
    }

    /// The main structure of a generated word. Each value has the place at which the generator first speaks of it.
    fn add_output(&self, word: &mut Word<'_>, generator: usize) -> Result<()> {
        let (main, schema) = (self.generated_main(word.id, &mut word.terms)?, word.schema);
        let generator = &self.hierarchy.generators[generator];
        let constraints = self
            .generator_named(&generator.name)
            .map_or(&[][..], |known| &known.description.0);
        let mentions: Vec<_> = self.checking(word, Subject::Generator, |checker| {
            let of = |constraint| {
                let term = checker.constraint(constraint).unwrap_or(TermId::ANY);
                Mentions::of(&checker.terms, term, TermId::OUT)
            };
            constraints.iter().map(of).collect()
        });
        for atom in atoms(&word.terms, &[], main) {
            let term = word.terms.under(&atom.0, atom.1);
            let own = Mentions::of(&word.terms, term, TermId::ROOT);
            let path = if atom.0.is_empty() {
                own.paths.first().unwrap_or(&atom.0)
            } else {
                &atom.0
            };
            let near = |other: &Vec<FeatureId>| other.starts_with(path) || path.starts_with(other);
            let found = mentions
                .iter()
                .position(|mentions| mentions.paths.iter().any(near));
            let (text, span) = match found.or_else(|| {
                mentions
                    .iter()
                    .position(|mentions| mentions.all().any(near))
            }) {
                Some(at) => (constraints[at].to_string(), constraints[at].span),
                None => {
                    let printer = Printer {
                        schema: &schema,
                        terms: &word.terms,
                        subject: schema.root(),
                    };
                    (printer.constraint(&atom), generator.span)
                }
            };
            let statement = word.add(
                term,
                text,
                format!(
                    "main of generator {} ({})",
                    generator.name,
                    self.place(span)
                ),
            );
            word.certain.push(statement);
        }
        Ok(())
    }
}

/// A constraint in the parts that a default would have, each with its place.
fn split(
    checker: &mut Checker<'_>,
    constraint: &Constraint,
    kind: SectionKind,
) -> std::result::Result<Vec<(TermId, Span)>, Box<ibl_syntax::Diagnostic>> {
    match checker.defaults(constraint) {
        Ok(parts) if kind == SectionKind::Default || parts.len() <= MAX_PARTS => Ok(parts),
        _ => Ok(vec![(checker.constraint(constraint)?, constraint.span)]),
    }
}
