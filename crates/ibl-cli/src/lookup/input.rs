//! Input that has more than queries: running text and treebanks.
//!
//! No token spans lines, so the answers do not depend on where batches end.

use super::answer::{Answerer, Format};
use super::notation::Notation;
use crate::Result;
use std::ops::Range;

/// The attribute in MISC that holds a word's readings.
const CANDIDATES: &[u8] = b"Candidates=";
const COLUMNS: usize = 10;

/// What the lines of the input are.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    /// One query a line
    Lines,
    /// Running text, split at Unicode word boundaries into the longest entries
    Text,
    /// A treebank, written back with each word's candidates in MISC
    Conllu,
}

/// Gets a chance to write and empty the output after each token, as a line of text can be a whole corpus.
pub(super) type Drain<'d> = dyn FnMut(&mut Vec<u8>) -> Result<()> + 'd;

impl Answerer<'_> {
    /// Answers each token of a line without its ending. What is not UTF-8 is one unknown word from space to space.
    pub fn running_text(
        &mut self,
        mut line: &[u8],
        out: &mut Vec<u8>,
        drain: &mut Drain<'_>,
    ) -> Result<()> {
        while let Some(chunk) = line.utf8_chunks().next() {
            let valid = chunk.valid();
            if chunk.invalid().is_empty() {
                self.tokens(valid, out, drain)?;
                break;
            }
            let before = valid.trim_end_matches(|c: char| !c.is_ascii_whitespace());
            self.tokens(before, out, drain)?;
            let rest = &line[before.len()..];
            let (word, after) = rest.split_at(
                rest.iter()
                    .position(u8::is_ascii_whitespace)
                    .unwrap_or(rest.len()),
            );
            self.bytes(word, out)?;
            drain(out)?;
            line = after;
        }
        self.space("\n", out);
        Ok(())
    }

    fn tokens(&mut self, mut text: &str, out: &mut Vec<u8>, drain: &mut Drain<'_>) -> Result<()> {
        loop {
            self.space(&text[..text.len() - text.trim_start().len()], out);
            let Some(token) = self.worker.next_token(&self.job.query, &mut text)? else {
                return Ok(());
            };
            self.token(&token, out)?;
            drain(out)?;
        }
    }

    fn space(&self, space: &str, out: &mut Vec<u8>) {
        if matches!(&self.job.format, Format::Readings(own) if own.notation == Notation::Apertium { inline: true })
        {
            out.extend_from_slice(space.as_bytes());
        }
    }

    /// Answers a line of a treebank, which still has its ending.
    pub fn treebank_line(&mut self, line: &[u8], number: u64, out: &mut Vec<u8>) -> Result<()> {
        let writes_back =
            matches!(&self.job.format, Format::Readings(own) if own.notation == Notation::Misc);
        let word = word_columns(line).unwrap_or_else(|cause| {
            self.job.malformed(number, cause);
            None
        });
        match word {
            Some([form, misc]) if writes_back => {
                out.extend_from_slice(&line[..misc.start]);
                self.annotate(&line[form], &line[misc.clone()], out)?;
                out.extend_from_slice(&line[misc.end..]);
            }
            Some([form, _]) => self.bytes(&line[form], out)?,
            None if writes_back => out.extend_from_slice(line),
            None => {}
        }
        Ok(())
    }

    /// Writes MISC with the word's candidates in the place of any that it had.
    fn annotate(&mut self, form: &[u8], misc: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        if !matches!(misc, b"_" | b"") {
            for kept in misc
                .split(|&byte| byte == b'|')
                .filter(|attribute| !attribute.starts_with(CANDIDATES))
            {
                out.extend_from_slice(kept);
                out.push(b'|');
            }
        }
        let kept = out.len();
        out.extend_from_slice(CANDIDATES);
        self.bytes(form, out)?;
        if out.len() == kept + CANDIDATES.len() {
            out.truncate(start.max(kept.saturating_sub(1)));
            out.extend((kept == start && !misc.is_empty()).then_some(b'_'));
        }
        Ok(())
    }
}

/// Where FORM and MISC are, unless the line is empty, a comment, a multi-word token or an empty node.
fn word_columns(line: &[u8]) -> std::result::Result<Option<[Range<usize>; 2]>, String> {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let content = line
        .strip_prefix(super::batches::BYTE_ORDER_MARK)
        .unwrap_or(line);
    if content.trim_ascii().is_empty() || content.starts_with(b"#") {
        return Ok(None);
    }
    let (mut tabs, mut count) = ([0; COLUMNS], 1);
    for tab in memchr::memchr_iter(b'\t', line) {
        tabs[count.min(COLUMNS) - 1] = tab;
        count += 1;
    }
    if count != COLUMNS {
        return Err(format!(
            "CoNLL-U has {COLUMNS} columns between tabs, and this has {count}"
        ));
    }
    let id = &line[line.len() - content.len()..tabs[0]];
    if id.is_empty()
        || !id
            .iter()
            .all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'.'))
    {
        return Err("its first column is no ID".into());
    }
    Ok(id
        .iter()
        .all(u8::is_ascii_digit)
        .then(|| [tabs[0] + 1..tabs[1], tabs[COLUMNS - 2] + 1..line.len()]))
}
