//! What completing the words notes in passing, for the warnings.

use crate::front::hierarchy::ClassId;

#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// Words that have the first key in no element, and fire no generator.
    pub keyless: Vec<ClassId>,
    /// The words of each trace in which a default may have cost an element a key.
    pub suspects: Vec<Vec<ClassId>>,
    pub padded: Vec<Padded>,
}

/// A value of a key that has white space at an end.
#[derive(Debug)]
pub(crate) struct Padded {
    pub word: ClassId,
    pub key: usize,
    pub value: String,
}

impl Padded {
    /// The first such value among those that a word has for a key.
    pub fn among<'v>(
        mut values: impl Iterator<Item = &'v [u8]>,
        word: ClassId,
        key: usize,
    ) -> Option<Self> {
        let value = values.find(|value| is_padded(value))?;
        let value = String::from_utf8_lossy(value).into_owned();
        Some(Padded { word, key, value })
    }
}

/// A value that is nothing but white space is meant as it is: a lexicon may list a space as a token.
fn is_padded(value: &[u8]) -> bool {
    let is_plain = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if is_plain(value.first()) && is_plain(value.last()) {
        return false;
    }
    str::from_utf8(value).is_ok_and(|text| (1..text.len()).contains(&text.trim().len()))
}
