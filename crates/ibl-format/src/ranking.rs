//! Which readings are likely: the counts of a corpus, the frequencies of tags, and the weights that combine them.

use crate::codec::{Bytes, Ints, Starts, Texts, check, filter, logarithm, require, section};
use crate::fst::Fst;
use crate::{Checked, Damaged, Result, Section};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The most lemmas that are kept for one form.
pub const MAX_LEMMAS: usize = 16;
/// The most categories of tags that a word can say anything about.
pub const MAX_CATEGORIES: usize = 64;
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
        /// An fst from a tag to its category, times 256, plus the logarithm of its frequency.
        tags: Bytes,
        /// Per bucket of the hash table: its texts.
        buckets: Starts,
        texts: Texts,
        /// Per text: how often the corpus has it as a lemma.
        count: Ints,
        /// Per text: the lemmas that it has as a form.
        lemma_starts: Starts,
        /// Per lemma of a form: a row of `texts`.
        lemma: Ints,
        tag: Ints,
        small: Ints,
        capital: Ints,
        initial: Ints,
        /// Per lemma of a form: the words that it has followed.
        after_starts: Starts,
        /// Their hashes ascend within a list.
        after_word: Ints,
        after_count: Ints,
        /// The ascending hashes of the words that say something about the next one's category.
        leader: Ints,
        lift_starts: Starts,
        lift_category: Ints,
        lift: Ints,
        /// A filter with the first key's values that have an unusual case, in small letters.
        unusual: Bytes,
    }
}

/// What a text is filed under, and what stands for the word before a token.
#[inline]
pub fn hash(text: &[u8]) -> u32 {
    xxhash_rust::xxh3::xxh3_64(text) as u32
}

#[inline]
fn bucket(text: &[u8], buckets: u32) -> u32 {
    ((u64::from(hash(text)) * u64::from(buckets)) >> u32::BITS) as u32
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

/// What is known about a tag.
#[derive(Clone, Copy, Debug)]
pub struct TagFacts {
    /// The logarithm of how often one word has it in text, beside other tags.
    pub log_frequency: f32,
    /// The number of its part of speech. From [`MAX_CATEGORIES`] on, no word says anything about it.
    pub category: usize,
}

/// What a corpus says about one lemma of a form, to be written.
#[derive(Clone, Debug, Default)]
pub struct Attested<'a> {
    /// The lemma, spelt as the lexicon has it if it does.
    pub lemma: &'a str,
    /// See [`Ranking::borrowed_tag`].
    pub tag: &'a str,
    /// How often.
    pub occurrences: Occurrences,
    /// How often after the word with each [`hash`].
    pub after: BTreeMap<u32, u32>,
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

    /// Whether some form with a capital after its first letter, or with a letter such as `ß`, may be this in small letters.
    #[inline]
    pub fn may_be_unusual(&self, small: &str) -> bool {
        filter::may_have(self.unusual, small)
    }

    /// What is known about a tag, if any word has it.
    pub fn tag(&self, tag: &str) -> Result<Option<TagFacts>> {
        let found = Fst::new(self.tags).and_then(|tags| tags.get(tag.as_bytes()));
        Ok(found.map_err(|_| DAMAGED)?.map(|value| TagFacts {
            log_frequency: logarithm::decode(value as u32 % 256),
            category: (value / 256).min(MAX_CATEGORIES as u64) as usize,
        }))
    }

    /// Whether any lemma has a count.
    #[inline]
    pub fn has_counts(&self) -> bool {
        !self.count.is_empty()
    }

    /// Whether the corpus gives lemmas for any form.
    #[inline]
    pub fn has_forms(&self) -> bool {
        !self.lemma.is_empty()
    }

    /// Whether the word before a token can matter.
    #[inline]
    pub fn has_contexts(&self) -> bool {
        !self.leader.is_empty() || !self.after_word.is_empty()
    }

    /// The row of a text.
    #[inline(always)]
    fn find(&self, text: &str) -> Result<Option<u32>> {
        if self.buckets.count() == 0 {
            return Ok(None);
        }
        let text = text.as_bytes();
        for row in self.buckets.range(bucket(text, self.buckets.count()))? {
            if self.texts.bytes(row)? == text {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// How often the corpus has a lemma.
    #[inline]
    pub fn lemma_count(&self, lemma: &str) -> Result<u32> {
        self.find(lemma)?.map_or(Ok(0), |row| self.count.get(row))
    }

    /// The rows of the lemmas that the corpus gives a form, which is in small letters.
    #[inline(always)]
    pub fn lemmas_of(&self, form: &str) -> Result<Range<u32>> {
        let Some(text) = self.find(form)? else {
            return Ok(0..0);
        };
        let rows = self.lemma_starts.range(text)?;
        if rows.len() > MAX_LEMMAS {
            return Err(DAMAGED);
        }
        Ok(rows)
    }

    /// The lemma in a row from [`Self::lemmas_of`]. It is spelt as the lexicon has it, if that does.
    #[inline]
    pub fn lemma(&self, row: u32) -> Result<&'a str> {
        self.texts.get(self.lemma.get(row)?)
    }

    /// The bytes of [`Self::lemma`].
    #[inline]
    pub fn lemma_bytes(&self, row: u32) -> Result<&'a [u8]> {
        self.texts.bytes(self.lemma.get(row)?)
    }

    /// How often the form had the lemma in a row.
    #[inline]
    pub fn occurrences(&self, row: u32) -> Result<Occurrences> {
        Ok(Occurrences([
            self.small.get(row)?,
            self.capital.get(row)?,
            self.initial.get(row)?,
        ]))
    }

    /// How often it had it after the word with this [`hash`]. That is only kept for forms with several lemmas.
    pub fn count_after(&self, row: u32, word: u32) -> Result<u32> {
        let found = self.after_word.find(self.after_starts.range(row)?, word)?;
        found.map_or(Ok(0), |row| self.after_count.get(row))
    }

    /// The tag of the entry that the lemma in a row borrows if the lexicon does not give it. It may be empty.
    pub fn borrowed_tag(&self, row: u32) -> Result<&'a str> {
        self.texts.get(self.tag.get(row)?)
    }

    /// For each category, the logarithm of how much likelier it is after the word with this [`hash`] than anywhere.
    pub fn lifts(&self, word: u32) -> Result<Option<[f32; MAX_CATEGORIES]>> {
        let Some(leader) = self.leader.find(0..self.leader.len(), word)? else {
            return Ok(None);
        };
        let mut lifts = [0.0; MAX_CATEGORIES];
        for row in self.lift_starts.range(leader)?.take(MAX_CATEGORIES) {
            let lift = lifts.get_mut(self.lift_category.get(row)? as usize);
            *lift.ok_or(DAMAGED)? = logarithm::decode(self.lift.get(row)?);
        }
        Ok(Some(lifts))
    }

    /// Reads all of the section.
    pub fn validate(&self) -> Checked {
        let texts = check::texts(&self.texts)?;
        let lemmas = self.lemma.len();
        require!(self.alphabet().is_ok(), "its alphabet is not UTF-8");
        crate::fst::validate_values(self.tags, 256 * (MAX_CATEGORIES as u64 + 1))?;
        check::rows(texts, &[self.count])?;
        check::rows(lemmas, &[self.tag, self.small, self.capital, self.initial])?;
        check::rows(self.after_word.len(), &[self.after_count])?;
        check::rows(self.lift.len(), &[self.lift_category])?;
        check::starts(&self.buckets, self.buckets.count(), texts)?;
        check::starts(&self.lemma_starts, texts, lemmas)?;
        check::starts(&self.after_starts, lemmas, self.after_word.len())?;
        check::starts(&self.lift_starts, self.leader.len(), self.lift.len())?;
        check::below(&self.lemma, texts, "text")?;
        check::below(&self.tag, texts, "text")?;
        check::below(&self.lift_category, MAX_CATEGORIES as u32, "category")?;
        for row in 0..texts {
            let bucket = bucket(self.texts.bytes(row)?, self.buckets.count());
            require!(
                self.buckets.range(bucket)?.contains(&row),
                "text {row} is in the wrong bucket"
            );
            let count = self.lemma_starts.range(row)?.len();
            require!(count <= MAX_LEMMAS, "text {row} has {count} lemmas");
        }
        check::sorted(&self.leader, 0..self.leader.len())?;
        for row in 0..lemmas {
            check::sorted(&self.after_word, self.after_starts.range(row)?)?;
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

    /// Sets the characters of the listed forms, and the texts that [`Ranking::may_be_unusual`] must pass.
    pub fn set_letters(&mut self, alphabet: &str, unusual: &[String]) {
        self.alphabet = alphabet.into();
        self.unusual = filter::build(unusual);
    }

    /// Sets the tags, which must ascend.
    pub fn set_tags<'t>(&mut self, tags: impl Iterator<Item = (&'t str, TagFacts)>) {
        self.tags = crate::fst::build(tags.map(|(tag, facts)| {
            let category = facts.category.min(MAX_CATEGORIES) as u64;
            let frequency = logarithm::encode(facts.log_frequency);
            (tag, 256 * category + u64::from(frequency))
        }));
    }

    /// Sets the count of each lemma, and the lemmas of each form in small letters. A form has at most [`MAX_LEMMAS`].
    pub fn set_counts(
        &mut self,
        lemmas: &BTreeMap<&str, u32>,
        forms: &BTreeMap<String, Vec<Attested<'_>>>,
    ) {
        let mut texts: BTreeSet<&str> = lemmas.keys().copied().collect();
        for (form, attested) in forms {
            texts.insert(form);
            texts.extend(attested.iter().flat_map(|own| [own.lemma, own.tag]));
        }
        let buckets = texts.len() as u32;
        let mut texts = Vec::from_iter(texts);
        texts.sort_by_cached_key(|text| bucket(text.as_bytes(), buckets));
        let mut end = 0;
        for number in 0..buckets {
            let is_in_bucket = |text: &&&str| bucket(text.as_bytes(), buckets) == number;
            end += texts[end..].iter().take_while(is_in_bucket).count();
            self.buckets.end_at(end);
        }

        let rows: FxHashMap<&str, u32> = texts.iter().copied().zip(0..).collect();
        for text in texts {
            self.texts.push(text);
            self.count.push(lemmas.get(text).copied().unwrap_or(0));
            for attested in forms.get(text).into_iter().flatten() {
                self.lemma.push(rows[attested.lemma]);
                self.tag.push(rows[attested.tag]);
                let Occurrences([small, capital, initial]) = attested.occurrences;
                self.small.push(small);
                self.capital.push(capital);
                self.initial.push(initial);
                self.after_word.extend(attested.after.keys());
                self.after_count.extend(attested.after.values());
                self.after_starts.end_at(self.after_word.len());
            }
            self.lemma_starts.end_at(self.lemma.len());
        }
    }

    /// Adds what [`Ranking::lifts`] gives for some categories. The words must ascend.
    pub fn push_lifts(&mut self, word: u32, lifts: &[(usize, f32)]) {
        self.leader.push(word);
        for &(category, lift) in lifts {
            self.lift_category.push(category as u32);
            self.lift.push(logarithm::encode(lift));
        }
        self.lift_starts.end_at(self.lift.len());
    }
}
