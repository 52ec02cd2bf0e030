//! What each column of a table holds.

use crate::error::{Error, excerpt};
use crate::headings::{Heading, feature_name};
use std::{fmt, str::FromStr};

/// No workbook has more.
const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Form,
    Lemma,
    Tag,
    /// How often the row occurs in some corpus.
    Count,
    /// The atoms of the feature with this name.
    Feature(String),
    /// A cell of a paradigm: forms whose tag is the column's heading.
    Cell,
    Ignored,
}

impl Role {
    fn parse(name: &str) -> Option<Self> {
        if let Some(feature) = name.strip_prefix("feature:") {
            return feature_name(feature).map(Role::Feature);
        }
        match (name, Heading::of(name)) {
            ("_" | "-" | "", _) => Some(Role::Ignored),
            ("cell", _) => Some(Role::Cell),
            (_, Heading::Form(_)) => Some(Role::Form),
            (_, Heading::Lemma(_)) => Some(Role::Lemma),
            (_, Heading::Tag(_) | Heading::PartOfSpeech(_)) => Some(Role::Tag),
            (_, Heading::Count) => Some(Role::Count),
            (_, Heading::Feature) => feature_name(name).map(Role::Feature),
            (_, Heading::Cell | Heading::Other | Heading::Unknown) => None,
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Role::Form => "form",
            Role::Lemma => "lemma",
            Role::Tag => "tag",
            Role::Count => "count",
            Role::Feature(name) if name == "pos" || Heading::of(name) == Heading::Feature => name,
            Role::Feature(name) => return write!(f, "feature:{name}"),
            Role::Cell => "cell",
            Role::Ignored => "_",
        })
    }
}

/// The columns of a table, parsed from a list such as `form,lemma,tag`.
///
/// `form` and `lemma` stand once each, `_` is a column to ignore, and several `tag` columns are joined. `count` holds
/// frequencies, and `case`, `number` or `feature:NAME` the atoms of a feature. A paradigm table has a `cell` for each
/// column of forms, and no `form`. `cell*8` stands for eight of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(crate) roles: Vec<Role>,
}

impl Columns {
    pub(crate) fn position(&self, role: &Role) -> Option<usize> {
        self.roles.iter().position(|own| own == role)
    }

    pub(crate) fn is_paradigm(&self) -> bool {
        self.roles.contains(&Role::Cell)
    }

    pub(crate) fn swap_form_and_lemma(&mut self) {
        if let Some(form) = self.position(&Role::Form)
            && let Some(lemma) = self.position(&Role::Lemma)
        {
            self.roles.swap(form, lemma);
        }
    }

    /// `None` for a paradigm table.
    pub(crate) fn order(&self) -> Option<Order> {
        if self.position(&Role::Form)? < self.position(&Role::Lemma)? {
            Some(Order::FormFirst)
        } else {
            Some(Order::LemmaFirst)
        }
    }

    fn is_complete(&self) -> bool {
        let count = |role: Role| self.roles.iter().filter(|&own| *own == role).count();
        let forms = usize::from(!self.is_paradigm());
        count(Role::Lemma) == 1 && count(Role::Form) == forms && count(Role::Count) <= 1
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self, Error> {
        let refusal = |cause: &str| Error::new("--columns", cause);
        let mut roles = Vec::new();
        let mut parts_of_speech = Vec::new();
        for item in list.split(',').map(str::trim) {
            let (name, times) = repetition(item).unwrap_or((item, 1));
            let role = Role::parse(name).ok_or_else(|| {
                refusal(&format!(
                    "`{}` is none of form, lemma, tag, count, cell, _, a feature such as case, and feature:NAME",
                    excerpt(name)
                ))
            })?;
            if times > MAX_COLUMNS.saturating_sub(roles.len()) {
                return Err(refusal("there are more than the limit of 16,384 columns"));
            }
            if matches!(Heading::of(name), Heading::PartOfSpeech(_)) {
                parts_of_speech.push(roles.len());
            }
            roles.extend(std::iter::repeat_n(role, times));
        }
        // On its own a part of speech is the tag, and among features it is one of them.
        let is_feature = |role: &Role| matches!(role, Role::Feature(_) | Role::Cell);
        if roles.iter().any(is_feature) {
            for column in parts_of_speech {
                roles[column] = Role::Feature("pos".into());
            }
        }
        let columns = Self { roles };
        if !columns.is_complete() {
            return Err(refusal(
                "name form and lemma once each, as in form,lemma,tag, or a lemma and cells, as in lemma,cell,cell; \
                 and at most one count",
            ));
        }
        Ok(columns)
    }
}

/// Reads `cell*8`.
fn repetition(item: &str) -> Option<(&str, usize)> {
    let (name, times) = item.split_once('*')?;
    let times = times.trim().parse().ok().filter(|&times| times > 0)?;
    Some((name.trim(), times))
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = Vec::new();
        for same in self.roles.chunk_by(|a, b| a == b) {
            if same.len() > 3 {
                items.push(format!("{}*{}", same[0], same.len()));
            } else {
                items.extend(same.iter().map(Role::to_string));
            }
        }
        f.write_str(&items.join(","))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    FormFirst,
    LemmaFirst,
}
