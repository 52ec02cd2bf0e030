//! The formats of other people's files, each behind the trait [`Format`].
//!
//! A new format is a module here, and a line in [`FORMATS`].

mod analysis;
mod apertium;
mod conllu;
mod corpus;
mod dela;
mod expansion;
mod file;
mod format;
mod hunspell;
mod listing;
mod morfologik;
mod reader;
mod records;
mod shell;
mod source;
mod spacy;
mod table;
mod transducer;
mod wiktionary;
mod workbook;

pub(crate) use corpus::{CorpusFormat, read as read_corpus};
pub(crate) use file::{File, extension};
pub(crate) use morfologik::read as read_morfologik;
pub(crate) use reader::{Found, IsListed, Reader};

use crate::error::Error;
use crate::options::Options;
use format::{Format, Probe, Recognition};

/// Of the formats that recognise a file equally well, the first reads it. Any text is likely to be a table.
const FORMATS: &[&dyn Format] = &[
    &morfologik::Morfologik,
    &workbook::Workbook,
    &conllu::Conllu,
    &transducer::Transducer,
    &hunspell::Hunspell,
    &apertium::Dix,
    &wiktionary::Wiktionary,
    &spacy::Spacy,
    &apertium::Speling,
    &listing::Listing,
    &dela::Dela,
    // Keep this one last.
    &table::Delimited,
];

/// Files with these extensions are never taken for IBL source.
const TABLE_EXTENSIONS: [&str; 5] = ["tsv", "tab", "csv", "conllu", "dict"];

/// Gives the rows of a file to `reader`.
pub(crate) fn read(file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
    let probe = Probe::new(&file, reader.options);
    let (format, recognition) = detect(&probe, reader.options);
    let may_be_source = recognition != Recognition::Certain && source::starts_like_it(probe.text());
    format.read(file, reader).map_err(|error| {
        if may_be_source {
            reader.error("this is IBL source; ibl-build reads it")
        } else {
            error
        }
    })
}

/// Whether a file that is not named `.ibl` is IBL source all the same.
pub(crate) fn is_source(file: &File<'_>, options: &Options) -> bool {
    let probe = Probe::new(file, options);
    let (_, recognition) = detect(&probe, options);
    recognition != Recognition::Certain
        && !TABLE_EXTENSIONS.contains(&probe.extension())
        && source::starts_like_it(probe.text())
}

fn detect(probe: &Probe<'_>, options: &Options) -> (&'static dyn Format, Recognition) {
    let mut likely = None;
    for &format in FORMATS {
        match format.recognise(probe) {
            Recognition::Certain => return (format, Recognition::Certain),
            Recognition::Likely if options.columns.is_none() => {
                likely.get_or_insert(format);
            }
            Recognition::Likely | Recognition::No => {}
        }
    }
    (likely.unwrap_or(&table::Delimited), Recognition::Likely)
}
