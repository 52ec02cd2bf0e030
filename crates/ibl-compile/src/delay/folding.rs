//! Which letters the index does not tell apart, so that a mapping which replaces every match changes nothing for it.

use ibl_format::affixes::project;
use ibl_format::mappings::Mappings;
use std::collections::BTreeMap;

/// Classes of letters. Each is named by its smallest member, and `None` is the class of letters that are left out.
#[derive(Debug, Default)]
pub(super) struct Folding {
    /// Leads from a letter to a smaller member of its class.
    smaller: BTreeMap<char, Option<char>>,
}

fn letters(text: &str) -> Vec<char> {
    let mut letters = Vec::new();
    project(text, Some, |letter| letters.push(letter));
    letters
}

impl Folding {
    /// Makes both sides of each rule of a mapping project alike.
    pub fn hide(&mut self, mapping: u32, mappings: &Mappings<'_>) {
        for rule in mappings.rules(mapping).into_iter().flatten().flatten() {
            let from = letters(rule.from);
            let to = letters(rule.to);
            let start = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            let (mut from, mut to) = (&from[start..], &to[start..]);
            while let ([from_rest @ .., a], [to_rest @ .., b]) = (from, to)
                && a == b
            {
                from = from_rest;
                to = to_rest;
            }
            if from.len() == to.len() {
                for (&a, &b) in from.iter().zip(to) {
                    self.unite(self.fold(a), self.fold(b));
                }
            } else {
                for &letter in from.iter().chain(to) {
                    self.unite(self.fold(letter), None);
                }
            }
        }
    }

    fn unite(&mut self, first: Option<char>, second: Option<char>) {
        if let Some(larger) = first.max(second).filter(|_| first != second) {
            self.smaller.insert(larger, first.min(second));
        }
    }

    fn fold(&self, mut letter: char) -> Option<char> {
        while let Some(&smaller) = self.smaller.get(&letter) {
            letter = smaller?;
        }
        Some(letter)
    }

    /// Each letter that changes, in ascending order, with what it becomes.
    pub fn changes(&self) -> impl Iterator<Item = (char, Option<char>)> {
        self.smaller
            .keys()
            .map(|&letter| (letter, self.fold(letter)))
    }

    /// A text as the index has it.
    pub fn project(&self, text: &str) -> String {
        let mut projected = String::new();
        project(
            text,
            |letter| self.fold(letter),
            |letter| projected.push(letter),
        );
        projected
    }
}
