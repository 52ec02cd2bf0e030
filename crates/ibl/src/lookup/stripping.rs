//! Runs delayed generators backwards: from a key's value to the words that may have it.

use crate::{Error, ErrorKind, Result};
use ibl_format::affixes::{Affixes, LabelId, Link, Pair, Place, StateId};
use ibl_format::delayed::{Delayed, NodeId};
use ibl_format::{Tables, WordAt, WordId};
use std::ops::Range;

/// Ways to take affixes off one value. A long string counts once for each [`BYTES_PER_WAY`].
const MAX_WAYS: usize = 1_000_000;
const BYTES_PER_WAY: usize = 64;
/// A lexicon with fewer delayed words than [`MAX_WAYS`] gives up sooner, but not before this, and tries them all.
const MIN_WAYS: usize = 10_000;
/// Delayed words that one lookup passes on its way down their trees.
const MAX_WORDS: usize = 10_000_000;

/// A string on its way into a state.
#[derive(Clone, Debug)]
struct Way {
    text: Range<usize>,
    /// The steps of the state's label that are still to be undone.
    steps: Range<u32>,
    state: StateId,
    /// The last label that it has taken, as a place in [`Stripping::trail`].
    trail: Option<usize>,
}

/// A label that a way has taken.
#[derive(Clone, Copy, Debug)]
struct Taken {
    label: LabelId,
    /// The one before it, which is nearer to the key.
    previous: Option<usize>,
}

/// A word whose tree is still to be searched, by the labels from `trail` on.
#[derive(Clone, Copy, Debug)]
struct Descent {
    node: NodeId,
    derivation: u64,
    trail: usize,
}

/// One worker's memory for the search.
#[derive(Debug, Default)]
pub(crate) struct Stripping {
    /// The projected strings of all ways.
    text: Vec<u8>,
    ways: Vec<Way>,
    trail: Vec<Taken>,
    descents: Vec<Descent>,
    /// How many delayed words the lexicon has.
    all_words: usize,
    ways_tried: usize,
    words_passed: usize,
}

#[cold]
fn too_many(what: std::fmt::Arguments<'_>) -> Error {
    let message = format_args!(
        "the delayed generators can be undone in too many ways for this word: the limit on {what}"
    );
    Error::new(ErrorKind::Limit, message)
}

impl Stripping {
    pub fn new(tables: &Tables<'_>) -> Self {
        let all_words = tables.counts.get("delayed").unwrap_or(u32::MAX) as usize;
        Stripping {
            all_words,
            ..Stripping::default()
        }
    }

    /// Sets `words` to the delayed words that may have `value` for a key, in ascending order.
    #[inline]
    pub fn candidates(
        &mut self,
        tables: &Tables<'_>,
        key: u32,
        value: &str,
        words: &mut Vec<WordAt>,
    ) -> Result<()> {
        words.clear();
        let (Some(delayed), Some(affixes)) = (&tables.delayed, &tables.affixes) else {
            return Ok(());
        };
        match self.search(delayed, affixes, key, value, words) {
            Err(error) if error.kind() == ErrorKind::Limit && self.all_words <= MAX_WAYS => {
                self.take_all(tables, words)
            }
            searched => searched,
        }
    }

    #[cold]
    fn take_all(&mut self, tables: &Tables<'_>, words: &mut Vec<WordAt>) -> Result<()> {
        words.clear();
        self.words_passed = 0;
        for stored in (0..tables.words.total()).map(WordId) {
            for derivation in 1..=tables.offspring(stored)?.into() {
                self.pass_word()?;
                words.push(WordAt { stored, derivation });
            }
        }
        Ok(())
    }

    #[inline]
    fn search(
        &mut self,
        delayed: &Delayed<'_>,
        affixes: &Affixes<'_>,
        key: u32,
        value: &str,
        words: &mut Vec<WordAt>,
    ) -> Result<()> {
        self.text.clear();
        self.ways.clear();
        self.trail.clear();
        self.ways_tried = 0;
        self.words_passed = 0;
        affixes.push_projection(value, &mut self.text);
        self.ways.push(Way {
            text: 0..self.text.len(),
            steps: 0..0,
            state: StateId(key),
            trail: None,
        });
        while let Some(mut way) = self.ways.pop() {
            if let Some(step) = way.steps.next() {
                self.undo(affixes, step, &way)?;
                continue;
            }
            if let Some(trail) = way.trail
                && affixes.is_final(way.state)?
            {
                self.spend(way.text.len())?;
                for stored in affixes.words(&self.text[way.text.clone()])? {
                    self.descend(delayed, affixes, stored?, trail, words)?;
                }
            }
            self.go_on(affixes, &way)?;
        }
        words.sort_unstable();
        words.dedup();
        Ok(())
    }

    /// Counts one way, for which so many bytes are read or written.
    #[inline]
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.ways_tried += 1 + bytes / BYTES_PER_WAY;
        if self.ways_tried > self.all_words.clamp(MIN_WAYS, MAX_WAYS) {
            return Err(too_many(format_args!(
                "ways to strip affixes is {MAX_WAYS}"
            )));
        }
        Ok(())
    }

    /// Adds a way for each transition from a state that has been reached.
    #[inline]
    fn go_on(&mut self, affixes: &Affixes<'_>, way: &Way) -> Result<()> {
        let (states, scanned) = affixes.transitions(way.state, &self.text[way.text.clone()])?;
        self.spend(scanned)?;
        for state in states {
            let state = state?;
            let label = affixes.label(state)?;
            self.spend(0)?;
            self.ways.push(Way {
                text: way.text.clone(),
                steps: affixes.steps(label)?,
                state,
                trail: Some(self.trail.len()),
            });
            self.trail.push(Taken {
                label,
                previous: way.trail,
            });
        }
        Ok(())
    }

    /// Adds a way for each string that a step may have been applied to.
    #[inline]
    fn undo(&mut self, affixes: &Affixes<'_>, step: u32, way: &Way) -> Result<()> {
        let Range { start, end } = way.text;
        let place = affixes.place(step)?;
        if matches!(place, Place::AnyStart | Place::AnyEnd) {
            for cut in start..=end {
                let is_inside_letter = cut < end && self.text[cut] & 0xC0 == 0x80;
                self.spend(0)?;
                if !is_inside_letter {
                    let text = if place == Place::AnyStart {
                        cut..end
                    } else {
                        start..cut
                    };
                    self.ways.push(Way {
                        text,
                        ..way.clone()
                    });
                }
            }
            return Ok(());
        }
        for pair in affixes.pairs(step)? {
            let pair = pair?;
            self.spend(pair.result.len())?;
            let Some(last) = end
                .checked_sub(pair.result.len())
                .filter(|&last| last >= start)
            else {
                continue;
            };
            let places = match place {
                Place::End => last..=last,
                Place::Anywhere if pair.result != pair.source => start..=last,
                _ => start..=start,
            };
            if place == Place::Anywhere {
                self.spend((end - start).saturating_mul(pair.result.len()))?;
            }
            for at in places {
                if self.text[at..].iter().zip(pair.result).all(|(a, b)| a == b) {
                    let text = self.replaced(way.text.clone(), at, &pair)?;
                    self.ways.push(Way {
                        text,
                        ..way.clone()
                    });
                }
            }
        }
        Ok(())
    }

    /// A string with a pair's source in place of its result, which starts at `at`.
    #[inline]
    fn replaced(
        &mut self,
        text: Range<usize>,
        at: usize,
        pair: &Pair<&[u8]>,
    ) -> Result<Range<usize>> {
        let before = text.start..at;
        let after = at + pair.result.len()..text.end;
        if pair.source.is_empty() && after.is_empty() {
            return Ok(before);
        } else if pair.source.is_empty() && before.is_empty() {
            return Ok(after);
        }
        self.spend(text.len() + pair.source.len())?;
        let start = self.text.len();
        self.text.extend_from_within(before);
        self.text.extend_from_slice(pair.source);
        self.text.extend_from_within(after);
        Ok(start..self.text.len())
    }

    /// Adds the words that the labels of a trail lead to from a stored word.
    #[inline]
    fn descend(
        &mut self,
        delayed: &Delayed<'_>,
        affixes: &Affixes<'_>,
        stored: WordId,
        trail: usize,
        words: &mut Vec<WordAt>,
    ) -> Result<()> {
        self.descents.clear();
        self.descents
            .extend(delayed.root(stored)?.map(|node| Descent {
                node,
                derivation: 0,
                trail,
            }));
        self.pass_word()?;
        while let Some(Descent {
            node,
            derivation,
            trail,
        }) = self.descents.pop()
        {
            let Taken { label, previous } = self.trail[trail];
            for link in affixes.links(node, label)? {
                match (link?, previous) {
                    (Link::Value, None) if derivation > 0 => {
                        words.push(WordAt { stored, derivation })
                    }
                    (Link::Edge(edge), Some(trail)) => {
                        let edge = delayed.edge(edge)?;
                        let derivation = derivation + u64::from(edge.offset);
                        self.descents.push(Descent {
                            node: edge.child,
                            derivation,
                            trail,
                        });
                    }
                    _ => {}
                }
                self.pass_word()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn pass_word(&mut self) -> Result<()> {
        self.words_passed += 1;
        if self.words_passed > MAX_WORDS {
            return Err(too_many(format_args!(
                "delayed words that one lookup tries is {MAX_WORDS}"
            )));
        }
        Ok(())
    }
}
