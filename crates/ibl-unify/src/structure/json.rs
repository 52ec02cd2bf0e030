//! A structure as JSON.

use crate::recurse;
use crate::structure::{Content, Operand, Structure, Waiting};
use rustc_hash::FxHashMap;

impl Structure {
    /// One line of JSON: an object with `type`, and with those of the other members that have something to say.
    ///
    /// | member | value |
    /// | --- | --- |
    /// | `type` | the name of the declared type |
    /// | `tag` | a number that all places of one shared value have |
    /// | `string` | the string |
    /// | `atoms` | an array of the atoms that are possible |
    /// | `types`, `features` | of a record: an array of the types that it may be, and an object of structures |
    /// | `members`, `rest` | of a list: an array of structures, and a structure unless the list ends there |
    /// | `shared_with` | an array of paths |
    /// | `elsewhere` | an array of `{"path", "value"}` |
    /// | `disjunctions` | an array of arrays of structures |
    /// | `waiting` | an array of `{"predicate", "negated", "operands"}`; an operand is `{"string"}` or `{"path"}` |
    ///
    /// Every place of a shared value has its `string` or `atoms`. Only the first has the parts of a record or a list.
    pub fn to_json(&self) -> String {
        let mut writer = Writer::default();
        writer.structure(self);
        writer.out
    }
}

/// A text as a JSON string, with its quotes.
pub fn json_string(text: &str) -> String {
    let mut writer = Writer {
        out: String::with_capacity(text.len() + 2),
        ..Writer::default()
    };
    writer.string(text);
    writer.out
}

#[derive(Default)]
struct Writer<'s> {
    out: String,
    /// The shared strings and atoms, by their tags.
    shared: FxHashMap<u32, &'s Content>,
}

impl<'s> Writer<'s> {
    fn raw(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn string(&mut self, text: &str) -> &mut Self {
        self.out.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => self.out.extend(['\\', c]),
                // Some readers of JSON Lines split at the last three.
                '\0'..' ' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                    self.out += &format!("\\u{:04x}", u32::from(c))
                }
                _ => self.out.push(c),
            }
        }
        self.raw("\"")
    }

    fn separated<T>(&mut self, items: &'s [T], write: impl Fn(&mut Self, &'s T)) -> &mut Self {
        for (i, item) in items.iter().enumerate() {
            write(self.raw(if i > 0 { "," } else { "" }), item);
        }
        self
    }

    fn array<T>(&mut self, name: &str, items: &'s [T], write: impl Fn(&mut Self, &'s T)) {
        self.raw(",\"")
            .raw(name)
            .raw("\":[")
            .separated(items, write)
            .raw("]");
    }

    fn optional<T>(&mut self, name: &str, items: &'s [T], write: impl Fn(&mut Self, &'s T)) {
        if !items.is_empty() {
            self.array(name, items, write);
        }
    }

    fn structure(&mut self, node: &'s Structure) {
        self.raw("{\"type\":").string(&node.type_name);
        let mut content = &node.content;
        if let Some(tag) = node.tag {
            self.raw(",\"tag\":").raw(&tag.to_string());
            match content {
                Content::Atoms(_) | Content::String(_) => _ = self.shared.insert(tag, content),
                Content::Open => content = self.shared.get(&tag).copied().unwrap_or(content),
                _ => {}
            }
        }
        recurse(|| {
            self.content(content);
            self.optional("shared_with", &node.shared_with, |w, path| {
                _ = w.string(path)
            });
            self.optional("elsewhere", &node.elsewhere, |w, (path, value)| {
                w.raw("{\"path\":")
                    .string(path)
                    .raw(",\"value\":")
                    .structure(value);
                w.raw("}");
            });
            self.optional("disjunctions", &node.disjunctions, |w, alternatives| {
                w.raw("[").separated(alternatives, Self::structure).raw("]");
            });
            self.optional("waiting", &node.waiting, Self::waiting);
        });
        self.raw("}");
    }

    fn content(&mut self, content: &'s Content) {
        match content {
            Content::Open => {}
            Content::Failure => _ = self.raw(",\"failure\":true"),
            Content::String(text) => _ = self.raw(",\"string\":").string(text),
            Content::Atoms(atoms) => self.array("atoms", atoms, |w, atom| _ = w.string(atom)),
            Content::Record { types, features } => {
                for types in types.iter() {
                    self.array("types", types, |w, name| _ = w.string(name));
                }
                self.raw(",\"features\":{");
                self.separated(features, |w, (name, value)| {
                    w.string(name).raw(":").structure(value)
                })
                .raw("}");
            }
            Content::List { members, rest } => {
                self.array("members", members, Self::structure);
                for rest in rest.iter() {
                    self.raw(",\"rest\":").structure(rest);
                }
            }
        }
    }

    fn waiting(&mut self, waiting: &'s Waiting) {
        self.raw("{\"predicate\":")
            .string(&waiting.predicate)
            .raw(",\"negated\":")
            .raw(&waiting.negated.to_string());
        self.array("operands", &waiting.operands, |w, operand| {
            match operand {
                Operand::String(text) => {
                    w.raw("{\"string\":").string(text);
                }
                Operand::Path(path) => {
                    w.raw("{\"path\":").string(path);
                }
                Operand::Call(call) => {
                    w.raw("{\"call\":");
                    w.waiting(call);
                }
            }
            w.raw("}");
        });
        self.raw("}");
    }
}
