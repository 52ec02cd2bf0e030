//! From rows to classes, one part of speech at a time.
//!
//! Each step only proposes. A word that its class does not give exactly is compared with its rows
//! at the end, and the difference is stated in the word, so a poor guess costs brevity and never a
//! row.

mod alternations;
mod category;
mod cells;
mod collections;
mod costs;
mod exceptions;
mod form;
mod gather;
pub(crate) mod kept;
mod lexical;
mod mappings;
mod paradigms;
mod particles;
mod rivals;
mod segment;
mod stems;
mod subparadigms;
mod text;
mod word;
mod zones;

pub(crate) use category::Category;
pub(crate) use cells::{Cell, CellId, Cells, Ending};
pub(crate) use collections::{Map, Set};
pub(crate) use form::{Affix, Particle};
pub(crate) use mappings::{Edit, Mapping};
pub(crate) use word::{Exception, Word};
pub(crate) use zones::LEMMA_ZONE;

use crate::rows::{Row, SourceClasses, Strings};
use crate::tags::Schema;
use gather::Gathered;
use rayon::prelude::*;

pub(crate) struct Hierarchy<'a> {
    /// The words in the classes that their dictionaries give them.
    pub kept: Vec<kept::Category<'a>>,
    pub inferred: Vec<Category<'a>>,
}

/// The result does not depend on the number of threads.
pub(crate) fn infer<'a>(
    mut rows: Vec<Row>,
    classes: &'a SourceClasses,
    texts: &'a Strings,
    schema: &'a Schema<'a>,
) -> Hierarchy<'a> {
    let kept = kept::take(&mut rows, classes, texts, schema);
    let inferred = gather::categories(rows, texts, schema)
        .into_par_iter()
        .map(infer_category)
        .collect();
    Hierarchy { kept, inferred }
}

fn infer_category(gathered: Gathered<'_>) -> Category<'_> {
    let Gathered {
        mut cells,
        mut words,
    } = gathered;
    segment::segment(&mut words, &cells);
    rivals::separate(&mut words, &mut cells);
    let zones = stems::find_zones(&mut words, &cells);
    let classified = paradigms::classify(&mut words, &cells, &zones);
    let subparadigms = subparadigms::divide(&classified.paradigms, &cells, &zones);

    // The last two steps change the words while they read the rest, so the words join it last.
    let mut category = Category {
        cells,
        words: Vec::new(),
        zones,
        affixes: classified.affixes,
        paradigms: classified.paradigms,
        subparadigms,
        mappings: Vec::new(),
        alternations: Vec::new(),
    };
    exceptions::state_all(&mut words, &classified.is_regular, &category);
    alternations::find(&mut words, &mut category);
    category.words = words;
    category
}
