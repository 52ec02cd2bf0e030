//! Listings of transducers, with a form and its analysis on each line, in either order.
//!
//! `lt-expand` and `hfst-fst2strings` put a colon between them. `flookup`, `hfst-lookup` and foma's `print pairs` put a
//! tab. A weight may follow after a tab.

use super::analysis::{Notation, unescaped_chars};
use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use super::records::Records;
use crate::error::Error;
use crate::rows::NewRow;
use crate::tags::Kind;
use std::borrow::Cow;

/// Of a hundred lines of a listing, at least so many have a tag on one side only.
const MIN_TAGGED: usize = 70;
const REGULAR_EXPRESSION: &str = "__REGEXP__";

pub(super) struct Listing;

impl Format for Listing {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        Recognition::likely_if(Layout::detect(probe).is_some())
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let layout = Layout::detect(&Probe::new(&file, reader.options));
        let layout = layout.ok_or_else(|| reader.error("this is no listing of a transducer"))?;
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        let mut line = String::new();
        let mut is_smor = false;
        while let Some(number) = records.next(&mut line)? {
            let place = Place::line(number);
            let plain = without_symbols(&line);
            if let Some(noun) = reason_to_skip(&plain) {
                reader.leave_out(1, noun);
                continue;
            }
            let Some(pair) = layout.split(&plain) else {
                reader.reject(place, "not a form with its analysis", &line)?;
                continue;
            };
            let form = layout.notation.form(pair.form);
            let analysis = layout.notation.analysis(pair.analysis);
            if pair.is_only_generated {
                reader.leave_out(1, "generation-only form");
            } else if form.trim().is_empty() || analysis.lemma.trim().is_empty() {
                reader.leave_out(1, "blank pair");
            } else {
                is_smor |= analysis.tag.starts_with("<+");
                let row = NewRow::new(&form, &analysis.lemma, &analysis.tag);
                reader.add(place, row, &line)?;
            }
        }
        reader.describe(match layout.first {
            Side::Form => "listing of a transducer, form first",
            Side::Analysis => "listing of a transducer, analysis first",
        });
        // SMOR's grammars write `<+NN>`, and other sets share labels with these notations only by chance.
        reader.imply_tags(match layout.notation {
            Notation::Angles if !is_smor => Kind::Apertium,
            _ => Kind::Opaque,
        });
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Form,
    Analysis,
}

#[derive(Clone, Copy)]
struct Layout {
    has_tabs: bool,
    first: Side,
    notation: Notation,
}

struct Pair<'a> {
    form: &'a str,
    analysis: &'a str,
    is_only_generated: bool,
}

impl Layout {
    /// The layout that most of the first lines fit.
    fn detect(probe: &Probe<'_>) -> Option<Self> {
        let lines = probe.lines().map(without_symbols);
        let lines: Vec<Cow<'_, str>> = lines
            .filter(|line| reason_to_skip(line).is_none())
            .collect();
        let mut best = None;
        let mut most = 0;
        for notation in Notation::ALL {
            for has_tabs in [true, false] {
                for first in [Side::Form, Side::Analysis] {
                    let layout = Self {
                        has_tabs,
                        first,
                        notation,
                    };
                    let fitting = lines.iter().filter(|line| layout.fits(line)).count();
                    if fitting > most {
                        best = Some(layout);
                        most = fitting;
                    }
                }
            }
        }
        best.filter(|_| most * 100 >= lines.len() * MIN_TAGGED)
    }

    fn fits(self, line: &str) -> bool {
        let Some(Pair { form, analysis, .. }) = self.split(line) else {
            return false;
        };
        let Some(first_tag) = self.notation.first_tag(analysis) else {
            return false;
        };
        // In a table with commas or spaces between its cells, the colon and the plus would be in a tag.
        let tags = analysis[first_tag..].split('#').next().unwrap_or_default();
        let is_row = !self.has_tabs
            && self.notation == Notation::Pluses
            && (line.contains([',', ';']) || form.contains(' ') != analysis.contains(' '));
        // Morphs with a plus between them have no tags, and spell the form.
        let is_segmented = analysis.replace('+', "") == form;
        let has_lemma = !self.notation.analysis(analysis).lemma.trim().is_empty();
        has_lemma
            && !is_row
            && !is_segmented
            && !tags.trim_end().contains(' ')
            && self.notation.first_tag(form).is_none()
    }

    fn split(self, line: &str) -> Option<Pair<'_>> {
        let line = match line.rsplit_once('\t') {
            Some((pair, weight)) if is_weight(weight) && pair.contains('\t') == self.has_tabs => {
                pair
            }
            _ => line,
        };
        if line.matches('\t').count() != usize::from(self.has_tabs) {
            return None;
        }
        let mut is_only_generated = false;
        let (left, right) = if self.has_tabs {
            line.split_once('\t')?
        } else if let Some(sides) = line.split_once(":>:") {
            sides
        } else if let Some(sides) = line.split_once(":<:") {
            is_only_generated = true;
            sides
        } else {
            let colon = self.separating_colon(line)?;
            (&line[..colon], &line[colon + 1..])
        };
        let (form, analysis) = match self.first {
            Side::Form => (left, right),
            Side::Analysis => (right, left),
        };
        Some(Pair {
            form,
            analysis,
            is_only_generated,
        })
    }

    /// Words may have colons that nothing escapes. One in a lemma is then in its form too.
    fn separating_colon(self, line: &str) -> Option<usize> {
        let colons = unescaped_chars(line).filter(|&(_, c)| c == ':');
        let mut colons: Vec<usize> = colons.map(|(at, _)| at).collect();
        match (self.first, self.notation.first_tag(line)) {
            (Side::Analysis, Some(tag)) => return colons.into_iter().find(|&colon| colon > tag),
            (Side::Form, Some(tag)) if colons.first().is_some_and(|&colon| colon < tag) => {
                colons.retain(|&colon| colon < tag);
            }
            _ => {}
        }
        colons.get(colons.len() / 2).copied()
    }
}

fn is_weight(cell: &str) -> bool {
    // HFST writes the decimal sign of the locale.
    cell.trim().replace(',', ".").parse::<f64>().is_ok()
}

/// What to call a line that gives no row.
fn reason_to_skip(line: &str) -> Option<&'static str> {
    if line.contains(REGULAR_EXPRESSION) {
        Some("regular expression")
    } else if line
        .split('\t')
        .skip(1)
        .any(|cell| cell.trim_end().ends_with("+?"))
    {
        Some("unknown word")
    } else {
        None
    }
}

/// Without flag diacritics such as `@U.Case.Gen@` and the symbols for nothing, and with a space for its symbol.
fn without_symbols(line: &str) -> Cow<'_, str> {
    if !line.contains('@') {
        return Cow::Borrowed(line);
    }
    let mut plain = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once('@') {
        plain.push_str(before);
        let symbol = after.split_once('@');
        match symbol.and_then(|(name, later)| Some((meaning(name)?, later))) {
            Some((text, later)) => {
                plain.push_str(text);
                rest = later;
            }
            None => {
                plain.push('@');
                rest = after;
            }
        }
    }
    Cow::Owned(plain + rest)
}

/// The text that the symbol `@name@` stands for, if it is one.
fn meaning(name: &str) -> Option<&'static str> {
    match name.as_bytes() {
        b"0" | b"_EPSILON_SYMBOL_" => Some(""),
        b"_SPACE_" => Some(" "),
        [b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, ..] => {
            (!name.contains([':', '\t', ' '])).then_some("")
        }
        _ => None,
    }
}
