//! A syntax tree back to source text that parses to the same tree.

use crate::ast::*;
use crate::lexer::is_name_char;
use std::fmt::{self, Display, Formatter, Result, Write};

/// Prints text as a NAME, in single quotes only if it needs them.
pub struct Bare<'a>(pub &'a str);

/// Prints text as a STRING.
pub struct Quoted<'a>(pub &'a str);

impl Display for Bare<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if needs_quotes(self.0) {
            quote(f, self.0, '\'')
        } else {
            f.write_str(self.0)
        }
    }
}

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        quote(f, self.0, '"')
    }
}

fn needs_quotes(text: &str) -> bool {
    match text {
        "" | "not" => true,
        "+" | "-" => false,
        _ => !text.chars().all(is_name_char),
    }
}

fn quote(f: &mut Formatter<'_>, text: &str, mark: char) -> Result {
    f.write_char(mark)?;
    for c in text.chars() {
        match c {
            '\t' => f.write_str("\\t")?,
            '\n' => f.write_str("\\n")?,
            _ if c == '\\' || c == mark => write!(f, "\\{c}")?,
            _ if c.is_control() => write!(f, "\\u{{{:X}}}", c as u32)?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char(mark)
}

/// The items with `between` between them.
fn joined(items: impl IntoIterator<Item: Display> + Clone, between: &str) -> impl Display {
    fmt::from_fn(move |f| {
        let mut before = "";
        for item in items.clone() {
            write!(f, "{before}{item}")?;
            before = between;
        }
        Ok(())
    })
}

/// A keyword and the list that it starts, or nothing if that is empty.
fn clause(f: &mut Formatter<'_>, keyword: &str, items: &[impl Display]) -> Result {
    if items.is_empty() {
        return Ok(());
    }
    write!(f, " {keyword} {}", joined(items, ", "))
}

/// `label: value`, as between square brackets.
fn labelled((label, value): &(impl Display, impl Display)) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{label}: {value}"))
}

fn class_name(name: &Name) -> impl Display {
    fmt::from_fn(|f| {
        if needs_quotes(&name.text) {
            Quoted(&name.text).fmt(f)
        } else {
            name.fmt(f)
        }
    })
}

/// Where quotes change the meaning of a name, they are kept.
fn as_written(f: &mut Formatter<'_>, name: &Name) -> Result {
    if name.quoted {
        quote(f, &name.text, '\'')
    } else {
        f.write_str(&name.text)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        Bare(&self.text).fmt(f)
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        joined(&self.0, "^").fmt(f)
    }
}

impl Display for Definition {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Definition::Include(file) => write!(f, "include {}.", Quoted(&file.text)),
            Definition::Root(name) => write!(f, "root {name}."),
            Definition::Key(path) => write!(f, "key {path}."),
            Definition::Macro(name, value) => write!(f, "define {name} = {value}."),
            Definition::Spelling(spellings) => write!(f, "spelling {}.", joined(spellings, ", ")),
            Definition::Type(definition) => definition.fmt(f),
            Definition::Mapping(mapping) => mapping.fmt(f),
            Definition::Class(class) => class.fmt(f),
            Definition::Generator(generator) => generator.fmt(f),
            Definition::Compound(compound) => compound.fmt(f),
        }
    }
}

impl Display for TypeDefinition {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "type {}", self.name)?;
        match &self.body {
            TypeBody::Finite(atoms) => write!(f, " = {{{}}}.", joined(atoms, ", ")),
            TypeBody::Record { supers, features } => {
                clause(f, "inherit", supers)?;
                write!(f, " = [{}].", joined(features.iter().map(labelled), ", "))
            }
        }
    }
}

impl Display for TypeRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            TypeRef::String => f.write_str("string"),
            TypeRef::Generator => f.write_str("generator"),
            TypeRef::List(member) => write!(f, "list({member})"),
            TypeRef::Named(name) => as_written(f, name),
        }
    }
}

impl Display for Mapping {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "mapping {} {} ", self.name, self.anchor.keyword())?;
        write!(f, "{}.", joined(&self.rules, ", "))
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{} ->", factor(&self.from))?;
        for piece in &self.to {
            match piece {
                Piece::String(text) => write!(f, " {}", Quoted(&text.text))?,
                Piece::Match => f.write_str(" match")?,
            }
        }
        for (keyword, items) in [("after", &self.after), ("before", &self.before)] {
            if !items.is_empty() {
                write!(f, " {keyword} {}", joined(items, " "))?;
            }
        }
        Ok(())
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let star = if self.repeated { "*" } else { "" };
        write!(f, "{}{star}", factor(&self.letters))
    }
}

impl Display for Spelling {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(
            f,
            "{} -> {}",
            Quoted(&self.from.text),
            Quoted(&self.to.text)
        )
    }
}

impl Display for Compound {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("compound")?;
        if self.none {
            f.write_str(" none")?;
        }
        clause(f, "link", &self.links)?;
        clause(f, "last", self.last.as_slice())?;
        f.write_char('.')
    }
}

impl Display for Link {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if let Some(ending) = &self.replaces {
            write!(f, "{} -> ", Quoted(&ending.text))?;
        }
        Quoted(&self.text.text).fmt(f)
    }
}

impl Display for Super {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        class_name(&self.class).fmt(f)?;
        clause(f, "at", self.at.as_slice())
    }
}

impl Display for Class {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let keyword = if self.lexical { "word" } else { "class" };
        write!(f, "{keyword} {}", class_name(&self.name))?;
        if let Some(ty) = &self.ty {
            write!(f, " : {ty}")?;
        }
        clause(f, "inherit", &self.supers)?;
        let is_one_line = self.lexical && self.sections.len() == 1;
        let before = if is_one_line { " " } else { "\n  " };
        for Section { kind, description } in &self.sections {
            write!(f, "{before}{} {description}", kind.keyword())?;
        }
        f.write_char('.')
    }
}

impl Display for Generator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if self.delayed {
            f.write_str("delayed ")?;
        }
        write!(f, "generator {}", self.name)?;
        clause(f, "inherit", &self.supers)?;
        write!(f, "\n  main {}.", self.description)
    }
}

impl Display for Description {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        joined(&self.0, ", ").fmt(f)
    }
}

impl Display for Constraint {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ConstraintKind::Equation {
                path,
                negated,
                value,
            } => {
                let sign = if *negated { "!=" } else { "=" };
                write!(f, "{path} {sign} {value}")
            }
            ConstraintKind::Not(constraint) => write!(f, "not {constraint}"),
            ConstraintKind::Predicate { name, operands } => {
                write!(f, "{name}({})", joined(operands, ", "))
            }
            ConstraintKind::Group(alternatives) => write!(f, "({})", joined(alternatives, " or ")),
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Operand::String(string) => Quoted(&string.text).fmt(f),
            Operand::Path(path) => path.fmt(f),
            Operand::Call(call) => write!(f, "{}({})", call.name, joined(&call.operands, ", ")),
        }
    }
}

/// A value beside `|`.
fn term(value: &Value) -> impl Display {
    fmt::from_fn(move |f| match value {
        Value::Either(_) => write!(f, "({value})"),
        _ => value.fmt(f),
    })
}

/// A value beside `&`, or after `~`.
fn factor(value: &Value) -> impl Display {
    fmt::from_fn(move |f| match value {
        Value::Either(_) | Value::Both(_) => write!(f, "({value})"),
        _ => value.fmt(f),
    })
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Value::Name(name) => as_written(f, name),
            Value::String(string) => Quoted(&string.text).fmt(f),
            // Without its `^`, a path of one feature could be read as an atom.
            Value::Path(path) if path.0.len() == 1 => write!(f, "^{path}"),
            Value::Path(path) => path.fmt(f),
            Value::Macro(name) => write!(f, "@{name}"),
            Value::Not(value) => write!(f, "~{}", factor(value)),
            Value::Either(values) => joined(values.iter().map(term), " | ").fmt(f),
            Value::Both(values) => joined(values.iter().map(factor), " & ").fmt(f),
            Value::Record(pairs, _) => write!(f, "[{}]", joined(pairs.iter().map(labelled), ", ")),
            Value::List { members, open, .. } => {
                let rest = if *open { ", ..." } else { "" };
                write!(f, "<{}{rest}>", joined(members, ", "))
            }
        }
    }
}
