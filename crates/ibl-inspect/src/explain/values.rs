//! Where the values of one element come from, and which defaults lost.

use super::mentions::Mentions;
use super::replay::{Element, earliest};
use super::word::{StatementId, Word};
use crate::archive::stored::{self, PeElement};
use crate::error::Result;
use crate::text::atomic::{Atomic, atomics};
use crate::text::columns::Columns;
use crate::text::phrases::joined;
use crate::text::terms::Printer;
use ibl_format::term::{ReadTerms, Term, flag};
use ibl_format::{FeatureId, TermId};
use ibl_unify::{Arena, Kind, Scratch, Unifier};

/// An atomic feature structure of an element, with its reasons.
pub(super) struct Value {
    path: Vec<FeatureId>,
    text: String,
    /// Whether it is a predicate that waits.
    waits: bool,
    /// The statements that give it.
    givers: Vec<StatementId>,
}

/// Those of `statements` that pass the test, or all if none does.
fn preferring(
    mut statements: Vec<StatementId>,
    test: impl Fn(StatementId) -> bool,
) -> Vec<StatementId> {
    if statements.iter().any(|&id| test(id)) {
        statements.retain(|&id| test(id));
    }
    statements
}

impl Word<'_> {
    /// Explains the element at a place in the extension.
    pub fn explain_element(&self, extension: &[Element], place: usize) -> Result<String> {
        let element = &extension[place];
        let mut lines = self.heading(extension, place)?;
        let mut scratch = Scratch::default();
        let mut unifier = self.unifier(&mut scratch);
        let completion = self.complete(&mut unifier, element, None)?;

        lines.heading("values:");
        let all = atomics(&unifier.terms, completion.term);
        let mut values = Vec::new();
        for atomic in &all {
            let atomic = self.with_shared_value(&unifier.terms, atomic, &all);
            let value = self.value(&mut unifier, &completion.held, atomic)?;
            self.show_value(&value, "  ", &mut lines);
            values.push(value);
        }

        if !completion.lost.is_empty() {
            lines.heading("defaults that lost:");
        }
        for &loss in &completion.lost {
            let rivals = self.rivals(&mut unifier, &completion, loss)?;
            self.show_loss(loss.default, rivals, &values, &mut lines);
        }
        Ok(lines.to_string())
    }

    fn heading(&self, extension: &[Element], place: usize) -> Result<Columns> {
        let element = &extension[place];
        let mut lines = Columns::default();
        lines.line(format!(
            "word {} ({}), element {} of {}",
            self.name,
            self.place,
            place + 1,
            extension.len()
        ));
        let parts = stored::pe_elements(self.lexicon, element.position)?;
        let text = |PeElement { pe, at }| format!("element {} of pe-result {}", at + 1, pe.0 + 1);
        lines.line(format!(
            "from {}",
            joined(parts.into_iter().map(text), ", ")
        ));
        if !element.variants.is_empty() {
            lines.line(format!("with {}", self.variants_text(&element.variants)));
        }
        Ok(lines)
    }

    /// A path that shares a string or atoms with an earlier path is shown with that value, and not with that path.
    fn with_shared_value(&self, terms: &Arena<'_>, atomic: &Atomic, all: &[Atomic]) -> Atomic {
        let kind = self.schema.kind(self.schema.type_at(&atomic.path).domain);
        let is_known = |term| {
            matches!(
                terms.get(term),
                Term::Text(_) | Term::Set(_) | Term::Ranges(_)
            )
        };
        let mut shown = atomic.clone();
        if matches!(kind, Kind::String | Kind::Finite)
            && let Ok((TermId::ROOT, earlier)) = terms.path(atomic.value)
            && let Some(first) = all
                .iter()
                .find(|other| other.path == earlier && is_known(other.value))
        {
            shown.value = first.value;
        }
        shown
    }

    /// Finds the reasons for a value among the statements that `held`.
    pub fn value(
        &self,
        unifier: &mut Unifier<'_>,
        held: &[StatementId],
        atomic: Atomic,
    ) -> Result<Value> {
        Ok(Value {
            text: Printer::new(&self.schema, &unifier.terms).constraint(&atomic),
            waits: atomic.is_predicate(&unifier.terms),
            givers: self.givers(unifier, held, &atomic)?,
            path: atomic.path,
        })
    }

    /// The statements that give a value. Those that only supply their inputs are left to the lines of the inputs.
    fn givers(
        &self,
        unifier: &mut Unifier<'_>,
        held: &[StatementId],
        atomic: &Atomic,
    ) -> Result<Vec<StatementId>> {
        let term = unifier.terms.under(&atomic.path, atomic.value);
        let own = Mentions::of(&unifier.terms, term, TermId::ROOT);
        let mut alike = held.to_vec();
        // The unifier cannot tell that it has a disjunction or a waiting predicate already, so these go by their looks.
        Ok(match unifier.terms.get(atomic.value) {
            Term::Or(_) => {
                alike.retain(|&id| self.terms.flags(self[id].term) & flag::OR != 0);
                preferring(alike, |id| own.overlap(&self[id].mentions))
            }
            Term::Predicate(operator, _) => {
                alike.retain(|&id| self[id].mentions.operators.contains(&operator));
                let has_any_operand = |id| own.all().any(|path| self[id].mentions.reach(path));
                let has_all_operands = |id| own.all().all(|path| self[id].mentions.reach(path));
                preferring(preferring(alike, has_any_operand), has_all_operands)
            }
            _ => {
                let needed = earliest(held, |some| self.entail(unifier, some, term))?;
                preferring(needed, |id| self[id].mentions.reach(&atomic.path))
            }
        })
    }

    /// Whether `term` adds nothing to these statements.
    fn entail(
        &self,
        unifier: &mut Unifier<'_>,
        statements: &[StatementId],
        term: TermId,
    ) -> Result<bool> {
        self.replay(unifier, statements)?;
        unifier.prune()?;
        let before = unifier.freeze(None)?;
        Ok(unifier.unify(term)? && unifier.freeze(None)? == before)
    }

    /// Adds a line for each statement that gives a value.
    pub fn show_value(&self, value: &Value, indent: &str, lines: &mut Columns) {
        let waiting = if value.waits { "waiting " } else { "" };
        let left = format!("{indent}{waiting}{}", value.text);
        let Some((&first, others)) = value.givers.split_first() else {
            lines.push(left, "the types");
            return;
        };
        lines.push(left, self.origin(first, &value.text));
        for &other in others {
            lines.push("", self.origin(other, &value.text));
        }
    }

    /// Adds a default, and those of its rivals that speak of the same paths, each with its value if `values` has that.
    pub fn show_loss(
        &self,
        default: StatementId,
        rivals: Vec<StatementId>,
        values: &[Value],
        lines: &mut Columns,
    ) {
        let default = &self[default];
        let paths = &default.mentions.paths;
        lines.push(format!("  {}", default.text), &default.origin);
        if rivals.is_empty() {
            lines.line("    to itself: it never holds");
        }
        let is_near = |id| paths.iter().any(|path| self[id].mentions.reach(path));
        for rival in preferring(rivals, is_near) {
            let has_won =
                |value: &&Value| value.givers.contains(&rival) && paths.contains(&value.path);
            let text = match values.iter().find(has_won) {
                Some(value) => &value.text,
                None => &self[rival].text,
            };
            lines.push(format!("    to {text}"), self.origin(rival, text));
        }
    }

    /// Where a statement is, and what it says unless `shown` says that.
    fn origin(&self, id: StatementId, shown: &str) -> String {
        let statement = &self[id];
        // A located class leaves out the start of the path.
        let location = shown.strip_suffix(&statement.text);
        if location.is_some_and(|start| start.is_empty() || start.ends_with('^')) {
            statement.origin.clone()
        } else {
            format!("{}: {}", statement.origin, statement.text)
        }
    }
}
