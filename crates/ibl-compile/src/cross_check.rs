//! `--check`: lookup in the archive against algorithm 1, for every word and key.

use crate::context::{Context, Step, unless};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::extension::{Inherited, extension};
use crate::inherit::precedence::Precedence;
use crate::plan::equivalence::{self, MAX_BRANCHES, Meaning, Signatures};
use ibl::{Entry, Lexicon, Query, Worker};
use ibl_format::WordId;
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Rows, Scratch, Unifier};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How the archive differs from the reference, or why it could not be compared.
struct Fault(String);

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Fault(error.to_string())
    }
}

/// How much of two structures that agree was compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Compared {
    Wholly,
    /// Only the values at each path, and not which of them go together.
    PathByPath,
}

/// An element under a value of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Indexed {
    word: WordId,
    element: u32,
    value_hash: u64,
}

struct Checker<'c> {
    context: &'c Context<'c>,
    precedence: &'c Precedence,
    hierarchy: &'c Hierarchy,
    terms: &'c Arena<'c>,
    lexicon: &'c Lexicon,
    with_plans: Query,
    without_plans: Query,
    /// Per key: all that lookup finds, sorted.
    indexed: Vec<Vec<Indexed>>,
}

/// What one thread needs.
struct Bench {
    with_plans: Worker,
    without_plans: Worker,
    scratch: Scratch,
    rows: Rows,
    comparer: Comparer,
}

struct Comparer {
    reference: Signatures,
    archived: Signatures,
}

/// `words` are in the archive's order. Gives a warning if some of them could not be compared in full.
pub(crate) fn check(
    context: &Context<'_>,
    precedence: &Precedence,
    hierarchy: &Hierarchy,
    terms: &Arena<'_>,
    words: &[ClassId],
    bytes: &[u8],
) -> Step<Option<Diagnostic>> {
    let failed = |Fault(fault)| vec![Diagnostic::unplaced(format!("the check failed: {fault}"))];
    let lexicon = Lexicon::from_bytes(bytes).map_err(|error| failed(error.into()))?;
    if lexicon.words() != words.len() {
        return Err(failed(Fault(
            "the archive has another number of words".into(),
        )));
    }
    let keys = (0..hierarchy.keys.len() as u32).into_par_iter();
    let indexed = keys.map(|key| all_indexed(&lexicon, key));
    let checker = Checker {
        context,
        precedence,
        hierarchy,
        terms,
        lexicon: &lexicon,
        with_plans: lexicon.query(),
        without_plans: lexicon.query().plans(false),
        indexed: indexed.collect::<Result<_, _>>().map_err(failed)?,
    };

    let done = AtomicUsize::new(0);
    let check_word = |bench: &mut Bench, (number, &id): (usize, &ClassId)| {
        context.options.report(
            "checking",
            done.fetch_add(1, Ordering::Relaxed),
            words.len(),
        );
        checker.word(bench, id, WordId(number as u32))
    };
    let outcomes = words
        .par_iter()
        .enumerate()
        .map_init(|| checker.bench(), check_word);
    let mut errors = Vec::new();
    let mut partly = Vec::new();
    for (outcome, &id) in outcomes.collect::<Vec<_>>().into_iter().zip(words) {
        let word = &hierarchy[id];
        match outcome {
            Ok(Compared::Wholly) => {}
            Ok(Compared::PathByPath) => partly.push(word),
            Err(Fault(fault)) => {
                let message = format!("the check failed for word `{}`: {fault}", word.name);
                errors.push(Diagnostic::error(word.span, message));
            }
        }
    }
    let warning = partly.first().map(|word| {
        let others = match partly.len() - 1 {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let message = format!("the check compared word `{}`{others} only path by path", word.name);
        Diagnostic::warning(word.span, message).help(format!(
            "an element has more than {MAX_BRANCHES} branches, so it was not checked which values go together"
        ))
    });
    unless(errors, warning)
}

fn hash(value: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(value)
}

/// What lookup finds for every value in the index of a key.
fn all_indexed(lexicon: &Lexicon, key: u32) -> Result<Vec<Indexed>, Fault> {
    let query = lexicon.query().key(&lexicon.keys()?[key as usize])?;
    let mut worker = lexicon.worker();
    let mut values = lexicon
        .archive()
        .tables
        .index
        .key(key)?
        .fst()?
        .stream(b"")?;
    let mut all = Vec::new();
    while let Some((value, _)) = values.advance()? {
        for entry in worker.find(&query, str::from_utf8(value)?)? {
            all.push(Indexed {
                word: WordId(entry.position().word() as u32),
                element: entry.position().element(),
                value_hash: hash(value),
            });
        }
    }
    all.sort_unstable();
    Ok(all)
}

impl Checker<'_> {
    fn bench(&self) -> Bench {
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

    fn word(&self, bench: &mut Bench, id: ClassId, number: WordId) -> Result<Compared, Fault> {
        let word = &self.hierarchy[id];
        if self.lexicon.archive().tables.word_name(number)? != word.name {
            return Err(Fault("it has another name".into()));
        }
        let mut planned = bench.with_plans.word(number.at(), &self.with_plans)?;
        let mut completed = bench.without_plans.word(number.at(), &self.without_plans)?;
        let counts = [planned.len(), completed.len()];

        let mut count = 0;
        let mut compared = Compared::Wholly;
        let mut indexed = vec![Vec::new(); self.indexed.len()];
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
            for (path, indexed) in self.hierarchy.keys.iter().zip(&mut indexed) {
                let rows = &mut bench.rows;
                rows.clear(1);
                unifier.rows(&[path], rows)?;
                let cells = (0..rows.count()).filter_map(|row| rows.cell(row, 0));
                for cell in cells.filter(|cell| !cell.value.is_empty()) {
                    let value = ibl_syntax::nfc(str::from_utf8(cell.value)?);
                    indexed.push(Indexed {
                        word: number,
                        element,
                        value_hash: hash(value.as_bytes()),
                    });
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
        self.compare_indexes(number, indexed)?;
        Ok(compared)
    }

    /// `wanted` has, for each key, what algorithm 1 says that lookup must find of a word.
    fn compare_indexes(&self, word: WordId, wanted: Vec<Vec<Indexed>>) -> Result<(), Fault> {
        for (key, mut wanted) in wanted.into_iter().enumerate() {
            wanted.sort_unstable();
            wanted.dedup();
            let all = &self.indexed[key];
            let start = all.partition_point(|found| found.word < word);
            let end = all.partition_point(|found| found.word <= word);
            if all[start..end] != wanted {
                let path = self.context.schema.path_text(&self.hierarchy.keys[key]);
                return Err(Fault(format!("lookup by `{path}` finds other elements")));
            }
        }
        Ok(())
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
