//! `ibl-dump index`.

use super::blocks::escaped;
use crate::Result;
use ibl::Lexicon;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// List this key, and not the lexicon's first
    #[arg(long, value_name = "PATH")]
    key: Option<String>,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let mut query = lexicon.query();
    if let Some(key) = &arguments.key {
        query = query.key(key)?;
    }
    ibl_inspect::index(lexicon, &query, |row| {
        write!(out, "{}\t{}", escaped(row.value), escaped(row.word))?;
        for set in row.sets {
            let numbers: Vec<_> = set.iter().map(u32::to_string).collect();
            write!(out, "\t{{{}}}", numbers.join(","))?;
        }
        Ok(writeln!(out)?)
    })
}
