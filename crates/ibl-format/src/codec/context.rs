//! The context of a mapping's rule: what stands before its match, and what after it.

use super::varint;

/// How many bytes on either side of a match a context can see. A set of offsets is then one integer.
const REACH: usize = 127;

const NEGATED: u8 = 1;
const EDGE: u8 = 2;
const REPEATED: u8 = 4;

/// One step of a context.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    /// It matches any of these. None is empty.
    pub texts: Vec<String>,
    /// It matches any one character that is not among the texts instead.
    pub negated: bool,
    /// It also matches nothing, at the end of the string.
    pub edge: bool,
    /// It matches any number of times.
    pub repeated: bool,
}

/// Which way a context is read from the match.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// The stored form of a context. Both lists are in written order. Without any item it is empty.
pub fn encode(left: &[Item], right: &[Item]) -> Vec<u8> {
    fn push_item(bytes: &mut Vec<u8>, item: &Item) {
        let flag = |holds: bool, bit: u8| if holds { bit } else { 0 };
        bytes.push(
            flag(item.negated, NEGATED) | flag(item.edge, EDGE) | flag(item.repeated, REPEATED),
        );
        let mut texts = Vec::new();
        for text in &item.texts {
            varint::push_bytes(&mut texts, text.as_bytes());
        }
        varint::push_bytes(bytes, &texts);
    }
    let mut bytes = Vec::new();
    if left.is_empty() && right.is_empty() {
        return bytes;
    }
    let mut leftwards = Vec::new();
    for item in left.iter().rev() {
        push_item(&mut leftwards, item);
    }
    varint::push_bytes(&mut bytes, &leftwards);
    for item in right {
        push_item(&mut bytes, item);
    }
    bytes
}

/// Whether a stored context holds between two texts. `None` if it is malformed.
pub(crate) fn holds(mut context: &[u8], before: &[u8], after: &[u8]) -> Option<bool> {
    if context.is_empty() {
        return Some(true);
    }
    let left = varint::take_bytes(&mut context)?;
    Some(matches(left, before, Side::Left)? && matches(context, after, Side::Right)?)
}

/// Whether all of a stored context can be read.
pub(crate) fn is_sound(mut context: &[u8]) -> bool {
    let items_are_sound = |mut items: &[u8]| {
        while let Some(&flags) = items.split_off_first() {
            let mut texts = varint::take_bytes(&mut items).filter(|_| flags < 8)?;
            while !texts.is_empty() {
                str::from_utf8(varint::take_bytes(&mut texts)?)
                    .ok()
                    .filter(|text| !text.is_empty())?;
            }
        }
        Some(())
    };
    context.is_empty()
        || varint::take_bytes(&mut context)
            .and_then(items_are_sound)
            .and(items_are_sound(context))
            .is_some()
}

fn matches(mut items: &[u8], text: &[u8], side: Side) -> Option<bool> {
    // Bit `n` says that the items so far can cover the `n` bytes next to the match.
    let mut covered = 1_u128;
    while covered != 0
        && let Some(&flags) = items.split_off_first()
    {
        let texts = varint::take_bytes(&mut items)?;
        let is_repeated = flags & REPEATED != 0;
        let mut next = if is_repeated { covered } else { 0 };
        let mut pending = covered;
        while pending != 0 {
            let offset = pending.trailing_zeros() as usize;
            pending &= pending - 1;
            let rest = match side {
                Side::Left => &text[..text.len() - offset],
                Side::Right => &text[offset..],
            };
            let reached = lengths(flags, texts, rest, side)? << offset;
            if is_repeated {
                pending |= reached & !next;
            }
            next |= reached;
        }
        covered = next;
    }
    Some(covered != 0)
}

/// The set of the lengths that an item can match next to the end of `rest` where the match is.
fn lengths(flags: u8, mut texts: &[u8], rest: &[u8], side: Side) -> Option<u128> {
    if rest.is_empty() {
        return Some((flags & EDGE != 0).into());
    }
    let mut lengths = 0_u128;
    while !texts.is_empty() {
        let text = varint::take_bytes(&mut texts)?;
        // The first comparison spares most calls of the second.
        let is_there = match side {
            Side::Left => rest.last() == text.last() && rest.ends_with(text),
            Side::Right => rest.first() == text.first() && rest.starts_with(text),
        };
        if is_there && text.len() <= REACH {
            lengths |= 1 << text.len();
        }
    }
    if flags & NEGATED == 0 {
        return Some(lengths);
    }
    let continues = |byte: &&u8| **byte & 0xC0 == 0x80;
    let inner = match side {
        Side::Left => rest.iter().rev().take(3).take_while(continues).count(),
        Side::Right => rest[1..].iter().take(3).take_while(continues).count(),
    };
    Some(if lengths == 0 {
        1 << (inner + 1).min(rest.len())
    } else {
        0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn any_of(letters: &str) -> Item {
        Item {
            texts: letters.chars().map(String::from).collect(),
            ..Item::default()
        }
    }

    #[test]
    fn a_repeated_item_leads_to_the_last_vowel() {
        let others = Item {
            negated: true,
            repeated: true,
            ..any_of("aeü")
        };
        let context = encode(&[any_of("eü"), others], &[]);
        assert!(is_sound(&context));
        for (before, wanted) in [
            ("türk", true),
            ("kaleş", true),
            ("elma", false),
            ("eşkarç", false),
            ("", false),
        ] {
            assert_eq!(
                holds(&context, before.as_bytes(), b""),
                Some(wanted),
                "{before}"
            );
        }
    }

    #[test]
    fn a_negated_item_needs_a_letter_unless_it_allows_the_edge() {
        let no_vowel = Item {
            negated: true,
            ..any_of("a")
        };
        let or_edge = Item {
            edge: true,
            ..no_vowel.clone()
        };
        assert_eq!(holds(&encode(&[], &[no_vowel]), b"", b""), Some(false));
        let context = encode(&[], &[or_edge]);
        assert_eq!(
            [&b""[..], b"b", b"a"].map(|after| holds(&context, b"", after)),
            [Some(true), Some(true), Some(false)]
        );
    }
}
