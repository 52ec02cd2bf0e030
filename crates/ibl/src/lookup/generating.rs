//! Runs delayed generators forwards, to see which candidates have a key's value.

use super::engine::is_in_nfc;
use super::hit::Hit;
use super::stripping::Stripping;
use crate::Result;
use ibl_format::template::Strings;
use ibl_format::words::Heading;
use ibl_format::{Tables, WordAt};
use std::ops::Range;

/// One worker's memory for delayed words.
#[derive(Debug, Default)]
pub(crate) struct Generating {
    pub stripping: Stripping,
    pub candidates: Vec<WordAt>,
    /// The own strings of the last word.
    pub strings: Strings,
    /// Its elements that have the value, in ascending order.
    pub elements: Vec<u32>,
    normal: String,
    names: Vec<u8>,
    /// Each word's name among `names`, and its hits.
    runs: Vec<(Range<usize>, Range<usize>)>,
    sorted: Vec<Hit>,
}

impl Generating {
    pub fn new(tables: &Tables<'_>) -> Box<Self> {
        Box::new(Generating {
            stripping: Stripping::new(tables),
            ..Generating::default()
        })
    }
    /// Computes a delayed word, and gives its heading if some of its elements have `value` for a key.
    #[inline]
    pub fn with_value(
        &mut self,
        tables: &Tables<'_>,
        word: WordAt,
        key: u32,
        value: &[u8],
    ) -> Result<Option<Heading>> {
        let (Some(delayed), Some(node)) =
            (&tables.delayed, tables.generate(word, &mut self.strings)?)
        else {
            return Ok(None);
        };
        self.elements.clear();
        let own = self.strings.count();
        for row in delayed.values(node)? {
            let row = row?;
            if row.key != key {
                continue;
            }
            let ran = self
                .strings
                .run(delayed.text(row.template)?, 0, &tables.mappings);
            let computed = ran.and_then(|()| self.strings.get(own));
            if computed.is_some_and(|computed| is_in_nfc(computed, value, &mut self.normal)) {
                self.elements.extend(row.elements);
            }
            self.strings.truncate(own);
        }
        if self.elements.is_empty() {
            return Ok(None);
        }
        self.elements.sort_unstable();
        self.elements.dedup();
        Ok(Some(delayed.heading(node)?))
    }

    /// Puts hits in the order of their words' names. Those of one word lie together, and keep their order.
    pub fn sort(&mut self, tables: &Tables<'_>, hits: &mut [Hit]) -> Result<()> {
        let same_word = |a: &Hit, b: &Hit| a.word.at() == b.word.at();
        if hits.chunk_by(same_word).nth(1).is_none() {
            return Ok(());
        }
        self.names.clear();
        self.runs.clear();
        let mut start = 0;
        for run in hits.chunk_by(same_word) {
            let name_start = self.names.len();
            tables.push_name_at(run[0].word.at(), &mut self.strings, &mut self.names)?;
            if self.names.len() > ibl_format::template::MAX_TEXT {
                return Err(super::hit::too_many());
            }
            self.runs
                .push((name_start..self.names.len(), start..start + run.len()));
            start += run.len();
        }
        let name = |range: &Range<usize>| &self.names[range.clone()];
        self.runs.sort_unstable_by(|(a, first), (b, second)| {
            name(a).cmp(name(b)).then(first.start.cmp(&second.start))
        });
        self.sorted.clear();
        for (_, run) in &self.runs {
            self.sorted.extend_from_slice(&hits[run.clone()]);
        }
        hits.clone_from_slice(&self.sorted);
        Ok(())
    }
}
