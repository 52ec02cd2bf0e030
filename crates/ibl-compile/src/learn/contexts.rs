//! What a word says about the part of speech of the next one.

use super::census::category;
use super::tags::{Ambiguous, TagModel};
use ibl_format::ranking::MAX_CATEGORIES;
use std::collections::BTreeMap;

/// A word that comes less often before a listed one says nothing.
const MIN_LEADS: f32 = 3.0;
/// Each word counts as if so many more words of the usual categories had followed it.
const USUAL_FOLLOWERS: f32 = 8.0;
/// A smaller logarithm is not worth storing.
const MIN_LIFT: f32 = 0.25;

#[derive(Debug, Default)]
pub(super) struct Contexts<'c> {
    /// The commonest in the corpus come first.
    categories: Vec<&'c str>,
    /// For the hash of a word, the logarithm of how much likelier it makes each category.
    pub lifts: BTreeMap<u32, Vec<(usize, f32)>>,
}

impl<'c> Contexts<'c> {
    pub fn new(tags: &TagModel<'_>, occurrences: &[Ambiguous<'c>]) -> Self {
        let mut anywhere = BTreeMap::<&str, f32>::new();
        let mut after = BTreeMap::<u32, BTreeMap<&str, f32>>::new();
        for ambiguous in occurrences {
            for (tag, share) in tags.shares(ambiguous) {
                for (&word, &count) in ambiguous.after {
                    let share = share * count as f32;
                    let followers = after.entry(word).or_default();
                    *followers.entry(category(tag)).or_default() += share;
                    *anywhere.entry(category(tag)).or_default() += share;
                }
            }
        }
        let total: f32 = anywhere.values().sum();
        let mut categories: Vec<&str> = anywhere.keys().copied().collect();
        categories.sort_by(|a, b| anywhere[b].total_cmp(&anywhere[a]));
        categories.truncate(MAX_CATEGORIES);

        let mut lifts = BTreeMap::new();
        for (word, followers) in after {
            let leads: f32 = followers.values().sum();
            let lift = |category: &&str| {
                let usual = anywhere[category] / total;
                let found = followers.get(category).copied().unwrap_or(0.0);
                libm::logf((found / usual + USUAL_FOLLOWERS) / (leads + USUAL_FOLLOWERS))
            };
            let all = categories.iter().map(lift).enumerate();
            let telling: Vec<_> = all.filter(|(_, lift)| lift.abs() >= MIN_LIFT).collect();
            if leads.round() >= MIN_LEADS && !telling.is_empty() {
                lifts.insert(word, telling);
            }
        }
        Contexts { categories, lifts }
    }

    /// The number of a tag's category.
    pub fn category(&self, tag: &str) -> usize {
        let mut categories = self.categories.iter();
        let number = categories.position(|&known| known == category(tag));
        number.unwrap_or(MAX_CATEGORIES)
    }
}
