//! Rows: the distinct combinations of values that a structure allows at some paths.

use super::records::NodeId;
use crate::limits::{MAX_CELLS, MAX_ROWS};
use crate::{Interner, Limit, Result};
use hashbrown::HashTable;
use ibl_format::template::MAX_TEXT;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The number of the cell whose value is open. Cell `n + 1` has template `n`.
pub(super) const OPEN_CELL: u32 = 0;

/// An atom or a string in a row.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'r> {
    /// Its bytes.
    pub value: &'r [u8],
    /// How it follows from the slots. For a constant this is the value.
    pub template: &'r [u8],
}

/// Distinct rows of cell numbers, all of one width, in the order of their arrival.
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

    fn len(&self) -> usize {
        self.seen.len()
    }

    fn row(&self, at: usize, width: usize) -> &[u32] {
        &self.cells[at * width..][..width]
    }

    /// Gives whether the row is new.
    fn insert(&mut self, row: &[u32]) -> Result<bool> {
        let width = row.len();
        let hash = FxBuildHasher.hash_one(row);
        if self
            .seen
            .find(hash, |&at| self.row(at as usize, width) == row)
            .is_some()
        {
            return Ok(false);
        }
        let count = self.len();
        if count >= MAX_ROWS || self.cells.len() >= MAX_CELLS {
            return Err(Limit::Rows.into());
        }
        self.cells.extend_from_slice(row);
        let rehash =
            |&at: &u32| FxBuildHasher.hash_one(&self.cells[at as usize * width..][..width]);
        self.seen.insert_unique(hash, count as u32, rehash);
        Ok(true)
    }
}

/// A column, after the group of columns that interact with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub group: u32,
    pub number: usize,
}

/// The rows of a result. Two cells are the same if their templates are.
///
/// A structure's rows are the product of those of its groups of columns, each of which leaves the other cells open.
#[derive(Debug, Default)]
pub struct Rows {
    width: usize,
    templates: Interner,
    values: Interner,
    /// Per template: the number of its value.
    value_of: Vec<u32>,
    all: RowSet,
    /// The rows of the present group.
    group: RowSet,
    /// The product of the groups before it.
    product: RowSet,
    spare: RowSet,
    /// The row that is being made.
    pub(super) row: Vec<u32>,
    pub(super) columns: Vec<Column>,
    pub(super) focus: Vec<NodeId>,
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
        self.all.len()
    }

    /// The cell in a row and column, or `None` if its value is open.
    pub fn cell(&self, row: usize, column: usize) -> Option<Cell<'_>> {
        let template = self.all.row(row, self.width)[column].checked_sub(1)?;
        Some(Cell {
            value: self.values.get(self.value_of[template as usize]),
            template: self.templates.get(template),
        })
    }

    /// Drops each row that has the values of an earlier one.
    pub fn merge_equal_values(&mut self) -> Result<()> {
        if self.values.count() == self.templates.count() {
            return Ok(());
        }
        std::mem::swap(&mut self.all, &mut self.group);
        self.all.clear();
        self.spare.clear();
        let by_value = |&cell: &u32| match cell {
            OPEN_CELL => OPEN_CELL,
            _ => self.value_of[cell as usize - 1] + 1,
        };
        for at in 0..self.group.len() {
            let cells = self.group.row(at, self.width);
            self.row.clear();
            self.row.extend(cells.iter().map(by_value));
            if self.spare.insert(&self.row)? {
                self.all.insert(cells)?;
            }
        }
        Ok(())
    }

    /// The number of a cell.
    pub(super) fn number(&mut self, value: &[u8], template: &[u8]) -> Result<u32> {
        let number = self.templates.intern(template);
        if number as usize == self.value_of.len() {
            self.value_of.push(self.values.intern(value));
        }
        if self.templates.bytes().len().max(self.values.bytes().len()) > MAX_TEXT {
            return Err(Limit::Size.into());
        }
        Ok(number + 1)
    }

    /// Starts the rows of a structure, as the product of no groups.
    pub(super) fn start_product(&mut self) -> Result<()> {
        self.start_group();
        self.product.clear();
        self.product.insert(&self.row)?;
        Ok(())
    }

    pub(super) fn start_group(&mut self) {
        self.group.clear();
        self.row.clear();
        self.row.resize(self.width, OPEN_CELL);
    }

    /// Adds the row that has been made to the group.
    pub(super) fn add_to_group(&mut self) -> Result<()> {
        self.group.insert(&self.row)?;
        Ok(())
    }

    /// Combines every row of the product with every row of the group. Gives how many cells that makes.
    pub(super) fn multiply(&mut self) -> Result<usize> {
        let count = self.product.len().saturating_mul(self.group.len());
        if count > MAX_ROWS || count.saturating_mul(self.width) > MAX_CELLS {
            return Err(Limit::Rows.into());
        }
        self.spare.clear();
        for earlier in 0..self.product.len() {
            let earlier = self.product.row(earlier, self.width);
            for own in 0..self.group.len() {
                let pairs = earlier.iter().zip(self.group.row(own, self.width));
                self.row.clear();
                // In each column one of the two is open, which is 0.
                self.row.extend(pairs.map(|(earlier, own)| earlier | own));
                self.spare.insert(&self.row)?;
            }
        }
        std::mem::swap(&mut self.product, &mut self.spare);
        Ok(self.product.cells.len())
    }

    /// Adds the product to the rows of the result.
    pub(super) fn keep_product(&mut self) -> Result<()> {
        for at in 0..self.product.len() {
            self.all.insert(self.product.row(at, self.width))?;
        }
        Ok(())
    }
}
