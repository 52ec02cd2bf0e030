//! A syntax tree back to source text that parses to the same tree.

use crate::ast::*;
use crate::lexer::is_name_char;
use std::fmt::{Display, Formatter, Result, Write};

/// Prints text as a NAME, in single quotes only if it needs them.
pub struct Bare<'a>(pub &'a str);

/// Prints text as a STRING.
pub struct Quoted<'a>(pub &'a str);

fn needs_quotes(text: &str) -> bool {
    text.is_empty()
        || text == "not"
        || !(matches!(text, "+" | "-") || text.chars().all(is_name_char))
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

fn join<T>(
    f: &mut Formatter<'_>,
    items: &[T],
    between: &str,
    print: impl Fn(&T, &mut Formatter<'_>) -> Result,
) -> Result {
    items.iter().enumerate().try_for_each(|(i, item)| {
        f.write_str(if i > 0 { between } else { "" })?;
        print(item, f)
    })
}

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

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        Bare(&self.text).fmt(f)
    }
}

fn class_name(name: &Name, f: &mut Formatter<'_>) -> Result {
    if needs_quotes(&name.text) {
        Quoted(&name.text).fmt(f)
    } else {
        name.fmt(f)
    }
}

/// Where quotes change the meaning of a name, they are kept.
fn as_written(name: &Name, f: &mut Formatter<'_>) -> Result {
    if name.quoted {
        quote(f, &name.text, '\'')
    } else {
        f.write_str(&name.text)
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        join(f, &self.0, "^", Name::fmt)
    }
}

impl Anchor {
    /// The word that names it in source.
    pub fn keyword(self) -> &'static str {
        match self {
            Anchor::First => "first",
            Anchor::Last => "last",
            Anchor::Prefix => "prefix",
            Anchor::Suffix => "suffix",
        }
    }
}

impl SectionKind {
    /// The word that names it in source.
    pub fn keyword(self) -> &'static str {
        match self {
            SectionKind::Main => "main",
            SectionKind::Default => "default",
            SectionKind::Variant => "variant",
        }
    }
}

impl Display for Super {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        class_name(&self.class, f)?;
        self.at.iter().try_for_each(|at| write!(f, " at {at}"))
    }
}

fn inherit<T: Display>(f: &mut Formatter<'_>, supers: &[T]) -> Result {
    f.write_str(if supers.is_empty() { "" } else { " inherit " })?;
    join(f, supers, ", ", T::fmt)
}

impl Display for Class {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(if self.lexical { "word " } else { "class " })?;
        class_name(&self.name, f)?;
        self.ty.iter().try_for_each(|ty| write!(f, " : {ty}"))?;
        inherit(f, &self.supers)?;
        let before = if self.lexical && self.sections.len() == 1 {
            " "
        } else {
            "\n  "
        };
        for section in &self.sections {
            write!(
                f,
                "{before}{} {}",
                section.kind.keyword(),
                section.description
            )?;
        }
        f.write_char('.')
    }
}

impl Display for Definition {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Definition::Class(class) => return class.fmt(f),
            Definition::Include(file) => write!(f, "include {}", Quoted(&file.text))?,
            Definition::Root(name) => write!(f, "root {name}")?,
            Definition::Key(path) => write!(f, "key {path}")?,
            Definition::Macro(name, value) => write!(f, "define {name} = {value}")?,
            Definition::Type(TypeDefinition {
                name,
                body: TypeBody::Finite(atoms),
            }) => {
                write!(f, "type {name} = {{")?;
                join(f, atoms, ", ", Name::fmt)?;
                f.write_char('}')?;
            }
            Definition::Type(TypeDefinition {
                name,
                body: TypeBody::Record { supers, features },
            }) => {
                write!(f, "type {name}")?;
                inherit(f, supers)?;
                f.write_str(" = [")?;
                join(f, features, ", ", |(feature, ty), f| {
                    write!(f, "{feature}: {ty}")
                })?;
                f.write_char(']')?;
            }
            Definition::Mapping(Mapping {
                name,
                anchor,
                rules,
            }) => {
                write!(f, "mapping {name} {} ", anchor.keyword())?;
                join(f, rules, ", ", |(from, to), f| {
                    write!(f, "{} -> {}", Quoted(&from.text), Quoted(&to.text))
                })?;
            }
            Definition::Spelling(spellings) => {
                f.write_str("spelling ")?;
                join(f, spellings, ", ", |Spelling { from, to }, f| {
                    write!(f, "{} -> {}", Quoted(&from.text), Quoted(&to.text))
                })?;
            }
            Definition::Compound(compound) => {
                f.write_str(if compound.none {
                    "compound none"
                } else {
                    "compound"
                })?;
                if !compound.links.is_empty() {
                    f.write_str(" link ")?;
                }
                join(f, &compound.links, ", ", |link, f| {
                    if let Some(ending) = &link.replaces {
                        write!(f, "{} -> ", Quoted(&ending.text))?;
                    }
                    Quoted(&link.text.text).fmt(f)
                })?;
                if let Some(last) = &compound.last {
                    write!(f, " last {last}")?;
                }
            }
            Definition::Generator(Generator {
                delayed,
                name,
                supers,
                description,
            }) => {
                if *delayed {
                    f.write_str("delayed ")?;
                }
                write!(f, "generator {name}")?;
                inherit(f, supers)?;
                write!(f, "\n  main {description}")?;
            }
        }
        f.write_char('.')
    }
}

impl Display for TypeRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            TypeRef::String => f.write_str("string"),
            TypeRef::Generator => f.write_str("generator"),
            TypeRef::List(member) => write!(f, "list({member})"),
            TypeRef::Named(name) => as_written(name, f),
        }
    }
}

impl Display for Description {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        join(f, &self.0, ", ", Constraint::fmt)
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
                write!(f, "{path} {} {value}", if *negated { "!=" } else { "=" })
            }
            ConstraintKind::Not(constraint) => write!(f, "not {constraint}"),
            ConstraintKind::Predicate { name, operands } => {
                write!(f, "{name}(")?;
                join(f, operands, ", ", |operand, f| match operand {
                    Operand::String(string) => Quoted(&string.text).fmt(f),
                    Operand::Path(path) => path.fmt(f),
                })?;
                f.write_char(')')
            }
            ConstraintKind::Group(alternatives) => {
                f.write_char('(')?;
                join(f, alternatives, " or ", Description::fmt)?;
                f.write_char(')')
            }
        }
    }
}

fn parenthesised(value: &Value, needed: bool, f: &mut Formatter<'_>) -> Result {
    if needed {
        write!(f, "({value})")
    } else {
        value.fmt(f)
    }
}

fn factor(value: &Value, f: &mut Formatter<'_>) -> Result {
    parenthesised(value, matches!(value, Value::Either(_) | Value::Both(_)), f)
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Value::Name(name) => as_written(name, f),
            Value::String(string) => Quoted(&string.text).fmt(f),
            Value::Path(path) if path.0.len() == 1 => write!(f, "^{path}"),
            Value::Path(path) => path.fmt(f),
            Value::Macro(name) => write!(f, "@{name}"),
            Value::Not(value) => f.write_char('~').and_then(|()| factor(value, f)),
            Value::Either(values) => join(f, values, " | ", |v, f| {
                parenthesised(v, matches!(v, Value::Either(_)), f)
            }),
            Value::Both(values) => join(f, values, " & ", factor),
            Value::Record(pairs, _) => {
                f.write_char('[')?;
                join(f, pairs, ", ", |(path, value), f| {
                    write!(f, "{path}: {value}")
                })?;
                f.write_char(']')
            }
            Value::List { members, open, .. } => {
                f.write_char('<')?;
                join(f, members, ", ", Value::fmt)?;
                f.write_str(if *open { ", ...>" } else { ">" })
            }
        }
    }
}
