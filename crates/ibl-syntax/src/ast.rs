//! The syntax tree. Each type prints as source through `Display`.
#![allow(missing_docs, reason = "the fields are named as in the grammar")]

use crate::span::Span;
use compact_str::CompactString;

/// A name or a string, unescaped and in NFC.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: CompactString,
    pub span: Span,
    /// Whether it stood in quotes, which keeps it from being a keyword or ambiguous.
    pub quoted: bool,
}

/// One or more features.
#[derive(Clone, Debug)]
pub struct Path(pub Box<[Name]>);

#[derive(Clone, Debug)]
pub enum Definition {
    Include(Name),
    Type(TypeDefinition),
    Root(Name),
    Key(Path),
    Macro(Name, Value),
    Mapping(Mapping),
    Class(Class),
    Generator(Generator),
    /// Other spellings that running text may have.
    Spelling(Box<[Spelling]>),
    Compound(Box<Compound>),
}

/// Text that has `from` may stand for a listed form that has `to`.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub from: Name,
    pub to: Name,
}

/// How the language forms compounds.
#[derive(Clone, Debug)]
pub struct Compound {
    /// Whether it says `none`. Then it has neither links nor `last`.
    pub none: bool,
    pub links: Box<[Link]>,
    /// What holds of a last constituent.
    pub last: Option<Description>,
    /// The keyword `compound`.
    pub span: Span,
}

/// What stands between two constituents.
#[derive(Clone, Debug)]
pub struct Link {
    /// The ending of the first constituent that it replaces: the left side of an arrow.
    pub replaces: Option<Name>,
    pub text: Name,
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Name,
    pub body: TypeBody,
}

#[derive(Clone, Debug)]
pub enum TypeBody {
    Finite(Box<[Name]>),
    Record {
        supers: Box<[Name]>,
        features: Box<[(Name, TypeRef)]>,
    },
}

#[derive(Clone, Debug)]
pub enum TypeRef {
    String,
    Generator,
    List(Box<TypeRef>),
    Named(Name),
}

#[derive(Clone, Debug)]
pub struct Mapping {
    pub name: Name,
    pub anchor: Anchor,
    pub rules: Box<[Rule]>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// A string, or a class of them.
    pub from: Value,
    pub to: Box<[Piece]>,
    /// What the match has to come after.
    pub after: Box<[Item]>,
    pub before: Box<[Item]>,
}

/// A piece of a rule's right side.
#[derive(Clone, Debug)]
pub enum Piece {
    String(Name),
    /// What the left side has matched.
    Match,
}

/// A step of a rule's context.
#[derive(Clone, Debug)]
pub struct Item {
    pub letters: Value,
    /// Whether it has a `*`.
    pub repeated: bool,
}

/// Where a mapping looks for its match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    First,
    Last,
    Prefix,
    Suffix,
    Every,
}

/// A nonlexical class or a word.
#[derive(Clone, Debug)]
pub struct Class {
    pub lexical: bool,
    pub name: Name,
    pub ty: Option<Box<Name>>,
    pub supers: Box<[Super]>,
    pub sections: Box<[Section]>,
    /// The whole definition.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Super {
    pub class: Name,
    pub at: Option<Path>,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub kind: SectionKind,
    pub description: Description,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Main,
    Default,
    Variant,
}

#[derive(Clone, Debug)]
pub struct Generator {
    /// Whether it fires at lookup.
    pub delayed: bool,
    pub name: Name,
    pub supers: Box<[Super]>,
    pub description: Description,
}

/// Constraints that all hold.
#[derive(Clone, Debug)]
pub struct Description(pub Box<[Constraint]>);

#[derive(Clone, Debug)]
pub struct Constraint {
    pub kind: ConstraintKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ConstraintKind {
    Equation {
        path: Path,
        negated: bool,
        value: Value,
    },
    Predicate {
        name: Name,
        operands: Box<[Operand]>,
    },
    /// Alternatives in parentheses. `()` has one, which is empty.
    Group(Box<[Description]>),
    Not(Box<Constraint>),
}

#[derive(Clone, Debug)]
pub enum Operand {
    String(Name),
    Path(Path),
    Call(Box<Call>),
}

/// A predicate without its last operand, which stands for that.
#[derive(Clone, Debug)]
pub struct Call {
    pub name: Name,
    pub operands: Box<[Operand]>,
}

#[derive(Clone, Debug)]
pub enum Value {
    /// An atom, a type or a path of one feature: the types decide.
    Name(Name),
    String(Name),
    Path(Path),
    Macro(Name),
    Not(Box<Value>),
    Either(Box<[Value]>),
    Both(Box<[Value]>),
    Record(Box<[(Path, Value)]>, Span),
    List {
        members: Box<[Value]>,
        open: bool,
        span: Span,
    },
}

impl Anchor {
    pub const ALL: [Anchor; 5] = [
        Anchor::First,
        Anchor::Last,
        Anchor::Prefix,
        Anchor::Suffix,
        Anchor::Every,
    ];

    /// The word that names it in source.
    pub fn keyword(self) -> &'static str {
        match self {
            Anchor::First => "first",
            Anchor::Last => "last",
            Anchor::Prefix => "prefix",
            Anchor::Suffix => "suffix",
            Anchor::Every => "every",
        }
    }
}

impl SectionKind {
    pub const ALL: [SectionKind; 3] = [
        SectionKind::Main,
        SectionKind::Default,
        SectionKind::Variant,
    ];

    /// The word that names it in source.
    pub fn keyword(self) -> &'static str {
        match self {
            SectionKind::Main => "main",
            SectionKind::Default => "default",
            SectionKind::Variant => "variant",
        }
    }
}

impl Path {
    pub fn span(&self) -> Span {
        cover(self.0.iter().map(|name| name.span))
    }
}

impl Description {
    pub fn span(&self) -> Span {
        cover(self.0.iter().map(|constraint| constraint.span))
    }
}

impl Value {
    pub fn span(&self) -> Span {
        match self {
            Value::Name(name) | Value::String(name) | Value::Macro(name) => name.span,
            Value::Path(path) => path.span(),
            Value::Not(value) => value.span(),
            Value::Either(values) | Value::Both(values) => cover(values.iter().map(Value::span)),
            Value::Record(_, span) | Value::List { span, .. } => *span,
        }
    }

    /// Calls `visit` on this value and every value written inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Value)) {
        visit(self);
        match self {
            Value::Name(_) | Value::String(_) | Value::Path(_) | Value::Macro(_) => {}
            Value::Not(value) => value.walk(visit),
            Value::Either(values)
            | Value::Both(values)
            | Value::List {
                members: values, ..
            } => {
                for value in values {
                    value.walk(visit);
                }
            }
            Value::Record(pairs, _) => {
                for (_, value) in pairs {
                    value.walk(visit);
                }
            }
        }
    }
}

impl Class {
    /// The descriptions of this class's sections of one kind, in written order.
    pub fn sections_of(&self, kind: SectionKind) -> impl Iterator<Item = &Description> {
        self.sections
            .iter()
            .filter(move |section| section.kind == kind)
            .map(|section| &section.description)
    }
}

/// From the first of `spans` to the last.
fn cover(mut spans: impl DoubleEndedIterator<Item = Span>) -> Span {
    let first = spans.next().unwrap_or_default();
    first.to(spans.next_back().unwrap_or(first))
}
