//! The section of mappings. A rule for a class of letters becomes one rule for each of them.

use super::definitions::Definitions;
use ibl_format::context::{self, Item};
use ibl_format::mappings::{Anchor, MappingsWriter, NewRule};
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::{self, Piece, Value};
use ibl_unify::{Macros, recurse};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Bytes of rules that classes of letters may be spelt out to, in all mappings together.
const MAX_SPELT_OUT: usize = 64 << 20;

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// What a value stands for in a rule.
#[derive(Clone, Default)]
struct Letters {
    texts: BTreeSet<String>,
    /// Whether it is every character but the texts.
    negated: bool,
    edge: bool,
}

struct Speller<'s> {
    definitions: &'s Definitions<'s>,
    macros: FxHashMap<String, Letters>,
    bytes_left: usize,
}

pub(super) fn table(definitions: &Definitions<'_>, errors: &mut Vec<Diagnostic>) -> MappingsWriter {
    let mut speller = Speller {
        definitions,
        macros: FxHashMap::default(),
        bytes_left: MAX_SPELT_OUT,
    };
    let mut table = MappingsWriter::default();
    for mapping in &definitions.mappings {
        let anchor = match mapping.anchor {
            ast::Anchor::First => Anchor::First,
            ast::Anchor::Last => Anchor::Last,
            ast::Anchor::Prefix => Anchor::Prefix,
            ast::Anchor::Suffix => Anchor::Suffix,
            ast::Anchor::Every => Anchor::Every,
        };
        let mut rules = Vec::new();
        for rule in &mapping.rules {
            if let Err(error) = speller.add(rule, &mut rules) {
                errors.push(*error);
                break;
            }
        }
        table.push(&mapping.name.text, anchor, rules);
    }
    table
}

fn error<T>(value: &Value, message: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(value.span(), message.into()).into())
}

impl Speller<'_> {
    fn add(&mut self, rule: &ast::Rule, rules: &mut Vec<NewRule>) -> Result<()> {
        let context = context::encode(&self.items(&rule.after)?, &self.items(&rule.before)?);
        let left = self.letters(&rule.from)?;
        if left.negated || left.edge {
            return error(
                &rule.from,
                "the left side of a rule lists what it replaces, so `~` and `edge` belong in its context",
            );
        }
        for from in left.texts {
            let mut to = String::new();
            for piece in &rule.to {
                to.push_str(match piece {
                    Piece::String(text) => &text.text,
                    Piece::Match => &from,
                });
                if to.len() > ibl_syntax::MAX_STRING {
                    return error(
                        &rule.from,
                        format!("the limit on string length is {}", ibl_syntax::MAX_STRING),
                    );
                }
            }
            if !matches!(rule.from, Value::String(_)) || !context.is_empty() {
                self.spend(
                    &rule.from,
                    size_of::<NewRule>() + from.len() + to.len() + context.len(),
                )?;
            }
            rules.push(NewRule {
                from,
                to,
                context: context.clone(),
            });
        }
        Ok(())
    }

    fn spend(&mut self, value: &Value, bytes: usize) -> Result<()> {
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            return error(
                value,
                format!(
                    "the limit on rules with classes of letters is {MAX_SPELT_OUT} bytes, spelt out"
                ),
            );
        };
        self.bytes_left = left;
        Ok(())
    }

    fn items(&mut self, written: &[ast::Item]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for item in written {
            let Letters {
                texts,
                negated,
                edge,
            } = self.letters(&item.letters)?;
            if texts.contains("") {
                return error(
                    &item.letters,
                    "the empty string says nothing in a context; `edge` is the start or the end",
                );
            }
            items.push(Item {
                texts: texts.into_iter().collect(),
                negated,
                edge,
                repeated: item.repeated,
            });
        }
        Ok(items)
    }

    fn letters(&mut self, value: &Value) -> Result<Letters> {
        match value {
            Value::String(text) => Ok(Letters {
                texts: [text.text.to_string()].into(),
                ..Letters::default()
            }),
            Value::Name(name) if name.text == "edge" => Ok(Letters {
                edge: true,
                ..Letters::default()
            }),
            Value::Macro(name) => {
                let letters = self.of_macro(name)?;
                self.spend(value, letters.texts.iter().map(|text| text.len() + 1).sum())?;
                Ok(letters)
            }
            Value::Not(inner) => {
                let letters = recurse(|| self.letters(inner))?;
                single_letters(value, &letters)?;
                Ok(Letters {
                    negated: !letters.negated,
                    edge: false,
                    ..letters
                })
            }
            Value::Either(values) | Value::Both(values) => {
                let is_union = matches!(value, Value::Either(_));
                let mut all = Letters {
                    negated: !is_union,
                    edge: !is_union,
                    ..Letters::default()
                };
                for value in values {
                    all = combined(all, recurse(|| self.letters(value))?, is_union);
                }
                if all.negated {
                    single_letters(value, &all)?;
                }
                Ok(all)
            }
            _ => {
                let error =
                    Diagnostic::error(value.span(), format!("expected letters, found `{value}`"));
                Err(error.help("a rule takes strings, `edge`, and macros such as `define vowel = \"a\" | \"e\".`").into())
            }
        }
    }

    /// Macros are known to have no cycle.
    fn of_macro(&mut self, name: &ast::Name) -> Result<Letters> {
        if let Some(known) = self.macros.get(name.text.as_str()) {
            return Ok(known.clone());
        }
        let definitions = self.definitions;
        let Some(value) = definitions.value(&name.text) else {
            let error = Diagnostic::error(name.span, format!("unknown macro `{name}`"));
            return Err(error.suggest(&name.text, definitions.names()).into());
        };
        let letters = recurse(|| self.letters(&value))?;
        self.macros.insert(name.text.to_string(), letters.clone());
        Ok(letters)
    }
}

fn single_letters(value: &Value, letters: &Letters) -> Result<()> {
    match letters.texts.iter().find(|text| text.chars().count() != 1) {
        Some(text) => error(
            value,
            format!(
                "`~` excludes single characters, and {} is none",
                ibl_syntax::Quoted(text)
            ),
        ),
        None => Ok(()),
    }
}

/// The union or the intersection.
fn combined(first: Letters, mut second: Letters, is_union: bool) -> Letters {
    let join = |a: bool, b: bool| if is_union { a || b } else { a && b };
    let negated = join(first.negated, second.negated);
    let edge = join(first.edge, second.edge);
    if is_union && !negated {
        let mut texts = first.texts;
        texts.extend(std::mem::take(&mut second.texts));
        return Letters {
            texts,
            negated,
            edge,
        };
    }
    let has = |letters: &Letters, text: &String| letters.texts.contains(text) != letters.negated;
    let mentioned = first.texts.union(&second.texts);
    let texts = mentioned.filter(|text| join(has(&first, text), has(&second, text)) != negated);
    Letters {
        texts: texts.cloned().collect(),
        negated,
        edge,
    }
}
