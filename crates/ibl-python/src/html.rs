//! A structure as an attribute-value matrix in HTML, for notebooks.
//!
//! The styles are inline and the colours inherited, so that it needs no style sheet and fits any theme.

use ibl::{Content, Structure};
use ibl_syntax::{Bare, Quoted};
use ibl_unify::recurse;
use std::fmt::Display;

const ENTRY: &str =
    "display:inline-block;vertical-align:top;margin:0 1.5em 1em 0;line-height:1.35;text-align:left";
const ROW: &str = "display:flex;align-items:center;gap:.35em";
const STACK: &str = "display:flex;flex-direction:column;align-items:flex-start;gap:2px";
const MATRIX: &str = "display:grid;grid-template-columns:auto auto;align-items:center;gap:2px .7em;\
                      padding:2px .45em;border:solid;border-width:0 1px;border-radius:4px";
const ALTERNATIVES: &str = "display:flex;flex-direction:column;align-items:flex-start;gap:2px;\
                            padding:2px .6em;border:solid;border-width:0 2px;border-radius:12px";
const FEATURE: &str = "font-variant:small-caps";
const TAG: &str = "border:1px solid;padding:0 .3em;font-size:80%";
const NAME: &str = "font-style:italic";
const STRING: &str = "white-space:pre";

struct Html(String);

/// The matrix of an entry, under the name of its word.
pub(crate) fn matrix(word: &str, structure: &Structure) -> String {
    let mut html = Html(String::new());
    html.element(ENTRY, |html| {
        html.text("font-weight:bold", word);
        html.value(structure);
    });
    html.0
}

fn either(names: &[String]) -> String {
    names
        .iter()
        .map(|name| Bare(name).to_string())
        .collect::<Vec<_>>()
        .join(" | ")
}

impl Html {
    fn element(&mut self, style: &str, content: impl FnOnce(&mut Self)) {
        self.0.extend(["<div style=\"", style, "\">"]);
        recurse(|| content(self));
        self.0.push_str("</div>");
    }

    fn text(&mut self, style: &str, text: impl Display) {
        self.element(style, |html| {
            for character in text.to_string().chars() {
                match character {
                    '<' => html.0.push_str("&lt;"),
                    '>' => html.0.push_str("&gt;"),
                    '&' => html.0.push_str("&amp;"),
                    // Notebooks would typeset what stands between two of these as mathematics.
                    '$' => html.0.push_str("<span>$</span>"),
                    _ => html.0.push(character),
                }
            }
        });
    }

    fn value(&mut self, node: &Structure) {
        self.element(ROW, |html| {
            let start = html.0.len();
            for tag in node.tag.iter() {
                html.text(TAG, tag);
            }
            for path in node.shared_with.iter() {
                html.text(TAG, format_args!("^{path}"));
            }
            if node.content != Content::Open
                || !(node.disjunctions.is_empty()
                    && node.elsewhere.is_empty()
                    && node.waiting.is_empty())
            {
                html.element(STACK, |html| html.statements(node));
            }
            if html.0.len() == start {
                html.text("", "_");
            }
        });
    }

    fn statements(&mut self, node: &Structure) {
        match &node.content {
            Content::Atoms(atoms) => self.text(NAME, either(atoms)),
            Content::String(text) => self.text(STRING, Quoted(text)),
            Content::Record {
                types, features, ..
            } => {
                for types in types.iter() {
                    self.text(NAME, either(types));
                }
                self.features("", features);
            }
            Content::List { members, rest, .. } => {
                self.element(ROW, |html| html.list(members, rest.as_deref()))
            }
            _ => {}
        }
        self.features("^", &node.elsewhere);
        for alternatives in &node.disjunctions {
            self.element(ALTERNATIVES, |html| {
                for (at, alternative) in alternatives.iter().enumerate() {
                    if at > 0 {
                        html.text("align-self:center", "∨");
                    }
                    html.value(alternative);
                }
            });
        }
        for waiting in node.waiting.iter() {
            self.text(STRING, format_args!("waiting {waiting}"));
        }
    }

    fn features(&mut self, prefix: &str, features: &[(String, Structure)]) {
        if !features.is_empty() {
            self.element(MATRIX, |html| {
                for (name, value) in features {
                    html.text(FEATURE, format_args!("{prefix}{name}"));
                    html.value(value);
                }
            });
        }
    }

    fn list(&mut self, members: &[Structure], rest: Option<&Structure>) {
        self.text("", "⟨");
        for (at, member) in members.iter().enumerate() {
            if at > 0 {
                self.text("", ",");
            }
            self.value(member);
        }
        if let Some(rest) = rest {
            self.text("", "·");
            self.value(rest);
        }
        self.text("", "⟩");
    }
}
