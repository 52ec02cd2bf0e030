//! The two steps of `ibl_lexicon.build`. Between them, Python reports the warnings, which may end the build.

use crate::error::{Exception, Result, guard, raise};
use ibl_compile::output::protect_inputs;
use ibl_compile::{Options, Partition};
use ibl_import::TagSet;
use pyo3::prelude::*;
use std::fmt::Display;
use std::path::PathBuf;

/// A compiled lexicon that has not been written.
#[pyclass(module = "ibl_lexicon._native", frozen)]
pub(crate) struct Build {
    build: ibl_compile::Build,
    /// The tables, corpora and other files that it was made from, beside its sources.
    inputs: Vec<PathBuf>,
    /// What was detected in the tables, and how large the result is.
    #[pyo3(get)]
    notes: Vec<String>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

/// The arguments of `build`, as a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Arguments {
    sources: Vec<PathBuf>,
    corpus: Vec<PathBuf>,
    guessing: bool,
    check: bool,
    strip: bool,
    /// `None` for the automatic one, and empty for none.
    partition: Option<Vec<String>>,
    threads: usize,
    encoding: Option<String>,
    columns: Option<String>,
    tags: Option<PathBuf>,
    header: Option<bool>,
    comments: Option<bool>,
    skip_bad_rows: bool,
}

pub(crate) fn build_error(error: impl Display) -> Exception {
    raise::BuildError::new_err(error.to_string()).into()
}

impl Arguments {
    fn table_options(&self) -> std::result::Result<ibl_import::Options, ibl_import::Error> {
        let mut options = ibl_import::Options::default()
            .threads(self.threads)
            .skip_bad_rows(self.skip_bad_rows);
        if let Some(columns) = &self.columns {
            options = options.columns(columns.parse()?);
        }
        if let Some(tags) = &self.tags {
            options = options.tags(TagSet::open(tags)?);
        }
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding);
        }
        if let Some(has_header) = self.header {
            options = options.header(has_header);
        }
        if let Some(has_comments) = self.comments {
            options = options.comments(has_comments);
        }
        Ok(options)
    }

    fn build(self) -> Result<Build> {
        let tables = self.table_options().map_err(build_error)?;
        let (sources, mut report) =
            ibl_import::gather(&self.sources, &tables).map_err(build_error)?;
        let corpus =
            ibl_import::read_corpus(&self.corpus, &tables, &mut report).map_err(build_error)?;
        let partition = match self.partition {
            None => Partition::Auto,
            Some(classes) if classes.is_empty() => Partition::Off,
            Some(classes) => Partition::Named(classes),
        };
        let options = Options::default()
            .threads(self.threads)
            .check(self.check)
            .strip(self.strip)
            .partition(partition)
            .corpus(corpus)
            .guessing(self.guessing);
        let build = ibl_compile::compile(&sources, &options).map_err(build_error)?;
        report
            .warnings
            .extend(build.warnings().iter().map(ToString::to_string));
        report.notes.push(format!("built {build}"));
        Ok(Build {
            build,
            inputs: report.files,
            notes: report.notes,
            warnings: report.warnings,
        })
    }
}

#[pyfunction]
pub(crate) fn compile(py: Python<'_>, arguments: Arguments) -> Result<Build> {
    guard(|| py.detach(|| arguments.build()))
}

#[pymethods]
impl Build {
    fn write(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        guard(|| {
            protect_inputs(&path, &self.inputs).map_err(|cause| {
                build_error(format_args!("cannot write {}: {cause}", path.display()))
            })?;
            py.detach(|| self.build.write(&path)).map_err(build_error)
        })
    }
}
