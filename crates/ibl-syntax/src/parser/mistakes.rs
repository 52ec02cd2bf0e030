//! The mistakes that newcomers make, each as an edit near the token where parsing stopped.
//!
//! These are guesses. [`super::repair`] keeps only those with which the line parses.

use crate::ast::SectionKind;
use crate::lexer::{Lexer, Token, is_name_char};
use crate::nearest::nearest;
use crate::print::Quoted;
use std::ops::Range;

const DOT: &str = "the features of a path are joined by `^`";
const EQUALS: &str = "a value follows `=`; `:` stands only inside brackets";
const ONE_EQUALS: &str = "a value follows a single `=`";
const COLON: &str = "inside brackets, a value follows `:`";
const INHERIT: &str = "the keyword is `inherit`";
const SECTION: &str = "a section starts with `main`, `default` or `variant`";
const COMMA: &str = "a comma stands between these";
const SEMICOLON: &str = "a comma separates constraints, and a period ends a definition";
const STRING: &str = "a string stands in double quotes";
const COMMENT: &str = "a comment starts with `%`, and ends with its line";

/// Quotes that a word processor puts in.
const CURLY_QUOTES: [char; 8] = ['“', '”', '„', '«', '»', '‘', '’', '`'];

/// A change of the text, and the rule that it follows.
pub(super) struct Edit {
    pub bytes: Range<usize>,
    pub text: String,
    pub advice: &'static str,
}

impl Edit {
    fn new(bytes: Range<usize>, text: impl Into<String>, advice: &'static str) -> Edit {
        let text = text.into();
        Edit {
            bytes,
            text,
            advice,
        }
    }

    /// `^` for the dot at this byte.
    pub fn joining(dot: usize) -> Edit {
        Edit::new(dot..dot + 1, "^", DOT)
    }
}

/// The bytes of the comment of another language that starts at `start`, if one does.
pub(super) fn comment_at(text: &str, start: usize) -> Option<Range<usize>> {
    let rest = &text[start..];
    if rest.starts_with("/*")
        && let Some(end) = rest.find("*/")
    {
        return Some(start..start + end + "*/".len());
    }
    (rest.starts_with('#') || rest.starts_with("//")).then(|| start..line_end(text, start))
}

pub(super) fn line_end(text: &str, from: usize) -> usize {
    let length = text[from..].find(['\n', '\r']);
    length.map_or(text.len(), |length| from + length)
}

/// The edits that may mend an error at the lexer's token, the likeliest first.
pub(super) fn edits(lexer: &Lexer<'_>) -> Vec<Edit> {
    let token = lexer.span.range();
    let mut edits = Vec::new();
    if let Some(comment) = comment_at(lexer.text, token.start) {
        return vec![as_comment(lexer.text, comment)];
    }
    match lexer.token {
        Token::Mark(b'.') if lexer.text[token.end..].starts_with(is_name_char) => {
            edits.push(Edit::joining(token.start));
        }
        Token::Mark(b':') => edits.extend(for_colon(lexer)),
        Token::Mark(b'=') => edits.extend(for_equals(lexer)),
        Token::Name => edits.extend(for_name(lexer)),
        Token::Mark(b'(' | b'^') => edits.push(insert_main(token.start)),
        Token::Stray if lexer.written() == ";" => {
            edits.extend([",", "."].map(|mark| Edit::new(token.clone(), mark, SEMICOLON)));
        }
        _ => {}
    }
    edits.extend(main_for_mark(lexer));
    edits.extend(quoting(lexer));
    edits
}

fn as_comment(text: &str, comment: Range<usize>) -> Edit {
    let line_end = line_end(text, comment.start);
    let end = comment.end.min(line_end);
    let words = text[comment.start..end].trim_start_matches(['#', '/', '*']);
    let words = words.trim_end_matches("*/").trim_end();
    // What follows a `/* */` on its line must not become a comment too.
    let code = text[end..line_end].trim();
    let line = format!("{code} %{words}");
    Edit::new(comment.start..line_end, line.trim_start(), COMMENT)
}

/// A mark, with the white space before it.
fn with_space(lexer: &Lexer<'_>) -> Range<usize> {
    let before = lexer.text[..lexer.span.start as usize].trim_end_matches(' ');
    before.len()..lexer.span.end as usize
}

fn for_colon(lexer: &Lexer<'_>) -> Vec<Edit> {
    let colon = with_space(lexer);
    let after = &lexer.text[colon.end..];
    if after.starts_with('=') {
        return vec![Edit::new(colon, " ", ONE_EQUALS)];
    }
    let space = if after.starts_with(' ') { "" } else { " " };
    vec![
        Edit::new(colon.clone(), format!(" ={space}"), EQUALS),
        // As in `main: form = lemma`.
        Edit::new(colon, space, "no `:` stands here"),
    ]
}

fn for_equals(lexer: &Lexer<'_>) -> Option<Edit> {
    if &lexer.text[lexer.previous.range()] == "=" {
        Some(Edit::new(lexer.span.range(), "", ONE_EQUALS))
    } else {
        Some(Edit::new(with_space(lexer), ":", COLON))
    }
}

fn for_name(lexer: &Lexer<'_>) -> Vec<Edit> {
    let name = lexer.written();
    let token = lexer.span.range();
    let previous = lexer.previous.range();
    let mut edits = Vec::new();
    if matches!(name, "extends" | "isa" | "is_a" | "inheriting") || is_near(name, "inherit") {
        edits.push(Edit::new(token.clone(), "inherit", INHERIT));
    }
    if &lexer.text[previous.clone()] == "from" {
        edits.push(Edit::new(previous.start..token.start, "", INHERIT));
    }
    for keyword in SectionKind::ALL.map(SectionKind::keyword) {
        if is_near(name, keyword) {
            edits.push(Edit::new(token.clone(), keyword, SECTION));
        }
    }
    // A name that touches the token before it is a piece of a string, as in `e-mail`.
    let before = &lexer.text[..token.start];
    if before.ends_with(char::is_whitespace) {
        // After a constraint a `main` would parse too, as a second section.
        if !before.contains(['=', ')']) {
            edits.push(insert_main(token.start));
        }
        edits.push(Edit::new(previous.end..previous.end, ",", COMMA));
    }
    edits
}

fn is_near(name: &str, keyword: &str) -> bool {
    name != keyword && !nearest(name, [keyword]).is_empty()
}

fn insert_main(at: usize) -> Edit {
    Edit::new(at..at, "main ", SECTION)
}

/// In `class c: form = …` and `inherit c, form = …`, the first feature passes for a type or a superclass.
fn main_for_mark(lexer: &Lexer<'_>) -> Option<Edit> {
    if !matches!(
        lexer.token,
        Token::Mark(b'=' | b'^' | b'(' | b':' | b'.') | Token::Unequal
    ) {
        return None;
    }
    let before = lexer.text[..lexer.previous.start as usize].trim_end();
    let mark = before.strip_suffix([',', ':'])?.trim_end_matches(' ').len();
    Some(Edit::new(mark..before.len(), " main", SECTION))
}

/// Quotes around text that was meant as a string: from the token on, or from the name before it.
fn quoting(lexer: &Lexer<'_>) -> Vec<Edit> {
    let text = lexer.text;
    let mut starts = vec![lexer.span.start as usize];
    let previous = lexer.previous.range();
    let before = text[..previous.start].trim_end();
    if before.ends_with(['=', '(', ',', '|']) && !text[previous.clone()].starts_with('"') {
        starts.insert(0, previous.start);
    }
    let mut edits = Vec::new();
    for start in starts {
        let written = unquoted_string(&text[start..line_end(text, start)]);
        let meant = written.trim_matches(CURLY_QUOTES).trim_matches('\'');
        if !meant.is_empty() && !meant.contains(['"', '=']) {
            let string = Quoted(meant).to_string();
            edits.push(Edit::new(start..start + written.len(), string, STRING));
        }
    }
    edits
}

/// The start of a line, up to what would end a string.
fn unquoted_string(line: &str) -> &str {
    let ends = [
        ",",
        ")",
        "]",
        "|",
        "%",
        "->",
        ". ",
        " or ",
        " main ",
        " default ",
        " variant ",
    ];
    let end = ends.iter().filter_map(|end| line.find(end)).min();
    match end {
        Some(end) => line[..end].trim_end(),
        None => line.trim_end().trim_end_matches('.'),
    }
}
