//! The steps of an import: read, tags, infer, emit.

use crate::collector::Collector;
use crate::error::Error;
use crate::formats::{self, File, IsListed};
use crate::options::Options;
use crate::report::{Count, Report};
use crate::rows::Rows;
use crate::tags::{Kind, Schema};
use crate::{emit, infer};
use std::path::Path;

/// Collects the rows of any number of files, and infers one lexicon from them.
///
/// After an error, some rows of the file that failed may have been added, so the importer is given up with it.
pub struct Importer {
    collector: Collector,
}

impl Importer {
    /// Starts with no rows.
    pub fn new(options: &Options) -> Self {
        Self {
            collector: Collector::new(options),
        }
    }

    /// Adds a table, a workbook, a treebank or a dictionary. A dictionary's companion, such as its `.info` or `.aff`
    /// file, must lie beside it. The file may be compressed, and `-` is standard input.
    ///
    /// # Errors
    ///
    /// The file cannot be read, its columns cannot be told apart, or it has bad rows that are not to be skipped.
    pub fn add_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.add(File::open(path.as_ref())?, None)
    }

    /// Adds the bytes of a file that needs no companion. Messages call it `name`, whose extension helps to tell the
    /// format.
    ///
    /// # Errors
    ///
    /// Those of [`add_file`](Self::add_file).
    pub fn add_table(self, name: &str, bytes: &[u8]) -> Result<Self, Error> {
        self.add_with_companions(name, bytes, &[])
    }

    /// Like [`add_table`](Self::add_table), with the extension and the bytes of each companion: `[("aff", bytes)]`.
    ///
    /// # Errors
    ///
    /// Those of [`add_file`](Self::add_file).
    pub fn add_with_companions(
        self,
        name: &str,
        bytes: &[u8],
        companions: &[(&str, &[u8])],
    ) -> Result<Self, Error> {
        self.add(File::in_memory(name, bytes, companions)?, None)
    }

    /// Adds a Morfologik dictionary from the bytes of its `.dict` file and the text of its `.info` file.
    ///
    /// # Errors
    ///
    /// Either is malformed, or the dictionary has bad entries that are not to be skipped.
    pub fn add_dictionary(
        mut self,
        name: &str,
        dictionary: &[u8],
        info: &str,
    ) -> Result<Self, Error> {
        let info_name = format!("the .info of {name}");
        self.collector.add_with(name, |reader| {
            formats::read_morfologik(reader, dictionary, &info_name, info)
        })?;
        Ok(self)
    }

    /// Infers the hierarchy, and gives it as IBL source.
    pub fn finish(self) -> (String, Report) {
        let Collector {
            options,
            mut rows,
            tag_sets,
            mut report,
            ..
        } = self.collector;
        rows.words.close();
        report.counts = counts(&rows);

        let schema = Schema::new(&rows.tags, &tag_sets, options.tags.is_none());
        let wants_no_features = options
            .tags
            .as_ref()
            .is_some_and(|tags| matches!(tags.kind, Kind::Opaque));
        if !wants_no_features {
            report.warnings.extend(schema.unknown_labels());
        }

        let hierarchy = on_threads(options.threads, || {
            infer::infer(rows.rows, &rows.classes, &rows.words, &schema)
        });
        let (source, summary) = emit::write(&hierarchy, &schema, &report.spellings);
        report.notes.push(format!("inferred {summary}"));
        (source, report)
    }

    pub(crate) fn add(
        mut self,
        file: File<'_>,
        is_listed: Option<IsListed<'_>>,
    ) -> Result<Self, Error> {
        self.collector.add(file, is_listed)?;
        Ok(self)
    }

    /// The report of an import that was given no file.
    pub(crate) fn abandon(self) -> Report {
        self.collector.report
    }
}

fn counts(rows: &Rows) -> Vec<Count> {
    let mut counts = Vec::new();
    for merged in rows.merged(|count| count.is_some_and(|count| count > 0)) {
        counts.push(Count {
            form: rows.words.get(merged.row.form).to_owned(),
            lemma: rows.words.get(merged.row.lemma).to_owned(),
            tag: rows.tags.get(merged.row.tag).to_owned(),
            count: merged.count.unwrap_or_default(),
        });
    }
    counts
}

/// Runs `work` in a pool of so many threads, where 0 is one for each core.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if threads == 0 {
        cores
    } else {
        threads.min(cores)
    };
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
