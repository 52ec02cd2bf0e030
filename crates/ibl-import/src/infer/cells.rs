//! Rows to words, and tags to the cells of a paradigm.

use super::{Form, Map, Set, Word};
use crate::rows::{Row, Strings};
use crate::tags::{Schema, Tag};
use rayon::prelude::*;

/// A feature is lexical if so many words in a hundred have one value of it in all their forms.
const LEXICAL_PERCENT: usize = 90;

/// Tags that differ only in lexical features, such as the dative plural of every gender.
pub(crate) struct Cell<'a> {
    /// Each with its index in [`Cells::lexical_values`]. No index occurs twice.
    pub tags: Vec<(usize, &'a Tag<'a>)>,
    /// The [`Tag::traits`] that are not lexical.
    pub traits: Vec<(usize, usize)>,
}

/// The cells of one part of speech.
pub(crate) struct Cells<'a> {
    pub pos: &'a str,
    pub list: Vec<Cell<'a>>,
    /// Sets of cells that some form fills.
    pub(super) groups: Set<Vec<u32>>,
    pub lexical_features: Vec<usize>,
    /// The combinations of their atoms that occur. `None` is the atom `none`.
    pub lexical_values: Set<Vec<Option<usize>>>,
}

impl Cells<'_> {
    pub(super) fn of(&self, form: &Form<'_>) -> &[u32] {
        &self.groups[form.group as usize]
    }
}

pub(super) fn categories<'a>(
    mut rows: Vec<Row>,
    texts: &'a Strings,
    schema: &'a Schema<'a>,
) -> Vec<(Cells<'a>, Vec<Word<'a>>)> {
    // Tags are sorted by part of speech, so each category is a range of them.
    let tags: Vec<&[Tag<'a>]> = schema.tags.chunk_by(|a, b| a.pos == b.pos).collect();
    let mut places = Vec::new();
    for (category, tags) in tags.iter().enumerate() {
        places.extend((0..tags.len()).map(|tag| (category as u32, tag as u32)));
    }
    let place = |row: &Row| places[schema.rank[row.tag as usize] as usize];
    let mut split = vec![Vec::new(); tags.len()];
    for row in rows.drain(..) {
        let (category, tag) = place(&row);
        split[category as usize].push(Row { tag, ..row });
    }
    drop(rows);
    split.into_par_iter().zip(tags).map(|(rows, tags)| category(rows, tags, texts, schema)).collect()
}

fn category<'a>(
    mut rows: Vec<Row>,
    tags: &'a [Tag<'a>],
    texts: &'a Strings,
    schema: &Schema<'_>,
) -> (Cells<'a>, Vec<Word<'a>>) {
    rows.par_sort_unstable_by_key(|row| (u64::from(row.lemma) << 32 | u64::from(row.form), row.tag));
    rows.dedup();
    let mut lemmas: Vec<&[Row]> = rows.chunk_by(|a, b| a.lemma == b.lemma).collect();
    lemmas.par_sort_unstable_by_key(|rows| texts.get(rows[0].lemma));
    let (mut cells, places) = cells(tags, lexical_features(&lemmas, tags, schema));
    let (mut words, mut filled, mut group) = (Vec::new(), Vec::new(), Vec::new());
    for rows in lemmas {
        filled.clear();
        filled.extend(rows.iter().map(|row| (places[row.tag as usize].0, row.form, places[row.tag as usize].1)));
        filled.sort_unstable();
        for word in filled.chunk_by(|a, b| a.0 == b.0) {
            let mut forms = Vec::with_capacity(word.chunk_by(|a, b| a.1 == b.1).count());
            for form in word.chunk_by(|a, b| a.1 == b.1) {
                group.clear();
                group.extend(form.iter().map(|&(_, _, cell)| cell));
                let known = cells.groups.get_index_of(&group);
                let number = known.unwrap_or_else(|| cells.groups.insert_full(group.clone()).0);
                forms.push(Form::new(texts.get(form[0].1), number as u32));
            }
            forms.sort_unstable_by_key(|form| (form.whole.len(), form.whole));
            words.push(Word::new(Form::new(texts.get(rows[0].lemma), 0), forms, word[0].0));
        }
    }
    (cells, words)
}

fn atom(tag: &Tag<'_>, feature: usize) -> Option<usize> {
    tag.atoms(feature).first().copied()
}

/// The features that belong to a word rather than to its forms, such as the gender of nouns.
fn lexical_features(lemmas: &[&[Row]], tags: &[Tag<'_>], schema: &Schema<'_>) -> Vec<usize> {
    let inflected: Vec<&[Row]> = lemmas.iter().copied().filter(|rows| rows.len() > 1).collect();
    let is_lexical = |&feature: &usize| {
        let atoms: Vec<Option<usize>> = tags.iter().map(|tag| atom(tag, feature)).collect();
        // A word selects its tags by one atom, which would narrow a set of atoms and confuse `none` with its absence.
        let selects = tags.iter().all(|tag| tag.atoms(feature).len() < 2) && !schema.features[feature].contains("none");
        if !selects || atoms.iter().all(|&atom| atom == atoms[0]) {
            return false;
        }
        let of = |row: &Row| atoms[row.tag as usize];
        let constant = inflected.iter().filter(|rows| rows.iter().all(|row| of(row) == of(&rows[0])));
        let constant: Vec<_> = constant.map(|rows| of(&rows[0])).collect();
        constant.len() * 100 >= inflected.len() * LEXICAL_PERCENT && constant.iter().any(|&atom| atom != constant[0])
    };
    let enough = inflected.len() * 10 >= lemmas.len();
    (0..schema.features.len()).filter(|feature| enough && is_lexical(feature)).collect()
}

/// Also gives each tag's lexical value and cell.
fn cells<'a>(tags: &'a [Tag<'a>], lexical_features: Vec<usize>) -> (Cells<'a>, Vec<(usize, u32)>) {
    let inflects = |feature: usize| !lexical_features.contains(&feature);
    let mut lexical_values = Set::default();
    let mut spellings = Map::default();
    let mut keyed = Vec::new();
    for tag in tags {
        let lexical = lexical_values.insert_full(lexical_features.iter().map(|&f| atom(tag, f)).collect()).0;
        let values: Vec<_> = tag.values.iter().filter(|(feature, _)| inflects(*feature)).collect();
        let traits: Vec<_> = tag.traits.iter().copied().filter(|&(dimension, _)| inflects(dimension)).collect();
        // `N;PL` and `PL;N` have the same features, and are two cells.
        let spelling = spellings.entry((&tag.values, &tag.traits)).and_modify(|n| *n += 1).or_insert(0usize);
        keyed.push(((values, traits, *spelling), lexical));
    }
    let mut keys: Set<_> = keyed.iter().map(|(key, _)| key).collect();
    keys.sort_by(|a, b| a.0.cmp(&b.0));
    let mut list: Vec<Cell<'a>> = keys.iter().map(|key| Cell { tags: Vec::new(), traits: key.1.clone() }).collect();
    let mut places = Vec::new();
    for ((key, lexical), tag) in keyed.iter().zip(tags) {
        let cell = keys.get_index_of(key).expect("every key was added");
        list[cell].tags.push((*lexical, tag));
        places.push((*lexical, cell as u32));
    }
    (Cells { pos: &tags[0].pos, list, groups: Set::default(), lexical_features, lexical_values }, places)
}
