//! The section that holds the [terms](crate::term).

use crate::codec::{Bytes, section};

section! {
    /// The interned feature-structure DAGs.
    Terms, TermsWriter {
        /// The terms, one after the other. [`ReadTerms`](crate::term::ReadTerms) decodes them.
        pub bytes: Bytes,
    }
}

impl TermsWriter {
    /// The section with these terms.
    pub fn new(bytes: Vec<u8>) -> Self {
        TermsWriter { bytes }
    }
}
