//! Pieces of output that several commands share.

use crate::Result;
use std::io::Write;

/// Writes blocks of lines with an empty line between them.
pub(super) struct Blocks<W> {
    out: W,
    started: bool,
}

impl<W: Write> Blocks<W> {
    pub fn new(out: W) -> Self {
        Blocks {
            out,
            started: false,
        }
    }

    pub fn write(&mut self, block: &str) -> Result<()> {
        if self.started {
            writeln!(self.out)?;
        }
        self.started = true;
        Ok(self.out.write_all(block.as_bytes())?)
    }
}

/// A text as one cell of a line with tabs.
pub(super) fn escaped(text: impl AsRef<[u8]>) -> String {
    let mut cell = Vec::new();
    ibl::tsv::push_escaped(&mut cell, text.as_ref());
    String::from_utf8_lossy(&cell).into_owned()
}
