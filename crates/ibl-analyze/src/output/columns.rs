//! The rows of entries at paths that their lexicon may lack, as one of a stack may lack those of the base.

use ibl::tsv::{push_escaped, within_answer};
use ibl::{Entry, Lexicon, Selection};

pub(crate) struct Columns {
    /// Of the paths that the lexicon has, if it has any.
    selection: Option<Selection>,
    /// For each path, whether it has it. The value at any other is open.
    present: Vec<bool>,
    has_all: bool,
}

impl Columns {
    pub fn new(lexicon: &Lexicon, paths: &[String]) -> Result<Self, ibl::Error> {
        let mut own = Vec::new();
        let mut present = Vec::new();
        for path in paths {
            let is_present = lexicon.path(path).is_ok();
            present.push(is_present);
            if is_present {
                own.push(path);
            }
        }
        Ok(Columns {
            selection: (!own.is_empty())
                .then(|| lexicon.select(&own))
                .transpose()?,
            has_all: own.len() == paths.len(),
            present,
        })
    }

    /// The paths, if the lexicon has them all.
    #[inline]
    pub fn whole_selection(&self) -> Option<&Selection> {
        self.selection.as_ref().filter(|_| self.has_all)
    }

    /// As [`Entry::rows`].
    #[inline]
    pub fn rows(
        &self,
        entry: &Entry<'_>,
        mut visit: impl FnMut(&[Option<&str>]),
    ) -> Result<(), ibl::Error> {
        match &self.selection {
            Some(selection) if self.has_all => entry.rows(selection, visit),
            Some(selection) => entry.rows(selection, |own| visit(&self.spread(own))),
            None => {
                visit(&self.spread(&[]));
                Ok(())
            }
        }
    }

    fn spread<'v>(&self, own: &[Option<&'v str>]) -> Vec<Option<&'v str>> {
        let mut own = own.iter();
        let value = |&is_present: &bool| if is_present { *own.next()? } else { None };
        self.present.iter().map(value).collect()
    }

    /// Appends the rows as lines that each start with `prefix`.
    #[inline]
    pub fn write(
        &self,
        entry: &Entry<'_>,
        prefix: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        match &self.selection {
            Some(selection) if self.has_all => entry.write_rows(selection, prefix, out),
            _ => self.write_spread(entry, prefix, out),
        }
    }

    #[cold]
    fn write_spread(
        &self,
        entry: &Entry<'_>,
        prefix: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        self.rows(entry, |row| {
            if within_answer(out).is_ok() {
                out.extend_from_slice(prefix);
                for &value in row {
                    push_cell(value, out);
                }
                out.pop();
                out.push(b'\n');
            }
        })?;
        within_answer(out)
    }
}

/// Appends a value and a tab.
#[inline(always)]
pub(crate) fn push_cell(value: Option<&str>, out: &mut Vec<u8>) {
    match value {
        Some(text) => push_escaped(out, text.as_bytes()),
        None => out.push(b'_'),
    }
    out.push(b'\t');
}
