//! Lookups: from a key's value through the fst to words, and to the elements in their bitsets.

use crate::ahead::{self, Ahead};
use crate::complete::combinations;
use crate::engine::Engine;
use crate::found::{Found, Loaded, NO_KEY, View};
use crate::lexicon::Archive;
use crate::search::{Mode, Search};
use crate::{Entries, Error, ErrorKind, Lexicon, Query, Result};
use bumpalo::Bump;
use ibl_format::fst::Fst;
use ibl_format::{Damaged, Section, Tables, TermId, WordId};
use std::cell::Cell;
use std::fmt;
use std::ops::Range;

/// An fst and words of this many bytes stay in the processor's cache, where to prefetch them only costs time.
const CACHED: usize = 1 << 18;

/// The scratch memory for lookups on one thread, from [`Lexicon::worker`]. Once it is warm, lookups do not allocate.
pub struct Worker {
    /// The default query. It also keeps the lexicon open.
    plain: Query,
    pub(crate) memory: Memory,
    pub(crate) normal: String,
}

/// What entries are views of.
#[derive(Default)]
pub(crate) struct Memory {
    pub found: Found,
    /// Values that entries have handed out, and that neither the archive nor `found` holds.
    pub values: Bump,
    pub search: Search,
    engine: Cell<Option<Box<Engine>>>,
    ahead: Ahead,
}

impl Worker {
    /// How many words [`Self::look_ahead`] takes.
    pub const LOOK_AHEAD: usize = ahead::LANES;

    pub(crate) fn new(lexicon: Lexicon) -> Self {
        Worker {
            plain: Query::new(lexicon),
            memory: Memory::default(),
            normal: String::new(),
        }
    }

    /// The lexicon that it looks words up in.
    pub fn lexicon(&self) -> &Lexicon {
        &self.plain.lexicon
    }

    /// The entries whose default key is `word` in NFC. An unknown word has none.
    ///
    /// # Errors
    ///
    /// The archive is damaged, or the answer passes a limit.
    #[inline]
    pub fn lookup(&mut self, word: &str) -> Result<Entries<'_>> {
        let archive = self.plain.lexicon.archive();
        let found = self.memory.find(
            archive,
            &self.plain,
            ibl_syntax::nfc_in(word, &mut self.normal),
        );
        found.map_err(|error| self.plain.lexicon.blame(error))?;
        Ok(Entries::new(archive, &self.plain, &self.memory))
    }

    /// The entries that `query` finds for `word`, by their words' names and then in the order of the extension.
    ///
    /// Where several values of the key match, those with fewer edits come first, then those in the word's own case,
    /// and the rest is in byte order. So the word itself is always first. The empty word matches only itself.
    ///
    /// # Errors
    ///
    /// The query is for another lexicon, the archive is damaged, or the answer passes a limit.
    #[inline]
    pub fn find<'a>(&'a mut self, query: &'a Query, word: &str) -> Result<Entries<'a>> {
        let archive = self.plain.lexicon.archive();
        archive.accepts(query.fingerprint)?;
        let word = ibl_syntax::nfc_in(word, &mut self.normal);
        let found = if query.mode == Mode::default() && query.limit > 0 {
            self.memory.find(archive, query, word)
        } else {
            self.memory
                .search(archive, query, word, query.mode, query.limit)
        };
        found.map_err(|error| self.plain.lexicon.blame(error))?;
        Ok(Entries::new(archive, query, &self.memory))
    }

    /// Announces the next [`Self::LOOK_AHEAD`] words that will be looked up with `query`, in their order.
    ///
    /// Their searches then wait for memory together, which speeds up a large lexicon. It changes no answer.
    pub fn look_ahead(&mut self, query: &Query, words: &[impl AsRef<[u8]>]) {
        // If the archive is damaged, the lookups themselves say so.
        _ = self.memory.ahead.search(
            self.plain.lexicon.archive(),
            query.key,
            words.iter().map(AsRef::as_ref),
        );
    }

    /// The extension of one word, less the elements that fail the query's filter.
    ///
    /// Words are numbered from 0 to [`Lexicon::words`] in the byte order of their names.
    ///
    /// # Errors
    ///
    /// There is no such word, or as for [`Self::find`].
    pub fn word<'a>(&'a mut self, number: usize, query: &'a Query) -> Result<Entries<'a>> {
        self.elements(number, None, None, query)
    }

    /// One or all elements of a word, narrowed to a key if one is given.
    pub(crate) fn elements<'a>(
        &'a mut self,
        word: usize,
        element: Option<u32>,
        key: Option<&str>,
        query: &'a Query,
    ) -> Result<Entries<'a>> {
        let (archive, words) = (self.plain.lexicon.archive(), self.plain.lexicon.words());
        archive.accepts(query.fingerprint)?;
        if word >= words {
            return Err(Error::new(
                ErrorKind::Query,
                format_args!("there is no word {word}: the lexicon has {words}"),
            ));
        }
        self.memory.clear();
        let key = key.map_or(NO_KEY, |key| self.memory.push_key(key.as_bytes()));
        let blame = |error| self.plain.lexicon.blame(error);
        let word = self
            .memory
            .found
            .load(archive, WordId(word as u32))
            .map_err(blame)?;
        let elements = match element {
            Some(element) => element..element.saturating_add(1),
            None => 0..combinations(archive, word.heading).map_err(blame)?,
        };
        for element in elements {
            self.memory
                .add(archive, query, &word, element, key)
                .map_err(blame)?;
        }
        Ok(Entries::new(archive, query, &self.memory))
    }
}

/// For a value of a key's fst: the first word, and the rows of its postings.
#[inline(always)]
pub(crate) fn postings(archive: &Archive<'_>, key: u32, value: u64) -> Result<(u32, Range<u32>)> {
    let index = &archive.tables.index;
    let bits = index.list_bits.get(key)?.min(32);
    let list = index
        .list_starts
        .get(key)?
        .checked_add((value & ((1 << bits) - 1)) as u32);
    Ok((
        (value >> bits) as u32,
        index
            .posting_starts
            .range(list.ok_or(Damaged(Section::Index))?)?,
    ))
}

impl Memory {
    #[inline]
    fn clear(&mut self) {
        self.found.clear();
        self.values.reset();
    }

    #[inline]
    fn push_key(&mut self, key: &[u8]) -> u32 {
        self.found.strings.push(key);
        self.found.strings.count() - 1
    }

    /// Runs `work` with the engine. A call from within gets an engine of its own.
    #[inline]
    pub fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let mut engine = self.engine.take().unwrap_or_default();
        let result = work(&mut engine);
        self.engine.set(Some(engine));
        result
    }

    fn find(&mut self, archive: &Archive<'_>, query: &Query, word: &str) -> Result<()> {
        self.clear();
        let value = match self.ahead.take(query.key, word.as_bytes()) {
            Some(value) => value,
            None => {
                let Tables { index, words, .. } = &archive.tables;
                let bits = index.list_bits.get(query.key)?.min(32);
                let prefetch = |output: u64| words.prefetch(WordId((output >> bits) as u32));
                let bytes = index.fst.bytes(query.key)?;
                match Fst::new(bytes)? {
                    fst if bytes.len() + words.strings.len() <= CACHED => {
                        fst.get(word.as_bytes())?
                    }
                    fst => fst.get_with_hints(word.as_bytes(), prefetch)?,
                }
            }
        };
        match value {
            Some(value) => self.collect(archive, query, word.as_bytes(), value),
            None => Ok(()),
        }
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
        let (mut left, completes) = (limit, mode.prefix && !word.is_empty());
        self.clear();
        if left > 0 && !completes {
            self.find(archive, query, word)?;
            left -= usize::from(!self.found.hits.is_empty());
        }
        if left == 0 || word.is_empty() || mode == Mode::default() {
            return Ok(());
        }
        let (fst, mut search) = (
            Fst::new(archive.tables.index.fst.bytes(query.key)?)?,
            std::mem::take(&mut self.search),
        );
        search.start(word, mode);
        if !completes {
            search.skip_exact();
        }
        while left > 0
            && let Some(value) = search.advance(&fst)?
        {
            let (hits, size) = (self.found.hits.len(), self.found.strings.size());
            self.collect(archive, query, search.key().as_bytes(), value)?;
            search.spend(
                postings(archive, query.key, value)?.1.len()
                    + (self.found.strings.size() - size) / 4,
            )?;
            left -= usize::from(self.found.hits.len() > hits);
        }
        self.search = search;
        Ok(())
    }

    /// Adds the elements that a key of the fst, with its value, stands for.
    #[inline]
    fn collect(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        key: &[u8],
        value: u64,
    ) -> Result<()> {
        let (index, key) = (&archive.tables.index, self.push_key(key));
        let (first, postings) = postings(archive, query.key, value)?;
        let mut last = None::<Loaded>;
        for posting in postings {
            let (id, base) = (
                WordId(first.wrapping_add(index.word.get(posting)?)),
                index.base.get(posting)?,
            );
            let mut bits = index.bits.get(posting)?;
            let word = match last.filter(|last| last.word == id) {
                Some(word) => word,
                None => self.found.load(archive, id)?,
            };
            while bits != 0 {
                self.add(
                    archive,
                    query,
                    &word,
                    base.wrapping_add(bits.trailing_zeros()),
                    key,
                )?;
                bits &= bits - 1;
            }
            last = Some(word);
        }
        Ok(())
    }

    #[inline(always)]
    fn add(
        &mut self,
        archive: &Archive<'_>,
        query: &Query,
        word: &Loaded,
        element: u32,
        key: u32,
    ) -> Result<()> {
        // Without plans or an index, only the unifier can tell whether a combination is an element.
        let doubtful = query.filter != TermId::ANY || !query.plans && key == NO_KEY;
        if self.found.add(archive, word, element, key, query.plans)?
            && doubtful
            && let Some(hit) = self.found.hits.last()
            && !self.with_engine(|engine| {
                engine.passes(View {
                    archive,
                    query,
                    found: &self.found,
                    hit,
                })
            })?
        {
            self.found.reject();
        }
        Ok(())
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker")
            .field("lexicon", self.lexicon())
            .finish_non_exhaustive()
    }
}
