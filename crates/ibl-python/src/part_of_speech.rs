//! Parts of speech, as coarse as taggers and dictionaries agree on them.

use ibl::{Path, Value};
use ibl_analyze::{Origin, Reading, Stack, Worker};

/// Where an entry may have its part of speech. The first that a lexicon has counts.
const PATHS: [&str; 5] = ["syn^ud", "syn^pos", "syn^cat", "pos", "cat"];

/// A set of parts of speech, since one name can stand for several. It is empty if nothing is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PartsOfSpeech(u16);

const NOUN: u16 = 1;
const NAME: u16 = 1 << 1;
const VERB: u16 = 1 << 2;
const ADJECTIVE: u16 = 1 << 3;
const ADVERB: u16 = 1 << 4;
/// With the determiners, which each tag set divides from them in its own way.
const PRONOUN: u16 = 1 << 5;
const ADPOSITION: u16 = 1 << 6;
const CONJUNCTION: u16 = 1 << 7;
const NUMERAL: u16 = 1 << 8;
const PARTICLE: u16 = 1 << 9;
const INTERJECTION: u16 = 1 << 10;

/// The pairs that are often given for one another.
const NEIGHBOURS: [u16; 2] = [NOUN | NAME, ADJECTIVE | ADVERB];

impl PartsOfSpeech {
    /// What the first label of a tag names: in Universal Dependencies, in a bundled tag set, or in plain English.
    pub fn named(tag: &str) -> Self {
        let is_separator = |c| matches!(c, ':' | ';' | '|' | '+' | '.' | '<' | '>' | ' ');
        let label = tag.split(is_separator).find(|label| !label.is_empty());
        let label = label.unwrap_or_default().to_ascii_lowercase();
        PartsOfSpeech(match label.as_str() {
            "noun" | "n" | "nn" | "nns" | "sub" | "subst" => NOUN,
            "propn" | "name" | "np" | "nnp" | "nnps" | "eig" => NAME,
            "verb" | "v" | "aux" | "modal" | "ver" | "vblex" | "md" | "dpt" => VERB,
            "vb" | "vbd" | "vbg" | "vbn" | "vbp" | "vbz" => VERB,
            "adj" | "adjective" | "a" | "jj" | "jjr" | "jjs" | "ord" => ADJECTIVE,
            "participle" | "ptcp" | "pa1" | "pa2" | "pt" | "pt_short" => VERB | ADJECTIVE,
            "adv" | "adverb" | "rb" | "rbr" | "rbs" | "wrb" => ADVERB,
            "pron" | "pronoun" | "pro" | "prn" | "pnn" | "prp$" | "wp" | "wp$" | "ex" => PRONOUN,
            "det" | "determiner" | "art" | "article" | "dt" | "pdt" | "wdt" => PRONOUN,
            // A pronoun in the Penn Treebank, and a preposition in Morphy.
            "prp" => PRONOUN | ADPOSITION,
            "adp" | "p" | "pr" | "prep" | "preposition" | "postp" | "postposition" => ADPOSITION,
            "cconj" | "sconj" | "conj" | "conjunction" | "comp" | "kon" | "cc" => CONJUNCTION,
            "in" => ADPOSITION | CONJUNCTION,
            "num" | "numeral" | "numc" | "zal" | "cd" => NUMERAL,
            "part" | "particle" | "neg" | "pos" => PARTICLE,
            "to" | "rp" | "zus" => PARTICLE | ADPOSITION,
            "intj" | "interj" | "interjection" | "inj" | "uh" => INTERJECTION,
            _ => 0,
        })
    }

    pub fn is_unknown(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_near(self, other: Self) -> bool {
        let has_both = |&pair: &u16| self.0 & pair != 0 && other.0 & pair != 0;
        NEIGHBOURS.iter().any(has_both)
    }

    fn of_value(value: Value<'_>) -> Self {
        match value {
            Value::OneOf(tags) => {
                PartsOfSpeech(tags.iter().fold(0, |all, tag| all | Self::named(tag).0))
            }
            value => value.as_str().map(Self::named).unwrap_or_default(),
        }
    }
}

/// Tells the parts of speech of a stack's readings.
pub(crate) struct Reader {
    /// For each lexicon of the stack.
    paths: Vec<Option<Path>>,
}

impl Reader {
    pub fn new(stack: &Stack) -> Self {
        let path = |lexicon: &ibl::Lexicon| PATHS.iter().find_map(|path| lexicon.path(path).ok());
        Reader {
            paths: stack.lexicons().iter().map(path).collect(),
        }
    }

    /// Those of its entry, or else those of its tag.
    pub fn read(
        &self,
        worker: &mut Worker,
        reading: &Reading,
    ) -> Result<PartsOfSpeech, ibl::Error> {
        let path = reading.lexicon().and_then(|at| self.paths[at].as_ref());
        // The entry of a reading from the corpus may be that of another word.
        if let Some(path) = path
            && reading.origin() != Origin::Corpus
            && let Some(entry) = worker.entry(reading)?
        {
            let stated = PartsOfSpeech::of_value(entry.get(path)?);
            if !stated.is_unknown() {
                return Ok(stated);
            }
        }
        Ok(PartsOfSpeech::named(reading.tag().unwrap_or_default()))
    }
}
