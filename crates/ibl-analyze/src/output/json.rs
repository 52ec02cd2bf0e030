//! The pieces of JSON Lines. Each member and item is written with a comma after it, which [`close`] takes back.

use ibl_unify::json_string;

pub(crate) fn push(text: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(text.as_bytes());
}

/// A string or `null`, as an item of an array.
pub(crate) fn item(value: Option<&str>, out: &mut Vec<u8>) {
    push(value.map(json_string).as_deref().unwrap_or("null"), out);
    out.push(b',');
}

/// `name` is as [`name`] gives it.
pub(crate) fn member(name: &str, value: Option<&str>, out: &mut Vec<u8>) {
    push(name, out);
    item(value, out);
}

/// The start of a member.
pub(crate) fn name(name: &str) -> String {
    format!("{}:", json_string(name))
}

/// Ends an array or an object.
pub(crate) fn close(end: &str, out: &mut Vec<u8>) {
    out.pop_if(|last| *last == b',');
    push(end, out);
}
