//! What streams are made of: batches, lines, the rows of a treebank and the pieces of an Apertium stream.

pub(crate) mod apertium;
pub(crate) mod batches;
pub mod conllu;
pub(crate) mod lines;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
