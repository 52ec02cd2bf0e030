//! The way back from a key's value to the delayed words that may have it.
//!
//! A *label* undoes one template: its steps turn the template's value into the strings that one of its slots may have
//! had. *States* say which labels can follow each other, from a key's value back to a string of a stored word, which
//! the fst of *stems* knows. *Links* then lead down that word's tree by the same labels. All of this may find too
//! much and never too little, so each word that is found is computed forwards and compared.
//!
//! Strings are [projected](project) first. That hides what cannot be undone step by step: Unicode's composition, and
//! the mappings that replace every match.

use crate::codec::fst::Fst;
use crate::codec::{Bytes, Ints, Starts, Texts, check, require, section};
use crate::delayed::{Delayed, EdgeId, NodeId};
use crate::{Checked, Damaged, Result, Section, WordId};
use std::ops::Range;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

const DAMAGED: Damaged = Damaged(Section::Affixes);
/// For a transition that needs no certain last byte. UTF-8 never uses it.
const ANY_BYTE: u8 = 0xFF;

section! {
    /// The index of the delayed words. Each key starts at the state with its number.
    Affixes, AffixesWriter {
        /// The letters that projection changes, ascending.
        letter: Ints,
        /// Per letter: what it becomes plus 1, or 0 if it is left out.
        folded: Ints,
        /// Per label: its steps.
        step_starts: Starts,
        /// Per step: its [`Place`].
        step_place: Ints,
        pair_starts: Starts,
        pair_result: Texts,
        pair_source: Texts,
        /// Per state: the label that leads to it.
        state_label: Ints,
        /// Per state: 1 if its strings may be stems.
        state_is_final: Ints,
        transition_starts: Starts,
        transition_state: Ints,
        /// Per transition: the byte that a string must end in to take it, or [`ANY_BYTE`].
        transition_byte: Bytes,
        /// Per node of section `delayed`: its links, sorted by label.
        link_starts: Starts,
        link_label: Ints,
        /// Per link: its edge plus 1, or 0 if the label is that of a value of the node itself.
        link_edge: Ints,
        /// From a stem to twice its only word, or to twice its list of words plus 1.
        stems: Bytes,
        list_starts: Starts,
        list_word: Ints,
    }
}

crate::index! {
    /// A way to undo a template.
    LabelId
}
crate::index! {
    /// A label at some distance from a key's value.
    StateId
}

/// Where a step changes a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// It undoes a pair at the start.
    Start = 0,
    /// It undoes a pair at the end.
    End = 1,
    /// It undoes a pair anywhere.
    Anywhere = 2,
    /// It takes any text from the start, and has no pairs.
    AnyStart = 3,
    /// It takes any text from the end, and has no pairs.
    AnyEnd = 4,
}

/// A replacement, with both sides projected.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pair<T> {
    /// What it leaves in a string.
    pub result: T,
    /// What was there before.
    pub source: T,
}

/// A step, to be written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Where it works.
    pub place: Place,
    /// Any one of them may have been applied.
    pub pairs: Vec<Pair<String>>,
}

/// What a label stands for at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Link {
    /// A value that the node has for a key.
    Value,
    /// A string of the child.
    Edge(EdgeId),
}

/// Calls `visit` with each letter of `text` in NFD that is no combining mark, as `fold` changes it.
pub fn project(
    text: &str,
    mut fold: impl FnMut(char) -> Option<char>,
    mut visit: impl FnMut(char),
) {
    for letter in text.chars() {
        decompose_canonical(letter, |part| {
            if (part.is_ascii() || canonical_combining_class(part) == 0)
                && let Some(folded) = fold(part)
            {
                visit(folded);
            }
        });
    }
}

impl<'a> Affixes<'a> {
    /// Appends the projection of `text`.
    #[inline]
    pub fn push_projection(&self, text: &str, out: &mut Vec<u8>) {
        if self.letter.is_empty() && text.is_ascii() {
            return out.extend_from_slice(text.as_bytes());
        }
        let push = |letter: char| out.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
        project(
            text,
            |letter| self.fold(letter).unwrap_or(Some(letter)),
            push,
        );
    }

    fn fold(&self, letter: char) -> Result<Option<char>> {
        let mut rows = 0..self.letter.len();
        while !rows.is_empty() {
            let middle = rows.start.midpoint(rows.end);
            match self.letter.get(middle)?.cmp(&letter.into()) {
                std::cmp::Ordering::Less => rows.start = middle + 1,
                std::cmp::Ordering::Greater => rows.end = middle,
                std::cmp::Ordering::Equal => {
                    return Ok(self
                        .folded
                        .get(middle)?
                        .checked_sub(1)
                        .and_then(char::from_u32));
                }
            }
        }
        Ok(Some(letter))
    }

    /// The label that leads to a state.
    #[inline]
    pub fn label(&self, state: StateId) -> Result<LabelId> {
        self.state_label.get(state.0).map(LabelId)
    }

    /// Whether the strings in a state may be stems.
    #[inline]
    pub fn is_final(&self, state: StateId) -> Result<bool> {
        Ok(self.state_is_final.get(state.0)? == 1)
    }

    /// The states that a string may go on to, and how many there are for any string.
    #[inline]
    pub fn transitions(
        &self,
        state: StateId,
        text: &[u8],
    ) -> Result<(impl Iterator<Item = Result<StateId>> + use<'a, '_>, usize)> {
        let rows = self.transition_starts.range(state.0)?;
        let bytes = self
            .transition_byte
            .get(rows.start as usize..rows.end as usize)
            .ok_or(DAMAGED)?;
        let last = text.last().copied().unwrap_or(ANY_BYTE);
        let open = rows
            .zip(bytes)
            .filter(move |&(_, &byte)| byte == last || byte == ANY_BYTE);
        Ok((
            open.map(|(row, _)| self.transition_state.get(row).map(StateId)),
            bytes.len(),
        ))
    }

    /// The numbers of a label's steps, in their order.
    #[inline]
    pub fn steps(&self, label: LabelId) -> Result<Range<u32>> {
        self.step_starts.range(label.0)
    }

    /// Where a step works.
    #[inline]
    pub fn place(&self, step: u32) -> Result<Place> {
        const PLACES: [Place; 5] = [
            Place::Start,
            Place::End,
            Place::Anywhere,
            Place::AnyStart,
            Place::AnyEnd,
        ];
        let place = PLACES.get(self.step_place.get(step)? as usize);
        place.copied().ok_or(DAMAGED)
    }

    /// The pairs of a step.
    #[inline]
    pub fn pairs(&self, step: u32) -> Result<impl Iterator<Item = Result<Pair<&'a [u8]>>>> {
        Ok(self.pair_starts.range(step)?.map(|row| {
            Ok(Pair {
                result: self.pair_result.bytes(row)?,
                source: self.pair_source.bytes(row)?,
            })
        }))
    }

    /// The stored words that have a stem.
    #[inline]
    pub fn words(&self, stem: &[u8]) -> Result<impl Iterator<Item = Result<WordId>> + use<'a, '_>> {
        let value = Fst::new(self.stems).and_then(|stems| stems.get(stem));
        let (only, rows) = match value.map_err(|_| DAMAGED)? {
            None => (None, 0..0),
            Some(value) if value & 1 == 0 => (Some(Ok(WordId((value >> 1) as u32))), 0..0),
            Some(value) => (None, self.list_starts.range((value >> 1) as u32)?),
        };
        Ok(only
            .into_iter()
            .chain(rows.map(|row| self.list_word.get(row).map(WordId))))
    }

    /// What a label stands for at a node.
    #[inline]
    pub fn links(
        &self,
        node: NodeId,
        label: LabelId,
    ) -> Result<impl Iterator<Item = Result<Link>>> {
        let all = self.link_starts.range(node.0)?;
        let mut first = all.clone();
        while !first.is_empty() {
            let middle = first.start.midpoint(first.end);
            if self.link_label.get(middle)? < label.0 {
                first.start = middle + 1;
            } else {
                first.end = middle;
            }
        }
        let rows =
            (first.start..all.end).take_while(move |&row| self.link_label.get(row) == Ok(label.0));
        Ok(rows.map(|row| {
            let edge = self.link_edge.get(row)?.checked_sub(1);
            Ok(edge.map_or(Link::Value, |edge| Link::Edge(EdgeId(edge))))
        }))
    }

    /// Reads all of the section, for an archive with so many stored words and keys.
    pub fn validate(&self, delayed: &Delayed<'_>, words: u32, keys: u32) -> Checked {
        let labels = self.step_starts.count();
        let steps = self.step_place.len();
        let states = self.state_label.len();
        let transitions = self.transition_state.len();
        check::rows(self.letter.len(), &[self.folded])?;
        for row in 1..self.letter.len() {
            require!(
                self.letter.get(row - 1)? < self.letter.get(row)?,
                "letter {row} is out of order"
            );
        }
        check::starts(&self.step_starts, labels, steps)?;
        check::below(&self.step_place, Place::AnyEnd as u32 + 1, "place")?;
        let pairs = check::texts(&self.pair_result)?;
        let same = check::texts(&self.pair_source)? == pairs
            && self.transition_byte.len() == transitions as usize;
        require!(same, "the columns of a table differ in length");
        check::starts(&self.pair_starts, steps, pairs)?;

        require!(states >= keys, "a key has no state to start at");
        check::rows(states, &[self.state_is_final])?;
        check::below(&self.state_label, labels.max(1), "label")?;
        check::starts(&self.transition_starts, states, transitions)?;
        for state in 0..states {
            for row in self.transition_starts.range(state)? {
                let next = self.transition_state.get(row)?;
                require!(
                    state < next && next < states,
                    "state {state} leads to state {next}"
                );
            }
        }

        check::rows(self.link_label.len(), &[self.link_edge])?;
        check::starts(
            &self.link_starts,
            delayed.node_count(),
            self.link_label.len(),
        )?;
        check::below(&self.link_label, labels, "label")?;
        check::below(
            &self.link_edge,
            delayed.edge_count().saturating_add(1),
            "edge",
        )?;
        check::starts(
            &self.list_starts,
            self.list_starts.count(),
            self.list_word.len(),
        )?;
        check::below(&self.list_word, words, "word")?;
        crate::fst::validate_values(
            self.stems,
            2 * u64::from(words.max(self.list_starts.count())),
        )
    }
}

impl AffixesWriter {
    /// Adds the next letter that projection changes.
    pub fn push_letter(&mut self, letter: char, folded: Option<char>) {
        self.letter.push(letter.into());
        self.folded
            .push(folded.map_or(0, |folded| u32::from(folded) + 1));
    }

    /// Adds the next label.
    pub fn push_label(&mut self, steps: &[Step]) {
        for step in steps {
            self.step_place.push(step.place as u32);
            let mut end = self.pair_starts.end();
            for pair in &step.pairs {
                self.pair_result.push(&pair.result);
                self.pair_source.push(&pair.source);
                end += 1;
            }
            self.pair_starts.end_at(end);
        }
        self.step_starts.end_at(self.step_place.len());
    }

    /// Adds the next state. Each state that it leads to comes with the steps of its label.
    pub fn push_state<'s>(
        &mut self,
        label: LabelId,
        is_final: bool,
        next: impl Iterator<Item = (StateId, &'s [Step])>,
    ) {
        self.state_label.push(label.0);
        self.state_is_final.push(is_final.into());
        for (state, steps) in next {
            self.transition_state.push(state.0);
            self.transition_byte
                .push(last_byte(steps).unwrap_or(ANY_BYTE));
        }
        self.transition_starts.end_at(self.transition_state.len());
    }

    /// Adds the links of the next node, which ascend.
    pub fn push_links(&mut self, links: impl IntoIterator<Item = (LabelId, Link)>) {
        for (label, link) in links {
            self.link_label.push(label.0);
            self.link_edge.push(match link {
                Link::Value => 0,
                Link::Edge(edge) => edge.0 + 1,
            });
        }
        self.link_starts.end_at(self.link_label.len());
    }

    /// The value for a stem of these words.
    pub fn stem_value(&mut self, words: &[WordId]) -> u64 {
        if let [only] = words {
            return u64::from(only.0) << 1;
        }
        self.list_word.extend(words.iter().map(|word| word.0));
        u64::from(self.list_starts.end_at(self.list_word.len())) << 1 | 1
    }

    /// Sets the fst from stems to their [values](Self::stem_value).
    pub fn set_stems(&mut self, fst: Vec<u8>) {
        self.stems = fst;
    }
}

/// The byte in which every string ends that the steps can undo, if there is one.
fn last_byte(steps: &[Step]) -> Option<u8> {
    let step = steps.first().filter(|step| step.place == Place::End)?;
    let mut bytes = step
        .pairs
        .iter()
        .map(|pair| pair.result.bytes().next_back());
    let first = bytes.next()??;
    bytes.all(|byte| byte == Some(first)).then_some(first)
}
