//! The classes that dictionaries state themselves: Hunspell's flags and Apertium's paradigms.
//!
//! They are read off the rows, so the source gives exactly those, whatever the dictionary's rules were.

mod inflection;

pub(crate) use inflection::{Edges, Inflection};

use super::cells::Cells;
use super::collections::{Map, Set};
use crate::rows::{Row, SourceClass, SourceClasses, Strings};
use crate::tags::{Schema, Tag};
use rayon::prelude::*;
use std::cmp::Reverse;

/// The words of one part of speech.
pub(crate) struct Category<'a> {
    pub cells: Cells<'a>,
    pub inflections: Set<Inflection<'a>>,
    /// The most common first.
    pub groups: Vec<Group<'a>>,
}

/// Words that inflect alike.
pub(crate) struct Group<'a> {
    /// Indexes into the category's inflections: one paradigm, or any number of flags.
    pub inflections: Vec<usize>,
    /// Sorted.
    pub lemmas: Vec<&'a str>,
}

#[derive(Clone, Copy)]
struct ClassedRow {
    row: Row,
    class: SourceClass<u32>,
}

/// What the rows' numbers stand for.
#[derive(Clone, Copy)]
struct Texts<'a> {
    words: &'a Strings,
    classes: &'a Strings,
    schema: &'a Schema<'a>,
}

/// Takes the rows that classes give out of `rows`, and leaves the others to inference.
pub(super) fn take<'a>(
    rows: &mut Vec<Row>,
    classes: &'a SourceClasses,
    words: &'a Strings,
    schema: &'a Schema<'a>,
) -> Vec<Category<'a>> {
    if classes.names.len() == 0 {
        return Vec::new();
    }
    let texts = Texts {
        words,
        classes: &classes.names,
        schema,
    };
    let mut classed = take_classed(rows, classes, schema);

    // Tags are sorted by part of speech, so each has a range of ranks, and of the rows.
    let mut categories = Vec::new();
    let mut first_rank = 0;
    let mut rest = &mut classed[..];
    for tags in schema.tags.chunk_by(|a, b| a.pos == b.pos) {
        let end_rank = first_rank + tags.len();
        let count = rest.partition_point(|own| texts.rank(own.row) < end_rank);
        let (of_pos, later) = rest.split_at_mut(count);
        if !of_pos.is_empty() {
            categories.push(category(of_pos, tags, first_rank, texts, rows));
        }
        first_rank = end_rank;
        rest = later;
    }
    categories
}

impl Texts<'_> {
    fn rank(&self, row: Row) -> usize {
        self.schema.rank[row.tag as usize] as usize
    }
}

/// Each distinct row that has a class, sorted by the rank of its tag. Of several classes it keeps the first.
fn take_classed(
    rows: &mut Vec<Row>,
    classes: &SourceClasses,
    schema: &Schema<'_>,
) -> Vec<ClassedRow> {
    let mut classed = Vec::new();
    let mut others = Vec::new();
    for (index, row) in std::mem::take(rows).into_iter().enumerate() {
        match classes.of_row(index) {
            Some(class) => classed.push(ClassedRow { row, class }),
            None => others.push(row),
        }
    }
    let key = |row: Row| (schema.rank[row.tag as usize], row.lemma, row.form);
    classed.par_sort_unstable_by_key(|own| (key(own.row), own.class));
    classed.dedup_by_key(|own| own.row);
    let is_classed = |row: Row| {
        let found = classed.binary_search_by_key(&key(row), |own| key(own.row));
        found.is_ok()
    };
    others.retain(|&row| !is_classed(row));
    *rows = others;
    classed
}

/// The rows of one lemma in one paradigm.
struct Entry<'r> {
    rows: &'r [ClassedRow],
    inflection: usize,
}

/// `tags` are those of the part of speech, from `first_rank` on. Rows that are not kept go to `others`.
fn category<'a>(
    rows: &mut [ClassedRow],
    tags: &'a [Tag<'a>],
    first_rank: usize,
    texts: Texts<'a>,
    others: &mut Vec<Row>,
) -> Category<'a> {
    let tag_of = |own: &ClassedRow| texts.rank(own.row) - first_rank;
    let mut uses = vec![0; tags.len()];
    for own in &*rows {
        uses[tag_of(own)] += 1;
    }
    let (cells, places) = Cells::new(tags, &uses, Vec::new());

    rows.par_sort_unstable_by_key(|own| (own.row.lemma, own.class));
    let mut inflections = Set::default();
    let mut groups = Map::<Vec<usize>, Vec<&str>>::default();
    let mut entries = Vec::new();
    for of_lemma in rows.chunk_by(|a, b| a.row.lemma == b.row.lemma) {
        let lemma = texts.words.get(of_lemma[0].row.lemma);
        let mut flags = Vec::new();
        for rows in of_lemma.chunk_by(|a, b| a.class == b.class) {
            let form = |own: &ClassedRow| (places[tag_of(own)].cell, texts.words.get(own.row.form));
            let forms: Vec<_> = rows.iter().map(form).collect();
            let class = rows[0].class.map(|name| texts.classes.get(name));
            let (inflection, _) = inflections.insert_full(Inflection::new(class, lemma, &forms));
            match class {
                SourceClass::Flag(_) => flags.push(inflection),
                SourceClass::Paradigm(_) => entries.push(Entry { rows, inflection }),
            }
        }
        if !flags.is_empty() {
            groups.entry(flags).or_default().push(lemma);
        }
    }

    // A paradigm is one class. What its users add to it, such as another stem or a particle, inference states better.
    let usual = usual_inflections(&entries);
    for Entry { rows, inflection } in entries {
        if usual[&rows[0].class] == inflection {
            let lemma = texts.words.get(rows[0].row.lemma);
            groups.entry(vec![inflection]).or_default().push(lemma);
        } else {
            others.extend(rows.iter().map(|own| own.row));
        }
    }
    Category {
        cells,
        inflections,
        groups: most_common_first(groups),
    }
}

/// For each paradigm, the inflection that most of its entries have.
fn usual_inflections(entries: &[Entry<'_>]) -> Map<SourceClass<u32>, usize> {
    let mut counts = Map::<(SourceClass<u32>, usize), usize>::default();
    for entry in entries {
        let class = entry.rows[0].class;
        *counts.entry((class, entry.inflection)).or_default() += 1;
    }
    counts.sort_by_key(|_, &count| Reverse(count));
    let mut usual = Map::default();
    for (class, inflection) in counts.into_keys() {
        usual.entry(class).or_insert(inflection);
    }
    usual
}

fn most_common_first(by_inflections: Map<Vec<usize>, Vec<&str>>) -> Vec<Group<'_>> {
    let mut groups = Vec::new();
    for (inflections, mut lemmas) in by_inflections {
        lemmas.sort_unstable();
        groups.push(Group {
            inflections,
            lemmas,
        });
    }
    groups.sort_by_key(|group| Reverse(group.lemmas.len()));
    groups
}
