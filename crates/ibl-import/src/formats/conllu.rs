//! CoNLL-U treebanks: each syntactic word is a row, and its tag is `UPOS|FEATS`.

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use super::records::Records;
use crate::error::{Error, counted};
use crate::rows::NewRow;
use crate::tags::Kind;

const FIELDS: usize = 10;

pub(super) struct Conllu;

impl Format for Conllu {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let lines = probe.lines().filter(|line| !is_comment(line));
        let words = lines.clone().filter(|line| is_word(line)).count();
        let lines = lines.count();
        let is_announced = probe
            .lines()
            .any(|line| line.starts_with("# sent_id") || line.starts_with("# text ="));
        Recognition::likely_if(words * 2 > lines || is_announced && (words > 0 || lines == 0))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        let mut skipped = Skipped::default();
        let mut line = String::new();
        while let Some(number) = records.next(&mut line)? {
            if !is_comment(&line) {
                read_word(reader, Place::line(number), &line, &mut skipped)?;
            }
        }
        reader.imply_tags(Kind::Universal);
        reader.describe("CoNLL-U");
        for (count, noun, fate) in [
            (
                skipped.ranges,
                "multiword token",
                "read as the words in them",
            ),
            (skipped.empty_nodes, "empty node", "without a form left out"),
            (skipped.without_lemma, "word", "without a lemma left out"),
        ] {
            if count > 0 {
                reader.describe(format!("{} {fate}", counted(count, noun)));
            }
        }
        Ok(())
    }
}

/// The lines that are well formed and give no row.
#[derive(Default)]
struct Skipped {
    ranges: usize,
    empty_nodes: usize,
    without_lemma: usize,
}

fn read_word(
    reader: &mut Reader<'_>,
    place: Place,
    line: &str,
    skipped: &mut Skipped,
) -> Result<(), Error> {
    let fields: Vec<&str> = line.split('\t').map(str::trim).collect();
    let [id, form, lemma, pos, _, features, _, _, _, _] = fields[..] else {
        let cause = format!("{} instead of {FIELDS}", counted(fields.len(), "cell"));
        return reader.reject(place, cause, line);
    };
    if !is_id(id) {
        return reader.reject(place, "the first cell is not a word's number", line);
    }
    if id.contains('-') {
        skipped.ranges += 1;
    } else if id.contains('.') && form == "_" {
        skipped.empty_nodes += 1;
    } else if lemma == "_" && form != "_" {
        skipped.without_lemma += 1;
    } else if matches!(features, "_" | "") {
        reader.add(place, NewRow::new(form, lemma, pos), line)?;
    } else {
        let tag = format!("{pos}|{features}");
        reader.add(place, NewRow::new(form, lemma, &tag), line)?;
    }
    Ok(())
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

fn is_word(line: &str) -> bool {
    let mut fields = line.split('\t');
    fields.next().is_some_and(is_id) && fields.count() == FIELDS - 1
}

/// `7`, the range `7-8` or the empty node `7.1`.
fn is_id(field: &str) -> bool {
    let mut numbers = field.trim().split(['-', '.']);
    numbers.all(|number| number.parse::<u32>().is_ok())
}
