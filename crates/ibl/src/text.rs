//! Running text as tokens.

use crate::search::Mode;
use crate::{Query, Result, Worker};
use ibl_format::fst::Fst;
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
    /// let (query, mut worker) = (lexicon.query(), lexicon.worker());
    /// let (mut text, mut tokens) = ("In New  York, at last.", Vec::new());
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
        let mut token = (Cow::Borrowed(&rest[..end]), end);
        let mut candidate = token.0.clone();
        loop {
            let (gap, next) = (end, rest.len() - rest[end..].trim_start().len());
            if next == rest.len() {
                break;
            }
            end = boundary(rest, next);
            match (&mut candidate, &rest[gap..next]) {
                (Cow::Borrowed(written), "" | " ") => *written = &rest[..end],
                (candidate, "") => candidate.to_mut().push_str(&rest[next..end]),
                (candidate, _) => candidate.to_mut().extend([" ", &rest[next..end]]),
            }
            if !self
                .starts_a_key(query, &candidate)
                .map_err(|error| query.lexicon.blame(error))?
            {
                break;
            }
            if self
                .has(query, &candidate)
                .map_err(|error| query.lexicon.blame(error))?
            {
                token = (candidate.clone(), end);
            }
        }
        Ok((token.0, &rest[token.1..]))
    }

    fn starts_a_key(&mut self, query: &Query, text: &str) -> Result<bool> {
        let fst = Fst::new(query.lexicon.archive().tables.index.fst.bytes(query.key)?)?;
        let text = ibl_syntax::nfc_in(text, &mut self.normal);
        if text.len() <= ibl_syntax::MAX_STRING && fst.walk(fst.root(), text.as_bytes())?.is_some()
        {
            return Ok(true);
        }
        if !query.mode.fold_case {
            return Ok(false);
        }
        self.memory.search.start(
            text,
            Mode {
                fold_case: true,
                prefix: true,
                edits: 0,
            },
        );
        self.memory.search.skip_exact();
        Ok(self.memory.search.advance(&fst)?.is_some())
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
