//! Running text as tokens, each with its offsets and its place in the sentence.
//!
//! The characters say where a word may end, and the lexicon says where it does: a listed form goes on over signs and
//! spaces, and an unlisted word falls apart into listed ones. Each step looks only so far, so the time is linear.

mod clitics;
pub(crate) mod sentence;
mod units;
mod vocabulary;

pub use crate::verbatim::is_verbatim;

use crate::{letters, verbatim};

use crate::letters::{is_apostrophe, is_line_break, is_separator};
use crate::{Place, Worker};
use std::ops::Range;
use units::Unit;
use vocabulary::{NoWords, Vocabulary};

/// No listed form is looked for beyond this many bytes of text.
const MAX_LISTED: usize = 160;

/// A word, a number or a sign of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'t> {
    text: &'t str,
    start: usize,
    place: Place,
}

impl<'t> Token<'t> {
    /// The token as it is written.
    pub fn text(&self) -> &'t str {
        self.text
    }

    /// Its bytes in the text.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Its place in the sentence, for [`Worker::analyze`].
    pub fn place(&self) -> Place {
        self.place
    }
}

/// Takes a text apart. It borrows the worker only for each step, so that the same one can analyse the tokens.
#[derive(Clone, Debug)]
pub struct Tokenizer<'t> {
    text: &'t str,
    /// The end of the last token.
    position: usize,
    line_start: usize,
    /// That of the next token, unless a line ends before it.
    place: Place,
    /// The ends of the tokens that are left of a word which fell apart, the last one first.
    pending: Vec<usize>,
}

impl<'t> Tokenizer<'t> {
    /// Starts at the beginning of a text, and of a sentence.
    pub fn new(text: &'t str) -> Self {
        Self::going_on(text, Place::First)
    }

    /// For a text that may go on with an earlier one's sentence.
    pub(crate) fn going_on(text: &'t str, place: Place) -> Self {
        Tokenizer {
            text,
            position: 0,
            line_start: 0,
            place,
            pending: Vec::new(),
        }
    }

    /// The place that a token after the last one would have.
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    /// The next token, or `None` if only white space is left.
    ///
    /// # Errors
    ///
    /// An archive is damaged.
    pub fn next_token(&mut self, worker: &mut Worker) -> Result<Option<Token<'t>>, ibl::Error> {
        self.advance(worker)
    }

    /// The next token by the characters alone, for a text whose lexicon is yet to be built.
    #[doc(hidden)]
    pub fn next_without_lexicon(&mut self) -> Option<Token<'t>> {
        let Ok(token) = self.advance(&mut NoWords);
        token
    }

    fn advance<V: Vocabulary>(&mut self, words: &mut V) -> Result<Option<Token<'t>>, V::Error> {
        let end = match self.pending.pop() {
            Some(end) => end,
            None => {
                self.skip_separators();
                if self.position == self.text.len() {
                    return Ok(None);
                }
                self.first_end(words)?
            }
        };
        let token = Token {
            text: &self.text[self.position..end],
            start: self.position,
            place: self.place,
        };
        self.position = end;
        self.place = sentence::place_after(token.text).unwrap_or(self.place);
        Ok(Some(token))
    }

    fn skip_separators(&mut self) {
        while let Some(c) = self.text[self.position..].chars().next()
            && is_separator(c)
        {
            let is_crlf = self.text[self.position..].starts_with("\r\n");
            let end = self.position + if is_crlf { 2 } else { c.len_utf8() };
            if is_line_break(c) {
                self.place = sentence::place_after_line(&self.text[self.line_start..self.position]);
                self.line_start = end;
            }
            self.position = end;
        }
    }

    /// The end of the token at the position. If it is the first of several in one word, the others become pending.
    fn first_end<V: Vocabulary>(&mut self, words: &mut V) -> Result<usize, V::Error> {
        let start = self.position;
        let rest = &self.text[start..];
        if let Some(length) = verbatim::address_length(rest) {
            return Ok(start + length);
        }
        let unit = units::first(rest, words)?;
        if let Some(length) = longer_listed(rest, unit.length(), words)? {
            return Ok(start + length);
        }
        Ok(match unit {
            Unit::Joined(length) => {
                clitics::push_ends(&rest[..length], start, words, &mut self.pending)?;
                self.pending.pop().unwrap_or(start + length)
            }
            Unit::Unspaced(length) => start + unlisted_stretch(rest, length, words)?,
            Unit::Simple(length) => start + length,
        })
    }
}

/// The length of the longest listed form that `text` starts with, if it goes beyond the first unit.
fn longer_listed<V: Vocabulary>(
    text: &str,
    first: usize,
    words: &mut V,
) -> Result<Option<usize>, V::Error> {
    // A unit that this cuts short ends at the bound, which no candidate reaches.
    let near = &text[..text.floor_char_boundary(MAX_LISTED + 4)];
    let mut longest = None;
    let mut end = first;
    while end < MAX_LISTED {
        let next = end + usize::from(near[end..].starts_with(' '));
        let Some(c) = near[next..].chars().next().filter(|&c| !is_separator(c)) else {
            break;
        };
        let goes_on =
            is_apostrophe(c) && next == end || starts_listed(&near[..next + c.len_utf8()], words)?;
        if !goes_on {
            break;
        }
        end = next + units::first(&near[next..], words)?.length();
        if end <= MAX_LISTED
            && words.is_listed(&near[..end])?
            && !takes_full_stop(text, end, words)?
        {
            longest = Some(end);
        }
    }
    Ok(longest)
}

fn starts_listed<V: Vocabulary>(text: &str, words: &mut V) -> Result<bool, V::Error> {
    if words.starts_listed(text)? {
        return Ok(true);
    }
    if !text.contains(is_apostrophe) {
        return Ok(false);
    }
    Ok(words.starts_listed(&text.replace(is_apostrophe, "'"))?
        || words.starts_listed(&text.replace(is_apostrophe, "’"))?)
}

/// Whether a listed abbreviation, such as `in.`, is more likely a listed word and the end of its sentence.
fn takes_full_stop<V: Vocabulary>(text: &str, end: usize, words: &mut V) -> Result<bool, V::Error> {
    let Some(word) = text[..end].strip_suffix('.') else {
        return Ok(false);
    };
    let after = &text[end..];
    let after = after.strip_prefix(' ').unwrap_or(after);
    let goes_on = after.starts_with(|c: char| c.is_lowercase() || c.is_numeric() || c == ',');
    Ok(!goes_on && !word.contains('.') && words.is_listed(word)?)
}

/// In a script without spaces, the letters up to the next listed word are one token.
fn unlisted_stretch<V: Vocabulary>(
    text: &str,
    first: usize,
    words: &mut V,
) -> Result<usize, V::Error> {
    if text.starts_with(letters::is_ideograph) || words.is_listed(&text[..first])? {
        return Ok(first);
    }
    let mut end = first;
    while text[end..].starts_with(|c| letters::is_unspaced(c) && !letters::is_ideograph(c)) {
        let rest = &text[end..];
        let length = units::first(rest, words)?.length();
        if words.is_listed(&rest[..length])? || longer_listed(rest, length, words)?.is_some() {
            break;
        }
        end += length;
    }
    Ok(end)
}
