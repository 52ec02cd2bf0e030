//! Speling lists, with `lemma; form; inflection; part of speech` on each line: `bók; bøkur; pl.nom; n.f`.

use crate::error::{Error, counted};
use crate::formats::file::File;
use crate::formats::format::{Format, Probe, Recognition};
use crate::formats::reader::{Place, Reader};
use crate::formats::records::Records;
use crate::rows::NewRow;
use crate::tags::Kind;

/// Apertium's open parts of speech, by which a list with another extension is known.
const PARTS_OF_SPEECH: [&str; 5] = ["n", "np", "adj", "adv", "vblex"];

pub(in crate::formats) struct Speling;

impl Format for Speling {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let lines = probe.lines().filter(|line| !is_comment(line));
        let entries = lines.clone().filter(|line| is_typical(line)).count();
        let is_typical = entries * 2 > lines.count() && probe.extension() != "csv";
        Recognition::likely_if(probe.extension() == "speling" || is_typical)
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        let mut line = String::new();
        while let Some(number) = records.next(&mut line)? {
            let place = Place::line(number);
            match cells(&line)[..] {
                _ if is_comment(&line) => reader.leave_out(1, "comment"),
                [_, "" | "-" | "—", _, _] => reader.leave_out(1, "missing form"),
                [lemma, form, inflection, pos] => {
                    let labels = pos.split('.').chain(inflection.split('.')).map(str::trim);
                    let labels = labels.filter(|label| !label.is_empty());
                    let tag: String = labels.map(|label| format!("<{label}>")).collect();
                    reader.add(place, NewRow::new(form, lemma, &tag), &line)?;
                }
                ref cells => {
                    let cause = format!("{} instead of 4", counted(cells.len(), "cell"));
                    reader.reject(place, cause, &line)?;
                }
            }
        }
        reader.describe("speling list");
        reader.imply_tags(Kind::Apertium);
        Ok(())
    }
}

fn cells(line: &str) -> Vec<&str> {
    let mut cells: Vec<&str> = line.split(';').map(str::trim).collect();
    if let [_, _, _, _, ""] = cells[..] {
        cells.pop();
    }
    cells
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

fn is_typical(line: &str) -> bool {
    let [_, _, _, pos] = cells(line)[..] else {
        return false;
    };
    let pos = pos.split('.').next().unwrap_or_default();
    line.contains("; ") && PARTS_OF_SPEECH.contains(&pos)
}
