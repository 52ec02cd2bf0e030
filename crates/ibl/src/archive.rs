//! The views of an archive's bytes.

use crate::{Error, ErrorKind, Result};
use ibl_format::container::Container;
use ibl_format::term::ReadTerms;
use ibl_format::{FeatureId, Tables};
use ibl_syntax::ast::Value;
use ibl_unify::{Arena, Checker, Layer, Macros, Schema, Type};
use std::borrow::Cow;

/// The views of an archive's bytes. It is for the rest of the toolkit, and not supported for applications.
pub struct Archive<'a> {
    /// The header and the section table, which leads to the optional sections.
    pub container: Container<'a>,
    /// The required sections.
    pub tables: Tables<'a>,
    /// The types and mappings.
    pub schema: Schema<'a>,
    pub(crate) fingerprint: u64,
}

impl<'a> Archive<'a> {
    pub(crate) fn read(bytes: &'a [u8], checksums: bool) -> Result<Self> {
        let container = Container::read(bytes)?;
        let tables = Tables::read(&container, checksums)?;
        Ok(Archive {
            container,
            tables,
            schema: Schema {
                types: tables.types,
                mappings: tables.mappings,
            },
            fingerprint: container.fingerprint(),
        })
    }

    /// The archive's terms, with room for more above them.
    pub fn terms(&self) -> Arena<'a> {
        let bytes = self.tables.terms.bytes;
        Arena::on(bytes, Cow::Owned(Layer::above(bytes)))
    }

    pub(crate) fn key_path(&self, key: u32) -> Result<Vec<FeatureId>> {
        let term = self.tables.index.path(key)?;
        let (_, features) = self.tables.terms.bytes.path(term)?;
        Ok(features)
    }

    /// The features of a path from the root, and the type that it leads to.
    pub(crate) fn resolve(&self, text: &str) -> Result<(Vec<FeatureId>, Type)> {
        let path = ibl_syntax::parse_path(text).map_err(|error| Error::in_query(text, &error))?;
        let checker = Checker::new(&self.schema, self.terms(), self);
        checker
            .path(&path)
            .map_err(|error| Error::in_query(text, &error))
    }

    /// Makes sure that something compiled for the lexicon with `fingerprint` fits this one.
    #[inline]
    pub(crate) fn accepts(&self, fingerprint: u64) -> Result<()> {
        if fingerprint == self.fingerprint {
            return Ok(());
        }
        let message = "the path, selection or query was made for another lexicon";
        Err(Error::new(ErrorKind::Query, message))
    }
}

impl Macros for Archive<'_> {
    fn value(&self, name: &str) -> Option<Cow<'_, Value>> {
        let macros = &self.tables.macros;
        let text = macros.value(macros.find(name).ok()??).ok()?;
        // The query itself is file 0.
        ibl_syntax::parse_value(&text, 1).ok().map(Cow::Owned)
    }

    fn names(&self) -> Vec<&str> {
        self.tables.macros.names().collect()
    }
}
