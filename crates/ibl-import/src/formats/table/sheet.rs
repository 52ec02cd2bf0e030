//! Tables whose cells are apart already: the sheets of a workbook.

use super::body::Body;
use super::layout::{Layout, Setting};
use super::refusal::Refusal;
use crate::error::{Error, counted};
use crate::formats::reader::{Place, Reader};
use crate::formats::records::Cells;
use std::borrow::Cow;

/// So many cells show the columns.
const SAMPLE_CELLS: usize = 200_000;

/// A cell that is not empty. Rows and columns are counted from 0.
pub(in crate::formats) struct SheetCell {
    pub row: u32,
    pub column: u32,
    pub text: String,
    /// Whether the spreadsheet has made a date or an error of what was typed.
    pub is_garbled: bool,
}

pub(in crate::formats) struct Sheet<'a> {
    rows: Vec<&'a [SheetCell]>,
    first_column: u32,
    width: usize,
    body: Body,
    has_comments: bool,
}

impl<'a> Sheet<'a> {
    /// `cells` are in the order of reading, and there is at least one.
    pub fn detect(cells: &'a [SheetCell], reader: &Reader<'_>) -> Result<Self, Refusal> {
        let columns = cells.iter().map(|cell| cell.column);
        let first_column = columns.clone().min().unwrap_or(0);
        let width = (columns.max().unwrap_or(0) - first_column) as usize + 1;
        let rows: Vec<&[SheetCell]> = cells.chunk_by(|a, b| a.row == b.row).collect();
        if rows.iter().all(|row| row.len() == 1) {
            return Err(Refusal::no_table("no row has both a form and a lemma"));
        }
        let is_comment = |row: &&[SheetCell]| row.len() == 1 && row[0].text.starts_with('#');
        let options = reader.options;
        let has_comments = options
            .comments
            .unwrap_or_else(|| rows.iter().any(is_comment));

        // A sheet has no empty cells at the end of its rows, which --columns may name all the same.
        let width = width.max(options.columns.as_ref().map_or(0, |own| own.roles.len()));
        let telling = rows.iter().filter(|row| !is_skipped(row, has_comments));
        let sample = telling.take((SAMPLE_CELLS / width).max(10));
        let sample: Vec<Cells<'_>> = sample
            .map(|row| spread_out(row, first_column, width))
            .collect();
        let setting = Setting {
            options,
            has_lexicon: reader.is_listed.is_some(),
            is_spaced: false,
        };
        let mut layout = Layout::detect(&sample, setting)?;
        layout.widths = 0..=width;
        Ok(Self {
            rows,
            first_column,
            width,
            body: Body::new(layout),
            has_comments,
        })
    }

    pub fn read(mut self, reader: &mut Reader<'_>) -> Result<(), Error> {
        let place = |row: &[SheetCell]| Place::row(u64::from(row[0].row) + 1);
        let all = self.rows.len();
        self.rows.retain(|row| !is_skipped(row, self.has_comments));
        let top = &self.body.layout.top;
        let header = self
            .rows
            .get(top.title_lines)
            .filter(|_| top.header_lines > 0);
        top.describe(header.map(|row| place(row)), reader);
        if all > self.rows.len() {
            reader.describe(counted(all - self.rows.len(), "comment"));
        }

        let header = header.map(|row| spread_out(row, self.first_column, self.width));
        for row in &self.rows[top.lines()..] {
            let mut cells = spread_out(row, self.first_column, self.width);
            if header.as_ref() == Some(&cells) {
                continue;
            }
            let texts: Vec<&str> = row.iter().map(|cell| cell.text.as_str()).collect();
            let text = texts.join("\t");
            let is_lost = |cell: &SheetCell| {
                cell.is_garbled
                    && self
                        .body
                        .has_words_in((cell.column - self.first_column) as usize, &cell.text)
            };
            if row.iter().any(is_lost) {
                reader.reject(place(row), "a word has become a date or an error", &text)?;
            } else {
                self.body.add(reader, place(row), &mut cells, &text)?;
            }
        }
        self.body.finish(reader)
    }
}

fn is_skipped(row: &[SheetCell], has_comments: bool) -> bool {
    has_comments && row[0].text.starts_with('#') && !row[0].is_garbled
}

/// The row with its empty cells.
fn spread_out(row: &[SheetCell], first_column: u32, width: usize) -> Cells<'_> {
    let mut cells = vec![Cow::Borrowed(""); width];
    for cell in row {
        cells[(cell.column - first_column) as usize] = Cow::Borrowed(&cell.text);
    }
    cells
}
