//! The section `ranking`: a corpus's counts, with its lemmas spelt as the lexicon has them.

use super::census::Census;
use super::contexts::Contexts;
use super::letters::Letters;

use super::tags::{Ambiguous, TagModel};
use super::trial::{Failure, Trial};
use super::weights::{self, Occurrence};
use crate::corpus::{Corpus, Observation, Tally};
use ibl_analyze::learning::{self, Alternative, lower, writing};
use ibl_analyze::{Analyzer, Origin, Place, Previous};
use ibl_format::ranking::{Attested, MAX_LEMMAS, Occurrences, RankingWriter, TagFacts};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How often the counts of forms without lemmas are shared out among the lemmas that they may have.
const ROUNDS: usize = 5;
/// A lemma is assumed to have this count before any form is shared out.
const UNSEEN_LEMMA: f32 = 0.1;

/// A lemma that the archive gives a form of the corpus.
#[derive(Debug)]
struct Known {
    lemma: String,
    is_listed: bool,
    tags: Vec<String>,
}

/// An observation with what the archive says about its form.
struct Resolved<'r> {
    seen: &'r Observation,
    count: u32,
    after: &'r BTreeMap<u32, u32>,
    known: Vec<Known>,
    /// The place in `known` of the corpus's lemma.
    right: Option<usize>,
}

/// A lemma without the differences that a lexicon and a corpus may have in spelling one.
fn plain(lemma: &str) -> String {
    lower(lemma).replace('ё', "е").replace(['’', 'ʼ'], "'")
}

impl<'r> Resolved<'r> {
    fn new(worker: &mut ibl_analyze::Worker, seen: &'r Observation, tally: &'r Tally) -> Self {
        // A word that may be listed in small letters is looked up so, wherever it stands.
        let alternatives = learning::alternatives(worker, &seen.form, Place::First, None);
        let known = |Alternative {
                         lemma,
                         origin,
                         tags,
                         ..
                     }| Known {
            lemma,
            is_listed: origin <= Origin::Variant,
            tags,
        };
        // A form whose entries pass a limit is counted as one that is not listed.
        let mut known: Vec<Known> = alternatives
            .unwrap_or_default()
            .into_iter()
            .map(known)
            .collect();
        let mut right = None;
        if let Some(lemma) = &seen.lemma {
            let wanted = plain(lemma);
            let exact = known.iter().position(|known| known.lemma == lemma);
            let near = || {
                known
                    .iter()
                    .position(|known| known.is_listed && plain(&known.lemma) == wanted)
            };
            right = exact.or_else(near);
        } else {
            known.retain(|known| known.is_listed);
        }
        Resolved {
            seen,
            count: tally.count.try_into().unwrap_or(u32::MAX),
            after: &tally.after,
            known,
            right,
        }
    }

    /// The corpus's lemma, as the lexicon spells it if it has it.
    fn lemma(&self) -> Option<&str> {
        match self.right {
            Some(at) => Some(&self.known[at].lemma),
            None => self.seen.lemma.as_deref(),
        }
    }

    /// The tags that the occurrence may have, if it is listed with one lemma or with the corpus's.
    fn ambiguous(&self) -> Option<Ambiguous<'_>> {
        let known = match (&self.seen.lemma, &self.known[..]) {
            (None, [only]) => only,
            _ => &self.known[self.right?],
        };
        known.is_listed.then(|| Ambiguous {
            tags: &known.tags,
            label: self.seen.label.as_deref(),
            count: self.count as f32,
            after: self.after,
        })
    }

    /// Those with a lemma, apart by the word before them.
    fn occurrences(&self) -> Vec<Occurrence<'_>> {
        let Some(lemma) = self.lemma() else {
            return Vec::new();
        };
        let others = self
            .after
            .values()
            .fold(self.count, |left, &count| left.saturating_sub(count));
        let after = self.after.iter();
        let places = after.map(|(&word, &count)| (Place::After(Previous(word)), count));
        let occurrence = |(place, count)| Occurrence {
            form: &self.seen.form,
            place,
            lemma,
            count,
        };
        let places = places.chain([(self.seen.place, others)]);
        places
            .filter(|&(_, count)| count > 0)
            .map(occurrence)
            .collect()
    }

    /// The tag of the entry that the reading borrows if no listed one has its lemma.
    fn borrowed_tag(&self, tags: &TagModel<'_>) -> &str {
        let label = self.seen.label.as_deref();
        let best = match self.right.map(|at| &self.known[at]) {
            Some(known) if known.is_listed => None,
            Some(known) => tags.best(known.tags.iter(), label),
            None => {
                let listed = self.known.iter().filter(|known| known.is_listed);
                tags.best(listed.flat_map(|known| &known.tags), label)
            }
        };
        best.map_or("", String::as_str)
    }
}

pub(super) fn section(
    trial: &Trial<'_>,
    census: &Census,
    letters: &Letters,
    corpus: Option<&Corpus>,
) -> Result<RankingWriter, Failure> {
    let assumed = write(
        letters,
        &TagModel::new(census, &[]),
        &Contexts::default(),
        &[],
    );
    let Some(corpus) = corpus.filter(|corpus| !corpus.is_empty()) else {
        return Ok(assumed);
    };
    let resolved = resolve(&trial.analyzer(assumed.write()?)?, corpus);
    let ambiguous: Vec<_> = resolved.iter().filter_map(Resolved::ambiguous).collect();
    let tags = TagModel::new(census, &ambiguous);
    let mut section = write(letters, &tags, &Contexts::new(&tags, &ambiguous), &resolved);

    let occurrences: Vec<_> = resolved.iter().flat_map(Resolved::occurrences).collect();
    if !occurrences.is_empty() {
        section.set_weights(&weights::fit(&trial.analyzer(section.write()?)?, &occurrences).0);
    }
    Ok(section)
}

fn resolve<'c>(analyzer: &Analyzer, corpus: &'c Corpus) -> Vec<Resolved<'c>> {
    let observations = corpus.sorted().into_par_iter();
    let resolve = |worker: &mut _, (seen, tally)| Resolved::new(worker, seen, tally);
    observations
        .map_init(|| analyzer.worker(), resolve)
        .collect()
}

/// How often each lemma occurs. The counts of forms without lemmas go to the lemmas that seem likelier.
fn lemma_counts<'r>(resolved: &'r [Resolved<'_>]) -> BTreeMap<&'r str, f32> {
    let mut certain = BTreeMap::<&str, f32>::new();
    let mut open = Vec::new();
    for observed in resolved {
        match (observed.lemma(), &observed.known[..]) {
            (Some(lemma), _) => *certain.entry(lemma).or_default() += observed.count as f32,
            (None, [only]) => *certain.entry(&only.lemma).or_default() += observed.count as f32,
            (None, _) => open.push(observed),
        }
    }
    let mut counts = certain.clone();
    for _ in 0..ROUNDS {
        let mut next = certain.clone();
        for observed in &open {
            let weight =
                |known: &Known| counts.get(known.lemma.as_str()).unwrap_or(&0.0) + UNSEEN_LEMMA;
            let total: f32 = observed.known.iter().map(weight).sum();
            for known in &observed.known {
                *next.entry(&known.lemma).or_default() +=
                    observed.count as f32 * weight(known) / total;
            }
        }
        counts = next;
    }
    counts
}

/// The lemmas of each form in small letters, the commonest first.
fn attested<'r>(
    tags: &TagModel<'_>,
    resolved: &'r [Resolved<'_>],
) -> BTreeMap<String, Vec<Attested<'r>>> {
    // Each with the count of its commonest observation, which gives the tag.
    let mut forms = BTreeMap::<String, BTreeMap<&str, (u32, Attested<'_>)>>::new();
    for observed in resolved {
        let Some(lemma) = observed.lemma() else {
            continue;
        };
        let Observation { form, place, .. } = observed.seen;
        let (most, attested) = forms
            .entry(lower(form))
            .or_default()
            .entry(lemma)
            .or_default();
        attested.lemma = lemma;
        attested
            .occurrences
            .add(Occurrences::of(writing(form, *place), observed.count));
        (*most, attested.tag) =
            (*most, attested.tag).max((observed.count, observed.borrowed_tag(tags)));
        for (&word, &count) in observed.after {
            let after = attested.after.entry(word).or_default();
            *after = after.saturating_add(count);
        }
    }
    let in_order = |(form, lemmas): (String, BTreeMap<_, (u32, Attested<'r>)>)| {
        let mut lemmas: Vec<_> = lemmas.into_values().map(|(_, attested)| attested).collect();
        lemmas.sort_by_key(|attested| Reverse(attested.occurrences.total()));
        lemmas.truncate(MAX_LEMMAS);
        if let [only] = &mut lemmas[..] {
            only.after.clear();
        }
        (form, lemmas)
    };
    forms.into_iter().map(in_order).collect()
}

fn write(
    letters: &Letters,
    tags: &TagModel<'_>,
    contexts: &Contexts<'_>,
    resolved: &[Resolved<'_>],
) -> RankingWriter {
    let mut section = RankingWriter::default();
    section.set_tags(tags.frequencies.iter().map(|(&tag, &frequency)| {
        let facts = TagFacts {
            log_frequency: libm::logf(frequency),
            category: contexts.category(tag),
        };
        (tag, facts)
    }));
    let counts = lemma_counts(resolved).into_iter();
    let counts = counts.map(|(lemma, count)| (lemma, count.round() as u32));
    let counts = counts.filter(|&(_, count)| count > 0).collect();
    section.set_counts(&counts, &attested(tags, resolved));
    for (&word, lifts) in &contexts.lifts {
        section.push_lifts(word, lifts);
    }
    section.set_letters(&letters.alphabet, &letters.unusual);
    section
}
