//! Strings that C reads.

use std::ffi::c_char;

/// UTF-8 that belongs to the object that it came from. A NUL follows it, so it is also a C string.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct IblString {
    /// Never NULL.
    pub data: *const c_char,
    /// In bytes, without the NUL that follows.
    pub length: usize,
}

/// Owns what [`IblString`]s point to. A vector's content stays in place when the vector moves.
#[derive(Default)]
pub(crate) struct Strings {
    texts: Vec<Vec<u8>>,
    lists: Vec<Vec<IblString>>,
}

impl Strings {
    pub fn keep(&mut self, text: &str) -> IblString {
        let bytes = [text.as_bytes(), b"\0"].concat();
        let data = bytes.as_ptr().cast();
        self.texts.push(bytes);
        IblString {
            data,
            length: text.len(),
        }
    }

    /// The start of an array of these texts, or null if there are none.
    pub fn keep_list<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> *const IblString {
        let list: Vec<_> = texts.map(|text| self.keep(text)).collect();
        if list.is_empty() {
            return std::ptr::null();
        }
        let start = list.as_ptr();
        self.lists.push(list);
        start
    }
}
