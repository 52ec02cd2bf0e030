//! The macros. Only the compiling of a query reads their values, so those are compressed in blocks.

use crate::codec::{Texts, check, require, section};
use crate::template::END;
use crate::{Checked, Damaged, FormatError, Result, Section};
use miniz_oxide::{deflate, inflate};

section! {
    /// The macros, which are numbered in the byte order of their names.
    Macros, MacrosWriter {
        name: Texts,
        /// Per block: a raw deflate stream of its macros' source texts, each followed by [`END`].
        block: Texts,
    }
}

/// Macros in a block.
const BLOCK: u32 = 128;
/// The most bytes in a block once it is inflated.
const MAX_BLOCK: usize = 64 << 20;
const DAMAGED: Damaged = Damaged(Section::Macros);

impl<'a> Macros<'a> {
    /// How many there are.
    pub fn count(&self) -> u32 {
        self.name.len()
    }

    /// The names that can be read.
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.name.among(0..self.count())
    }

    /// The macro of this name.
    pub fn find(&self, name: &str) -> Result<Option<u32>> {
        self.name.find(name, 0..self.count(), Ok)
    }

    /// The source text of a macro.
    pub fn value(&self, number: u32) -> Result<String> {
        let mut values = self.inflate(number / BLOCK)?.into_iter();
        values.nth((number % BLOCK) as usize).ok_or(DAMAGED)
    }

    fn inflate(&self, block: u32) -> Result<Vec<String>> {
        let bytes = inflate::decompress_to_vec_with_limit(self.block.bytes(block)?, MAX_BLOCK);
        let bytes = bytes.map_err(|_| DAMAGED)?;
        let joined = bytes.strip_suffix(&[END]).ok_or(DAMAGED)?;
        joined
            .splitn(BLOCK as usize, |&byte| byte == END)
            .map(|value| String::from_utf8(value.to_vec()).map_err(|_| DAMAGED))
            .collect()
    }

    /// Reads all of the section, and gives `validate_value` the number and the source text of each macro.
    pub fn validate(&self, mut validate_value: impl FnMut(u32, &str) -> Checked) -> Checked {
        check::ascending(&self.name, (0..self.count()).map(Ok))?;
        let blocks = self.count().div_ceil(BLOCK);
        require!(
            self.block.len() == blocks,
            "it has another number of blocks than its names need"
        );
        for block in 0..blocks {
            let first = block * BLOCK;
            let values = self.inflate(block).unwrap_or_default();
            let wanted = BLOCK.min(self.count() - first);
            require!(
                values.len() == wanted as usize,
                "block {block} does not unpack to its macros"
            );
            for (number, value) in (first..).zip(&values) {
                validate_value(number, value)?;
            }
        }
        Ok(())
    }
}

impl MacrosWriter {
    /// The section for these names, which ascend, and their values.
    pub fn new(macros: &[(&str, String)]) -> std::result::Result<Self, FormatError> {
        let mut writer = MacrosWriter::default();
        for block in macros.chunks(BLOCK as usize) {
            let mut text = Vec::new();
            for (name, value) in block {
                writer.name.push(name);
                text.extend_from_slice(value.as_bytes());
                text.push(END);
            }
            if text.len() >= MAX_BLOCK {
                let (first, _) = block[0];
                return Err(FormatError::LargeMacros(first.into()));
            }
            writer.block.push(deflate::compress_to_vec(&text, 6));
        }
        Ok(writer)
    }
}
