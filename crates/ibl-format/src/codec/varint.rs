//! Unsigned LEB128 integers.

/// Appends `value`.
#[inline]
pub fn push(bytes: &mut Vec<u8>, value: impl Into<u64>) {
    let mut value = value.into();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// Takes an integer of at most 63 bits from the front of `bytes`.
#[inline]
pub fn take_wide(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for (i, &byte) in bytes.iter().take(9).enumerate() {
        value |= u64::from(byte & 0x7F) << (7 * i);
        if byte < 0x80 {
            *bytes = &bytes[i + 1..];
            return Some(value);
        }
    }
    None
}

/// Takes an integer of at most 32 bits from the front of `bytes`.
#[inline(always)]
pub fn take(bytes: &mut &[u8]) -> Option<u32> {
    let (value, rest) = match **bytes {
        [a @ ..0x80, ref rest @ ..] => (u32::from(a), rest),
        [a, b @ ..0x80, ref rest @ ..] => (u32::from(a & 0x7F) | u32::from(b) << 7, rest),
        [a, b, c @ ..0x80, ref rest @ ..] => (
            u32::from(a & 0x7F) | u32::from(b & 0x7F) << 7 | u32::from(c) << 14,
            rest,
        ),
        _ => return take_wide(bytes)?.try_into().ok(),
    };
    *bytes = rest;
    Some(value)
}

/// Like [`take`], and faster where integers of one and of two bytes come in no order.
#[inline(always)]
pub(crate) fn take_unpredictable(bytes: &mut &[u8]) -> Option<u32> {
    match **bytes {
        [a, b, ..] if a & b < 0x80 => {
            let more = a >> 7;
            *bytes = &bytes[1 + usize::from(more)..];
            Some(u32::from(a & 0x7F) | u32::from(b * more) << 7)
        }
        _ => take(bytes),
    }
}

/// Appends `text` with its length in front.
pub fn push_bytes(bytes: &mut Vec<u8>, text: &[u8]) {
    push(bytes, text.len() as u64);
    bytes.extend_from_slice(text);
}

/// Takes a length and that many bytes from the front of `bytes`.
#[inline]
pub fn take_bytes<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take(bytes)?;
    bytes.split_off(..length as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_readers_take_what_was_pushed_whatever_follows() {
        for value in (0..32)
            .flat_map(|bits| [(1u32 << bits) - 1, 1 << bits])
            .chain([u32::MAX])
        {
            let mut pushed = Vec::new();
            push(&mut pushed, value);
            for reader in [take, take_unpredictable] {
                for after in [&[][..], &[0], &[0x7F], &[0x80], &[0xFF, 0xFF]] {
                    let mut bytes = &[&pushed, after].concat()[..];
                    assert_eq!((reader(&mut bytes), bytes), (Some(value), after));
                }
                assert_eq!(reader(&mut &pushed[..pushed.len() - 1]), None);
            }
        }
    }
}
