//! The completion plans, with a row for every combination.

use crate::codec::{Bytes, Ints, section};

section! {
    /// The completion plans.
    Plans {
        /// Per plan: the completed term.
        pub(crate) skeleton: Ints,
        /// Per plan: the offset of its program.
        pub(crate) program: Ints,
        /// Programs, each with its length in front.
        pub(crate) programs: Bytes,
    }
}
