//! The general way to read an element: through the unifier.

use crate::complete::complete;
use crate::found::View;
use crate::memo::{self, Cell, Memo, Stamp, Table};
use crate::selection::Column;
use crate::skeleton::{Leaf, definite};
use crate::{Result, Selection};
use ibl_format::template::Strings;
use ibl_format::term::{ReadTerms, Term};
use ibl_format::{Damaged, Section, TermId};
use ibl_unify::structure::{Structure, describe};
use ibl_unify::{Arena, Program, Rows, Scratch, Unifier};
use std::borrow::Cow;

/// A worker's memory for everything that is not read straight from the archive.
#[derive(Debug, Default)]
pub(crate) struct Engine {
    pub memo: Memo,
    /// The rows of the last element whose table could not be kept.
    pub rows: Rows,
    /// For computing a word's name.
    pub strings: Strings,
    /// For a word's name, or the start of a line.
    pub text: Vec<u8>,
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
        return Ok(complete(
            &mut unifier,
            view.archive,
            view.hit.heading,
            view.hit.element,
        )?
        .then_some(unifier));
    }
    for &layer in view.layers() {
        if !unifier.unify(layer)? {
            return Err(Damaged(Section::Plans).into());
        }
    }
    Ok(Some(unifier))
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
            let is_key = |value: &[u8]| {
                value == key
                    || str::from_utf8(value)
                        .is_ok_and(|text| ibl_syntax::nfc_in(text, normal).as_bytes() == key)
            };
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
        match if view.query.plans {
            self.memo.recall(view, Stamp::VERDICT)
        } else {
            Some(None)
        } {
            Some(Some(verdict)) => Ok(verdict.rows > 0),
            known => self.decide(view, known.is_none()),
        }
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
        match if view.query.plans {
            self.memo.recall(view, selection.stamp)
        } else {
            Some(None)
        } {
            Some(Some(table)) => Ok(Some(table)),
            known => self.tabulate(view, &selection.columns, known.is_none()),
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
            self.cells.push(
                match definite(
                    view.archive.tables.terms.bytes,
                    view.layers(),
                    &column.features,
                )? {
                    None => return Ok(false),
                    Some(Leaf::Slot(slot)) => Cell::slot(slot),
                    Some(leaf) => self.memo.constant(view.leaf(leaf, column)?),
                },
            );
        }
        Ok(true)
    }

    /// Fills the cells from the rows, if each is open, a constant or a slot.
    fn abstract_rows(&mut self, width: usize) -> bool {
        self.cells.clear();
        let (count, mut bytes) = (self.rows.count() * width, 0);
        for at in 0..count {
            let cell = self.rows.cell(at / width, at % width);
            bytes += cell.map_or(0, |cell| cell.value.len());
            self.cells.push(match cell {
                _ if count > memo::MAX_CELLS || bytes > 16 * memo::MAX_CELLS => return false,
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

    /// The whole element, narrowed by the query.
    pub fn structure(&mut self, view: View<'_>) -> Result<Structure> {
        let mut unifier = load(view, &mut self.scratch, false)?.ok_or(Damaged(Section::Index))?;
        let mut frozen = Vec::new();
        cases(view, &mut unifier, &mut self.normal, |unifier| {
            unifier.prune()?;
            unifier.freeze(None).map(|term| frozen.push(term))
        })?;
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
        let (term, schema) = (terms.all([common, either]), &view.archive.schema);
        Ok(describe(schema, terms, term, schema.root())?)
    }
}

impl<'a> View<'a> {
    /// The text of a definite value in a column.
    #[inline(always)]
    pub fn leaf(self, leaf: Leaf, column: &Column) -> Result<&'a [u8]> {
        match leaf {
            Leaf::Text(text) => {
                let terms = self.archive.tables.terms.bytes;
                let Term::Text(items) = terms.term(text)? else {
                    return Err(Damaged(Section::Terms).into());
                };
                Ok(terms.text(items))
            }
            Leaf::Slot(slot) => self.slot(slot),
            Leaf::Atom(atom) => {
                let row = column
                    .atoms
                    .clone()
                    .nth(atom as usize)
                    .ok_or(Damaged(Section::Terms))?;
                Ok(self.archive.tables.types.member_name.bytes(row)?)
            }
        }
    }
}
