//! Capitals.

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
            if letter.is_lowercase() {
                return Casing::Capitalised;
            }
            capitals += usize::from(letter.is_uppercase());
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
    text.starts_with(char::is_uppercase)
}

/// The small letter of a capital. Each letter stays one letter, so `İ` becomes `i`.
#[inline]
pub fn small(letter: char) -> char {
    if letter.is_ascii() {
        return letter.to_ascii_lowercase();
    }
    letter.to_lowercase().next().unwrap_or(letter)
}

/// Appends `text` in small letters.
#[inline]
pub fn push_lower(text: &str, out: &mut String) {
    if text.is_ascii() {
        let start = out.len();
        out.push_str(text);
        out[start..].make_ascii_lowercase();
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
        Some(first) if capital => out.extend(first.to_uppercase()),
        Some(first) => out.push(small(first)),
        None => {}
    }
    out.push_str(letters.as_str());
}

/// Whether two texts differ at most in case.
#[inline]
pub(crate) fn same_letters(first: &str, second: &str) -> bool {
    first == second || first.chars().map(small).eq(second.chars().map(small))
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
