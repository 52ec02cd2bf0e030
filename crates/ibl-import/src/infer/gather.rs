//! From rows to categories, each with its cells and its words.

use super::cells::{CellId, Cells};
use super::form::Form;
use super::lexical;
use super::word::Word;
use crate::rows::{Row, Strings};
use crate::tags::{Schema, Tag};
use rayon::prelude::*;

/// One category, with its words in the order of their lemmas and not yet cut.
pub(super) struct Gathered<'a> {
    pub cells: Cells<'a>,
    pub words: Vec<Word<'a>>,
}

/// The rows of one part of speech. Their tags are indexes into `tags`.
struct PartOfSpeech<'a> {
    tags: &'a [Tag<'a>],
    rows: Vec<Row>,
}

pub(super) fn categories<'a>(
    rows: Vec<Row>,
    texts: &'a Strings,
    schema: &'a Schema<'a>,
) -> Vec<Gathered<'a>> {
    by_part_of_speech(rows, schema)
        .into_par_iter()
        .flat_map_iter(|pos| split_by_inflection(pos, texts, schema))
        .collect()
}

fn by_part_of_speech<'a>(rows: Vec<Row>, schema: &'a Schema<'a>) -> Vec<PartOfSpeech<'a>> {
    // Tags are sorted by part of speech, so each has a range of them.
    let mut all = Vec::new();
    let mut pos_and_tag_by_rank = Vec::new();
    for tags in schema.tags.chunk_by(|a, b| a.pos == b.pos) {
        let pos = all.len();
        pos_and_tag_by_rank.extend((0..tags.len() as u32).map(|tag| (pos, tag)));
        let rows = Vec::new();
        all.push(PartOfSpeech { tags, rows });
    }
    for row in rows {
        let rank = schema.rank[row.tag as usize];
        let (pos, tag) = pos_and_tag_by_rank[rank as usize];
        all[pos].rows.push(Row { tag, ..row });
    }
    all.retain(|pos| !pos.rows.is_empty());
    all
}

/// Lemmas that inflect for what is lexical in the others are a category of their own.
fn split_by_inflection<'a>(
    pos: PartOfSpeech<'a>,
    texts: &'a Strings,
    schema: &Schema<'_>,
) -> Vec<Gathered<'a>> {
    let PartOfSpeech { tags, mut rows } = pos;
    rows.par_sort_unstable_by_key(|row| {
        // One comparison for both is faster.
        let lemma_and_form = u64::from(row.lemma) << 32 | u64::from(row.form);
        (lemma_and_form, row.tag)
    });
    rows.dedup();
    let mut lemmas: Vec<&[Row]> = rows.chunk_by(|a, b| a.lemma == b.lemma).collect();
    lemmas.par_sort_unstable_by_key(|rows| texts.get(rows[0].lemma));

    let found = lexical::find(&lemmas, tags, schema);
    let mut usual = Vec::new();
    let mut inflecting = Vec::new();
    for (rows, inflects) in lemmas.into_iter().zip(found.inflects) {
        if inflects {
            inflecting.push(rows);
        } else {
            usual.push(rows);
        }
    }
    let mut categories = Vec::new();
    if !usual.is_empty() {
        categories.push(category(&usual, tags, found.features, texts));
    }
    if !inflecting.is_empty() {
        categories.push(category(&inflecting, tags, Vec::new(), texts));
    }
    categories
}

/// A row of one lemma. These sort by word, and within a word by form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Filling {
    lexical: usize,
    form: u32,
    cell: CellId,
}

fn category<'a>(
    lemmas: &[&[Row]],
    tags: &'a [Tag<'a>],
    lexical_features: Vec<usize>,
    texts: &'a Strings,
) -> Gathered<'a> {
    let mut uses = vec![0; tags.len()];
    for row in lemmas.iter().copied().flatten() {
        uses[row.tag as usize] += 1;
    }
    let (mut cells, places) = Cells::new(tags, &uses, lexical_features);

    let mut words = Vec::new();
    let mut fillings = Vec::new();
    let mut group = Vec::new();
    for rows in lemmas {
        fillings.clear();
        fillings.extend(rows.iter().map(|row| {
            let place = places[row.tag as usize];
            Filling {
                lexical: place.lexical,
                form: row.form,
                cell: place.cell,
            }
        }));
        fillings.sort_unstable();
        let lemma = texts.get(rows[0].lemma);
        for of_word in fillings.chunk_by(|a, b| a.lexical == b.lexical) {
            let by_form = of_word.chunk_by(|a, b| a.form == b.form);
            // The forms of all words are in memory at once, so none gets room to spare.
            let mut forms = Vec::with_capacity(by_form.clone().count());
            for of_form in by_form {
                group.clear();
                group.extend(of_form.iter().map(|filling| filling.cell));
                let form = texts.get(of_form[0].form);
                forms.push(Form::new(form, cells.intern_group(&group)));
            }
            forms.sort_unstable_by_key(|form| (form.whole.len(), form.whole));
            words.push(Word::new(lemma, forms, of_word[0].lexical));
        }
    }
    Gathered { cells, words }
}
