//! Finds a table's delimiter, header and columns in its first lines.

use crate::columns::{Columns, Role};
use crate::formats::records::split;
use std::borrow::Cow;
use std::cmp::Reverse;

/// The header is sought among so many lines.
const MAX_TITLE: usize = 20;

type Cells<'a> = Vec<Cow<'a, str>>;

pub(super) struct Layout {
    pub delimiter: u8,
    /// How many lines stand above the header, if there is one.
    pub title: Option<usize>,
    /// Cells in a row, with the empty columns that a spreadsheet leaves at the end.
    pub width: usize,
    pub columns: Columns,
    /// Whether the rows must still show which column is the form and which the lemma.
    pub guessed: bool,
}

impl Layout {
    pub fn detect(sample: &[&str], given: Option<&Columns>) -> Result<Self, String> {
        let delimiter = delimiter(sample, given.map(|columns| columns.roles.len()));
        let rows = cells(sample, delimiter);
        let header = header(&rows);
        let body = &rows[header.as_ref().map_or(0, |(line, _)| line + 1)..];
        let title = header.as_ref().map(|&(line, _)| line);
        let (mut width, _) = usual_width(body);
        let used: Vec<usize> = (0..width)
            .filter(|&column| {
                body.iter()
                    .any(|row| row.len() == width && !row[column].is_empty())
            })
            .collect();
        let needed = used.last().map_or(0, |last| last + 1);
        let (columns, guessed) = match (given, header) {
            (Some(columns), _) => (columns.clone(), false),
            (None, Some((_, columns))) => (columns, false),
            (None, None) => (guess_columns(body, width, &used)?, true),
        };
        if needed > columns.roles.len() || width < columns.roles.len() {
            width = columns.roles.len();
        }
        Ok(Self {
            delimiter,
            title,
            width,
            columns,
            guessed,
        })
    }

    pub fn delimiter_name(&self) -> &'static str {
        match self.delimiter {
            b'\t' => "tab",
            b',' => "comma",
            b';' => "semicolon",
            _ => "space",
        }
    }
}

fn cells<'a>(sample: &[&'a str], delimiter: u8) -> Vec<Cells<'a>> {
    let row = |line: &&'a str| {
        let mut cells = Vec::new();
        split(line, delimiter, &mut cells).map_or(Vec::new(), |()| cells)
    };
    sample.iter().map(row).collect()
}

fn filled(row: &Cells<'_>) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

/// The most common number of cells, and how many rows have it. Three wins a tie.
fn usual_width(rows: &[Cells<'_>]) -> (usize, usize) {
    let mut widths: Vec<usize> = rows
        .iter()
        .filter(|row| row.len() > 1 && filled(row) > 0)
        .map(Vec::len)
        .collect();
    widths.sort_unstable();
    let runs = widths
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len()));
    runs.max_by_key(|&(width, count)| (count, width == 3, width))
        .unwrap_or((0, 0))
}

/// Tags hold commas and semicolons too, but a tag seldom comes first, so the delimiter is the one that does.
fn delimiter(sample: &[&str], given_width: Option<usize>) -> u8 {
    if sample
        .iter()
        .filter(|line| line.trim().contains('\t'))
        .count()
        * 2
        > sample.len()
    {
        return b'\t';
    }
    let score = |delimiter: u8| {
        let rows = cells(sample, delimiter);
        let (width, count) = usual_width(&rows);
        let first =
            |line: &&&str| line.bytes().find(|byte| b"\t,;".contains(byte)) == Some(delimiter);
        let leads = sample.iter().filter(first).count();
        let fits = Some(width) == given_width && count * 2 > sample.len();
        (
            header(&rows).is_some(),
            fits,
            width >= 3 && leads * 2 >= sample.len(),
            count + leads,
        )
    };
    let scores = [b'\t', b',', b';'].map(|delimiter| (delimiter, score(delimiter)));
    let (best, (headed, ..)) = scores
        .into_iter()
        .min_by_key(|&(_, score)| Reverse(score))
        .unwrap_or(scores[0]);
    let spaced = |line: &&&str| {
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        words.len() == 3 && !words[..2].iter().any(|word| word.contains([',', ';']))
    };
    let has_tabs = sample.iter().any(|line| line.trim().contains('\t'));
    if !headed && !has_tabs && sample.iter().filter(spaced).count() * 10 >= sample.len() * 9 {
        b' '
    } else {
        best
    }
}

/// The first line that names the columns, unless rows of data stand above it.
fn header(rows: &[Cells<'_>]) -> Option<(usize, Columns)> {
    for (line, row) in rows.iter().take(MAX_TITLE).enumerate() {
        let named = row
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let roles = row[..named]
            .iter()
            .map(|cell| Role::named(cell).unwrap_or(Role::Ignored))
            .collect();
        let columns = Columns::new(roles)
            .filter(|columns| filled(row) == 2 || columns.roles.contains(&Role::Tag));
        if let Some(columns) = columns {
            return rows[..line]
                .iter()
                .all(|above| filled(above) != filled(row))
                .then_some((line, columns));
        }
    }
    None
}

/// Of three columns, the form and the lemma are the two that resemble each other.
fn guess_columns(rows: &[Cells<'_>], width: usize, used: &[usize]) -> Result<Columns, String> {
    let [a, b, c] = match *used {
        [a, b, c] => [a, b, c],
        [0, 1] if width == 3 => [0, 1, 2],
        [] | [_] => {
            return Err(
                "found no table: rows need a form, a lemma and a tag, with tabs, commas or semicolons between them"
                    .into(),
            );
        }
        _ => {
            let example = if used.len() == 2 {
                "form,lemma"
            } else {
                "lemma,form,tag,_"
            };
            return Err(format!(
                "cannot tell what the {} columns hold; name them with --columns, as in --columns {example}",
                used.len()
            ));
        }
    };
    let alike = |x: usize, y: usize| {
        rows.iter()
            .filter(|row| row.len() == width && resemble(&row[x], &row[y]))
            .count()
    };
    let bar = (alike(a, b) * 2).max(rows.len() / 2);
    let [form, lemma, tag] = [[b, c, a], [a, c, b]]
        .into_iter()
        .find(|&[x, y, _]| alike(x, y) > bar)
        .unwrap_or([a, b, c]);
    let mut roles = vec![Role::Ignored; c + 1];
    (roles[form], roles[lemma], roles[tag]) = (Role::Form, Role::Lemma, Role::Tag);
    Ok(Columns { roles })
}

fn resemble(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    a == b
        || a.windows(3)
            .take(32)
            .any(|piece| b.windows(3).take(32).any(|other| other == piece))
}
