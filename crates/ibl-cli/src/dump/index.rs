//! `ibl-dump index`.

use crate::Result;
use ibl::{Lexicon, internal};
use ibl_format::WordId;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// List this key, and not the lexicon's first
    #[arg(long, value_name = "PATH")]
    key: Option<String>,
}

/// Elements of a word, each as one number for each of its pe-results.
type Tuples = BTreeSet<Vec<u32>>;

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let key = internal::key_number(
        &arguments
            .key
            .iter()
            .try_fold(lexicon.query(), |query, key| query.key(key))?,
    );
    let mut values = ibl_inspect::key_values(lexicon, key)?;
    while let Some((text, value)) = values.advance()? {
        let mut words = BTreeMap::<WordId, Vec<u32>>::new();
        internal::each_posting(lexicon, key, value, |word, element| {
            words.entry(word).or_default().push(element)
        })?;
        for (word, elements) in words {
            let mut start = Vec::new();
            internal::push_escaped(&mut start, text);
            start.push(b'\t');
            internal::push_escaped(&mut start, internal::word_name(lexicon, word)?.as_bytes());
            for sets in products(tuples(lexicon, word, &elements)?) {
                out.write_all(&start)?;
                writeln!(out, "{sets}")?;
            }
        }
    }
    Ok(())
}

fn tuples(lexicon: &Lexicon, word: WordId, elements: &[u32]) -> Result<Tuples> {
    let (variants, parts) = internal::word_parts(lexicon, word)?;
    let digits = |element: &u32| {
        let digit = |rest: &mut u32, &(_, size): &(_, u32)| {
            Some(std::mem::replace(rest, *rest / size.max(1)) % size.max(1) + 1)
        };
        parts
            .iter()
            .scan(element / variants.max(1), digit)
            .collect()
    };
    Ok(elements.iter().map(digits).collect())
}

/// The tuples as products of sets, with a tab before each set. One product is enough unless the parts interact.
fn products(tuples: Tuples) -> Vec<String> {
    let mut rests = BTreeMap::<u32, Tuples>::new();
    for tuple in &tuples {
        let Some((&first, rest)) = tuple.split_first() else {
            return vec![String::new()];
        };
        rests.entry(first).or_default().insert(rest.to_vec());
    }
    let mut firsts = BTreeMap::<Tuples, Vec<String>>::new();
    rests
        .into_iter()
        .for_each(|(first, rest)| firsts.entry(rest).or_default().push(first.to_string()));
    let lines = |(rest, firsts): (Tuples, Vec<String>)| {
        products(rest)
            .into_iter()
            .map(move |rest| format!("\t{{{}}}{rest}", firsts.join(",")))
    };
    firsts.into_iter().flat_map(lines).collect()
}
