//! One `PFX` or `SFX` line: what it strips, what it adds, and on which condition.

use super::fields::Fields;
use super::flags::Flags;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Prefix,
    Suffix,
}

impl Side {
    pub fn other(self) -> Self {
        match self {
            Self::Prefix => Self::Suffix,
            Self::Suffix => Self::Prefix,
        }
    }
}

pub(super) struct Rule {
    pub side: Side,
    /// Whether it combines with an affix of the other side.
    pub crosses: bool,
    pub strip: String,
    pub add: String,
    pub condition: Condition,
    /// The flags of the affixes that may follow it, and its own special flags.
    pub continuation: Flags,
    pub fields: Rc<Fields>,
}

impl Rule {
    /// The word with this affix, if the rule applies. Only with `FULLSTRIP` may it strip all of the word.
    pub fn apply(&self, word: &str, may_strip_all: bool) -> Option<String> {
        let rest = match self.side {
            Side::Prefix => word.strip_prefix(&self.strip)?,
            Side::Suffix => word.strip_suffix(&self.strip)?,
        };
        if rest.is_empty() && !may_strip_all || !self.condition.holds(word, self.side) {
            return None;
        }
        Some(match self.side {
            Side::Prefix => [&self.add, rest].concat(),
            Side::Suffix => [rest, &self.add].concat(),
        })
    }
}

/// A set for each character at one end of a word: `[^aeiou]y`.
#[derive(Default)]
pub(super) struct Condition(Vec<Characters>);

struct Characters {
    listed: Vec<char>,
    is_negated: bool,
}

impl Condition {
    /// Brackets have no ranges and no escapes. One that is not closed runs to the end.
    pub fn parse(text: &str) -> Self {
        let mut sets = Vec::new();
        let mut chars = text.chars().peekable();
        while let Some(c) = chars.next() {
            let is_negated = c == '.' || c == '[' && chars.next_if_eq(&'^').is_some();
            let mut listed = match c {
                '.' => Vec::new(),
                '[' => chars.by_ref().take_while(|&c| c != ']').collect(),
                _ => vec![c],
            };
            listed.sort_unstable();
            sets.push(Characters { listed, is_negated });
        }
        Self(sets)
    }

    fn holds(&self, word: &str, side: Side) -> bool {
        let mut chars = word.chars();
        match side {
            Side::Prefix => self.0.iter().all(|set| set.has(chars.next())),
            Side::Suffix => self.0.iter().rev().all(|set| set.has(chars.next_back())),
        }
    }
}

impl Characters {
    fn has(&self, c: Option<char>) -> bool {
        c.is_some_and(|c| self.listed.binary_search(&c).is_ok() != self.is_negated)
    }
}
