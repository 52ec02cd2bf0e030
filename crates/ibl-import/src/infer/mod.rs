//! From rows to classes, one part of speech at a time.
//!
//! Each step only proposes. A word that its class does not give exactly is compared with its rows at the end, and the
//! difference is stated in the word, so a poor guess costs brevity and never a row.

mod alternations;
mod cells;
mod exceptions;
mod lexical;
mod paradigms;
mod rivals;
mod segment;
mod stems;
mod subparadigms;
mod text;

pub(crate) use alternations::Mapping;
pub(crate) use cells::Cells;
pub(crate) use exceptions::Exception;
pub(crate) use stems::Zones;
pub(crate) use subparadigms::Part;

use crate::rows::{Row, Strings};
use crate::tags::Schema;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

pub(crate) type Set<T> = indexmap::IndexSet<T, FxBuildHasher>;
pub(crate) type Map<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

/// Where a form has its word's particle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Particle {
    Absent,
    Before,
    /// After a space.
    After,
}

/// What stands around a stem.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Affix<'a> {
    pub prefix: &'a str,
    pub suffix: &'a str,
    pub particle: Particle,
}

impl Affix<'_> {
    fn attach(&self, stem: &str, particle: &str) -> String {
        match self.particle {
            Particle::Absent => [self.prefix, stem, self.suffix].concat(),
            Particle::Before => [particle, self.prefix, stem, self.suffix].concat(),
            Particle::After => [self.prefix, stem, self.suffix, " ", particle].concat(),
        }
    }
}

/// A cell and the number of its affix. A list of these is sorted, and may have a cell several times.
pub(crate) type Ending = (u32, u32);

/// A form or a lemma, cut into a stem and what surrounds it.
#[derive(Clone, Copy)]
struct Form<'a> {
    whole: &'a str,
    /// The number of its set of cells in [`Cells::groups`].
    group: u32,
    particle: Particle,
    /// The range in `whole` without the particle.
    body: (u16, u16),
    /// The range of the stem in `whole`, which is never empty.
    stem: (u16, u16),
}

impl<'a> Form<'a> {
    fn new(whole: &'a str, group: u32) -> Self {
        // The limit on a cell's length keeps offsets within 16 bits.
        let all = (0, whole.len() as u16);
        Self {
            whole,
            group,
            particle: Particle::Absent,
            body: all,
            stem: all,
        }
    }

    fn slice(&self, start: u16, end: u16) -> &'a str {
        &self.whole[start.into()..end.into()]
    }

    fn body(&self) -> &'a str {
        self.slice(self.body.0, self.body.1)
    }

    fn stem(&self) -> &'a str {
        self.slice(self.stem.0, self.stem.1)
    }

    fn affix(&self) -> Affix<'a> {
        let (prefix, suffix) = (
            self.slice(self.body.0, self.stem.0),
            self.slice(self.stem.1, self.body.1),
        );
        Affix {
            prefix,
            suffix,
            particle: self.particle,
        }
    }

    /// The same form with a prefix and a suffix of these lengths.
    fn cut(self, prefix: usize, suffix: usize) -> Self {
        Self {
            stem: (self.body.0 + prefix as u16, self.body.1 - suffix as u16),
            ..self
        }
    }
}

/// A lemma with one part of speech and one value of the lexical features.
pub(crate) struct Word<'a> {
    lemma: Form<'a>,
    forms: Vec<Form<'a>>,
    /// Forms that no ending can give, because their cell has another stem.
    strays: Vec<Form<'a>>,
    /// An index into [`Cells::lexical_values`].
    pub lexical: usize,
    /// A word of its own in some forms, as in `give up`. Empty if there is none.
    pub particle: &'a str,
    /// By zone. Empty if all are the lemma's stem.
    stems: Vec<&'a str>,
    /// `None` if it lists all its forms.
    pub paradigm: Option<usize>,
    /// An index into [`Category::alternations`].
    pub alternation: Option<usize>,
    pub exception: Option<Box<Exception<'a>>>,
}

impl<'a> Word<'a> {
    fn new(lemma: Form<'a>, forms: Vec<Form<'a>>, lexical: usize) -> Self {
        let (strays, stems) = (Vec::new(), Vec::new());
        Self {
            lemma,
            forms,
            strays,
            lexical,
            particle: "",
            stems,
            paradigm: None,
            alternation: None,
            exception: None,
        }
    }

    fn has_one_stem(&self) -> bool {
        self.forms
            .iter()
            .all(|form| form.stem() == self.lemma.stem())
    }

    pub fn lemma(&self) -> &'a str {
        self.lemma.whole
    }

    pub fn stem(&self, zone: usize) -> &'a str {
        self.stems
            .get(zone)
            .copied()
            .unwrap_or_else(|| self.lemma.stem())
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

/// The affixes of a lemma and of all its forms.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Paradigm {
    pub lemma: u32,
    pub endings: Vec<Ending>,
}

/// A paradigm whose stems are computed.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Alternation {
    pub paradigm: usize,
    /// Zones, each with the mapping that gives its stem from its parent's.
    pub changes: Vec<(usize, usize)>,
}

/// All that was inferred about one part of speech.
pub(crate) struct Category<'a> {
    pub cells: Cells<'a>,
    pub words: Vec<Word<'a>>,
    pub zones: Zones,
    pub affixes: Set<Affix<'a>>,
    /// The most common first.
    pub paradigms: Vec<Paradigm>,
    pub parts: Vec<Part>,
    pub mappings: Vec<Mapping<'a>>,
    pub alternations: Vec<Alternation>,
}

/// The result does not depend on the number of threads.
pub(crate) fn infer<'a>(
    rows: Vec<Row>,
    texts: &'a Strings,
    schema: &'a Schema<'a>,
) -> Vec<Category<'a>> {
    let categories = cells::categories(rows, texts, schema);
    categories
        .into_par_iter()
        .map(|(cells, words)| infer_category(cells, words))
        .collect()
}

fn infer_category<'a>(mut cells: Cells<'a>, mut words: Vec<Word<'a>>) -> Category<'a> {
    segment::segment(&mut words, &cells);
    rivals::separate(&mut words, &mut cells);
    let zones = stems::zones(&mut words, &cells);
    let (affixes, paradigms, is_regular) = paradigms::classify(&mut words, &cells, &zones);
    let parts = subparadigms::divide(&paradigms, &cells, &zones);
    let mut part_of_cell = vec![0; cells.list.len()];
    for (number, part) in parts.iter().enumerate() {
        part.cells
            .iter()
            .for_each(|&cell| part_of_cell[cell as usize] = number);
    }
    let (mappings, alternations) = Default::default();
    let category = Category {
        cells,
        words: Vec::new(),
        zones,
        affixes,
        paradigms,
        parts,
        mappings,
        alternations,
    };
    words
        .par_iter_mut()
        .zip(is_regular)
        .for_each(|(word, is_regular)| {
            if !is_regular {
                exceptions::state(word, &category, &part_of_cell);
            }
            word.forms = Vec::new();
        });
    let (mappings, alternations) = alternations::alternations(&mut words, &category);
    Category {
        words,
        mappings,
        alternations,
        ..category
    }
}
