//! `ibl-dump compare`.

use super::blocks::escaped;
use crate::failure::say;
use crate::tables::{self, TableArguments};
use crate::{Failure, Result};
use ibl::Lexicon;
use ibl_import::Table;
use ibl_inspect::{Comparison, Mismatch};
use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

/// How many of the labels that are not compared are named.
const NAMED_LABELS: usize = 20;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Tables as for ibl-import; `-` is standard input
    #[arg(value_name = "TABLE", required = true)]
    files: Vec<PathBuf>,
    /// The tables have only some forms of each lemma, as a treebank does, so nothing is surplus
    #[arg(long)]
    incomplete: bool,
    /// Compare only the elements that this unifies with
    #[arg(long = "where", value_name = "DESCRIPTION", allow_hyphen_values = true)]
    filters: Vec<String>,
    /// The encoding of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    tables: TableArguments,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let mut query = lexicon.query();
    for filter in &arguments.filters {
        query = query.filter(filter)?;
    }
    let options = arguments.tables.options(arguments.encoding.as_deref(), 0)?;
    let is_listed = ibl_inspect::lists_pair(lexicon)?;
    let (table, report) = Table::read_beside(&arguments.files, &options, is_listed)?;
    tables::warn(&report);
    let mut comparison = Comparison::new(lexicon, &query, &table)?.incomplete(arguments.incomplete);
    let mut ignored: Vec<_> = comparison.ignored_labels().take(NAMED_LABELS + 1).collect();
    if let Some(last) = ignored.get_mut(NAMED_LABELS) {
        *last = "...";
    }
    if !ignored.is_empty() {
        let labels = ignored.join(", ");
        say(format_args!(
            "warning: these labels name no atom of the lexicon's tags, and are not compared: {labels}"
        ));
    }

    let mut missing = 0;
    let mut surplus = 0;
    let mut mistagged = 0;
    for found in comparison.differences() {
        let (lemma, differences) = found?;
        for difference in differences {
            let (kind, count) = match difference.kind {
                Mismatch::Missing => ("missing", &mut missing),
                Mismatch::Surplus => ("surplus", &mut surplus),
                Mismatch::Tags => ("tags", &mut mistagged),
            };
            *count += 1;
            writeln!(
                out,
                "{kind}\t{}\t{}\t{}\t{}",
                escaped(lemma),
                escaped(&difference.form),
                cell(&difference.table_tags),
                cell(&difference.lexicon_tags)
            )?;
        }
    }
    out.flush()?;
    let lemmas = comparison.lemmas();
    say(format_args!(
        "lemmas: {lemmas}; forms: {missing} missing, {surplus} surplus, {mistagged} with other tags"
    ));
    if missing + surplus + mistagged > 0 {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn cell(tags: &BTreeSet<String>) -> String {
    if tags.is_empty() {
        return "_".into();
    }
    let tags: Vec<_> = tags.iter().map(escaped).collect();
    tags.join(" ")
}
