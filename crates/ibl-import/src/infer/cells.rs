//! Rows to words, and tags to the cells of a paradigm.

use super::lexical::{self, atom};
use super::{Form, Map, Set, Word};
use crate::rows::{Row, Strings};
use crate::tags::{Schema, Tag};
use rayon::prelude::*;

/// Tags that differ only in lexical features, such as the dative plural of every gender.
pub(crate) struct Cell<'a> {
    /// Each with its index in [`Cells::lexical_values`]. No index occurs twice.
    pub tags: Vec<(usize, &'a Tag<'a>)>,
    /// The [`Tag::traits`] that are not lexical.
    pub traits: Vec<(usize, usize)>,
    /// How many rows it has.
    pub uses: usize,
    /// The cell itself, or the one that it copies for a rival stem. A copy has no tags of its own.
    pub original: u32,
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
    pub fn original(&self, cell: u32) -> u32 {
        self.list[cell as usize].original
    }

    pub fn uses(&self, cell: u32) -> usize {
        self.list[cell as usize].uses
    }

    /// The traits of these cells, each with the weight of the cells that have it, and the weight of all.
    pub fn traits(
        &self,
        cells: &[u32],
        weight: impl Fn(u32) -> usize,
    ) -> (Map<(usize, usize), usize>, usize) {
        let mut traits = Map::default();
        for &cell in cells {
            self.list[cell as usize]
                .traits
                .iter()
                .for_each(|&own| *traits.entry(own).or_default() += weight(cell));
        }
        (traits, cells.iter().map(|&cell| weight(cell)).sum())
    }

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
    split
        .into_par_iter()
        .zip(tags)
        .flat_map_iter(|(rows, tags)| part_of_speech(rows, tags, texts, schema))
        .collect()
}

/// Lemmas that inflect for what is lexical in the others are a category of their own.
fn part_of_speech<'a>(
    mut rows: Vec<Row>,
    tags: &'a [Tag<'a>],
    texts: &'a Strings,
    schema: &Schema<'_>,
) -> Vec<(Cells<'a>, Vec<Word<'a>>)> {
    rows.par_sort_unstable_by_key(|row| {
        (u64::from(row.lemma) << 32 | u64::from(row.form), row.tag)
    });
    rows.dedup();
    let mut lemmas: Vec<&[Row]> = rows.chunk_by(|a, b| a.lemma == b.lemma).collect();
    lemmas.par_sort_unstable_by_key(|rows| texts.get(rows[0].lemma));
    let (features, inflects) = lexical::features(&lemmas, tags, schema);
    let categories = [(false, features), (true, Vec::new())]
        .into_iter()
        .filter_map(|(kind, features)| {
            let lemmas: Vec<&[Row]> = lemmas
                .iter()
                .zip(&inflects)
                .filter(|l| *l.1 == kind)
                .map(|l| *l.0)
                .collect();
            (!lemmas.is_empty()).then(|| category(&lemmas, tags, features, texts))
        });
    categories.collect()
}

fn category<'a>(
    lemmas: &[&[Row]],
    tags: &'a [Tag<'a>],
    lexical_features: Vec<usize>,
    texts: &'a Strings,
) -> (Cells<'a>, Vec<Word<'a>>) {
    let mut uses = vec![0; tags.len()];
    lemmas
        .iter()
        .copied()
        .flatten()
        .for_each(|row| uses[row.tag as usize] += 1);
    let (mut cells, places) = cells(tags, &uses, lexical_features);
    let (mut words, mut filled, mut group) = (Vec::new(), Vec::new(), Vec::new());
    for rows in lemmas {
        filled.clear();
        filled.extend(rows.iter().map(|row| {
            (
                places[row.tag as usize].0,
                row.form,
                places[row.tag as usize].1,
            )
        }));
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
            words.push(Word::new(
                Form::new(texts.get(rows[0].lemma), 0),
                forms,
                word[0].0,
            ));
        }
    }
    (cells, words)
}

/// Also gives each tag's lexical value and cell.
fn cells<'a>(
    tags: &'a [Tag<'a>],
    uses: &[usize],
    lexical_features: Vec<usize>,
) -> (Cells<'a>, Vec<(usize, u32)>) {
    let inflects = |feature: usize| !lexical_features.contains(&feature);
    let mut lexical_values = Set::default();
    let mut spellings = Map::default();
    let mut keyed = Vec::new();
    let used = || {
        tags.iter()
            .enumerate()
            .filter(|&(number, _)| uses[number] > 0)
    };
    for (_, tag) in used() {
        let lexical = lexical_values
            .insert_full(lexical_features.iter().map(|&f| atom(tag, f)).collect())
            .0;
        let values: Vec<_> = tag
            .values
            .iter()
            .filter(|(feature, _)| inflects(*feature))
            .collect();
        let traits: Vec<_> = tag
            .traits
            .iter()
            .copied()
            .filter(|&(dimension, _)| inflects(dimension))
            .collect();
        // `N;PL` and `PL;N` have the same features, and are two cells.
        let spelling = spellings
            .entry((&tag.values, &tag.traits))
            .and_modify(|n| *n += 1)
            .or_insert(0usize);
        keyed.push(((values, traits, *spelling), lexical));
    }
    let mut keys: Set<_> = keyed.iter().map(|(key, _)| key).collect();
    keys.sort_by(|a, b| a.0.cmp(&b.0));
    let cell = |(key, original): (&&(_, Vec<_>, _), u32)| Cell {
        tags: Vec::new(),
        traits: key.1.clone(),
        uses: 0,
        original,
    };
    let mut list: Vec<Cell<'a>> = keys.iter().zip(0..).map(cell).collect();
    let mut places = vec![(0, 0); tags.len()];
    for ((key, lexical), (number, tag)) in keyed.iter().zip(used()) {
        let cell = keys.get_index_of(key).expect("every key was added");
        list[cell].tags.push((*lexical, tag));
        list[cell].uses += uses[number];
        places[number] = (*lexical, cell as u32);
    }
    (
        Cells {
            pos: &tags[0].pos,
            list,
            groups: Set::default(),
            lexical_features,
            lexical_values,
        },
        places,
    )
}
