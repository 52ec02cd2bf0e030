//! What the unifier found out about skeletons, whatever strings a word puts in their slots.
//!
//! Many words share a skeleton, so its rows, and whether it fits a filter, are worked out once. No word is kept here.

use super::found::View;
use super::hit::{NO_KEY, NO_PLAN};
use crate::stamp::Stamp;
use crate::{Query, Result, tsv};
use ibl_format::{PlanId, TermId};
use ibl_unify::Interner;
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

/// When the memo has grown to this many bytes, it starts again.
const CAPACITY: usize = 3 << 20;
/// Larger tables are not kept.
pub(crate) const MAX_CELLS: usize = 1 << 16;
/// How many bytes can be read from the start of any [`Tail`].
pub(super) const TAIL_PADDING: usize = 48;
/// Marks the number of a question whose answers are filed under plans.
const BY_PLAN: u32 = 1 << 31;
/// In place of a table's number: the answer depends on the word.
const PARTICULAR: u32 = u32::MAX;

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
    number: u32,
    pub rows: u32,
    cells: u32,
    /// How many columns at the front are the same in every row, up to the last that has a slot.
    pub lead: u32,
    /// Where the other columns are as text, if they have no slot.
    tails: Option<u32>,
    /// Whether its only leading column has the first slot, and there are others.
    starts_with_first_string: bool,
}

impl Table {
    /// Whether no cell is a slot.
    pub fn is_constant(self) -> bool {
        self.lead == 0 && self.tails.is_some()
    }
}

/// A row after its leading columns, as the end of a tab-separated line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    start: u32,
    pub length: u32,
}

/// The stamps of a query and of what is asked of its entries.
type Stamps = (u64, u64);

/// The number that a memo has given some [`Stamps`], until it starts again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Question(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Key {
    question: u32,
    subject: u32,
}

impl Hash for Key {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The subject goes into the high bits, which a multiplication spreads least, and also into the low ones.
        let subject = u64::from(self.subject);
        state.write_u64((subject << 32 | subject) ^ u64::from(self.question));
    }
}

#[derive(Debug, Default)]
pub(crate) struct Memo {
    questions: FxHashMap<Stamps, u32>,
    last_question: Option<(Stamps, u32)>,
    /// The number of a table, by that of a question, and a plan or the number of a list of skeletons.
    known: FxHashMap<Key, u32>,
    /// What was last recalled without an answer: by skeletons, and by its plan if it has only one.
    pending: (Key, Option<Key>),
    lists: Interner,
    /// What tables follow from. Skeletons that differ only elsewhere have the same.
    sources: Interner,
    /// Per source: the number of its table.
    of_sources: Vec<u32>,
    tables: Vec<Table>,
    cells: Vec<Cell>,
    texts: Interner,
    tails: Vec<Tail>,
    tail_texts: Interner,
    /// The bytes of `tail_texts`, and then [`TAIL_PADDING`] more.
    padded_tails: Vec<u8>,
    bytes: Vec<u8>,
}

impl Memo {
    /// What is known about the skeletons of `view`.
    #[inline(always)]
    pub fn recall(&mut self, view: View<'_>, selection: Stamp) -> Result<Known> {
        let by_plan = Key {
            question: self.question(view, selection) | BY_PLAN,
            subject: view.hit.plan.0,
        };
        match self.known.get(&by_plan) {
            Some(&number) => Ok(self.table_numbered(number)),
            None => self.recall_by_skeletons(view, selection),
        }
    }

    #[inline(never)]
    fn recall_by_skeletons(&mut self, view: View<'_>, selection: Stamp) -> Result<Known> {
        if !view.query.plans {
            return Ok(Known::Particular);
        }
        self.make_room();
        let question = self.question(view, selection);
        self.bytes.clear();
        for skeleton in view.skeletons()? {
            self.bytes.extend_from_slice(&skeleton.0.to_le_bytes());
        }
        let subject = self.lists.intern(&self.bytes);
        let by_skeletons = Key { question, subject };
        let by_plan = (view.hit.plan != NO_PLAN).then_some(Key {
            question: question | BY_PLAN,
            subject: view.hit.plan.0,
        });
        let Some(&number) = self.known.get(&by_skeletons) else {
            self.pending = (by_skeletons, by_plan);
            return Ok(Known::Nothing);
        };
        self.known.extend(by_plan.map(|key| (key, number)));
        Ok(self.table_numbered(number))
    }

    #[inline(always)]
    fn table_numbered(&self, number: u32) -> Known {
        let table = self.tables.get(number as usize);
        table.copied().map_or(Known::Particular, Known::Table)
    }

    #[inline(always)]
    fn question(&mut self, view: View<'_>, selection: Stamp) -> u32 {
        let Question(number) = self.question_of(view.query, view.hit.key != NO_KEY, selection);
        number
    }

    #[inline(always)]
    pub(super) fn question_of(
        &mut self,
        query: &Query,
        has_key: bool,
        selection: Stamp,
    ) -> Question {
        let query = query.stamp.0 << 1 | u64::from(has_key);
        Question(match self.last_question {
            Some((last, number)) if last == (query, selection.0) => number,
            _ => self.number_question((query, selection.0)),
        })
    }

    #[inline(never)]
    fn number_question(&mut self, question: Stamps) -> u32 {
        // Questions without plans leave nothing else in the memo.
        if self.questions.len() > CAPACITY / 40 {
            self.clear();
        }
        let next = self.questions.len() as u32;
        let number = *self.questions.entry(question).or_insert(next);
        self.last_question = Some((question, number));
        number
    }

    fn make_room(&mut self) {
        let interners = [&self.lists, &self.sources, &self.texts, &self.tail_texts];
        let size = |interner: &Interner| interner.bytes().len() + 12 * interner.count() as usize;
        let interned: usize = interners.into_iter().map(size).sum();
        let hashed = 20 * self.known.len() + 40 * self.questions.len();
        let listed = size_of_val(&self.tables[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.tails[..]);
        if interned + hashed + listed + self.padded_tails.len() > CAPACITY {
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.questions.clear();
        self.last_question = None;
        self.known.clear();
        self.lists.clear();
        self.sources.clear();
        self.of_sources.clear();
        self.tables.clear();
        self.cells.clear();
        self.texts.clear();
        self.tails.clear();
        self.tail_texts.clear();
        self.padded_tails.clear();
    }

    /// Stores the answer for the skeletons that were last recalled, or with `None` that there is no general one.
    pub fn remember(&mut self, table: Option<Table>) -> Option<Table> {
        let number = table.map_or(PARTICULAR, |table| table.number);
        let (by_skeletons, by_plan) = self.pending;
        self.known.insert(by_skeletons, number);
        self.known.extend(by_plan.map(|key| (key, number)));
        table
    }

    fn describe_source(&mut self, cells: &[Cell], term: TermId) {
        self.bytes.clear();
        let (Key { question, .. }, _) = self.pending;
        for number in cells.iter().map(|cell| cell.0).chain([question, term.0]) {
            self.bytes.extend_from_slice(&number.to_le_bytes());
        }
    }

    /// The table of an earlier skeleton that stated the same `cells`, and had the others in the same `term`.
    pub fn recall_alike(&mut self, cells: &[Cell], term: TermId) -> Option<Table> {
        self.describe_source(cells, term);
        let source = self.sources.find(&self.bytes)?;
        Some(self.tables[self.of_sources[source as usize] as usize])
    }

    /// Stores what [`Self::recall_alike`] has not found.
    pub fn remember_alike(&mut self, cells: &[Cell], term: TermId, table: Table) {
        self.describe_source(cells, term);
        self.sources.intern(&self.bytes);
        self.of_sources.push(table.number);
    }

    pub fn constant(&mut self, text: &[u8]) -> Cell {
        Cell((self.texts.intern(text) + 1) << 1)
    }

    fn add(&mut self, mut table: Table) -> Table {
        table.number = self.tables.len() as u32;
        self.tables.push(table);
        table
    }

    /// The table of a filter's verdict.
    pub fn verdict(&mut self, holds: bool) -> Table {
        let rows = u32::from(holds);
        let mut first_tables = self.tables.iter().take(16).copied();
        let alike = first_tables.find(|table| table.rows == rows);
        alike.unwrap_or_else(|| {
            self.add(Table {
                rows,
                ..Table::default()
            })
        })
    }

    /// Stores rows of `width` cells, unless some strings in the slots would make two of them equal.
    pub fn table(&mut self, cells: &[Cell], width: usize) -> Option<Table> {
        let column = |at: usize| cells.iter().skip(at).step_by(width);
        let uniform = |at: usize| column(at).all(|&cell| cell == cells[at]);
        let constant = |at: usize| !column(at).any(|cell| cell.is_slot());
        if cells.is_empty() || !(0..width).all(|at| uniform(at) || constant(at)) {
            return None;
        }
        let with_slots = (0..width).rfind(|&at| !constant(at)).map_or(0, |at| at + 1);
        let lead = (0..with_slots).take_while(|&at| uniform(at)).count();
        let tails = (lead == with_slots).then_some(self.tails.len() as u32);
        for row in cells.chunks(width).filter(|_| tails.is_some()) {
            self.add_tail(&row[lead..]);
        }
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(cells);
        Some(self.add(Table {
            number: 0,
            rows: (cells.len() / width) as u32,
            cells: start,
            lead: lead as u32,
            starts_with_first_string: lead == 1 && width > 1 && cells[0] == Cell::slot(0),
            tails,
        }))
    }

    fn add_tail(&mut self, cells: &[Cell]) {
        self.bytes.clear();
        for (at, cell) in cells.iter().enumerate() {
            let text = cell.text_number().map(|number| self.texts.get(number));
            tsv::push_cell(&mut self.bytes, text, at + 1 == cells.len());
        }
        let known = self.tail_texts.bytes().len();
        let number = self.tail_texts.intern(&self.bytes);
        let all = self.tail_texts.bytes();
        self.padded_tails.truncate(known);
        self.padded_tails.extend_from_slice(&all[known..]);
        self.padded_tails.resize(all.len() + TAIL_PADDING, 0);
        self.tails.push(Tail {
            start: self.tail_texts.start(number),
            length: self.bytes.len() as u32,
        });
    }

    /// The text of the cell at a position of a table, counted row by row.
    #[inline(always)]
    pub fn text<'a>(&'a self, view: View<'a>, table: Table, at: usize) -> Result<Option<&'a [u8]>> {
        match self.cells[table.cells as usize + at] {
            cell if cell.is_slot() => view.slot(cell.0 >> 1).map(Some),
            cell => Ok(cell.text_number().map(|number| self.texts.get(number))),
        }
    }

    /// The number of the table that a plan has been found to have.
    #[inline(always)]
    pub(super) fn of_plan(&self, Question(question): Question, plan: PlanId) -> Option<u32> {
        let key = Key {
            question: question | BY_PLAN,
            subject: plan.0,
        };
        self.known.get(&key).copied()
    }

    /// The tail of each row, if all rows of a table have the first slot, and then only constants.
    #[inline(always)]
    pub(super) fn tails_after_first_string(&self, number: u32) -> Option<&[Tail]> {
        let table = self.tables.get(number as usize)?;
        self.tails(*table)
            .filter(|_| table.starts_with_first_string)
    }

    /// The tail of each row, if the table has them.
    #[inline(always)]
    pub(super) fn tails(&self, table: Table) -> Option<&[Tail]> {
        Some(&self.tails[table.tails? as usize..][..table.rows as usize])
    }

    /// The bytes from the start of a tail on.
    #[inline(always)]
    pub(super) fn padded(&self, tail: Tail) -> &[u8] {
        &self.padded_tails[tail.start as usize..]
    }
}
