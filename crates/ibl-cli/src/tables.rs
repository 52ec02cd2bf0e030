//! The options that `ibl-build` and `ibl-import` have for tables.

use crate::failure::say;
use crate::{Failure, Result};
use ibl_import::{Columns, Options, Report, TagSet};
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableArguments {
    /// The columns in order, from form, lemma, tag, and _ for one to ignore [default: detected]
    #[arg(long, value_name = "form,lemma,tag")]
    columns: Option<Columns>,
    /// How tags become features: unimorph, ud, morphy, none, or a tag map file [default: detected]
    #[arg(long, value_name = "SET|FILE")]
    tags: Option<PathBuf>,
    /// Leave malformed rows out, and count them
    #[arg(long)]
    skip_bad_rows: bool,
}

impl TableArguments {
    /// The value of `--tags`, which may be a file.
    pub fn tag_file(&self) -> Option<&PathBuf> {
        self.tags.as_ref()
    }

    pub fn options(&self, encoding: Option<&str>, threads: usize) -> Result<Options> {
        let mut options = Options::default()
            .skip_bad_rows(self.skip_bad_rows)
            .threads(ibl_compile::threads::affordable(threads));
        if let Some(columns) = &self.columns {
            options = options.columns(columns.clone());
        }
        if let Some(tags) = &self.tags {
            options = options.tags(TagSet::open(tags)?);
        }
        Ok(encoding.into_iter().fold(options, Options::encoding))
    }
}

impl From<ibl_import::Error> for Failure {
    fn from(error: ibl_import::Error) -> Self {
        Self::new(error)
    }
}

pub(crate) fn tell(report: &Report) {
    report.notes.iter().for_each(say);
    report
        .warnings
        .iter()
        .for_each(|warning| say(format_args!("warning: {warning}")));
}

pub(crate) fn refuse_to_replace(inputs: &[PathBuf], output: &Path) -> Result<()> {
    let target = output.canonicalize().ok().filter(|target| target.is_file());
    if target.is_some()
        && inputs
            .iter()
            .any(|input| input.canonicalize().ok() == target)
    {
        return Err(Failure::new(format_args!(
            "{}: the output would replace an input",
            output.display()
        )));
    }
    Ok(())
}
