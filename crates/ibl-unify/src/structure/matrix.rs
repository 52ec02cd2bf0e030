//! A structure as an indented attribute-value matrix.

use crate::recurse;
use crate::structure::{Content, Operand, Structure, Waiting};
use ibl_syntax::{Bare, Quoted};
use std::fmt::{Display, Formatter, Result, Write};

/// Deeper lines are indented no further, which keeps the output linear in the structure.
const MAX_INDENT: usize = 400;
/// An alternative or a list that fits in this many bytes stands on one line.
const LINE: usize = 100;

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Operand::String(text) => Quoted(text).fmt(f),
            Operand::Path(path) => f.write_str(path),
            Operand::Call(call) => recurse(|| call.fmt(f)),
        }
    }
}

impl Display for Waiting {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let operands: Vec<_> = self.operands.iter().map(Operand::to_string).collect();
        match (self.predicate.as_str(), self.negated) {
            ("=", negated) => f.write_str(&operands.join(if negated { " != " } else { " = " })),
            (name, negated) => {
                write!(
                    f,
                    "{}{}({})",
                    if negated { "not " } else { "" },
                    Bare(name),
                    operands.join(", ")
                )
            }
        }
    }
}

/// One line for each feature. `#1` marks a shared value, `_` an open one, and `either` starts a disjunction.
///
/// The alternate form (`{:#}`) is a single line.
impl Display for Structure {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if f.alternate() {
            let mut line = Line {
                text: String::new(),
                room: usize::MAX,
            };
            return inline(self, &mut line).and_then(|()| f.write_str(&line.text));
        }
        let mut text = String::new();
        block(self, 0, false, &mut text)?;
        f.write_str(&text)
    }
}

/// Text that refuses to grow beyond its room.
struct Line {
    text: String,
    room: usize,
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> Result {
        self.room = self.room.checked_sub(text.len()).ok_or(std::fmt::Error)?;
        self.text.write_str(text)
    }
}

fn short(print: impl FnOnce(&mut Line) -> Result) -> Option<String> {
    let mut line = Line {
        text: String::new(),
        room: LINE,
    };
    print(&mut line).ok().map(|()| line.text)
}

fn names(names: &[String]) -> String {
    names
        .iter()
        .map(|name| Bare(name).to_string())
        .collect::<Vec<_>>()
        .join(" | ")
}

/// What can be said of a value before its parts.
fn head(node: &Structure) -> Vec<String> {
    let mut words: Vec<_> = node.tag.iter().map(|tag| format!("#{tag}")).collect();
    words.extend(node.shared_with.iter().map(|path| format!("^{path}")));
    match &node.content {
        Content::Atoms(atoms) => words.push(names(atoms)),
        Content::String(text) => words.push(Quoted(text).to_string()),
        Content::Record {
            types: Some(types), ..
        } => words.push(format!("({})", names(types))),
        Content::Failure => words.push("failure".into()),
        _ => {}
    }
    words
}

fn separated<T>(
    items: &[T],
    between: &str,
    out: &mut Line,
    print: impl Fn(&T, &mut Line) -> Result,
) -> Result {
    items.iter().enumerate().try_for_each(|(i, item)| {
        out.write_str(if i > 0 { between } else { "" })?;
        recurse(|| print(item, out))
    })
}

fn inline_list(members: &[Structure], rest: Option<&Structure>, out: &mut Line) -> Result {
    out.write_char('<')?;
    separated(members, ", ", out, inline)?;
    match rest {
        Some(rest) if rest.is_plain() && rest.tag.is_none() && rest.content == Content::Open => {
            out.write_str(", ...")?
        }
        Some(rest) => out
            .write_str(" . ")
            .and_then(|()| recurse(|| inline(rest, out)))?,
        None => {}
    }
    out.write_char('>')
}

fn inline(node: &Structure, out: &mut Line) -> Result {
    let start = out.text.len();
    let next = |out: &mut Line, between: &str| {
        out.write_str(if out.text.len() > start { between } else { "" })
    };
    out.write_str(&head(node).join(" "))?;
    match &node.content {
        Content::Record { features, .. } if !features.is_empty() => {
            next(out, " ").and(out.write_char('['))?;
            separated(features, ", ", out, |(name, value), out| {
                write!(out, "{}: ", Bare(name)).and_then(|()| inline(value, out))
            })?;
            out.write_char(']')?;
        }
        Content::List { members, rest } => {
            next(out, " ").and_then(|()| inline_list(members, rest.as_deref(), out))?
        }
        _ => {}
    }
    for alternatives in &node.disjunctions {
        next(out, " & ").and(out.write_char('('))?;
        separated(alternatives, " or ", out, inline)?;
        out.write_char(')')?;
    }
    for (path, value) in &node.elsewhere {
        next(out, " & ").and(write!(out, "(^{path} = "))?;
        recurse(|| inline(value, out)).and(out.write_char(')'))?;
    }
    node.waiting
        .iter()
        .try_for_each(|waiting| next(out, " & ").and(write!(out, "{waiting}")))?;
    out.write_str(if out.text.len() == start { "_" } else { "" })
}

/// Writes the rest of a line that has a label if `labelled`, and the lines below it.
fn block(node: &Structure, indent: usize, labelled: bool, out: &mut String) -> Result {
    let mut words = head(node);
    let mut parts: Vec<(String, &Structure)> = Vec::new();
    match &node.content {
        Content::Record { features, .. } => parts.extend(
            features
                .iter()
                .map(|(name, value)| (format!("{}:", Bare(name)), value)),
        ),
        Content::List { members, rest } => {
            match short(|line| inline_list(members, rest.as_deref(), line)) {
                Some(list) => words.push(list),
                None => {
                    parts.extend(
                        members
                            .iter()
                            .zip(1..)
                            .map(|(member, i)| (format!("<{i}>:"), member)),
                    );
                    parts.extend(rest.iter().map(|rest| ("<...>:".into(), &**rest)));
                }
            }
        }
        _ => {}
    }
    parts.extend(
        node.elsewhere
            .iter()
            .map(|(path, value)| (format!("^{path}:"), value)),
    );
    if words.is_empty() && parts.is_empty() && node.is_plain() {
        words.push("_".into());
    }
    if labelled || !words.is_empty() {
        writeln!(
            out,
            "{}{}",
            if labelled && !words.is_empty() {
                " "
            } else {
                ""
            },
            words.join(" ")
        )?;
    }
    let pad = indent.min(MAX_INDENT);
    for (label, value) in parts {
        write!(out, "{:pad$}{label}", "")?;
        recurse(|| block(value, indent + 2, true, out))?;
    }
    for (i, alternative) in node
        .disjunctions
        .iter()
        .flat_map(|alternatives| alternatives.iter().enumerate())
    {
        let label = if i == 0 { "either" } else { "or" };
        match short(|line| inline(alternative, line)) {
            Some(line) => writeln!(out, "{:pad$}{label:6} {line}", "")?,
            None => write!(out, "{:pad$}{label}", "")
                .and_then(|()| recurse(|| block(alternative, indent + 2, true, out)))?,
        }
    }
    node.waiting
        .iter()
        .try_for_each(|waiting| writeln!(out, "{:pad$}waiting {waiting}", ""))
}
