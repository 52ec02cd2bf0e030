//! The general way to read an element: through the unifier.

use super::complete::complete;
use super::found::{UNLISTED, View};
use super::memo::{self, Cell, Known, Memo, Table};
use crate::selection::Column;
use crate::skeleton::{Leaf, definite};
use crate::stamp::Stamp;
use crate::{Result, Selection, tsv};
use ibl_format::template::Strings;
use ibl_format::types::MemberList;
use ibl_format::{Damaged, Section, TermId};
use ibl_unify::structure::{Structure, describe};
use ibl_unify::{Arena, Program, Rows, Scratch, Unifier};
use std::borrow::Cow;
use std::ops::Range;

/// A worker's memory for everything that is not read straight from the archive.
#[derive(Debug, Default)]
pub(crate) struct Engine {
    memo: Memo,
    /// The rows of the last element whose table could not be kept.
    rows: Rows,
    /// For computing a word's name.
    strings: Strings,
    name: Vec<u8>,
    scratch: Scratch,
    cells: Vec<Cell>,
    normal: String,
}

/// A unifier that holds the element, if that exists.
fn load<'a>(
    view: View<'a>,
    scratch: &'a mut Scratch,
    symbolic: bool,
) -> Result<Option<Unifier<'a>>> {
    let terms = Arena::on(
        view.archive.tables.terms.bytes,
        Cow::Borrowed(&view.query.terms),
    );
    let mut unifier = Unifier::new(&view.archive.schema, terms, scratch);
    unifier.start(view.slots(), symbolic)?;
    if !view.query.plans {
        let hit = view.hit;
        let exists = complete(
            &mut unifier,
            &view.archive.tables,
            hit.word.heading,
            hit.element,
        )?;
        return Ok(exists.then_some(unifier));
    }
    for &skeleton in view.skeletons() {
        if !unifier.unify(skeleton)? {
            return Err(Damaged(Section::Plans).into());
        }
    }
    Ok(Some(unifier))
}

/// Whether `key` is the NFC of `value`. `normal` is working memory.
#[inline]
pub(super) fn is_in_nfc(value: &[u8], key: &[u8], normal: &mut String) -> bool {
    value == key
        || str::from_utf8(value)
            .is_ok_and(|text| ibl_syntax::nfc_in(text, normal).as_bytes() == key)
}

/// Calls `visit` with each set of branches that has the key and fits the filter.
///
/// Gives whether the same would have happened with any other strings in the slots.
fn cases(
    view: View<'_>,
    unifier: &mut Unifier<'_>,
    normal: &mut String,
    mut visit: impl FnMut(&mut Unifier<'_>) -> ibl_unify::Result<()>,
) -> Result<bool> {
    let mut filtered = |unifier: &mut Unifier<'_>| {
        let mark = unifier.mark();
        if unifier.try_unify(view.query.filter)? {
            visit(unifier)?;
        }
        unifier.undo(mark);
        Ok(())
    };
    match view.key() {
        Some(key) if !unifier.knows(&view.query.key_path)? => {
            let is_key = |value: &[u8]| is_in_nfc(value, key, normal);
            unifier.narrowed(&view.query.key_path, is_key, filtered)?;
            Ok(false)
        }
        _ => {
            filtered(unifier)?;
            Ok(unifier.guards().is_empty())
        }
    }
}

impl Engine {
    /// Calls `visit` with the element as the lexicon has it, without the query's narrowing and filter.
    pub fn with_element<T>(
        &mut self,
        view: View<'_>,
        visit: impl FnOnce(&mut Unifier<'_>) -> T,
    ) -> Result<Option<T>> {
        Ok(load(view, &mut self.scratch, false)?.as_mut().map(visit))
    }

    /// Whether the element exists and fits the query.
    #[inline]
    pub fn passes(&mut self, view: View<'_>) -> Result<bool> {
        match self.memo.recall(view, Stamp::VERDICT) {
            Known::Table(verdict) => Ok(verdict.rows > 0),
            Known::Nothing => self.decide(view, true),
            Known::Particular => self.decide(view, false),
        }
    }

    /// Whether the element exists and has a branch with the key that it is to be narrowed to.
    pub fn has_key(&mut self, view: View<'_>) -> Result<bool> {
        let key = view.key().unwrap_or_default();
        let path = &view.query.key_path;
        if let Some(leaf) = definite(view.archive.tables.terms.bytes, view.skeletons(), path)? {
            let value = view.leaf(leaf, &MemberList::default())?;
            return Ok(is_in_nfc(value, key, &mut self.normal));
        }
        let Some(mut unifier) = load(view, &mut self.scratch, false)? else {
            return Ok(false);
        };
        let mut found = false;
        let is_key = |value: &[u8]| is_in_nfc(value, key, &mut self.normal);
        unifier.narrowed(path, is_key, |_| {
            found = true;
            Ok(())
        })?;
        Ok(found)
    }

    /// The name of the element's word.
    pub fn word_name(&mut self, view: View<'_>) -> Result<&[u8]> {
        let word = view.hit.word;
        self.name.clear();
        if word.number != UNLISTED {
            view.archive
                .tables
                .push_name_at(word.at(), &mut self.strings, &mut self.name)?;
        }
        Ok(&self.name)
    }

    fn decide(&mut self, view: View<'_>, remember: bool) -> Result<bool> {
        let Some(mut unifier) = load(view, &mut self.scratch, remember)? else {
            return Ok(false);
        };
        let mut holds = false;
        let general = cases(view, &mut unifier, &mut self.normal, |_| {
            holds = true;
            Ok(())
        })?;
        if remember {
            self.memo.remember(general.then_some(Memo::verdict(holds)));
        }
        Ok(holds)
    }

    /// The element's rows: a table of the memo, or if `None` in [`Self::rows`].
    #[inline]
    pub fn table(&mut self, view: View<'_>, selection: &Selection) -> Result<Option<Table>> {
        view.archive.accepts(selection.fingerprint)?;
        match self.memo.recall(view, selection.stamp) {
            Known::Table(table) => Ok(Some(table)),
            Known::Nothing => self.tabulate(view, &selection.columns, true),
            Known::Particular => self.tabulate(view, &selection.columns, false),
        }
    }

    fn tabulate(
        &mut self,
        view: View<'_>,
        columns: &[Column],
        remember: bool,
    ) -> Result<Option<Table>> {
        if remember && self.read_definite(view, columns)? {
            let table = self.memo.table(&self.cells, columns.len());
            return Ok(self.memo.remember(table));
        }
        self.rows.clear(columns.len());
        let mut unifier =
            load(view, &mut self.scratch, remember)?.ok_or(Damaged(Section::Index))?;
        let general = cases(view, &mut unifier, &mut self.normal, |unifier| {
            unifier.rows(columns, &mut self.rows)
        })?;
        let mut table = None;
        if remember {
            if general && self.abstract_rows(columns.len()) {
                table = self.memo.table(&self.cells, columns.len());
            }
            self.memo.remember(table);
        }
        self.rows.merge_equal_values()?;
        Ok(table)
    }

    /// Fills the cells of the only row, if the skeletons state them all.
    fn read_definite(&mut self, view: View<'_>, columns: &[Column]) -> Result<bool> {
        self.cells.clear();
        for column in columns {
            let terms = view.archive.tables.terms.bytes;
            let cell = match definite(terms, view.skeletons(), &column.features)? {
                None => return Ok(false),
                Some(Leaf::Slot(slot)) => Cell::slot(slot),
                Some(leaf) => self.memo.constant(view.leaf(leaf, &column.atoms)?),
            };
            self.cells.push(cell);
        }
        Ok(true)
    }

    /// Fills the cells from the rows, if each is open, a constant or a slot.
    fn abstract_rows(&mut self, width: usize) -> bool {
        self.cells.clear();
        let count = self.rows.count() * width;
        let mut bytes = 0;
        for at in 0..count {
            let cell = self.rows.cell(at / width, at % width);
            bytes += cell.map_or(0, |cell| cell.value.len());
            if count > memo::MAX_CELLS || bytes > 16 * memo::MAX_CELLS {
                return false;
            }
            self.cells.push(match cell {
                None => Cell::OPEN,
                Some(cell) if cell.template == cell.value => self.memo.constant(cell.value),
                Some(cell) => match Program::as_slot(cell.template) {
                    Some(slot) => Cell::slot(slot),
                    None => return false,
                },
            });
        }
        true
    }

    /// How many rows the result of [`Self::table`] has.
    #[inline]
    pub fn count(&self, table: Option<Table>) -> usize {
        table.map_or_else(|| self.rows.count(), |table| table.rows as usize)
    }

    /// A cell in the result of [`Self::table`], which has `width` columns.
    #[inline]
    pub fn cell<'a>(
        &'a self,
        view: View<'a>,
        table: Option<Table>,
        width: usize,
        (row, column): (usize, usize),
    ) -> Result<Option<&'a [u8]>> {
        match table {
            Some(table) => self.memo.text(view, table, row * width + column),
            None => Ok(self.rows.cell(row, column).map(|cell| cell.value)),
        }
    }

    /// Appends the element's rows as lines that each start with `prefix`.
    #[inline]
    pub fn write_rows(
        &mut self,
        view: View<'_>,
        selection: &Selection,
        prefix: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let table = self.table(view, selection)?;
        if self.count(table) == 0 {
            return Ok(());
        }
        let width = selection.columns.len();
        let write_cells = |out: &mut Vec<u8>, row, columns: Range<usize>| -> Result<()> {
            for column in columns {
                let cell = self.cell(view, table, width, (row, column))?;
                tsv::push_cell(out, cell, column + 1 == width);
                tsv::within_answer(out)?;
            }
            Ok(())
        };

        // The start of the first line is copied to all others.
        let start = out.len();
        let lead = table.map_or(0, |table| table.lead as usize);
        out.extend_from_slice(prefix);
        write_cells(out, 0, 0..lead)?;
        let head = start..out.len();
        if let Some(tails) = table.and_then(|table| self.memo.tails(table)) {
            for (row, tail) in tails.enumerate() {
                if row > 0 {
                    out.extend_from_within(head.clone());
                }
                out.extend_from_slice(tail);
                tsv::within_answer(out)?;
            }
            return Ok(());
        }
        for row in 0..self.count(table) {
            if row > 0 {
                out.extend_from_within(head.clone());
            }
            write_cells(out, row, lead..width)?;
        }
        Ok(())
    }

    /// The whole element, narrowed by the query.
    pub fn structure(&mut self, view: View<'_>) -> Result<Structure> {
        let mut unifier = load(view, &mut self.scratch, false)?.ok_or(Damaged(Section::Index))?;
        let mut frozen = Vec::new();
        cases(view, &mut unifier, &mut self.normal, |unifier| {
            unifier.prune()?;
            unifier.freeze(None).map(|term| frozen.push(term))
        })?;
        // What all cases have in common is stated once, outside their disjunction.
        let terms = &mut unifier.terms;
        let common = frozen
            .iter()
            .copied()
            .reduce(|a, b| terms.common(a, b, 0))
            .unwrap_or(TermId::FAIL);
        let rests: Vec<_> = frozen
            .iter()
            .map(|&case| terms.subtract(case, common))
            .collect();
        let either = terms.or(rests);
        let term = terms.all([common, either]);
        let schema = &view.archive.schema;
        Ok(describe(schema, terms, term, schema.root())?)
    }
}
