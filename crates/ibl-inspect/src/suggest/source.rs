//! A suggested class as source.

use super::profiles::{Statement, Typed};
use ibl_syntax::ast::{Class, Super};
use ibl_syntax::{Bare, is_name_char};
use rustc_hash::FxHashSet;
use std::fmt;

/// A new class is named after this many of its superclasses and values.
const NAME_PIECES: usize = 3;
/// In bytes.
const LONGEST_PIECE: usize = 24;

/// A new class. It prints as its definition, between comments that say how to rewrite which words.
#[derive(Debug)]
pub struct Suggestion {
    pub(super) saving: usize,
    name: String,
    ty: Option<String>,
    supers: Vec<String>,
    /// Each with its keyword.
    sections: Vec<String>,
    words: Vec<String>,
}

pub(super) struct Writer<'w> {
    classes: &'w [Class],
    names: FxHashSet<String>,
}

impl<'w> Writer<'w> {
    pub fn new(classes: &'w [Class]) -> Self {
        Writer {
            classes,
            names: classes
                .iter()
                .map(|class| class.name.text.to_string())
                .collect(),
        }
    }

    /// The class with the `chosen` ones of `all` statements, for `words`.
    pub fn suggestion(
        &mut self,
        saving: usize,
        supers: &[Super],
        all: &[Typed],
        chosen: &[u32],
        mut words: Vec<usize>,
    ) -> Suggestion {
        let mut chosen = chosen.to_vec();
        let mut mains = Vec::new();
        let mut defaults = Vec::new();
        let mut variants = &[][..];
        chosen.sort_unstable();
        let ty = chosen
            .first()
            .and_then(|&statement| all[statement as usize].0.clone());
        for statement in chosen {
            match &all[statement as usize].1 {
                Statement::Main(text) => mains.push(text.as_str()),
                Statement::Default(text, _) => defaults.push(text.as_str()),
                Statement::Variants(texts) => variants = texts,
            }
        }
        // A default is numbered after those that follow it.
        defaults.reverse();
        let values = mains
            .iter()
            .chain(&defaults)
            .filter_map(|text| value_name(text));
        let name = self.name(
            supers
                .iter()
                .map(|superclass| superclass.class.text.as_str())
                .chain(values),
        );
        let joined = [("main", mains), ("default", defaults)]
            .into_iter()
            .filter(|(_, texts)| !texts.is_empty());
        let joined = joined.map(|(keyword, texts)| format!("{keyword} {}", texts.join(", ")));
        words.sort_unstable();
        let word = |at: usize| {
            Super {
                class: self.classes[at].name.clone(),
                at: None,
            }
            .to_string()
        };
        Suggestion {
            saving,
            name,
            ty,
            supers: supers.iter().map(ToString::to_string).collect(),
            sections: joined
                .chain(variants.iter().map(|text| format!("variant {text}")))
                .collect(),
            words: words.into_iter().map(word).collect(),
        }
    }

    /// A name that no class, word or earlier suggestion has.
    fn name<'p>(&mut self, pieces: impl Iterator<Item = &'p str>) -> String {
        let mut pieces: Vec<_> = pieces
            .filter(|piece| is_piece(piece))
            .take(NAME_PIECES)
            .collect();
        pieces.extend((pieces.len() < 2).then_some("class"));
        let stem = pieces.join("_");
        let mut number = 1;
        let mut name = stem.clone();
        while !self.names.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        Bare(&name).to_string()
    }
}

fn is_piece(text: &str) -> bool {
    (1..=LONGEST_PIECE).contains(&text.len()) && text.chars().all(is_name_char)
}

/// A word for what an equation says: its value, or if that is `+`, its last feature.
fn value_name(statement: &str) -> Option<&str> {
    let (path, value) = statement
        .split_once(" = ")
        .filter(|(path, _)| path.split('^').all(is_piece))?;
    if value == "+" {
        path.rsplit('^').next()
    } else {
        Some(value.trim_matches(['"', '@']))
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Suggestion {
            saving,
            name,
            ty,
            supers,
            sections,
            words,
        } = self;
        let supers = supers.join(", ");
        let lines = if *saving == 1 { "line" } else { "lines" };
        write!(
            f,
            "% Saves {saving} {lines} in {} words.\nclass {name}",
            words.len()
        )?;
        ty.iter().try_for_each(|ty| write!(f, " : {ty}"))?;
        if !supers.is_empty() {
            write!(f, " inherit {supers}")?;
        }
        sections
            .iter()
            .try_for_each(|section| write!(f, "\n  {section}"))?;
        match supers.as_str() {
            "" => write!(f, ".\n% Inherit `{name}` first")?,
            _ => write!(f, ".\n% Inherit `{name}` in place of `{supers}`")?,
        }
        let drop = if sections.is_empty() {
            ""
        } else {
            ", and drop its statements,"
        };
        write!(f, "{drop} in:\n% {}", words.join(" "))
    }
}
