//! `--check`: lookup in the archive against algorithm 1, for every word and key.

use crate::context::Context;
use crate::context::{Step, unless};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::extension::{self, Inherited, extension};
use crate::inherit::precedence::Precedence;
use crate::plan::equivalence::{self, Meaning, Signatures};
use ibl::{Entry, Lexicon, Query, Worker, internal};
use ibl_format::WordId;
use ibl_format::fst::Fst;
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

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault(fault())) }
}

struct Checker<'c> {
    context: &'c Context<'c>,
    precedence: &'c Precedence,
    hierarchy: &'c Hierarchy,
    terms: &'c Arena<'c>,
    lexicon: &'c Lexicon,
    /// With plans, and from the pe-results.
    completions: [Query; 2],
    /// Per key: every value that the index has, with each word and element, sorted by those.
    postings: Vec<Vec<(WordId, u32, u64)>>,
}

/// What one thread needs.
struct Bench {
    workers: [Worker; 2],
    scratch: Scratch,
    rows: Rows,
    reference: Signatures,
    archived: Signatures,
}

/// `words` are in the archive's order.
pub(crate) fn check(
    context: &Context<'_>,
    precedence: &Precedence,
    hierarchy: &Hierarchy,
    terms: &Arena<'_>,
    words: &[ClassId],
    bytes: &[u8],
) -> Step<()> {
    let failed = |Fault(fault)| vec![Diagnostic::unplaced(format!("the check failed: {fault}"))];
    let lexicon = Lexicon::from_bytes(bytes).map_err(|error| failed(error.into()))?;
    let postings = (0..hierarchy.keys.len() as u32)
        .into_par_iter()
        .map(|key| postings(&lexicon, key));
    let postings = postings.collect::<Result<_, _>>().map_err(failed)?;
    require(lexicon.words() == words.len(), || {
        "the archive has another number of words".into()
    })
    .map_err(failed)?;
    let completions = [lexicon.query(), lexicon.query().plans(false)];
    let (checker, done) = (
        Checker {
            context,
            precedence,
            hierarchy,
            terms,
            lexicon: &lexicon,
            completions,
            postings,
        },
        AtomicUsize::new(0),
    );
    let bench = || Bench {
        workers: std::array::from_fn(|_| lexicon.worker()),
        scratch: Scratch::default(),
        rows: Rows::default(),
        reference: Signatures::new(terms.layer().bytes().len() as u32),
        archived: Signatures::new(internal::tables(&lexicon).terms.bytes.len() as u32),
    };
    let faults = words
        .par_iter()
        .enumerate()
        .map_init(bench, |bench, (number, &id)| {
            context.options.report(
                "checking",
                done.fetch_add(1, Ordering::Relaxed),
                words.len(),
            );
            let (word, Fault(fault)) = (
                &hierarchy[id],
                checker.word(bench, id, WordId(number as u32)).err()?,
            );
            Some(Diagnostic::error(
                word.span,
                format!("the check failed for word `{}`: {fault}", word.name),
            ))
        });
    unless(faults.flatten().collect(), ())
}

fn hash(value: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(value)
}

/// What lookup finds for every value of a key.
fn postings(lexicon: &Lexicon, key: u32) -> Result<Vec<(WordId, u32, u64)>, Fault> {
    let (query, mut worker) = (
        lexicon.query().key(&lexicon.keys()?[key as usize])?,
        lexicon.worker(),
    );
    let (mut values, mut all) = (
        Fst::new(internal::tables(lexicon).index.fst.bytes(key)?)?.stream(b"")?,
        Vec::new(),
    );
    while let Some((value, _)) = values.advance()? {
        let found = worker
            .find(&query, str::from_utf8(value)?)?
            .map(|entry| internal::position(&entry));
        all.extend(found.map(|(word, element)| (word, element, hash(value))));
    }
    all.sort_unstable();
    Ok(all)
}

impl Checker<'_> {
    fn word(&self, bench: &mut Bench, id: ClassId, number: WordId) -> Result<(), Fault> {
        let (
            word,
            Bench {
                workers: [first, second],
                scratch,
                rows,
                reference,
                archived,
            },
        ) = (&self.hierarchy[id], bench);
        require(
            internal::word_name(self.lexicon, number)? == word.name,
            || "it has another name".into(),
        )?;
        let mut entries = first
            .word(number.at(), &self.completions[0])?
            .zip(second.word(number.at(), &self.completions[1])?);
        let classes = Inherited::new(self.terms, self.precedence.bodies(self.hierarchy, id));
        let mut unifier = Unifier::new(
            self.context.schema,
            Arena::over(self.terms.layer()),
            scratch,
        );
        let (mut count, mut indexed, mut outcome) = (
            0,
            vec![Vec::new(); self.postings.len()],
            Ok::<(), Fault>(()),
        );
        let mut compare = |unifier: &mut Unifier<'_>| {
            count += 1;
            let (planned, completed) = entries
                .next()
                .ok_or_else(|| Fault(format!("element {count} is missing")))?;
            let (element, form) = (internal::position(&planned).1, reference.of_form(unifier)?);
            for (entry, how) in [(planned, "by its plan"), (completed, "from its pe-result")] {
                let same = internal::with_element(&entry, |other| archived.of_form(other))??
                    == form
                    || same_meaning(unifier, reference, &entry, archived)?;
                require(same, || {
                    format!("element {count}, completed {how}, differs from algorithm 1")
                })?;
            }
            for (path, indexed) in self.hierarchy.keys.iter().zip(&mut indexed) {
                rows.clear(1);
                unifier.rows(&[path], rows)?;
                for cell in (0..rows.count())
                    .filter_map(|row| rows.cell(row, 0))
                    .filter(|cell| !cell.value.is_empty())
                {
                    indexed.push((
                        number,
                        element,
                        hash(ibl_syntax::nfc(str::from_utf8(cell.value)?).as_bytes()),
                    ));
                }
            }
            Ok(())
        };
        unifier.start(word.slots(), false)?;
        let evaluated = extension(
            &mut unifier,
            &classes,
            &mut |unifier, _| -> extension::Result<bool> {
                outcome = compare(unifier);
                Ok(outcome.is_ok())
            },
        );
        evaluated.map_err(|excess| Fault(excess.at(&word.name, word.span).message))?;
        outcome?;
        for (worker, query) in [first, second].into_iter().zip(&self.completions) {
            let found = worker.word(number.at(), query)?.len();
            require(found == count, || {
                format!("it has {found} elements, and {count} by algorithm 1")
            })?;
        }
        for ((path, mut wanted), all) in self.hierarchy.keys.iter().zip(indexed).zip(&self.postings)
        {
            wanted.sort_unstable();
            wanted.dedup();
            let found = &all[all.partition_point(|found| found.0 < number)
                ..all.partition_point(|found| found.0 <= number)];
            require(found == wanted, || {
                format!(
                    "lookup by `{}` finds other elements",
                    self.context.schema.path_text(path)
                )
            })?;
        }
        Ok(())
    }
}

/// Compares two structures that are packed in different ways.
fn same_meaning(
    unifier: &mut Unifier<'_>,
    ours: &mut Signatures,
    entry: &Entry<'_>,
    theirs: &mut Signatures,
) -> Result<bool, Fault> {
    Ok(
        match (
            ours.of_meaning(unifier)?,
            internal::with_element(entry, |other| theirs.of_meaning(other))??,
        ) {
            (Meaning::Branches(ours), Meaning::Branches(theirs)) => ours == theirs,
            _ => {
                equivalence::values(unifier)?
                    == internal::with_element(entry, equivalence::values)??
            }
        },
    )
}
