//! The combinations of values that a structure's branches allow at some paths.
//!
//! Only disjunctions that can change one of the paths are split, and paths that do not interact are settled apart.

use super::sets::Overlap;
use super::survey::Through;
use super::{DAMAGED, NodeId, ROOT, Unifier, Value};
use crate::limits::{MAX_CELLS, MAX_ROWS};
use crate::{Interner, Limit, Result};
use hashbrown::HashTable;
use ibl_format::FeatureId;
use ibl_format::template::MAX_TEXT;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// An atom or a string in a row.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'r> {
    /// Its bytes.
    pub value: &'r [u8],
    /// How it follows from the slots. For a constant this is the value.
    pub template: &'r [u8],
}

/// Distinct rows of cell numbers, in the order of their arrival.
#[derive(Debug, Default)]
struct RowSet {
    cells: Vec<u32>,
    seen: HashTable<u32>,
}

impl RowSet {
    fn clear(&mut self) {
        self.cells.clear();
        self.seen.clear();
    }

    fn row(&self, at: usize, width: usize) -> &[u32] {
        &self.cells[at * width..][..width]
    }

    fn insert(&mut self, row: &[u32]) -> Result<()> {
        let (hash, count) = (FxBuildHasher.hash_one(row), self.seen.len());
        if self
            .seen
            .find(hash, |&at| self.row(at as usize, row.len()) == row)
            .is_none()
        {
            if count >= MAX_ROWS || self.cells.len() >= MAX_CELLS {
                return Err(Limit::Rows.into());
            }
            self.cells.extend_from_slice(row);
            let rehash = |&at: &u32| {
                FxBuildHasher.hash_one(&self.cells[at as usize * row.len()..][..row.len()])
            };
            self.seen.insert_unique(hash, count as u32, rehash);
        }
        Ok(())
    }
}

/// The rows of a result. Two cells are the same if their templates are.
#[derive(Debug, Default)]
pub struct Rows {
    width: usize,
    /// Cell `n + 1` has template `n`. Cell 0 is the open one.
    templates: Interner,
    values: Interner,
    value_of: Vec<u32>,
    all: RowSet,
    group: RowSet,
    product: [RowSet; 2],
    row: Vec<u32>,
    /// Each column, after the group of nodes that it depends on.
    columns: Vec<(u32, usize)>,
    focus: Vec<NodeId>,
}

impl Rows {
    /// Forgets the rows, and keeps the memory for rows of `width` cells.
    pub fn clear(&mut self, width: usize) {
        self.width = width;
        self.templates.clear();
        self.values.clear();
        self.value_of.clear();
        self.all.clear();
    }

    /// How many rows there are.
    pub fn count(&self) -> usize {
        self.all.seen.len()
    }

    /// The cell in a row and column, or `None` if its value is open.
    pub fn cell(&self, row: usize, column: usize) -> Option<Cell<'_>> {
        let number = self.all.row(row, self.width)[column].checked_sub(1)?;
        Some(Cell {
            value: self.values.get(self.value_of[number as usize]),
            template: self.templates.get(number),
        })
    }

    /// Drops each row that has the values of an earlier one.
    pub fn merge_equal_values(&mut self) -> Result<()> {
        if self.values.count() < self.templates.count() {
            let Rows {
                all,
                group,
                product: [values, _],
                row,
                value_of,
                width,
                ..
            } = self;
            std::mem::swap(all, group);
            all.clear();
            values.clear();
            for at in 0..group.seen.len() {
                let cells = group.row(at, *width);
                row.clear();
                row.extend(
                    cells
                        .iter()
                        .map(|&cell| cell.checked_sub(1).map_or(0, |n| value_of[n as usize] + 1)),
                );
                values.insert(row)?;
                if values.seen.len() > all.seen.len() {
                    all.insert(cells)?;
                }
            }
        }
        Ok(())
    }

    fn number(&mut self, value: &[u8], template: &[u8]) -> Result<u32> {
        let number = self.templates.intern(template);
        if number as usize == self.value_of.len() {
            self.value_of.push(self.values.intern(value));
        }
        if self.templates.bytes().len().max(self.values.bytes().len()) > MAX_TEXT {
            return Err(Limit::Size.into());
        }
        Ok(number + 1)
    }

    /// Combines every row so far with every row of the group.
    fn multiply(&mut self) -> Result<()> {
        let Rows {
            group,
            product: [old, new],
            row,
            width,
            ..
        } = self;
        let count = old.seen.len().saturating_mul(group.seen.len());
        if count > MAX_ROWS || count.saturating_mul(*width) > MAX_CELLS {
            return Err(Limit::Rows.into());
        }
        new.clear();
        for (i, j) in (0..old.seen.len()).flat_map(|i| (0..group.seen.len()).map(move |j| (i, j))) {
            row.clear();
            row.extend(
                old.row(i, *width)
                    .iter()
                    .zip(group.row(j, *width))
                    .map(|(a, b)| a | b),
            );
            new.insert(row)?;
        }
        std::mem::swap(old, new);
        Ok(())
    }
}

impl Unifier<'_> {
    /// Adds the rows of a consistent structure at `paths`, which lead to atoms or strings.
    pub fn rows(&mut self, paths: &[impl AsRef<[FeatureId]>], rows: &mut Rows) -> Result<()> {
        let mark = self.mark();
        let mut columns = std::mem::take(&mut rows.columns);
        self.group_columns(paths, &mut columns, &mut rows.focus)?;
        rows.row.clear();
        rows.row.resize(paths.len(), 0);
        rows.product[0].clear();
        rows.product[0].insert(&rows.row)?;
        for group in columns.chunk_by(|a, b| a.0 == b.0) {
            rows.group.clear();
            rows.row.fill(0);
            let group_paths = || group.iter().map(|&(_, column)| paths[column].as_ref());
            self.cases(&mut |u| u.deciding(group_paths()), &mut |u| {
                u.spell(paths, group, rows)
            })?;
            rows.multiply()?;
            self.spend(rows.product[0].cells.len() / 8)?;
        }
        rows.columns = columns;
        self.undo(mark);
        (0..rows.product[0].seen.len())
            .try_for_each(|at| rows.all.insert(rows.product[0].row(at, paths.len())))
    }

    /// Whether the string at a path is known without a look at any disjunction.
    pub fn knows(&mut self, path: &[FeatureId]) -> Result<bool> {
        Ok(self
            .reach(path, |_| {})?
            .is_some_and(|id| matches!(self.value(id), Value::Known(_))))
    }

    /// Calls `visit` with the structure narrowed to each set of branches in which `accepts` takes the string at `path`.
    pub fn narrowed(
        &mut self,
        path: &[FeatureId],
        mut accepts: impl FnMut(&[u8]) -> bool,
        mut visit: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.cases(&mut |u| u.deciding([path].into_iter()), &mut |u| match u
            .reach(path, |_| {})?
            .map(|id| u.value(id))
        {
            Some(Value::Known(string)) if accepts(u.bytes(string)) => visit(u),
            _ => Ok(()),
        })
    }

    /// The node at a path, if it certainly exists. `open` gets the nodes whose change would change what is there.
    fn reach(
        &mut self,
        path: &[FeatureId],
        mut open: impl FnMut(NodeId),
    ) -> Result<Option<NodeId>> {
        let (mut id, mut certain) = (self.find(ROOT), true);
        for &feature in path {
            match self.has(id, feature)? {
                Overlap::None => return Ok(None),
                Overlap::Some => {
                    certain = false;
                    open(id);
                }
                Overlap::All => {}
            }
            id = self.child(id, feature)?;
        }
        if !self.is_settled(id) {
            open(id);
        }
        Ok(certain.then_some(id))
    }

    fn group_columns(
        &mut self,
        paths: &[impl AsRef<[FeatureId]>],
        columns: &mut Vec<(u32, usize)>,
        focus: &mut Vec<NodeId>,
    ) -> Result<()> {
        columns.clear();
        columns.extend((0..paths.len()).map(|column| (0, column)));
        let start = self.list_open(0)?;
        if paths.len() > 1 && self.s.lists.len() > start + 1 {
            paths
                .iter()
                .try_for_each(|path| self.reach(path.as_ref(), |_| {}).map(drop))?;
            self.survey(start, Through::All)?;
            self.s.survey.link_touches();
            for (group, column) in columns.iter_mut() {
                focus.clear();
                self.reach(paths[*column].as_ref(), |id| focus.push(id))?;
                focus
                    .iter()
                    .for_each(|&id| self.s.survey.link(focus[0], id));
                *group = focus.first().map_or(u32::MAX, |id| id.0);
            }
            for (group, _) in columns.iter_mut().filter(|column| column.0 != u32::MAX) {
                *group = self.s.survey.group(NodeId(*group));
            }
            // A group is named by its first column, so that the order of rows does not depend on node numbers.
            columns.sort_unstable();
            for group in columns.chunk_by_mut(|a, b| a.0 == b.0) {
                let first = group[0].1 as u32;
                group.iter_mut().for_each(|column| column.0 = first);
            }
            columns.sort_unstable();
        }
        self.s.lists.truncate(start);
        Ok(())
    }

    /// The first disjunction that could change the value at one of `paths`.
    fn deciding<'p>(
        &mut self,
        paths: impl Iterator<Item = &'p [FeatureId]>,
    ) -> Result<Option<u32>> {
        let start = self.list_open(0)?;
        let mut found = None;
        if self.s.lists.len() > start {
            let mut focus = std::mem::take(&mut self.s.focus);
            focus.clear();
            for path in paths {
                self.reach(path, |id| focus.push(id))?;
            }
            if !focus.is_empty() {
                self.survey(start, Through::Computing)?;
                let survey = &mut self.s.survey;
                focus.iter().for_each(|&id| survey.link(focus[0], id));
                let wanted = survey.group(focus[0]);
                let touch = (0..survey.touches.len())
                    .find(|&at| survey.group(survey.touches[at].1) == wanted);
                found = touch.map(|at| self.s.lists[survey.touches[at].0 as usize].or);
            }
            self.s.focus = focus;
        }
        self.s.lists.truncate(start);
        Ok(found)
    }

    /// Adds a row for each way to pick one atom of each set in `columns`, which no disjunction can change any more.
    fn spell(
        &mut self,
        paths: &[impl AsRef<[FeatureId]>],
        columns: &[(u32, usize)],
        rows: &mut Rows,
    ) -> Result<()> {
        let Some((&(_, column), rest)) = columns.split_first() else {
            self.spend(paths.len() / 4)?;
            return rows.group.insert(&rows.row);
        };
        let id = self.reach(paths[column].as_ref(), |_| {})?;
        rows.row[column] = 0;
        match id.map(|id| (id, self.value(id))) {
            Some((_, Value::Known(string))) => {
                rows.row[column] = rows.number(self.bytes(string), self.template(string))?
            }
            Some((id, Value::Set(set))) => {
                let atoms = self.schema.member_rows(self.s.nodes[id.at()].domain);
                if atoms.len() == 1 || self.count(set) < atoms.len() as u64 {
                    let mut from = 0;
                    while let Some(atom) = self.member_from(set, from) {
                        let name = self
                            .schema
                            .types
                            .member_name
                            .bytes(atoms.clone().nth(atom as usize).ok_or(DAMAGED)?)?;
                        rows.row[column] = rows.number(name, name)?;
                        let mark = self.mark();
                        self.change(id).value = Value::Set(self.singleton(atom));
                        self.deeper(|u| u.spell(paths, rest, rows))?;
                        self.undo(mark);
                        from = atom + 1;
                    }
                    return Ok(());
                }
            }
            _ => {}
        }
        self.deeper(|u| u.spell(paths, rest, rows))
    }
}
