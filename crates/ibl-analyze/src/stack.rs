//! A user's lexicons over a base, and the readings that are hidden from them.

use ibl::Lexicon;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Lexicons that answer together, and readings that none of them shows. It is cheap to clone, and changes no archive.
#[derive(Clone, Debug)]
pub struct Stack {
    /// Never empty: the last one is the base.
    lexicons: Vec<Lexicon>,
    hidden: Arc<HiddenByForm>,
}

type HiddenByForm = FxHashMap<String, Vec<Hidden>>;

/// A reading to hide.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hidden {
    form: String,
    lemma: String,
    tag: Option<String>,
}

impl Hidden {
    /// The reading of a form with this lemma and tag. Without a tag it stands for those with any.
    pub fn new(form: &str, lemma: &str, tag: Option<&str>) -> Self {
        let normal = |text| ibl_syntax::nfc_in(text, &mut String::new()).to_owned();
        Hidden {
            form: normal(form),
            lemma: normal(lemma),
            tag: tag.map(normal),
        }
    }

    /// The form, as the lexicon spells it.
    pub fn form(&self) -> &str {
        &self.form
    }

    /// The lemma.
    pub fn lemma(&self) -> &str {
        &self.lemma
    }

    /// The tag, or `None` for any.
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    /// Whether it stands for the reading of its form that has this lemma and tag.
    pub(crate) fn covers(&self, lemma: &str, tag: Option<&str>) -> bool {
        self.lemma == lemma && (self.tag.is_none() || self.tag() == tag)
    }
}

impl Stack {
    /// Puts a lexicon on top, so that its readings come first.
    #[must_use]
    pub fn with(mut self, lexicon: Lexicon) -> Self {
        self.lexicons.insert(0, lexicon);
        self
    }

    /// Hides readings, whichever lexicon has them.
    #[must_use]
    pub fn without(mut self, readings: impl IntoIterator<Item = Hidden>) -> Self {
        let hidden = Arc::make_mut(&mut self.hidden);
        for reading in readings {
            let of_form = hidden.entry(reading.form.clone()).or_default();
            of_form.push(reading);
        }
        self
    }

    /// Its lexicons from the top down, so that the base is last.
    pub fn lexicons(&self) -> &[Lexicon] {
        &self.lexicons
    }

    /// The lexicon at the bottom.
    pub fn base(&self) -> &Lexicon {
        &self.lexicons[self.lexicons.len() - 1]
    }

    /// The hidden readings, sorted.
    pub fn hidden(&self) -> Vec<&Hidden> {
        let mut readings: Vec<_> = self.hidden.values().flatten().collect();
        readings.sort_unstable();
        readings.dedup();
        readings
    }

    /// Whether any reading is hidden.
    #[inline]
    pub fn hides_any(&self) -> bool {
        !self.hidden.is_empty()
    }

    /// Whether a reading is hidden. The form is as the lexicon spells it.
    pub fn hides(&self, form: &str, lemma: &str, tag: Option<&str>) -> bool {
        let mut readings = self.hidden_of(form).iter();
        readings.any(|hidden| hidden.covers(lemma, tag))
    }

    /// The hidden readings of one form.
    pub(crate) fn hidden_of(&self, form: &str) -> &[Hidden] {
        self.hidden.get(form).map_or(&[], Vec::as_slice)
    }
}

impl From<Lexicon> for Stack {
    fn from(base: Lexicon) -> Self {
        Stack {
            lexicons: vec![base],
            hidden: Arc::default(),
        }
    }
}
