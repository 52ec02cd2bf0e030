//! Tables in text files, with one row on each line.

use super::body::Body;
use super::comments;
use super::dialect::{candidates, split_all};
use super::header;
use super::layout::{Layout, Setting};
use super::refusal::Refusal;
use crate::error::{Error, counted};
use crate::formats::file::File;
use crate::formats::format::{Format, Probe, Recognition};
use crate::formats::reader::{Place, Reader};
use crate::formats::records::{Cells, Dialect, Quoting, Records};
use std::borrow::Cow;

/// The lines and bytes that show the columns. A sorted file starts with thousands of signs, numbers and names.
const SAMPLE_LINES: usize = 20_000;
const SAMPLE_BYTES: usize = 4 << 20;
/// After so many bytes of lines that may be comments, and none that must be, the file has no comments.
const MAX_UNDECIDED: usize = 16 << 20;

pub(in crate::formats) struct Delimited;

impl Format for Delimited {
    fn recognise(&self, _: &Probe<'_>) -> Recognition {
        Recognition::Likely
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        records.widen_sample(SAMPLE_LINES, SAMPLE_BYTES)?;
        let sample = records.sample();
        let is_blank = |line: &&str| {
            line.chars()
                .all(|c| matches!(c, ',' | ';') || c.is_whitespace())
        };
        let is_remark = |line: &&str| {
            comments::starts_like_one(line) && !line.trim().contains('\t') && line.contains(' ')
        };
        let is_idle = |line: &&str| {
            is_blank(line) || is_remark(line) && reader.options.comments != Some(false)
        };
        if records.is_all_in_sample() && sample.iter().all(is_idle) {
            reader.describe("empty");
            return Ok(());
        }
        let mut table = Table::detect(&sample, reader).map_err(|refusal| reader.error(refusal))?;
        table.read_top(&mut records, reader)?;
        table.read_rows(&mut records, reader)?;
        table.body.finish(reader)
    }
}

struct Table {
    dialect: Dialect,
    body: Body,
    /// The lines of the sample that the layout was found in and that stand above the rows, by their index.
    top: Vec<usize>,
    /// The header as written, which stands again wherever two files were joined.
    header: String,
    /// `None` while no line has shown it.
    has_comments: Option<bool>,
    /// The lines whose reading depends on that, each with its number.
    undecided: Vec<(u64, String)>,
    undecided_bytes: usize,
    comments: usize,
    spare: Cells<'static>,
}

impl Table {
    fn detect(sample: &[&str], reader: &Reader<'_>) -> Result<Self, Refusal> {
        let options = reader.options;
        let shown = telling_lines(sample, options.comments);
        let strip = |&index: &usize| match options.comments {
            Some(false) => sample[index],
            _ => comments::without_plain_remark(sample[index]),
        };
        let lines: Vec<&str> = shown.iter().map(strip).collect();
        let given_width = options.columns.as_ref().map(|columns| columns.roles.len());

        let mut refusals = Vec::new();
        for dialect in candidates(&lines, given_width) {
            let setting = Setting {
                options,
                has_lexicon: reader.is_listed.is_some(),
                is_spaced: dialect.delimiter == b' ',
            };
            match Layout::detect(&split_all(&lines, dialect), setting) {
                Ok(layout) => {
                    return Ok(Self {
                        dialect,
                        top: shown[..layout.top.lines()].to_vec(),
                        body: Body::new(layout),
                        header: String::new(),
                        has_comments: options.comments,
                        undecided: Vec::new(),
                        undecided_bytes: 0,
                        comments: 0,
                        spare: Vec::new(),
                    });
                }
                Err(refusal) => refusals.push(refusal),
            }
        }
        // There is always a first candidate, and it is the likeliest unless it found no cells at all.
        let telling = refusals.iter().position(Refusal::has_columns);
        Err(refusals.swap_remove(telling.unwrap_or(0)))
    }

    fn read_top(
        &mut self,
        records: &mut Records<'_>,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        reader.describe(self.dialect.description());
        let top = self.body.layout.top.clone();
        let mut header_line = None;
        let mut line = String::new();
        for index in 0..self.top.last().map_or(0, |last| last + 1) {
            let Some(number) = records.next(&mut line)? else {
                break;
            };
            match self.top.binary_search(&index) {
                Err(_) => self.read_line(number, &line, reader)?,
                Ok(position) if position == top.title_lines => {
                    header_line = Some(Place::line(number));
                    self.header.clone_from(&line);
                }
                Ok(_) => {}
            }
        }
        top.describe(header_line, reader);
        Ok(())
    }

    fn read_rows(
        &mut self,
        records: &mut Records<'_>,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        let mut repeats = 0;
        let mut line = String::new();
        while let Some(number) = records.next(&mut line)? {
            if line == self.header {
                repeats += 1;
                continue;
            }
            let is_open =
                |line: &str| self.dialect.split(line, &mut Vec::new()) == Err(Quoting::Open);
            if self.dialect.has_quotes
                && line.contains('"')
                && !comments::starts_like_one(&line)
                && is_open(&line)
            {
                records.complete(&mut line, self.dialect)?;
            }
            self.read_line(number, &line, reader)?;
        }
        self.decide(false, reader)?;

        if repeats > 0 {
            reader.describe(format!("{} of the header", counted(repeats, "repeat")));
        }
        if self.comments > 0 {
            reader.describe(counted(self.comments, "comment"));
        }
        Ok(())
    }

    fn read_line(&mut self, number: u64, line: &str, reader: &mut Reader<'_>) -> Result<(), Error> {
        let is_settled = self.has_comments == Some(false) && reader.options.comments.is_some();
        if !line.contains('#') || is_settled {
            return self.read_row(number, line, reader);
        }
        let row = if comments::starts_like_one(line) {
            if self.has_comments.is_none() && !comments::is_row(line, self.dialect, &self.body) {
                self.decide(true, reader)?;
            }
            None
        } else {
            match comments::before_remark(line, self.dialect, &self.body) {
                None => return self.read_row(number, line, reader),
                row => row,
            }
        };
        let is_plain =
            row.is_some_and(|row| comments::is_plain_remark(&line[row.len()..], &self.body));
        match self.has_comments {
            Some(false) if !is_plain => self.read_row(number, line, reader),
            None if !is_plain => {
                self.undecided.push((number, line.to_owned()));
                self.undecided_bytes += line.len() + size_of::<(u64, String)>();
                if self.undecided_bytes > MAX_UNDECIDED {
                    self.decide(false, reader)?;
                }
                Ok(())
            }
            _ => {
                self.comments += 1;
                row.map_or(Ok(()), |row| self.read_row(number, row, reader))
            }
        }
    }

    /// Settles whether the file has comments, unless that is known, and reads the lines that waited for it.
    fn decide(&mut self, has_comments: bool, reader: &mut Reader<'_>) -> Result<(), Error> {
        self.has_comments.get_or_insert(has_comments);
        for (number, line) in std::mem::take(&mut self.undecided) {
            self.read_line(number, &line, reader)?;
        }
        Ok(())
    }

    fn read_row(&mut self, number: u64, line: &str, reader: &mut Reader<'_>) -> Result<(), Error> {
        let place = Place::line(number);
        let mut cells = recycle(std::mem::take(&mut self.spare));
        match self.dialect.split(line, &mut cells) {
            Ok(()) => self.body.add(reader, place, &mut cells, line)?,
            Err(Quoting::Open) => reader.reject(place, "a quote is not closed", line)?,
            Err(Quoting::Stray) => reader.reject(place, "text follows a closing quote", line)?,
        }
        self.spare = recycle(cells);
        Ok(())
    }
}

/// The indexes of the lines that show the layout: all but those that may be comments.
fn telling_lines(sample: &[&str], has_comments: Option<bool>) -> Vec<usize> {
    let all = 0..sample.len();
    let is_plain = |&index: &usize| !comments::starts_like_one(sample[index]);
    let mut lines: Vec<usize> = all.clone().filter(is_plain).collect();
    let Some(&first) = lines.first().filter(|_| has_comments != Some(false)) else {
        return all.collect();
    };
    // A header may be written as a comment, `#form,lemma,tag`, but a sentence about the columns is none.
    if let Some(above) = first.checked_sub(1) {
        let is_header = |dialect: Dialect| {
            let rows = split_all(&sample[above..=first], dialect);
            rows[0].len() == rows[1].len() && header::named(&rows) == Some(0)
        };
        if [b'\t', b',', b';']
            .map(Dialect::of)
            .into_iter()
            .any(is_header)
        {
            lines.insert(0, above);
        }
    }
    lines
}

/// An empty vector that keeps the memory of `cells`, and may borrow from another line.
fn recycle<'a>(mut cells: Cells<'_>) -> Cells<'a> {
    cells.clear();
    cells.into_iter().map(|_| Cow::Borrowed("")).collect()
}
