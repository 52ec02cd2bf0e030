//! Natural logarithms, and weights that are added to them, as whole numbers.

/// A stored logarithm counts in steps of one over this.
const STEPS: f32 = 12.0;
/// The number that stands for 0. One byte then holds logarithms from about -10 to 10.
const ZERO: f32 = 128.0;

/// The number for a logarithm. One beyond the range gets that of the nearest end.
pub(crate) fn encode(logarithm: f32) -> u32 {
    (logarithm * STEPS + ZERO).round().clamp(0.0, 255.0) as u32
}

/// The logarithm that a number stands for.
#[inline]
pub(crate) fn decode(number: u32) -> f32 {
    (number.min(255) as f32 - ZERO) / STEPS
}
