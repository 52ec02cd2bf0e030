//! Flags, in the four notations that `FLAG` selects.

use super::text;
use crate::error::excerpt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Flag(u32);

/// The flags of a stem, or those that an affix passes on. They are sorted and distinct.
#[derive(Clone, Default)]
pub(super) struct Flags(std::rc::Rc<[Flag]>);

impl Flags {
    pub fn has(&self, flag: Flag) -> bool {
        self.0.binary_search(&flag).is_ok()
    }

    /// For a flag with a special meaning, which a dictionary need not declare.
    pub fn has_special(&self, flag: Option<Flag>) -> bool {
        flag.is_some_and(|flag| self.has(flag))
    }

    pub fn iter(&self) -> impl Iterator<Item = Flag> {
        self.0.iter().copied()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Byte,
    TwoBytes,
    Number,
    Character,
}

impl Notation {
    pub fn of(aff: &[u8]) -> Result<Self, String> {
        let Some(name) = text::setting(aff, "FLAG") else {
            return Ok(Self::Byte);
        };
        match name.to_ascii_lowercase().as_slice() {
            b"long" => Ok(Self::TwoBytes),
            b"num" => Ok(Self::Number),
            b"utf-8" => Ok(Self::Character),
            _ => Err(format!(
                "FLAG is `{}`, not long, num or UTF-8",
                excerpt(&String::from_utf8_lossy(name))
            )),
        }
    }

    /// The flag that `written` starts with.
    pub fn first(self, written: &[u8]) -> Option<Flag> {
        match (self, written) {
            // Hunspell reads the end of the string as the second byte.
            (Self::TwoBytes, &[only]) => Some(Flag(u32::from(only) << 8)),
            _ => self.in_order(written).first().copied(),
        }
    }

    pub fn all(self, written: &[u8]) -> Flags {
        let mut flags = self.in_order(written);
        flags.sort_unstable();
        flags.dedup();
        Flags(flags.into())
    }

    /// Like Hunspell, this passes over what is no flag, such as an odd last byte.
    fn in_order(self, written: &[u8]) -> Vec<Flag> {
        match self {
            Self::Byte => written.iter().map(|&byte| Flag(byte.into())).collect(),
            Self::TwoBytes => {
                let (pairs, _) = written.as_chunks();
                let flag = |&pair: &[u8; 2]| Flag(u16::from_be_bytes(pair).into());
                pairs.iter().map(flag).collect()
            }
            Self::Number => {
                let numbers = written.split(|&byte| byte == b',');
                let numbers = numbers.filter_map(text::leading_number);
                let numbers = numbers.filter_map(|number| u32::try_from(number).ok());
                numbers.map(Flag).collect()
            }
            Self::Character => {
                let characters = String::from_utf8_lossy(written);
                characters.chars().map(|c| Flag(c.into())).collect()
            }
        }
    }

    /// The flag as it can stand in the name of a class. A sign is given by its code: `x27`.
    pub fn name(self, Flag(code): Flag) -> String {
        let spelt = |code: u32| match char::from_u32(code) {
            Some(c) if c.is_alphanumeric() => c.to_string(),
            _ => format!("x{code:02x}"),
        };
        match self {
            Self::Byte | Self::Character => spelt(code),
            Self::TwoBytes => spelt(code >> 8) + &spelt(code & 0xff),
            Self::Number => code.to_string(),
        }
    }
}
