//! The fsts, and that each of their values leads to elements which have it.

use super::terms::Terms;
use super::{Checked, Flaw, below, require, rows, starts, within_limits};
use ibl::{Lexicon, Path, Query, Value, Worker, internal};
use ibl_compile::internal::MAX_KEYS;
use ibl_format::TermId;
use ibl_format::fst::{Fst, State};
use ibl_syntax::nfc;
use ibl_unify::Kind;

const UNREADABLE: &str = "its elements cannot be read";

pub(super) fn check(lexicon: &Lexicon, terms: &mut Terms<'_>) -> Checked {
    let index = &internal::tables(lexicon).index;
    let (keys, lists) = (
        index.fst.len(),
        index.posting_starts.len().saturating_sub(1),
    );
    require!((1..=MAX_KEYS as u32).contains(&keys), "it has {keys} keys");
    rows(keys, &[index.path, index.list_bits])?;
    rows(index.word.len(), &[index.base, index.bits])?;
    starts(&index.list_starts, keys, lists)?;
    starts(&index.posting_starts, lists, index.word.len())?;
    below(&index.list_bits, 33, "bit")?;
    for key in 0..keys {
        let domain = terms.path(TermId(index.path.get(key)?))?;
        require!(
            internal::schema(lexicon).kind(domain) == Kind::String,
            "key {key} is not a string"
        );
    }
    let names = lexicon
        .keys()
        .map_err(|_| Flaw("its keys cannot be read".into()))?;
    names.iter().zip(0..).try_for_each(|(name, key)| {
        values(lexicon, name, key).map_err(|flaw| flaw.at(format_args!("key `{name:.80}`")))
    })
}

/// Every node that the root leads to. A transition can only be read if it leads down, so there is no cycle.
fn nodes(fst: &Fst<'_>, size: usize) -> Checked {
    let (mut seen, mut todo) = (vec![false; size], vec![fst.root().address]);
    while let Some(address) = todo.pop() {
        let state = State { address, output: 0 };
        let node = fst.node(state)?;
        if std::mem::replace(&mut seen[address], true) {
            continue;
        }
        let mut previous = None;
        for transition in 0..node.count {
            let (input, next) = (node.input(transition)?, node.follow(transition)?);
            require!(
                previous.replace(input) < Some(input),
                "the inputs of the node at {address} do not ascend"
            );
            require!(
                fst.step(state, input)? == Some(next),
                "the table of the node at {address} lacks an input"
            );
            todo.push(next.address);
        }
        // Only wide nodes have a table, and the rest are too many to try every byte on.
        if node.count > 8 {
            let taken = (0..=u8::MAX)
                .filter(|&input| fst.step(state, input) != Ok(None))
                .count();
            require!(
                taken == node.count,
                "the table of the node at {address} has an input too many"
            );
        }
    }
    Ok(())
}

fn values(lexicon: &Lexicon, name: &str, number: u32) -> Checked {
    let bytes = internal::tables(lexicon).index.fst.bytes(number)?;
    let fst =
        Fst::new(bytes).map_err(|_| Flaw("the header or footer of its fst is wrong".into()))?;
    nodes(&fst, bytes.len()).map_err(|flaw| flaw.at("its fst"))?;
    let compiled = lexicon
        .query()
        .key(name)
        .and_then(|query| Ok((query, lexicon.path(name)?)));
    let (query, path) = compiled.map_err(|_| Flaw("its path cannot be written".into()))?;
    require!(internal::key_number(&query) == number, "it is there twice");
    let (mut key, mut stream) = (
        Key {
            lexicon,
            number,
            query,
            path,
            worker: lexicon.worker(),
        },
        fst.stream(b"")?,
    );
    let mut count = 0;
    while let Some((text, value)) = stream
        .advance()
        .map_err(|_| Flaw("its fst has a dead end, or too many values".into()))?
    {
        let text =
            str::from_utf8(text).map_err(|_| Flaw("a value in its fst is not UTF-8".into()))?;
        key.value(text, value).map_err(|flaw| {
            flaw.at(format_args!(
                "value `{:.80}`",
                text.escape_debug().to_string()
            ))
        })?;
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
    number: u32,
    query: Query,
    path: Path,
    worker: Worker,
}

impl Key<'_> {
    fn value(&mut self, text: &str, value: u64) -> Checked {
        let (index, words) = (
            &internal::tables(self.lexicon).index,
            self.lexicon.words() as u64,
        );
        let bits = index.list_bits.get(self.number)?;
        let known = value >> bits < words
            && value & ((1 << bits) - 1) < index.list_starts.range(self.number)?.len() as u64;
        require!(
            known && !text.is_empty() && nfc(text) == text,
            "it is empty, not in NFC, or leads to no list"
        );
        let (mut previous, mut count, mut sound, mut combinations) = (None, 0, true, 0);
        let listed = internal::each_posting(self.lexicon, self.number, value, |word, element| {
            if previous.is_none_or(|(last, _)| last != word) {
                let parts = internal::word_parts(self.lexicon, word);
                combinations = parts.map_or(0, |(variants, parts)| {
                    parts.iter().fold(variants, |all, part| all * part.1)
                });
            }
            sound &=
                previous.replace((word, element)) < Some((word, element)) && element < combinations;
            count += 1;
        });
        require!(
            listed.is_ok() && sound && count > 0,
            "its list is empty, out of order, or has an element that is not there"
        );
        let Some(entries) = within_limits(self.worker.find(&self.query, text), UNREADABLE)? else {
            return Ok(());
        };
        require!(
            entries.len() == count,
            "its list has a combination that is no element in section `plans`"
        );
        for entry in entries {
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
}
