//! `ibl-dump stats`.

use crate::{Failure, Result};
use ibl::{Lexicon, internal};
use ibl_format::Section;
use ibl_format::tables::Groups;
use serde_json::{Map, Value, json};
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The figures that the archive holds, by name.
pub(super) fn counts(lexicon: &Lexicon) -> Result<Vec<(&str, u32)>> {
    let counts = &internal::tables(lexicon).counts;
    (0..counts.name.len())
        .map(|row| Ok((counts.name.get(row)?, counts.value.get(row)?)))
        .collect()
}

/// Per group of a partition: its name, and its numbers of classes and pe-results.
fn groups(lexicon: &Lexicon) -> Result<Vec<(&str, u32, u32)>> {
    let Some(section) = internal::container(lexicon)
        .section(Section::Groups, true)
        .map_err(Failure::new)?
    else {
        return Ok(Vec::new());
    };
    let table = Groups::read(section)?;
    let group = |row| Ok((table.name.get(row)?, table.classes.get(row)?, 0));
    let mut groups = (0..table.name.len())
        .map(group)
        .collect::<Result<Vec<_>>>()?;
    for pe in 0..table.pe_group.len() {
        groups
            .get_mut(table.pe_group.get(pe)? as usize)
            .ok_or(ibl_format::Damaged(Section::Groups))?
            .2 += 1;
    }
    Ok(groups)
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let tables = internal::tables(lexicon);
    let mut figures: Vec<_> = counts(lexicon)?
        .into_iter()
        .map(|(name, count)| (name, u64::from(count)))
        .collect();
    figures.push(("shapes", tables.shapes.main.len().into()));
    figures.push(("plans", tables.plans.skeleton.len().into()));
    figures.push(("bytes", internal::container(lexicon).bytes().len() as u64));
    let groups = groups(lexicon)?;
    if arguments.json {
        let mut object: Map<_, _> = figures
            .into_iter()
            .map(|(name, figure)| (name.into(), figure.into()))
            .collect();
        let group = |(name, classes, results)| json!({"name": name, "classes": classes, "pe_results": results});
        object.insert("groups".into(), groups.into_iter().map(group).collect());
        return Ok(writeln!(out, "{}", Value::Object(object))?);
    }
    figures
        .iter()
        .try_for_each(|(name, figure)| writeln!(out, "{name}\t{figure}"))?;
    for (name, classes, results) in groups {
        writeln!(
            out,
            "group\t{name}\t{classes} classes\t{results} pe-results"
        )?;
    }
    Ok(())
}
