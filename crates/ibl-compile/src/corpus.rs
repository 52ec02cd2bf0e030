//! Counts of real text, from which a build learns which readings are likely.

use compact_str::CompactString;
use ibl_analyze::Place;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::fmt;

/// Longer forms and lemmas are no words.
const MAX_BYTES: usize = 256;

/// A form in NFC at a place, with what the corpus says about it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Observation {
    pub form: CompactString,
    /// Without the word before it.
    pub place: Place,
    pub lemma: Option<CompactString>,
    pub label: Option<CompactString>,
}

/// How often something was observed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub count: u64,
    /// How often after the word with each hash. A corpus without lemmas may be too large for that, and has none.
    pub after: BTreeMap<u32, u32>,
}

/// How often the forms of a language occur, and with which lemmas. See [`Options::corpus`](crate::Options::corpus).
///
/// The order in which things are added makes no difference. Forms without a letter are passed over.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Corpus {
    counts: FxHashMap<Observation, Tally>,
}

impl Corpus {
    /// Counts a form with its lemma. The label is a tag of the lexicon, or a part of speech from any tag set.
    pub fn add_reading(
        &mut self,
        form: &str,
        lemma: &str,
        label: Option<&str>,
        place: Place,
        count: u64,
    ) {
        let lemma = Some(lemma).filter(|lemma| (1..=MAX_BYTES).contains(&lemma.len()));
        self.add(form, lemma, label, place, count);
    }

    /// Counts a form whose lemma is not known.
    pub fn add_form(&mut self, form: &str, place: Place, count: u64) {
        self.add(form, None, None, place, count);
    }

    fn add(
        &mut self,
        form: &str,
        lemma: Option<&str>,
        label: Option<&str>,
        place: Place,
        count: u64,
    ) {
        if count == 0 || form.len() > MAX_BYTES || !form.contains(char::is_alphabetic) {
            return;
        }
        let normal = |text: &str| CompactString::from(ibl_syntax::nfc(text));
        let observation = Observation {
            form: normal(form),
            place: place.without_previous(),
            lemma: lemma.map(normal),
            label: label.map(normal),
        };
        let tally = self.counts.entry(observation).or_default();
        tally.count = tally.count.saturating_add(count);
        if let (Place::After(previous), Some(_)) = (place, lemma) {
            let after = tally.after.entry(previous.0).or_default();
            *after = after.saturating_add(count.try_into().unwrap_or(u32::MAX));
        }
    }

    /// Whether nothing has been counted.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Everything with its count, in a fixed order.
    pub(crate) fn sorted(&self) -> Vec<(&Observation, &Tally)> {
        let mut all: Vec<_> = self.counts.iter().collect();
        all.sort_unstable_by_key(|&(seen, _)| seen);
        all
    }
}

impl fmt::Debug for Corpus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Corpus({} distinct)", self.counts.len())
    }
}
