//! Records and lists as dicts and lists. Every leaf is what `entry[path]` gives.
//!
//! Asking for a path takes time by the size of the entry. So the structure is read once, and only those paths are asked
//! for that its disjunctions or predicates bear on.

use crate::error::{Result, raise};
use crate::outline::{Certain, Node, Outline, features};
use ibl::{Kind, Lexicon, Structure, Type};
use ibl_syntax::Bare;
use ibl_unify::recurse;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use rustc_hash::FxHashSet;
use std::fmt::Write;

/// A shared value is spelt out at each of its paths, which can multiply.
const MAX_PATHS: usize = 1_000_000;

type Value<'py> = Option<Bound<'py, PyAny>>;

/// Something that has an entry.
pub(crate) trait Source {
    fn lexicon(&self) -> &Lexicon;

    /// `None` if it has no entry after all.
    fn structure(&self, py: Python<'_>) -> Result<Option<Structure>>;

    /// The atom or string at a path, unless it is open.
    fn leaf<'py>(&self, py: Python<'py>, path: &str) -> Result<Value<'py>>;

    /// Whether some branch fits a description.
    fn allows(&self, py: Python<'_>, description: &str) -> Result<bool>;
}

/// A str, a sorted tuple of them, or nothing for an open value.
#[inline]
pub(crate) fn leaf<'py>(py: Python<'py>, value: ibl::Value<'_>) -> Result<Value<'py>> {
    if let ibl::Value::OneOf(values) = value {
        let mut values = values.to_vec();
        values.sort_unstable();
        return Ok(Some(PyTuple::new(py, values)?.into_any()));
    }
    Ok(value
        .as_str()
        .map(|text| PyString::new(py, text).into_any()))
}

/// The whole entry.
pub(crate) fn all<'py>(source: &dyn Source, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
    let Some(mut reader) = Reader::new(source, py)? else {
        return Ok(PyDict::new(py));
    };
    let root = reader.outline.root();
    reader.record(root, source.lexicon().types().root())
}

/// The record or list at a path.
pub(crate) fn below<'py>(source: &dyn Source, py: Python<'py>, path: &str) -> Result<Value<'py>> {
    let ty = source.lexicon().types().at(path)?;
    let Some(mut reader) = Reader::new(source, py)? else {
        return Ok(None);
    };
    let mut node = Some(reader.outline.root());
    for feature in features(path).unwrap_or_default() {
        reader.push(&feature);
        reader.entangled += usize::from(node.is_some_and(|node| reader.outline.is_entangled(node)));
        node = node.and_then(|node| reader.outline.child(node, &feature));
    }
    reader.value(node, ty)
}

struct Reader<'a, 'py> {
    py: Python<'py>,
    source: &'a dyn Source,
    outline: Outline,
    path: String,
    /// The nodes on the path. Sharing in different branches can make the outline cyclic, though no branch is.
    above: FxHashSet<Node>,
    /// How many of them are shared in some branches only. Below such a node the outline is certain of nothing.
    entangled: usize,
    paths: usize,
}

impl<'a, 'py> Reader<'a, 'py> {
    fn new(source: &'a dyn Source, py: Python<'py>) -> Result<Option<Self>> {
        Ok(source.structure(py)?.map(|structure| Reader {
            py,
            source,
            outline: Outline::of(&structure),
            path: String::new(),
            above: FxHashSet::default(),
            entangled: 0,
            paths: 0,
        }))
    }

    fn push(&mut self, feature: &str) {
        let separator = if self.path.is_empty() { "" } else { "^" };
        _ = write!(self.path, "{separator}{}", Bare(feature));
    }

    /// What holds of a value in every branch, or `None` if only asking can tell.
    fn certain(&self, node: Option<Node>) -> Option<&Certain> {
        match node {
            _ if self.entangled > 0 => None,
            Some(node) => self.outline.certain(node),
            None => Some(&Certain::Open),
        }
    }

    fn value(&mut self, node: Option<Node>, ty: Type<'_>) -> Result<Value<'py>> {
        if matches!(ty.kind(), Kind::String | Kind::Finite) {
            return match self.certain(node) {
                Some(Certain::Texts(texts)) => {
                    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
                    match texts[..] {
                        [only] => leaf(self.py, ibl::Value::String(only)),
                        _ => leaf(self.py, ibl::Value::OneOf(&texts)),
                    }
                }
                // The only atom of a type needs no mention.
                Some(Certain::Open) if ty.atoms().len() != 1 => Ok(None),
                _ => self.source.leaf(self.py, &self.path),
            };
        }
        let Some(node) = node.filter(|&node| self.above.insert(node)) else {
            return Ok(None);
        };
        let value = recurse(|| match ty.kind() {
            Kind::List => self.list(node, ty),
            _ => Ok(unless_empty(self.record(node, ty)?)),
        });
        self.above.remove(&node);
        value
    }

    fn record(&mut self, node: Node, ty: Type<'_>) -> Result<Bound<'py, PyDict>> {
        let dict = PyDict::new(self.py);
        let entangled = usize::from(self.outline.is_entangled(node));
        self.entangled += entangled;
        for (name, ty) in ty.features() {
            self.paths += 1;
            if self.paths > MAX_PATHS {
                let message = format!("the limit on paths in one dict is {MAX_PATHS}");
                return Err(raise::LimitError::new_err(message).into());
            }
            self.py.check_signals()?;
            let length = self.path.len();
            self.push(name);
            if let Some(value) = self.value(self.outline.child(node, name), ty)? {
                dict.set_item(name, value)?;
            }
            self.path.truncate(length);
        }
        self.entangled -= entangled;
        Ok(dict)
    }

    /// A list if every branch gives it the same length, and otherwise a dict of `first` and `rest`.
    fn list(&mut self, node: Node, ty: Type<'_>) -> Result<Value<'py>> {
        let py = self.py;
        let empty = || PyList::empty(py).into_any();
        // An inequality also holds in a branch that does not have the path.
        let may_differ = |value: &str| {
            self.source
                .allows(py, &format!("^{} != {value}", self.path))
        };
        match self.certain(Some(node)) {
            Some(Certain::Cell) => {}
            Some(Certain::End) => return Ok(Some(empty())),
            Some(_) => return Ok(None),
            None if may_differ("<[], ...>")? => return Ok((!may_differ("<>")?).then(empty)),
            None => {}
        }
        let cell = self.record(node, ty)?;
        let rest = cell.get_item("rest")?;
        let Some(rest) = rest.and_then(|rest| rest.cast_into::<PyList>().ok()) else {
            return Ok(unless_empty(cell));
        };
        rest.insert(0, cell.get_item("first")?)?;
        Ok(Some(rest.into_any()))
    }
}

fn unless_empty(dict: Bound<'_, PyDict>) -> Value<'_> {
    (!dict.is_empty()).then(|| dict.into_any())
}
