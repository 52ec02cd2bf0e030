//! Words' names as templates over their strings, so that most names take no room.

use crate::front::hierarchy::Class;
use ibl_format::template::{END, push_slot};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// About what a further shape costs, in bytes.
const SHAPE: usize = 16;

/// The template that leaves the whole name to the word's record.
pub(crate) const NONE: &[u8] = &[END];

fn template(word: &Class) -> Option<Vec<u8>> {
    let mut template = Vec::new();
    let mut rest = word.name.as_bytes();
    let mut literal = false;
    let mut uses_slot = false;
    while let Some(&byte) = rest.first() {
        // A one-letter string occurs in the middle of many names by chance.
        let found = word
            .slots()
            .zip(0..)
            .filter(|(text, _)| text.len() > usize::from(literal) && rest.starts_with(text));
        match found.max_by_key(|&(text, slot)| (text.len(), Reverse(slot))) {
            Some((text, slot)) => {
                push_slot(&mut template, slot);
                (rest, uses_slot) = (&rest[text.len()..], true);
            }
            None => {
                template.push(byte);
                (rest, literal) = (&rest[1..], true);
            }
        }
    }
    template.push(END);
    (uses_slot && word.name.len() <= ibl_syntax::MAX_STRING).then_some(template)
}

/// Divides words that would share a shape by their templates. A template that is not worth a shape is not used.
pub(crate) fn divide<'w, T>(words: impl Iterator<Item = (T, &'w Class)>) -> Vec<(Vec<u8>, Vec<T>)> {
    let mut groups = FxHashMap::<_, (usize, Vec<T>)>::default();
    for (id, word) in words {
        let (saved, members) = groups
            .entry(template(word).unwrap_or_else(|| NONE.to_vec()))
            .or_default();
        *saved += word.name.len();
        members.push(id);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_unstable_by(|(a, (saved_a, _)), (b, (saved_b, _))| (saved_b, a).cmp(&(saved_a, b)));
    let mut divided = Vec::new();
    let mut rest = Vec::new();
    for (template, (saved, members)) in groups {
        if template != NONE && (divided.is_empty() || saved > SHAPE) {
            divided.push((template, members));
        } else {
            rest.extend(members);
        }
    }
    divided.extend((!rest.is_empty()).then(|| (NONE.to_vec(), rest)));
    divided
}
