//! The line of a treebank's word, written back with what has been found for it.

use super::readings::Shown;
use crate::input::conllu::{Column, Word};
use crate::tags::TagPaths;
use crate::{Reading, Stack, Worker};
use ibl::{Lexicon, Path};

/// The attribute in MISC that holds a word's readings.
const CANDIDATES: &[u8] = b"Candidates=";
/// Where a tag map puts a tag's counterpart in Universal Dependencies.
const UD_PATH: &str = "syn^ud";
const UPOS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];
/// So many words of a lexicon show whether its tags are UD's.
const SAMPLE: usize = 100;

/// Writes MISC with these candidates, if there are any, in the place of those that it had.
pub(crate) fn misc(old: &[u8], candidates: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    if !matches!(old, b"_" | b"") {
        for attribute in old.split(|&byte| byte == b'|') {
            if !attribute.starts_with(CANDIDATES) {
                out.extend_from_slice(attribute);
                out.push(b'|');
            }
        }
    }
    if !candidates.is_empty() {
        out.extend_from_slice(CANDIDATES);
        out.extend_from_slice(candidates);
    } else if out.len() > start {
        out.pop();
    } else if !old.is_empty() {
        out.push(b'_');
    }
}

/// What a lexicon has of Universal Dependencies' tags.
enum Universal {
    Nothing,
    /// Its own tags are UD's.
    Tags,
    /// It has them at this path, beside its own.
    Beside(Box<Path>),
}

/// How readings fill the columns of a treebank.
pub(crate) struct Annotation {
    /// For each lexicon of the stack.
    universal: Vec<Universal>,
}

impl Annotation {
    pub fn new(stack: &Stack, shown: &Shown) -> Result<Self, ibl::Error> {
        let mut universal = Vec::new();
        for lexicon in stack.lexicons() {
            universal.push(match lexicon.path(UD_PATH) {
                _ if matches!(shown, Shown::Selected(_)) => Universal::Nothing,
                _ if has_universal_tags(lexicon)? => Universal::Tags,
                Ok(path) => Universal::Beside(Box::new(path)),
                Err(_) => Universal::Nothing,
            });
        }
        Ok(Annotation { universal })
    }

    /// Appends LEMMA, UPOS, XPOS and FEATS, each with a tab after it. A column that is not filled is empty.
    pub fn cells(
        &self,
        reading: &Reading,
        shown: &Shown,
        worker: &mut Worker,
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        let tag = shown.tags(reading, false).join("+");
        let base = self.universal.len() - 1;
        let universal = match &self.universal[reading.lexicon().unwrap_or(base)] {
            Universal::Nothing => None,
            Universal::Tags => Some(tag.as_str()),
            Universal::Beside(path) => match worker.entry(reading)? {
                Some(entry) => entry.get(path)?.as_str(),
                None => Some(tag.as_str()).filter(|tag| is_universal(tag)),
            },
        };
        let fills_universal = self
            .universal
            .iter()
            .any(|own| !matches!(own, Universal::Nothing));
        let fills_xpos = self
            .universal
            .iter()
            .any(|own| !matches!(own, Universal::Tags));
        let xpos = match self.universal[reading.lexicon().unwrap_or(base)] {
            Universal::Tags => "",
            _ => &tag,
        };
        let universal = universal.unwrap_or_default();
        let (upos, feats) = universal.split_once('|').unwrap_or((universal, ""));

        // Only FORM, LEMMA and MISC may have spaces.
        push_cell(Some(shown.lemma(reading)), ' ', out);
        push_cell(fills_universal.then_some(upos), '_', out);
        push_cell(fills_xpos.then_some(xpos), '_', out);
        push_cell(fills_universal.then_some(feats), '_', out);
        Ok(())
    }
}

fn push_cell(value: Option<&str>, space: char, out: &mut Vec<u8>) {
    match value {
        None => {}
        Some("") => out.push(b'_'),
        Some(text) => {
            for c in text.chars() {
                let c = if c.is_whitespace() || c.is_control() {
                    space
                } else {
                    c
                };
                out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }
    out.push(b'\t');
}

/// Writes a word's line with the answer, which is the [cells](Annotation::cells) and then any candidates.
pub(crate) fn annotated(line: &[u8], word: &Word<'_>, answer: &[u8], out: &mut Vec<u8>) {
    let mut cells = answer.split(|&byte| byte == b'\t');
    let mut copied = 0;
    for column in [Column::Lemma, Column::Upos, Column::Xpos, Column::Feats] {
        if let Some(cell) = cells.next().filter(|cell| !cell.is_empty()) {
            out.extend_from_slice(&line[copied..word.range(column).start]);
            out.extend_from_slice(cell);
            copied = word.range(column).end;
        }
    }
    let old = word.range(Column::Misc);
    out.extend_from_slice(&line[copied..old.start]);
    misc(
        word.cell(Column::Misc),
        cells.next().unwrap_or_default(),
        out,
    );
    out.extend_from_slice(&line[old.end..]);
}

/// One tag cannot tell, as `ADJ` and `SYM` are in many tag sets.
fn has_universal_tags(lexicon: &Lexicon) -> Result<bool, ibl::Error> {
    let paths = TagPaths::of(lexicon);
    if !paths.is_table_tag {
        return Ok(false);
    }
    let selection = lexicon.select(&paths.tags)?;
    let query = lexicon.query();
    let mut worker = lexicon.worker();
    let mut tags = 0;
    let mut universal = 0;
    for number in (0..lexicon.words()).step_by(lexicon.words() / SAMPLE + 1) {
        let Some(entry) = worker.word(number, &query)?.next() else {
            continue;
        };
        entry.rows(&selection, |row| {
            if let [Some(tag)] = row
                && !matches!(*tag, "" | "_")
            {
                tags += 1;
                universal += usize::from(is_universal(tag));
            }
        })?;
    }
    Ok(tags > 0 && universal == tags)
}

fn is_universal(tag: &str) -> bool {
    let mut labels = tag.split('|');
    labels.next().is_some_and(|first| UPOS.contains(&first))
        && labels.all(|label| label.contains('='))
}
