//! The delayed words. They may be billions, so one word stands for all that are made by the same edge.

use super::report::within_limits;
use super::terms::Terms;
use super::words;
use ibl::{Lexicon, Position};
use ibl_format::delayed::Delayed;
use ibl_format::template::Strings;
use ibl_format::{Checked, Flaw, Tables, WordAt, WordId, require};
use ibl_syntax::nfc;
use rustc_hash::FxHashSet;

const STUCK: &str = "a program does not run on its strings";

/// For each edge that some stored word leads to, the first word that it makes.
pub(super) fn examples(delayed: &Delayed<'_>, tables: &Tables<'_>) -> Checked<Vec<WordAt>> {
    let mut seen = vec![false; delayed.node_count() as usize];
    let mut examples = Vec::new();
    for stored in (0..tables.words.total()).map(WordId) {
        let mut pending = Vec::from_iter(delayed.root(stored)?.map(|root| (root, 0)));
        while let Some((node, derivation)) = pending.pop() {
            if std::mem::replace(&mut seen[node.at()], true) {
                continue;
            }
            for edge in delayed.edges(node)? {
                let edge = delayed.edge(edge)?;
                let derivation = derivation + u64::from(edge.offset);
                examples.push(WordAt { stored, derivation });
                pending.push((edge.child, derivation));
            }
        }
    }
    Ok(examples)
}

fn each(
    lexicon: &Lexicon,
    examples: &[WordAt],
    mut check: impl FnMut(WordAt) -> Checked,
) -> Checked {
    for &word in examples {
        if let Err(flaw) = check(word) {
            let name = lexicon
                .archive()
                .tables
                .name_at(word)?
                .escape_debug()
                .to_string();
            return Err(flaw.at(format_args!("word `{name:.80}`")));
        }
    }
    Ok(())
}

/// Their strings fit their shapes, and their plans run.
pub(super) fn words(lexicon: &Lexicon, examples: &[WordAt], terms: &Terms<'_>) -> Checked {
    let tables = &lexicon.archive().tables;
    let query = lexicon.query();
    let mut worker = lexicon.worker();
    let mut strings = Strings::default();
    let mut unified = FxHashSet::default();
    each(lexicon, examples, |word| {
        require!(tables.generate(word, &mut strings)?.is_some(), "{STUCK}");
        let heading = tables.heading_at(word)?;
        tables.validate_heading(heading)?;
        require!(
            terms.slots(tables.shapes.body(heading.shape)?.main) <= strings.count(),
            "it has fewer strings than its row in section `shapes` has slots"
        );
        let entries = worker.word_at(&query, Position::of_word(word));
        for entry in within_limits(entries, STUCK)?.into_iter().flatten() {
            words::element(&entry, terms, &mut unified)?;
        }
        Ok(())
    })
}

/// Each value of each key leads back to them.
pub(super) fn lookups(lexicon: &Lexicon, examples: &[WordAt]) -> Checked {
    let tables = &lexicon.archive().tables;
    let Some(delayed) = &tables.delayed else {
        return Ok(());
    };
    let queries = lexicon
        .keys()
        .and_then(|keys| keys.iter().map(|key| lexicon.query().key(key)).collect());
    let queries: Vec<_> =
        queries.map_err(|_| Flaw("the keys of section `index` cannot be read".into()))?;
    let mut worker = lexicon.worker();
    let mut strings = Strings::default();
    each(lexicon, examples, |word| {
        let node = tables
            .generate(word, &mut strings)?
            .ok_or_else(|| Flaw(STUCK.into()))?;
        let own = strings.count();
        for row in delayed.values(node)? {
            let row = row?;
            strings.truncate(own);
            let ran = strings.run(delayed.text(row.template)?, 0, &tables.mappings);
            let value = ran.and_then(|()| str::from_utf8(strings.get(own)?).ok());
            let value = value
                .ok_or_else(|| Flaw("a template in section `delayed` gives it no value".into()))?;
            let found = worker.find(&queries[row.key as usize], &nfc(value));
            if let Some(mut entries) = within_limits(found, "its elements cannot be read")? {
                let is_found =
                    value.is_empty() || entries.any(|entry| entry.position().word_at() == word);
                require!(is_found, "lookup by key {} does not find it", row.key);
            }
        }
        Ok(())
    })
}
