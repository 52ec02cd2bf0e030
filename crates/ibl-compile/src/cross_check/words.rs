//! One word of the archive against algorithm 1.

use crate::context::Context;
use crate::front::hierarchy::{Class, ClassId, Hierarchy};
use crate::inherit::extension::{Inherited, extension};
use crate::inherit::precedence::Precedence;
use crate::plan::equivalence::{self, MAX_BRANCHES, Meaning, Signatures};
use ibl::{Entry, Lexicon, Position, Query, Worker};
use ibl_format::WordAt;
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Rows, Scratch, Unifier};

/// How the archive differs from the reference, or why it could not be compared.
pub(super) struct Fault(pub String);

impl Fault {
    pub fn unplaced(self) -> Vec<Diagnostic> {
        vec![Diagnostic::unplaced(format!(
            "the check failed: {}",
            self.0
        ))]
    }
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Fault(error.to_string())
    }
}

/// How much of two structures that agree was compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Compared {
    Wholly,
    /// Only the values at each path, and not which of them go together.
    PathByPath,
}

/// What the check has found so far.
#[derive(Default)]
pub(super) struct Findings {
    pub errors: Vec<Diagnostic>,
    /// The names and places of the words that were compared path by path.
    partly: Vec<(String, ibl_syntax::Span)>,
}

pub(super) struct Checker<'c> {
    pub context: &'c Context<'c>,
    pub hierarchy: &'c Hierarchy,
    pub lexicon: &'c Lexicon,
    precedence: &'c Precedence,
    terms: &'c Arena<'c>,
    with_plans: Query,
    without_plans: Query,
}

/// What one thread needs.
pub(super) struct Bench {
    pub with_plans: Worker,
    without_plans: Worker,
    scratch: Scratch,
    rows: Rows,
    comparer: Comparer,
}

struct Comparer {
    reference: Signatures,
    archived: Signatures,
}

impl Findings {
    pub fn add(&mut self, word: &Class, outcome: Result<Compared, Fault>) {
        match outcome {
            Ok(Compared::Wholly) => {}
            Ok(Compared::PathByPath) => self.partly.push((word.name.to_string(), word.span)),
            Err(Fault(fault)) => {
                let message = format!("the check failed for word `{}`: {fault}", word.name);
                self.errors.push(Diagnostic::error(word.span, message));
            }
        }
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let ((name, span), rest) = self.partly.split_first()?;
        let others = match rest.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let message = format!("the check compared word `{name}`{others} only path by path");
        let help = format!(
            "an element has more than {MAX_BRANCHES} branches, so it was not checked which values go together"
        );
        Some(Diagnostic::warning(*span, message).help(help))
    }
}

impl<'c> Checker<'c> {
    pub fn new(
        context: &'c Context<'c>,
        precedence: &'c Precedence,
        hierarchy: &'c Hierarchy,
        terms: &'c Arena<'c>,
        lexicon: &'c Lexicon,
    ) -> Self {
        Checker {
            context,
            hierarchy,
            lexicon,
            precedence,
            terms,
            with_plans: lexicon.query(),
            without_plans: lexicon.query().plans(false),
        }
    }

    pub fn bench(&self) -> Bench {
        let archived_terms = self.lexicon.archive().tables.terms.bytes;
        Bench {
            with_plans: self.lexicon.worker(),
            without_plans: self.lexicon.worker(),
            scratch: Scratch::default(),
            rows: Rows::default(),
            comparer: Comparer {
                reference: Signatures::new(self.terms.layer().bytes().len() as u32),
                archived: Signatures::new(archived_terms.len() as u32),
            },
        }
    }

    /// Compares the elements of a word, and calls `must_find` with each key, element and value that lookup must find.
    pub fn word(
        &self,
        bench: &mut Bench,
        id: ClassId,
        at: WordAt,
        mut must_find: impl FnMut(usize, u32, &str),
    ) -> Result<Compared, Fault> {
        let word = &self.hierarchy[id];
        if self.lexicon.archive().tables.name_at(at)? != word.name {
            return Err(Fault("it has another name".into()));
        }
        let mut planned = bench
            .with_plans
            .word_at(&self.with_plans, Position::of_word(at))?;
        let mut completed = bench
            .without_plans
            .word_at(&self.without_plans, Position::of_word(at))?;
        let counts = [planned.len(), completed.len()];

        let mut count = 0;
        let mut compared = Compared::Wholly;

        let mut compare = |unifier: &mut Unifier<'_>| {
            count += 1;
            let (Some(planned), Some(completed)) = (planned.next(), completed.next()) else {
                return Err(Fault(format!("element {count} is missing")));
            };
            let form = bench.comparer.reference.of_form(unifier)?;
            for (entry, how) in [(planned, "by its plan"), (completed, "from its pe-result")] {
                let Some(extent) = bench.comparer.agreement(unifier, form, &entry)? else {
                    return Err(Fault(format!(
                        "element {count}, completed {how}, differs from algorithm 1"
                    )));
                };
                compared = compared.max(extent);
            }
            let element = planned.position().element();
            for (key, path) in self.hierarchy.keys.iter().enumerate() {
                let rows = &mut bench.rows;
                rows.clear(1);
                unifier.rows(&[path], rows)?;
                let cells = (0..rows.count()).filter_map(|row| rows.cell(row, 0));
                for cell in cells.filter(|cell| !cell.value.is_empty()) {
                    must_find(key, element, &ibl_syntax::nfc(str::from_utf8(cell.value)?));
                }
            }
            Ok(())
        };

        let classes = Inherited::new(self.terms, self.precedence.bodies(self.hierarchy, id));
        let terms = Arena::over(self.terms.layer());
        let mut unifier = Unifier::new(self.context.schema, terms, &mut bench.scratch);
        unifier.start(word.slots(), false)?;
        let mut outcome = Ok(());
        let evaluated = extension(&mut unifier, &classes, &mut |unifier, _| {
            outcome = compare(unifier);
            Ok(outcome.is_ok())
        });
        evaluated.map_err(|excess| Fault(excess.at(&word.name, word.span).message))?;
        outcome?;
        if let Some(found) = counts.into_iter().find(|&found| found != count) {
            return Err(Fault(format!(
                "it has {found} elements, and {count} by algorithm 1"
            )));
        }
        Ok(compared)
    }

    pub fn other_elements(&self, key: usize) -> Fault {
        let path = self.context.schema.path_text(&self.hierarchy.keys[key]);
        Fault(format!("lookup by `{path}` finds other elements"))
    }
}

impl Comparer {
    /// Whether an entry is the structure in `unifier`, whose packed form has the digest `form`.
    fn agreement(
        &mut self,
        unifier: &mut Unifier<'_>,
        form: u128,
        entry: &Entry<'_>,
    ) -> Result<Option<Compared>, Fault> {
        if entry.with_element(|other| self.archived.of_form(other))?? == form {
            return Ok(Some(Compared::Wholly));
        }
        // The same branches can be packed in different ways.
        let ours = self.reference.of_meaning(unifier)?;
        let theirs = entry.with_element(|other| self.archived.of_meaning(other))??;
        if let (Meaning::Branches(ours), Meaning::Branches(theirs)) = (ours, theirs) {
            return Ok((ours == theirs).then_some(Compared::Wholly));
        }
        let same = equivalence::values(unifier)? == entry.with_element(equivalence::values)??;
        Ok(same.then_some(Compared::PathByPath))
    }
}
