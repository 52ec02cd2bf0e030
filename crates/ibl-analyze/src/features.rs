//! What speaks for and against a lemma. Its score is the weighted sum of these features.

use ibl_format::ranking::Ranking;

/// What the capitals and the place of a token say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Situation {
    Small,
    First,
    Inside,
    Alone,
    /// All in capitals, wherever it stands.
    Upper,
}

const SITUATIONS: usize = 5;

/// The features that have a weight for each [`Situation`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Situated {
    /// The lemma is listed for the token in another case.
    Recased,
    /// Only the corpus gives it.
    Corpus,
    /// It is listed, and has the letters of the token.
    ListedAsToken,
    /// It is listed, and has a capital.
    ListedCapital,
    /// It is not listed, and has the letters of the token.
    UnlistedAsToken,
    /// It is not listed, and has lost the token's capital.
    UnlistedRecased,
    /// The logarithm of the guesser's probability.
    Guess,
    /// It is that of a compound.
    Compound,
    /// It is the token, which no class explains.
    Token,
}

const SITUATED: usize = 9;

/// The features that have one weight.
#[derive(Clone, Copy, Debug)]
pub(crate) enum General {
    /// The corpus has the token with this lemma.
    Seen,
    /// The logarithm of one more than how often.
    Occurrences,
    /// The same for the occurrences that are written like the token.
    OccurrencesAlike,
    /// The logarithm of one more than how often the corpus has the lemma.
    LemmaCount,
    /// The logarithm of how frequent its tags are, beside those of the best listed lemma.
    TagFrequency,
    /// The logarithm of the odds that a compound is cut rightly.
    CompoundOdds,
    /// Where no lemma has a count, the logarithm of one more than the letters of a listed one. Short words are the frequent ones.
    ListedLength,
    /// For a lemma that is not listed with the token, the weight of its most telling relative.
    Relative,
    /// Such a lemma is listed with other forms.
    Homonym,
    /// The logarithm of one more than how often the corpus has the token with this lemma after the same word.
    OccurrencesAfter,
    /// The logarithm of how much likelier the word before makes its listed tags.
    Category,
}

const GENERAL: usize = 11;

/// How many weights there are.
pub const FEATURES: usize = SITUATED * SITUATIONS + GENERAL;

/// The weights without a corpus. A corpus moves them as far as it has evidence.
#[rustfmt::skip]
const SITUATED_DEFAULTS: [[f32; SITUATIONS]; SITUATED] = [
    // small  first  inside  alone  upper
    [   0.0,   1.0,    0.0,   0.0,  -1.0], // Recased
    [  -1.0,  -1.0,   -1.0,  -1.0,  -1.0], // Corpus
    [   0.0,   0.0,    0.0,   0.0,   0.0], // ListedAsToken
    [   0.0,   0.0,    1.0,   0.0,   0.0], // ListedCapital
    [  -0.2,   1.0,    2.0,   0.0,   5.0], // UnlistedAsToken
    [   0.0,  -0.5,   -2.5,  -3.0,  -1.0], // UnlistedRecased
    [   1.0,   1.0,    1.0,   1.0,   1.0], // Guess
    [   0.0,   0.0,    0.0,   0.0,   0.0], // Compound
    [   0.0,   0.0,    3.0,   0.0,   2.0], // Token
];
const GENERAL_DEFAULTS: [f32; GENERAL] = [2.0, 1.0, 1.0, 1.0, 1.0, 1.0, -5.0, 0.6, -3.0, 1.0, 0.7];

/// A value for each feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Features(pub [f32; FEATURES]);

impl Default for Features {
    fn default() -> Self {
        Features([0.0; FEATURES])
    }
}

impl Features {
    /// The weights that no corpus has moved.
    pub fn default_weights() -> Self {
        let mut weights = Features::default();
        let (situated, general) = weights.0.split_at_mut(SITUATED * SITUATIONS);
        situated.copy_from_slice(SITUATED_DEFAULTS.as_flattened());
        general.copy_from_slice(&GENERAL_DEFAULTS);

        weights
    }

    /// The weights of an archive. Those that it lacks are the default ones.
    pub(crate) fn weights(ranking: Option<&Ranking<'_>>) -> Self {
        let mut weights = Self::default_weights();
        let stored = ranking.into_iter().flat_map(Ranking::weights);
        for (weight, stored) in weights.0.iter_mut().zip(stored) {
            *weight = stored;
        }
        weights
    }

    /// The sum of the products.
    pub fn dot(&self, other: &Features) -> f32 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }
}

impl Situated {
    /// Its place among the features.
    #[inline]
    pub fn at(self, situation: Situation) -> usize {
        self as usize * SITUATIONS + situation as usize
    }
}

impl General {
    /// Its place among the features.
    #[inline]
    pub fn at(self) -> usize {
        SITUATED * SITUATIONS + self as usize
    }
}
