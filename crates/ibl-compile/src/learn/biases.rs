//! Evidence outside the ending: which edits a word's beginning and its length make likelier, and how rare the letters of
//! inner changes are.

use super::examples::{Example, Examples};
use ibl_analyze::learning::small;
use ibl_format::guesser::MAX_LETTERS;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A bias says how a word differs from the others that have so many of its last letters.
const KNOWN_LETTERS: usize = 2;
/// Of more examples, only every so-manieth is counted.
const MAX_EXAMPLES: usize = 1_500_000;
/// Added to both the count and the expected count of an edit.
const SMOOTHING: f32 = 5.0;
/// Where an edit is expected less often with one ending, that ending is passed over.
const NEGLIGIBLE: f32 = 0.02;
/// What a bias counts for beside the ending.
const TRUST: f32 = 0.8;
/// A smaller logarithm is not worth storing.
const MIN_BIAS: f32 = 0.2;
/// A count that is fewer standard deviations from the expected one may be chance.
const MIN_DEVIATIONS: f32 = 2.5;
/// What the rarity of the letters of a change inside the stem counts for.
const INNER_TRUST: f32 = 0.85;
/// Very rare letters change in a few irregular words, and not in new ones.
const MAX_LOG_RARITY: f32 = 3.5;

/// Edits, each with the logarithm of a factor for its probability.
pub(super) type Biases = BTreeMap<u32, f32>;

/// The biases of the edits that are wanted.
pub(super) struct AllBiases {
    /// Each comes on top of those of the shorter beginnings.
    pub of_beginnings: BTreeMap<String, Biases>,
    /// From one letter on.
    pub of_lengths: Vec<Biases>,
}

/// What some examples have.
#[derive(Clone, Default)]
struct Counts {
    of_ending: FxHashMap<usize, f32>,
    of_edit: FxHashMap<u32, f32>,
}

/// For each short ending, the share of its examples that has each edit, the largest first.
struct Shares(Vec<Vec<(u32, f32)>>);

impl Counts {
    fn add(&mut self, ending: usize, edit: Option<u32>, count: f32) {
        *self.of_ending.entry(ending).or_default() += count;
        if let Some(edit) = edit {
            *self.of_edit.entry(edit).or_default() += count;
        }
    }

    fn add_all(&mut self, other: &Counts) {
        for (&ending, &count) in &other.of_ending {
            *self.of_ending.entry(ending).or_default() += count;
        }
        for (&edit, &count) in &other.of_edit {
            *self.of_edit.entry(edit).or_default() += count;
        }
    }

    /// How these examples differ from what their endings and the `earlier` biases lead one to expect.
    fn biases(&self, shares: &Shares, earlier: &[&Biases]) -> Biases {
        // In a fixed order, as the sum of floats depends on it.
        let mut endings: Vec<_> = self.of_ending.iter().collect();
        endings.sort_unstable_by_key(|&(ending, _)| ending);
        let mut expected: FxHashMap<u32, f32> =
            self.of_edit.keys().map(|&edit| (edit, 0.0)).collect();
        for (&ending, &count) in endings {
            let shares = shares.0[ending].iter();
            for (edit, share) in shares.take_while(|(_, share)| count * share > NEGLIGIBLE) {
                *expected.entry(*edit).or_default() += count * share;
            }
        }
        let bias = |(edit, expected): (u32, f32)| {
            let known: f32 = earlier.iter().filter_map(|biases| biases.get(&edit)).sum();
            let expected = expected * libm::expf(known / TRUST);
            let found = self.of_edit.get(&edit).copied().unwrap_or(0.0);
            let bias = TRUST * libm::logf((found + SMOOTHING) / (expected + SMOOTHING));
            let deviations = (found - expected).abs() / (found.midpoint(expected) + 1.0).sqrt();
            (bias.abs() >= MIN_BIAS && deviations >= MIN_DEVIATIONS).then_some((edit, bias))
        };
        expected.into_iter().filter_map(bias).collect()
    }

    fn shares(&self) -> Vec<(u32, f32)> {
        let total: f32 = self.of_ending.values().sum();
        let edits = self.of_edit.iter();
        let mut shares: Vec<_> = edits.map(|(&edit, count)| (edit, count / total)).collect();
        shares.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }
}

fn text(packed: &[u8]) -> &str {
    str::from_utf8(packed)
        .unwrap_or_default()
        .trim_end_matches('\0')
}

/// The start of the key of an example's ending, which has the byte for the capital and [`KNOWN_LETTERS`].
fn short_ending(example: &Example) -> &[u8] {
    let mut length = 1;
    for _ in 0..KNOWN_LETTERS {
        length += (example.ending[length].leading_ones() as usize).max(1);
    }
    &example.ending[..length]
}

pub(super) fn biases(examples: &Examples, wanted: &[bool]) -> AllBiases {
    let mut shares = Shares(Vec::new());
    let mut of_lengths = vec![Counts::default(); MAX_LETTERS];
    let mut longest = FxHashMap::<_, Counts>::default();
    let mut rest = &examples.list[..];
    while let Some(first) = rest.first() {
        let key = short_ending(first);
        let (alike, later) =
            rest.split_at(rest.partition_point(|other| other.ending.starts_with(key)));
        rest = later;
        let ending = shares.0.len();
        let mut all = Counts::default();
        for example in alike
            .iter()
            .step_by(examples.list.len().div_ceil(MAX_EXAMPLES))
        {
            let edit = Some(examples.edit_of(example)).filter(|&edit| wanted[edit as usize]);
            let of_length = &mut of_lengths[usize::from(example.letters).clamp(1, MAX_LETTERS) - 1];
            let of_beginning = longest.entry(example.beginning).or_default();
            for counts in [&mut all, of_length, of_beginning] {
                counts.add(ending, edit, example.weight);
            }
        }
        shares.0.push(all.shares());
    }

    let longest: BTreeMap<_, _> = longest.into_iter().collect();
    let mut counts = BTreeMap::<&str, Counts>::new();
    for (beginning, own) in &longest {
        for start in starts(text(beginning)) {
            counts.entry(start).or_default().add_all(own);
        }
    }
    let mut of_beginnings = BTreeMap::new();
    for (beginning, own) in counts {
        let earlier = starts(beginning).filter_map(|start| of_beginnings.get(start));
        let biases = own.biases(&shares, &earlier.collect::<Vec<_>>());
        if !biases.is_empty() {
            of_beginnings.insert(beginning.to_owned(), biases);
        }
    }
    AllBiases {
        of_beginnings,
        of_lengths: of_lengths
            .iter()
            .map(|own| own.biases(&shares, &[]))
            .collect(),
    }
}

/// The first letter of a text, its first two, and so on.
fn starts(text: &str) -> impl Iterator<Item = &str> {
    let letters = text.char_indices();
    letters.map(|(at, letter)| &text[..at + letter.len_utf8()])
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
