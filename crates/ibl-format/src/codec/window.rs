//! Eight bytes at a time, as a little-endian integer.

/// The bytes in a window.
pub(crate) const WINDOW: usize = 8;

/// The window from `start` on, if all of it is there.
#[inline(always)]
pub(crate) fn at(bytes: &[u8], start: usize) -> Option<u64> {
    bytes
        .get(start..start.wrapping_add(WINDOW))?
        .first_chunk()
        .map(|&window| u64::from_le_bytes(window))
}

/// Sets the high bit of each byte of `window` that is `wanted`. The lowest bit set is always a match, and
/// those above it may be false.
#[inline(always)]
pub(crate) fn candidates(window: u64, wanted: u8) -> u64 {
    const LOW: u64 = u64::MAX / 0xFF;
    let differs = window ^ (LOW * u64::from(wanted));
    differs.wrapping_sub(LOW) & !differs & LOW << 7
}
