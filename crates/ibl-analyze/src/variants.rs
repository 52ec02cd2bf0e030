//! Other spellings of a token: what keyboards, typesetters and capitals do to a listed form.

use crate::case::{Casing, Lettering, push_lower, push_with_initial, small};
use crate::finder::{Finder, Wanted};
use crate::learnt::Sections;
use crate::member::Member;
use crate::place::Place;
use crate::reading::Origin;
use crate::setup::Setup;
use ibl::Error;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A token is tried in at most this many spellings, each in every case.
const MAX_SPELLINGS: usize = 32;

/// Any of these may stand for any other.
const APOSTROPHES: [char; 3] = ['\'', '’', 'ʼ'];
/// The last three are typed for an apostrophe too, and no lexicon means them.
const TYPED_APOSTROPHES: [char; 6] = ['\'', '’', 'ʼ', '‘', '´', '`'];
const HYPHENS: [char; 3] = ['-', '\u{2010}', '\u{2011}'];
const ACUTE: char = '\u{301}';
const GRAVE: char = '\u{300}';

/// Whether a character only guides the breaking of lines or the direction of text.
fn is_invisible(letter: char) -> bool {
    matches!(
        letter,
        '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}'
    )
}

fn is_ligature(letter: char) -> bool {
    matches!(letter, 'Ĳ' | 'ĳ' | '\u{FB00}'..='\u{FB06}' | '\u{FB13}'..='\u{FB17}')
}

fn is_greek(letter: char) -> bool {
    matches!(letter, '\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}')
}

/// Whether a character has an acute or a grave, or is one.
fn is_accented(letter: char) -> bool {
    let mut accented = false;
    unicode_normalization::char::decompose_canonical(letter, |piece| {
        accented |= piece == ACUTE || piece == GRAVE;
    });
    accented
}

/// Whether [`plain`] may change a character.
#[inline]
fn may_be_special(letter: char) -> bool {
    // The plain Cyrillic letters are too common to be decomposed each time.
    !matches!(letter, '\0'..='\x7F' | 'А'..='я')
        && (is_invisible(letter)
            || is_ligature(letter)
            || HYPHENS.contains(&letter)
            || is_accented(letter))
}

/// Whether some general rule may spell a character otherwise.
#[inline]
fn may_vary(letter: char) -> bool {
    if letter.is_ascii() {
        return matches!(letter, '-' | '\'' | '`');
    }
    matches!(letter, 'е' | 'Е')
        || TYPED_APOSTROPHES.contains(&letter)
        || is_greek(letter)
        || may_be_special(letter)
}

/// Whether the lexicon has a character in some form, if the archive says so.
fn is_in_alphabet(setup: &Setup, letter: char) -> Option<bool> {
    let alphabet = setup.learnt().alphabet?;
    let known = |other: char| alphabet.contains(other);
    Some(known(letter) || letter.to_lowercase().any(known))
}

/// The token without what no word has: invisible characters, ligatures, special hyphens and stress marks.
///
/// An accent is a stress mark if no listed form has the letter with it.
pub(crate) fn plain(setup: &Setup, token: &str) -> Option<String> {
    if !token.contains(may_be_special) {
        return None;
    }
    let mut plain = String::new();
    for letter in token.chars() {
        if is_invisible(letter) {
            continue;
        } else if is_ligature(letter) {
            plain.extend(std::iter::once(letter).nfkc());
        } else if HYPHENS.contains(&letter) {
            plain.push('-');
        } else if let Some(bare) = without_stress(setup, letter) {
            plain.push_str(&bare);
        } else {
            plain.push(letter);
        }
    }
    (plain != token && !plain.is_empty()).then(|| plain.nfc().collect())
}

fn without_stress(setup: &Setup, letter: char) -> Option<String> {
    let is_accent = |mark: char| mark == ACUTE || mark == GRAVE;
    if !is_accented(letter) || is_greek(letter) {
        return None;
    }
    // Without an alphabet, only a mark that forms no letter is sure to be one of stress.
    let is_listed = is_in_alphabet(setup, letter).unwrap_or(!is_accent(letter));
    if is_listed && !is_accent(letter) {
        return None;
    }
    let pieces = std::iter::once(letter).nfd();
    Some(pieces.filter(|&piece| !is_accent(piece)).nfc().collect())
}

/// The offset in `token` that `offset` is in the word that was made of it. Without that word, it is the token in NFC.
pub(crate) fn offset_in(token: &str, word: Option<&str>, offset: usize) -> usize {
    let normal = ibl_syntax::nfc(token);
    let word = word.unwrap_or(&normal);
    if word == token {
        return offset;
    }
    // What was changed keeps the number of letters, once ligatures are spelt out and marks are not counted.
    let letters = |letter: char| {
        let pieces = std::iter::once(letter).nfkd();
        pieces
            .filter(|&piece| !is_combining_mark(piece) && !is_invisible(piece))
            .count()
    };
    let wanted: usize = word[..offset].chars().map(letters).sum();
    let mut passed = 0;
    for (at, letter) in token.char_indices() {
        let count = letters(letter);
        if passed >= wanted && count > 0 {
            return at;
        }
        passed += count;
    }
    token.len()
}

/// A Greek word with an acute for its grave, and without the second acute that a following clitic gives it.
fn with_greek_acute(word: &str) -> String {
    let mut accents = 0;
    let marks = word.nfd().filter_map(|piece| {
        let is_accent = matches!(piece, GRAVE | ACUTE | '\u{342}');
        accents += usize::from(is_accent);
        match piece {
            ACUTE | GRAVE if accents > 1 => None,
            GRAVE => Some(ACUTE),
            _ => Some(piece),
        }
    });
    marks.nfc().collect()
}

/// The spellings of a token, the token itself first.
struct Spellings(Vec<String>);

impl Spellings {
    fn push(&mut self, spelling: String) {
        if self.0.len() < MAX_SPELLINGS && !spelling.is_empty() && !self.0.contains(&spelling) {
            self.0.push(spelling);
        }
    }

    /// Adds what `change` makes of each spelling so far.
    fn vary(&mut self, change: impl Fn(&str) -> Vec<String>) {
        for at in 0..self.0.len() {
            for changed in change(&self.0[at]) {
                self.push(changed);
            }
        }
    }

    /// Adds each spelling with all of `written` changed to one of `listed`.
    fn unify(&mut self, written: &[char], listed: &[char]) {
        self.vary(|spelling| {
            if !spelling.contains(written) {
                return Vec::new();
            }
            let with = |letter: &char| spelling.replace(written, letter.encode_utf8(&mut [0; 4]));
            listed.iter().map(with).collect()
        });
    }

    /// Adds each spelling with one `from` changed.
    fn change_one(&mut self, from: &str, to: &str) {
        self.vary(|spelling| {
            let change = |(at, _)| [&spelling[..at], to, &spelling[at + from.len()..]].concat();
            let places = spelling.match_indices(from).take(MAX_SPELLINGS);
            places.map(change).collect()
        });
    }
}

/// `word` with every rule applied from left to right, the longest first.
fn converted(word: &str, rules: &[(&str, &str)]) -> String {
    let mut out = String::new();
    let mut rest = word;
    while let Some(letter) = rest.chars().next() {
        let matches = rules.iter().filter(|(from, _)| rest.starts_with(from));
        match matches.min_by_key(|(from, _)| std::cmp::Reverse(from.len())) {
            Some((from, to)) => {
                out.push_str(to);
                rest = &rest[from.len()..];
            }
            None => {
                out.push(letter);
                rest = &rest[letter.len_utf8()..];
            }
        }
    }
    out.nfc().collect()
}

/// The rules of the lexicons' own that match somewhere in `word`.
fn stated_rules<'s>(setup: &'s Setup, word: &str) -> Result<Vec<(&'s str, &'s str)>, Error> {
    let mut rules = Vec::new();
    for (learnt, member) in setup.all_learnt().zip(&setup.members) {
        let Some(spelling) = &learnt.spelling else {
            continue;
        };
        for rule in spelling.rules() {
            let (from, to) = rule.map_err(|damage| member.lexicon.blame(damage.into()))?;
            if !from.is_empty() && word.contains(from) {
                rules.push((from, to));
            }
        }
    }
    Ok(rules)
}

/// The other spellings that a lexicon may have for `token`. Most tokens have none.
fn other_spellings(setup: &Setup, token: &str) -> Result<Vec<String>, Error> {
    let rules = stated_rules(setup, token)?;
    if rules.is_empty() && !token.contains(may_vary) {
        return Ok(Vec::new());
    }
    let mut spellings = Spellings(vec![token.into()]);
    if !rules.is_empty() {
        spellings.push(converted(token, &rules));
    }
    spellings.vary(|spelling| Vec::from_iter(plain(setup, spelling)));
    spellings.unify(&TYPED_APOSTROPHES, &APOSTROPHES);
    let has_hyphen = spellings
        .0
        .iter()
        .any(|spelling| spelling.contains(HYPHENS));
    if has_hyphen && is_in_alphabet(setup, HYPHENS[1]) != Some(false) {
        spellings.unify(&HYPHENS, &HYPHENS[..2]);
    }
    if token.contains(is_greek) {
        spellings.vary(|spelling| vec![with_greek_acute(spelling)]);
    }
    if token.contains(['е', 'Е']) && is_in_alphabet(setup, 'ё') != Some(false) {
        spellings.change_one("Е", "Ё");
        // A word has two only if it is a compound.
        spellings.change_one("е", "ё");
        spellings.change_one("е", "ё");
    }
    for (from, to) in rules {
        spellings.change_one(from, to);
    }
    Ok(spellings.0.split_off(1))
}

/// Finds the listed forms of tokens.
#[derive(Debug, Default)]
pub(crate) struct Variants {
    recased: String,
    lower: String,
}

impl Variants {
    /// Adds the entries that are listed for `token`, as it is written or in another spelling.
    #[inline]
    pub fn add(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        (token, lettering): (&str, Lettering),
        place: Place,
    ) -> Result<(), Error> {
        if self.add_spelling(setup, finder, (token, lettering), place, Origin::Listed)? {
            return Ok(());
        }
        if token.len() > crate::setup::MAX_WORD {
            return Ok(());
        }
        if !setup.has_spelling_rules && !token.contains(may_vary) {
            return Ok(());
        }
        self.add_others(setup, finder, token, place)
    }

    #[inline(never)]
    fn add_others(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        token: &str,
        place: Place,
    ) -> Result<(), Error> {
        for spelling in other_spellings(setup, token)? {
            if self.add_spelling(
                setup,
                finder,
                (&spelling, Lettering::of(&spelling)),
                place,
                Origin::Variant,
            )? {
                break;
            }
        }
        Ok(())
    }

    /// Adds the entries of one spelling in the cases that it may stand for. Gives whether there were any.
    #[inline(always)]
    fn add_spelling(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        (spelling, lettering): (&str, Lettering),
        place: Place,
        origin: Origin,
    ) -> Result<bool, Error> {
        let found = finder.add(setup, spelling, Wanted::Exact, origin, false)?;
        // Where every word has a capital, a listed one says nothing against the others.
        let capital_is_forced = lettering.casing() != Casing::Lower && !place.is_inside();
        if found && !capital_is_forced
            || !lettering.has_case()
            || spelling.len() > crate::setup::MAX_WORD
        {
            return Ok(found);
        }
        self.add_recased(setup, finder, (spelling, lettering), found)
    }

    /// Adds the entries of a spelling's other cases. Gives whether there were any, or some had been `found` before.
    #[inline(never)]
    fn add_recased(
        &mut self,
        setup: &Setup,
        finder: &mut Finder,
        (spelling, lettering): (&str, Lettering),
        mut found: bool,
    ) -> Result<bool, Error> {
        let casing = lettering.casing();
        let mut add = |form: &str, wanted| finder.add(setup, form, wanted, Origin::Variant, true);
        self.recased.clear();
        if casing == Casing::Upper {
            self.lower.clear();
            push_lower(spelling, &mut self.lower);
            found |= add(&self.lower, Wanted::Exact)?;
            push_with_initial(&self.lower, true, &mut self.recased);
        } else {
            push_with_initial(spelling, casing == Casing::Lower, &mut self.recased);
        }

        if self.recased != spelling {
            found |= add(&self.recased, Wanted::Exact)?;
        }
        Ok(found
            || self.may_be_unusual(setup, spelling, lettering) && add(spelling, Wanted::AnyCase)?)
    }

    /// Whether a lexicon may have a spelling in a case that has not been tried.
    fn may_be_unusual(&mut self, setup: &Setup, spelling: &str, lettering: Lettering) -> bool {
        self.lower.clear();
        self.lower.extend(spelling.chars().map(small));
        let may_have = |learnt: &Sections<'_>| {
            let ranking = learnt.ranking.as_ref();
            ranking.is_none_or(|ranking| ranking.may_be_unusual(&self.lower))
        };
        // The filters know nothing of delayed words.
        let delays = |member: &Member| member.lexicon.archive().tables.delayed.is_some();
        !lettering.is_regular()
            || setup.all_learnt().any(may_have)
            || setup.members.iter().any(delays)
    }
}
