//! The product's answers beside the naive ones.

use crate::naive::{self, Refusal};
use crate::random::{Case, Query};
use crate::rows::{Columns, Row, Rows, cells};
use ibl_compile::{Options, Partition, Sources, compile};
use ibl_format::WordId;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Queries that few words or none answer.
const ODD_WORDS: [&str; 4] = ["", "a", "a\u{308}", "zzz"];

/// A build may leave out warnings after this many.
const SHOWN_WARNINGS: usize = 50;

pub struct Agreement {
    /// How many results were compared.
    pub results: usize,
    /// The ways of building in which a word had several pe-results.
    pub split: Vec<&'static str>,
}

/// How a comparison ends, other than in agreement.
#[derive(Debug)]
pub enum Outcome {
    /// The naive implementation gave up.
    TooLarge,
    /// Both refuse the lexicon.
    Refused,
    /// What kind of difference there is, and its details.
    Differs(&'static str, String),
}

type Result<T> = std::result::Result<T, Outcome>;

/// Each result's word and rows.
type Answer = Vec<(String, Rows)>;

/// A way to get the rows of a result.
type Reading<'a> = dyn Fn(&ibl::Entry<'_>) -> Result<Rows> + 'a;

impl From<Refusal> for Outcome {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::TooLarge => Outcome::TooLarge,
            Refusal::Invalid(..) => Outcome::Refused,
        }
    }
}

impl From<ibl::Error> for Outcome {
    fn from(error: ibl::Error) -> Self {
        Outcome::Differs("the reader fails", error.to_string())
    }
}

fn require(holds: bool, kind: &'static str, details: impl FnOnce() -> String) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Outcome::Differs(kind, details()))
    }
}

/// Builds a case in every way and asks all of its queries.
pub fn compare(case: &Case) -> Result<Agreement> {
    catch_unwind(AssertUnwindSafe(|| builds(case)))
        .unwrap_or_else(|_| Err(Outcome::Differs("a panic", String::new())))
}

fn builds(case: &Case) -> Result<Agreement> {
    let source = case.source();
    let sources = Sources::from_text("case.ibl", &source);
    let mut ways = vec![
        ("plain", Options::default()),
        ("auto", Options::default().partition(Partition::Auto)),
    ];
    if !case.groups.is_empty() {
        ways.push((
            "named",
            Options::default()
                .partition(Partition::Named(case.groups.clone()))
                .strip(true),
        ));
    }
    let naive = match naive::Lexicon::build(&source) {
        Err(Refusal::Invalid(_, why)) => {
            for (way, options) in ways {
                require(
                    compile(&sources, &options.threads(1)).is_err(),
                    "an invalid lexicon builds",
                    || format!("{way}: {why}"),
                )?;
            }
            return Err(Outcome::Refused);
        }
        Err(Refusal::TooLarge) => {
            // The product's own check is all that is left. It may still find a word that the naive one did not reach.
            for (way, options) in ways {
                let error = compile(&sources, &options.check(true).threads(1))
                    .err()
                    .map(|error| error.to_string());
                let expected = |error: &String| {
                    error.contains("empty extension") || error.contains("chain longer")
                };
                require(
                    error.iter().all(expected),
                    "a large lexicon is refused",
                    || format!("{way}: {error:?}"),
                )?;
            }
            return Err(Outcome::TooLarge);
        }
        Ok(naive) => naive,
    };
    let (mut archives, mut lexicons) = (Vec::new(), Vec::new());
    for (way, options) in ways {
        let built = compile(&sources, &options.check(true).threads(1));
        let built = built.map_err(|error| {
            Outcome::Differs("a valid lexicon is refused", format!("{way}: {error}"))
        })?;
        let warned = built
            .warnings()
            .iter()
            .filter(|warning| warning.cause().contains("no value for the key"));
        let warned: BTreeSet<_> = warned
            .filter_map(|warning| warning.cause().split('`').nth(1))
            .map(unnumbered)
            .collect();
        let keyless: BTreeSet<_> = naive.keyless_words()?.into_iter().map(unnumbered).collect();
        let abridged = built.warnings().len() >= SHOWN_WARNINGS && warned.is_subset(&keyless);
        require(warned == keyless || abridged, "the warnings differ", || {
            format!("expected {keyless:?}, found {warned:?}")
        })?;
        let bytes = built.into_bytes();
        if !archives.contains(&bytes) {
            archives.push(bytes.clone());
            lexicons.push((way, ibl::Lexicon::from_bytes(bytes)?));
        }
    }
    let queries = case.queries.iter().filter(|query| !query.select.is_empty());
    let results = queries
        .map(|query| ask(&naive, &lexicons, query))
        .sum::<Result<_>>()?;
    let parts = |lexicon, word| {
        ibl::internal::word_parts(lexicon, WordId(word as u32)).map_or(0, |parts| parts.1.len())
    };
    let split = lexicons
        .iter()
        .filter(|(_, lexicon)| (0..lexicon.words()).any(|word| parts(lexicon, word) > 1));
    Ok(Agreement {
        results,
        split: split.map(|(way, _)| *way).collect(),
    })
}

fn ask(naive: &naive::Lexicon, lexicons: &[(&str, ibl::Lexicon)], query: &Query) -> Result<usize> {
    let paths: Vec<_> = query.select.iter().map(String::as_str).collect();
    let filter = Some(query.filter.as_str()).filter(|filter| !filter.is_empty());
    let columns = Columns::new(naive, &paths)?;
    if let Err(Refusal::Invalid(_, why)) = naive.results(Some((&naive.keys[0], "")), filter) {
        let refused = lexicons[0].1.query().filter(&query.filter).is_err();
        return require(refused, "an invalid filter is taken", || why.into()).map(|()| 0);
    }
    let mut compared = 0;
    for key in naive
        .keys
        .iter()
        .map(|key| Some(key.as_str()))
        .chain([None])
    {
        let words = key.map_or(Ok(vec![None]), |key| words_to_ask(naive, key))?;
        let expected = words.iter().map(|&word| -> Result<Answer> {
            let results = naive.results(key.zip(word), filter)?;
            results
                .iter()
                .map(|(word, element)| Ok((word.to_string(), columns.rows(element)?)))
                .collect()
        });
        let expected: Vec<_> = expected.collect::<Result<_>>()?;
        for (way, lexicon) in lexicons {
            let selection = lexicon.select(&paths)?;
            let from_rows = |entry: &ibl::Entry<'_>| rows(entry, &selection);
            let from_matrix =
                |entry: &ibl::Entry<'_>| Ok(columns.rows(&naive.branches(&entry.structure()?)?)?);
            // Reading a matrix back is slow, so only every fourth word does it.
            let readings: [(_, _, _, &Reading<'_>); 3] = [
                ("the rows differ", true, 1, &from_rows),
                ("the rows differ without plans", false, 1, &from_rows),
                ("the matrix differs", true, 4, &from_matrix),
            ];
            for (kind, plans, step, read) in readings {
                // One worker answers all words, as it remembers what their plans have in common.
                let (mut worker, compiled) = (
                    lexicon.worker(),
                    compiled(lexicon, key, filter)?.plans(plans),
                );
                for (&word, expected) in words.iter().zip(&expected).step_by(step) {
                    let found = match answer(&mut worker, &compiled, word, read) {
                        Err(Outcome::TooLarge) => continue,
                        found => found?,
                    };
                    let details = || {
                        format!(
                            "{way}, {key:?} {word:?}, {query:?}\nexpected {expected:?}\nfound    {found:?}"
                        )
                    };
                    require(agree(&columns, expected, &found), kind, details)?;
                }
            }
        }
        compared += expected.iter().map(Vec::len).sum::<usize>();
    }
    Ok(compared)
}

/// Every value of a key, and some more.
fn words_to_ask<'a>(naive: &'a naive::Lexicon, key: &str) -> Result<Vec<Option<&'a str>>> {
    let path = naive.path(key)?;
    let branches = naive
        .words
        .iter()
        .flat_map(|(_, extension)| extension.iter().flatten());
    let words: BTreeSet<_> = branches
        .filter_map(|branch| branch.text(&path))
        .chain(ODD_WORDS)
        .collect();
    Ok(words.into_iter().rev().map(Some).collect())
}

fn compiled(lexicon: &ibl::Lexicon, key: Option<&str>, filter: Option<&str>) -> Result<ibl::Query> {
    let query = key.into_iter().try_fold(lexicon.query(), ibl::Query::key)?;
    Ok(filter.into_iter().try_fold(query, ibl::Query::filter)?)
}

/// The rows of an entry, which the commands print in the same order.
fn rows(entry: &ibl::Entry<'_>, selection: &ibl::Selection) -> Result<Rows> {
    let (mut rows, mut printed) = (Vec::<Row>::new(), Vec::new());
    entry.rows(selection, |row| {
        rows.push(row.iter().map(|cell| cell.map(String::from)).collect())
    })?;
    ibl::internal::write_rows(entry, selection, b"", &mut printed)?;
    let lines: String = rows
        .iter()
        .map(|row| cells(row.clone()).collect::<Vec<_>>().join("\t") + "\n")
        .collect();
    require(
        lines.as_bytes() == printed,
        "the printed rows differ",
        || format!("{rows:?}"),
    )?;
    let distinct: Rows = rows.iter().cloned().collect();
    require(distinct.len() == rows.len(), "a row is repeated", || {
        format!("{rows:?}")
    })
    .map(|()| distinct)
}

/// The answer to a word, or without one the whole table.
fn answer(
    worker: &mut ibl::Worker,
    query: &ibl::Query,
    word: Option<&str>,
    read: &Reading<'_>,
) -> Result<Answer> {
    let result = |entry: ibl::Entry<'_>| Ok((entry.word()?.to_string(), read(&entry)?));
    if let Some(word) = word {
        return worker.find(query, word)?.map(result).collect();
    }
    let numbers = 0..worker.lexicon().words();
    let words = numbers.map(|number| {
        worker
            .word(number, query)?
            .map(result)
            .collect::<Result<Answer>>()
    });
    Ok(words.collect::<Result<Vec<_>>>()?.concat())
}

/// The name of a generated word without its `#2`.
fn unnumbered(word: &str) -> String {
    word.split('/')
        .map(|part| part.split('#').next().unwrap_or(part))
        .collect::<Vec<_>>()
        .join("/")
}

/// The results of each word in order. Generated words that differ only in their numbers count as one.
fn by_word(answer: &Answer) -> BTreeMap<String, Vec<&Rows>> {
    let mut words = BTreeMap::<_, Vec<_>>::new();
    for (word, rows) in answer {
        words.entry(unnumbered(word)).or_default().push(rows);
    }
    words
}

/// Outputs that mean the same but are packed differently need not be merged, so generated results compare as sets.
fn agree(columns: &Columns<'_>, expected: &Answer, found: &Answer) -> bool {
    let (expected, found) = (by_word(expected), by_word(found));
    expected.keys().eq(found.keys())
        && expected
            .iter()
            .zip(found.values())
            .all(|((word, expected), found)| {
                if word.contains('/') {
                    expected
                        .iter()
                        .all(|one| found.iter().any(|other| columns.agree(one, other)))
                        && found
                            .iter()
                            .all(|other| expected.iter().any(|one| columns.agree(one, other)))
                } else {
                    expected.len() == found.len()
                        && expected
                            .iter()
                            .zip(found)
                            .all(|(one, other)| columns.agree(one, other))
                }
            })
}
