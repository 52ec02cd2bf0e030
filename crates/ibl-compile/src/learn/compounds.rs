//! What the lexicon's own compounds show: whether there are any, their links, and how often a cut is right.
//!
//! A sample of listed forms is cut as if they were not listed. A cut is right if it gives a form its own lemma.

use super::census::{Census, MAX_ELEMENTS};
use super::trial::{Failure, Trial};
use ibl::{Error, Lexicon};
use ibl_analyze::learning::{self, Compounded, Member, agreement, lower};
use ibl_analyze::{Analyzer, Origin, Place};
use ibl_format::compound::{CompoundWriter, Cut, Link, MIN_CONSTITUENT, Settings};
use ibl_format::fst;
use ibl_syntax::ast;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// About how many words are cut.
const SAMPLE: usize = 6000;
/// A language has closed compounds if this share of its words are two listed words, the last of some length.
const MIN_SHARE: f32 = 0.1;
const TELLING_HEAD: usize = 4;
/// A link is kept if it explains this share of the compounds.
const MIN_LINK_SHARE: f32 = 0.015;
const MAX_LEARNT_LINKS: usize = 6;
const MAX_LINK_LETTERS: usize = 2;
/// How many of the commonest last letters of lemmas a link may replace.
const REPLACED_LETTERS: usize = 4;
/// A tag ends no compound if this many words of the sample have it, and none of them is one.
const TELLING_WORDS: usize = 50;
/// What is assumed of a cut before there is evidence, as a number of cuts and the share of right ones.
const ASSUMED_CUTS: f32 = 4.0;
const ASSUMED_RIGHT: f32 = 0.9;
const ASSUMED_RIGHT_WITHOUT_MODIFIER: f32 = 0.45;
/// How many words are searched for one with a hyphen.
const HYPHEN_SAMPLE: usize = 500;

/// A form of a listed word.
struct Listed {
    form: String,
    lemma: String,
    tags: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct OwnedLink {
    replaces: String,
    text: String,
}

/// The section while it is learnt.
struct Rules {
    settings: Settings,
    links: Vec<OwnedLink>,
    log_odds: [f32; Cut::KINDS],
    excluded: BTreeSet<String>,
    last: Option<String>,
}

impl Rules {
    fn section(&self) -> CompoundWriter {
        let excluded = fst::build(self.excluded.iter().map(|tag| (tag, 0)));
        let mut section = CompoundWriter::new(self.settings, self.log_odds, excluded);
        for OwnedLink { replaces, text } in &self.links {
            section.push_link(Link { text, replaces });
        }
        if let Some(last) = &self.last {
            section.set_last(last);
        }
        section
    }
}

impl Listed {
    /// One of a word's forms, and another for the next word.
    fn of(worker: &mut ibl::Worker, member: &Member, word: usize) -> Result<Option<Self>, Error> {
        let query = worker.lexicon().query();
        let mut entries = worker.word(word, &query)?;
        let count = entries.len();
        let Some(entry) = entries
            .nth(word % count.max(1))
            .filter(|_| count <= MAX_ELEMENTS)
        else {
            return Ok(None);
        };
        let mut listed = Listed {
            form: String::new(),
            lemma: String::new(),
            tags: BTreeSet::new(),
        };
        member.each_form(&entry, |form| listed.form = form.into())?;
        member.each_lemma(&entry, |lemma| {
            listed.lemma = lemma.into();
            Ok(())
        })?;
        let add = |tag: &str| _ = listed.tags.insert(tag.into());
        member.each_tag(&entry, &mut String::new(), add)?;
        Ok(Some(listed))
    }

    fn is_given_by(&self, cut: &Compounded) -> bool {
        let lemma = lower(&self.lemma);
        cut.lemmas.iter().any(|own| lower(own) == lemma)
    }
}

fn sample(lexicon: &Lexicon, member: &Member, words: usize) -> Vec<Listed> {
    let mut worker = lexicon.worker();
    let words = (0..words).step_by(words / SAMPLE + 1);
    // A word whose entries pass a limit teaches nothing.
    let listed = words.filter_map(|word| Listed::of(&mut worker, member, word).ok()?);
    let is_one_word = |listed: &Listed| {
        !listed.form.is_empty() && listed.form.chars().all(|c| c != '-' && c != ' ')
    };
    listed.filter(is_one_word).collect()
}

/// How each form of the sample is cut, if it is.
fn cuts(analyzer: &Analyzer, sample: &[Listed]) -> Vec<Option<Compounded>> {
    let cut = |worker: &mut _, listed: &Listed| learning::compounded(worker, &listed.form).ok()?;
    sample
        .par_iter()
        .map_init(|| analyzer.worker(), cut)
        .collect()
}

pub(super) fn section(
    trial: &Trial<'_>,
    member: &Member,
    hyphenated: &[String],
    census: &Census,
    stated: Option<&ast::Compound>,
) -> Result<CompoundWriter, Failure> {
    let mut rules = Rules {
        settings: Settings::default(),
        links: vec![OwnedLink {
            replaces: String::new(),
            text: String::new(),
        }],
        log_odds: [1.0; Cut::KINDS],
        excluded: BTreeSet::new(),
        last: stated
            .and_then(|stated| stated.last.as_ref())
            .map(ToString::to_string),
    };
    if stated.is_some_and(|stated| stated.none) {
        rules.settings.hyphenated = false;
        return Ok(rules.section());
    }
    if rules.last.is_none() {
        let tags = census.words_with.keys();
        rules.excluded = tags.filter(|tag| !census.is_common(tag)).cloned().collect();
    }
    let sample = sample(&trial.lexicon, member, trial.lexicon.words());
    match stated.filter(|stated| !stated.links.is_empty()) {
        Some(stated) => rules.links = stated.links.iter().map(stated_link).collect(),
        None => {
            let cuts = cuts(&trial.analyzer(rules.section().write()?)?, &sample);
            rules
                .links
                .extend(learn_links(&trial.lexicon, &sample, &cuts));
        }
    }

    let analyzer = trial.analyzer(rules.section().write()?)?;
    let cuts = cuts(&analyzer, &sample);
    let is_compound = |listed: &Listed, cut: &Option<Compounded>| {
        cut.as_ref().is_some_and(|own| {
            own.cut.modifier_is_listed
                && own.cut.head_letters >= TELLING_HEAD
                && listed.is_given_by(own)
        })
    };
    let compounds: Vec<bool> = sample
        .iter()
        .zip(&cuts)
        .map(|(listed, cut)| is_compound(listed, cut))
        .collect();
    let count = compounds.iter().filter(|&&is_compound| is_compound).count();
    let is_usual = count > 0 && count as f32 >= MIN_SHARE * sample.len() as f32;
    rules.settings.closed = stated.is_some() || is_usual;
    rules.log_odds = log_odds(&sample, &cuts);
    if stated.is_none() {
        rules
            .excluded
            .extend(tags_without_compounds(&sample, &compounds));
    }
    rules.settings.first_inflects =
        first_inflects(&analyzer, hyphenated).unwrap_or(!rules.settings.closed);
    Ok(rules.section())
}

fn stated_link(link: &ast::Link) -> OwnedLink {
    let replaces = link.replaces.as_ref().map(|name| name.text.to_string());
    OwnedLink {
        replaces: replaces.unwrap_or_default(),
        text: link.text.text.to_string(),
    }
}

/// The links that explain most of the right cuts before which no listed word stands.
fn learn_links(
    lexicon: &Lexicon,
    sample: &[Listed],
    cuts: &[Option<Compounded>],
) -> Vec<OwnedLink> {
    let mut replaceable = vec![String::new()];
    replaceable.extend(commonest_last_letters(sample));
    let query = lexicon.query().fold_case(true).limit(1);
    let mut worker = lexicon.worker();
    let mut right = 0;
    // For each modifier that wants a link, those that would do.
    let mut wanting = Vec::new();
    for (listed, cut) in sample.iter().zip(cuts) {
        let Some(cut) = cut
            .as_ref()
            .filter(|cut| cut.cut.head_letters >= TELLING_HEAD && listed.is_given_by(cut))
        else {
            continue;
        };
        right += 1;
        if cut.cut.modifier_is_listed {
            continue;
        }
        let modifier = &listed.form[..cut.at];
        let starts = modifier
            .char_indices()
            .rev()
            .take(MAX_LINK_LETTERS)
            .map(|(at, _)| at);
        let mut links = Vec::new();
        for start in std::iter::once(modifier.len()).chain(starts) {
            let (stem, text) = modifier.split_at(start);
            for replaces in replaceable
                .iter()
                .filter(|_| stem.chars().count() >= MIN_CONSTITUENT)
            {
                let found = worker.find(&query, &format!("{stem}{replaces}"));
                if found.is_ok_and(|entries| entries.len() > 0) {
                    links.push(OwnedLink {
                        replaces: replaces.clone(),
                        text: text.into(),
                    });
                }
            }
        }
        wanting.push(links);
    }

    let mut learnt = Vec::new();
    while learnt.len() < MAX_LEARNT_LINKS {
        let mut counts = BTreeMap::<&OwnedLink, usize>::new();
        for link in wanting.iter().flatten() {
            *counts.entry(link).or_default() += 1;
        }
        let merit = |&(link, count): &(&OwnedLink, usize)| {
            (count, Reverse(link.text.len() + link.replaces.len()))
        };
        let Some((best, count)) = counts.into_iter().max_by_key(merit) else {
            break;
        };
        if (count as f32) < MIN_LINK_SHARE * right as f32 {
            break;
        }
        let best = best.clone();
        wanting.retain(|links| !links.contains(&best));
        learnt.push(best);
    }
    learnt
}

fn commonest_last_letters(sample: &[Listed]) -> impl Iterator<Item = String> {
    let mut counts = BTreeMap::<char, usize>::new();
    for letter in sample
        .iter()
        .filter_map(|listed| listed.lemma.chars().next_back())
    {
        *counts.entry(letter).or_default() += 1;
    }
    let mut letters: Vec<_> = counts.into_iter().collect();
    letters.sort_by_key(|&(_, count)| Reverse(count));
    letters
        .into_iter()
        .take(REPLACED_LETTERS)
        .map(|(letter, _)| letter.into())
}

/// For each kind of cut, how often it is right.
fn log_odds(sample: &[Listed], cuts: &[Option<Compounded>]) -> [f32; Cut::KINDS] {
    let mut right = [0.0; Cut::KINDS];
    let mut wrong = [0.0; Cut::KINDS];
    for cut in Cut::all() {
        let assumed = if cut.modifier_is_listed {
            ASSUMED_RIGHT
        } else {
            ASSUMED_RIGHT_WITHOUT_MODIFIER
        };
        right[cut.kind()] = ASSUMED_CUTS * assumed;
        wrong[cut.kind()] = ASSUMED_CUTS * (1.0 - assumed);
    }
    for (listed, cut) in sample.iter().zip(cuts) {
        match cut {
            Some(own) if listed.is_given_by(own) => right[own.cut.kind()] += 1.0,
            Some(own) => wrong[own.cut.kind()] += 1.0,
            None => {}
        }
    }
    std::array::from_fn(|kind| libm::logf(right[kind] / wrong[kind]))
}

fn tags_without_compounds(sample: &[Listed], compounds: &[bool]) -> Vec<String> {
    let mut simple_words = BTreeMap::<&String, usize>::new();
    let mut of_compounds = BTreeSet::new();
    for (listed, &is_compound) in sample.iter().zip(compounds) {
        for tag in &listed.tags {
            if is_compound {
                of_compounds.insert(tag);
            } else {
                *simple_words.entry(tag).or_default() += 1;
            }
        }
    }
    simple_words.retain(|tag, words| *words >= TELLING_WORDS && !of_compounds.contains(tag));
    simple_words.into_keys().cloned().collect()
}

/// Whether listed words of two halves inflect the first half too, where it looks inflected. `None` if none does.
fn first_inflects(analyzer: &Analyzer, hyphenated: &[String]) -> Option<bool> {
    let mut worker = analyzer.worker();
    let mut listed = |text: &str| -> Vec<(String, String)> {
        let readings = worker
            .analyze(text, Place::Inside, usize::MAX)
            .unwrap_or_default();
        let listed = readings
            .iter()
            .filter(|reading| reading.origin() <= Origin::Variant);
        listed
            .map(|reading| {
                (
                    lower(reading.lemma()),
                    reading.tag().unwrap_or_default().into(),
                )
            })
            .collect()
    };
    let mut balance = None;
    for form in hyphenated
        .iter()
        .step_by(hyphenated.len() / HYPHEN_SAMPLE + 1)
    {
        let Some((half, _)) = form.split_once('-') else {
            continue;
        };
        let Some((lemma, tag)) = listed(form).into_iter().next() else {
            continue;
        };
        let mut firsts = listed(half);
        firsts.retain(|(_, own)| agreement(own, &tag).is_some());
        let starts = |first: &str| {
            lemma
                .strip_prefix(first)
                .is_some_and(|rest| rest.starts_with('-'))
        };
        if firsts.is_empty() || firsts.iter().any(|(own, _)| *own == lower(half)) {
            continue;
        } else if firsts.iter().any(|(own, _)| starts(own)) {
            *balance.get_or_insert(0) += 1;
        } else if starts(&lower(half)) {
            *balance.get_or_insert(0) -= 1;
        }
    }
    balance.map(|balance: i32| balance > 0)
}
