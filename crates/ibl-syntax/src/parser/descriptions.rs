//! The rules of the grammar for descriptions, paths and values.

use super::cursor::{Parser, Result};
use crate::ast::*;
use crate::diagnostic::Diagnostic;
use crate::lexer::Token;

/// The most features in one path, and the most members in one list.
const MAX_LENGTH: usize = 4096;

impl Parser<'_> {
    pub fn description(&mut self) -> Result<Description> {
        Ok(Description(self.separated(b',', Self::constraint)?))
    }

    pub fn constraint(&mut self) -> Result<Constraint> {
        let start = self.lexer.span;
        let kind = if self.eat_keyword("not") {
            ConstraintKind::Not(Box::new(self.nested(Self::constraint)?))
        } else if self.eat(b'(') {
            ConstraintKind::Group(self.nested(Self::alternatives)?)
        } else {
            self.equation_or_predicate()?
        };
        let span = start.to(self.lexer.previous);
        Ok(Constraint { kind, span })
    }

    /// What follows the `(` of a group.
    fn alternatives(&mut self) -> Result<Box<[Description]>> {
        if self.eat(b')') {
            return Ok(Box::new([Description(Box::default())]));
        }
        let mut alternatives = vec![self.description()?];
        while self.eat_keyword("or") {
            alternatives.push(self.description()?);
        }
        if self.eat(b')') {
            Ok(alternatives.into())
        } else {
            Err(self.expected("`,`, `or` or `)`"))
        }
    }

    fn equation_or_predicate(&mut self) -> Result<ConstraintKind> {
        let is_rooted = self.is_at(b'^');
        let path = self.path()?;
        if let [name] = &*path.0
            && !is_rooted
            && self.eat(b'(')
        {
            let name = name.clone();
            let operands = self.operands()?;
            return Ok(ConstraintKind::Predicate { name, operands });
        }
        let negated = self.eat_token(Token::Unequal);
        if !negated && !self.eat(b'=') {
            return Err(self.expected("`=` or `!=`"));
        }
        let value = self.value()?;
        Ok(ConstraintKind::Equation {
            path,
            negated,
            value,
        })
    }

    /// What follows the `(` of a predicate.
    fn operands(&mut self) -> Result<Box<[Operand]>> {
        let operands = self.separated(b',', Self::operand)?;
        self.expect(b')')?;
        Ok(operands)
    }

    fn operand(&mut self) -> Result<Operand> {
        match self.lexer.token {
            Token::String => self.string().map(Operand::String),
            Token::Name | Token::QuotedName if self.lexer.peek() == Token::Mark(b'(') => {
                let name = self.name("a mapping")?;
                self.expect(b'(')?;
                let operands = self.nested(Self::operands)?;
                Ok(Operand::Call(Box::new(Call { name, operands })))
            }
            _ => self.path().map(Operand::Path),
        }
    }

    pub fn path(&mut self) -> Result<Path> {
        self.eat(b'^');
        let features = self.separated(b'^', |parser| parser.name("a feature"))?;
        if let Some(extra) = features.get(MAX_LENGTH) {
            let message = format!("the limit on path length is {MAX_LENGTH}");
            return Err(Diagnostic::error(extra.span, message));
        }
        Ok(Path(features))
    }

    pub fn value(&mut self) -> Result<Value> {
        self.joined(b'|', Value::Either, Self::term)
    }

    fn term(&mut self) -> Result<Value> {
        self.joined(b'&', Value::Both, Self::factor)
    }

    /// One item as it is, or several with `mark` between them as what `join` makes of them.
    fn joined(
        &mut self,
        mark: u8,
        join: fn(Box<[Value]>) -> Value,
        item: fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let first = item(self)?;
        if !self.is_at(mark) {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.eat(mark) {
            items.push(item(self)?);
        }
        Ok(join(items.into()))
    }

    pub fn factor(&mut self) -> Result<Value> {
        match self.lexer.token {
            Token::String => self.string().map(Value::String),
            Token::Name | Token::QuotedName if self.lexer.peek() != Token::Mark(b'^') => {
                self.name("a value").map(Value::Name)
            }
            Token::Name | Token::QuotedName | Token::Mark(b'^') => self.path().map(Value::Path),
            Token::Mark(b'@') => self.after_mark(Self::macro_use),
            Token::Mark(b'~') => self.after_mark(Self::negation),
            Token::Mark(b'(') => self.after_mark(Self::parenthesised),
            Token::Mark(b'[') => self.after_mark(Self::record),
            Token::Mark(b'<') => self.after_mark(Self::list),
            _ => Err(self.expected("a value")),
        }
    }

    /// Passes the mark that starts a factor, and parses the rest of it by `rule`.
    fn after_mark(&mut self, rule: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        self.lexer.advance();
        self.nested(rule)
    }

    fn macro_use(&mut self) -> Result<Value> {
        self.name("the name of a macro").map(Value::Macro)
    }

    fn negation(&mut self) -> Result<Value> {
        Ok(Value::Not(Box::new(self.factor()?)))
    }

    fn parenthesised(&mut self) -> Result<Value> {
        let value = self.value()?;
        self.expect(b')')?;
        Ok(value)
    }

    fn record(&mut self) -> Result<Value> {
        let opening = self.lexer.previous;
        let pairs = self.until(b']', |parser| {
            let path = parser.path()?;
            parser.expect(b':')?;
            Ok((path, parser.value()?))
        })?;
        Ok(Value::Record(pairs, opening.to(self.lexer.previous)))
    }

    fn list(&mut self) -> Result<Value> {
        let opening = self.lexer.previous;
        let mut members = Vec::new();
        let mut open = false;
        if !self.is_at(b'>') {
            members.push(self.value()?);
            while self.eat(b',') {
                if self.eat_token(Token::Ellipsis) {
                    open = true;
                    break;
                }
                if members.len() == MAX_LENGTH {
                    let message = format!("the limit on list length is {MAX_LENGTH}");
                    return Err(Diagnostic::error(self.lexer.span, message));
                }
                members.push(self.value()?);
            }
        }
        self.expect(b'>')?;
        Ok(Value::List {
            members: members.into(),
            open,
            span: opening.to(self.lexer.previous),
        })
    }
}
