//! What the unifier found out about skeletons, whatever strings a word puts in their slots.
//!
//! Many words share a skeleton, so its rows, and whether it fits a filter, are worked out once. No word is kept here.

use super::found::{NO_KEY, View};
use crate::stamp::Stamp;
use crate::{Result, tsv};
use ibl_unify::Interner;

/// When the memo has grown to this many bytes, it starts again.
const CAPACITY: usize = 3 << 20;
/// Larger tables are not kept.
pub(crate) const MAX_CELLS: usize = 1 << 16;

/// What the memo has for some skeletons.
pub(crate) enum Known {
    /// Nothing yet. [`Memo::remember`] may follow.
    Nothing,
    /// The answer depends on the word.
    Particular,
    /// The answer for every word.
    Table(Table),
}

/// Open, a slot, or a constant: 0, an odd number, or an even one that counts the texts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell(u32);

impl Cell {
    pub const OPEN: Cell = Cell(0);

    pub fn slot(slot: u32) -> Self {
        Cell(slot << 1 | 1)
    }

    fn is_slot(self) -> bool {
        self.0 & 1 == 1
    }

    /// The number of the text of a cell that is no slot, unless it is open.
    fn text_number(self) -> Option<u32> {
        (self.0 >> 1).checked_sub(1)
    }
}

/// The rows of a skeleton.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Table {
    pub rows: u32,
    cells: u32,
    /// How many columns at the front are the same in every row.
    pub lead: u32,
    /// Where the other columns are as text, if they have no slot.
    tails: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Memo {
    keys: Interner,
    /// Per key: its table, or `None` if that depends on the word.
    tables: Vec<Option<Table>>,
    cells: Vec<Cell>,
    tails: Vec<u32>,
    texts: Interner,
    key: Vec<u8>,
    line: Vec<u8>,
}

impl Memo {
    /// What is known about the skeletons of `view`.
    #[inline]
    pub fn recall(&mut self, view: View<'_>, selection: Stamp) -> Known {
        if !view.query.plans {
            return Known::Particular;
        }
        let query = view.query.stamp.0 << 1 | u64::from(view.hit.key == NO_KEY);
        self.key.clear();
        self.key.extend_from_slice(&query.to_le_bytes());
        self.key.extend_from_slice(&selection.0.to_le_bytes());
        for skeleton in view.skeletons() {
            self.key.extend_from_slice(&skeleton.0.to_le_bytes());
        }
        let Some(number) = self.keys.find(&self.key) else {
            self.make_room();
            return Known::Nothing;
        };
        self.tables[number as usize].map_or(Known::Particular, Known::Table)
    }

    fn make_room(&mut self) {
        let rows = 64 * self.tables.len() + 4 * (self.cells.len() + self.tails.len());
        if rows + self.texts.bytes().len() + 16 * self.texts.count() as usize > CAPACITY {
            self.keys.clear();
            self.tables.clear();
            self.cells.clear();
            self.tails.clear();
            self.texts.clear();
        }
    }

    /// Stores the answer for the skeletons that were last recalled, or with `None` that there is no general one.
    pub fn remember(&mut self, table: Option<Table>) -> Option<Table> {
        self.keys.intern(&self.key);
        self.tables.push(table);
        table
    }

    pub fn constant(&mut self, text: &[u8]) -> Cell {
        Cell((self.texts.intern(text) + 1) << 1)
    }

    /// The table of a filter's verdict.
    pub fn verdict(holds: bool) -> Table {
        Table {
            rows: holds.into(),
            ..Table::default()
        }
    }

    /// Stores rows of `width` cells, unless some strings in the slots would make two of them equal.
    pub fn table(&mut self, cells: &[Cell], width: usize) -> Option<Table> {
        let column = |at: usize| cells.iter().skip(at).step_by(width);
        let uniform = |at: usize| column(at).all(|&cell| cell == cells[at]);
        let constant = |at: usize| !column(at).any(|cell| cell.is_slot());
        if cells.is_empty() || !(0..width).all(|at| uniform(at) || constant(at)) {
            return None;
        }
        let lead = (0..width).take_while(|&at| uniform(at)).count();
        let tails = (lead..width)
            .all(constant)
            .then_some(self.tails.len() as u32);
        for row in cells.chunks(width).filter(|_| tails.is_some()) {
            self.line.clear();
            for (at, cell) in row.iter().enumerate().skip(lead) {
                let text = cell.text_number().map(|number| self.texts.get(number));
                tsv::push_cell(&mut self.line, text, at + 1 == width);
            }
            self.tails.push(self.texts.intern(&self.line));
        }
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(cells);
        Some(Table {
            rows: (cells.len() / width) as u32,
            cells: start,
            lead: lead as u32,
            tails,
        })
    }

    /// The text of the cell at a position of a table, counted row by row.
    #[inline]
    pub fn text<'a>(&'a self, view: View<'a>, table: Table, at: usize) -> Result<Option<&'a [u8]>> {
        match self.cells[table.cells as usize + at] {
            Cell::OPEN => Ok(None),
            cell if cell.is_slot() => view.slot(cell.0 >> 1).map(Some),
            cell => Ok(Some(self.texts.get((cell.0 >> 1) - 1))),
        }
    }

    /// Each row after the leading columns, as the end of a tab-separated line.
    #[inline]
    pub fn tails(&self, table: Table) -> Option<impl Iterator<Item = &[u8]>> {
        let tails = &self.tails[table.tails? as usize..][..table.rows as usize];
        Some(tails.iter().map(|&number| self.texts.get(number)))
    }
}
