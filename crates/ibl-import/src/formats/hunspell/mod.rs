//! Hunspell dictionaries: stems with flags in a `.dic` file, and the affixes of the flags in an `.aff` file.

mod aff;
mod conversions;
mod dic;
mod fields;
mod flags;
mod forms;
mod rows;
mod rule;
mod survey;
mod text;

use super::expansion::Size;
use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::Reader;
use super::shell;
use crate::error::{Error, counted, excerpt};
use crate::tags::Kind;
use aff::Aff;
use dic::Stem;
use ibl_input::Input;
use rows::Stems;
use std::path::Path;

const OWNER: &str = "a Hunspell dictionary";

pub(super) struct Hunspell;

impl Format for Hunspell {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        match probe.extension() {
            "aff" => Recognition::Certain,
            "dic" if probe.has_companion("aff") => Recognition::Certain,
            extension => {
                let mut lines = probe.lines();
                let first = lines.next().unwrap_or_default().trim();
                let has_flags = |line: &str| line.contains('/') && !line.contains(['\t', ',', ' ']);
                let is_count = !first.is_empty() && first.bytes().all(|byte| byte.is_ascii_digit());
                Recognition::likely_if(is_count && (extension == "dic" || lines.any(has_flags)))
            }
        }
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        if super::extension(Path::new(file.name())) == "aff" {
            let dic = reader.open_companion(&file, "dic", OWNER)?;
            read(file.input, dic, reader)
        } else {
            let aff = reader.open_companion(&file, "aff", OWNER)?;
            read(aff, file.input, reader)
        }
    }
}

fn read(aff: Input<'_>, dic: Input<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
    let aff_name = aff.name().to_owned();
    let dic_name = dic.name().to_owned();
    let aff_bytes = text::cleaned(aff.into_bytes()?);
    let dic_bytes = text::cleaned(dic.into_bytes()?);
    let encoding = text::encoding(&aff_bytes, &dic_bytes, reader.encoding())
        .map_err(|cause| Error::new(&aff_name, cause))?;
    let mut aff = Aff::parse(&aff_name, &aff_bytes, encoding)?;
    let mut stems = dic::read(&dic_bytes, &aff, reader)?;

    let limit = Size::limit(aff_bytes.len() + dic_bytes.len());
    let fits =
        |aff: &Aff, stems: &[Stem]| survey::verify(aff, &Stems::new(stems, aff).allowed, limit);
    if let Err(limit) = fits(&aff, &stems) {
        // Elided words multiply the forms, and running text is split after them anyway.
        let elided = aff.take_elisions();
        if elided.is_empty() || fits(&aff, &stems).is_err() {
            return Err(reader.error(too_large(&dic_name, &limit)));
        }
        reader.warn(format!(
            "its affixes expand past {limit}, so its prefixes with an apostrophe, such as `{}`, are listed as \
             words of their own and not joined to others",
            excerpt(&elided[0])
        ));
        stems.extend(elided.into_iter().map(Stem::plain));
    }
    let inflects = Stems::new(&stems, &aff).add_rows(&aff, reader)?;

    for spelling in aff.conversions.spellings() {
        reader.add_spelling(&spelling.from, &spelling.to);
    }
    reader.imply_tags(Kind::Hunspell);
    reader.describe(format!(
        "Hunspell dictionary of {} in {}",
        counted(stems.len(), "stem"),
        encoding.name()
    ));
    reader.leave_out(aff.compounding_rules, "compounding rule");
    reader.leave_out(aff.conversions.anchored, "anchored conversion");
    let other_fields = stems.iter().map(|stem| stem.fields.others).sum();
    reader.leave_out(other_fields, "non-grammatical field");
    if let Some(line) = aff.miscounted {
        reader.warn(format!(
            "line {line} of {aff_name} announces another number of rules than follow; all were read, \
             but Hunspell stops reading there"
        ));
    }
    if !inflects && !stems.is_empty() {
        reader.warn("this spelling dictionary gives no lemmas: every word is its own");
    }
    Ok(())
}

fn too_large(dic_name: &str, limit: &str) -> String {
    let dictionary = shell::quoted(dic_name.strip_suffix(".dic").unwrap_or(dic_name));
    format!(
        "its affixes expand past {limit}; to get a lexicon of the words that a text has, run\n  \
         hunspell -d {dictionary} -s text.txt | awk 'NF == 2' > words.txt\n\
         and build words.txt with --columns form,lemma"
    )
}
