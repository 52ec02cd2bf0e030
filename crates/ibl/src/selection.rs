//! Paths to atoms and strings, compiled against a lexicon's types.

use crate::archive::Archive;
use crate::shortcuts::Shortcuts;
use crate::stamp::Stamp;
use crate::{Error, ErrorKind, Lexicon, Result};
use ibl_format::FeatureId;
use ibl_format::types::{Kind, MemberList};

/// A path to an atom or a string, from [`Lexicon::path`](crate::Lexicon::path).
#[derive(Clone, Debug)]
pub struct Path {
    /// With the path as its only column.
    pub(crate) selection: Selection,
    pub(crate) shortcuts: Shortcuts,
}

/// The columns of rows, from [`Lexicon::select`](crate::Lexicon::select).
#[derive(Clone, Debug)]
pub struct Selection {
    pub(crate) fingerprint: u64,
    pub(crate) stamp: Stamp,
    /// At least one.
    pub(crate) columns: Vec<Column>,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub features: Vec<FeatureId>,
    /// Its type's atoms. A string has none.
    pub atoms: MemberList,
}

impl AsRef<[FeatureId]> for Column {
    fn as_ref(&self) -> &[FeatureId] {
        &self.features
    }
}

impl Lexicon {
    /// Compiles a path to an atom or a string, such as `syn^case`.
    ///
    /// # Errors
    ///
    /// The path is not in the lexicon's types, or leads to a record or a list.
    pub fn path(&self, path: &str) -> Result<Path> {
        Ok(Path {
            selection: self.select(&[path])?,
            shortcuts: Shortcuts::default(),
        })
    }

    /// Compiles paths as the columns of [rows](crate::Entry::rows).
    ///
    /// # Errors
    ///
    /// There is no path, or one is wrong as for [`Self::path`].
    pub fn select(&self, paths: &[impl AsRef<str>]) -> Result<Selection> {
        Selection::new(self.archive(), paths)
    }
}

impl Selection {
    fn new(archive: &Archive<'_>, paths: &[impl AsRef<str>]) -> Result<Self> {
        if paths.is_empty() {
            return Err(Error::new(
                ErrorKind::Query,
                "a selection needs at least one path",
            ));
        }
        let columns = paths
            .iter()
            .map(|path| Column::new(archive, path.as_ref()))
            .collect::<Result<_>>()?;
        Ok(Selection {
            fingerprint: archive.fingerprint,
            stamp: Stamp::new(),
            columns,
        })
    }
}

impl Column {
    fn new(archive: &Archive<'_>, text: &str) -> Result<Self> {
        let schema = &archive.schema;
        let (features, ty) = archive.resolve(text)?;
        if matches!(schema.kind(ty.domain), Kind::Record | Kind::List) {
            let below = schema.feature_rows(ty.domain).take(24);
            let below: Vec<_> = below
                .map(|feature| schema.feature_name(FeatureId(feature)))
                .collect();
            let below = below.join(", ");
            let name = schema.type_name(ty);
            let message =
                format!("`{text}` has type `{name}`, and only atoms and strings can be selected");
            return Err(Error::new(
                ErrorKind::Query,
                format_args!("{message}; its features are: {below}"),
            ));
        }
        Ok(Column {
            features,
            atoms: schema.types.members(ty.domain).unwrap_or_default(),
        })
    }
}
