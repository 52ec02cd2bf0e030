//! Paths to atoms and strings, compiled against a lexicon's types.

use crate::lexicon::Archive;
use crate::memo::Stamp;
use crate::skeleton::Shortcuts;
use crate::{Error, ErrorKind, Result};
use ibl_format::FeatureId;
use ibl_unify::{Arena, Checker, Kind, Layer, Type};
use std::borrow::Cow;
use std::ops::Range;

/// A path to an atom or a string, from [`Lexicon::path`](crate::Lexicon::path).
#[derive(Clone, Debug)]
pub struct Path(pub(crate) Selection, pub(crate) Shortcuts);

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
    /// The rows of its type's atoms. Empty for a string.
    pub atoms: Range<u32>,
}

impl AsRef<[FeatureId]> for Column {
    fn as_ref(&self) -> &[FeatureId] {
        &self.features
    }
}

/// The features of a path from the root, and the type that it leads to.
pub(crate) fn resolve(archive: &Archive<'_>, text: &str) -> Result<(Vec<FeatureId>, Type)> {
    let path = ibl_syntax::parse_path(text).map_err(|error| Error::in_query(text, &error))?;
    let bytes = archive.tables.terms.bytes;
    let checker = Checker::new(
        &archive.schema,
        Arena::on(bytes, Cow::Owned(Layer::above(bytes))),
        archive,
    );
    checker
        .path(&path)
        .map_err(|error| Error::in_query(text, &error))
}

impl Selection {
    pub(crate) fn new(archive: &Archive<'_>, paths: &[impl AsRef<str>]) -> Result<Self> {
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
        let (schema, (features, ty)) = (&archive.schema, resolve(archive, text)?);
        if matches!(schema.kind(ty.domain), Kind::Record | Kind::List) {
            let below = schema
                .types
                .feature_name
                .among(schema.feature_rows(ty.domain))
                .take(24);
            let below = below.collect::<Vec<_>>().join(", ");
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
            atoms: schema.member_rows(ty.domain),
        })
    }
}
