//! Tag maps: files that say which feature each part of a tag stands for.

use super::{Inventory, Reading};
use crate::error::{Error, excerpt};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
struct Rule {
    /// `None` for a part that means nothing.
    feature: Option<String>,
    atom: String,
    /// The part's position, counted from 1.
    at: Option<usize>,
    /// The tag's first part.
    within: Option<String>,
}

impl Rule {
    fn conditions(&self) -> usize {
        usize::from(self.at.is_some()) + usize::from(self.within.is_some())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TagMap {
    /// `None` if each character is a part.
    separators: Option<Vec<char>>,
    alternatives: Vec<char>,
    rules: FxHashMap<String, Vec<Rule>>,
    pub inventory: Inventory,
}

impl TagMap {
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let mut map = Self {
            separators: Some(vec![':', ';', ',', '|']),
            alternatives: vec!['+', '/'],
            rules: FxHashMap::default(),
            inventory: Inventory::default(),
        };
        for (i, line) in ibl_syntax::nfc(text).lines().enumerate() {
            map.add_line(line.trim())
                .map_err(|cause| Error::new(format!("{name}:{}", i + 1), cause))?;
        }
        Ok(map)
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let character = |word: &str| match word {
            "space" => Ok(' '),
            _ => word
                .parse()
                .map_err(|_| format!("`{}` is not one character", excerpt(word))),
        };
        let mut words = line.split_whitespace();
        match words.next() {
            None => {}
            Some(word) if word.starts_with(['%', '#']) => {}
            Some("characters") => self.separators = None,
            Some("separators") => {
                self.separators = Some(words.map(character).collect::<Result<_, _>>()?)
            }
            Some("alternatives") => {
                self.alternatives = words.map(character).collect::<Result<_, _>>()?
            }
            Some(_) => {
                let (head, parts) = line
                    .split_once(':')
                    .ok_or("expected `feature: PART PART=atom ...`, `separators`, `alternatives` or `characters`")?;
                let rule = parse_head(head)?;
                for written in parts.split_whitespace() {
                    let (part, atom) = match written.rsplit_once('=') {
                        Some((part, atom)) if !part.is_empty() && !atom.is_empty() => {
                            (part, atom.to_owned())
                        }
                        _ => (written, written.to_lowercase()),
                    };
                    if let Some(feature) = &rule.feature {
                        self.inventory
                            .entry(feature.clone())
                            .or_default()
                            .insert(atom.clone());
                    }
                    self.rules.entry(part.to_owned()).or_default().push(Rule {
                        atom,
                        ..rule.clone()
                    });
                }
            }
        }
        Ok(())
    }

    pub fn is_separator(&self, c: char) -> bool {
        self.separators
            .as_ref()
            .is_some_and(|separators| separators.contains(&c))
    }

    pub fn alternatives<'a>(&'a self, part: &'a str) -> impl Iterator<Item = &'a str> {
        part.split(&self.alternatives[..])
            .map(str::trim)
            .filter(|piece| !piece.is_empty())
    }

    /// The features and atoms of a part, by the rules with the most conditions that hold.
    pub fn meaning(&self, part: &str, position: usize, first: &str) -> Option<Vec<(&str, &str)>> {
        let holds = |rule: &&Rule| {
            rule.at.is_none_or(|at| at == position)
                && rule.within.as_ref().is_none_or(|within| within == first)
        };
        let rules = self.rules.get(part)?.iter().filter(holds);
        let most = rules.clone().map(Rule::conditions).max()?;
        let best = rules.filter(|rule| rule.conditions() == most);
        Some(
            best.filter_map(|rule| Some((rule.feature.as_deref()?, rule.atom.as_str())))
                .collect(),
        )
    }

    pub fn read(&self, tag: &str) -> Reading {
        let parts: Vec<&str> = match &self.separators {
            Some(separators) => tag.split(&separators[..]).map(str::trim).collect(),
            None => tag.split_inclusive(|_| true).collect(),
        };
        let mut reading = Reading::default();
        for (i, &part) in parts
            .iter()
            .enumerate()
            .filter(|(_, part)| !part.is_empty())
        {
            let meaning = |piece: &str| self.meaning(piece, i + 1, parts[0]);
            let whole = meaning(part).is_some() || self.alternatives(part).next().is_none();
            for piece in if whole {
                vec![part]
            } else {
                self.alternatives(part).collect()
            } {
                match meaning(piece) {
                    Some(values) => reading.add_all("", values),
                    None => reading.unknown.push(piece.to_owned()),
                }
            }
        }
        reading
    }
}

/// `feature`, followed by `at POSITION` or `in FIRST_PART` or both.
fn parse_head(head: &str) -> Result<Rule, String> {
    let words: Vec<&str> = head.split_whitespace().collect();
    let (&feature, conditions) = words
        .split_first()
        .ok_or("a feature's name is missing before the colon")?;
    let feature = (feature != "ignore").then(|| feature.to_owned());
    let mut rule = Rule {
        feature,
        atom: String::new(),
        at: None,
        within: None,
    };
    for condition in conditions.chunks(2) {
        match *condition {
            ["at", position] if position.parse().is_ok_and(|n: usize| n > 0) => {
                rule.at = position.parse().ok()
            }
            ["in", first] => rule.within = Some(first.to_owned()),
            _ => {
                return Err(format!(
                    "expected `at NUMBER` or `in PART`, found `{}`",
                    excerpt(&condition.join(" "))
                ));
            }
        }
    }
    Ok(rule)
}
