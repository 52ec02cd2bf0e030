//! The kinds of field that sections have, and the macro that declares a section.

use crate::codec::frame::{Column, Columns};
use crate::codec::window::{self, WINDOW};
use crate::{Damaged, Result, Section};
use std::cmp::Ordering;
use std::ops::Range;

/// Declares a section: a view of its bytes and, if it names one, a writer with fields of the same names.
///
/// The view has the name of its variant of [`Section`]. Only the declaring module sees the fields, and it gives both
/// types methods that say what the columns mean. A field of the kind [`Ints`] is written as a `Vec<u32>`, [`Bytes`] as
/// a `Vec<u8>`, [`Starts`] as a [`StartsWriter`] and [`Texts`] as a [`TextsWriter`]. An `Option` of any of them is for
/// the last columns, which older archives lack.
macro_rules! section {
    (
        $(#[$doc:meta])*
        $view:ident {
            $($(#[$field_doc:meta])* $visibility:vis $field:ident: $kind:ident $(<$inner:ident>)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $view<'a> {
            $($(#[$field_doc])* $visibility $field: $crate::codec::section!(@kind 'a $kind $($inner)?),)*
        }

        impl<'a> $view<'a> {
            /// Finds the columns in the section's bytes, in constant time.
            pub fn read(bytes: &'a [u8]) -> $crate::Result<Self> {
                let mut columns = $crate::codec::frame::Columns::new($crate::Section::$view, bytes)?;
                Ok($view { $($field: $crate::codec::column::Field::read(&mut columns)?,)* })
            }
        }
    };
    (
        $(#[$doc:meta])*
        $view:ident, $writer:ident {
            $($(#[$field_doc:meta])* $visibility:vis $field:ident: $kind:ident $(<$inner:ident>)?,)*
        }
    ) => {
        $crate::codec::section! {
            $(#[$doc])*
            $view { $($(#[$field_doc])* $visibility $field: $kind $(<$inner>)?,)* }
        }

        #[doc = concat!("Writes the section `", stringify!($view), "`.")]
        #[derive(Clone, Debug, Default)]
        pub struct $writer {
            $(pub(super) $field: <$crate::codec::section!(@kind 'static $kind $($inner)?) as $crate::codec::column::Field<'static>>::Writer,)*
        }

        impl $writer {
            /// The section's name and bytes.
            pub fn write(&self) -> std::result::Result<$crate::Written, $crate::FormatError> {
                let mut columns = Vec::new();
                $(<$crate::codec::section!(@kind '_ $kind $($inner)?) as $crate::codec::column::Field>::write(&self.$field, &mut columns);)*
                $crate::codec::frame::write($crate::Section::$view, &columns)
            }
        }
    };
    (@kind $lifetime:lifetime Option $inner:ident) => { Option<$inner<$lifetime>> };
    (@kind $lifetime:lifetime $kind:ident) => { $kind<$lifetime> };
}
pub(crate) use section;

/// A field of a section, stored in one or more columns.
pub(crate) trait Field<'a>: Sized {
    /// What holds it while it is written.
    type Writer;
    fn read(columns: &mut Columns<'a>) -> Result<Self>;
    fn write(writer: &Self::Writer, columns: &mut Vec<Column>);
}

impl<'a, F: Field<'a>> Field<'a> for Option<F> {
    type Writer = Option<F::Writer>;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        if columns.is_empty() {
            return Ok(None);
        }
        // A column of another kind is none that this version knows, and is ignored like any further one.
        Ok(F::read(columns).ok())
    }

    fn write(writer: &Self::Writer, columns: &mut Vec<Column>) {
        if let Some(writer) = writer {
            F::write(writer, columns);
        }
    }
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
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.padded.len() < WINDOW
    }

    /// The bytes from `row` on. Those after the column's last row mean nothing.
    #[inline(always)]
    fn window(&self, row: u32) -> Result<u64> {
        // Where `usize` has 32 bits, the product may not fit.
        let start = (row as usize).saturating_mul(usize::from(self.width));
        window::at(self.padded, start).ok_or(Damaged(self.section))
    }

    /// The integer in `row`.
    #[inline(always)]
    pub fn get(&self, row: u32) -> Result<u32> {
        Ok(self.window(row)? as u32 & self.mask)
    }

    /// The one of `rows` that has `wanted`. Their integers must ascend.
    #[inline]
    pub fn find(&self, mut rows: Range<u32>, wanted: u32) -> Result<Option<u32>> {
        while !rows.is_empty() {
            let middle = rows.start.midpoint(rows.end);
            match self.get(middle)?.cmp(&wanted) {
                Ordering::Less => rows.start = middle + 1,
                Ordering::Greater => rows.end = middle,
                Ordering::Equal => return Ok(Some(middle)),
            }
        }
        Ok(None)
    }

    /// In a column of starts, the range from that of `row` to that of the next.
    #[inline(always)]
    pub fn range(&self, row: u32) -> Result<Range<u32>> {
        let both = self.window(row)?;
        let start = both as u32 & self.mask;
        let end = (both >> (8 * self.width)) as u32 & self.mask;
        if row < self.ranges && start <= end {
            Ok(start..end)
        } else {
            Err(Damaged(self.section))
        }
    }
}

impl<'a> Field<'a> for Ints<'a> {
    type Writer = Vec<u32>;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        let column = columns.take()?;
        let width = column.width;
        Ok(Ints {
            padded: column.padded,
            ranges: column.rows.saturating_sub(1),
            mask: u32::MAX >> (32 - 8 * width),
            width: width as u8,
            section: columns.section(),
        })
    }

    fn write(values: &Vec<u32>, columns: &mut Vec<Column>) {
        let all_bits = values.iter().fold(1, |all, value| all | value);
        let width = all_bits.ilog2() / 8 + 1;
        let mut data = Vec::with_capacity(values.len() * width as usize);
        for value in values {
            data.extend(value.to_le_bytes().into_iter().take(width as usize));
        }
        columns.push(Column { width, data });
    }
}

/// One string of bytes.
pub(crate) type Bytes<'a> = &'a [u8];

impl<'a> Field<'a> for Bytes<'a> {
    type Writer = Vec<u8>;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        let column = columns.take()?;
        if column.width != 1 {
            return Err(Damaged(columns.section()));
        }
        Ok(&column.padded[..column.rows as usize])
    }

    fn write(data: &Vec<u8>, columns: &mut Vec<Column>) {
        let data = data.clone();
        columns.push(Column { width: 1, data });
    }
}

/// Gives each row of a table a range of the rows of another.
#[derive(Clone, Copy, Debug)]
pub struct Starts<'a>(pub(super) Ints<'a>);

impl<'a> std::ops::Deref for Starts<'a> {
    type Target = Ints<'a>;
    fn deref(&self) -> &Ints<'a> {
        &self.0
    }
}

impl Starts<'_> {
    /// How many ranges there are.
    #[inline]
    pub fn count(&self) -> u32 {
        self.0.ranges
    }

    /// The range of `row`.
    #[inline(always)]
    pub fn range(&self, row: u32) -> Result<Range<u32>> {
        self.0.range(row)
    }

    /// Where the range of `row` starts.
    #[inline(always)]
    pub fn start(&self, row: u32) -> Result<u32> {
        self.0.get(row)
    }
}

/// [`Starts`] while they are written.
#[derive(Clone, Debug, Default)]
pub(crate) struct StartsWriter {
    ends: Vec<u32>,
}

impl StartsWriter {
    /// Adds the range from the end of the last one to `end`, and gives its row.
    pub fn end_at(&mut self, end: usize) -> u32 {
        // More than 32 bits wrap here, and are refused as too large when the section is written.
        self.ends.push(end as u32);
        self.ends.len() as u32 - 1
    }

    /// Where the last range ends.
    pub fn end(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}

impl<'a> Field<'a> for Starts<'a> {
    type Writer = StartsWriter;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        Ints::read(columns).map(Starts)
    }

    fn write(writer: &StartsWriter, columns: &mut Vec<Column>) {
        Ints::write(&[&[0], &writer.ends[..]].concat(), columns);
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
                Ordering::Less => start = middle + 1,
                Ordering::Greater => end = middle,
                Ordering::Equal => return Ok(Some(row)),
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
pub(crate) struct TextsWriter {
    starts: StartsWriter,
    data: Vec<u8>,
}

impl TextsWriter {
    /// Adds a string and gives its row.
    pub fn push(&mut self, text: impl AsRef<[u8]>) -> u32 {
        self.data.extend_from_slice(text.as_ref());
        self.starts.end_at(self.data.len())
    }
}

impl<'a> Field<'a> for Texts<'a> {
    type Writer = TextsWriter;

    fn read(columns: &mut Columns<'a>) -> Result<Self> {
        Ok(Texts {
            starts: Ints::read(columns)?,
            data: Bytes::read(columns)?,
        })
    }

    fn write(texts: &TextsWriter, columns: &mut Vec<Column>) {
        Starts::write(&texts.starts, columns);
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
            Ints::write(&values, &mut columns);
            Ints::write(&values, &mut columns);
            let (_, bytes) = crate::codec::frame::write(Section::Words, &columns).unwrap();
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
