//! The byte layout of an IBL archive, as `format-spec/` describes it.
//!
//! Everything here reads bytes in place and checks every index, so that no input can cause a panic.
//! This crate is internal to the toolkit. Applications use `ibl`.

mod column;
pub mod container;
pub mod fst;
pub mod tables;
pub mod template;
pub mod term;
pub mod varint;
pub mod words;

pub use column::{Ints, Texts, TextsData};
pub use tables::{Section, Tables};
pub use term::TermId;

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
