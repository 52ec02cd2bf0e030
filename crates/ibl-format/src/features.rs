//! Required features: what a reader must know to give right answers from an archive.

use crate::codec::{Texts, section};

section! {
    /// The names of the required features, so that a reader can name those that it lacks.
    Features, FeaturesWriter {
        /// Row `i` names bit `i`.
        name: Texts,
    }
}

/// A required feature that this version knows, with the number of its bit in the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequiredFeature {
    /// Some words are generated at lookup.
    Delayed = 0,
    /// Some mappings have rules that version 1.0 lacks.
    Rules = 1,
    /// The words, the plans and the index have the compact layout.
    Compact = 2,
}

impl RequiredFeature {
    /// All of them, in the order of their bits.
    pub const ALL: [RequiredFeature; 3] = [
        RequiredFeature::Delayed,
        RequiredFeature::Rules,
        RequiredFeature::Compact,
    ];

    /// The header's field for these features.
    pub fn bits(features: &[RequiredFeature]) -> u64 {
        features
            .iter()
            .fold(0, |bits, &feature| bits | 1 << feature as u32)
    }

    fn name(self) -> &'static str {
        match self {
            RequiredFeature::Delayed => "delayed generators",
            RequiredFeature::Rules => "sound changes",
            RequiredFeature::Compact => "compact layout",
        }
    }
}

impl<'a> Features<'a> {
    /// The name of a bit, if it has one.
    pub fn name(&self, bit: u32) -> Option<&'a str> {
        self.name.get(bit).ok().filter(|name| !name.is_empty())
    }
}

impl FeaturesWriter {
    /// The section that names these features.
    pub fn new(features: &[RequiredFeature]) -> Self {
        let mut writer = FeaturesWriter::default();
        for feature in RequiredFeature::ALL {
            let used = features.contains(&feature);
            writer.name.push(if used { feature.name() } else { "" });
        }
        writer
    }
}
