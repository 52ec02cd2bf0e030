//! How a section holds its columns: their data, then a descriptor for each, then a trailer.

use crate::codec::window::WINDOW;
use crate::section::MAX_SECTION;
use crate::{Damaged, FormatError, Result, Section, Written};

/// A width, the place of the data relative to that field, and the data's length.
const DESCRIPTOR: usize = 12;
/// The place of the first descriptor relative to that field, and the number of columns.
const TRAILER: usize = 8;
/// The size of each of those fields, and their alignment.
const FIELD: usize = 4;

/// Little-endian integers of `width` bytes each, to be written.
pub(crate) struct Column {
    pub width: u32,
    pub data: Vec<u8>,
}

/// A column of a section that is being read.
pub(crate) struct Stored<'a> {
    /// From 1 to 4.
    pub width: u32,
    pub rows: u32,
    /// The data, and as many of the next bytes as it takes to read a window at the last row.
    pub padded: &'a [u8],
}

pub(crate) fn write(
    section: Section,
    columns: &[Column],
) -> std::result::Result<Written, FormatError> {
    let data: u64 = columns.iter().map(|column| column.data.len() as u64).sum();
    let size = data + (FIELD + columns.len() * DESCRIPTOR + TRAILER) as u64;
    if size > MAX_SECTION as u64 {
        return Err(FormatError::TooLarge(section.name()));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    for column in columns {
        bytes.extend_from_slice(&column.data);
    }
    bytes.resize(bytes.len().next_multiple_of(FIELD), 0);

    let descriptors = bytes.len();
    let mut start = 0;
    for column in columns {
        bytes.extend(column.width.to_le_bytes());
        push_pointer(&mut bytes, start, column.data.len());
        start += column.data.len();
    }
    push_pointer(&mut bytes, descriptors, columns.len());
    Ok((section.name(), bytes))
}

fn push_pointer(bytes: &mut Vec<u8>, target: usize, length: usize) {
    let distance = target as i32 - bytes.len() as i32;
    bytes.extend(distance.to_le_bytes());
    bytes.extend((length as u32).to_le_bytes());
}

fn field(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Where the pointer at `at` leads, and the length that follows it.
fn pointer(bytes: &[u8], at: usize) -> Option<(usize, usize)> {
    let target = at.checked_add_signed(field(bytes, at)? as i32 as isize)?;
    Some((target, field(bytes, at + FIELD)? as usize))
}

/// The columns of a section, in order. A later minor version may have more than are read.
pub(crate) struct Columns<'a> {
    section: Section,
    bytes: &'a [u8],
    /// Where the data ends and the descriptors start.
    descriptors: usize,
    next_descriptor: usize,
    /// Where the data of the column before ends.
    data_end: usize,
}

impl<'a> Columns<'a> {
    pub fn new(section: Section, bytes: &'a [u8]) -> Result<Self> {
        let descriptors = first_descriptor(bytes).ok_or(Damaged(section))?;
        Ok(Columns {
            section,
            bytes,
            descriptors,
            next_descriptor: descriptors,
            data_end: 0,
        })
    }

    pub fn section(&self) -> Section {
        self.section
    }

    /// Whether all columns have been taken.
    pub fn is_empty(&self) -> bool {
        self.next_descriptor + TRAILER >= self.bytes.len()
    }

    pub fn take(&mut self) -> Result<Stored<'a>> {
        self.decode_next().ok_or(Damaged(self.section))
    }

    fn decode_next(&mut self) -> Option<Stored<'a>> {
        if self.is_empty() {
            return None;
        }
        let width = field(self.bytes, self.next_descriptor)?;
        let (start, length) = pointer(self.bytes, self.next_descriptor + FIELD)?;
        let end = start.checked_add(length)?;
        let whole_rows = (1..=4).contains(&width) && length.is_multiple_of(width as usize);
        if !whole_rows || start < self.data_end || end > self.descriptors {
            return None;
        }
        self.next_descriptor += DESCRIPTOR;
        self.data_end = end;
        Some(Stored {
            width,
            rows: length as u32 / width,
            // The descriptors follow the data, so there are bytes to pad it with.
            padded: self.bytes.get(start..end + WINDOW - width as usize)?,
        })
    }
}

fn first_descriptor(bytes: &[u8]) -> Option<usize> {
    let trailer = bytes.len().checked_sub(TRAILER)?;
    let (start, columns) = pointer(bytes, trailer)?;
    let end = start.checked_add(columns.checked_mul(DESCRIPTOR)?)?;
    let sound = bytes.len() <= MAX_SECTION && end == trailer && start.is_multiple_of(FIELD);
    sound.then_some(start)
}
