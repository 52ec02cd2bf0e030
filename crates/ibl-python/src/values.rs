//! Records and lists as dicts and lists. Every leaf is asked for by its path, so it is what `entry[path]` gives.

use crate::entry::Entry;
use crate::error::{Result, raise};
use crate::outline::{Node, Outline};
use ibl_format::FeatureId;
use ibl_syntax::Bare;
use ibl_unify::{Kind, Schema, Type, recurse};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use rustc_hash::FxHashSet;
use std::fmt::Write;

/// A shared value is spelt out at each of its paths, which can multiply.
const MAX_PATHS: usize = 1_000_000;

type Value<'py> = Option<Bound<'py, PyAny>>;

struct Reader<'a, 'py> {
    py: Python<'py>,
    entry: &'a Entry,
    schema: &'a Schema<'a>,
    outline: Outline,
    path: String,
    /// The nodes on the path. Sharing in different branches can make the outline cyclic, though no branch is.
    above: FxHashSet<Node>,
    paths: usize,
}

/// The whole entry.
pub(crate) fn all<'py>(entry: &Entry, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
    let mut reader = Reader::new(entry, py)?;
    reader.record(reader.outline.root(), reader.schema.root())
}

/// The record or list at a path.
pub(crate) fn below<'py>(
    entry: &Entry,
    py: Python<'py>,
    features: &[String],
    ty: Type,
) -> Result<Value<'py>> {
    let mut reader = Reader::new(entry, py)?;
    features.iter().for_each(|feature| reader.push(feature));
    let node = features
        .iter()
        .try_fold(reader.outline.root(), |node, feature| {
            reader.outline.child(node, feature)
        });
    reader.value(node, ty)
}

impl<'a, 'py> Reader<'a, 'py> {
    fn new(entry: &'a Entry, py: Python<'py>) -> Result<Self> {
        let (schema, outline) = (
            ibl::internal::schema(&entry.shared().lexicon),
            Outline::of(&entry.feature_structure(py)?),
        );
        Ok(Reader {
            py,
            entry,
            schema,
            outline,
            path: String::new(),
            above: FxHashSet::default(),
            paths: 0,
        })
    }

    fn push(&mut self, feature: &str) {
        let separator = if self.path.is_empty() { "" } else { "^" };
        _ = write!(self.path, "{separator}{}", Bare(feature));
    }

    fn child(&mut self, parent: Node, feature: FeatureId) -> Result<Value<'py>> {
        self.paths += 1;
        if self.paths > MAX_PATHS {
            return Err(raise::LimitError::new_err(format!(
                "the limit on paths in one dict is {MAX_PATHS}"
            ))
            .into());
        }
        self.py.check_signals()?;
        let (length, name) = (self.path.len(), self.schema.feature_name(feature));
        self.push(name);
        let value = self.value(
            self.outline.child(parent, name),
            self.schema.value_type(feature),
        );
        self.path.truncate(length);
        value
    }

    fn value(&mut self, node: Option<Node>, ty: Type) -> Result<Value<'py>> {
        let kind = self.schema.kind(ty.domain);
        if matches!(kind, Kind::String | Kind::Finite) {
            return self
                .entry
                .value(self.py, &*self.entry.shared().target(&self.path)?);
        }
        let Some(node) = node.filter(|&node| self.above.insert(node)) else {
            return Ok(None);
        };
        let value = recurse(|| match kind {
            Kind::List => self.list(node, ty),
            _ => self
                .record(node, ty)
                .map(|dict| (!dict.is_empty()).then(|| dict.into_any())),
        });
        self.above.remove(&node);
        value
    }

    fn record(&mut self, node: Node, ty: Type) -> Result<Bound<'py, PyDict>> {
        let dict = PyDict::new(self.py);
        for feature in self.schema.feature_rows(ty.domain).map(FeatureId) {
            if let Some(value) = self.child(node, feature)? {
                dict.set_item(self.schema.feature_name(feature), value)?;
            }
        }
        Ok(dict)
    }

    /// A list if every branch gives it the same length, and otherwise a dict of `first` and `rest`.
    fn list(&mut self, node: Node, ty: Type) -> Result<Value<'py>> {
        let py = self.py;
        // An inequality also holds in a branch that does not have the path.
        let may_differ = |value: &str| self.entry.allows(py, &format!("^{} != {value}", self.path));
        if may_differ("<[], ...>")? {
            return Ok((!may_differ("<>")?).then(|| PyList::empty(py).into_any()));
        }
        let cell = self.record(node, ty)?;
        match cell
            .get_item("rest")?
            .and_then(|rest| rest.cast_into::<PyList>().ok())
        {
            Some(rest) => Ok(rest
                .insert(0, cell.get_item("first")?)
                .map(|()| Some(rest.into_any()))?),
            None => Ok((!cell.is_empty()).then(|| cell.into_any())),
        }
    }
}
