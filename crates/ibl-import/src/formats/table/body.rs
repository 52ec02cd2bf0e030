//! From the cells of a table's rows to forms, lemmas and tags.

use super::layout::{Layout, Shorthand};
use super::likeness::{SAME_AS_FORM, is_missing};
use super::order;
use super::refusal::Refusal;
use crate::columns::{Order, Role};
use crate::error::{Error, counted, excerpt};
use crate::formats::reader::{Place, Reader};
use crate::headings::Heading;
use crate::rows::NewRow;
use crate::tags::Freedom;
use std::borrow::Cow;

/// What may stand between the forms of one cell of a paradigm.
const BETWEEN_FORMS: [char; 3] = ['/', ',', ';'];

/// What the columns of one row say. The strings are kept from row to row for their memory.
#[derive(Default)]
struct Labels {
    /// The columns of tags, joined.
    tag: String,
    /// `|case=nom` for each column of a feature.
    features: String,
    whole: String,
}

impl Labels {
    fn add_tag(tag: &mut String, cell: &str) {
        if !tag.is_empty() {
            if matches!(cell, "" | "_") {
                return;
            }
            tag.push(if cell.contains('=') { '|' } else { ';' });
        }
        tag.push_str(cell);
    }

    fn add_feature(&mut self, name: &str, cell: &str) {
        if !is_missing(cell) {
            self.features += &format!("|{name}={}", cell.replace('|', ","));
        }
    }

    /// The tag of a form whose column has this heading.
    fn of_cell(&mut self, heading: &str) -> &str {
        if heading.is_empty() && self.features.is_empty() {
            return &self.tag;
        }
        self.whole.clone_from(&self.tag);
        Self::add_tag(&mut self.whole, heading);
        let skipped = usize::from(self.whole.is_empty() && !self.features.is_empty());
        self.whole.push_str(&self.features[skipped..]);
        &self.whole
    }
}

pub(super) struct Body {
    pub layout: Layout,
    labels: Labels,
    /// For each column of a paradigm, the tag of its forms. That of the lemmas is empty unless it names a cell.
    cell_tags: Vec<String>,
    /// The cells of the last row that had a lemma, where rows may go without.
    above: Vec<String>,
    unread_counts: usize,
    added_lemmas: usize,
}

impl Body {
    pub fn new(layout: Layout) -> Self {
        let tag = |(index, role): (usize, &Role)| {
            let name = layout.top.names.get(index).filter(|name| !name.is_empty());
            let name = name.map(|name| name.split_whitespace().collect::<Vec<_>>().join(" "));
            match role {
                Role::Cell => name.unwrap_or_else(|| format!("cell{}", index + 1)),
                _ => name
                    .filter(|name| Heading::of(name) == Heading::Cell)
                    .unwrap_or_default(),
            }
        };
        Self {
            cell_tags: layout.columns.roles.iter().enumerate().map(tag).collect(),
            layout,
            labels: Labels::default(),
            above: Vec::new(),
            unread_counts: 0,
            added_lemmas: 0,
        }
    }

    /// Whether a row has as many cells as it should.
    pub fn fits(&self, cells: &[Cow<'_, str>]) -> bool {
        let mut beyond = cells.iter().skip(self.layout.columns.roles.len());
        self.layout.widths.contains(&cells.len()) && beyond.all(|cell| cell.is_empty())
    }

    /// Whether this text in this column would become a form or a lemma.
    pub fn has_words_in(&self, column: usize, text: &str) -> bool {
        match self.layout.columns.roles.get(column) {
            Some(Role::Form | Role::Lemma) => true,
            Some(Role::Cell) => !is_missing(text),
            _ => false,
        }
    }

    /// Gives `reader` the rows in these cells. A message about them shows `text`.
    pub fn add(
        &mut self,
        reader: &mut Reader<'_>,
        place: Place,
        cells: &mut [Cow<'_, str>],
        text: &str,
    ) -> Result<(), Error> {
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        if !self.fits(cells) {
            let expected = self.layout.columns.roles.len();
            let cause = format!("{} instead of {expected}", counted(cells.len(), "cell"));
            return reader.reject(place, cause, text);
        }
        if self.layout.shorthand == Shorthand::Above {
            self.continue_from_above(cells);
        }

        let mut row = NewRow::new("", "", "");
        let has_lines = text.contains('\n');
        self.labels.tag.clear();
        self.labels.features.clear();
        for (role, cell) in self.layout.columns.roles.iter().zip(cells.iter()) {
            // Quotes let a cell go on in the next line, and most often they do so by mistake.
            if has_lines && cell.contains('\n') && !matches!(role, Role::Ignored | Role::Cell) {
                return reader.reject(place, "a cell goes on in the next line", text);
            }
            match role {
                Role::Form => row.form = cell,
                Role::Lemma => row.lemma = cell,
                Role::Tag => Labels::add_tag(&mut self.labels.tag, cell),
                Role::Feature(name) => self.labels.add_feature(name, cell),
                Role::Count => {
                    row.count = self.layout.counts.count(cell);
                    self.unread_counts += usize::from(row.count.is_none() && !is_missing(cell));
                }
                Role::Cell | Role::Ignored => {}
            }
        }
        if row.form.is_empty() && self.layout.columns.is_paradigm() {
            return self.add_paradigm(reader, place, row.lemma, cells, text);
        }
        if self.layout.shorthand == Shorthand::EqualsSign && row.lemma == SAME_AS_FORM {
            row.lemma = row.form;
        }
        row.tag = self.labels.of_cell("");
        reader.add(place, row, text)
    }

    fn continue_from_above(&mut self, cells: &mut [Cow<'_, str>]) {
        let lemma = self.layout.columns.position(&Role::Lemma);
        if lemma.is_some_and(|lemma| !cells[lemma].is_empty()) {
            self.above = cells.iter().map(|cell| cell.to_string()).collect();
            return;
        }
        for &column in &self.layout.continued {
            if let (Some(cell), Some(above)) = (cells.get_mut(column), self.above.get(column))
                && cell.is_empty()
            {
                *cell = above.clone().into();
            }
        }
    }

    fn add_paradigm(
        &mut self,
        reader: &mut Reader<'_>,
        place: Place,
        lemma: &str,
        cells: &[Cow<'_, str>],
        text: &str,
    ) -> Result<(), Error> {
        if lemma.is_empty() {
            return reader.reject(place, "the lemma is empty", text);
        }
        let mut has_forms = false;
        let mut has_lemma = false;
        let parts_forms = |c: char| c == '\n' || BETWEEN_FORMS.contains(&c) && !lemma.contains(c);
        let columns = self.layout.columns.roles.iter().zip(&self.cell_tags);
        for ((role, heading), cell) in columns.zip(cells) {
            let is_cell = *role == Role::Cell || *role == Role::Lemma && !heading.is_empty();
            if !is_cell || is_missing(cell) {
                continue;
            }
            let tag = self.labels.of_cell(heading);
            for form in cell.split(parts_forms).map(str::trim) {
                if !is_missing(form) {
                    reader.add(place, NewRow::new(form, lemma, tag), text)?;
                    has_forms = true;
                    has_lemma |= form == lemma;
                }
            }
        }
        // Without this, `go` would be unknown to a table of past tenses, and so would a word that does not inflect.
        if !has_forms || self.layout.lacks_citation_form && !has_lemma {
            self.added_lemmas += 1;
            let tag = self.labels.of_cell("");
            reader.add(place, NewRow::new(lemma, lemma, tag), text)?;
        }
        Ok(())
    }

    /// Settles the order of the columns, and says what they are.
    pub fn finish(mut self, reader: &mut Reader<'_>) -> Result<(), Error> {
        reader.verify_rows()?;
        let layout = &mut self.layout;
        if layout.is_order_open {
            let refusal = || reader.error(Refusal::of_order(&layout.columns, &layout.overview));
            if order::settle(reader).ok_or_else(refusal)? == Order::LemmaFirst {
                reader.rows.turn_round();
                layout.columns.swap_form_and_lemma();
            }
        }
        reader.order = layout.columns.order().or(reader.order);
        // Release 1.0 told the columns by their content only where there were three.
        let is_new =
            layout.columns.is_paradigm() || layout.is_detected && layout.columns.roles.len() != 3;
        if !is_new {
            reader.found.freedom = Freedom::AsInFirstRelease;
        }
        for role in &layout.columns.roles {
            if let Role::Feature(name) = role {
                reader.found.features.push(name.clone());
            }
        }
        self.describe(reader);
        Ok(())
    }

    fn describe(&self, reader: &mut Reader<'_>) {
        let layout = &self.layout;
        let how = if layout.is_detected {
            " (detected)"
        } else {
            ""
        };
        reader.describe(format!("columns {}{how}", layout.columns));

        let columns = layout.columns.roles.iter().zip(&layout.top.names);
        let ignored = columns.filter(|&(role, name)| *role == Role::Ignored && !name.is_empty());
        let ignored: Vec<&str> = ignored.map(|(_, name)| name.as_str()).collect();
        if !ignored.is_empty() {
            reader.describe(format!("ignored: {}", excerpt(&ignored.join(", "))));
        }
        match layout.shorthand {
            Shorthand::None => {}
            Shorthand::EqualsSign => reader.describe("`=` for a lemma that is the form"),
            Shorthand::Above => reader.describe("an empty lemma is the one above it"),
        }
        if self.added_lemmas > 0 {
            let lemmas = counted(self.added_lemmas, "lemma");
            reader.describe(format!("{lemmas} in no cell, and so listed on their own"));
        }
        reader.leave_out(self.unread_counts, "unreadable count");
    }
}
