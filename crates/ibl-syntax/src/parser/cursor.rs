//! The parser's place in the text, and the steps that all rules of the grammar are made of.

use crate::ast::Name;
use crate::diagnostic::Diagnostic;
use crate::lexer::{Lexer, Token};
use crate::span::Span;

/// How deep brackets, parentheses and negations may nest.
pub const MAX_NESTING: usize = 200;
/// The most characters of a token that a message shows.
const MAX_SHOWN: usize = 40;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A parser at the byte `start`. `text` must be shorter than 4 GiB.
    pub fn new(text: &'a str, file: u32, start: usize) -> Self {
        Parser {
            lexer: Lexer::new(text, file, start),
            depth: 0,
        }
    }

    /// The error that the current token is not `what`.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let span = self.lexer.span;
        let first_line = self.lexer.written().chars().take_while(|&c| c != '\n');
        let written: String = first_line.take(MAX_SHOWN).collect();
        match self.lexer.token {
            Token::End => {
                let message = format!("expected {what} after this, found the end");
                Diagnostic::error(self.lexer.previous, message)
            }
            Token::Unclosed => {
                let quote = Span {
                    end: span.start + 1,
                    ..span
                };
                Diagnostic::error(quote, "this quote is never closed")
            }
            Token::Stray => {
                let message = format!("expected {what}, found `{}`", written.escape_debug());
                Diagnostic::error(span, message).help(
                    "a name with other characters than letters, digits and `_` needs 'single quotes'",
                )
            }
            _ => Diagnostic::error(span, format!("expected {what}, found `{written}`")),
        }
    }

    pub fn is_at(&self, mark: u8) -> bool {
        self.lexer.token == Token::Mark(mark)
    }

    /// Passes `token` if it is the current one, and gives whether it was.
    pub fn eat_token(&mut self, token: Token) -> bool {
        let found = self.lexer.token == token;
        if found {
            self.lexer.advance();
        }
        found
    }

    pub fn eat(&mut self, mark: u8) -> bool {
        self.eat_token(Token::Mark(mark))
    }

    pub fn eat_keyword(&mut self, word: &str) -> bool {
        self.lexer.written() == word && self.eat_token(Token::Name)
    }

    pub fn expect(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", mark as char)))
        }
    }

    pub fn expect_end(&self) -> Result<()> {
        if self.lexer.token == Token::End {
            Ok(())
        } else {
            Err(self.expected("the end"))
        }
    }

    /// The meaning of the current token, which must be one of `tokens`.
    pub fn take(&mut self, tokens: &[Token], what: &str) -> Result<Name> {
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

    pub fn name(&mut self, what: &str) -> Result<Name> {
        self.take(&[Token::Name, Token::QuotedName], what)
    }

    pub fn string(&mut self) -> Result<Name> {
        self.take(&[Token::String], "a string in double quotes")
    }

    /// One or more items with `mark` between them.
    pub fn separated<T>(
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
    pub fn until<T>(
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

    /// Follows a rule that may come back to the one that calls it.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let message = format!("the limit on nesting depth is {MAX_NESTING}");
            return Err(Diagnostic::error(self.lexer.span, message));
        }
        self.depth += 1;
        // A query is parsed on its caller's thread, whose stack may be small.
        let parsed = if self.depth.is_multiple_of(4) {
            cfg_select! {
                target_family = "wasm" => rule(self),
                _ => stacker::maybe_grow(64 << 10, 2 << 20, || rule(self)),
            }
        } else {
            rule(self)
        };
        self.depth -= 1;
        parsed
    }
}
