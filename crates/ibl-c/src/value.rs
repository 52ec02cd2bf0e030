//! What an entry has at a path.

use crate::error::Result;
use crate::strings::{IblString, Strings};
use ibl::{Entry, Path, Value};

/// The atoms or strings that an entry may have at a path: one as a rule, several for a disjunction, and none if the
/// value is open.
pub struct IblValue {
    alternatives: Vec<IblString>,
    _strings: Strings,
}

impl IblValue {
    /// Without an entry, the value is open.
    pub(crate) fn of(entry: Option<Entry<'_>>, path: &Path) -> Result<Self> {
        let mut strings = Strings::default();
        let alternatives = match entry.map(|entry| entry.get(path)).transpose()? {
            Some(Value::Atom(text) | Value::String(text)) => vec![strings.keep(text)],
            Some(Value::OneOf(texts)) => texts.iter().map(|text| strings.keep(text)).collect(),
            _ => Vec::new(),
        };
        Ok(IblValue {
            alternatives,
            _strings: strings,
        })
    }
}

/// How many alternatives a value has. NULL has none.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_value_count(value: Option<&IblValue>) -> usize {
    value.map_or(0, |value| value.alternatives.len())
}

/// One alternative, or NULL past the last. It lasts as long as the value.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_value_get(value: Option<&IblValue>, index: usize) -> Option<&IblString> {
    value?.alternatives.get(index)
}

/// Frees a value.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_value_free(value: Option<Box<IblValue>>) {
    drop(value);
}
