//! Columns of numbers: how they are written, and whether they count anything.

use rustc_hash::FxHashMap;

/// Signs that only ever stand between the thousands.
const GROUP_SIGNS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\'', '’', '_'];
/// Relative frequencies are multiplied by at most this.
const MAX_SCALE: f64 = 1e9;

/// How the numbers of one column are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) enum Notation {
    /// `1234`, `1,234` or `1.234`.
    Whole,
    /// `0.25` or `0,25`. Multiplied by `scale`, the least of them counts as 1.
    Fraction { scale: f64 },
}

impl Notation {
    /// `None` unless nearly all the values are numbers.
    pub fn of(values: &[&str]) -> Option<Self> {
        let wholes = values.iter().filter_map(|value| whole(value)).count();
        let numbers = values.iter().filter(|value| is_number(value)).count();
        if values.is_empty() || numbers * 10 < values.len() * 9 {
            return None;
        }
        if wholes == numbers {
            return Some(Notation::Whole);
        }
        let fractions = values.iter().filter_map(|value| fraction(value));
        let least = fractions.filter(|&number| number > 0.0).fold(1.0, f64::min);
        let scale = least.recip().min(MAX_SCALE);
        Some(Notation::Fraction { scale })
    }

    pub fn count(self, cell: &str) -> Option<u64> {
        let scaled = |scale: f64| {
            let number = fraction(cell).filter(|&number| number >= 0.0)?;
            Some((number * scale).round() as u64)
        };
        match self {
            Notation::Whole => whole(cell).or_else(|| scaled(1.0)),
            Notation::Fraction { scale } => scaled(scale),
        }
    }
}

pub(in crate::formats) fn is_number(text: &str) -> bool {
    whole(text).is_some() || fraction(text).is_some()
}

fn whole(text: &str) -> Option<u64> {
    let mut groups = text.split(|c| GROUP_SIGNS.contains(&c) || c == ',' || c == '.');
    let first = groups.next()?;
    let mut number = digits(first)?;
    for group in groups {
        if group.len() != 3 || first.len() > 3 || first.starts_with('0') {
            return None;
        }
        number = number.checked_mul(1000)?.checked_add(digits(group)?)?;
    }
    Some(number)
}

fn digits(text: &str) -> Option<u64> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}

fn fraction(text: &str) -> Option<f64> {
    // Rust would also read the words `inf` and `nan`.
    if !text.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let text = text.replace(GROUP_SIGNS, "");
    let plain = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), Some(point)) if comma < point => text.replace(',', ""),
        (Some(_), _) => text.replace('.', "").replace(',', "."),
        (None, _) => text,
    };
    plain.parse().ok()
}

/// What the numbers of a column stand for, to judge by themselves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// They number the rows.
    Serial,
    Counts,
    /// Persons, the slots of a paradigm, classes, or anything else.
    Codes,
}

pub(super) fn purpose(values: &[&str], notation: Notation) -> Purpose {
    let numbers: Vec<u64> = values.iter().filter_map(|v| notation.count(v)).collect();
    let is_padded =
        |value: &&str| value.len() > 1 && value.starts_with('0') && digits(value).is_some();
    // Negative numbers are costs or logarithms.
    if numbers.len() * 10 < values.len() * 9 || values.iter().any(is_padded) {
        return Purpose::Codes;
    }
    let steps = numbers.windows(2);
    let next_ones = steps
        .clone()
        .filter(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    if numbers.len() >= 3 && numbers.is_sorted() && next_ones.count() * 2 > steps.len() {
        return Purpose::Serial;
    }

    let mut uses = FxHashMap::<u64, usize>::default();
    for &number in &numbers {
        *uses.entry(number).or_default() += 1;
    }
    let mut sorted = numbers.clone();
    sorted.sort_unstable();
    let (Some(&least), Some(&greatest)) = (sorted.first(), sorted.last()) else {
        return Purpose::Codes;
    };
    // Most words are rare and a few are very common, while codes and identifiers are spread evenly.
    let median = sorted[sorted.len() / 2];
    let is_skewed = if numbers.len() >= 100 {
        let rare_are_commonest = uses[&least] * 2 >= numbers.len() && least <= 1 && uses.len() > 4;
        greatest / 10 >= median.max(1) || rare_are_commonest
    } else {
        greatest > 20 && uses.len() * 2 > numbers.len() && greatest / 2 >= least
    };
    if is_skewed || notation != Notation::Whole {
        Purpose::Counts
    } else {
        Purpose::Codes
    }
}
