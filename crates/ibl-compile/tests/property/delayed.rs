//! A lexicon with delayed generators against the same lexicon without the keyword.

use crate::{morphology, random, seeds};
use fastrand::Rng;
use ibl::{Entries, Lexicon, Value};
use ibl_compile::{Options, Partition, Sources, compile};
use std::collections::BTreeSet;

/// The source with most of its generators delayed.
fn with_keyword(source: &str, rng: &mut Rng) -> String {
    let mut delayed = String::new();
    for line in source.lines() {
        if line.starts_with("generator ") && rng.u8(..5) > 0 {
            delayed.push_str("delayed ");
        }
        delayed.push_str(line);
        delayed.push('\n');
    }
    delayed
}

/// Each entry's word, with the values that it allows at some paths.
fn shown(entries: Entries<'_>, paths: &[ibl::Path]) -> Vec<String> {
    let show = |entry: ibl::Entry<'_>| {
        let values: Vec<_> = paths.iter().map(|path| entry.get(path).unwrap()).collect();
        format!("{} {values:?}", entry.word().unwrap())
    };
    entries.map(show).collect()
}

/// Compares all words, and the lookup of every value of every key and of some near misses.
fn assert_same(eager: &Lexicon, delayed: &Lexicon, context: &str) {
    let keys = eager.keys().unwrap();
    let answers = |lexicon: &Lexicon| {
        let paths: Vec<_> = keys.iter().map(|key| lexicon.path(key).unwrap()).collect();
        let mut worker = lexicon.worker();
        let query = lexicon.query();
        let mut answers = Vec::new();
        let mut values = BTreeSet::new();
        for word in lexicon.all_words() {
            let entries = worker.word_at(&query, word.unwrap()).unwrap();
            for entry in entries.clone() {
                for path in &paths {
                    match entry.get(path).unwrap() {
                        Value::OneOf(texts) => {
                            values.extend(texts.iter().map(|&text| text.to_owned()))
                        }
                        value => values.extend(value.as_str().map(str::to_owned)),
                    }
                }
            }
            answers.push(("the next word".to_owned(), shown(entries, &paths)));
        }
        for key in &keys {
            let query = lexicon.query().key(key).unwrap();
            for value in &values {
                for asked in [value.clone(), format!("{value}a"), value.replace('a', "e")] {
                    let entries = worker.find(&query, &asked).unwrap();
                    answers.push((format!("{key} {asked:?}"), shown(entries, &paths)));
                }
            }
        }
        answers
    };
    let expected = answers(eager);
    let found = answers(delayed);
    for (expected, found) in expected.iter().zip(&found) {
        assert_eq!(expected, found, "{context}");
    }
    assert_eq!(expected.len(), found.len(), "{context}");
}

/// Gives whether the source has delayed words to compare.
fn compare(source: &str, seed: u64) -> bool {
    let delayed_source = with_keyword(source, &mut Rng::with_seed(seed));
    let context = format!("seed {seed}:\n{delayed_source}");
    let partition = if seed.is_multiple_of(3) {
        Partition::Auto
    } else {
        Partition::Off
    };
    let options = Options::default()
        .threads(1)
        .partition(partition)
        .guessing(seed.is_multiple_of(5));
    let eager = compile(&Sources::from_text("case.ibl", source), &options);
    let delayed = compile(
        &Sources::from_text("case.ibl", &delayed_source),
        &options.check(true),
    );
    let (eager, delayed) = match (eager, delayed) {
        (Ok(eager), Ok(delayed)) => (eager, delayed),
        (Err(_), Err(_)) => return false,
        (Ok(_), Err(error)) if error.to_string().contains("cannot be run backwards") => {
            return false;
        }
        (Ok(_), Err(error)) => panic!("only the delayed lexicon is refused: {error}\n{context}"),
        (Err(error), Ok(_)) => panic!("only the eager lexicon is refused: {error}\n{context}"),
    };
    let eager = Lexicon::from_bytes(eager.bytes()).unwrap();
    let delayed = Lexicon::from_bytes(delayed.bytes()).unwrap();
    assert_eq!(ibl_inspect::verify::verify(&delayed), Ok(()), "{context}");
    assert_same(&eager, &delayed, &context);
    delayed.words() < eager.words()
}

#[test]
fn delaying_changes_no_answer_in_any_lexicon() {
    let has_generator = |source: &String| source.contains("\ngenerator ");
    let cases = seeds().map(|seed| {
        (
            Some(random::case(seed).source()).filter(has_generator),
            seed,
        )
    });
    let compared =
        cases.filter(|(source, seed)| source.as_ref().is_some_and(|source| compare(source, *seed)));
    assert!(compared.count() >= seeds().count() / 40);
}

#[test]
fn delaying_changes_no_answer_where_affixes_are_stacked() {
    let compared = seeds().filter(|&seed| compare(&morphology::source(seed), seed));
    assert!(compared.count() >= seeds().count() / 2);
}
