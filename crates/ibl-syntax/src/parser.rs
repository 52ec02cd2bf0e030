//! Tokens to a syntax tree, by recursive descent: one function for each rule of the grammar.

use crate::ast::*;
use crate::lexer::{Lexer, Token};
use crate::{Diagnostic, Span};

/// How deep brackets, parentheses and negations may nest.
pub const MAX_NESTING: usize = 200;
/// The most features in one path, and the most members in one list.
const MAX_LENGTH: usize = 4096;
/// After this many syntax errors the rest of a file is not read.
const MAX_ERRORS: usize = 50;
const DEFINITIONS: [&str; 12] = [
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

type Result<T> = std::result::Result<T, Diagnostic>;

/// The definitions of a file, and its syntax errors. After an error, parsing resumes at the next definition.
pub fn parse_file(text: &str, file: u32) -> (Vec<Definition>, Vec<Diagnostic>) {
    let mut parser = match Parser::new(text, file) {
        Ok(parser) => parser,
        Err(error) => return (Vec::new(), vec![error]),
    };
    let (mut definitions, mut errors) = (Vec::new(), Vec::new());
    while parser.lexer.token != Token::End && errors.len() < MAX_ERRORS {
        match parser.definition() {
            Ok(definition) => definitions.push(definition),
            Err(error) => {
                errors.push(error);
                parser.depth = 0;
                while parser.lexer.token != Token::End && !parser.eat(b'.') {
                    parser.lexer.advance();
                }
            }
        }
    }
    (definitions, errors)
}

/// Parses text that is one description, such as a query's constraints.
pub fn parse_description(text: &str) -> Result<Description> {
    Parser::new(text, 0)?.whole(Parser::description)
}

/// Parses text that is one path.
pub fn parse_path(text: &str) -> Result<Path> {
    Parser::new(text, 0)?.whole(Parser::path)
}

/// Parses text that is one value, giving its spans the number `file`.
pub fn parse_value(text: &str, file: u32) -> Result<Value> {
    Parser::new(text, file)?.whole(Parser::value)
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, file: u32) -> Result<Self> {
        if u32::try_from(text.len()).is_err() {
            let start = Span {
                file,
                ..Span::default()
            };
            return Err(Diagnostic::error(
                start,
                "the limit on the size of a source file is 4 GiB",
            ));
        }
        Ok(Parser {
            lexer: Lexer::new(text, file),
            depth: 0,
        })
    }

    fn whole<T>(mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        let parsed = rule(&mut self)?;
        if self.lexer.token == Token::End {
            Ok(parsed)
        } else {
            Err(self.expected("the end"))
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let Lexer { token, span, .. } = self.lexer;
        let written: String = self
            .lexer
            .written()
            .chars()
            .take(40)
            .take_while(|&c| c != '\n')
            .collect();
        match token {
            Token::End => Diagnostic::error(
                self.lexer.previous,
                format!("expected {what} after this, found the end"),
            ),
            Token::Unclosed => Diagnostic::error(
                Span {
                    end: span.start + 1,
                    ..span
                },
                "this quote is never closed",
            ),
            Token::Stray => Diagnostic::error(
                span,
                format!("expected {what}, found `{}`", written.escape_debug()),
            )
            .help(
                "a name with other characters than letters, digits and `_` needs 'single quotes'",
            ),
            _ => Diagnostic::error(span, format!("expected {what}, found `{written}`")),
        }
    }

    fn eat_token(&mut self, token: Token) -> bool {
        let found = self.lexer.token == token;
        if found {
            self.lexer.advance();
        }
        found
    }

    fn eat(&mut self, mark: u8) -> bool {
        self.eat_token(Token::Mark(mark))
    }

    fn expect(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", mark as char)))
        }
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.lexer.written() == word && self.eat_token(Token::Name)
    }

    fn next_is(&self, mark: u8) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.advance();
        ahead.token == Token::Mark(mark)
    }

    fn take(&mut self, tokens: &[Token], what: &str) -> Result<Name> {
        if !tokens.contains(&self.lexer.token) {
            return Err(self.expected(what));
        }
        let name = Name {
            text: self.lexer.value()?,
            span: self.lexer.span,
            quoted: self.lexer.token != Token::Name,
        };
        self.lexer.advance();
        Ok(name)
    }

    fn name(&mut self, what: &str) -> Result<Name> {
        self.take(&[Token::Name, Token::QuotedName], what)
    }

    fn string(&mut self) -> Result<Name> {
        self.take(&[Token::String], "a string in double quotes")
    }

    fn class_name(&mut self) -> Result<Name> {
        self.take(
            &[Token::Name, Token::QuotedName, Token::String],
            "the name of a class",
        )
    }

    /// One or more items with `mark` between them.
    fn separated<T>(
        &mut self,
        mark: u8,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Box<[T]>> {
        let mut items = vec![item(self)?];
        while self.eat(mark) {
            items.push(item(self)?);
        }
        Ok(items.into())
    }

    /// Any number of items with commas between them, and then `close`.
    fn until<T>(
        &mut self,
        close: u8,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Box<[T]>> {
        if self.eat(close) {
            return Ok(Box::default());
        }
        let items = self.separated(b',', item)?;
        if self.eat(close) {
            Ok(items)
        } else {
            Err(self.expected(&format!("`,` or `{}`", close as char)))
        }
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(Diagnostic::error(
                self.lexer.span,
                format!("the limit on nesting depth is {MAX_NESTING}"),
            ));
        }
        self.depth += 1;
        // A query is parsed on its caller's thread, whose stack may be small.
        let parsed = if self.depth.is_multiple_of(4) {
            stacker::maybe_grow(64 << 10, 2 << 20, || rule(self))
        } else {
            rule(self)
        }?;
        self.depth -= 1;
        Ok(parsed)
    }

    fn definition(&mut self) -> Result<Definition> {
        let start = self.lexer.span;
        let keyword = self.lexer.written();
        if !DEFINITIONS.contains(&keyword) {
            let error = self.expected(&format!("a definition (`{}`)", DEFINITIONS.join("`, `")));
            return Err(error.suggest(keyword, DEFINITIONS));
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
            "delayed" if self.keyword("generator") => Definition::Generator(self.generator(true)?),
            "delayed" => return Err(self.expected("`generator`")),
            "spelling" => Definition::Spelling(self.separated(b',', Self::spelling)?),
            "compound" => Definition::Compound(Box::new(self.compound(start)?)),
            _ => Definition::Class(self.class(keyword == "word", start)?),
        };
        if self.eat(b'.') {
            return Ok(definition);
        }
        Err(if DEFINITIONS.contains(&self.lexer.written()) {
            self.expected("`.`")
                .also(self.lexer.previous, "a definition ends with a period")
        } else if matches!(definition, Definition::Class(_)) {
            self.expected("`,`, `main`, `default`, `variant` or `.`")
        } else {
            self.expected("`.`")
        })
    }

    fn type_definition(&mut self) -> Result<TypeDefinition> {
        let name = self.name("the name of a type")?;
        let supers = if self.keyword("inherit") {
            self.separated(b',', |p| p.name("a type"))?
        } else {
            Box::default()
        };
        self.expect(b'=')?;
        let body = if supers.is_empty() && self.eat(b'{') {
            let atoms = self.separated(b',', |p| p.name("an atom"))?;
            self.expect(b'}')?;
            TypeBody::Finite(atoms)
        } else {
            self.expect(b'[')?;
            let features = self.until(b']', |p| {
                let feature = p.name("a feature")?;
                p.expect(b':')?;
                Ok((feature, p.type_ref()?))
            })?;
            TypeBody::Record { supers, features }
        };
        Ok(TypeDefinition { name, body })
    }

    fn type_ref(&mut self) -> Result<TypeRef> {
        if self.keyword("string") {
            Ok(TypeRef::String)
        } else if self.keyword("generator") {
            Ok(TypeRef::Generator)
        } else if self.next_is(b'(') && self.keyword("list") {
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
        let anchors = [Anchor::First, Anchor::Last, Anchor::Prefix, Anchor::Suffix];
        let Some(anchor) = anchors
            .into_iter()
            .find(|anchor| self.keyword(anchor.keyword()))
        else {
            return Err(self.expected("`first`, `last`, `prefix` or `suffix`"));
        };
        let rules = self.separated(b',', |p| {
            let from = p.string()?;
            if !p.eat_token(Token::Arrow) {
                return Err(p.expected("`->`"));
            }
            Ok((from, p.string()?))
        })?;
        Ok(Mapping {
            name,
            anchor,
            rules,
        })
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
            none: self.keyword("none"),
            links: Box::default(),
            last: None,
            span,
        };
        if !compound.none && self.keyword("link") {
            compound.links = self.separated(b',', Self::link)?;
        }
        if !compound.none && self.keyword("last") {
            compound.last = Some(self.description()?);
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
        let supers = self.supers()?;
        if !self.keyword("main") {
            return Err(self.expected("`main`"));
        }
        Ok(Generator {
            delayed,
            name,
            supers,
            description: self.description()?,
        })
    }

    fn class(&mut self, lexical: bool, start: Span) -> Result<Class> {
        let name = self.class_name()?;
        let ty = if self.eat(b':') {
            Some(Box::new(self.name("a type")?))
        } else {
            None
        };
        let supers = self.supers()?;
        let mut sections = Vec::with_capacity(1);
        let kinds = [
            SectionKind::Main,
            SectionKind::Default,
            SectionKind::Variant,
        ];
        while let Some(kind) = kinds.into_iter().find(|kind| self.keyword(kind.keyword())) {
            sections.push(Section {
                kind,
                description: self.description()?,
            });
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

    fn supers(&mut self) -> Result<Box<[Super]>> {
        if !self.keyword("inherit") {
            return Ok(Box::default());
        }
        self.separated(b',', |p| {
            let class = p.class_name()?;
            Ok(Super {
                class,
                at: if p.keyword("at") {
                    Some(p.path()?)
                } else {
                    None
                },
            })
        })
    }

    fn description(&mut self) -> Result<Description> {
        Ok(Description(self.separated(b',', Self::constraint)?))
    }

    fn constraint(&mut self) -> Result<Constraint> {
        let start = self.lexer.span;
        let kind = if self.keyword("not") {
            ConstraintKind::Not(Box::new(self.nested(Self::constraint)?))
        } else if self.eat(b'(') {
            ConstraintKind::Group(self.nested(Self::alternatives)?)
        } else {
            self.equation_or_predicate()?
        };
        Ok(Constraint {
            kind,
            span: start.to(self.lexer.previous),
        })
    }

    fn alternatives(&mut self) -> Result<Box<[Description]>> {
        if self.eat(b')') {
            return Ok(Box::new([Description(Box::default())]));
        }
        let mut alternatives = vec![self.description()?];
        while self.keyword("or") {
            alternatives.push(self.description()?);
        }
        if self.eat(b')') {
            Ok(alternatives.into())
        } else {
            Err(self.expected("`,`, `or` or `)`"))
        }
    }

    fn equation_or_predicate(&mut self) -> Result<ConstraintKind> {
        let rooted = self.lexer.token == Token::Mark(b'^');
        let path = self.path()?;
        if let [name] = &*path.0
            && !rooted
            && self.eat(b'(')
        {
            let operands = self.separated(b',', |p| match p.lexer.token {
                Token::String => p.string().map(Operand::String),
                _ => p.path().map(Operand::Path),
            })?;
            self.expect(b')')?;
            return Ok(ConstraintKind::Predicate {
                name: name.clone(),
                operands,
            });
        }
        let negated = self.eat_token(Token::Unequal);
        if !negated && !self.eat(b'=') {
            return Err(self.expected("`=` or `!=`"));
        }
        Ok(ConstraintKind::Equation {
            path,
            negated,
            value: self.value()?,
        })
    }

    fn path(&mut self) -> Result<Path> {
        self.eat(b'^');
        let path = Path(self.separated(b'^', |p| p.name("a feature"))?);
        match path.0.get(MAX_LENGTH) {
            Some(extra) => Err(Diagnostic::error(
                extra.span,
                format!("the limit on path length is {MAX_LENGTH}"),
            )),
            None => Ok(path),
        }
    }

    fn value(&mut self) -> Result<Value> {
        self.joined(b'|', Value::Either, |p| {
            p.joined(b'&', Value::Both, Self::factor)
        })
    }

    fn joined(
        &mut self,
        mark: u8,
        join: fn(Box<[Value]>) -> Value,
        part: fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let first = part(self)?;
        if self.lexer.token != Token::Mark(mark) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(mark) {
            parts.push(part(self)?);
        }
        Ok(join(parts.into()))
    }

    fn factor(&mut self) -> Result<Value> {
        let start = self.lexer.span;
        match self.lexer.token {
            Token::String => self.string().map(Value::String),
            Token::Name | Token::QuotedName if !self.next_is(b'^') => {
                self.name("a value").map(Value::Name)
            }
            Token::Name | Token::QuotedName | Token::Mark(b'^') => self.path().map(Value::Path),
            Token::Mark(mark @ (b'@' | b'~' | b'(' | b'[' | b'<')) => {
                self.lexer.advance();
                self.nested(|p| p.marked_factor(mark, start))
            }
            _ => Err(self.expected("a value")),
        }
    }

    fn marked_factor(&mut self, mark: u8, start: Span) -> Result<Value> {
        Ok(match mark {
            b'@' => Value::Macro(self.name("the name of a macro")?),
            b'~' => Value::Not(Box::new(self.factor()?)),
            b'(' => {
                let value = self.value()?;
                self.expect(b')')?;
                value
            }
            b'[' => {
                let pairs = self.until(b']', |p| {
                    let path = p.path()?;
                    p.expect(b':')?;
                    Ok((path, p.value()?))
                })?;
                Value::Record(pairs, start.to(self.lexer.previous))
            }
            _ => self.list(start)?,
        })
    }

    fn list(&mut self, start: Span) -> Result<Value> {
        let (mut members, mut open) = (Vec::new(), false);
        if self.lexer.token != Token::Mark(b'>') {
            members.push(self.value()?);
            while !open && self.eat(b',') {
                if self.eat_token(Token::Ellipsis) {
                    open = true;
                } else if members.len() == MAX_LENGTH {
                    return Err(Diagnostic::error(
                        self.lexer.span,
                        format!("the limit on list length is {MAX_LENGTH}"),
                    ));
                } else {
                    members.push(self.value()?);
                }
            }
        }
        self.expect(b'>')?;
        Ok(Value::List {
            members: members.into(),
            open,
            span: start.to(self.lexer.previous),
        })
    }
}
