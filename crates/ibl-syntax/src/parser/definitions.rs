//! The rules of the grammar for definitions.

use super::cursor::{Parser, Result};
use crate::ast::*;
use crate::diagnostic::Diagnostic;
use crate::lexer::Token;
use crate::span::Span;

/// The words that start a definition.
pub const KEYWORDS: [&str; 12] = [
    "include",
    "type",
    "root",
    "key",
    "define",
    "mapping",
    "class",
    "word",
    "generator",
    "delayed",
    "spelling",
    "compound",
];

/// Takes a constraint of a class, with the kind of its section and whether it is the first there.
pub type Sink<'s> = &'s mut dyn FnMut(SectionKind, bool, Constraint);

impl Parser<'_> {
    /// With a `sink`, the constraints of a class go there, and its sections stay empty.
    pub fn definition(&mut self, sink: Option<Sink<'_>>) -> Result<Definition> {
        let start = self.lexer.span;
        let keyword = self.lexer.written();
        if !KEYWORDS.contains(&keyword) {
            let error = self.expected(&format!("a definition (`{}`)", KEYWORDS.join("`, `")));
            return Err(error.suggest(keyword, KEYWORDS));
        }
        self.lexer.advance();
        let definition = match keyword {
            "include" => Definition::Include(self.string()?),
            "type" => Definition::Type(self.type_definition()?),
            "root" => Definition::Root(self.name("a type")?),
            "key" => Definition::Key(self.path()?),
            "define" => {
                let name = self.name("the name of a macro")?;
                self.expect(b'=')?;
                Definition::Macro(name, self.value()?)
            }
            "mapping" => Definition::Mapping(self.mapping()?),
            "generator" => Definition::Generator(self.generator(false)?),
            "delayed" if self.eat_keyword("generator") => {
                Definition::Generator(self.generator(true)?)
            }
            "delayed" => return Err(self.expected("`generator`")),
            "spelling" => Definition::Spelling(self.separated(b',', Self::spelling)?),
            "compound" => Definition::Compound(Box::new(self.compound(start)?)),
            _ => Definition::Class(self.class(keyword == "word", start, sink)?),
        };
        if self.eat(b'.') {
            Ok(definition)
        } else {
            Err(self.unfinished(&definition))
        }
    }

    /// The error that no period follows a definition.
    fn unfinished(&self, definition: &Definition) -> Diagnostic {
        if KEYWORDS.contains(&self.lexer.written()) {
            let error = self.expected("`.`");
            error.also(self.lexer.previous, "a definition ends with a period")
        } else if matches!(definition, Definition::Class(_)) {
            self.expected("`,`, `main`, `default`, `variant` or `.`")
        } else {
            self.expected("`.`")
        }
    }

    /// The list after `keyword`, or none if that is not there.
    fn clause<T>(&mut self, keyword: &str, item: fn(&mut Self) -> Result<T>) -> Result<Box<[T]>> {
        if self.eat_keyword(keyword) {
            self.separated(b',', item)
        } else {
            Ok(Box::default())
        }
    }

    fn type_definition(&mut self) -> Result<TypeDefinition> {
        let name = self.name("the name of a type")?;
        let supers = self.clause("inherit", |parser| parser.name("a type"))?;
        self.expect(b'=')?;
        let body = if supers.is_empty() && self.eat(b'{') {
            let atoms = self.separated(b',', |parser| parser.name("an atom"))?;
            self.expect(b'}')?;
            TypeBody::Finite(atoms)
        } else {
            self.expect(b'[')?;
            let features = self.until(b']', Self::feature)?;
            TypeBody::Record { supers, features }
        };
        Ok(TypeDefinition { name, body })
    }

    fn feature(&mut self) -> Result<(Name, TypeRef)> {
        let name = self.name("a feature")?;
        self.expect(b':')?;
        Ok((name, self.type_ref()?))
    }

    fn type_ref(&mut self) -> Result<TypeRef> {
        if self.eat_keyword("string") {
            Ok(TypeRef::String)
        } else if self.eat_keyword("generator") {
            Ok(TypeRef::Generator)
        } else if self.lexer.peek() == Token::Mark(b'(') && self.eat_keyword("list") {
            self.expect(b'(')?;
            let member = self.nested(Self::type_ref)?;
            self.expect(b')')?;
            Ok(TypeRef::List(Box::new(member)))
        } else {
            Ok(TypeRef::Named(self.name("a type")?))
        }
    }

    fn mapping(&mut self) -> Result<Mapping> {
        let name = self.name("the name of a mapping")?;
        let mut anchors = Anchor::ALL.into_iter();
        let Some(anchor) = anchors.find(|anchor| self.eat_keyword(anchor.keyword())) else {
            return Err(self.expected("`first`, `last`, `prefix`, `suffix` or `every`"));
        };
        let rules = self.separated(b',', Self::rule)?;
        Ok(Mapping {
            name,
            anchor,
            rules,
        })
    }

    fn rule(&mut self) -> Result<Rule> {
        let from = if self.is_at(b'@') || self.is_at(b'(') {
            self.factor()?
        } else {
            Value::String(self.string()?)
        };
        if !self.eat_token(Token::Arrow) {
            return Err(self.expected("`->`"));
        }
        let mut to = Vec::new();
        loop {
            if self.eat_keyword("match") {
                to.push(Piece::Match);
            } else if to.is_empty()
                || self.lexer.token == Token::String && self.lexer.peek() != Token::Arrow
            {
                to.push(Piece::String(self.string()?));
            } else {
                break;
            }
        }
        Ok(Rule {
            from,
            to: to.into(),
            after: self.context("after")?,
            before: self.context("before")?,
        })
    }

    /// The items after `keyword`, or none if that is not there.
    fn context(&mut self, keyword: &str) -> Result<Box<[Item]>> {
        let mut items = Vec::new();
        if !self.eat_keyword(keyword) {
            return Ok(items.into());
        }
        while matches!(
            self.lexer.token,
            Token::String | Token::Mark(b'@' | b'(' | b'~')
        ) || self.lexer.written() == "edge"
        {
            let letters = self.factor()?;
            items.push(Item {
                letters,
                repeated: self.eat(b'*'),
            });
        }
        if items.is_empty() {
            return Err(self.expected("a string in double quotes, a macro or `edge`"));
        }
        Ok(items.into())
    }

    fn spelling(&mut self) -> Result<Spelling> {
        let from = self.string()?;
        if !self.eat_token(Token::Arrow) {
            return Err(self.expected("`->`"));
        }
        let to = self.string()?;
        Ok(Spelling { from, to })
    }

    fn compound(&mut self, span: Span) -> Result<Compound> {
        let mut compound = Compound {
            none: self.eat_keyword("none"),
            links: Box::default(),
            last: None,
            span,
        };
        if !compound.none {
            compound.links = self.clause("link", Self::link)?;
            if self.eat_keyword("last") {
                compound.last = Some(self.description()?);
            }
        }
        Ok(compound)
    }

    fn link(&mut self) -> Result<Link> {
        let mut text = self.string()?;
        let mut replaces = None;
        if self.eat_token(Token::Arrow) {
            replaces = Some(text);
            text = self.string()?;
        }
        Ok(Link { replaces, text })
    }

    fn generator(&mut self, delayed: bool) -> Result<Generator> {
        let name = self.name("the name of a generator")?;
        let supers = self.clause("inherit", Self::superclass)?;
        if !self.eat_keyword("main") {
            return Err(self.expected("`main`"));
        }
        Ok(Generator {
            delayed,
            name,
            supers,
            description: self.description()?,
        })
    }

    fn class(&mut self, lexical: bool, start: Span, mut sink: Option<Sink<'_>>) -> Result<Class> {
        let name = self.class_name()?;
        let mut ty = None;
        if self.eat(b':') {
            ty = Some(Box::new(self.name("a type")?));
        }
        let supers = self.clause("inherit", Self::superclass)?;
        // Most words have one section.
        let mut sections = Vec::with_capacity(1);
        while let Some(kind) = self.section_kind() {
            let description = match &mut sink {
                Some(sink) => self.streamed(kind, sink)?,
                None => self.description()?,
            };
            sections.push(Section { kind, description });
        }
        Ok(Class {
            lexical,
            name,
            ty,
            supers,
            sections: sections.into(),
            span: start.to(self.lexer.span),
        })
    }

    fn streamed(&mut self, kind: SectionKind, sink: Sink<'_>) -> Result<Description> {
        sink(kind, true, self.constraint()?);
        while self.eat(b',') {
            sink(kind, false, self.constraint()?);
        }
        Ok(Description(Box::default()))
    }

    fn class_name(&mut self) -> Result<Name> {
        let tokens = [Token::Name, Token::QuotedName, Token::String];
        self.take(&tokens, "the name of a class")
    }

    fn section_kind(&mut self) -> Option<SectionKind> {
        let mut kinds = SectionKind::ALL.into_iter();
        kinds.find(|kind| self.eat_keyword(kind.keyword()))
    }

    fn superclass(&mut self) -> Result<Super> {
        let class = self.class_name()?;
        let mut at = None;
        if self.eat_keyword("at") {
            at = Some(self.path()?);
        }
        Ok(Super { class, at })
    }
}
