//! What a word has beside its strings, and the lists of parts that words of a partitioned archive have.
//!
//! In a list, each part is twice its row, plus one if another follows. Without a partition a word has one part, whose
//! row is the number of its shape.

use crate::codec::varint;
use crate::{MAX_PARTS, PartId, ShapeId};

/// What a word has beside its strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Heading {
    /// Its own structures.
    pub shape: ShapeId,
    /// The offset of its list of parts, or 0 if it has none.
    pub(crate) parts: u32,
}

impl Heading {
    /// For another section to store. Words with equal parts can still differ in the second number.
    pub fn to_numbers(self) -> [u32; 2] {
        [self.shape.0, self.parts]
    }

    /// The inverse of [`Self::to_numbers`]. Any numbers are safe.
    pub fn from_numbers([shape, parts]: [u32; 2]) -> Self {
        let shape = ShapeId(shape);
        Heading { shape, parts }
    }

    /// Its part, unless the archive is partitioned.
    #[inline(always)]
    pub fn only_part(self) -> Option<PartId> {
        (self.parts == 0).then_some(PartId(self.shape.0))
    }
}

/// The parts of a word.
#[derive(Clone, Debug)]
pub struct Parts<'a> {
    /// Without a partition: the one part, until it is taken.
    only: Option<PartId>,
    list: &'a [u8],
    /// How many more the list may have.
    left: u32,
}

impl<'a> Parts<'a> {
    /// `lists` are the bytes that the heading's offset counts in.
    #[inline(always)]
    pub(crate) fn new(heading: Heading, lists: &'a [u8]) -> Self {
        let only = heading.only_part();
        Parts {
            only,
            list: lists.get(heading.parts as usize..).unwrap_or_default(),
            left: if only.is_some() { 0 } else { MAX_PARTS },
        }
    }
}

impl Iterator for Parts<'_> {
    type Item = PartId;

    #[inline(always)]
    fn next(&mut self) -> Option<PartId> {
        if self.left == 0 {
            return self.only.take();
        }
        let code = varint::take(&mut self.list)?;
        let another_follows = code & 1 == 1;
        self.left = if another_follows { self.left - 1 } else { 0 };
        Some(PartId(code >> 1))
    }
}

/// Appends a list of parts.
pub(crate) fn push_parts(bytes: &mut Vec<u8>, parts: &[PartId]) {
    for (at, part) in parts.iter().enumerate() {
        let another_follows = at + 1 < parts.len();
        varint::push(bytes, part.0 << 1 | u32::from(another_follows));
    }
}
