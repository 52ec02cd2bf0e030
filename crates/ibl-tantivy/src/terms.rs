//! Which terms stand for a token.

use ibl::Error;
use ibl_analyze::{Origin, Place, Reading, Worker};

/// Neither part of a listed compound has fewer letters. Shorter ones are mostly prefixes, suffixes and accidents.
const MIN_PART: usize = 3;

/// What a text is analysed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// A token gives each of its lemmas, and that of its last part if it is a compound.
    Index,
    /// A token gives its best lemma.
    Query,
}

/// There is at least one term. Both sides ignore the token's place, so that a word always finds itself.
pub(crate) fn terms(worker: &mut Worker, token: &str, side: Side) -> Result<Vec<String>, Error> {
    if side == Side::Query {
        return Ok(vec![worker.lemma(token, Place::Alone)?.into()]);
    }
    let readings = worker.analyze(token, Place::Alone, usize::MAX)?;
    let best = readings[0].clone();
    let mut terms = vec![best.lemma().to_owned()];
    for reading in readings.iter().filter(|reading| is_listed(reading)) {
        terms.push(reading.lemma().into());
    }
    terms.extend(head(worker, &best)?);
    // Lemmas that differ only in case would count twice.
    terms.sort_by_cached_key(|term| term.to_lowercase());
    terms.dedup_by_key(|term| term.to_lowercase());
    Ok(terms)
}

fn is_listed(reading: &Reading) -> bool {
    matches!(reading.origin(), Origin::Listed | Origin::Variant)
}

/// The lemma of a compound's last part.
fn head(worker: &mut Worker, whole: &Reading) -> Result<Option<String>, Error> {
    if let Some(last) = whole.constituents().last() {
        return lemma_as_head(worker, last, whole);
    }
    if !is_listed(whole) {
        return Ok(None);
    }
    // The analyser does not cut what is listed, and a large dictionary lists the common compounds.
    let token = whole.form();
    for (cut, _) in token.char_indices().skip(MIN_PART) {
        let (front, last) = token.split_at(cut);
        if last.chars().count() < MIN_PART {
            break;
        }
        let unlinked = front.strip_suffix('s').unwrap_or(front);
        if (worker.is_listed(front)? || worker.is_listed(unlinked)?)
            && let Some(lemma) = lemma_as_head(worker, last, whole)?
        {
            return Ok(Some(lemma));
        }
    }
    Ok(None)
}

/// The lemma of a listed reading of `last` that has the tag of the whole word, and ends its lemma.
fn lemma_as_head(
    worker: &mut Worker,
    last: &str,
    whole: &Reading,
) -> Result<Option<String>, Error> {
    let whole_lemma = whole.lemma().to_lowercase();
    // In capitals, a word is found in whichever case the lexicon has it.
    let readings = worker.analyze(&last.to_uppercase(), Place::Alone, usize::MAX)?;
    let found = readings.iter().find(|reading| {
        is_listed(reading)
            && reading.tag() == whole.tag()
            && whole_lemma.ends_with(&reading.lemma().to_lowercase())
    });
    Ok(found.map(|reading| reading.lemma().into()))
}
