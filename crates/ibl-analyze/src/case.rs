//! Capitals.

use once_cell::race::OnceBox;

/// The characters below this are Latin, Greek, Cyrillic, Armenian, Hebrew and Arabic.
const TABULATED: u32 = 0x800;

/// What the standard library says about a character, and searches long tables for.
#[derive(Clone, Copy)]
struct Facts {
    small: char,
    is_capital: bool,
    is_small: bool,
    is_alphabetic: bool,
}

impl Facts {
    fn search(letter: char) -> Self {
        Facts {
            small: letter.to_lowercase().next().unwrap_or(letter),
            is_capital: letter.is_uppercase(),
            is_small: letter.is_lowercase(),
            is_alphabetic: letter.is_alphabetic(),
        }
    }

    #[inline(always)]
    fn of(letter: char) -> Self {
        const BLOCK: u32 = 128;
        // Threads that race each fill a block. None waits for another, which a forked child would do forever.
        static BLOCKS: [OnceBox<[Facts; BLOCK as usize]>; (TABULATED / BLOCK) as usize] =
            [const { OnceBox::new() }; _];
        let code = u32::from(letter);
        let Some(block) = BLOCKS.get((code / BLOCK) as usize) else {
            return Facts::search(letter);
        };
        let fill = || {
            let letter = |at| char::from_u32(code / BLOCK * BLOCK + at as u32).unwrap_or_default();
            Box::new(std::array::from_fn(|at| Facts::search(letter(at))))
        };
        block.get_or_init(fill)[(code % BLOCK) as usize]
    }
}

/// Whether a text has a letter.
#[inline]
pub(crate) fn has_letter(text: &str) -> bool {
    text.contains(|letter| Facts::of(letter).is_alphabetic)
}

/// Which letters of a token are capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Casing {
    /// The first letter is none, or the script has none.
    Lower,
    Capitalised,
    /// At least two capitals, and no small letter.
    Upper,
}

impl Casing {
    pub fn of(token: &str) -> Self {
        if !starts_with_capital(token) {
            return Casing::Lower;
        }
        let mut capitals = 0;
        for letter in token.chars() {
            let facts = Facts::of(letter);
            if facts.is_small {
                return Casing::Capitalised;
            }
            capitals += usize::from(facts.is_capital);
        }
        if capitals > 1 {
            Casing::Upper
        } else {
            Casing::Capitalised
        }
    }
}

/// Whether the first character is a capital.
#[inline]
pub fn starts_with_capital(text: &str) -> bool {
    text.starts_with(|letter| Facts::of(letter).is_capital)
}

/// The small letter of a capital. Each letter stays one letter, so `İ` becomes `i`.
#[inline]
pub fn small(letter: char) -> char {
    Facts::of(letter).small
}

/// Appends `text` in small letters.
#[inline]
pub fn push_lower(text: &str, out: &mut String) {
    if text.is_ascii() {
        let start = out.len();
        out.push_str(text);
        out[start..].make_ascii_lowercase();
    } else if text.chars().all(|letter| small(letter) == letter) {
        out.push_str(text);
    } else if text.contains('Σ') {
        // Only the whole text tells whether a sigma is final.
        out.push_str(&text.to_lowercase());
    } else {
        out.extend(text.chars().map(small));
    }
}

/// `text` in small letters.
pub fn lower(text: &str) -> String {
    let mut lower = String::new();
    push_lower(text, &mut lower);
    lower
}

/// Appends `text` with its first letter as a capital, or as a small letter.
#[inline]
pub(crate) fn push_with_initial(text: &str, capital: bool, out: &mut String) {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) if capital && first.is_ascii() => out.push(first.to_ascii_uppercase()),
        Some(first) if capital => out.extend(first.to_uppercase()),
        Some(first) => out.push(small(first)),
        None => {}
    }
    out.push_str(letters.as_str());
}

/// Whether two texts differ at most in case.
#[inline]
pub(crate) fn same_letters(first: &str, second: &str) -> bool {
    if first == second {
        return true;
    }
    // Texts that differ mostly do so at their ends.
    let mut others = second.chars().rev();
    let has_twin = |own| {
        others
            .next()
            .is_some_and(|other| own == other || small(own) == small(other))
    };
    first.chars().rev().all(has_twin) && others.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_capital_is_not_upper_case() {
        assert_eq!(Casing::of("I"), Casing::Capitalised);
        assert_eq!(Casing::of("U.S."), Casing::Upper);
        assert_eq!(Casing::of("McDonald"), Casing::Capitalised);
        assert_eq!(Casing::of("iPhone"), Casing::Lower);
        assert_eq!(Casing::of("中文"), Casing::Lower);
    }

    #[test]
    fn lower_case_has_a_final_sigma_and_no_stray_dot() {
        assert_eq!(lower("ΟΔΟΣ"), "οδος");
        assert_eq!(lower("İstanbul"), "istanbul");
    }
}
