//! What the listed lemmas say about a new one. A word is likelier if a word that is often derived from it is there.

use crate::setup::Setup;
use ibl_format::Result;
use ibl_format::fst::{Fst, State};
use ibl_format::guesser::{MAX_TAIL, MIN_STEM, Relatives};
use ibl_format::index::KeyIndex;
use smallvec::SmallVec;

/// The most nodes that are visited for one lemma. Only a damaged archive comes near it.
const MAX_VISITS: u32 = 1000;

/// How a lemma stands to the listed ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Kinship {
    /// It is listed itself, though not with the form.
    pub is_listed: bool,
    /// The weight of its most telling relative, or 0.
    pub relative: f32,
}

struct Search<'s> {
    index: KeyIndex<'s>,
    lemmas: Fst<'s>,
    relatives: Relatives<'s>,
    visits: u32,
    best: f32,
}

/// Looks for the relatives of a lemma in the base.
pub(crate) fn kinship(setup: &Setup, lemma: &str) -> Result<Kinship> {
    let Some(guesser) = &setup.learnt().guesser else {
        return Ok(Kinship::default());
    };
    let base = &setup.members[setup.base()];
    let index = base.lexicon.archive().tables.index.key(base.lemma_key)?;
    let mut search = Search {
        index,
        lemmas: index.fst()?,
        relatives: guesser.relatives()?,
        visits: 0,
        best: 0.0,
    };
    let first_cut = lemma.chars().count().saturating_sub(MAX_TAIL).max(MIN_STEM);
    let cuts = lemma.char_indices().map(|(at, _)| at).skip(first_cut);
    let mut stems = SmallVec::<[_; MAX_TAIL + 1]>::new();
    let mut stem = search.lemmas.root();
    let mut walked = 0;
    let mut is_listed = false;
    for cut in cuts.chain([lemma.len()]) {
        let Some(next) = search.lemmas.walk(stem, &lemma.as_bytes()[walked..cut])? else {
            break;
        };
        (stem, walked) = (next, cut);
        stems.push((stem, &lemma[cut..]));
        is_listed = cut == lemma.len() && search.is_lemma(stem)?;
    }
    // The longest stem is the likeliest to have a good relative, which spares the search for worse ones.
    for &(stem, tail) in stems.iter().rev() {
        if let Some(tails) = search.relatives.of(tail)? {
            search.follow(stem, tails, MAX_TAIL * char::MAX_LEN_UTF8)?;
        }
    }
    Ok(Kinship {
        is_listed,
        relative: search.best,
    })
}

impl Search<'_> {
    fn is_lemma(&self, state: State) -> Result<bool> {
        match self.lemmas.value(state)? {
            Some(value) => Ok(self.index.postings(value)?.at_most() > 0),
            None => Ok(false),
        }
    }

    /// Goes on in both fsts with the bytes that both have, for at most so many.
    fn follow(&mut self, lemma: State, tail: State, bytes: usize) -> Result<()> {
        self.visits += 1;
        if self.visits > MAX_VISITS {
            return Ok(());
        }
        let tails = self.relatives.fst;
        let (lemma_node, tail_node) = (self.lemmas.node(lemma)?, tails.node(tail)?);
        let weight = tail_node.value()?.map_or(0.0, Relatives::weight);
        if weight > self.best && self.is_lemma(lemma)? {
            self.best = weight;
        }
        let narrower = if lemma_node.count < tail_node.count {
            lemma_node
        } else {
            tail_node
        };
        for transition in 0..narrower.count {
            let input = narrower.input(transition)?;
            if bytes > 0
                && let Some(tail) = tails.step(tail, input)?
                && Relatives::weight(tail.output) > self.best
                && let Some(lemma) = self.lemmas.step(lemma, input)?
            {
                self.follow(lemma, tail, bytes - 1)?;
            }
        }
        Ok(())
    }
}
