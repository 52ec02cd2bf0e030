//! What stands between the cells of a line.

use super::header;
use super::layout::usual_width;
use crate::formats::records::{Cells, Dialect};

/// So many lines show the delimiter.
const SAMPLE: usize = 500;

/// A line that cannot be split has no cells.
pub(super) fn split_all<'a>(lines: &[&'a str], dialect: Dialect) -> Vec<Cells<'a>> {
    let split = |line: &&'a str| {
        let mut cells = Vec::new();
        if dialect.split(line, &mut cells).is_err() {
            cells.clear();
        }
        cells
    };
    lines.iter().map(split).collect()
}

/// The likeliest first, and then any other that gives most lines the same number of cells.
pub(super) fn candidates(lines: &[&str], given_width: Option<usize>) -> Vec<Dialect> {
    let lines = &lines[..lines.len().min(SAMPLE)];
    let with_tabs = lines.iter().filter(|line| has_tab(line)).count();
    if with_tabs * 2 > lines.len() {
        return vec![tabs(lines)];
    }
    let likeliest = likeliest(lines, given_width);
    let mut candidates = vec![likeliest];
    for dialect in [b'\t', b',', b';', b'|', b' '].map(Dialect::of) {
        let (_, count) = usual_width(&split_all(lines, dialect));
        if dialect != likeliest && count * 2 > lines.len() {
            candidates.push(dialect);
        }
    }
    candidates
}

fn has_tab(line: &str) -> bool {
    line.trim().contains('\t')
}

/// A `"` between tabs is an ordinary character, unless all the text is in quotes. Numbers and gaps need not be.
fn tabs(lines: &[&str]) -> Dialect {
    let is_quoted = |cell: &str| cell.len() >= 2 && cell.starts_with('"') && cell.ends_with('"');
    let needs_no_quotes =
        |cell: &str| cell == "NA" || !cell.contains(char::is_alphabetic) && !cell.contains('"');
    let rows = lines.iter().filter(|line| has_tab(line));
    let mut cells = rows.flat_map(|line| line.split('\t')).map(str::trim);
    let has_quotes = cells
        .clone()
        .any(|cell| is_quoted(cell) && cell.contains(char::is_alphabetic))
        && cells.all(|cell| is_quoted(cell) || needs_no_quotes(cell));
    Dialect {
        delimiter: b'\t',
        has_quotes,
    }
}

/// What speaks for a delimiter, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    has_header: bool,
    has_given_width: bool,
    /// Tags hold commas and semicolons too, but a tag seldom comes first, so the delimiter is the one that does.
    leads: bool,
    lines: usize,
}

fn likeliest(lines: &[&str], given_width: Option<usize>) -> Dialect {
    let evidence = |dialect: Dialect| {
        let rows = split_all(lines, dialect);
        let (width, count) = usual_width(&rows);
        let first_sign = |line: &&str| line.bytes().find(|byte| b"\t,;".contains(byte));
        let signs = lines.iter().filter_map(first_sign);
        let leading = signs.filter(|&sign| sign == dialect.delimiter).count();
        Evidence {
            has_header: header::named(&rows).is_some(),
            has_given_width: Some(width) == given_width && count * 2 > lines.len(),
            leads: width >= 3 && leading * 2 >= lines.len(),
            lines: count + leading,
        }
    };
    let mut best = Dialect::of(b'\t');
    let mut best_evidence = evidence(best);
    for dialect in [b',', b';'].map(Dialect::of) {
        let own = evidence(dialect);
        if own > best_evidence {
            best = dialect;
            best_evidence = own;
        }
    }

    let is_spaced = |line: &&&str| {
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        words.len() == 3 && !words[..2].iter().any(|word| word.contains([',', ';', '|']))
    };
    let are_spaced = lines.iter().filter(is_spaced).count() * 10 >= lines.len() * 9;
    if !best_evidence.has_header && are_spaced && !lines.iter().any(|line| has_tab(line)) {
        return Dialect::of(b' ');
    }
    if best_evidence.lines == 0 {
        let (_, with_bars) = usual_width(&split_all(lines, Dialect::of(b'|')));
        let words_in = |line: &&&str| Some(line.split_whitespace().count()) == given_width;
        if with_bars * 2 > lines.len() {
            return Dialect::of(b'|');
        } else if lines.iter().filter(words_in).count() * 2 > lines.len() {
            return Dialect::of(b' ');
        }
    }
    best
}
