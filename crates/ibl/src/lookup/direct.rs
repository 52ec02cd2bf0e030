//! A short way from an announced word to its lines, which makes no entries.
//!
//! It takes the commonest case: the first column is a word's first string, and the memo has all others as text.

use super::ahead::Ahead;
use super::memo::{Memo, Question, TAIL_PADDING};
use crate::archive::Archive;
use crate::{Query, Selection};
use ibl_format::index::Postings;
use ibl_format::template::append_start;
use ibl_format::words::SHORT_BUFFER;
use ibl_format::{PartId, Tables, WordId};
use wide::u8x16;

/// A longer query takes the general way.
const MAX_QUERY: usize = 63;

/// With this many more words that cannot go the direct way, no further one tries it.
const MAX_DECLINED: u32 = 1000;

/// A worker's memory for the direct way.
#[derive(Debug, Default)]
pub(super) struct Direct {
    head: Head,
    /// By how much the words that cannot go that way outnumber those that have.
    declined: u32,
}

/// Why a word takes the general way.
enum Declined {
    /// The memo has yet to meet one of its plans.
    ForNow,
    ForGood,
}

/// The start of some lines, in a buffer that can be searched and copied in whole blocks.
#[derive(Debug)]
struct Head {
    bytes: [u8; MAX_QUERY + 1 + SHORT_BUFFER + 16],
    /// That of the query and its tab.
    query_length: usize,
    length: usize,
}

impl Default for Head {
    fn default() -> Self {
        Head {
            bytes: [0; _],
            query_length: 0,
            length: 0,
        }
    }
}

impl Direct {
    /// Writes the lines of an announced word if it can go this way, and gives whether it has.
    #[inline(always)]
    pub fn write(
        &mut self,
        (ahead, memo): (&mut Ahead, &mut Memo),
        archive: &Archive<'_>,
        query: &Query,
        selection: &Selection,
        word: &[u8],
        out: &mut Vec<u8>,
    ) -> bool {
        let Direct { head, declined } = self;
        if *declined >= MAX_DECLINED {
            return false;
        }
        let Some(value) = ahead.take(query.key, word) else {
            return false;
        };
        let tables = &archive.tables;
        if let (Some(value), Ok(index)) = (value, tables.index.key(query.key))
            && let Ok(postings) = index.postings(value)
        {
            let start = out.len();
            let question = memo.question_of(query, true, selection.stamp);
            match head.write(tables, (memo, question), word, postings, out) {
                Ok(()) => {
                    *declined = declined.saturating_sub(1);
                    return true;
                }
                Err(Declined::ForGood) => *declined += 1,
                Err(Declined::ForNow) => {}
            }
            out.truncate(start);
        }
        ahead.put_back();
        false
    }
}

impl Head {
    /// Appends the lines of all postings. If it declines, some may have been written.
    #[inline(always)]
    fn write(
        &mut self,
        tables: &Tables<'_>,
        (memo, question): (&Memo, Question),
        query: &[u8],
        postings: Postings<'_>,
        out: &mut Vec<u8>,
    ) -> Result<(), Declined> {
        if query.len() > MAX_QUERY || query == b"_" || postings.at_most() == 0 {
            return Err(Declined::ForGood);
        }
        self.bytes[..query.len()].copy_from_slice(query);
        self.bytes[query.len()] = b'\t';
        self.query_length = query.len() + 1;
        let mut loaded = None;
        for posting in postings {
            let posting = posting.map_err(|_| Declined::ForGood)?;
            let part = match loaded {
                Some((word, part)) if word == posting.word => part,
                _ => self.load(tables, posting.word).ok_or(Declined::ForGood)?,
            };
            loaded = Some((posting.word, part));
            for element in posting.elements {
                self.write_element(tables, (memo, question), part, element, out)?;
            }
        }
        Ok(())
    }

    /// Puts the first string of a word after the query, unless either needs an escape. Gives the word's one part.
    #[inline(never)]
    fn load(&mut self, tables: &Tables<'_>, word: WordId) -> Option<PartId> {
        let room = self.bytes.get_mut(self.query_length..)?.first_chunk_mut()?;
        let (part, length) = tables.words.first_string(word, room)?;
        if length == 1 && room[0] == b'_' {
            return None;
        }
        let end = self.query_length + length;
        *self.bytes.get_mut(end)? = b'\t';
        self.length = end + 1;

        let (blocks, _) = self.bytes.as_chunks::<16>();
        let special = |block: &[u8; 16]| {
            let [tabs, newlines, backslashes] =
                [b'\t', b'\n', b'\\'].map(|byte| u8x16::from(*block).simd_eq(u8x16::splat(byte)));
            (tabs | newlines | backslashes).to_bitmask()
        };
        // The first two such bytes must be the two tabs.
        let mut wanted = [self.query_length - 1, end].into_iter();
        for (pair, start) in blocks.as_chunks().0.iter().zip((0..).step_by(32)) {
            let [low, high] = pair;
            let mut found = special(low) | special(high) << 16;
            while found != 0 {
                let at = start + found.trailing_zeros() as usize;
                if wanted.next() != Some(at) {
                    return None;
                } else if at == end {
                    return Some(part);
                }
                found &= found - 1;
            }
        }
        None
    }

    #[inline(never)]
    fn write_element(
        &self,
        tables: &Tables<'_>,
        (memo, question): (&Memo, Question),
        part: PartId,
        element: u32,
        out: &mut Vec<u8>,
    ) -> Result<(), Declined> {
        let plan = tables.shapes.plan(part, element);
        let table = memo.of_plan(question, plan.map_err(|_| Declined::ForGood)?);
        let table = table.ok_or(Declined::ForNow)?;
        let tails = memo.tails_after_first_string(table);
        for &tail in tails.ok_or(Declined::ForGood)? {
            append_start::<64>(out, &self.bytes, self.length);
            append_start::<TAIL_PADDING>(out, memo.padded(tail), tail.length as usize);
        }
        crate::tsv::within_answer(out).map_err(|_| Declined::ForGood)
    }
}
