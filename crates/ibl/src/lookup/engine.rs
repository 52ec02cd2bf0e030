//! The general way to read an element: through the unifier.

use super::complete::complete;
use super::found::View;
use super::hit::UNLISTED;

use super::memo::{self, Cell, Known, Memo, Table};
use crate::selection::Column;
use crate::skeleton::{Leaf, definite, independent};
use crate::stamp::Stamp;
use crate::{Result, Selection};
use ibl_format::template::Strings;
use ibl_format::types::MemberList;
use ibl_format::{Damaged, Section, TermId};
use ibl_unify::structure::{Structure, describe};
use ibl_unify::{Arena, Program, Rows, Scratch, Unifier};
use std::borrow::Cow;

/// A worker's memory for everything that is not read straight from the archive.
#[derive(Debug, Default)]
pub(crate) struct Engine {
    pub(super) memo: Memo,

    /// The rows of the last element whose table could not be kept.
    rows: Rows,
    /// For computing a word's name.
    strings: Strings,
    name: Vec<u8>,
    scratch: Scratch,
    cells: Vec<Cell>,
    /// For each column, what the skeletons state outright, or else an open cell.
    stated: Vec<Cell>,
    normal: String,
}

/// What the cells of an element follow from.
#[derive(Clone, Copy)]
enum Source {
    /// Its skeletons state all of them outright.
    Stated,
    /// Those that they do not state follow from this term alone.
    Term(TermId),
    /// It takes the whole element to tell.
    Whole,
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
    unifier.start(view.slots()?, symbolic)?;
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
    for skeleton in view.skeletons()? {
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

    /// What [`Self::passes`] gives, if its skeletons are known to tell.
    #[inline(always)]
    pub fn known_verdict(&mut self, view: View<'_>) -> Option<bool> {
        match self.memo.recall(view, Stamp::VERDICT) {
            Ok(Known::Table(verdict)) => Some(verdict.rows > 0),
            _ => None,
        }
    }

    /// Whether the element exists and fits the query.
    #[inline]
    pub fn passes(&mut self, view: View<'_>) -> Result<bool> {
        match self.memo.recall(view, Stamp::VERDICT)? {
            Known::Table(verdict) => Ok(verdict.rows > 0),
            Known::Nothing => self.decide(view, true),
            Known::Particular => self.decide(view, false),
        }
    }

    /// Whether the element exists and has a branch with the key that it is to be narrowed to.
    pub fn has_key(&mut self, view: View<'_>) -> Result<bool> {
        let key = view.key().unwrap_or_default();
        let path = &view.query.key_path;
        if let Some(leaf) = definite(view.archive.tables.terms.bytes, &view.skeletons()?, path)? {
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
            let verdict = general.then(|| self.memo.verdict(holds));
            self.memo.remember(verdict);
        }
        Ok(holds)
    }

    /// The element's rows: a table of the memo, or if `None` in [`Self::rows`].
    #[inline(always)]
    pub fn table(&mut self, view: View<'_>, selection: &Selection) -> Result<Option<Table>> {
        view.archive.accepts(selection.fingerprint)?;
        match self.memo.recall(view, selection.stamp)? {
            Known::Table(table) => Ok(Some(table)),
            Known::Nothing => self.new_table(view, &selection.columns),
            Known::Particular => self.tabulate(view, &selection.columns, false),
        }
    }

    /// Like [`Self::table`], for skeletons that the memo has yet to meet.
    #[cold]
    fn new_table(&mut self, view: View<'_>, columns: &[Column]) -> Result<Option<Table>> {
        let source = self.source(view, columns)?;
        let term = match source {
            Source::Stated => Some(TermId::ANY),
            Source::Term(term) => Some(term),
            Source::Whole => None,
        };
        let alike = term.and_then(|term| self.memo.recall_alike(&self.stated, term));
        if alike.is_some() {
            return Ok(self.memo.remember(alike));
        }
        let table = match source {
            Source::Stated => self.memo.table(&self.stated, columns.len()),
            Source::Term(_) | Source::Whole => self.tabulate(view, columns, true)?,
        };
        if let (Some(term), Some(table)) = (term, table) {
            self.memo.remember_alike(&self.stated, term, table);
        }
        Ok(self.memo.remember(table))
    }

    /// Fills the cells that the skeletons state outright, and tells what the others follow from.
    fn source(&mut self, view: View<'_>, columns: &[Column]) -> Result<Source> {
        let terms = view.archive.tables.terms.bytes;
        let skeletons = view.skeletons()?;
        let mut open_below = None;
        self.stated.clear();
        for column in columns {
            let cell = match definite(terms, &skeletons, &column.features)? {
                Some(Leaf::Slot(slot)) => Cell::slot(slot),
                Some(leaf) => self.memo.constant(view.leaf(leaf, &column.atoms)?),
                None => {
                    let first = column.features.first();
                    if *open_below.get_or_insert(first) != first {
                        return Ok(Source::Whole);
                    }
                    Cell::OPEN
                }
            };
            self.stated.push(cell);
        }
        let Some(open_below) = open_below else {
            return Ok(Source::Stated);
        };
        let is_narrowed = view.query.filter != TermId::ANY
            || view.key().is_some() && definite(terms, &skeletons, &view.query.key_path)?.is_none();
        match (&skeletons[..], open_below) {
            (&[skeleton], Some(&feature)) if !is_narrowed => {
                Ok(independent(terms, skeleton, feature)?.map_or(Source::Whole, Source::Term))
            }
            _ => Ok(Source::Whole),
        }
    }

    /// Asks the unifier for the rows. With `abstracts`, gives their table if it holds for any strings.
    #[inline(never)]
    fn tabulate(
        &mut self,
        view: View<'_>,
        columns: &[Column],
        abstracts: bool,
    ) -> Result<Option<Table>> {
        self.rows.clear(columns.len());
        let mut unifier =
            load(view, &mut self.scratch, abstracts)?.ok_or(Damaged(Section::Index))?;
        let general = cases(view, &mut unifier, &mut self.normal, |unifier| {
            unifier.rows(columns, &mut self.rows)
        })?;
        let mut table = None;
        if abstracts && general && self.abstract_rows(columns.len()) {
            table = self.memo.table(&self.cells, columns.len());
        }
        self.rows.merge_equal_values()?;
        Ok(table)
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
