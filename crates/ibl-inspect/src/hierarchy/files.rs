//! The source files that an archive stores.

use crate::error::{Error, Result};
use flate2::read::DeflateDecoder;
use ibl::Lexicon;
use ibl_compile::Sources;
use ibl_compile::internal as compiler;
use ibl_format::source::Source;
use ibl_format::{Damaged, Section};
use std::io::Read;

/// The most bytes of source that inspection unpacks.
const MAX_SOURCE: u64 = 1 << 30;

pub(super) struct SourceFile {
    pub name: String,
    pub text: String,
    /// The offsets of its line breaks.
    breaks: Vec<u32>,
}

impl SourceFile {
    pub fn new(name: String, text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32).collect();
        SourceFile { name, text, breaks }
    }

    /// The line of an offset, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        1 + self.breaks.partition_point(|&at| at < offset)
    }
}

/// The stored files, as the compiler takes them.
pub(super) fn unpack(lexicon: &Lexicon) -> Result<Sources> {
    let Some(section) = lexicon.archive().container.section(Section::Source, true)? else {
        return Err(Error::new(
            "this needs the class hierarchy, and the archive is stripped; build it without `--strip`",
        ));
    };
    let table = Source::read(section)?;
    let mut sources = compiler::stored_sources();
    let mut total = 0;
    for file in table.files() {
        let file = file?;
        let length = u64::from(file.length);
        total += length;
        if total > MAX_SOURCE {
            return Err(Error::new(format_args!(
                "the limit on decompressed input is {MAX_SOURCE} bytes of stored source"
            )));
        }
        let text = inflate(file.deflated, length).ok_or(Damaged(Section::Source))?;
        sources.add_text(file.name, text);
    }
    Ok(sources)
}

/// The text, if it has exactly this length.
fn inflate(packed: &[u8], length: u64) -> Option<String> {
    let mut text = String::new();
    let mut bounded = DeflateDecoder::new(packed).take(length + 1);
    let read = bounded.read_to_string(&mut text).ok()?;
    (read as u64 == length).then_some(text)
}
