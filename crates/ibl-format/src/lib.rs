//! The byte layout of an IBL archive, as `format-spec/` describes it.
//!
//! Everything here reads bytes in place and checks every index, so that no input can cause a panic.
//! This crate is internal to the toolkit. Applications use `ibl`.

mod column;
pub mod container;
pub mod fst;
pub mod macros;
pub mod mapping;
pub mod tables;
pub mod template;
pub mod term;
pub mod varint;
mod window;
pub mod words;

pub use column::{Ints, Texts, TextsData};
pub use tables::{Section, Tables};
pub use term::TermId;

/// Bytes in memory that are aligned as a mapped file's are.
pub type Aligned = rkyv::util::AlignedVec<{ container::ALIGN }>;

/// An aligned copy of `bytes`.
pub fn aligned(bytes: &[u8]) -> Aligned {
    let mut copy = Aligned::with_capacity(bytes.len());
    copy.extend_from_slice(bytes);
    copy
}

/// The most parts that a shape has.
pub const MAX_PARTS: u32 = 16;
/// The most combinations of a word's variants with the elements of its pe-results.
pub const MAX_COMBINATIONS: u32 = 1 << 24;

/// A section holds something that no valid archive does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("section `{}` is malformed", .0.name())]
pub struct Damaged(pub Section);

/// The result of reading from a section.
pub type Result<T> = std::result::Result<T, Damaged>;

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
