//! What each column of a table holds.

use crate::error::{Error, excerpt};
use std::{fmt, str::FromStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Form,
    Lemma,
    Tag,
    Ignored,
}

impl Role {
    /// The role of a column with this heading.
    pub fn named(heading: &str) -> Option<Self> {
        if heading.len() > 40 {
            return None;
        }
        let letters: String = heading
            .to_lowercase()
            .chars()
            .filter(|c| c.is_alphanumeric())
            .collect();
        match letters.strip_suffix('s').unwrap_or(&letters) {
            "form" | "word" | "wordform" | "fullform" | "surface" | "surfaceform" | "inflected"
            | "inflectedform" | "token" => Some(Role::Form),
            "lemma" | "lemmata" | "base" | "baseform" | "headword" | "lexeme" | "citationform" => {
                Some(Role::Lemma)
            }
            "tag" | "po" | "upo" | "postag" | "partofspeech" | "feat" | "feature" | "msd"
            | "analysi" | "morphology" => Some(Role::Tag),
            _ => None,
        }
    }
}

/// The columns of a table, parsed from a list such as `form,lemma,tag`.
///
/// `form` and `lemma` stand once each, `_` is a column to ignore, and several `tag` columns are joined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(crate) roles: Vec<Role>,
}

impl Columns {
    pub(crate) fn new(roles: Vec<Role>) -> Option<Self> {
        let once = |role| roles.iter().filter(|&&other| other == role).count() == 1;
        (once(Role::Form) && once(Role::Lemma)).then_some(Self { roles })
    }

    pub(crate) fn swap_form_and_lemma(&mut self) {
        for role in &mut self.roles {
            *role = match *role {
                Role::Form => Role::Lemma,
                Role::Lemma => Role::Form,
                other => other,
            };
        }
    }

    pub(crate) fn order(&self) -> Order {
        match self
            .roles
            .iter()
            .find(|role| matches!(role, Role::Form | Role::Lemma))
        {
            Some(Role::Form) => Order::FormFirst,
            _ => Order::LemmaFirst,
        }
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self, Error> {
        let role = |name: &str| match name.trim() {
            "_" | "-" | "" => Ok(Role::Ignored),
            name => Role::named(name).ok_or_else(|| {
                Error::new(
                    "--columns",
                    format!("`{}` is none of form, lemma, tag and _", excerpt(name)),
                )
            }),
        };
        Self::new(list.split(',').map(role).collect::<Result<_, _>>()?).ok_or_else(|| {
            Error::new(
                "--columns",
                "name form and lemma once each, as in form,lemma,tag",
            )
        })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |role: &Role| match role {
            Role::Form => "form",
            Role::Lemma => "lemma",
            Role::Tag => "tag",
            Role::Ignored => "_",
        };
        f.write_str(&self.roles.iter().map(name).collect::<Vec<_>>().join(","))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    FormFirst,
    LemmaFirst,
}
