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
    pub(crate) header: Option<bool>,
    pub(crate) comments: Option<bool>,
}

impl Options {
    /// Those of the options that say nothing about the layout of the lexicon's own tables.
    pub(crate) fn for_other_files(&self) -> Self {
        Self {
            encoding: self.encoding.clone(),
            skip_bad_rows: self.skip_bad_rows,
            ..Self::default()
        }
    }
    /// Names the columns of every table that has cells.
    #[must_use]
    pub fn columns(self, columns: Columns) -> Self {
        Self {
            columns: Some(columns),
            ..self
        }
    }

    /// Says whether the first row of every table names its columns.
    #[must_use]
    pub fn header(self, has_header: bool) -> Self {
        Self {
            header: Some(has_header),
            ..self
        }
    }

    /// Says whether `#` starts a comment in every table, or is a character like any other.
    #[must_use]
    pub fn comments(self, has_comments: bool) -> Self {
        Self {
            comments: Some(has_comments),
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
