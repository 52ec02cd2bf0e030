//! The two steps of `ibl_lexicon.build`. Between them, Python reports the warnings, which may end the build.

use crate::error::{Exception, Result, guard, raise};
use ibl_compile::{Options, Partition};
use ibl_import::TagSet;
use pyo3::prelude::*;
use std::fmt::Display;
use std::path::PathBuf;

/// A compiled lexicon that has not been written.
#[pyclass(module = "ibl_lexicon._native", frozen)]
pub(crate) struct Build {
    build: ibl_compile::Build,
    /// What was detected in the tables, and how large the result is.
    #[pyo3(get)]
    notes: Vec<String>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

fn failed(error: impl Display) -> Exception {
    raise::BuildError::new_err(error.to_string()).into()
}

/// `partition` is `None` for the automatic one, and empty for none.
#[pyfunction]
#[pyo3(signature = (sources, *, check, strip, partition, threads, encoding, columns, tags, skip_bad_rows))]
#[allow(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub(crate) fn compile(
    py: Python<'_>,
    sources: Vec<PathBuf>,
    check: bool,
    strip: bool,
    partition: Option<Vec<String>>,
    threads: usize,
    encoding: Option<&str>,
    columns: Option<&str>,
    tags: Option<PathBuf>,
    skip_bad_rows: bool,
) -> Result<Build> {
    let partition = match partition {
        None => Partition::Auto,
        Some(classes) if classes.is_empty() => Partition::Off,
        Some(classes) => Partition::Named(classes),
    };
    let options = Options::default()
        .threads(threads)
        .check(check)
        .strip(strip)
        .partition(partition);
    let compile = || {
        let mut tables = ibl_import::Options::default()
            .threads(threads)
            .skip_bad_rows(skip_bad_rows);
        if let Some(columns) = columns {
            tables = tables.columns(columns.parse().map_err(failed)?);
        }
        if let Some(tags) = tags {
            tables = tables.tags(TagSet::open(&tags).map_err(failed)?);
        }
        let tables = encoding
            .into_iter()
            .fold(tables, ibl_import::Options::encoding);
        let (sources, mut report) = ibl_import::gather(&sources, &tables).map_err(failed)?;
        let build = ibl_compile::compile(&sources, &options).map_err(failed)?;
        report
            .warnings
            .extend(build.warnings().iter().map(ToString::to_string));
        report.notes.push(format!("built {build}"));
        Ok(Build {
            build,
            notes: report.notes,
            warnings: report.warnings,
        })
    };
    guard(|| py.detach(compile))
}

#[pymethods]
impl Build {
    fn write(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        guard(|| py.detach(|| self.build.write(path)).map_err(failed))
    }
}
