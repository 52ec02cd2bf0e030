//! Subclasses for the words of a paradigm that change their stems alike.

use super::category::{Alternation, Category, StemChange};
use super::collections::{Map, Set};
use super::mappings::{self, Edit};
use super::word::Word;
use super::zones::Zones;
use std::cmp::Reverse;

/// The fewest words for which a class applies mappings.
const MIN_WORDS: usize = 4;
/// So many words are a class, however large their paradigm is.
const MANY_WORDS: usize = 20;

/// Gives the category its mappings and alternations, and an alternation to each word that changes
/// its stems as several others of its paradigm do.
pub(super) fn find<'a>(words: &mut [Word<'a>], category: &mut Category<'a>) {
    let zones = &category.zones;
    let mut changes = Set::default();
    for word in words.iter().filter(|word| plain_paradigm(word).is_some()) {
        for zone in word.changed_zones(zones) {
            changes.insert(change(word, zone, zones));
        }
    }
    let learned = mappings::learn(&changes);

    let mut groups = Map::<Alternation, Vec<usize>>::default();
    for (number, word) in words.iter().enumerate() {
        let Some(paradigm) = plain_paradigm(word) else {
            continue;
        };
        let mapped = |zone| {
            let index = changes.get_index_of(&change(word, zone, zones))?;
            let mapping = learned.of_change[index]?;
            Some(StemChange { zone, mapping })
        };
        let changes: Vec<StemChange> = word.changed_zones(zones).filter_map(mapped).collect();
        if !changes.is_empty() {
            let alternation = Alternation { paradigm, changes };
            groups.entry(alternation).or_default().push(number);
        }
    }

    // The archive evaluates all the variants again for a further class, which only enough words
    // repay.
    groups.retain(|alternation, members| {
        let endings = &category.paradigms[alternation.paradigm].endings;
        let variants = zones.variants(endings, &category.cells).len();
        members.len() >= variants.div_ceil(2).clamp(MIN_WORDS, MANY_WORDS)
    });
    groups.sort_by_key(|alternation, members| (alternation.paradigm, Reverse(members.len())));
    for (alternation, members) in groups.values().enumerate() {
        for &number in members {
            words[number].alternation = Some(alternation);
        }
    }
    category.mappings = learned.mappings;
    category.alternations = groups.into_keys().collect();
}

/// A word with forms of its own inherits another class than its paradigm, and so no alternation.
fn plain_paradigm(word: &Word<'_>) -> Option<usize> {
    word.paradigm.filter(|_| !word.has_own_forms())
}

/// From the default stem of a zone to the word's own.
fn change<'a>(word: &Word<'a>, zone: usize, zones: &Zones) -> Edit<'a> {
    Edit {
        from: word.stem(zones.parent[zone]),
        to: word.stem(zone),
    }
}
