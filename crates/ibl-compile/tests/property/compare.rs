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

/// One way to build a case.
struct Way {
    name: &'static str,
    options: Options,
}

fn ways(case: &Case) -> Vec<Way> {
    let way = |name, options: Options| Way {
        name,
        options: options.threads(1),
    };
    let mut ways = vec![
        way("plain", Options::default()),
        way("auto", Options::default().partition(Partition::Auto)),
    ];
    if !case.groups.is_empty() {
        let named = Partition::Named(case.groups.clone());
        ways.push(way(
            "named",
            Options::default().partition(named).strip(true),
        ));
    }
    ways
}

/// Holds the product to what is left when the naive implementation has no lexicon.
fn refused_alike(sources: &Sources, way: Way, refusal: &Refusal) -> Result<()> {
    let Way { name, options } = way;
    if let Refusal::Invalid(_, why) = refusal {
        let refused = compile(sources, &options).is_err();
        return require(refused, "an invalid lexicon builds", || {
            format!("{name}: {why}")
        });
    }
    // The product's own check is all that is left. It may still find a word that the naive one did not reach.
    let Err(error) = compile(sources, &options.check(true)) else {
        return Ok(());
    };
    let error = error.to_string();
    let expected = error.contains("empty extension") || error.contains("chain longer");
    require(expected, "a large lexicon is refused", || {
        format!("{name}: {error}")
    })
}

fn warned_alike(naive: &naive::Lexicon, built: &ibl_compile::Build) -> Result<()> {
    let mut warned = BTreeSet::new();
    for warning in built.warnings() {
        if warning.cause().contains("no value for the key") {
            warned.extend(warning.cause().split('`').nth(1).map(unnumbered));
        }
    }
    let keyless: BTreeSet<_> = naive.keyless_words()?.into_iter().map(unnumbered).collect();
    let abridged = built.warnings().len() >= SHOWN_WARNINGS && warned.is_subset(&keyless);
    require(warned == keyless || abridged, "the warnings differ", || {
        format!("expected {keyless:?}, found {warned:?}")
    })
}

fn has_a_split_word(lexicon: &ibl::Lexicon) -> bool {
    (0..lexicon.words()).any(|word| {
        let words = &lexicon.archive().tables.words;
        let heading = words.heading(WordId(word as u32));
        heading.is_ok_and(|heading| words.parts(heading).count() > 1)
    })
}

fn builds(case: &Case) -> Result<Agreement> {
    let source = case.source();
    let sources = Sources::from_text("case.ibl", &source);
    let naive = match naive::Lexicon::build(&source) {
        Ok(naive) => naive,
        Err(refusal) => {
            for way in ways(case) {
                refused_alike(&sources, way, &refusal)?;
            }
            return Err(refusal.into());
        }
    };

    let mut archives = Vec::new();
    let mut lexicons = Vec::new();
    let mut split = Vec::new();
    for Way { name, options } in ways(case) {
        let built = compile(&sources, &options.check(true)).map_err(|error| {
            Outcome::Differs("a valid lexicon is refused", format!("{name}: {error}"))
        })?;
        warned_alike(&naive, &built)?;
        let bytes = built.into_bytes();
        if archives.contains(&bytes) {
            continue;
        }
        let lexicon = ibl::Lexicon::from_bytes(&bytes)?;
        if has_a_split_word(&lexicon) {
            split.push(name);
        }
        archives.push(bytes);
        lexicons.push((name, lexicon));
    }

    let mut results = 0;
    for query in case.queries.iter().filter(|query| !query.select.is_empty()) {
        results += ask(&naive, &lexicons, query)?;
    }
    Ok(Agreement { results, split })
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
                let mut worker = lexicon.worker();
                let compiled = compiled(lexicon, key, filter)?.plans(plans);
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
    let mut rows = Vec::<Row>::new();
    let mut printed = Vec::new();
    entry.rows(selection, |row| {
        rows.push(row.iter().map(|cell| cell.map(String::from)).collect())
    })?;
    entry.write_rows(selection, b"", &mut printed)?;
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
        .map(|step| step.split('#').next().unwrap_or(step))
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
    let expected = by_word(expected);
    let found = by_word(found);
    let word_agrees = |word: &String| {
        let expected = &expected[word];
        let found = &found[word];
        let is_found = |one: &&Rows| found.iter().any(|other| columns.agree(one, other));
        let is_expected = |other: &&Rows| expected.iter().any(|one| columns.agree(one, other));
        if word.contains('/') {
            return expected.iter().all(is_found) && found.iter().all(is_expected);
        }
        let mut pairs = expected.iter().zip(found);
        expected.len() == found.len() && pairs.all(|(one, other)| columns.agree(one, other))
    };
    expected.keys().eq(found.keys()) && expected.keys().all(word_agrees)
}
