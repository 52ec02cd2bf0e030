//! The options that `ibl-build` and `ibl-import` have for tables.

use crate::failure::{Result, say};
use clap::builder::BoolishValueParser;
use ibl_import::{Columns, Options, Report, TagSet};
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableArguments {
    /// The columns in order, from form, lemma, tag, count, cell, a feature such as case, and _ to ignore [default: detected]
    #[arg(long, value_name = "form,lemma,tag")]
    columns: Option<Columns>,
    /// How tags become features: a bundled set such as unimorph, ud, penn or none, or a tag map file [default: detected]
    #[arg(long, value_name = "SET|FILE")]
    tags: Option<PathBuf>,
    /// Whether the first row names the columns [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether `#` starts a comment [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    comments: Option<bool>,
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
        if let Some(has_header) = self.header {
            options = options.header(has_header);
        }
        if let Some(has_comments) = self.comments {
            options = options.comments(has_comments);
        }
        if let Some(encoding) = encoding {
            options = options.encoding(encoding);
        }
        Ok(options)
    }
}

/// Says what an import has detected, and its warnings.
pub(crate) fn tell(report: &Report) {
    for note in &report.notes {
        say(note);
    }
    warn(report);
}

/// Says only the warnings of an import.
pub(crate) fn warn(report: &Report) {
    for warning in &report.warnings {
        say(format_args!("warning: {warning}"));
    }
}
