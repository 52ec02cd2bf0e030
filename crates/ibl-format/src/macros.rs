//! The values of macros, which only the compiling of a query reads, compressed in blocks.
//!
//! A block is a raw deflate stream of its macros' source texts, each followed by [`END`].

use crate::container::FormatError;
use crate::tables::{Macros, MacrosData};
use crate::template::END;
use crate::{Damaged, Result, Section};

/// Macros in a block.
pub const BLOCK: u32 = 128;
/// The most bytes in a block once it is inflated.
pub const MAX_BLOCK: usize = 64 << 20;

const DAMAGED: Damaged = Damaged(Section::Macros);

impl Macros<'_> {
    /// The source texts of the macros in a block.
    pub fn values(&self, block: u32) -> Result<Vec<String>> {
        let bytes =
            miniz_oxide::inflate::decompress_to_vec_with_limit(self.block.bytes(block)?, MAX_BLOCK);
        let bytes = bytes.map_err(|_| DAMAGED)?;
        let values = bytes
            .strip_suffix(&[END])
            .ok_or(DAMAGED)?
            .splitn(BLOCK as usize, |&byte| byte == END);
        values
            .map(|value| str::from_utf8(value).map(String::from).map_err(|_| DAMAGED))
            .collect()
    }

    /// The source text of the macro in `row`.
    pub fn value(&self, row: u32) -> Result<String> {
        self.values(row / BLOCK)?
            .into_iter()
            .nth((row % BLOCK) as usize)
            .ok_or(DAMAGED)
    }
}

impl MacrosData {
    /// The section for these names, which ascend, and their values.
    pub fn new(macros: &[(&str, String)]) -> std::result::Result<Self, FormatError> {
        let mut data = MacrosData::default();
        for block in macros.chunks(BLOCK as usize) {
            let text: Vec<_> = block
                .iter()
                .flat_map(|(_, value)| value.bytes().chain([END]))
                .collect();
            if text.len() >= MAX_BLOCK {
                return Err(FormatError::LargeMacros(block[0].0.into()));
            }
            data.block
                .push(miniz_oxide::deflate::compress_to_vec(&text, 6));
            block.iter().for_each(|(name, _)| _ = data.name.push(name));
        }
        Ok(data)
    }
}
