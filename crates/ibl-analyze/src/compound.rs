//! An unlisted word as a compound, which inflects like its listed last constituent.

use crate::candidates::{Candidate, Candidates};
use crate::case::{push_lower, push_with_initial, starts_with_capital};
use crate::finder::{Finder, Wanted};
use crate::place::Place;
use crate::reading::Origin;
use crate::setup::Setup;
use ibl::Error;
use ibl_format::compound::{Compound, Cut, MIN_CONSTITUENT};
use std::ops::Range;

/// Only this many letters at the end of a word are searched for constituents, which bounds the work on any word.
const MAX_LETTERS: usize = 64;
/// The logarithm of the odds for a cut at a hyphen, which is nearly always right.
const HYPHEN_ODDS: f32 = 5.5;
/// A cut after a listed word and before one of this many letters is seldom chance.
const TELLING_HEAD: usize = 5;
/// What the odds of any other cut count for. It gives the right lemma mostly where the ending alone would.
const BY_CHANCE: f32 = 0.15;

/// What the odds of a cut add to a guess. The more words the guesser has learnt from, the more of it an ending says.
fn beside_guesser(setup: &Setup, log_odds: f32) -> f32 {
    const WITH_FEW_WORDS: f32 = 1.2;
    const WITH_MANY_WORDS: f32 = 0.3;
    const HALF_WAY: f32 = 20_000.0;
    let words = setup.members[setup.base()].lexicon.words() as f32;
    let scarcity = 1.0 / (1.0 + (words / HALF_WAY).powi(3));
    log_odds * (WITH_MANY_WORDS + scarcity * (WITH_FEW_WORDS - WITH_MANY_WORDS))
}

/// Where a word is cut before its last constituent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub at: usize,
    /// What tells how often such a cut is right.
    pub cut: Cut,
}

/// One thread's memory for compounds.
#[derive(Debug, Default)]
pub(crate) struct Compounding {
    /// Where each of the letters starts that are searched, and where the last one ends.
    bounds: Vec<usize>,
    /// Per bound, once it is known: whether listed words fill the word up to there, and where the last of them starts.
    fillings: Vec<Option<Filling>>,
    piece: String,
    recased: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filling {
    None,
    /// The number of the bound at which the last word starts.
    From(usize),
}

impl Compounding {
    /// Adds the readings of `word` as a hyphenated or a closed compound.
    pub fn add(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        word: &str,
        place: Place,
    ) -> Result<(), Error> {
        let rules = setup.learnt().compound.as_ref();
        let damaged = |damage: ibl_format::Damaged| setup.blame(damage.into());
        let settings = rules.map(Compound::settings).transpose().map_err(damaged)?;
        let settings = settings.unwrap_or_default();
        let start = word.rfind('-').map_or(0, |hyphen| hyphen + 1);
        if start > 1 && settings.hyphenated && self.add_hyphenated(setup, finder, word, start)? {
            if settings.first_inflects {
                self.inflect_first(setup, finder, word, start)?;
            }
            return Ok(());
        }
        if let Some(rules) = rules.filter(|_| settings.closed) {
            self.add_closed(setup, rules, finder, word, start, place)?;
        }
        Ok(())
    }

    /// Adds the readings of `word` as a closed compound from `start` on, and gives where it was cut.
    pub fn add_closed(
        &mut self,
        setup: &Setup,
        rules: &Compound<'_>,
        finder: &mut Finder,
        word: &str,
        start: usize,
        place: Place,
    ) -> Result<Option<Split>, Error> {
        let first = finder.found.list.len();
        let Some(split) = self.find_split(setup, rules, finder, &word[start..], place)? else {
            return Ok(None);
        };
        let found = &mut finder.found;

        let odds = rules
            .log_odds(split.cut)
            .map_err(|damage| setup.blame(damage.into()))?;
        let is_telling = split.cut.modifier_is_listed && split.cut.head_letters >= TELLING_HEAD;
        if odds > 0.0 {
            let constituents = self.keep_constituents(found, word, start, &split);
            for at in first..found.list.len() {
                let mut compound = found.list[at].clone();
                compound.evidence =
                    beside_guesser(setup, if is_telling { odds } else { odds * BY_CHANCE });
                compound.constituents = constituents.clone();
                self.attach(found, &mut compound, word, start + split.at);
                found.list[at] = compound;
            }
        } else {
            found.list.truncate(first);
        }
        Ok(Some(split))
    }

    /// Makes the candidate for the constituent from `at` on into one for the whole word.
    fn attach(&mut self, found: &mut Candidates, head: &mut Candidate, word: &str, at: usize) {
        self.piece.clear();
        self.piece.push_str(&word[..at]);
        let lemma = found.text(head.lemma);
        if !starts_with_capital(lemma) && !self.piece.ends_with('-') {
            // Only its place in the sentence has given the word its capital.
            self.piece.clear();
            push_with_initial(&word[..at], false, &mut self.piece);
        }
        head.modifier = self.piece.len();
        if self.piece.ends_with('-') && starts_with_capital(&word[at..]) {
            self.piece.push_str(lemma);
        } else {
            push_with_initial(lemma, false, &mut self.piece);
        }
        head.lemma = found.keep(&self.piece);
        head.origin = Origin::Compound;
        head.recased = false;
    }

    /// Adds the entries of a constituent, with a capital and without.
    fn add_constituent(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        piece: &str,
        wanted: Wanted,
    ) -> Result<Range<usize>, Error> {
        let first = finder.found.list.len();
        let found = finder.add(setup, piece, wanted, Origin::Compound, false)?;
        if !found || wanted == Wanted::CompoundHead {
            self.recased.clear();
            push_with_initial(piece, !starts_with_capital(piece), &mut self.recased);
            if self.recased != piece {
                finder.add(setup, &self.recased, wanted, Origin::Compound, true)?;
            }
        }
        Ok(first..finder.found.list.len())
    }

    /// Adds the readings of a word whose last constituent is all from `start` on. Gives whether that is listed.
    fn add_hyphenated(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        word: &str,
        start: usize,
    ) -> Result<bool, Error> {
        if !word[start..].contains(char::is_alphabetic) {
            return Ok(false);
        }
        let heads = self.add_constituent(setup, finder, &word[start..], Wanted::Unfiltered)?;
        let found = &mut finder.found;
        let first = found.constituents.len();
        push_hyphenated(&mut found.constituents, word);
        for at in heads.clone() {
            let mut compound = found.list[at].clone();
            compound.evidence = beside_guesser(setup, HYPHEN_ODDS);
            compound.constituents = first..found.constituents.len();
            self.attach(found, &mut compound, word, start);
            found.list[at] = compound;
        }
        Ok(!heads.is_empty())
    }

    /// Gives the first of two halves its own lemma, in each compound whose tag it agrees with.
    fn inflect_first(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        word: &str,
        start: usize,
    ) -> Result<(), Error> {
        let half = &word[..start - 1];
        let firsts = self.add_constituent(setup, finder, half, Wanted::Unfiltered)?;
        let found = &mut finder.found;
        let firsts = found.list.split_off(firsts.start);
        for at in 0..found.list.len() {
            let compound = &found.list[at];
            if compound.origin != Origin::Compound {
                continue;
            }
            let Some(first) = agreeing(found, compound, &firsts) else {
                continue;
            };
            self.piece.clear();
            let lemma = found.text(first.lemma);
            push_with_initial(lemma, starts_with_capital(half), &mut self.piece);
            self.piece.push('-');
            let modifier = self.piece.len();
            self.piece
                .push_str(&found.text(compound.lemma)[compound.modifier..]);
            found.list[at].lemma = found.keep(&self.piece);
            found.list[at].modifier = modifier;
        }
        Ok(())
    }

    /// Cuts `word` before its longest listed ending that has listed words before it, or else before its longest.
    ///
    /// Adds the candidates of that ending.
    fn find_split(
        &mut self,
        setup: &Setup,
        rules: &Compound<'_>,
        finder: &mut Finder,
        word: &str,
        place: Place,
    ) -> Result<Option<Split>, Error> {
        self.bounds.clear();
        let starts = word.char_indices().rev().take(MAX_LETTERS);
        self.bounds.extend(starts.map(|(at, _)| at));
        self.bounds.reverse();
        self.bounds.push(word.len());
        self.fillings.clear();
        self.fillings.resize(self.bounds.len(), None);

        let letters = self.bounds.len() - 1;
        let first = finder.found.list.len();
        let mut longest = None;
        for bound in MIN_CONSTITUENT..=letters.saturating_sub(MIN_CONSTITUENT) {
            let at = self.bounds[bound];
            let heads = self.add_constituent(setup, finder, &word[at..], Wanted::CompoundHead)?;
            let heads = keep_heads(&mut finder.found, heads, word, place);
            if heads.is_empty() {
                continue;
            }
            let cut = Cut {
                head_letters: letters - bound,
                modifier_is_listed: self.filling(setup, rules, finder, word, bound)?
                    != Filling::None,
            };
            if cut.modifier_is_listed {
                finder.found.list.drain(first..heads.start);
                return Ok(Some(Split { at, cut }));
            }
            match longest {
                None => longest = Some(Split { at, cut }),
                Some(_) => finder.found.list.truncate(heads.start),
            }
        }
        Ok(longest)
    }

    /// Whether listed words with their links fill `word` up to a bound.
    fn filling(
        &mut self,
        setup: &Setup,
        rules: &Compound<'_>,
        finder: &mut Finder,
        word: &str,
        end: usize,
    ) -> Result<Filling, Error> {
        if let Some(known) = self.fillings[end] {
            return Ok(known);
        }
        let mut filling = Filling::None;
        // The word's first letters lie outside the bounds only if it is too long to be filled.
        let first = if self.bounds[0] == 0 { 0 } else { end };
        let later = MIN_CONSTITUENT + 1..=end.saturating_sub(MIN_CONSTITUENT + 1);
        for start in std::iter::once(0)
            .chain(later)
            .filter(|&start| start >= first)
        {
            let piece = &word[self.bounds[start]..self.bounds[end]];
            if self.is_modifier(setup, rules, finder, piece)?
                && (start == 0 || self.filling(setup, rules, finder, word, start)? != Filling::None)
            {
                filling = Filling::From(start);
                break;
            }
        }
        self.fillings[end] = Some(filling);
        Ok(filling)
    }

    /// Whether `piece` is a listed word with a link.
    fn is_modifier(
        &mut self,
        setup: &Setup,
        rules: &Compound<'_>,
        finder: &mut Finder,
        piece: &str,
    ) -> Result<bool, Error> {
        for link in rules.links() {
            let link = link.map_err(|damage| setup.blame(damage.into()))?;
            let Some(stem) = piece.strip_suffix(link.text) else {
                continue;
            };
            if stem.chars().count() < MIN_CONSTITUENT {
                continue;
            }
            self.piece.clear();
            push_lower(stem, &mut self.piece);
            self.piece.push_str(link.replaces);
            self.recased.clear();
            push_with_initial(&self.piece, true, &mut self.recased);
            if finder.has(&self.piece)? || finder.has(&self.recased)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Notes the pieces of a word that is cut after its last hyphen, which ends at `start`.
    fn keep_constituents(
        &self,
        found: &mut Candidates,
        word: &str,
        start: usize,
        split: &Split,
    ) -> Range<usize> {
        let first = found.constituents.len();
        push_hyphenated(&mut found.constituents, &word[..start]);
        let closed = found.constituents.len();
        found.constituents.push(start + split.at..word.len());
        let mut end = self.bounds.partition_point(|&bound| bound < split.at);
        while end > 0 {
            let from = match self.fillings[end] {
                Some(Filling::From(from)) => from,
                _ => 0,
            };
            let offset = if from == 0 { 0 } else { self.bounds[from] };
            found
                .constituents
                .push(start + offset..start + self.bounds[end]);
            end = from;
        }
        found.constituents[closed..].reverse();
        first..found.constituents.len()
    }
}

/// Adds the ranges of what the hyphens of `word` separate.
fn push_hyphenated(ranges: &mut Vec<Range<usize>>, word: &str) {
    let mut start = 0;
    for piece in word.split('-') {
        if !piece.is_empty() {
            ranges.push(start..start + piece.len());
        }
        start += piece.len() + 1;
    }
}

/// Keeps those of the last candidates that can end `word`, and gives where they are.
fn keep_heads(
    found: &mut Candidates,
    heads: Range<usize>,
    word: &str,
    place: Place,
) -> Range<usize> {
    if heads.is_empty() {
        return heads;
    }
    found.keep_from(heads.start, |_, head| head.tags.ends_compounds);
    // A compound has a capital if its last constituent has one, unless its place gives it one.
    let capital = starts_with_capital(word);
    let agrees =
        |found: &Candidates, head: &Candidate| starts_with_capital(found.text(head.key)) == capital;
    if !capital
        || place != Place::First
            && found.list[heads.start..]
                .iter()
                .any(|head| agrees(found, head))
    {
        found.keep_from(heads.start, agrees);
    }
    heads.start..found.list.len()
}

/// The labels of a tag.
fn labels(tag: &str) -> impl Iterator<Item = &str> + Clone {
    let labels = tag.split(|letter: char| !letter.is_alphanumeric());
    labels.filter(|label| !label.is_empty())
}

/// How many labels two tags share, if each has at most a third of its labels, such as a gender, to itself.
pub fn agreement(first: &str, second: &str) -> Option<usize> {
    let shared = labels(first).filter(|label| labels(second).any(|other| other == *label));
    let shared = shared.count();
    let most = labels(first).count().max(labels(second).count());
    (shared > 0 && 3 * shared >= 2 * most).then_some(shared)
}

/// Of the candidates for a first half, the one whose tag agrees best with that of `last`.
fn agreeing<'c>(
    found: &Candidates,
    last: &Candidate,
    firsts: &'c [Candidate],
) -> Option<&'c Candidate> {
    let mut best = None;
    let mut most = (0, false);
    for first in firsts {
        // Of equal ones, that which leaves the half as it is.
        let is_lemma = found.text(first.lemma) == found.text(first.key);
        for &own in found.tags_of(first) {
            for &other in found.tags_of(last) {
                let shared = agreement(found.tags.text(own), found.tags.text(other));
                if let Some(shared) = shared.filter(|&shared| (shared, is_lemma) > most) {
                    most = (shared, is_lemma);
                    best = Some(first);
                }
            }
        }
    }
    best
}
