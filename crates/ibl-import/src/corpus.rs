//! Corpora, from which a build learns which readings are likely.

use crate::error::{Error, counted};
use crate::formats::{self, CorpusFormat, File, Reader};
use crate::options::Options;
use crate::report::{Count, Report};
use crate::rows::Rows;
use crate::table::Table;
use ibl_analyze::Place;
use ibl_compile::Corpus;
use std::path::Path;

/// Reads treebanks in CoNLL-U, tables with counts, frequency lists and plain texts as one corpus.
///
/// The corpus also gets the [counts](Report::counts) that `report` has from an import. `report` gets what there is to
/// tell about the files. Of the options, only the encoding and the treatment of bad rows apply.
///
/// # Errors
///
/// A file cannot be read, is a table without counts, or has bad rows that are not to be skipped.
pub fn read_corpus(
    paths: &[impl AsRef<Path>],
    options: &Options,
    report: &mut Report,
) -> Result<Corpus, Error> {
    let options = options.for_other_files();
    let mut corpus = Corpus::default();
    for Count {
        form,
        lemma,
        tag,
        count,
    } in &report.counts
    {
        add_row(&mut corpus, [form, lemma, tag], *count);
    }
    for path in paths.iter().map(AsRef::as_ref) {
        let file = File::open(path)?;
        report.files.push(path.into());
        let name = file.name().to_owned();
        let format = CorpusFormat::of(&file, &options);
        let tokens = if format == CorpusFormat::Table {
            add_table(file, &options, &mut corpus, report)?
        } else {
            let mut no_rows = Rows::default();
            let mut reader = Reader::new(&name, &options, &mut no_rows, None);
            let tokens = formats::read_corpus(format, file, &mut reader, &mut corpus)?;
            report.warnings.extend(reader.verify_rows()?);
            tokens
        };
        let tokens = usize::try_from(tokens).unwrap_or(usize::MAX);
        report.notes.push(format!(
            "{name}: a corpus of {}; {}",
            counted(tokens, "token"),
            format.description()
        ));
        if tokens == 0 {
            report
                .warnings
                .push(format!("{name}: the corpus has no words"));
        }
    }
    Ok(corpus)
}

fn add_row(corpus: &mut Corpus, [form, lemma, tag]: [&str; 3], count: u64) {
    let label = Some(tag).filter(|tag| !tag.is_empty());
    corpus.add_reading(form, lemma, label, Place::Alone, count);
}

/// Gives the sum of the counts.
fn add_table(
    file: File<'_>,
    options: &Options,
    corpus: &mut Corpus,
    report: &mut Report,
) -> Result<u64, Error> {
    let name = file.name().to_owned();
    let (table, own) = Table::collect([Ok(file)], options, None)?;
    if table.rows().all(|row| row.count.is_none()) {
        let cause = "this table has no column of counts, so it is no corpus; \
                     --corpus takes CoNLL-U, a table with counts, a frequency list or plain text";
        return Err(Error::new(name, cause));
    }
    report.notes.extend(own.notes);
    report.warnings.extend(own.warnings);
    let mut total = 0_u64;
    for row in table.rows() {
        let count = row.count.unwrap_or(0);
        add_row(corpus, [row.form, row.lemma, row.tag], count);
        total = total.saturating_add(count);
    }
    Ok(total)
}
