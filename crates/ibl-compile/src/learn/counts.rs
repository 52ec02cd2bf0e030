//! The section `ranking`: a corpus's counts, with its lemmas spelt as the lexicon has them.

use super::census::Census;

use super::tags::{Ambiguous, TagModel};
use super::trial::{Failure, Trial};
use super::weights::{self, Occurrence};
use crate::context::numbered::Numbered;
use crate::corpus::{Corpus, Observation};
use ibl_analyze::learning::{self, Alternative, lower, writing};
use ibl_analyze::{Analyzer, Origin, Place};
use ibl_format::fst;
use ibl_format::ranking::{MAX_LEMMAS, Occurrences, RankingWriter, tag_value};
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
    known: Vec<Known>,
    /// The place in `known` of the corpus's lemma.
    right: Option<usize>,
}

/// A lemma without the differences that a lexicon and a corpus may have in spelling one.
fn plain(lemma: &str) -> String {
    lower(lemma).replace('ё', "е").replace(['’', 'ʼ'], "'")
}

impl<'r> Resolved<'r> {
    fn new(worker: &mut ibl_analyze::Worker, seen: &'r Observation, count: u64) -> Self {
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
            count: count.try_into().unwrap_or(u32::MAX),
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
        })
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
    alphabet: &str,
    corpus: Option<&Corpus>,
) -> Result<RankingWriter, Failure> {
    let assumed = write(alphabet, &TagModel::new(census, &[]), &[]);
    let Some(corpus) = corpus.filter(|corpus| !corpus.is_empty()) else {
        return Ok(assumed);
    };
    let resolved = resolve(&trial.analyzer(assumed.write()?)?, corpus);
    let ambiguous: Vec<_> = resolved.iter().filter_map(Resolved::ambiguous).collect();
    let mut section = write(alphabet, &TagModel::new(census, &ambiguous), &resolved);

    let mut occurrences = Vec::new();
    for observed in &resolved {
        if let Some(lemma) = observed.lemma() {
            occurrences.push(Occurrence {
                form: &observed.seen.form,
                place: observed.seen.place,
                lemma,
                count: observed.count,
            });
        }
    }
    if !occurrences.is_empty() {
        section.set_weights(&weights::fit(&trial.analyzer(section.write()?)?, &occurrences).0);
    }
    Ok(section)
}

fn resolve<'c>(analyzer: &Analyzer, corpus: &'c Corpus) -> Vec<Resolved<'c>> {
    let observations = corpus.sorted().into_par_iter();
    let resolve = |worker: &mut _, (seen, count)| Resolved::new(worker, seen, count);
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

/// What the corpus says about one lemma of a form.
#[derive(Default)]
struct Attested<'a> {
    occurrences: Occurrences,
    /// The tag for the commonest observation, and that count.
    tag: (u32, &'a str),
}

fn write(alphabet: &str, tags: &TagModel<'_>, resolved: &[Resolved<'_>]) -> RankingWriter {
    let mut forms = BTreeMap::<String, BTreeMap<&str, Attested<'_>>>::new();
    for observed in resolved {
        let Some(lemma) = observed.lemma() else {
            continue;
        };
        let Observation { form, place, .. } = observed.seen;
        let attested = forms
            .entry(lower(form))
            .or_default()
            .entry(lemma)
            .or_default();
        attested
            .occurrences
            .add(Occurrences::of(writing(form, *place), observed.count));
        attested.tag = attested
            .tag
            .max((observed.count, observed.borrowed_tag(tags)));
    }

    let mut section = RankingWriter::default();
    let mut texts = Numbered::default();
    let mut lists = Vec::new();
    for (form, lemmas) in &forms {
        let mut lemmas: Vec<_> = lemmas.iter().collect();
        lemmas.sort_by_key(|(_, attested)| Reverse(attested.occurrences.total()));
        for (&lemma, attested) in lemmas.into_iter().take(MAX_LEMMAS) {
            let (_, tag) = attested.tag;
            section.push_attested(texts.number(lemma), texts.number(tag), attested.occurrences);
        }
        lists.push((form, u64::from(section.end_list())));
    }
    for text in texts.in_order() {
        section.push_text(text);
    }

    let frequencies = tags.frequencies.iter();
    let frequencies = frequencies.map(|(tag, &frequency)| (tag, tag_value(libm::logf(frequency))));
    let counts = lemma_counts(resolved).into_iter();
    let counts = counts.map(|(lemma, count)| (lemma, u64::from(count.round() as u32)));
    let counts = counts.filter(|&(_, count)| count > 0);
    section.set_fsts(
        fst::build(frequencies),
        fst::build(counts),
        fst::build(lists),
    );
    section.set_alphabet(alphabet);
    section
}
