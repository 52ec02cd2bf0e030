//! Rows as tab-separated lines. Those of one element start alike, and their ends are prepared in the memo.

use super::engine::Engine;
use super::found::View;
use super::memo::TAIL_PADDING;
use crate::{Result, Selection, tsv};
use ibl_format::template::append_start;
use std::ops::Range;

impl Engine {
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
        let width = selection.columns.len();
        if self.count(table) == 0 {
            return Ok(());
        }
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
        let tails = table.and_then(|table| self.memo.tails(table));
        for row in 0..self.count(table) {
            if row > 0 {
                out.extend_from_within(head.clone());
            }
            match tails.map(|tails| tails[row]) {
                Some(tail) => {
                    _ = append_start::<TAIL_PADDING>(
                        out,
                        self.memo.padded(tail),
                        tail.length as usize,
                    )
                }
                None => write_cells(out, row, lead..width)?,
            }
            tsv::within_answer(out)?;
        }
        Ok(())
    }
}
