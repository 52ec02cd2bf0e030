//! What the compiler needs of analysis in order to learn for it. **It is not supported**, and may change.
//!
//! Learning asks the very code that will later use what was learnt.

pub use crate::case::{lower, small, starts_with_capital, unusual_key};
pub use crate::compound::agreement;
pub use crate::corpus::writing;
pub use crate::features::{FEATURES, Features};
pub use crate::guess::{beginning_key, ending_key};
pub use crate::member::Member;
pub use crate::occurrence::HeldOut;

use crate::gather::Need;
use crate::occurrence::Occurrence;
use crate::place::Place;
use crate::reading::Origin;
use crate::scene::Scene;
use crate::worker::Worker;
use ibl::Error;
use ibl_format::compound::Cut;

/// A lemma that a token may have.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// The lemma.
    pub lemma: String,
    /// The surest origin that gives it.
    pub origin: Origin,
    /// What speaks for it.
    pub features: Features,
    /// The tags that go with it.
    pub tags: Vec<String>,
}

/// The lemmas that compete for a token in NFC.
///
/// # Errors
///
/// An entry passes a limit.
pub fn alternatives(
    worker: &mut Worker,
    token: &str,
    place: Place,
    held_out: Option<HeldOut<'_>>,
) -> Result<Vec<Alternative>, Error> {
    let setup = &*worker.analyzer.setup;
    let occurrence = Occurrence {
        token,
        place,
        held_out,
    };
    worker.gatherer.gather(setup, occurrence, Need::Entries)?;
    let found = &worker.gatherer.finder.found;
    let scene = Scene::new(setup, &worker.gatherer, occurrence);
    worker.ranker.group(found);
    let mut alternatives = Vec::new();
    for (number, group) in worker.ranker.groups.iter().enumerate() {
        let first = &found.list[group.first];
        let lemma = found.text(first.lemma);
        let mut features = Features::default();
        let mut add = |feature: usize, value| features.0[feature] += value;
        scene.features(&worker.ranker, number, &mut add);
        scene.costly_features(group, add);
        let own = found
            .list
            .iter()
            .filter(|other| found.text(other.lemma) == lemma);
        let tags = own.flat_map(|candidate| found.tags_of(candidate));
        let mut tags: Vec<String> = tags.map(|&tag| found.tags.text(tag).into()).collect();
        tags.sort_unstable();
        tags.dedup();
        alternatives.push(Alternative {
            lemma: lemma.into(),
            origin: first.origin,
            features,
            tags,
        });
    }
    Ok(alternatives)
}

/// How a word would be cut if it were not listed.
#[derive(Clone, Debug)]
pub struct Compounded {
    /// The kind of the cut.
    pub cut: Cut,
    /// Where the last constituent starts.
    pub at: usize,
    /// The lemmas that the word would get.
    pub lemmas: Vec<String>,
}

/// Cuts a word without a hyphen by the rules that the worker's lexicon has.
///
/// # Errors
///
/// An entry passes a limit.
pub fn compounded(worker: &mut Worker, word: &str) -> Result<Option<Compounded>, Error> {
    let setup = &*worker.analyzer.setup;
    let gatherer = &mut worker.gatherer;
    gatherer.clear();
    let Some(rules) = &setup.learnt().compound else {
        return Ok(None);
    };
    let finder = &mut gatherer.finder;
    let Some(split) =
        gatherer
            .compounding
            .add_closed(setup, rules, finder, word, 0, Place::Inside)?
    else {
        return Ok(None);
    };
    let found = &finder.found;
    let lemmas = found
        .list
        .iter()
        .map(|candidate| found.text(candidate.lemma));
    Ok(Some(Compounded {
        cut: split.cut,
        at: split.at,
        lemmas: lemmas.map(String::from).collect(),
    }))
}
