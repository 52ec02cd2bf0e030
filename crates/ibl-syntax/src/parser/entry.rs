//! Where parsing starts: a file, or the text of a query.

use super::cursor::{Parser, Result};
use super::definitions::Sink;
use super::mistakes::comment_at;
use super::repair::{Goal, repair};
use crate::ast::{Definition, Description, Path, Value};
use crate::diagnostic::Diagnostic;
use crate::lexer::{Token, is_name_char};
use crate::span::Span;

/// After this many syntax errors the rest of a file is not read.
const MAX_ERRORS: usize = 50;

/// The definitions of a file, and its syntax errors. After an error, parsing resumes at the next definition.
pub fn parse_file(text: &str, file: u32) -> (Vec<Definition>, Vec<Diagnostic>) {
    let mut definitions = Vec::new();
    let mut errors = Vec::new();
    for parsed in Definitions::new(text, file, 0) {
        match parsed {
            Ok(definition) => definitions.push(definition),
            Err(error) => errors.push(error),
        }
    }
    (definitions, errors)
}

/// Parses text that is one description, such as a query's constraints.
pub fn parse_description(text: &str) -> Result<Description> {
    parse_whole(text, 0, Goal::Description, Parser::description)
}

/// Parses text that is one path.
pub fn parse_path(text: &str) -> Result<Path> {
    parse_whole(text, 0, Goal::Path, Parser::path)
}

/// Parses text that is one value, giving its spans the number `file`.
pub fn parse_value(text: &str, file: u32) -> Result<Value> {
    parse_whole(text, file, Goal::Value, Parser::value)
}

fn parse_whole<'a, T>(
    text: &'a str,
    file: u32,
    goal: Goal,
    rule: fn(&mut Parser<'a>) -> Result<T>,
) -> Result<T> {
    within_size(text, file)?;
    let mut parser = Parser::new(text, file, 0);
    let parsed = rule(&mut parser).and_then(|parsed| parser.expect_end().map(|()| parsed));
    parsed.map_err(|error| match repair(text, file, 0, goal) {
        Some(repair) => repair.advise(error),
        None => error,
    })
}

/// Spans count bytes in 32 bits.
fn within_size(text: &str, file: u32) -> Result<()> {
    if u32::try_from(text.len()).is_ok() {
        return Ok(());
    }
    let message = "the limit on the size of a source file is 4 GiB";
    Err(Diagnostic::error(Span::new(file, 0..0), message))
}

/// The definitions and syntax errors of a file one at a time, so that a large one need not be held as a tree.
pub struct Definitions<'a> {
    parser: Parser<'a>,
    /// Why the file is not read at all.
    refusal: Option<Diagnostic>,
    /// Where the last definition starts.
    last_start: Option<usize>,
    errors: usize,
}

impl<'a> Definitions<'a> {
    /// Reads `text` from the byte `start` on, which is 0 or an [offset](Self::offset).
    pub fn new(text: &'a str, file: u32, start: usize) -> Self {
        let refusal = within_size(text, file).err();
        let text = if refusal.is_some() { "" } else { text };
        Definitions {
            parser: Parser::new(text, file, text.floor_char_boundary(start)),
            refusal,
            last_start: None,
            errors: 0,
        }
    }

    /// The byte at which the next definition starts.
    pub fn offset(&self) -> usize {
        self.parser.lexer.span.start as usize
    }

    /// Like `next`, but the constraints of a class go to `sink` one at a time, and its sections stay empty.
    ///
    /// `sink` also gets the kind of each one's section, and whether it is the first there.
    pub fn next_streamed(&mut self, sink: Sink<'_>) -> Option<Result<Definition>> {
        self.read(Some(sink))
    }

    fn read(&mut self, sink: Option<Sink<'_>>) -> Option<Result<Definition>> {
        if self.parser.lexer.token == Token::End || self.errors == MAX_ERRORS {
            return self.refusal.take().map(Err);
        }
        let start = self.offset();
        match self.parser.definition(sink) {
            Ok(definition) => {
                self.last_start = Some(start);
                Some(Ok(definition))
            }
            Err(error) => {
                let error = self.advise(error, start);
                self.recover(start);
                self.last_start = None;
                self.errors += 1;
                Some(Err(error))
            }
        }
    }

    /// Adds a hint to the error of the definition at `start`.
    fn advise(&self, error: Diagnostic, start: usize) -> Diagnostic {
        let text = self.parser.lexer.text;
        let file = self.parser.lexer.span.file;
        // In `form = mor.stem.` the last definition took the dot for its end.
        if let Some(last_start) = self.last_start
            && text[..start].ends_with('.')
            && let Some(repair) = repair(text, file, last_start, Goal::JoinedAt(start - 1))
        {
            let dot = Span::new(file, start - 1..start);
            return repair.advise(Diagnostic::error(dot, "expected `^`, found `.`"));
        }
        match repair(text, file, start, Goal::Definition) {
            Some(repair) => repair.advise(error),
            None => error,
        }
    }

    /// Goes on after the definition at `start`, which has an error at the current token.
    fn recover(&mut self, start: usize) {
        let text = self.parser.lexer.text;
        let file = self.parser.lexer.span.file;
        while self.parser.lexer.token != Token::End {
            let token = self.parser.lexer.span.range();
            // The periods and apostrophes in another language's comment would give errors of their own.
            if let Some(comment) = comment_at(text, token.start) {
                self.parser = Parser::new(text, file, comment.end);
                if token.start == start {
                    return;
                }
            } else if !self.parser.eat(b'.') {
                self.parser.lexer.advance();
            } else if !text[token.end..].starts_with(is_name_char) {
                return;
            }
        }
    }
}

impl Iterator for Definitions<'_> {
    type Item = Result<Definition>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read(None)
    }
}
