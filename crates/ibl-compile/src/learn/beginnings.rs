//! Evidence outside the ending: which edits a beginning makes likelier, and how rare the letters of inner changes are.

use super::examples::{Example, Examples};
use ibl_analyze::learning::small;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Added to both the count and the expected count of a beginning with an edit.
const SMOOTHING: f32 = 5.0;
/// The beginning and the ending of a word do not speak independently, so the beginning counts for less.
const TRUST: f32 = 0.7;
/// A smaller logarithm is not worth storing.
const MIN_BIAS: f32 = 0.35;
/// The same for a change inside the stem.
const INNER_TRUST: f32 = 0.8;
/// Very rare letters change in a few irregular words, and not in new ones.
const MAX_LOG_RARITY: f32 = 3.5;

/// The logarithms by which a beginning multiplies the probabilities of edits, beyond those of the shorter beginnings.
pub(super) type Biases = BTreeMap<Vec<u8>, Vec<(u32, f32)>>;

/// A beginning with the counts of its edits.
#[derive(Default)]
struct Counts {
    total: f32,
    of_edit: FxHashMap<u32, f32>,
}

impl Counts {
    fn add(&mut self, edit: u32, count: f32) {
        self.total += count;
        *self.of_edit.entry(edit).or_default() += count;
    }
}

fn text(packed: &[u8]) -> &str {
    str::from_utf8(packed)
        .unwrap_or_default()
        .trim_end_matches('\0')
}

/// The biases of the edits that are `wanted`.
pub(super) fn biases(examples: &Examples, wanted: &[bool]) -> Biases {
    let mut longest = FxHashMap::<_, Counts>::default();
    for example in &examples.list {
        let counts = longest.entry(example.beginning).or_default();
        counts.add(examples.edit_of(example), example.weight);
    }
    // In a fixed order, as the sum of floats depends on it.
    let longest: BTreeMap<_, _> = longest.into_iter().collect();
    let mut counts = BTreeMap::<&str, Counts>::new();
    for (beginning, own) in &longest {
        let beginning = text(beginning);
        let ends = beginning.char_indices().map(|(at, _)| at);
        for end in ends.chain([beginning.len()]) {
            let all = counts.entry(&beginning[..end]).or_default();
            all.total += own.total;
            for (&edit, &count) in own
                .of_edit
                .iter()
                .filter(|&(&edit, _)| wanted[edit as usize])
            {
                *all.of_edit.entry(edit).or_default() += count;
            }
        }
    }

    let mut biases = Biases::new();
    for (&beginning, own) in &counts {
        let Some((last, _)) = beginning.char_indices().next_back() else {
            continue;
        };
        let shorter = &counts[&beginning[..last]];
        let share = own.total / shorter.total;
        let mut list = Vec::new();
        for (&edit, &count) in &shorter.of_edit {
            let found = own.of_edit.get(&edit).copied().unwrap_or(0.0);
            let bias = TRUST * libm::logf((found + SMOOTHING) / (count * share + SMOOTHING));
            if bias.abs() >= MIN_BIAS {
                list.push((edit, bias));
            }
        }
        list.sort_unstable_by_key(|&(edit, _)| edit);
        if !list.is_empty() {
            biases.insert(beginning.into(), list);
        }
    }
    biases
}

/// Tells how telling it is that a form has the letters that an edit needs.
pub(super) struct Rarity<'r> {
    sample: Vec<&'r Example>,
    known: FxHashMap<&'r str, f32>,
}

impl<'r> Rarity<'r> {
    const SAMPLE: usize = 4000;

    pub fn new(examples: &'r Examples) -> Self {
        let stride = examples.list.len() / Self::SAMPLE + 1;
        Rarity {
            sample: examples.list.iter().step_by(stride).collect(),
            known: FxHashMap::default(),
        }
    }

    fn log_rarity(&self, has: impl Fn(&Example) -> bool) -> f32 {
        let count = self.sample.iter().filter(|example| has(example)).count();
        libm::logf((self.sample.len() + 1) as f32 / (count + 1) as f32)
    }

    /// The bias of an edit whose inner change needs these letters.
    pub fn inner_bias(&mut self, letters: &'r str) -> f32 {
        if letters.is_empty() {
            return 0.0;
        }
        if let Some(&bias) = self.known.get(letters) {
            return bias;
        }
        let reversed: String = letters.chars().rev().map(small).collect();
        let has = |example: &Example| text(&example.ending[1..]).contains(&reversed);
        let bias = INNER_TRUST * self.log_rarity(has).min(MAX_LOG_RARITY);
        self.known.insert(letters, bias);
        bias
    }
}
