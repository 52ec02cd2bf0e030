//! Every word of a lexicon, stored or delayed.

use crate::{Lexicon, Position, Result};
use ibl_format::delayed::{MAX_CHAIN, NodeId};
use ibl_format::{Damaged, Section, Tables, WordAt, WordId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A word that has not had its turn. Its name decides when it does, and then a stored word is first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    name: Vec<u8>,
    chain: usize,
    word: WordAt,
    node: Option<NodeId>,
}

struct Walk<'a> {
    tables: &'a Tables<'a>,
    stored: std::ops::Range<u32>,
    /// The next stored word, and the children of the words that have had their turn.
    waiting: BinaryHeap<Reverse<Waiting>>,
}

impl Lexicon {
    /// All words in the byte order of their names, for [`Worker::word_at`](crate::Worker::word_at).
    ///
    /// Unlike the numbers up to [`Self::words`], these take in the words of delayed generators. An error means that the
    /// archive is damaged, and is the last item.
    pub fn all_words(&self) -> impl Iterator<Item = Result<Position>> {
        let tables = &self.archive().tables;
        let mut walk = Some(Walk {
            tables,
            stored: 0..tables.words.total(),
            waiting: BinaryHeap::new(),
        });
        std::iter::from_fn(move || match walk.as_mut()?.advance() {
            Ok(word) => word.map(|word| Ok(Position::of_word(word))),
            Err(damage) => {
                walk = None;
                Some(Err(self.blame(damage.into())))
            }
        })
    }
}

impl Walk<'_> {
    fn advance(&mut self) -> ibl_format::Result<Option<WordAt>> {
        let Some(delayed) = &self.tables.delayed else {
            return Ok(self.stored.next().map(|word| WordId(word).into()));
        };
        if self.waiting.is_empty() {
            self.add_stored()?;
        }
        let Some(Reverse(Waiting {
            name,
            chain,
            word,
            node,
        })) = self.waiting.pop()
        else {
            return Ok(None);
        };
        if chain == 0 {
            self.add_stored()?;
        }
        if let Some(node) = node {
            for edge in delayed.edges(node)? {
                let edge = delayed.edge(edge)?;
                if chain == MAX_CHAIN {
                    return Err(Damaged(Section::Delayed));
                }
                self.waiting.push(Reverse(Waiting {
                    name: [&name, delayed.text(edge.name)?].concat(),
                    chain: chain + 1,
                    word: WordAt {
                        derivation: word.derivation + u64::from(edge.offset),
                        ..word
                    },
                    node: Some(edge.child),
                }));
            }
        }
        Ok(Some(word))
    }

    fn add_stored(&mut self) -> ibl_format::Result<()> {
        if let (Some(delayed), Some(word)) = (&self.tables.delayed, self.stored.next().map(WordId))
        {
            self.waiting.push(Reverse(Waiting {
                name: self.tables.word_name(word)?.into_bytes(),
                chain: 0,
                word: word.into(),
                node: delayed.root(word)?,
            }));
        }
        Ok(())
    }
}
