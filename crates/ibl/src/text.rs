//! Running text as tokens.

use crate::search::Mode;
use crate::{Query, Result, Worker};

use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;

impl Worker {
    /// Takes the first token off running text, or gives `None` if only white space is left.
    ///
    /// A token ends at a Unicode word boundary: the furthest one up to which the text has an entry, and otherwise the
    /// first. So `New York` and `e.g.` are one token each if the lexicon has them. White space within a token becomes
    /// one space. The query's key, filter and case folding count, and its other ways to search do not.
    ///
    /// ```
    /// # let source = r#"type entry = [form: string]. root entry. key form. word ny main form = "New York"."#;
    /// # let sources = ibl_compile::Sources::from_text("names.ibl", source);
    /// # let lexicon = ibl::Lexicon::from_bytes(ibl_compile::compile(&sources, &Default::default())?.into_bytes())?;
    /// let query = lexicon.query();
    /// let mut worker = lexicon.worker();
    /// let mut text = "In New  York, at last.";
    /// let mut tokens = Vec::new();
    /// while let Some(token) = worker.next_token(&query, &mut text)? {
    ///     tokens.push(token);
    /// }
    /// assert_eq!(tokens, ["In", "New York", ",", "at", "last", "."]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::find`]. The text is then as it was.
    pub fn next_token<'t>(
        &mut self,
        query: &Query,
        text: &mut &'t str,
    ) -> Result<Option<Cow<'t, str>>> {
        query
            .lexicon
            .archive()
            .accepts(self.lexicon().fingerprint())?;
        let (token, rest) = self
            .split(query, text.trim_start())
            .map_err(|error| self.lexicon().blame(error))?;
        *text = rest;
        Ok(Some(token).filter(|token| !token.is_empty()))
    }

    /// The token that `rest` starts with, and what follows it.
    fn split<'t>(&mut self, query: &Query, rest: &'t str) -> Result<(Cow<'t, str>, &'t str)> {
        let mut end = boundary(rest, 0);
        let mut candidate = Cow::Borrowed(&rest[..end]);
        let mut token = candidate.clone();
        let mut token_end = end;
        loop {
            let next = rest.len() - rest[end..].trim_start().len();
            if next == rest.len() {
                break;
            }
            let gap = &rest[end..next];
            end = boundary(rest, next);
            // The candidate is a slice of the text for as long as its white space needs no change.
            match (&mut candidate, gap) {
                (Cow::Borrowed(written), "" | " ") => *written = &rest[..end],
                (candidate, "") => candidate.to_mut().push_str(&rest[next..end]),
                (candidate, _) => candidate.to_mut().extend([" ", &rest[next..end]]),
            }
            if !self.starts_a_key(query, &candidate)? {
                break;
            }
            if self.has(query, &candidate)? {
                token = candidate.clone();
                token_end = end;
            }
        }
        Ok((token, &rest[token_end..]))
    }

    fn starts_a_key(&mut self, query: &Query, text: &str) -> Result<bool> {
        let text = ibl_syntax::nfc_in(text, &mut self.normal);
        self.memory
            .starts_a_key(query.lexicon.archive(), query, text)
    }

    fn has(&mut self, query: &Query, text: &str) -> Result<bool> {
        let mode = Mode {
            fold_case: query.mode.fold_case,
            ..Mode::default()
        };
        self.memory.search(
            query.lexicon.archive(),
            query,
            ibl_syntax::nfc_in(text, &mut self.normal),
            mode,
            1,
        )?;
        Ok(!self.memory.found.hits.is_empty())
    }
}

/// The first word boundary after `start`, which is one itself.
fn boundary(text: &str, start: usize) -> usize {
    start + text[start..].split_word_bounds().next().map_or(0, str::len)
}
