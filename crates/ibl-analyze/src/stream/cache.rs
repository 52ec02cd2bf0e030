//! One thread's answers to frequent queries. In running text, a few thousand words are most of the queries.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// When the answers have grown to this many bytes, the cache starts again.
const CAPACITY: usize = 3 << 20;
const MAX_QUERIES: usize = 28_000;
/// It fits the lengths of a [`Kept`].
const MAX_ANSWER: usize = 16 << 10;
/// How many queries are remembered as seen once.
const SEEN: usize = 1 << 14;

/// A query in the cache's text, with its answer after it.
#[derive(Clone, Copy)]
pub(super) struct Kept {
    start: u32,
    query_length: u16,
    answer_length: u16,
}

#[derive(Default)]
pub(super) struct Cache {
    text: Vec<u8>,
    table: HashTable<Kept>,
    /// Hashes of recent queries. An answer is kept only the second time, so that a word list costs no copying.
    seen: Vec<u16>,
}

fn query(text: &[u8], kept: Kept) -> &[u8] {
    &text[kept.start as usize..][..kept.query_length.into()]
}

impl Cache {
    /// Starts again if it is full. What [`Self::find`] has given is invalid afterwards.
    #[inline]
    pub fn make_room(&mut self) {
        if self.text.len() > CAPACITY || self.table.len() > MAX_QUERIES {
            self.text.clear();
            self.table.clear();
        }
    }

    #[inline]
    pub fn find(&self, wanted: &[u8]) -> Option<Kept> {
        let hash = FxBuildHasher.hash_one(wanted);
        let is_wanted = |&kept: &Kept| query(&self.text, kept) == wanted;
        self.table.find(hash, is_wanted).copied()
    }

    #[inline]
    pub fn answer(&self, kept: Kept) -> &[u8] {
        &self.text[kept.start as usize + usize::from(kept.query_length)..]
            [..kept.answer_length.into()]
    }

    /// Keeps an answer if its query has come before.
    #[inline]
    pub fn offer(&mut self, asked: &[u8], answer: &[u8]) {
        let hash = FxBuildHasher.hash_one(asked);
        self.seen.resize(SEEN, 0);
        let mark = (hash >> 32) as u16;
        let again = std::mem::replace(&mut self.seen[hash as usize % SEEN], mark) == mark;
        if again && asked.len().max(answer.len()) <= MAX_ANSWER && self.find(asked).is_none() {
            let kept = Kept {
                start: self.text.len() as u32,
                query_length: asked.len() as u16,
                answer_length: answer.len() as u16,
            };
            self.text.extend_from_slice(asked);
            self.text.extend_from_slice(answer);
            self.table.insert_unique(hash, kept, |&kept| {
                FxBuildHasher.hash_one(query(&self.text, kept))
            });
        }
    }
}
