//! The DELA dictionaries of Unitex, with `form,lemma.CATEGORY+code:inflection:inflection/comment` on each line.

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use super::records::Records;
use crate::error::Error;
use crate::rows::NewRow;
use crate::tags::Kind;

pub(super) struct Dela;

impl Format for Dela {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let is_table = matches!(probe.extension(), "csv" | "tsv" | "tab");
        Recognition::likely_if(!is_table && (most_are(probe, is_typical) || lists_lemmas(probe)))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        if lists_lemmas(&Probe::new(&file, reader.options)) {
            return Err(reader.error(
                "this is a DELAS dictionary, which names graphs and has no forms; \
                 inflect it with Unitex's MultiFlex, and build the DELAF file that comes out",
            ));
        }
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        let mut line = String::new();
        while let Some(number) = records.next(&mut line)? {
            let place = Place::line(number);
            if is_comment(&line) {
                reader.leave_out(1, "comment");
                continue;
            }
            match Entry::parse(&line) {
                Ok(entry) => entry.add_rows(place, &line, reader)?,
                Err(cause) => reader.reject(place, cause, &line)?,
            }
        }
        reader.describe("DELA dictionary");
        reader.imply_tags(Kind::Dela);
        Ok(())
    }
}

/// The pieces of a line, each with its escapes.
struct Entry<'a> {
    form: &'a str,
    lemma: &'a str,
    /// The part of speech and the semantic codes: `N+Hum`.
    category: &'a str,
    inflections: Vec<&'a str>,
}

impl<'a> Entry<'a> {
    fn parse(line: &'a str) -> Result<Self, &'static str> {
        let (form, rest) = split(line, ',').ok_or("no comma after the form")?;
        let (lemma, rest) = split(rest, '.').ok_or("no full stop after the lemma")?;
        let mut rest = split(rest, '/').map_or(rest, |(codes, _)| codes);
        let mut codes = Vec::new();
        while let Some((code, later)) = split(rest, ':') {
            codes.push(code.trim());
            rest = later;
        }
        codes.push(rest.trim());
        let category = codes.remove(0);
        if category.is_empty() {
            return Err("no grammatical code");
        }
        codes.retain(|code| !code.is_empty());
        Ok(Self {
            form,
            lemma: if lemma.is_empty() { form } else { lemma },
            category,
            inflections: codes,
        })
    }

    /// Each inflection is a reading of its own.
    fn add_rows(&self, place: Place, line: &str, reader: &mut Reader<'_>) -> Result<(), Error> {
        let category = unescape(self.category, '=');
        let tag = |inflection: &&str| format!("{category}:{}", unescape(inflection, '='));
        let mut tags: Vec<String> = self.inflections.iter().map(tag).collect();
        if tags.is_empty() {
            tags.push(category);
        }
        // `grand=mère` stands for the spelling with a space and that with a hyphen.
        let has_joint = |text| text != "=" && split(text, '=').is_some();
        let joints: &[char] = if has_joint(self.form) || has_joint(self.lemma) {
            &[' ', '-']
        } else {
            &['=']
        };
        for &joint in joints {
            let form = unescape(self.form, joint);
            let lemma = unescape(self.lemma, joint);
            for tag in &tags {
                reader.add(place, NewRow::new(&form, &lemma, tag), line)?;
            }
        }
        Ok(())
    }
}

/// At the first `separator` that no backslash escapes.
fn split(text: &str, separator: char) -> Option<(&str, &str)> {
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if c == separator {
            return Some((&text[..at], &text[at + 1..]));
        }
    }
    None
}

/// Puts `joint` for each `=` that is not escaped.
fn unescape(text: &str, joint: char) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        plain.push(match c {
            '\\' => chars.next().unwrap_or(c),
            '=' => joint,
            _ => c,
        });
    }
    plain
}

fn is_comment(line: &str) -> bool {
    line.starts_with('/') && !line.starts_with("/,")
}

/// Whether nine in ten of the first lines pass the test.
fn most_are(probe: &Probe<'_>, test: fn(&str) -> bool) -> bool {
    let lines = probe.lines().filter(|line| !is_comment(line));
    let passing = lines.clone().filter(|line| test(line)).count();
    // A short file may have one bad line.
    let lines = lines.count();
    passing * 2 > lines && lines - passing <= 1 + lines / 10
}

/// Unlike a table with commas, it has only one before its codes, and these start with a part of speech.
fn is_typical(line: &str) -> bool {
    Entry::parse(line).is_ok_and(|entry| {
        let pos = entry.category.split('+').next().unwrap_or_default();
        let is_pos = pos.starts_with(char::is_alphabetic) && !pos.contains([',', ';', ' ', '.']);
        is_pos && split(entry.lemma, ',').is_none() && !line.contains('\t')
    })
}

/// DELAS has lines such as `cheval,N4+Anl`.
fn lists_lemmas(probe: &Probe<'_>) -> bool {
    let names_graph = |line: &str| {
        split(line, ',').is_some_and(|(_, codes)| {
            let graph = codes
                .split(['+', '/', ':'])
                .next()
                .unwrap_or_default()
                .trim();
            let is_code = |c: char| c.is_ascii_alphanumeric() || c == '_';
            graph.starts_with(|c: char| c.is_ascii_uppercase())
                && graph.contains(|c: char| c.is_ascii_digit())
                && graph.chars().all(is_code)
        })
    };
    probe.extension() == "dic" && most_are(probe, names_graph)
}
