//! Which tag set a file uses.
//!
//! Tag sets share labels such as `nom`, `pl` and `IN`, and mean different things by them. So the evidence for a set is
//! whole tags that it reads, never single labels.

use super::kind::{FileTags, Kind, split_named};
use super::meaning::Meaning;
use crate::rows::{Row, Strings};
use indexmap::IndexMap;

/// So many rows, spread over the file, show its tag set.
const SAMPLE: usize = 1000;
/// Of a hundred rows, so many must have a tag of the set.
const MOST: usize = 66;
const NEARLY_ALL: usize = 80;

/// The sets that release 1.0 had. The later of two that know as many labels is taken.
const ORIGINAL: [Kind; 3] = [Kind::Morphy, Kind::Universal, Kind::UniMorph];
/// Here too the later one wins a tie.
const ADDED: [Kind; 8] = [
    Kind::Lefff,
    Kind::Multext,
    Kind::Grammar,
    Kind::Wiktionary,
    Kind::Apertium,
    Kind::Polish,
    Kind::Russian,
    Kind::Penn,
];

/// Which of the sets that are detected may be applied unasked.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Freedom {
    #[default]
    Any,
    /// Release 1.0 read the format. Features decide the names of words and classes, from which users' source may
    /// inherit, so tags that it rightly left without features stay so.
    AsInFirstRelease,
}

/// Distinct tags that are not empty, each with the number of its rows.
struct Sample<'a>(IndexMap<&'a str, usize>);

impl<'a> Sample<'a> {
    fn new(tags: impl IntoIterator<Item = &'a str>) -> Self {
        let mut counts = IndexMap::new();
        for tag in tags.into_iter().filter(|tag| !tag.is_empty()) {
            *counts.entry(tag).or_default() += 1;
        }
        Self(counts)
    }

    /// How many of a hundred rows have a tag of this sort.
    fn percent(&self, holds: impl Fn(&str) -> bool) -> usize {
        let holding = self.0.iter().filter(|(tag, _)| holds(tag));
        let rows: usize = holding.map(|(_, rows)| rows).sum();
        rows * 100 / self.0.values().sum::<usize>().max(1)
    }

    /// How many of a thousand labels the set knows.
    fn known_labels(&self, kind: &Kind) -> usize {
        let mut known = 0;
        let mut all = 0;
        for (tag, rows) in &self.0 {
            let meaning = kind.read(tag);
            known += rows * meaning.known;
            all += rows * (meaning.known + meaning.unknown.len());
        }
        known * 1000 / all.max(1)
    }

    /// The set that release 1.0 took, rightly or not.
    fn first_guess(&self) -> Option<Kind> {
        let shares = ORIGINAL.map(|kind| (self.known_labels(&kind), kind));
        let (share, best) = shares.into_iter().max_by_key(|&(share, _)| share)?;
        (share >= 250).then_some(best)
    }

    fn confirms(&self, kind: &Kind) -> bool {
        self.percent(|tag| belongs(tag, &kind.read_leniently(tag), kind)) >= MOST
    }

    fn added_set(&self) -> Option<Kind> {
        // A lone `NN` is a noun in a dozen sets.
        let is_lone = |tag: &&str| tag.chars().all(char::is_alphanumeric);
        if self.0.len() == 1 && self.0.keys().all(is_lone) {
            return None;
        }
        let share = |kind: &Kind| self.percent(|tag| belongs(tag, &kind.read(tag), kind));
        let shares = ADDED.map(|kind| (share(&kind), kind));
        let (share, best) = shares.into_iter().max_by_key(|&(share, _)| share)?;
        (share >= NEARLY_ALL).then_some(best)
    }
}

/// Whether the set knows all of a tag, or knows much of it and has that way of writing.
fn belongs(tag: &str, meaning: &Meaning, kind: &Kind) -> bool {
    let knows_half = meaning.known > 0 && meaning.known >= meaning.unknown.len();
    let knows_most = meaning.known > meaning.unknown.len();
    let is_capitals = !tag.contains(char::is_lowercase);
    meaning.is_complete()
        || match kind {
            Kind::UniMorph => {
                let has_own_signs = tag.contains(';') || is_capitals && meaning.has("pos");
                has_own_signs && knows_most
                    || tag.contains(';') && is_capitals && meaning.has("pos")
            }
            Kind::Morphy => is_capitals && meaning.has("pos") && knows_most,
            Kind::Universal => tag.contains('=') && knows_half,
            Kind::Apertium => tag.starts_with('<') && tag.ends_with('>') && meaning.has("pos"),
            // Its labels are whole words, which mean the same to everyone.
            Kind::Grammar => knows_most && meaning.values.len() >= 2,
            // Each language has positions of its own, which the map leaves alone.
            Kind::Multext => {
                let is_code = |b: u8| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'-';
                meaning.has("pos") && knows_most && tag.bytes().skip(1).all(is_code)
            }
            _ => false,
        }
}

/// The set that these tags are in, if it is a bundled one.
pub(crate) fn recognise<'a>(tags: impl IntoIterator<Item = &'a str>) -> Option<Kind> {
    let sample = Sample::new(tags);
    let original = sample.first_guess().filter(|kind| sample.confirms(kind));
    original.or_else(|| sample.added_set())
}

/// Whether some bundled set knows all of a tag. Sets whose labels are single characters would know any short word.
pub(crate) fn is_known(tag: &str) -> bool {
    let kinds = ORIGINAL.iter().chain(&ADDED);
    let mut worded = kinds.filter(|kind| !matches!(kind, Kind::Multext | Kind::Lefff));
    tag.len() <= 200 && worded.any(|kind| kind.read(tag).is_complete())
}

/// Sets `kind` and `suggestion` for the rows of a file.
pub(crate) fn choose(file: &mut FileTags, rows: &[Row], tags: &Strings, freedom: Freedom) {
    let spread = rows.iter().step_by(rows.len() / SAMPLE + 1);
    let sample = Sample::new(spread.map(|row| split_named(tags.get(row.tag), &file.named).0));
    let first_guess = sample.first_guess();
    if let Some(kind) = &first_guess
        && sample.confirms(kind)
    {
        file.kind = kind.clone();
        return;
    }
    // Where the first guess was wrong, so were the names that came of it, and nobody can rely on them.
    let is_free = freedom == Freedom::Any || first_guess.is_some();
    match sample.added_set() {
        Some(kind) if is_free => file.kind = kind,
        suggestion => file.suggestion = suggestion,
    }
}

/// Whether a column's heading is a cell of a paradigm, such as `genitive singular`, `PST;3;SG` or `VBD`.
pub(crate) fn names_a_cell(heading: &str) -> bool {
    let is_inflection = |meaning: Meaning| {
        let mut values = meaning.values.iter();
        meaning.known >= meaning.unknown.len() && values.any(|value| value.feature != "pos")
    };
    let has_letter = heading.contains(char::is_alphabetic);
    let by_terms = [Kind::Grammar, Kind::Wiktionary].map(|kind| kind.read(heading));
    let by_codes = [Kind::UniMorph, Kind::Penn].map(|kind| kind.read(&heading.to_uppercase()));
    let by_codes = by_codes.into_iter().filter(Meaning::is_complete);
    has_letter && by_terms.into_iter().chain(by_codes).any(is_inflection)
}
