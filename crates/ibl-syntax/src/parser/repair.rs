//! Hints for syntax errors: a search for a few edits with which the line parses.

use super::cursor::Parser;
use super::definitions::KEYWORDS;
use super::mistakes::{Edit, edits, line_end};
use crate::diagnostic::Diagnostic;
use crate::lexer::{Lexer, Token, is_name_char};
use crate::span::Span;

/// A definition gets no hint for an error that lies further into it. Each try copies and parses this much.
const MAX_BYTES: usize = 1 << 15;
/// How often one search parses.
const MAX_TRIES: u32 = 100;
/// The most edits in one line.
const MAX_EDITS: usize = 12;

/// What the text has to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Definition,
    /// A definition that goes on after the dot at this byte, with a `^` in its place.
    JoinedAt(usize),
    Description,
    Path,
    Value,
}

/// A correction, and the rules that it follows.
pub(super) struct Repair {
    span: Span,
    text: String,
    advice: Vec<&'static str>,
}

impl Repair {
    pub fn advise(self, error: Diagnostic) -> Diagnostic {
        error.help(self.advice.join("; ")).fix(self.span, self.text)
    }
}

/// Looks for a correction of the first line with an error from the byte `start` on.
pub(super) fn repair(text: &str, file: u32, start: usize, goal: Goal) -> Option<Repair> {
    let original = &text[start..text.floor_char_boundary(start + MAX_BYTES)];
    let mut search = Search {
        goal,
        tries: 0,
        advice: Vec::new(),
        after_line: 0,
    };
    let (place, first_edits) = match goal {
        Goal::JoinedAt(dot) if dot - start < original.len() => {
            (dot - start, vec![Edit::joining(dot - start)])
        }
        Goal::JoinedAt(_) => return None,
        _ => {
            let stop = search.stop(original)?;
            // The error is a missing period, or lies beyond the copy.
            let is_next_definition =
                KEYWORDS.contains(&stop.written()) && stop.peek() == Token::Name;
            if is_next_definition || stop.token == Token::End {
                return None;
            }
            (stop.span.start as usize, edits(&stop))
        }
    };
    search.after_line = original.len() - line_end(original, place);
    let repaired = search.mend(original, first_edits)?;

    let mut advice = Vec::new();
    for rule in search.advice {
        if !advice.contains(&rule) {
            advice.push(rule);
        }
    }
    let (same_start, same_end) = common_ends(original, &repaired);
    Some(Repair {
        span: Span::new(file, start + same_start..start + original.len() - same_end),
        text: repaired[same_start..repaired.len() - same_end].into(),
        advice,
    })
}

/// How many bytes two texts have in common at their start, and then at their end.
fn common_ends(a: &str, b: &str) -> (usize, usize) {
    fn length(pairs: impl Iterator<Item = (char, char)>) -> usize {
        let same = pairs.take_while(|(a, b)| a == b);
        same.map(|(c, _)| c.len_utf8()).sum()
    }
    let start = length(a.chars().zip(b.chars()));
    let end = length(a[start..].chars().rev().zip(b[start..].chars().rev()));
    (start, end)
}

struct Search {
    goal: Goal,
    tries: u32,
    /// The rule of each edit so far.
    advice: Vec<&'static str>,
    /// How many bytes follow the line with the error. No edit changes them.
    after_line: usize,
}

impl Search {
    /// Where parsing stops with an error, if it does.
    fn stop<'t>(&self, text: &'t str) -> Option<Lexer<'t>> {
        let mut parser = Parser::new(text, 0, 0);
        let parses = match self.goal {
            Goal::Definition | Goal::JoinedAt(_) => parser.definition(None).is_ok(),
            Goal::Description => parser.description().is_ok() && parser.expect_end().is_ok(),
            Goal::Path => parser.path().is_ok() && parser.expect_end().is_ok(),
            Goal::Value => parser.value().is_ok() && parser.expect_end().is_ok(),
        };
        if !parses {
            return Some(parser.lexer);
        }
        // A period that a feature follows at once is no end, but a further dot in a path.
        let period = parser.lexer.previous.range();
        let is_glued = text[period.end..].starts_with(is_name_char);
        if is_glued && !KEYWORDS.contains(&parser.lexer.written()) {
            return Some(Lexer::new(text, 0, period.start));
        }
        None
    }

    /// The text after the first of `candidates` that, with further edits, lets the line parse.
    fn mend(&mut self, text: &str, candidates: Vec<Edit>) -> Option<String> {
        for edit in candidates {
            if self.tries == MAX_TRIES || self.advice.len() == MAX_EDITS {
                break;
            }
            self.tries += 1;
            let mut edited = text.to_owned();
            let edit_end = edit.bytes.start + edit.text.len();
            edited.replace_range(edit.bytes, &edit.text);
            self.advice.push(edit.advice);
            let Some(stop) = self.stop(&edited) else {
                return Some(edited);
            };
            let place = stop.span.start as usize;
            let is_comment = edit.text.contains('%') && !edit.text.starts_with('"');
            let is_past_line = place + self.after_line > edited.len();
            if is_comment || is_past_line {
                return Some(edited);
            }
            if place >= edit_end
                && let Some(mended) = self.mend(&edited, edits(&stop))
            {
                return Some(mended);
            }
            self.advice.pop();
        }
        None
    }
}
