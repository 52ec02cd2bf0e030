//! A word, which each step of inference fills in further.

use super::cells::CellId;
use super::form::Form;
use super::zones::Zones;
use std::collections::BTreeSet;

/// A lemma with one part of speech and one value of the lexical features.
pub(crate) struct Word<'a> {
    pub(super) lemma: Form<'a>,
    pub(super) forms: Vec<Form<'a>>,
    /// Forms that no ending can give, because their cell has another stem.
    pub(super) strays: Vec<Form<'a>>,
    /// An index into the lexical values of its category's cells.
    pub lexical: usize,
    /// A word of its own in some forms, as in `give up`. Empty if there is none.
    pub particle: &'a str,
    /// By zone. Empty if all are the lemma's stem.
    pub(super) stems: Vec<&'a str>,
    /// An index into its category's paradigms. `None` if it lists all its forms.
    pub paradigm: Option<usize>,
    /// An index into its category's alternations.
    pub alternation: Option<usize>,
    pub exception: Option<Box<Exception<'a>>>,
}

impl<'a> Word<'a> {
    pub(super) fn new(lemma: &'a str, forms: Vec<Form<'a>>, lexical: usize) -> Self {
        debug_assert!(!forms.is_empty(), "a word comes from at least one row");
        Self {
            lemma: Form::lemma(lemma),
            forms,
            strays: Vec::new(),
            lexical,
            particle: "",
            stems: Vec::new(),
            paradigm: None,
            alternation: None,
            exception: None,
        }
    }

    pub(super) fn has_one_stem(&self) -> bool {
        let root = self.lemma.stem();
        self.forms.iter().all(|form| form.stem() == root)
    }

    pub(super) fn forms_and_lemma(&mut self) -> impl Iterator<Item = &mut Form<'a>> {
        self.forms.iter_mut().chain([&mut self.lemma])
    }

    pub fn lemma(&self) -> &'a str {
        self.lemma.whole
    }

    pub fn stem(&self, zone: usize) -> &'a str {
        match self.stems.get(zone) {
            Some(stem) => stem,
            None => self.lemma.stem(),
        }
    }

    /// The zones whose stem is not the default.
    pub fn changed_zones(&self, zones: &Zones) -> impl Iterator<Item = usize> {
        (1..self.stems.len()).filter(|&zone| self.stem(zone) != self.stem(zones.parent[zone]))
    }

    pub fn has_own_forms(&self) -> bool {
        self.exception
            .as_ref()
            .is_some_and(|exception| !exception.forms.is_empty())
    }
}

/// How a word differs from its paradigm. Its cells are originals, since a cell and its copies have
/// the same tags.
#[derive(Default)]
pub(crate) struct Exception<'a> {
    /// The subparadigms that the word has, unless it has all.
    pub subparadigms: Option<BTreeSet<usize>>,
    /// The cells of those that the word has, if it selects by cell.
    pub cells: Option<Vec<CellId>>,
    /// Inherited forms that the word does not have.
    pub excluded: Vec<String>,
    /// The zones of those forms. The word must state their stems, since a default would give way to
    /// the exclusion.
    pub pinned: BTreeSet<usize>,
    pub forms: Vec<OwnForm<'a>>,
}

/// A form that a word states itself.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OwnForm<'a> {
    pub cells: Vec<CellId>,
    pub form: &'a str,
}
