//! The sections that this version knows.

/// A reader refuses any other major version, and opens any minor one.
pub const MAJOR: u16 = 1;
/// The offsets within a section are signed 32-bit integers.
pub(crate) const MAX_SECTION: usize = i32::MAX as usize;

/// A section's name and bytes.
pub type Written = (&'static str, Vec<u8>);

/// A section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// The types.
    Types,
    /// The macros, for queries.
    Macros,
    /// The mappings.
    Mappings,
    /// The interned feature structures.
    Terms,
    /// The pe-results.
    Pe,
    /// The words' own structures, and their parts.
    Shapes,
    /// The completion plans.
    Plans,
    /// The words.
    Words,
    /// An index for each key.
    Index,
    /// Figures about the source.
    Counts,
    /// The source files.
    Source,
    /// The groups of a partition.
    Groups,
    /// The names of the required features.
    Features,
    /// What words that are not listed may be.
    Guesser,
    /// Which readings are likely.
    Ranking,
    /// How words form compounds.
    Compound,
    /// Other spellings of listed words.
    Spelling,
    /// The words that are generated at lookup.
    Delayed,
    /// The index of those words.
    Affixes,
}

impl Section {
    /// Those that every archive has, in the order in which the fingerprint covers them.
    pub const REQUIRED: [Section; 10] = [
        Section::Types,
        Section::Macros,
        Section::Mappings,
        Section::Terms,
        Section::Pe,
        Section::Shapes,
        Section::Plans,
        Section::Words,
        Section::Index,
        Section::Counts,
    ];

    /// Those that version 1.1 has added.
    pub(crate) const SINCE_1_1: [Section; 6] = [
        Section::Guesser,
        Section::Ranking,
        Section::Compound,
        Section::Spelling,
        Section::Delayed,
        Section::Affixes,
    ];

    /// Its name in the section table.
    pub fn name(self) -> &'static str {
        match self {
            Section::Types => "types",
            Section::Macros => "macros",
            Section::Mappings => "mappings",
            Section::Terms => "terms",
            Section::Pe => "pe",
            Section::Shapes => "shapes",
            Section::Plans => "plans",
            Section::Words => "words",
            Section::Index => "index",
            Section::Counts => "counts",
            Section::Source => "source",
            Section::Groups => "groups",
            Section::Features => "features",
            Section::Guesser => "guesser",
            Section::Ranking => "ranking",
            Section::Compound => "compound",
            Section::Spelling => "spelling",
            Section::Delayed => "delayed",
            Section::Affixes => "affixes",
        }
    }
}
