//! Where the values of an element come from, and which defaults lost.
//!
//! The unifier keeps no record of reasons. They are found by running it on subsets of a word's statements.

use super::statements::{Mentions, Statement, Word};
use super::text::{Atom, Printer, atoms};
use super::{Fault, Result, stored, unplaced};
use ibl::internal;
use ibl_compile::internal::{Excess, Inherited, combine};
use ibl_format::term::{ReadTerms, Term, flag};
use ibl_format::{FeatureId, TermId};
use ibl_unify::{Arena, Kind, Scratch, Unifier};
use std::fmt::Write;

/// The first column is as wide as its longest text that has at most this many characters.
const COLUMN: usize = 44;

/// Lines of two columns.
#[derive(Default)]
pub(super) struct Lines(Vec<(String, String)>);

impl Lines {
    pub fn push(&mut self, left: impl Into<String>, right: impl Into<String>) {
        self.0.push((left.into(), right.into()));
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.push("", "");
        self.push(text, "");
    }

    pub fn text(&self) -> Result<String> {
        let widths = self
            .0
            .iter()
            .filter(|line| !line.1.is_empty())
            .map(|line| line.0.chars().count());
        let (width, mut text) = (
            widths.filter(|&width| width <= COLUMN).max().unwrap_or(0),
            String::new(),
        );
        for (left, right) in &self.0 {
            if right.is_empty() {
                writeln!(text, "{left}")
            } else {
                writeln!(text, "{left:width$}  {right}")
            }?;
        }
        Ok(text)
    }
}

/// The subset of `candidates` that suffices, needs each of its members, and ends as early as possible.
///
/// All candidates together suffice, and so does any superset of a set that does.
pub(super) fn earliest(
    candidates: &[usize],
    mut suffices: impl FnMut(&[usize]) -> Result<bool>,
) -> Result<Vec<usize>> {
    let (mut needed, mut end) = (Vec::new(), candidates.len());
    loop {
        let mut start = 0;
        while start < end {
            let middle = start.midpoint(end);
            if suffices(&[&candidates[..middle], &needed].concat())? {
                end = middle
            } else {
                start = middle + 1
            }
        }
        let Some(last) = end.checked_sub(1) else {
            return Ok(needed);
        };
        needed.insert(0, candidates[last]);
        end = last;
    }
}

/// Those of `statements` that pass the test, or all if none does.
fn preferring(statements: Vec<usize>, test: impl Fn(usize) -> bool) -> Vec<usize> {
    let passed: Vec<_> = statements
        .iter()
        .copied()
        .filter(|&statement| test(statement))
        .collect();
    if passed.is_empty() {
        statements
    } else {
        passed
    }
}

/// An element after algorithm 1.
pub(super) struct Completion {
    /// The statements that hold in it, in the order of their priority.
    pub held: Vec<usize>,
    /// Each default that was skipped, with how many statements held by then.
    pub lost: Vec<(usize, usize)>,
    pub term: TermId,
}

/// An atomic feature structure of an element.
pub(super) struct Value {
    path: Vec<FeatureId>,
    text: String,
    waits: bool,
    /// The statements that give it.
    givers: Vec<usize>,
}

impl Word<'_> {
    pub(super) fn unifier<'u>(&'u self, scratch: &'u mut Scratch) -> Unifier<'u> {
        Unifier::new(&self.schema, Arena::over(self.terms.layer()), scratch)
    }

    pub(super) fn excess(&self, excess: Excess) -> Fault {
        Fault(unplaced(excess.at(&self.name, Default::default()).message))
    }

    /// Starts again with only these statements, and gives whether they are consistent.
    pub(super) fn replay(&self, unifier: &mut Unifier<'_>, statements: &[usize]) -> Result<bool> {
        unifier.start([], false)?;
        for &statement in statements {
            if !unifier.unify(self.statements[statement].term)? {
                return Ok(false);
            }
        }
        Ok(unifier.consistent()?)
    }

    /// The input of algorithm 1, without one statement if `without` names one.
    pub(super) fn inherited(&self, terms: &mut Arena<'_>, without: Option<usize>) -> Inherited {
        let of = |statements: &[usize]| -> Vec<_> {
            statements
                .iter()
                .filter(|&&at| Some(at) != without)
                .map(|&at| self.statements[at].term)
                .collect()
        };
        let mut variants = |variants: &[Vec<usize>]| {
            variants
                .iter()
                .map(|variant| terms.all(of(variant)))
                .collect()
        };
        let variants = self
            .choices
            .iter()
            .map(|choice| variants(&choice.variants))
            .collect();
        Inherited {
            mains: of(&self.certain),
            variants,
            defaults: of(&self.defaults),
        }
    }

    /// The extension: for each element, its number in the archive and the variant that it takes of each choice.
    pub fn elements(&self) -> Result<Vec<(u32, Vec<usize>)>> {
        let (mut scratch, mut choices) = (Scratch::default(), Vec::new());
        let mut unifier = self.unifier(&mut scratch);
        let classes = self.inherited(&mut unifier.terms, None);
        unifier.start([], false)?;
        let combined = combine(&mut unifier, &classes, &mut |_, choice| {
            choices.push(choice.to_vec());
            Ok(true)
        });
        combined.map_err(|excess| self.excess(excess))?;
        let (query, mut worker) = (self.lexicon.query(), self.lexicon.worker());
        let entries = worker.word(self.id.at(), &query)?;
        if entries.len() != choices.len() {
            return Err(Fault(unplaced(format_args!(
                "the stored source does not give word `{}`",
                self.name
            ))));
        }
        Ok(entries
            .map(|entry| internal::position(&entry).1)
            .zip(choices)
            .collect())
    }

    /// Leaves the element in the unifier. `without` names a statement to leave out.
    pub(super) fn complete(
        &self,
        unifier: &mut Unifier<'_>,
        choice: &[usize],
        without: Option<usize>,
    ) -> Result<Completion> {
        let variants = self
            .choices
            .iter()
            .zip(choice)
            .flat_map(|(class, &variant)| &class.variants[variant]);
        let (mut held, mut lost): (Vec<_>, _) = (
            self.certain.iter().chain(variants).copied().collect(),
            Vec::new(),
        );
        held.retain(|&at| Some(at) != without);
        self.replay(unifier, &held)?;
        for &default in self.defaults.iter().filter(|&&at| Some(at) != without) {
            if unifier.try_unify(self.statements[default].term)? {
                held.push(default);
            } else {
                lost.push((default, held.len()));
            }
        }
        unifier.prune()?;
        Ok(Completion {
            held,
            lost,
            term: unifier.freeze(None)?,
        })
    }

    /// `variant 2 of a, variant 1 of b`.
    pub(super) fn variants_text(
        &self,
        variants: impl IntoIterator<Item = (usize, usize)>,
    ) -> String {
        let text = |(class, variant): (usize, usize)| {
            format!("variant {} of {}", variant + 1, self.choices[class].class)
        };
        variants
            .into_iter()
            .map(text)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Explains the element at a position of [`Self::elements`].
    pub fn explain(&self, elements: &[(u32, Vec<usize>)], at: usize) -> Result<String> {
        let ((number, choice), mut lines, mut scratch) =
            (&elements[at], Lines::default(), Scratch::default());
        let parts = stored::parts(self.lexicon, self.id, *number)?.into_iter();
        let parts: Vec<_> = parts
            .map(|(pe, at)| format!("element {} of pe-result {}", at + 1, pe.0 + 1))
            .collect();
        lines.push(
            format!(
                "word {} ({}), element {} of {}",
                self.name,
                self.place,
                at + 1,
                elements.len()
            ),
            "",
        );
        lines.push(format!("from {}", parts.join(", ")), "");
        if !choice.is_empty() {
            lines.push(
                format!(
                    "with {}",
                    self.variants_text(choice.iter().copied().enumerate())
                ),
                "",
            );
        }
        let mut unifier = self.unifier(&mut scratch);
        let Completion { held, lost, term } = self.complete(&mut unifier, choice, None)?;
        lines.heading("values:");
        let (atoms, mut values) = (atoms(&unifier.terms, &[], term), Vec::new());
        for atom in &atoms {
            let atom = self.resolved(&unifier.terms, atom, &atoms);
            let value = self.value(&mut unifier, &held, atom)?;
            self.show(&value, "  ", &mut lines);
            values.push(value);
        }
        if !lost.is_empty() {
            lines.heading("defaults that lost:");
        }
        for (default, before) in lost {
            let clash = self.clash(&mut unifier, &held[..before], default)?;
            self.show_loss(default, clash, &values, &mut lines);
        }
        lines.text()
    }

    /// Some of the statements that held before a default lost, which it cannot be added to.
    pub(super) fn clash(
        &self,
        unifier: &mut Unifier<'_>,
        held: &[usize],
        default: usize,
    ) -> Result<Vec<usize>> {
        earliest(held, |some| {
            Ok(!self.replay(unifier, &[some, &[default]].concat())?)
        })
    }

    /// Adds a default, and the statements of its clash that speak of the same paths, each with its value if known.
    pub(super) fn show_loss(
        &self,
        default: usize,
        clash: Vec<usize>,
        values: &[Value],
        lines: &mut Lines,
    ) {
        let Statement {
            text,
            origin,
            mentions,
            ..
        } = &self.statements[default];
        lines.push(format!("  {text}"), origin);
        if clash.is_empty() {
            lines.push("    to itself: it never holds", "");
        }
        for rival in preferring(clash, |at| {
            mentions
                .paths
                .iter()
                .any(|path| self.statements[at].mentions.reach(path))
        }) {
            let won = values.iter().find(|value| {
                value.givers.contains(&rival) && mentions.paths.contains(&value.path)
            });
            let text = won.map_or(&self.statements[rival].text, |value| &value.text);
            lines.push(format!("    to {text}"), self.origin(rival, text));
        }
    }

    /// Where a statement is, and what it says unless `value` shows that.
    fn origin(&self, at: usize, value: &str) -> String {
        let Statement { text, origin, .. } = &self.statements[at];
        // A located class leaves out the start of the path.
        let is_shown = value
            .strip_suffix(text)
            .is_some_and(|start| start.is_empty() || start.ends_with('^'));
        if is_shown {
            origin.clone()
        } else {
            format!("{origin}: {text}")
        }
    }

    /// A path that shares a string or atoms with an earlier one is shown with that value.
    fn resolved(&self, terms: &Arena<'_>, (path, term): &Atom, values: &[Atom]) -> Atom {
        let is_plain = |path: &[FeatureId]| {
            matches!(
                self.schema.kind(self.schema.type_at(path).domain),
                Kind::String | Kind::Finite
            )
        };
        let shared = terms
            .path(*term)
            .ok()
            .filter(|(start, _)| *start == TermId::ROOT && is_plain(path));
        let value = shared.and_then(|(_, first)| {
            let known = |term| {
                matches!(
                    terms.get(term),
                    Term::Text(_) | Term::Set(_) | Term::Ranges(_)
                )
            };
            values
                .iter()
                .find(|(path, term)| *path == first && known(*term))
        });
        (path.clone(), value.map_or(*term, |value| value.1))
    }

    pub(super) fn value(
        &self,
        unifier: &mut Unifier<'_>,
        held: &[usize],
        atom: Atom,
    ) -> Result<Value> {
        let text = Printer {
            schema: &self.schema,
            terms: &unifier.terms,
            subject: self.schema.root(),
        }
        .constraint(&atom);
        let waits = matches!(unifier.terms.get(atom.1), Term::Predicate(..));
        Ok(Value {
            givers: self.givers(unifier, held, &atom)?,
            path: atom.0,
            text,
            waits,
        })
    }

    /// Adds a line for each statement that gives a value.
    pub(super) fn show(
        &self,
        Value {
            text,
            waits,
            givers,
            ..
        }: &Value,
        indent: &str,
        lines: &mut Lines,
    ) {
        let mut left = format!("{indent}{}{text}", if *waits { "waiting " } else { "" });
        givers
            .iter()
            .for_each(|&at| lines.push(std::mem::take(&mut left), self.origin(at, text)));
        if givers.is_empty() {
            lines.push(left, "the types");
        }
    }

    /// The statements that give a value. Those that only supply their inputs are left to the lines of the inputs.
    fn givers(
        &self,
        unifier: &mut Unifier<'_>,
        held: &[usize],
        (path, value): &Atom,
    ) -> Result<Vec<usize>> {
        let term = unifier.terms.under(path, *value);
        let (own, of) = (
            Mentions::of(&unifier.terms, term, TermId::ROOT),
            |at: usize| &self.statements[at].mentions,
        );
        let those =
            |test: &dyn Fn(usize) -> bool| held.iter().copied().filter(|&at| test(at)).collect();
        // The unifier cannot tell that it has a disjunction or a waiting predicate already, so these go by their looks.
        Ok(match unifier.terms.get(*value) {
            Term::Or(_) => {
                let disjunctive =
                    those(&|at| self.terms.flags(self.statements[at].term) & flag::OR != 0);
                preferring(disjunctive, |at| {
                    own.all()
                        .any(|path| of(at).all().any(|other| other == path))
                })
            }
            Term::Predicate(operator, _) => {
                let alike = those(&|at| of(at).operators.contains(&operator));
                let alike = preferring(alike, |at| own.all().any(|path| of(at).reach(path)));
                preferring(alike, |at| own.all().all(|path| of(at).reach(path)))
            }
            _ => {
                let needed = earliest(held, |some| {
                    self.replay(unifier, some)?;
                    unifier.prune()?;
                    let before = unifier.freeze(None)?;
                    Ok(unifier.unify(term)? && unifier.freeze(None)? == before)
                })?;
                preferring(needed, |at| of(at).reach(path))
            }
        })
    }
}
