//! The fsts, and that each of their values leads to elements which have it.

use super::report::within_limits;
use super::terms::Terms;
use ibl::{Lexicon, Path, Query, Value, Worker};
use ibl_format::index::KeyIndex;
use ibl_format::{Checked, Flaw, require};
use ibl_syntax::nfc;
use ibl_unify::Kind;

const UNREADABLE: &str = "its elements cannot be read";

pub(super) fn check(lexicon: &Lexicon, terms: &mut Terms<'_>) -> Checked {
    let archive = lexicon.archive();
    let index = &archive.tables.index;
    index.validate()?;
    for key in 0..index.key_count() {
        let domain = terms.path(index.path(key)?)?;
        require!(
            archive.schema.kind(domain) == Kind::String,
            "key {key} is not a string"
        );
    }
    let names = lexicon
        .keys()
        .map_err(|_| Flaw("its keys cannot be read".into()))?;
    for (name, number) in names.iter().zip(0..) {
        values(lexicon, name, number).map_err(|flaw| flaw.at(format_args!("key `{name:.80}`")))?;
    }
    Ok(())
}

fn values(lexicon: &Lexicon, name: &str, number: u32) -> Checked {
    let index = lexicon.archive().tables.index.key(number)?;
    let fst = index
        .fst()
        .map_err(|_| Flaw("the header or footer of its fst is wrong".into()))?;
    fst.validate().map_err(|flaw| flaw.at("its fst"))?;
    let unwritable = |_| Flaw("its path cannot be written".into());
    let mut key = Key {
        lexicon,
        index,
        query: lexicon.query().key(name).map_err(unwritable)?,
        path: lexicon.path(name).map_err(unwritable)?,
        worker: lexicon.worker(),
    };
    require!(key.query.key_number() == number, "it is there twice");

    let dead_end = |_| Flaw("its fst has a dead end, or too many values".into());
    let mut stream = fst.stream(b"")?;
    let mut count = 0;
    while let Some((text, value)) = stream.advance().map_err(dead_end)? {
        let text =
            str::from_utf8(text).map_err(|_| Flaw("a value in its fst is not UTF-8".into()))?;
        if let Err(flaw) = key.value(text, value) {
            let shown = text.escape_debug().to_string();
            return Err(flaw.at(format_args!("value `{shown:.80}`")));
        }
        count += 1;
    }
    require!(
        count == fst.keys(),
        "its fst has {count} values, and says {}",
        fst.keys()
    );
    Ok(())
}

struct Key<'k> {
    lexicon: &'k Lexicon,
    index: KeyIndex<'k>,
    query: Query,
    path: Path,
    worker: Worker,
}

impl Key<'_> {
    fn value(&mut self, text: &str, value: u64) -> Checked {
        let is_known = self.index.is_value(value, self.lexicon.words() as u32)?;
        require!(
            is_known && !text.is_empty() && nfc(text) == text,
            "it is empty, not in NFC, or leads to no list"
        );
        let fewest = usize::from(!self.index.is_shared());
        let Some(count) = self
            .count_elements(value)
            .ok()
            .flatten()
            .filter(|&count| count >= fewest)
        else {
            return Err(Flaw(
                "its list is empty, out of order, or has an element that is not there".into(),
            ));
        };
        let Some(entries) = within_limits(self.worker.find(&self.query, text), UNREADABLE)? else {
            return Ok(());
        };
        let stored = entries.filter(|entry| !entry.position().is_delayed());
        require!(
            stored.clone().count() == count
                && stored
                    .clone()
                    .all(|entry| within_limits(entry.skeletons(), UNREADABLE).is_ok()),
            "its list has a combination that is no element in section `plans`"
        );
        for entry in stored {
            let has_it = match within_limits(entry.get(&self.path), UNREADABLE)? {
                Some(Value::String(own)) => own == text || nfc(own) == text,
                Some(Value::OneOf(_)) | None => true,
                Some(_) => false,
            };
            require!(
                has_it,
                "it leads to an element that, by the sections `words` and `plans`, has another value"
            );
        }
        Ok(())
    }

    /// How many elements a value stands for, if they ascend and their words have them.
    fn count_elements(&self, value: u64) -> ibl_format::Result<Option<usize>> {
        let tables = &self.lexicon.archive().tables;
        let mut previous = None;
        let mut count = 0;
        for posting in self.index.postings(value)? {
            let posting = posting?;
            let combinations = tables.combinations(tables.words.heading(posting.word)?)?;
            for element in posting.elements {
                let next = Some((posting.word, element));
                if next <= previous || element >= combinations {
                    return Ok(None);
                }
                previous = next;
                count += 1;
            }
        }
        Ok(Some(count))
    }
}
