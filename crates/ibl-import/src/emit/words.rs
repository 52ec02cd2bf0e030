//! The words of one part of speech, class by class.

use super::classes::Classes;
use super::macros::{MAX_LIST, Macros};
use super::page::{Page, atom};
use super::{OWN, Writer};
use crate::infer::{Category, Exception, Word};
use crate::tags::Schema;
use ibl_syntax::{Bare, Quoted};

pub(super) fn write(
    writer: &mut Writer<'_>,
    category: &Category<'_>,
    macros: &Macros,
    classes: &Classes,
) {
    let name = |word: &Word<'_>| format!("{}/{}", word.lemma(), category.cells.pos);
    let mut words: Vec<_> = category
        .words
        .iter()
        .map(|word| (word, writer.classes.distinct(&name(word), '/')))
        .collect();
    let class = |word: &Word<'_>| {
        (
            word.paradigm.unwrap_or(usize::MAX),
            word.alternation,
            word.exception.is_some(),
        )
    };
    words.sort_by_key(|(word, _)| (class(word), word.lexical));
    let context = Context {
        category,
        macros,
        classes,
        lexical: lexical_constraints(category, writer.schema),
    };
    writer.page.put("\n% Words.\n");
    for words in words.chunk_by(|a, b| class(a.0) == class(b.0)) {
        writer.page.put("\n");
        words
            .iter()
            .for_each(|(word, name)| context.word(&mut writer.page, word, name));
    }
}

/// What a word says for each value of the lexical features.
fn lexical_constraints(category: &Category<'_>, schema: &Schema<'_>) -> Vec<String> {
    let constraint = |(&feature, value): (&usize, &Option<usize>)| {
        let value = value.map_or("none", |value| &schema.features[feature][value]);
        format!(
            ", syn^{} = {}",
            Bare(schema.feature_name(feature)),
            atom(value)
        )
    };
    let cells = &category.cells;
    cells
        .lexical_values
        .iter()
        .map(|values| {
            cells
                .lexical_features
                .iter()
                .zip(values)
                .map(constraint)
                .collect()
        })
        .collect()
}

struct Context<'a> {
    category: &'a Category<'a>,
    macros: &'a Macros,
    classes: &'a Classes,
    lexical: Vec<String>,
}

impl Context<'_> {
    fn word(&self, page: &mut Page, word: &Word<'_>, name: &str) {
        page.put(format_args!("word {}", Quoted(name)));
        if let Some(class) = self.class(word) {
            page.put(" inherit ").put(class);
        }
        page.put(" main lemma = ")
            .put(Quoted(word.lemma()))
            .put(&self.lexical[word.lexical]);
        if word.paradigm.is_some() {
            self.stems(page, word);
        }
        if let Some(exception) = &word.exception {
            self.exception(page, word, exception);
        }
        page.put(".\n");
    }

    fn class(&self, word: &Word<'_>) -> Option<&String> {
        match word.alternation {
            Some(alternation) => Some(&self.classes.alternations[alternation]),
            None if word.has_own_forms() => self.classes.open_paradigms[word.paradigm?].as_ref(),
            None => Some(&self.classes.paradigms[word.paradigm?]),
        }
    }

    fn stems(&self, page: &mut Page, word: &Word<'_>) {
        if !word.particle.is_empty() {
            page.put(", mor^particle = ").put(Quoted(word.particle));
        }
        let computed = word.alternation.map_or(&[][..], |alternation| {
            &self.category.alternations[alternation].changes
        });
        let changed = word
            .changed_zones(&self.category.zones)
            .filter(|&zone| computed.iter().all(|c| c.0 != zone));
        let pinned = word
            .exception
            .iter()
            .flat_map(|exception| &exception.pinned)
            .copied()
            .filter(|&zone| zone > 0);
        let mut stated: Vec<usize> = changed.chain(pinned).collect();
        stated.sort_unstable();
        stated.dedup();
        let stems = &self.classes.stems;
        for (i, &zone) in stated.iter().enumerate() {
            let same = [0]
                .iter()
                .chain(&stated[..i])
                .find(|&&earlier| word.stem(earlier) == word.stem(zone));
            let value = same.map_or_else(
                || Quoted(word.stem(zone)).to_string(),
                |&earlier| stems[earlier].clone(),
            );
            page.put(if i % 3 == 1 { ",\n    " } else { ", " })
                .put(format_args!("{} = {value}", stems[zone]));
        }
    }

    fn exception(&self, page: &mut Page, word: &Word<'_>, exception: &Exception<'_>) {
        if word.paradigm.is_some() {
            let start = if exception.forms.is_empty() {
                ",\n    "
            } else {
                "\n  variant "
            };
            self.inherited(page.put(start), exception);
        }
        for (form, cells) in &exception.forms {
            for cells in cells.chunks(MAX_LIST) {
                page.put("\n  variant ");
                if word.paradigm.is_some() {
                    page.put(format_args!("mor^part = {OWN}, "));
                }
                self.macros.put(
                    page.put(format_args!("form = {}, syn = ", Quoted(form))),
                    cells,
                );
            }
        }
    }

    /// Selects among the inherited forms.
    fn inherited(
        &self,
        page: &mut Page,
        Exception {
            parts,
            cells,
            excluded,
            forms,
            ..
        }: &Exception<'_>,
    ) {
        let mut constraints = Vec::new();
        if let Some(parts) = parts {
            let parts: Vec<&str> = parts
                .iter()
                .map(|&part| self.classes.parts[part].as_str())
                .collect();
            constraints.push(format!("mor^part = {}", parts.join(" | ")));
        } else if !forms.is_empty() {
            constraints.push(format!("mor^part != {OWN}"));
        }
        constraints.extend(
            excluded
                .iter()
                .map(|form| format!("form != {}", Quoted(form))),
        );
        constraints.extend(cells.is_some().then(|| "syn = ".to_owned()));
        page.list(constraints, ", ");
        if let Some(cells) = cells {
            self.macros.put(page, cells);
        }
    }
}
