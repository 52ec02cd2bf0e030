//! Lines with a look ahead, and how they split into cells.

use crate::error::Error;
use ibl_input::Lines;
use std::borrow::Cow;
use std::collections::VecDeque;

/// Lines and bytes from which a file's layout is guessed.
const SAMPLE_LINES: usize = 500;
const SAMPLE_BYTES: usize = 1 << 20;
/// A quote that is still open after so many lines is a stray one.
const MAX_QUOTED_LINES: usize = 16;

/// The lines of a file that are not blank.
pub(super) struct Records<'a> {
    lines: Lines<'a>,
    ahead: VecDeque<(u64, String)>,
    is_at_end: bool,
}

impl<'a> Records<'a> {
    pub fn new(lines: Lines<'a>) -> Result<Self, Error> {
        let mut records = Self {
            lines,
            ahead: VecDeque::new(),
            is_at_end: false,
        };
        records.widen_sample(SAMPLE_LINES, SAMPLE_BYTES)?;
        // Spreadsheets announce their delimiter in this way.
        records.ahead.pop_front_if(|(_, line)| {
            matches!(line.trim_matches('"'), "sep=," | "sep=;" | "sep=\t")
        });
        Ok(records)
    }

    /// Reads ahead until the sample has so many lines or so many bytes.
    pub fn widen_sample(&mut self, lines: usize, bytes: usize) -> Result<(), Error> {
        let mut held: usize = self.ahead.iter().map(|(_, line)| line.len()).sum();
        while self.ahead.len() < lines && held < bytes && self.look_ahead()? {
            held += self.ahead.back().map_or(0, |(_, line)| line.len());
        }
        Ok(())
    }

    pub fn is_all_in_sample(&self) -> bool {
        self.is_at_end
    }

    /// The first lines.
    pub fn sample(&self) -> Vec<&str> {
        self.ahead.iter().map(|(_, line)| line.as_str()).collect()
    }

    /// Puts the next line in `line`, and gives its number.
    pub fn next(&mut self, line: &mut String) -> Result<Option<u64>, Error> {
        if let Some((number, text)) = self.ahead.pop_front() {
            *line = text;
            return Ok(Some(number));
        }
        self.read(line)
    }

    /// Extends a line that ends inside quotes by the lines up to the closing quote, if there is one.
    pub fn complete(&mut self, line: &mut String, dialect: Dialect) -> Result<(), Error> {
        let mut whole = line.clone();
        for taken in 0..MAX_QUOTED_LINES {
            if taken == self.ahead.len() && !self.look_ahead()? {
                break;
            }
            whole.push('\n');
            whole.push_str(&self.ahead[taken].1);
            match dialect.split(&whole, &mut Vec::new()) {
                Err(Quoting::Open) => {}
                Err(Quoting::Stray) => break,
                Ok(()) => {
                    self.ahead.drain(..=taken);
                    *line = whole;
                    break;
                }
            }
        }
        Ok(())
    }

    fn look_ahead(&mut self) -> Result<bool, Error> {
        let mut line = String::new();
        let number = self.read(&mut line)?;
        self.ahead.extend(number.map(|number| (number, line)));
        self.is_at_end = number.is_none();
        Ok(number.is_some())
    }

    fn read(&mut self, line: &mut String) -> Result<Option<u64>, Error> {
        while let Some((number, text)) = self.lines.next_line()? {
            // Joined files have byte-order marks inside, and DOS ended a file with Ctrl-Z.
            let text = text.trim_start_matches('\u{feff}');
            if !text.trim_start().is_empty() && text != "\u{1a}" {
                line.clear();
                line.push_str(text);
                return Ok(Some(number));
            }
        }
        Ok(None)
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Quoting {
    /// The line ends inside quotes.
    Open,
    /// Text follows a closing quote.
    Stray,
}

pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// How a line splits into cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Dialect {
    /// A space stands for any amount of white space.
    pub delimiter: u8,
    pub has_quotes: bool,
}

impl Dialect {
    /// Only commas and semicolons come with quoting as a rule.
    pub fn of(delimiter: u8) -> Self {
        Self {
            delimiter,
            has_quotes: matches!(delimiter, b',' | b';'),
        }
    }

    pub fn description(self) -> &'static str {
        match self.delimiter {
            b'\t' if self.has_quotes => "tab-separated and quoted",
            b'\t' => "tab-separated",
            b',' => "comma-separated",
            b';' => "semicolon-separated",
            b'|' => "separated by bars",
            _ => "space-separated",
        }
    }

    /// Splits a line into trimmed cells.
    ///
    /// CSV libraries mend a stray quote by guessing, which can swallow the rows after it, and take no spaces before a
    /// quote.
    pub fn split<'a>(self, line: &'a str, cells: &mut Cells<'a>) -> Result<(), Quoting> {
        if self.delimiter == b' ' {
            cells.extend(line.split_whitespace().map(Cow::Borrowed));
            return Ok(());
        }
        let is_padding = |c: char| c.is_whitespace() && c != char::from(self.delimiter);
        let mut rest = line;
        loop {
            let mut quoted = None;
            if self.has_quotes
                && let Some(inside) = rest.trim_start_matches(is_padding).strip_prefix('"')
            {
                let (content, after) = unquote(inside)?;
                quoted = Some(content);
                rest = after;
            }
            let end = rest.bytes().position(|byte| byte == self.delimiter);
            let plain = rest[..end.unwrap_or(rest.len())].trim();
            cells.push(match quoted {
                None => Cow::Borrowed(plain),
                Some(content) if plain.is_empty() => content,
                Some(_) => return Err(Quoting::Stray),
            });
            let Some(end) = end else { return Ok(()) };
            rest = &rest[end + 1..];
        }
    }
}

/// The text up to the closing quote, and what follows that.
fn unquote(text: &str) -> Result<(Cow<'_, str>, &str), Quoting> {
    let mut end = 0;
    loop {
        end += text[end..].find('"').ok_or(Quoting::Open)?;
        if !text[end + 1..].starts_with('"') {
            let content = text[..end].trim();
            let content = if content.contains('"') {
                content.replace("\"\"", "\"").into()
            } else {
                content.into()
            };
            return Ok((content, &text[end + 1..]));
        }
        end += 2;
    }
}
