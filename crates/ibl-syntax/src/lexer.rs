//! Source text to tokens.

use crate::diagnostic::Diagnostic;
use crate::span::Span;
use crate::text::{MAX_STRING, nfc};
use compact_str::CompactString;
use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    QuotedName,
    String,
    /// A punctuation mark of one character.
    Mark(u8),
    Unequal,
    Arrow,
    Ellipsis,
    /// A quote that is never closed.
    Unclosed,
    /// A character that starts no token.
    Stray,
    End,
}

/// Whether `c` may stand in a name without quotes.
pub fn is_name_char(c: char) -> bool {
    // The commonest letters beyond ASCII spare a search in Unicode's tables.
    matches!(c, '_' | 'ø'..='ʯ' | 'Ѐ'..='ҁ') || c.is_alphanumeric() || is_combining_mark(c)
}

fn is_mark(byte: u8) -> bool {
    let is_bracket = matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>');
    is_bracket
        || matches!(
            byte,
            b'.' | b',' | b':' | b'=' | b'^' | b'|' | b'&' | b'~' | b'@' | b'*'
        )
}

/// A cursor that holds one token.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    pub token: Token,
    /// Where the token is.
    pub span: Span,
    /// Where the token before it is.
    pub previous: Span,
}

impl<'a> Lexer<'a> {
    /// A lexer at the first token from the byte `start` on. `text` must be shorter than 4 GiB.
    pub fn new(text: &'a str, file: u32, mut start: usize) -> Self {
        const BYTE_ORDER_MARK: char = '\u{feff}';
        if start == 0 && text.starts_with(BYTE_ORDER_MARK) {
            start = BYTE_ORDER_MARK.len_utf8();
        }
        let span = Span::new(file, start..start);
        let mut lexer = Lexer {
            text,
            token: Token::End,
            span,
            previous: span,
        };
        lexer.advance();
        lexer
    }

    /// The current token as written.
    pub fn written(&self) -> &'a str {
        &self.text[self.span.range()]
    }

    /// The token after the current one.
    pub fn peek(&self) -> Token {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.token
    }

    pub fn advance(&mut self) {
        let start = self.skip_blanks(self.span.end as usize);
        let rest = &self.text[start..];
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'-', b'>', ..] if self.may_end_left_side() => (Token::Arrow, 2),
            [b'+' | b'-', ..] => (Token::Name, 1),
            [b'!', b'=', ..] => (Token::Unequal, 2),
            [b'.', b'.', b'.', ..] => (Token::Ellipsis, 3),
            [b'"', ..] => quoted(rest, Token::String),
            [b'\'', ..] => quoted(rest, Token::QuotedName),
            &[mark, ..] if is_mark(mark) => (Token::Mark(mark), 1),
            _ => match rest.find(|c| !is_name_char(c)).unwrap_or(rest.len()) {
                0 => (Token::Stray, rest.ceil_char_boundary(1)),
                length => (Token::Name, length),
            },
        };
        self.token = token;
        self.previous = self.span;
        self.span = Span::new(self.span.file, start..start + length);
    }

    /// Whether the current token is a string, a macro's name or `)`. After any other, `->` is `-` and the end of a list.
    fn may_end_left_side(&self) -> bool {
        match self.token {
            Token::String | Token::Mark(b')') => true,
            Token::Name | Token::QuotedName => &self.text[self.previous.range()] == "@",
            _ => false,
        }
    }

    /// Where the white space and comments from `from` on end.
    fn skip_blanks(&self, from: usize) -> usize {
        let mut rest = self.text[from..].trim_start();
        while rest.starts_with('%') {
            let line_end = rest.find(['\n', '\r']).unwrap_or(rest.len());
            rest = rest[line_end..].trim_start();
        }
        self.text.len() - rest.len()
    }

    /// The meaning of the current name or string.
    pub fn value(&self) -> Result<CompactString, Diagnostic> {
        let written = self.written();
        let inner = if self.token == Token::Name {
            written
        } else {
            &written[1..written.len() - 1]
        };
        let text = if inner.contains('\\') {
            CompactString::from(nfc(&self.unescape(inner)?))
        } else {
            CompactString::from(nfc(inner))
        };
        if text.len() > MAX_STRING {
            let start = Span {
                end: self.span.start,
                ..self.span
            };
            let message = format!(
                "this text has {} bytes: the limit on string length is {MAX_STRING}",
                text.len()
            );
            return Err(Diagnostic::error(start, message));
        }
        Ok(text)
    }

    fn unescape(&self, inner: &str) -> Result<String, Diagnostic> {
        let mut text = String::with_capacity(inner.len());
        let mut rest = inner;
        while let Some((plain, after)) = rest.split_once('\\') {
            text.push_str(plain);
            let Some((c, length)) = escape(after) else {
                // The opening quote, which `inner` lacks, makes up for the backslash.
                let start = self.span.start + (inner.len() - after.len()) as u32;
                let span = Span {
                    start,
                    end: start + 1,
                    ..self.span
                };
                return Err(Diagnostic::error(span, "this is not an escape").help(
                    r#"the escapes are \\ \" \' \t \n and \u{...} with a Unicode scalar value"#,
                ));
            };
            text.push(c);
            rest = &after[length..];
        }
        Ok(text + rest)
    }
}

/// The character that follows a backslash, and the bytes that spell it.
fn escape(after: &str) -> Option<(char, usize)> {
    match after.chars().next()? {
        c @ ('\\' | '"' | '\'') => Some((c, 1)),
        't' => Some(('\t', 1)),
        'n' => Some(('\n', 1)),
        _ => {
            let (digits, _) = after.strip_prefix("u{")?.split_once('}')?;
            // `from_str_radix` would take a sign.
            if digits.starts_with('+') {
                return None;
            }
            let code = u32::from_str_radix(digits, 16).ok()?;
            Some((char::from_u32(code)?, "u{}".len() + digits.len()))
        }
    }
}

/// `token` and its length, if the quote that starts `rest` is closed.
fn quoted(rest: &str, token: Token) -> (Token, usize) {
    let bytes = rest.as_bytes();
    let quote = bytes[0];
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        if byte == quote {
            return (token, at + 1);
        }
        at += if byte == b'\\' { 2 } else { 1 };
    }
    (Token::Unclosed, rest.len())
}
