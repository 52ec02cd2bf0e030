//! What a corpus says about a token: how often it had each lemma, and lemmas that the lexicon does not give it.

use crate::candidates::{Candidate, Candidates, Span};
use crate::case::{Casing, Lettering, lower, push_lower, same_letters};
use crate::occurrence::Occurrence;
use crate::place::{Place, Previous};
use crate::reading::Origin;
use crate::setup::Setup;
use crate::variants;
use ibl_format::ranking::{Occurrences, Ranking, Writing};
use std::ops::Range;

/// How a token is written, as a corpus counts it.
pub fn writing(token: &str, place: Place) -> Writing {
    match (crate::case::starts_with_capital(token), place) {
        (false, _) => Writing::Small,
        (true, Place::Inside | Place::After(_)) => Writing::Capital,
        (true, Place::First | Place::Alone) => Writing::Initial,
    }
}

/// How often a corpus must have a token as it is written, and never with another lemma, to [settle](Evidence::settle) it.
const SETTLING: u64 = 2;

/// Whether the rows that a corpus has for a token settle its lemma.
#[inline]
fn settles(
    ranking: &Ranking<'_>,
    rows: Range<u32>,
    lettering: Lettering,
) -> ibl_format::Result<bool> {
    if rows.len() != 1 {
        return Ok(false);
    }
    let occurrences = ranking.occurrences(rows.start)?;
    let small = u64::from(occurrences.written(Writing::Small));
    Ok(match lettering.casing() {
        Casing::Lower => small >= SETTLING,
        Casing::Capitalised => occurrences.total() - small >= SETTLING,
        Casing::Upper => false,
    })
}

/// A token in small letters, written to `buffer` only if it has to change.
#[inline]
fn key_of<'k>(token: &'k str, lettering: Lettering, buffer: &'k mut String) -> &'k str {
    if lettering.is_lower() {
        return token;
    }
    buffer.clear();
    push_lower(token, buffer);
    buffer
}

/// The rows of a form in small letters without what no word has, or else with the plain apostrophe.
fn rows_of_plain_spelling(
    setup: &Setup,
    ranking: &Ranking<'_>,
    key: &str,
) -> ibl_format::Result<Range<u32>> {
    let with_apostrophe = || key.contains('’').then(|| key.replace('’', "'"));
    match variants::plain(setup, key).or_else(with_apostrophe) {
        Some(plain) => ranking.lemmas_of(&plain),
        None => Ok(0..0),
    }
}

/// Whether the corpus has a text as a token more than once, as a treebank has the clitics that it cuts off.
pub(crate) fn has_token(setup: &Setup, text: &str) -> ibl_format::Result<bool> {
    let Some(ranking) = &setup.learnt().ranking else {
        return Ok(false);
    };
    let key = lower(text);
    let mut count = 0;
    for row in ranking
        .lemmas_of(&key)?
        .chain(rows_of_plain_spelling(setup, ranking, &key)?)
    {
        count += ranking.occurrences(row)?.total();
    }
    Ok(count > 1)
}

/// A lemma that the corpus gives the token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    /// Its place among the lemmas of the form.
    row: u32,
    lemma: Span,
    occurrences: Occurrences,
    /// How many of them follow the word that the token follows.
    after: u32,
}

/// The corpus's lemmas for the present token.
#[derive(Debug, Default)]
pub(crate) struct Evidence {
    seen: Vec<Seen>,
    /// Whether the one lemma in `seen` is [settled](Self::settle).
    is_settled: bool,
    key: String,
}

impl Evidence {
    /// Forgets the last token.
    #[inline]
    pub fn clear(&mut self) {
        self.seen.clear();
        self.is_settled = false;
    }

    /// The row of the lemma that a token gets if it stands alone, whatever else the base has for it.
    ///
    /// With nothing but the token to go by, other evidence hardly ever outweighs a corpus that has no doubt. To make
    /// that a rule spares those who want only the lemma all lookups.
    #[inline]
    pub fn settle(
        &mut self,
        ranking: &Ranking<'_>,
        token: &str,
    ) -> ibl_format::Result<Option<u32>> {
        let lettering = Lettering::of(token);
        if !lettering.has_letter() || token.len() > crate::setup::MAX_WORD {
            return Ok(None);
        }
        let rows = ranking.lemmas_of(key_of(token, lettering, &mut self.key))?;
        Ok(settles(ranking, rows.clone(), lettering)?.then_some(rows.start))
    }

    /// The lemma that [`Self::settle`] would give the present token, if it has rivals.
    #[inline]
    pub fn settled(&self) -> Option<Span> {
        self.seen
            .first()
            .filter(|_| self.is_settled)
            .map(|seen| seen.lemma)
    }

    /// Looks a token up. Where the corpus only confirms the one lemma that has been found, nothing is kept.
    #[inline]
    pub fn find(
        &mut self,
        setup: &Setup,
        found: &mut Candidates,
        occurrence: Occurrence<'_>,
        lettering: Lettering,
    ) -> ibl_format::Result<()> {
        let Some(ranking) = setup.learnt().ranking.as_ref().filter(|r| r.has_forms()) else {
            return Ok(());
        };
        let key = key_of(occurrence.token, lettering, &mut self.key);
        let own_rows = ranking.lemmas_of(key)?;
        let mut rows = own_rows.clone();
        if rows.is_empty() && found.list.is_empty() {
            rows = rows_of_plain_spelling(setup, ranking, key)?;
        }
        if rows.len() == 1
            && found.have_one_lemma()
            && ranking.lemma_bytes(rows.start)? == found.bytes(found.list[0].lemma)
        {
            return Ok(());
        }
        self.is_settled = occurrence.place == Place::Alone
            && occurrence.held_out.is_none()
            && settles(ranking, own_rows, lettering)?;
        for row in rows {
            let lemma = ranking.lemma(row)?;
            let mut occurrences = ranking.occurrences(row)?;
            let mut after = match occurrence.place {
                Place::After(Previous(word)) => ranking.count_after(row, word)?,
                _ => 0,
            };
            if let Some(held_out) = occurrence
                .held_out
                .filter(|held_out| held_out.lemma == lemma)
            {
                occurrences.remove_one(held_out.writing);
                after = after.saturating_sub(1);
            }
            if occurrences.total() > 0 {
                let is_spelt =
                    |candidate: &&Candidate| found.bytes(candidate.lemma) == lemma.as_bytes();
                let known = found
                    .list
                    .iter()
                    .find(is_spelt)
                    .map(|candidate| candidate.lemma);
                self.seen.push(Seen {
                    row,
                    lemma: known.unwrap_or_else(|| found.keep(lemma)),
                    occurrences,
                    after,
                });
            }
        }
        Ok(())
    }

    /// How often the token had a lemma, anywhere and after the same word.
    ///
    /// A lemma in another case counts if no candidate is spelt as the corpus has it.
    #[inline]
    pub fn counts(&self, found: &Candidates, lemma: &str) -> (Occurrences, u64) {
        let mut sum = Occurrences::default();
        let mut after = 0;
        for seen in &self.seen {
            if found.bytes(seen.lemma) == lemma.as_bytes()
                || !seen.is_spelt(found) && same_letters(seen.lemma(found), lemma)
            {
                sum.add(seen.occurrences);
                after += u64::from(seen.after);
            }
        }
        (sum, after)
    }

    /// Whether there may be [`Self::unlisted`] lemmas.
    #[inline]
    pub fn has_other_lemmas(&self, found: &Candidates) -> bool {
        self.seen.iter().any(|seen| !seen.is_spelt(found))
    }

    /// The lemmas that are worth a reading of their own.
    ///
    /// Those are the ones that no candidate has, and that were seen with a capital or without one as the token is.
    pub fn unlisted<'e>(
        &'e self,
        found: &'e Candidates,
        writing: Writing,
    ) -> impl Iterator<Item = Seen> + 'e {
        self.seen.iter().copied().filter(move |seen| {
            if self.is_settled {
                return !seen.is_spelt(found);
            }
            let lemma = found.text(seen.lemma);
            let has = |candidate: &Candidate| same_letters(found.text(candidate.lemma), lemma);
            let fits = seen.occurrences.compatible(writing) > 0 || found.list.is_empty();
            fits && !found.list.iter().any(has)
        })
    }
}

impl Seen {
    /// Whether a candidate has its lemma, letter for letter.
    #[inline]
    fn is_spelt(&self, found: &Candidates) -> bool {
        let mut candidates = found.list.iter();
        candidates.any(|candidate| found.are_equal(candidate.lemma, self.lemma))
    }

    pub fn lemma<'c>(&self, found: &'c Candidates) -> &'c str {
        found.text(self.lemma)
    }

    /// The tag that the lexicon would most likely give this reading.
    pub fn tag<'s>(&self, setup: &'s Setup) -> ibl_format::Result<&'s str> {
        match &setup.learnt().ranking {
            Some(ranking) => ranking.borrowed_tag(self.row),
            None => Ok(""),
        }
    }

    /// Its candidate, with the entry of `lender` if there is one.
    pub fn candidate(&self, setup: &Setup, lender: Option<Candidate>) -> Candidate {
        Candidate {
            lemma: self.lemma,
            origin: Origin::Corpus,
            recased: false,
            evidence: 0.0,
            ..lender.unwrap_or(Candidate {
                lexicon: setup.base(),
                ..Candidate::default()
            })
        }
    }
}
