//! The ways to ask a lexicon.

use crate::archive::Archive;
use crate::lookup::Memory;
use crate::search::Mode;
use crate::{Entries, Error, ErrorKind, Lexicon, Position, Query, Result, Selection};
use ibl_format::TermId;
use ibl_format::fst::LANES;
use ibl_format::words::Heading;
use std::fmt;

/// The scratch memory for lookups on one thread, from [`Lexicon::worker`]. Once it is warm, lookups do not allocate.
pub struct Worker {
    /// The default query. It also keeps the lexicon open.
    plain: Query,
    pub(crate) memory: Memory,
    /// The last word that had to be brought into NFC.
    pub(crate) normal: String,
}

impl Lexicon {
    /// Scratch memory for lookups on one thread.
    pub fn worker(&self) -> Worker {
        Worker {
            plain: self.query(),
            memory: Memory::default(),
            normal: String::new(),
        }
    }
}

impl Worker {
    /// How many words [`Self::look_ahead`] takes.
    pub const LOOK_AHEAD: usize = LANES;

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

    /// What the fst of the first key has for a word of running text, which `may_be_announced`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn stored_value(&mut self, word: &str, may_be_announced: bool) -> Result<Option<u64>> {
        let ahead = &mut self.memory.ahead;
        if may_be_announced && let Some(value) = ahead.take(0, word.as_bytes()) {
            return Ok(value);
        }
        ahead.search_alone(self.plain.lexicon.archive(), 0, word.as_bytes(), false)
    }

    /// Appends the [rows](crate::Entry::write_rows) of all entries of an announced word, each after a cell with the word.
    ///
    /// It does so only where there is a short way, and gives whether it has.
    #[doc(hidden)]
    #[inline]
    pub fn write_directly(
        &mut self,
        query: &Query,
        selection: &Selection,
        word: &[u8],
        out: &mut Vec<u8>,
    ) -> bool {
        let archive = self.plain.lexicon.archive();
        // The memo has rows only for queries and selections that fit the lexicon.
        let is_plain =
            query.filter == TermId::ANY && query.mode == Mode::default() && query.limit > 0;
        is_plain
            && archive.tables.delayed.is_none()
            && self
                .memory
                .write_directly(archive, query, selection, word, out)
    }

    /// The extension of one word, less the elements that fail the query's filter.
    ///
    /// Words are numbered from 0 to [`Lexicon::words`] in the byte order of their names.
    ///
    /// # Errors
    ///
    /// There is no such word, or as for [`Self::find`].
    pub fn word<'a>(&'a mut self, number: usize, query: &'a Query) -> Result<Entries<'a>> {
        self.require_word(number)?;
        self.word_at(query, Position::from_numbers([number as u64, 0, 0]))
    }

    /// Like [`Self::word`], for the word that a position is in.
    ///
    /// # Errors
    ///
    /// There is no such word, or as for [`Self::find`].
    pub fn word_at<'a>(&'a mut self, query: &'a Query, position: Position) -> Result<Entries<'a>> {
        self.require_word(position.word())?;
        self.answer(query, |memory, archive| {
            memory.word_at(archive, query, position)
        })
    }

    /// The entry at a [position](crate::Entry::position) again, unless it fails the query's filter.
    ///
    /// With the [key](crate::Entry::key) that it was found under, it is narrowed to that as it was then.
    ///
    /// # Errors
    ///
    /// There is no such word, or as for [`Self::find`].
    pub fn entry_at<'a>(
        &'a mut self,
        query: &'a Query,
        position: Position,
        key: Option<&str>,
    ) -> Result<Entries<'a>> {
        self.require_word(position.word())?;
        self.answer(query, |memory, archive| {
            memory.element_at(archive, query, position, key)
        })
    }

    /// The entries of a word that is not in the lexicon: of all its combinations or of `elements`, and with a `key` in
    /// NFC only those that have it. They have no name, and their positions lead to no word.
    ///
    /// Where a program does not run on the strings, there is no entry. Plans were made for the words that have the
    /// heading, and only a query without plans is sure to be right for any strings.
    #[doc(hidden)]
    pub fn unlisted<'a>(
        &'a mut self,
        query: &'a Query,
        heading: Heading,
        strings: &[impl AsRef<[u8]>],
        elements: Option<&[u32]>,
        key: Option<&str>,
    ) -> Result<Entries<'a>> {
        self.answer(query, |memory, archive| {
            memory.unlisted(archive, query, heading, strings, elements, key)
        })
    }

    fn require_word(&self, number: usize) -> Result<()> {
        let words = self.lexicon().words();
        if number < words {
            return Ok(());
        }
        let message = format_args!("there is no word {number}: the lexicon has {words}");
        Err(Error::new(ErrorKind::Query, message))
    }

    /// The entries that `fill` puts into the memory.
    fn answer<'a>(
        &'a mut self,
        query: &'a Query,
        fill: impl FnOnce(&mut Memory, &Archive<'_>) -> Result<()>,
    ) -> Result<Entries<'a>> {
        let lexicon = &self.plain.lexicon;
        let archive = lexicon.archive();
        archive.accepts(query.fingerprint)?;
        fill(&mut self.memory, archive).map_err(|error| lexicon.blame(error))?;
        Ok(Entries::new(archive, query, &self.memory))
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker")
            .field("lexicon", self.lexicon())
            .finish_non_exhaustive()
    }
}
