//! Tag maps: files that say which feature each label of a tag stands for.

use super::meaning::{Inventory, Meaning, Value};
use super::universal;
use crate::error::{Error, excerpt};
use rustc_hash::FxHashMap;

/// The most tags that one tag may join. A longer one is read as if it were one.
const MAX_JOINED: usize = 64;

/// Where a label stands.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// Counted from 1.
    pub position: usize,
    /// The tag's first label.
    pub first: &'a str,
}

/// What stands before the colon of a line.
#[derive(Clone, Debug)]
struct Head {
    is_ud: bool,
    /// `None` for labels that mean nothing.
    feature: Option<String>,
    position: Option<usize>,
    first: Option<String>,
}

impl Head {
    /// `[ud] FEATURE [at POSITION] [in FIRST_LABEL]`.
    fn parse(text: &str) -> Result<Self, String> {
        let words: Vec<&str> = text.split_whitespace().collect();
        // Conditions come in pairs, which tells the keyword from a feature that is named `ud`.
        let is_ud = words.first() == Some(&"ud") && words.len().is_multiple_of(2);
        let (&feature, conditions) = words[usize::from(is_ud)..]
            .split_first()
            .ok_or("a feature's name is missing before the colon")?;
        let mut head = Self {
            is_ud,
            feature: (feature != "ignore").then(|| feature.to_owned()),
            position: None,
            first: None,
        };
        for condition in conditions.chunks(2) {
            match *condition {
                ["at", number] if position(number).is_some() => head.position = position(number),
                ["in", first] => head.first = Some(first.to_owned()),
                _ => {
                    let found = excerpt(&condition.join(" "));
                    return Err(format!(
                        "expected `at NUMBER` or `in LABEL`, found `{found}`"
                    ));
                }
            }
        }
        Ok(head)
    }

    fn conditions(&self) -> usize {
        usize::from(self.position.is_some()) + usize::from(self.first.is_some())
    }

    fn holds(&self, context: Context<'_>) -> bool {
        self.position.is_none_or(|own| own == context.position)
            && self.first.as_ref().is_none_or(|own| own == context.first)
    }
}

fn position(word: &str) -> Option<usize> {
    word.parse().ok().filter(|&number| number > 0)
}

#[derive(Clone, Debug)]
struct Rule {
    head: Head,
    atom: String,
}

/// The rules of each label.
#[derive(Clone, Debug, Default)]
struct Rules(FxHashMap<String, Vec<Rule>>);

impl Rules {
    /// By the rules with the most conditions that hold. `None` if there is no such rule.
    fn values(&self, label: &str, context: Context<'_>) -> Option<Vec<Value>> {
        let rules = self.0.get(label)?.iter();
        let holding = rules.filter(|rule| rule.head.holds(context));
        let most = holding.clone().map(|rule| rule.head.conditions()).max()?;
        let mut values = Vec::new();
        for Rule { head, atom } in holding {
            if let Some(feature) = &head.feature
                && head.conditions() == most
            {
                values.push(Value::new(feature, atom));
            }
        }
        Some(values)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TagMap {
    /// `None` if each character is a label.
    separators: Option<Vec<char>>,
    /// The position of a label that is itself a row of one-character labels.
    characters_at: Option<usize>,
    alternatives: Vec<char>,
    /// The characters between whole tags.
    joins: Vec<char>,
    is_lowercase: bool,
    rules: Rules,
    ud_rules: Rules,
    pub(super) inventory: Inventory,
}

impl TagMap {
    pub(super) fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let mut map = Self {
            separators: Some(vec![':', ';', ',', '|']),
            characters_at: None,
            alternatives: vec!['+', '/'],
            joins: Vec::new(),
            is_lowercase: false,
            rules: Rules::default(),
            ud_rules: Rules::default(),
            inventory: Inventory::default(),
        };
        for (index, line) in ibl_syntax::nfc(text).lines().enumerate() {
            map.add_line(line.trim())
                .map_err(|cause| Error::new(format!("{name}:{}", index + 1), cause))?;
        }
        Ok(map)
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let has_colon = line.contains(':');
        match words[..] {
            [] => {}
            [first, ..] if first.starts_with(['%', '#']) => {}
            ["characters", "at", number] => {
                let found = position(number).ok_or("expected a position from 1 after `at`")?;
                self.characters_at = Some(found);
            }
            ["characters", ..] => self.separators = None,
            ["separators", ref signs @ ..] => self.separators = Some(characters(signs)?),
            ["alternatives", ref signs @ ..] => self.alternatives = characters(signs)?,
            ["joins", ref signs @ ..] if !has_colon => self.joins = characters(signs)?,
            ["lowercase"] => self.is_lowercase = true,
            _ => {
                let (head, labels) = line.split_once(':').ok_or(
                    "expected `feature: LABEL LABEL=atom ...`, `separators`, `alternatives`, `joins`, \
                     `characters` or `lowercase`",
                )?;
                let head = Head::parse(head)?;
                for written in labels.split_whitespace() {
                    self.add_rule(head.clone(), written)?;
                }
            }
        }
        Ok(())
    }

    /// `written` is `LABEL` or `LABEL=atom`.
    fn add_rule(&mut self, head: Head, written: &str) -> Result<(), String> {
        let (label, given) = match written.rsplit_once('=') {
            Some((label, atom)) if !label.is_empty() && !atom.is_empty() => (label, Some(atom)),
            _ => (written, None),
        };
        let mut atom = given.map_or_else(|| label.to_lowercase(), str::to_owned);
        match &head.feature {
            Some(feature) if head.is_ud => atom = universal::spell(feature, &atom)?,
            Some(feature) => {
                let atoms = self.inventory.entry(feature.clone()).or_default();
                atoms.insert(atom.clone());
            }
            None => {}
        }
        let Rules(rules) = if head.is_ud {
            &mut self.ud_rules
        } else {
            &mut self.rules
        };
        let of_label = rules.entry(label.to_owned()).or_default();
        of_label.push(Rule { head, atom });
        Ok(())
    }

    pub(super) fn gives_ud(&self) -> bool {
        !self.ud_rules.0.is_empty()
    }

    pub(super) fn is_separator(&self, c: char) -> bool {
        let separators = self.separators.as_deref().unwrap_or_default();
        separators.contains(&c)
    }

    pub(super) fn alternatives<'a>(&'a self, label: &'a str) -> impl Iterator<Item = &'a str> {
        let pieces = label.split(&self.alternatives[..]).map(str::trim);
        pieces.filter(|piece| !piece.is_empty())
    }

    /// `None` for a label that the map does not know.
    pub(super) fn values(&self, label: &str, context: Context<'_>) -> Option<Vec<Value>> {
        let only_ud = || self.ud_rules.values(label, context).map(|_| Vec::new());
        self.rules.values(label, context).or_else(only_ud)
    }

    pub(super) fn add_ud(&self, label: &str, context: Context<'_>, meaning: &mut Meaning) {
        for value in self.ud_rules.values(label, context).unwrap_or_default() {
            meaning.ud.add(value);
        }
    }

    pub(super) fn read(&self, tag: &str) -> Meaning {
        let tags = tag.split(&self.joins[..]).filter(|tag| !tag.is_empty());
        if !(2..=MAX_JOINED).contains(&tags.clone().count()) {
            return self.read_one(tag);
        }
        let mut all = Meaning::default();
        for one in tags.map(|tag| self.read_one(tag)) {
            all.values.extend_from_slice(&one.values);
            all.known += one.known;
            all.unknown.extend_from_slice(&one.unknown);
            all.alternatives.push(one);
        }
        all
    }

    fn read_one(&self, tag: &str) -> Meaning {
        let lowered = self.is_lowercase.then(|| tag.to_lowercase());
        let tag = lowered.as_deref().unwrap_or(tag);
        let labels: Vec<&str> = match &self.separators {
            Some(separators) => tag.split(&separators[..]).map(str::trim).collect(),
            None => each_character(tag).collect(),
        };
        let mut meaning = Meaning::default();
        for (index, &label) in labels.iter().enumerate() {
            let context = Context {
                position: index + 1,
                first: labels[0],
            };
            for piece in self.pieces(label, context) {
                match self.values(piece, context) {
                    Some(values) => meaning.add_label("", values),
                    None => meaning.unknown.push(piece.to_owned()),
                }
                self.add_ud(piece, context, &mut meaning);
            }
        }
        meaning
    }

    /// A label that the map knows stays whole, and any other falls into its alternatives or its characters.
    fn pieces<'a>(&'a self, label: &'a str, context: Context<'_>) -> Vec<&'a str> {
        if label.is_empty() {
            Vec::new()
        } else if self.values(label, context).is_some() || self.alternatives(label).next().is_none()
        {
            vec![label]
        } else if self.characters_at == Some(context.position) {
            each_character(label).collect()
        } else {
            self.alternatives(label).collect()
        }
    }
}

fn each_character(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

fn characters(words: &[&str]) -> Result<Vec<char>, String> {
    let character = |&word: &&str| match word {
        "space" => Ok(' '),
        _ => word
            .parse()
            .map_err(|_| format!("`{}` is not one character", excerpt(word))),
    };
    words.iter().map(character).collect()
}
