use crate::columns::Columns;
use crate::tags::TagSet;

/// How to read tables. By default the layout and the tag set are detected, and a bad row is an error.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) columns: Option<Columns>,
    pub(crate) encoding: Option<String>,
    pub(crate) tags: Option<TagSet>,
    pub(crate) skip_bad_rows: bool,
    pub(crate) threads: usize,
}

impl Options {
    /// Names the columns of every table that has cells.
    #[must_use]
    pub fn columns(self, columns: Columns) -> Self {
        Self {
            columns: Some(columns),
            ..self
        }
    }

    /// Names the encoding of text that is not UTF-8 and has no byte-order mark, such as `windows-1252`.
    #[must_use]
    pub fn encoding(self, label: &str) -> Self {
        Self {
            encoding: Some(label.to_owned()),
            ..self
        }
    }

    /// Says how tags are read as features.
    #[must_use]
    pub fn tags(self, tags: TagSet) -> Self {
        Self {
            tags: Some(tags),
            ..self
        }
    }

    /// How many threads infer the classes. The default, 0, is one for each core. The result is the same for any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Leaves malformed rows out, with a warning that counts them.
    #[must_use]
    pub fn skip_bad_rows(self, skip_bad_rows: bool) -> Self {
        Self {
            skip_bad_rows,
            ..self
        }
    }
}
