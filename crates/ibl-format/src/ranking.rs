//! Which readings are likely: the counts of a corpus, the frequencies of tags, and the weights that combine them.

use crate::codec::{Bytes, Ints, Starts, Texts, check, logarithm, require, section};
use crate::fst::Fst;
use crate::{Checked, Damaged, Result, Section};
use std::ops::Range;

/// The most lemmas that are kept for one form.
pub const MAX_LEMMAS: usize = 16;
/// A stored weight counts in steps of one over this, from [`WEIGHT_ZERO`].
const WEIGHT_STEPS: f32 = 256.0;
const WEIGHT_ZERO: f32 = 32768.0;

const DAMAGED: Damaged = Damaged(Section::Ranking);

section! {
    /// The ranking.
    Ranking, RankingWriter {
        /// Per feature.
        weight: Ints,
        /// Every character of the first key's values, as UTF-8.
        alphabet: Bytes,
        /// An fst from a tag to the logarithm of its frequency.
        tags: Bytes,
        /// An fst from a lemma to its count.
        lemmas: Bytes,
        /// An fst from a form in small letters to a list of its lemmas.
        forms: Bytes,
        lemma_starts: Starts,
        /// Per lemma of a form: a row of `texts`.
        lemma: Ints,
        tag: Ints,
        small: Ints,
        capital: Ints,
        initial: Ints,
        texts: Texts,
    }
}

/// How a form is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Writing {
    /// Without a capital.
    Small,
    /// With a capital that its place does not explain.
    Capital,
    /// With a capital where any word may have one.
    Initial,
}

/// How often a form has a lemma, for each [`Writing`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Occurrences([u32; 3]);

impl Occurrences {
    /// `count` occurrences that are written in one way.
    pub fn of(writing: Writing, count: u32) -> Self {
        let mut counts = [0; 3];
        counts[writing as usize] = count;
        Occurrences(counts)
    }

    /// Adds others.
    #[inline]
    pub fn add(&mut self, others: Occurrences) {
        for (own, other) in self.0.iter_mut().zip(others.0) {
            *own = own.saturating_add(other);
        }
    }

    /// Takes one away.
    pub fn remove_one(&mut self, writing: Writing) {
        let count = &mut self.0[writing as usize];
        *count = count.saturating_sub(1);
    }

    /// All of them.
    #[inline]
    pub fn total(self) -> u64 {
        self.0.into_iter().map(u64::from).sum()
    }

    /// Those that are written in one way.
    #[inline]
    pub fn written(self, writing: Writing) -> u32 {
        self.0[writing as usize]
    }

    /// Those that could be the same word as one that is written in this way.
    #[inline]
    pub fn compatible(self, writing: Writing) -> u64 {
        let excluded = match writing {
            Writing::Small => self.written(Writing::Capital),
            Writing::Capital => self.written(Writing::Small),
            Writing::Initial => 0,
        };
        self.total() - u64::from(excluded)
    }
}

/// A lemma that a corpus gives a form.
#[derive(Clone, Copy, Debug)]
pub struct Attested<'a> {
    /// The lemma, spelt as the lexicon has it if it does.
    pub lemma: &'a str,

    /// How often.
    pub occurrences: Occurrences,
}

/// The value that [`RankingWriter::set_fsts`] wants for the logarithm of a tag's frequency.
pub fn tag_value(logarithm: f32) -> u64 {
    logarithm::encode(logarithm).into()
}

#[inline]
fn value(fst: &[u8], key: &str) -> Result<Option<u32>> {
    let found = Fst::new(fst).and_then(|fst| fst.get(key.as_bytes()));
    let found = found.map_err(|_| DAMAGED)?;
    found.map(u32::try_from).transpose().map_err(|_| DAMAGED)
}

impl<'a> Ranking<'a> {
    /// The weights of the features.
    pub fn weights(&self) -> impl Iterator<Item = f32> {
        let stored = (0..self.weight.len()).map_while(|row| self.weight.get(row).ok());
        stored.map(|weight| (weight.min(0xFFFF) as f32 - WEIGHT_ZERO) / WEIGHT_STEPS)
    }

    /// The characters of the listed forms.
    pub fn alphabet(&self) -> Result<&'a str> {
        str::from_utf8(self.alphabet).map_err(|_| DAMAGED)
    }

    /// The logarithm of how often one word has a tag in text, beside other tags.
    pub fn tag_weight(&self, tag: &str) -> Result<Option<f32>> {
        Ok(value(self.tags, tag)?.map(logarithm::decode))
    }

    /// How often the corpus has a lemma.
    #[inline]
    pub fn lemma_count(&self, lemma: &str) -> Result<u32> {
        Ok(value(self.lemmas, lemma)?.unwrap_or(0))
    }

    /// Whether any lemma has a count.
    pub fn has_counts(&self) -> bool {
        Fst::new(self.lemmas).is_ok_and(|lemmas| lemmas.keys() > 0)
    }

    /// Whether the corpus gives lemmas for any form.
    #[inline]
    pub fn has_forms(&self) -> bool {
        !self.lemma.is_empty()
    }

    /// The rows of the lemmas that the corpus gives a form, which is in small letters.
    #[inline]
    pub fn lemmas_of(&self, form: &str) -> Result<Range<u32>> {
        let Some(list) = value(self.forms, form)? else {
            return Ok(0..0);
        };
        let rows = self.lemma_starts.range(list)?;
        if rows.len() > MAX_LEMMAS {
            return Err(DAMAGED);
        }
        Ok(rows)
    }

    /// A row from [`Self::lemmas_of`].
    #[inline]
    pub fn attested(&self, row: u32) -> Result<Attested<'a>> {
        let counts = [
            self.small.get(row)?,
            self.capital.get(row)?,
            self.initial.get(row)?,
        ];
        Ok(Attested {
            lemma: self.texts.get(self.lemma.get(row)?)?,

            occurrences: Occurrences(counts),
        })
    }

    /// The tag of the entry that the lemma in a row borrows if the lexicon does not give it. It may be empty.
    pub fn borrowed_tag(&self, row: u32) -> Result<&'a str> {
        self.texts.get(self.tag.get(row)?)
    }

    /// Reads all of the section.
    pub fn validate(&self) -> Checked {
        let texts = check::texts(&self.texts)?;
        let lists = self.lemma_starts.count();
        require!(self.alphabet().is_ok(), "its alphabet is not UTF-8");
        check::rows(
            self.lemma.len(),
            &[self.tag, self.small, self.capital, self.initial],
        )?;
        check::starts(&self.lemma_starts, lists, self.lemma.len())?;
        check::below(&self.lemma, texts, "text")?;
        check::below(&self.tag, texts, "text")?;
        crate::fst::validate_values(self.tags, 256)?;
        crate::fst::validate_values(self.lemmas, 1 << 32)?;
        crate::fst::validate_values(self.forms, lists.into())?;
        for list in 0..lists {
            let count = self.lemma_starts.range(list)?.len();
            require!(count <= MAX_LEMMAS, "list {list} has {count} lemmas");
        }
        Ok(())
    }
}

impl RankingWriter {
    /// Sets the weights of the features.
    pub fn set_weights(&mut self, weights: &[f32]) {
        let stored = |weight: &f32| (weight * WEIGHT_STEPS + WEIGHT_ZERO).round() as u16;
        self.weight = weights.iter().map(stored).map(u32::from).collect();
    }

    /// Sets the characters of the listed forms.
    pub fn set_alphabet(&mut self, alphabet: &str) {
        self.alphabet = alphabet.into();
    }

    /// Sets the fsts: from tags to [`tag_value`]s, from lemmas to counts, and from forms to [lists](Self::end_list).
    pub fn set_fsts(&mut self, tags: Vec<u8>, lemmas: Vec<u8>, forms: Vec<u8>) {
        self.tags = tags;
        self.lemmas = lemmas;
        self.forms = forms;
    }

    /// Adds a lemma or a tag, and gives its row.
    pub fn push_text(&mut self, text: &str) -> u32 {
        self.texts.push(text)
    }

    /// Adds a lemma to the list of the present form. The lemma and the tag are rows of texts.
    pub fn push_attested(&mut self, lemma: u32, tag: u32, occurrences: Occurrences) {
        self.lemma.push(lemma);
        self.tag.push(tag);
        self.small.push(occurrences.written(Writing::Small));
        self.capital.push(occurrences.written(Writing::Capital));
        self.initial.push(occurrences.written(Writing::Initial));
    }

    /// Ends the list of a form, and gives its number.
    pub fn end_list(&mut self) -> u32 {
        self.lemma_starts.end_at(self.lemma.len())
    }
}
