//! The numbers by which tables refer to each other.

/// The most parts that a shape has.
pub const MAX_PARTS: u32 = 16;
/// The most combinations of a word's variants with the elements of its pe-results.
pub const MAX_COMBINATIONS: u32 = 1 << 24;

/// Defines a newtype for the rows of a table.
#[macro_export]
macro_rules! index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// The position in a slice.
            #[inline]
            pub fn at(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index! {
    /// A word. Words are numbered in the byte order of their names.
    WordId
}

/// A stored word, or one that delayed generators make of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WordAt {
    /// The stored word.
    pub stored: WordId,
    /// Its place in that word's [tree](crate::delayed), which is 0 for the stored word itself.
    pub derivation: u64,
}

impl From<WordId> for WordAt {
    fn from(stored: WordId) -> Self {
        WordAt {
            stored,
            derivation: 0,
        }
    }
}

index! {
    /// What the words have in common that differ only in their strings.
    ShapeId
}
index! {
    /// A pe-result.
    PeId
}
index! {
    /// The values that can meet at one path: strings, a finite type, a family of record types, or a list type.
    DomainId
}
index! {
    /// A feature of a record family or list type.
    FeatureId
}
index! {
    /// A pe-result with the plans that some words have for it.
    PartId
}
index! {
    /// A completion plan.
    PlanId
}
index! {
    /// The offset of a program.
    ProgramId
}
