//! `ibl-dump types`.

use crate::Result;
use crate::failure::say;
use ibl::{Kind, Lexicon};
use std::io::Write;

/// A few types can have very many paths.
const MAX_PATHS: usize = 100_000;

pub(super) fn run(lexicon: &Lexicon, out: &mut impl Write) -> Result<()> {
    let mut paths = lexicon.types().paths();
    for (path, ty) in paths.by_ref().take(MAX_PATHS) {
        if ty.kind() == Kind::String {
            writeln!(out, "{path}\tstring")?;
        } else {
            let atoms: Vec<_> = ty
                .atoms()
                .map(|atom| ibl_syntax::Bare(atom).to_string())
                .collect();
            writeln!(out, "{path}\t{}", atoms.join(" | "))?;
        }
    }
    if paths.next().is_some() {
        say(format_args!(
            "warning: only the first {MAX_PATHS} paths are shown"
        ));
    }
    Ok(())
}
