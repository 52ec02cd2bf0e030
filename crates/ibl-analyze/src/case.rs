//! Capitals.

use once_cell::race::OnceBox;

/// The characters below this are Latin, Greek, Cyrillic, Armenian, Hebrew and Arabic.
const TABULATED: u32 = 0x800;

// What a character is.
const LETTER: u8 = 1;
const CAPITAL: u8 = 2;
const SMALL: u8 = 4;
/// It is not its own small letter.
const LOWERS: u8 = 8;
/// It is not one of a pair of a capital and a small letter that lead to each other, as `ß` and `ς` are not.
const UNPAIRED: u8 = 16;

/// What the standard library says about a character, and searches long tables for.
#[derive(Clone, Copy)]
struct Facts {
    small: char,
    /// Unless that is several letters.
    capital: Option<char>,
    kinds: u8,
}

fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    letters.next().filter(|_| letters.len() == 0)
}

static ASCII_KINDS: [u8; 128] = {
    let mut kinds = [0; 128];
    let mut letter = 0;
    while letter < 26 {
        kinds[b'a' as usize + letter] = LETTER | SMALL;
        kinds[b'A' as usize + letter] = LETTER | CAPITAL | LOWERS;
        letter += 1;
    }
    kinds
};

impl Facts {
    #[inline(never)]
    fn search(letter: char) -> Self {
        let small = letter.to_lowercase().next().unwrap_or(letter);
        let capital = only(letter.to_uppercase());
        let is_paired = capital.is_some_and(|capital| {
            (letter == small || letter == capital)
                && only(small.to_uppercase()) == Some(capital)
                && only(capital.to_lowercase()) == Some(small)
        });
        let kinds = [
            (LETTER, letter.is_alphabetic()),
            (CAPITAL, letter.is_uppercase()),
            (SMALL, letter.is_lowercase()),
            (LOWERS, small != letter),
            (UNPAIRED, !is_paired),
        ];
        Facts {
            small,
            capital,
            kinds: kinds
                .iter()
                .map(|&(kind, holds)| kind * u8::from(holds))
                .sum(),
        }
    }

    #[inline(always)]
    fn of(letter: char) -> Self {
        const BLOCK: u32 = 128;
        // Threads that race each fill a block. None waits for another, which a forked child would do forever.
        static BLOCKS: [OnceBox<[Facts; BLOCK as usize]>; (TABULATED / BLOCK) as usize] =
            [const { OnceBox::new() }; _];
        if letter.is_ascii() {
            return Facts {
                small: letter.to_ascii_lowercase(),
                capital: Some(letter.to_ascii_uppercase()),
                kinds: ASCII_KINDS[letter as usize],
            };
        }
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
    text.contains(|letter| Facts::of(letter).kinds & LETTER != 0)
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

/// The kinds of characters that a text has, found in one pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lettering {
    first: u8,
    rest: u8,
}

impl Lettering {
    #[inline]
    pub fn of(text: &str) -> Self {
        let mut kinds = text.chars().map(|letter| Facts::of(letter).kinds);
        Lettering {
            first: kinds.next().unwrap_or(0),
            rest: kinds.fold(0, |all, own| all | own),
        }
    }

    fn has(self, kinds: u8) -> bool {
        (self.first | self.rest) & kinds != 0
    }

    pub fn has_letter(self) -> bool {
        self.has(LETTER)
    }

    pub fn has_case(self) -> bool {
        self.has(CAPITAL | SMALL)
    }

    /// Whether [`lower`] leaves the text as it is.
    pub fn is_lower(self) -> bool {
        !self.has(LOWERS)
    }

    pub fn casing(self) -> Casing {
        if self.first & CAPITAL == 0 {
            Casing::Lower
        } else if self.has(SMALL) || self.rest & CAPITAL == 0 {
            Casing::Capitalised
        } else {
            Casing::Upper
        }
    }

    /// Whether the text is in small letters after its first, and each letter has just one other case.
    fn is_usual(self) -> bool {
        !self.has(UNPAIRED) && self.rest & LOWERS == 0
    }

    /// Whether the text is usual or all in capitals. Its usual spellings are then those with a small and a capital
    /// first letter, and any other has the text in small letters as its [`unusual_key`].
    pub fn is_regular(self) -> bool {
        self.is_usual() || self.casing() == Casing::Upper && !self.has(UNPAIRED)
    }
}

/// What a form has in common with its other cases, unless it has only a first letter to change.
pub fn unusual_key(form: &str) -> Option<String> {
    if Lettering::of(form).is_usual() {
        return None;
    }
    let capitals = form.chars().map(small).flat_map(char::to_uppercase);
    Some(capitals.map(small).collect())
}

/// Whether the first character is a capital.
#[inline]
pub fn starts_with_capital(text: &str) -> bool {
    text.starts_with(|letter| Facts::of(letter).kinds & CAPITAL != 0)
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
        Some(first) if capital => match Facts::of(first).capital {
            Some(one) => out.push(one),
            None => out.extend(first.to_uppercase()),
        },
        Some(first) => out.push(small(first)),
        None => {}
    }
    out.push_str(letters.as_str());
}

/// Whether two texts differ at most in case.
#[inline]
pub(crate) fn same_letters(first: &str, second: &str) -> bool {
    // Texts that differ mostly do so at their ends.
    if let (Some(own @ ..0x80), Some(other @ ..0x80)) =
        (first.bytes().last(), second.bytes().last())
        && !own.eq_ignore_ascii_case(&other)
    {
        return false;
    } else if first == second {
        return true;
    }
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
        assert_eq!(Lettering::of("I").casing(), Casing::Capitalised);
        assert_eq!(Lettering::of("U.S.").casing(), Casing::Upper);
        assert_eq!(Lettering::of("McDonald").casing(), Casing::Capitalised);
        assert_eq!(Lettering::of("iPhone").casing(), Casing::Lower);
        assert_eq!(Lettering::of("中文").casing(), Casing::Lower);
    }

    #[test]
    fn the_key_of_an_unusual_form_is_what_its_regular_spellings_give() {
        for (form, token) in [
            ("iPhone", "Iphone"),
            ("Straße", "STRASSE"),
            ("USA", "usa"),
            ("İzmir", "izmir"),
            ("ılık", "ILIK"),
            ("οδος", "ΟΔΟΣ"),
        ] {
            assert!(Lettering::of(token).is_regular(), "{token}");
            assert_eq!(unusual_key(form), Some(token.chars().map(small).collect()));
        }
        assert_eq!(["Haus", "ёж", "中文"].map(unusual_key), [None, None, None]);
        assert!(!Lettering::of("hAus").is_regular() && !Lettering::of("Fuß").is_regular());
    }

    #[test]
    fn lower_case_has_a_final_sigma_and_no_stray_dot() {
        assert_eq!(lower("ΟΔΟΣ"), "οδος");
        assert_eq!(lower("İstanbul"), "istanbul");
    }
}
