//! Sections as rkyv archives of flat columns.

use crate::window::{self, WINDOW};
use crate::{Damaged, Result, Section};
use rkyv::rancor::Failure;
use rkyv::vec::ArchivedVec;
use std::ops::Range;

/// Little-endian integers of `width` bytes each.
#[derive(rkyv::Archive, rkyv::Serialize)]
pub(crate) struct Column {
    width: u32,
    data: Vec<u8>,
}

const _: () = {
    assert!(
        size_of::<ArchivedColumn>() == 12 && align_of::<ArchivedColumn>() == 4,
        "rkyv's layout features differ"
    );
    assert!(std::mem::offset_of!(ArchivedColumn, data) == 4);
    let _little_endian: fn(rkyv::Archived<u32>) -> rkyv::rend::u32_le = |word| word;
};

/// rkyv's relative pointers are signed 32-bit integers.
pub(crate) const MAX_SECTION: usize = i32::MAX as usize;

/// The section's bytes, unless there are too many.
pub(crate) fn archive(columns: Vec<Column>) -> Option<Vec<u8>> {
    if columns
        .iter()
        .map(|column| column.data.len() + 16)
        .sum::<usize>()
        + 16
        > MAX_SECTION
    {
        return None;
    }
    rkyv::api::high::to_bytes_in::<_, Failure>(&columns, Vec::new()).ok()
}

/// The columns of a section, in order. A later minor version may have more than are read.
pub(crate) struct Columns<'a> {
    section: Section,
    bytes: &'a [u8],
    rest: std::slice::Iter<'a, ArchivedColumn>,
}

impl<'a> Columns<'a> {
    pub fn new(section: Section, bytes: &'a [u8]) -> Result<Self> {
        let columns = rkyv::access::<ArchivedVec<ArchivedColumn>, Failure>(bytes)
            .map_err(|_| Damaged(section))?;
        Ok(Columns {
            section,
            bytes,
            rest: columns.iter(),
        })
    }
}

/// A field of a section, stored in one or more columns.
pub(crate) trait Field<'a>: Sized {
    type Data;
    fn read(columns: &mut Columns<'a>) -> Result<Self>;
    fn write(data: &Self::Data, columns: &mut Vec<Column>);
}

/// A column of integers, each as wide as the largest needs.
#[derive(Clone, Copy, Debug)]
pub struct Ints<'a> {
    /// The rows, and as many of the section's next bytes as it takes to read a [`WINDOW`] at the last row.
    padded: &'a [u8],
    /// How many rows have one after them.
    ranges: u32,
    mask: u32,
    width: u8,
    section: Section,
}

impl Ints<'_> {
    /// The number of rows.
    pub fn len(&self) -> u32 {
        ((self.padded.len() + usize::from(self.width) - WINDOW) / usize::from(self.width)) as u32
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.padded.len() < WINDOW
    }

    /// The bytes from `row` on. Those after the column's last row mean nothing.
    #[inline(always)]
    fn window(&self, row: u32) -> Result<u64> {
        window::at(self.padded, row as usize * usize::from(self.width)).ok_or(Damaged(self.section))
    }

    /// The integer in `row`.
    #[inline(always)]
    pub fn get(&self, row: u32) -> Result<u32> {
        Ok(self.window(row)? as u32 & self.mask)
    }

    /// In a column of starts, the range from that of `row` to that of the next.
    #[inline(always)]
    pub fn range(&self, row: u32) -> Result<Range<u32>> {
        let both = self.window(row)?;
        let (start, end) = (
            both as u32 & self.mask,
            (both >> (8 * self.width)) as u32 & self.mask,
        );
        if row < self.ranges && start <= end {
            Ok(start..end)
        } else {
            Err(Damaged(self.section))
        }
    }
}

impl<'a> Field<'a> for Ints<'a> {
    type Data = Vec<u32>;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        let section = columns.section;
        let column = columns.rest.next().ok_or(Damaged(section))?;
        match column.width.to_native() {
            width @ 1..=4 if column.data.len().is_multiple_of(width as usize) => {
                // The descriptors follow the data, so a sound section has the bytes to pad it with.
                let start = column
                    .data
                    .as_ptr()
                    .addr()
                    .wrapping_sub(columns.bytes.as_ptr().addr());
                let length = column.data.len() + WINDOW - width as usize;
                let padded = columns
                    .bytes
                    .get(start..)
                    .and_then(|rest| rest.get(..length))
                    .ok_or(Damaged(section))?;
                let ranges = (column.data.len() as u32 / width).saturating_sub(1);
                Ok(Ints {
                    padded,
                    ranges,
                    mask: u32::MAX >> (32 - 8 * width),
                    width: width as u8,
                    section,
                })
            }
            _ => Err(Damaged(section)),
        }
    }

    fn write(values: &Vec<u32>, columns: &mut Vec<Column>) {
        let width = values.iter().fold(1, |all, value| all | value).ilog2() / 8 + 1;
        let data = values
            .iter()
            .flat_map(|value| value.to_le_bytes().into_iter().take(width as usize))
            .collect();
        columns.push(Column { width, data });
    }
}

pub(crate) type Bytes<'a> = &'a [u8];

impl<'a> Field<'a> for Bytes<'a> {
    type Data = Vec<u8>;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        let ints = Ints::read(columns)?;
        if ints.width == 1 {
            Ok(&ints.padded[..ints.len() as usize])
        } else {
            Err(Damaged(ints.section))
        }
    }

    fn write(data: &Vec<u8>, columns: &mut Vec<Column>) {
        columns.push(Column {
            width: 1,
            data: data.clone(),
        });
    }
}

/// Byte strings: a column of starts with one row more than there are strings, and a column of bytes.
#[derive(Clone, Copy, Debug)]
pub struct Texts<'a> {
    starts: Ints<'a>,
    data: &'a [u8],
}

impl<'a> Texts<'a> {
    /// The number of strings.
    pub fn len(&self) -> u32 {
        self.starts.len().saturating_sub(1)
    }

    /// Whether there are no strings.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes in `row`.
    #[inline(always)]
    pub fn bytes(&self, row: u32) -> Result<&'a [u8]> {
        let Range { start, end } = self.starts.range(row)?;
        self.data
            .get(start as usize..end as usize)
            .ok_or(Damaged(self.starts.section))
    }

    /// The UTF-8 text in `row`.
    #[inline]
    pub fn get(&self, row: u32) -> Result<&'a str> {
        str::from_utf8(self.bytes(row)?).map_err(|_| Damaged(self.starts.section))
    }

    /// The row that holds `text`, by binary search. `order` maps each of `ranks` to a row, in byte order.
    pub fn find(
        &self,
        text: &str,
        ranks: Range<u32>,
        order: impl Fn(u32) -> Result<u32>,
    ) -> Result<Option<u32>> {
        let Range { mut start, mut end } = ranks;
        while start < end {
            let middle = start.midpoint(end);
            let row = order(middle)?;
            match self.bytes(row)?.cmp(text.as_bytes()) {
                std::cmp::Ordering::Less => start = middle + 1,
                std::cmp::Ordering::Greater => end = middle,
                std::cmp::Ordering::Equal => return Ok(Some(row)),
            }
        }
        Ok(None)
    }

    /// The texts of `rows` that can be read, for suggestions.
    pub fn among(self, rows: Range<u32>) -> impl Iterator<Item = &'a str> {
        rows.map_while(move |row| self.get(row).ok())
    }
}

/// [`Texts`] while they are written.
#[derive(Clone, Debug, Default)]
pub struct TextsData {
    ends: Vec<u32>,
    data: Vec<u8>,
}

impl TextsData {
    /// Adds a string and returns its row.
    pub fn push(&mut self, text: impl AsRef<[u8]>) -> u32 {
        self.data.extend_from_slice(text.as_ref());
        // More than 4 GiB wraps here, and is refused as too large when the section is archived.
        self.ends.push(self.data.len() as u32);
        self.ends.len() as u32 - 1
    }
}

impl<'a> Field<'a> for Texts<'a> {
    type Data = TextsData;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        Ok(Texts {
            starts: Ints::read(columns)?,
            data: Bytes::read(columns)?,
        })
    }

    fn write(texts: &TextsData, columns: &mut Vec<Column>) {
        Ints::write(&[&[0], &texts.ends[..]].concat(), columns);
        Bytes::write(&texts.data, columns);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_of_any_width_gives_its_rows_and_none_of_the_bytes_after_them() {
        let largest = [
            0,
            0xFF,
            0x100,
            0xFFFF,
            0x1_0000,
            0xFF_FFFF,
            0x100_0000,
            u32::MAX,
        ];
        for (largest, rows) in largest
            .into_iter()
            .flat_map(|largest| (0..10).map(move |rows| (largest, rows)))
        {
            let values: Vec<_> = (1..=rows).rev().map(|share| largest / share).collect();
            let mut columns = Vec::new();
            (0..2).for_each(|_| Ints::write(&values, &mut columns));
            let bytes = archive(columns).unwrap();
            let mut columns = Columns::new(Section::Words, &bytes).unwrap();
            for ints in [(); 2].map(|()| Ints::read(&mut columns).unwrap()) {
                assert_eq!((ints.len(), ints.is_empty()), (rows, rows == 0));
                for row in (0..rows + 10).chain([u32::MAX]) {
                    let rest = values.get(row as usize..).unwrap_or_default();
                    assert_eq!(ints.get(row).ok(), rest.first().copied());
                    assert_eq!(
                        ints.range(row).ok(),
                        rest.first_chunk().map(|&[start, end]| start..end)
                    );
                }
            }
        }
    }
}
