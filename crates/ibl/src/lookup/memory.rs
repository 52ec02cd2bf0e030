//! The steps of a lookup, on the memory of one worker.

use super::ahead::Ahead;
use super::direct::Direct;
use super::engine::Engine;
use super::found::{Added, Found, Loaded, Programs, View};
use super::generating::Generating;
use super::hit::{NO_KEY, UNLISTED, Word, stuck};
use crate::archive::Archive;
use crate::search::{Mode, Search, may_have, other_cases};
use crate::{Error, ErrorKind, Position, Query, Result, Selection};
use bumpalo::Bump;
use ibl_format::TermId;
use ibl_format::index::{Posting, Postings};
use ibl_format::words::Heading;
use std::cell::Cell;

/// What entries are views of.
#[derive(Default)]
pub(crate) struct Memory {
    pub found: Found,
    /// Values that entries have handed out, and that neither the archive nor `found` holds.
    pub values: Bump,
    pub ahead: Ahead,
    direct: Direct,
    search: Search,
    generating: Option<Box<Generating>>,
    engine: Cell<Option<Box<Engine>>>,
}

#[cold]
fn too_long() -> Error {
    let limit = ibl_syntax::MAX_STRING;
    Error::new(
        ErrorKind::Limit,
        format_args!("a delayed word has a string that is too long: the limit is {limit} bytes"),
    )
}

/// The value of a word that has not been announced.
#[inline(never)]
fn search_alone(
    ahead: &mut Ahead,
    archive: &Archive<'_>,
    query: &Query,
    word: &[u8],
) -> Result<Option<u64>> {
    ahead.search_alone(archive, query.key, word, true)
}

/// For words that are wanted for all their strings.
#[inline(always)]
fn at_once(query: &Query) -> Programs {
    if query.plans {
        Programs::AtOnce
    } else {
        Programs::Never
    }
}

impl Memory {
    #[inline]
    fn clear(&mut self) {
        self.found.clear();
        self.values.reset();
    }

    /// Calls `work` with the engine. A call from within gets an engine of its own.
    #[inline(always)]
    pub fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let mut engine = self.engine.take().unwrap_or_default();
        let result = work(&mut engine);
        self.engine.set(Some(engine));
        result
    }

    /// Finds the elements whose key is exactly `text`, which is in NFC.
    pub fn find(&mut self, archive: &Archive<'_>, query: &Query, text: &str) -> Result<()> {
        self.clear();
        let word = text.as_bytes();
        let value = match self.ahead.take(query.key, word) {
            Some(value) => value,
            None => search_alone(&mut self.ahead, archive, query, word)?,
        };
        if let Some(value) = value {
            let postings = archive.tables.index.key(query.key)?.postings(value)?;
            self.collect(archive, query, word, postings)?;
        }
        if archive.tables.delayed.is_some() {
            self.collect_delayed(archive, query, text, 0)?;
        }
        Ok(())
    }

    /// Writes the lines of an announced word if it can go the direct way, and gives whether it has.
    #[inline(always)]
    pub fn write_directly(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        selection: &Selection,
        word: &[u8],
        out: &mut Vec<u8>,
    ) -> bool {
        let Some(engine) = self.engine.get_mut() else {
            return false;
        };
        let memory = (&mut self.ahead, &mut engine.memo);
        self.direct
            .write(memory, archive, query, selection, word, out)
    }

    /// Adds the elements of delayed words whose key is `value`, in their places among the hits from `first` on.
    #[inline(never)]
    fn collect_delayed(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        value: &str,
        first: usize,
    ) -> Result<()> {
        let tables = &archive.tables;

        // NFC at most triples the length of a string.
        if value.is_empty() || value.len() > 3 * ibl_syntax::MAX_STRING {
            return Ok(());
        }
        let mut generating = self
            .generating
            .take()
            .unwrap_or_else(|| Generating::new(tables));
        let Generating {
            stripping,
            candidates,
            ..
        } = &mut *generating;
        stripping.candidates(tables, query.key, value, candidates)?;
        let stored_hits = self.found.hits.len();
        let key = self.found.push_key(value.as_bytes());
        for at in 0..generating.candidates.len() {
            let word = generating.candidates[at];
            let Some(heading) = generating.with_value(tables, word, query.key, value.as_bytes())?
            else {
                continue;
            };
            let loaded = self.found.load_delayed(
                tables,
                word,
                heading,
                &generating.strings,
                at_once(query),
            )?;
            let loaded = loaded.ok_or_else(too_long)?;
            for &element in &generating.elements {
                self.add(archive, query, &loaded, element, key)?;
            }
        }
        if self.found.hits.len() > stored_hits {
            generating.sort(tables, &mut self.found.hits[first..])?;
        }
        self.generating = Some(generating);
        Ok(())
    }

    /// Finds the elements of the best `limit` keys that match `word` and have any.
    #[inline(never)]
    pub fn search(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        word: &str,
        mode: Mode,
        limit: usize,
    ) -> Result<()> {
        self.clear();
        let mut left = limit;
        // The walk over the index would find the word itself first, but not its delayed words.
        let delays = archive.tables.delayed.is_some();
        let completes = mode.prefix && !word.is_empty() && !delays;
        if left > 0 && !completes {
            self.find(archive, query, word)?;
            left -= usize::from(!self.found.hits.is_empty());
        }
        if left == 0 || word.is_empty() || mode == Mode::default() {
            return Ok(());
        }
        let index = archive.tables.index.key(query.key)?;
        let fst = index.fst()?;
        let only_folds = mode.edits == 0 && !mode.prefix && !delays;
        if only_folds && word.len() <= ibl_syntax::MAX_STRING && !may_have(&fst, word)? {
            return Ok(());
        }
        let mut search = std::mem::take(&mut self.search);
        search.start(word, mode);
        if !completes {
            search.skip_exact();
        }
        let mut spellings = if delays && mode.fold_case {
            other_cases(word)
        } else {
            Vec::new()
        };
        while left > 0
            && let Some(value) = search.advance(&fst)?
        {
            let hits_before = self.found.hits.len();
            let size_before = self.found.strings.size();
            let postings = index.postings(value)?;
            let posting_count = postings.at_most();
            if posting_count > 0 {
                self.collect(archive, query, search.key().as_bytes(), postings)?;
            }
            if let Some(at) = spellings
                .iter()
                .position(|spelling| spelling == search.key())
            {
                self.collect_delayed(archive, query, &spellings.remove(at), hits_before)?;
            }
            search.spend(posting_count + (self.found.strings.size() - size_before) / 4)?;
            left -= usize::from(self.found.hits.len() > hits_before);
        }
        self.search = search;
        for spelling in spellings {
            let hits_before = self.found.hits.len();
            if left > 0 {
                self.collect_delayed(archive, query, &spelling, hits_before)?;
            }
            left -= usize::from(self.found.hits.len() > hits_before);
        }
        Ok(())
    }

    /// Whether some value in the index starts with `text`, in another case too if the query folds it.
    pub fn starts_a_key(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        text: &str,
    ) -> Result<bool> {
        let fst = archive.tables.index.key(query.key)?.fst()?;
        if text.len() <= ibl_syntax::MAX_STRING && fst.walk(fst.root(), text.as_bytes())?.is_some()
        {
            return Ok(true);
        }
        if !query.mode.fold_case {
            return Ok(false);
        }
        let mode = Mode {
            fold_case: true,
            prefix: true,
            edits: 0,
        };
        self.search.start(text, mode);
        self.search.skip_exact();
        Ok(self.search.advance(&fst)?.is_some())
    }

    /// Adds the elements that the index has for a value of the key.
    #[inline(always)]
    fn collect(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        key: &[u8],
        postings: Postings<'_>,
    ) -> Result<()> {
        let key = self.found.push_key(key);
        // Who searches by another key is after the forms, which as a rule are computed.
        let programs = match at_once(query) {
            Programs::AtOnce if query.key == 0 => Programs::OnDemand,
            programs => programs,
        };
        let mut word = None;
        for posting in postings {
            self.add_posting(archive, query, posting?, &mut word, key, programs)?;
        }
        Ok(())
    }

    /// `word` is that of the posting before.
    ///
    /// Most values have one posting. Inlined, this would have all its invariants computed ahead of a loop that runs once.
    #[inline(never)]
    fn add_posting(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        posting: Posting,
        word: &mut Option<Loaded>,
        key: u32,
        programs: Programs,
    ) -> Result<()> {
        let word = match word {
            Some(loaded) if loaded.word.number == posting.word => loaded,
            _ => word.insert(self.found.load(&archive.tables, posting.word, programs)?),
        };
        for element in posting.elements {
            if programs == Programs::OnDemand {
                self.found.add_lazily(&archive.tables, word, element, key)?;
                self.filter_last(archive, query, key)?;
            } else {
                self.add(archive, query, word, element, key)?;
            }
        }
        Ok(())
    }

    /// Reads or generates the word that a position is in, if there is one.
    fn load(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        position: Position,
    ) -> Result<Option<Loaded>> {
        let tables = &archive.tables;
        if !position.is_delayed() {
            return self
                .found
                .load(tables, position.word, at_once(query))
                .map(Some);
        } else if position.derivation > tables.offspring(position.word)?.into() {
            return Ok(None);
        }
        let word = position.word_at();
        let strings = &mut self
            .generating
            .get_or_insert_with(|| Generating::new(tables))
            .strings;
        tables.generate(word, strings)?.ok_or_else(too_long)?;
        let loaded = self.found.load_delayed(
            tables,
            word,
            tables.heading_at(word)?,
            strings,
            at_once(query),
        )?;
        loaded.ok_or_else(too_long).map(Some)
    }

    /// Finds the element at a position, narrowed to `key` if there is one.
    pub fn element_at(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        position: Position,
        key: Option<&str>,
    ) -> Result<()> {
        let key = self.start(key);
        let Some(word) = self.load(archive, query, position)? else {
            return Ok(());
        };
        if position.element < archive.tables.combinations(word.word.heading)? {
            self.add(archive, query, &word, position.element, key)?;
        }
        Ok(())
    }

    /// Finds all elements of the word that a position is in.
    pub fn word_at(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        position: Position,
    ) -> Result<()> {
        self.clear();
        let Some(word) = self.load(archive, query, position)? else {
            return Ok(());
        };
        for element in 0..archive.tables.combinations(word.word.heading)? {
            self.add(archive, query, &word, element, NO_KEY)?;
        }
        Ok(())
    }

    /// Finds the elements of a word that is not in the archive: all or the given ones, and of those that have `key`.
    pub fn unlisted(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        heading: Heading,
        strings: &[impl AsRef<[u8]>],
        elements: Option<&[u32]>,
        key: Option<&str>,
    ) -> Result<()> {
        let key = self.start(key);
        for string in strings.iter().map(AsRef::as_ref) {
            if string.len() > ibl_syntax::MAX_STRING {
                return Ok(());
            }
            self.found.ensure_room()?;
            self.found.strings.push(string);
        }
        let word = Word {
            number: UNLISTED,
            derivation: 0,
            heading,
            own_strings: strings.len() as u32,
        };
        let Some(loaded) = self.found.prepare(&archive.tables, word, at_once(query)) else {
            return Ok(());
        };
        let combinations = archive.tables.combinations(heading)?;
        if let Some(elements) = elements {
            for &element in elements.iter().filter(|&&element| element < combinations) {
                self.try_add(archive, query, &loaded, element, key)?;
            }
        } else {
            for element in 0..combinations {
                self.try_add(archive, query, &loaded, element, key)?;
            }
        }
        Ok(())
    }

    /// Forgets the last lookup, and gives the number of the key for this one.
    fn start(&mut self, key: Option<&str>) -> u32 {
        self.clear();
        key.map_or(NO_KEY, |key| self.found.push_key(key.as_bytes()))
    }

    /// Adds a combination of a word if it is an element and fits the filter. With a key, it must be known to have it.
    #[inline(never)]
    fn add(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        word: &Loaded,
        element: u32,
        key: u32,
    ) -> Result<()> {
        match self.found.add(&archive.tables, word, element, key)? {
            Added::Yes => self.filter_last(archive, query, key),
            Added::NoElement => Ok(()),
            Added::Stuck => Err(stuck(&self.found.strings)),
        }
    }

    /// Like [`Self::add`], for a combination that may lack the key, and whose programs may not run.
    fn try_add(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        word: &Loaded,
        element: u32,
        key: u32,
    ) -> Result<()> {
        if self.found.add(&archive.tables, word, element, key)? != Added::Yes {
            return Ok(());
        }
        if key != NO_KEY && !self.keep_last_if(archive, query, Engine::has_key)? {
            return Ok(());
        }
        self.filter_last(archive, query, key)
    }

    #[inline(always)]
    fn filter_last(&mut self, archive: &Archive<'_>, query: &Query, key: u32) -> Result<()> {
        // Without plans or a key, only the unifier can tell whether a combination is an element.
        let unproven = !query.plans && key == NO_KEY;
        if query.filter != TermId::ANY || unproven {
            self.test_last(archive, query)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn test_last(&mut self, archive: &Archive<'_>, query: &Query) -> Result<()> {
        match self
            .ask_about_last(archive, query, Engine::known_verdict)
            .flatten()
        {
            Some(true) => {}
            Some(false) => self.found.reject(),
            None => {
                self.found.run_last(&archive.tables)?;
                self.keep_last_if(archive, query, Engine::passes)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn ask_about_last<T>(
        &self,
        archive: &Archive<'_>,
        query: &Query,
        question: impl FnOnce(&mut Engine, View<'_>) -> T,
    ) -> Option<T> {
        let view = View {
            archive,
            query,
            found: &self.found,
            hit: self.found.hits.last()?,
        };
        Some(self.with_engine(|engine| question(engine, view)))
    }

    /// Takes the last element back unless it passes a test. Gives whether it stays.
    #[inline]
    fn keep_last_if(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        test: impl FnOnce(&mut Engine, View<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let passes = self
            .ask_about_last(archive, query, test)
            .unwrap_or(Ok(false))?;
        if !passes {
            self.found.reject();
        }
        Ok(passes)
    }
}
