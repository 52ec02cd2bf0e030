//! `ibl-dump stats`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::{Group, Stats};
use serde_json::{Map, Value, json};
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Say what each figure is
    #[arg(long, conflicts_with = "json")]
    explain: bool,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let stats = Stats::of(lexicon)?;
    let groups = Group::all(lexicon)?;
    if arguments.json {
        return Ok(writeln!(out, "{}", as_json(&stats, &groups))?);
    }
    for figure in &stats.figures {
        write!(out, "{}\t{}", figure.name, figure.value)?;
        if arguments.explain {
            write!(out, "\t{}", figure.meaning())?;
        }
        writeln!(out)?;
    }
    for group in groups {
        writeln!(
            out,
            "group\t{}\t{} classes\t{} pe-results",
            group.name, group.classes, group.pe_results
        )?;
    }
    Ok(())
}

fn as_json(stats: &Stats, groups: &[Group]) -> Value {
    let mut object = Map::new();
    for figure in &stats.figures {
        object.insert(figure.name.clone(), figure.value.into());
    }
    let groups = groups.iter().map(|group| {
json!({"name": group.name, "classes": group.classes, "pe_results": group.pe_results})
});
    object.insert("groups".into(), groups.collect());
    Value::Object(object)
}
