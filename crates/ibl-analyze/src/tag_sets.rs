//! The tags that a worker has met, and the sets of them that entries have. They belong to classes, so this holds no word.

use crate::member::Member;
use crate::setup::Setup;
use ibl::{Entry, Error};
use ibl_format::PlanId;
use ibl_format::ranking::MAX_CATEGORIES;
use rustc_hash::FxHashMap;

/// When the sets have this many tags in all, everything starts again.
const MAX_TAGS: usize = 1 << 18;
/// Later plans, which as a rule have few words, are not remembered.
const MAX_PLANS: usize = 1 << 18;

/// Marks a plan whose lemma is its word's first string.
const LEMMA_IS_FIRST: u32 = 1 << 31;

/// A distinct tag in [`Tags`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TagId(pub u32);

/// The tags of an entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TagSet {
    start: u32,
    count: u32,
    /// Sets that share a tag share one of these bits.
    pub marks: u64,
    /// The sum of their frequencies.
    pub frequency: f32,
    /// The first of the most frequent.
    pub best: TagId,
    /// Whether an entry with one of them can end a closed compound.
    pub ends_compounds: bool,
}

#[derive(Debug)]
struct Tag {
    text: Box<str>,
    /// In proportion to how often one word has this tag in text.
    frequency: f32,
    category: usize,
    ends_compounds: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Tags {
    tags: Vec<Tag>,
    numbers: FxHashMap<Box<str>, TagId>,
    /// The members of each set, in the order of their texts.
    members: Vec<TagId>,
    sets: Vec<TagSet>,
    places: FxHashMap<Vec<TagId>, u32>,
    /// Per lexicon and plan: one more than the place of the set that all its words have, perhaps with
    /// [`LEMMA_IS_FIRST`]. Otherwise 0.
    of_plans: Vec<Vec<u32>>,
    /// That of the empty tag, which every mark and number has.
    untagged: Option<TagSet>,
    draft: Vec<TagId>,
    scratch: String,
}

impl TagSet {
    pub fn is_empty(self) -> bool {
        self.count == 0
    }
}

impl Tags {
    /// Starts again if it has grown large. No earlier tag or set may be in use.
    #[inline]
    pub fn make_room(&mut self) {
        if self.members.len() > MAX_TAGS {
            *self = Tags::default();
        }
    }

    pub fn count(&self) -> usize {
        self.tags.len()
    }

    #[inline]
    pub fn text(&self, tag: TagId) -> &str {
        &self.tags[tag.0 as usize].text
    }

    #[inline]
    pub fn frequency(&self, tag: TagId) -> f32 {
        self.tags[tag.0 as usize].frequency
    }

    /// The number that the section `ranking` has for its part of speech.
    #[inline]
    pub fn category(&self, tag: TagId) -> usize {
        self.tags[tag.0 as usize].category
    }

    /// In the order of their texts.
    #[inline]
    pub fn members(&self, set: TagSet) -> &[TagId] {
        &self.members[set.start as usize..][..set.count as usize]
    }

    /// The tags of a plan, if it is known to give all its words the same, and their first strings as lemmas.
    #[inline(always)]
    pub fn of_plain_plan(&self, lexicon: usize, plan: PlanId) -> Option<TagSet> {
        let row = self.of_plans.get(lexicon)?.get(plan.at())?;
        self.sets
            .get(row.checked_sub(LEMMA_IS_FIRST + 1)? as usize)
            .copied()
    }

    /// The tags of an entry of the lexicon at a place in the stack.
    #[inline(always)]
    pub fn of_entry(
        &mut self,
        setup: &Setup,
        lexicon: usize,
        entry: &Entry<'_>,
    ) -> Result<TagSet, Error> {
        let known = entry.unfiltered_plan().and_then(|plan| {
            let row = self.of_plans.get(lexicon)?.get(plan)?;
            let place = (row & !LEMMA_IS_FIRST).checked_sub(1)?;
            self.sets.get(place as usize)
        });
        match known {
            Some(&set) => Ok(set),
            None => self.of_new_plan(setup, lexicon, entry),
        }
    }

    #[inline(never)]
    fn of_new_plan(
        &mut self,
        setup: &Setup,
        lexicon: usize,
        entry: &Entry<'_>,
    ) -> Result<TagSet, Error> {
        let member = &setup.members[lexicon];
        self.draft(setup, member, entry, |_| true)?;
        let place = self.place_of_draft();
        if let Some(plan) = entry.unfiltered_plan()
            && member.has_constant_tags(entry)?
        {
            if self.of_plans.is_empty() {
                let plans =
                    |member: &Member| member.lexicon.archive().tables.plans.count() as usize;
                let rows = setup
                    .members
                    .iter()
                    .map(|member| vec![0; plans(member).min(MAX_PLANS)]);
                self.of_plans = rows.collect();
            }
            if let Some(row) = self.of_plans[lexicon].get_mut(plan) {
                let mark = if member.has_lemma_first(entry) {
                    LEMMA_IS_FIRST
                } else {
                    0
                };
                *row = (place + 1) | mark;
            }
        }
        Ok(self.sets[place as usize])
    }

    /// Those tags of an entry that are `wanted`.
    pub fn some_of_entry(
        &mut self,
        setup: &Setup,
        member: &Member,
        entry: &Entry<'_>,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<TagSet, Error> {
        self.draft(setup, member, entry, wanted)?;
        let place = self.place_of_draft();
        Ok(self.sets[place as usize])
    }

    /// The set of just the empty tag.
    #[inline]
    pub fn untagged(&mut self, setup: &Setup) -> TagSet {
        let set = self.untagged.unwrap_or_else(|| self.only(setup, ""));
        *self.untagged.insert(set)
    }

    /// The set of just this tag.
    pub fn only(&mut self, setup: &Setup, tag: &str) -> TagSet {
        let number = self.number(setup, tag);
        self.draft.clear();
        self.draft.push(number);
        let place = self.place_of_draft();
        self.sets[place as usize]
    }

    fn draft(
        &mut self,
        setup: &Setup,
        member: &Member,
        entry: &Entry<'_>,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<(), Error> {
        self.draft.clear();
        let mut scratch = std::mem::take(&mut self.scratch);
        member.each_tag(entry, &mut scratch, |tag| {
            if wanted(tag) {
                let number = self.number(setup, tag);
                self.draft.push(number);
            }
        })?;
        self.scratch = scratch;
        Ok(())
    }

    fn place_of_draft(&mut self) -> u32 {
        if let Some(&place) = self.places.get(&self.draft) {
            return place;
        }
        let mut members = self.draft.clone();
        members.sort_by_key(|&tag| self.text(tag));
        let facts = || members.iter().map(|tag| &self.tags[tag.0 as usize]);
        let by_frequency = |a: &TagId, b: &TagId| self.frequency(*b).total_cmp(&self.frequency(*a));
        self.sets.push(TagSet {
            start: self.members.len() as u32,
            count: members.len() as u32,
            marks: members
                .iter()
                .fold(0, |marks, tag| marks | 1 << (tag.0 % u64::BITS)),
            frequency: facts().map(|tag| tag.frequency).sum(),
            best: members
                .iter()
                .copied()
                .min_by(by_frequency)
                .unwrap_or_default(),
            ends_compounds: facts().any(|tag| tag.ends_compounds),
        });
        self.members.extend(members);
        let place = self.sets.len() as u32 - 1;
        self.places.insert(self.draft.clone(), place);
        place
    }

    /// A section that is damaged under its checksum knows no tag.
    fn number(&mut self, setup: &Setup, text: &str) -> TagId {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        let learnt = setup.learnt();
        let ranking = learnt.ranking.as_ref();
        let facts = ranking.and_then(|ranking| ranking.tag(text).ok()?);
        let compound = learnt.compound.as_ref();
        let number = TagId(self.tags.len() as u32);
        self.tags.push(Tag {
            text: text.into(),
            frequency: facts.map_or(1.0, |facts| facts.log_frequency.exp()),
            category: facts.map_or(MAX_CATEGORIES, |facts| facts.category),
            ends_compounds: compound.is_none_or(|rules| rules.may_end(text).unwrap_or(false)),
        });
        self.numbers.insert(text.into(), number);
        number
    }
}
