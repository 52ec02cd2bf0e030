//! What all words of a build take together. Each may be within its own limits, and the sum still fill any memory.

use super::limits::{MAX_BYTES, MAX_GENERATED, MAX_PLAN_BYTES, MAX_POSTINGS, MAX_TERMS};
use ibl_unify::Arena;
use std::fmt::{self, Display};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Something that a build has only so much of.
#[derive(Clone, Copy, Debug)]
pub enum Total {
    Terms,
    Plans,
    Postings,
    KeyBytes,
    Generated,
    GeneratedBytes,
}

impl Total {
    fn limit(self) -> usize {
        match self {
            Total::Terms => MAX_TERMS,
            Total::Plans | Total::GeneratedBytes => MAX_PLAN_BYTES,
            Total::Postings => MAX_POSTINGS,
            Total::KeyBytes => MAX_BYTES,
            Total::Generated => MAX_GENERATED,
        }
    }

    pub fn allows(self, amount: usize) -> Result<(), Total> {
        if amount <= self.limit() {
            Ok(())
        } else {
            Err(self)
        }
    }
}

impl Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit) = match self {
            Total::Terms => ("archive size", " bytes of feature structures"),
            Total::Plans => (
                "archive size",
                " bytes of completion plans and lists of defaults",
            ),
            Total::Postings => ("archive size", " index entries"),
            Total::KeyBytes => ("archive size", " bytes for the values of all keys"),
            Total::Generated => ("generated words", ""),
            Total::GeneratedBytes => ("generated words", " bytes for their names and strings"),
        };
        write!(f, "the limit on {name} is {}{unit}", self.limit())
    }
}

/// The sums so far. Whether a build passes one does not depend on the threads, though the word that is named may.
#[derive(Debug, Default)]
pub(crate) struct Budget([AtomicUsize; 6]);

impl Budget {
    pub fn spend(&self, total: Total, amount: usize) -> Result<(), Total> {
        total.allows(self.0[total as usize].fetch_add(amount, Ordering::Relaxed) + amount)
    }

    /// Counts from the common table again, when the layers above it have been dropped.
    pub fn restart_terms(&self, terms: &Arena<'_>) {
        self.0[Total::Terms as usize].store(terms.layer().bytes().len(), Ordering::Relaxed);
    }

    /// Gives a function that spends what has been added to `terms` since it was last called.
    pub fn meter(
        &self,
        terms: &Arena<'_>,
    ) -> impl FnMut(&Arena<'_>) -> Result<(), Total> + use<'_> {
        let mut seen = terms.layer().bytes().len();
        move |terms| {
            let size = terms.layer().bytes().len();
            self.spend(Total::Terms, size - std::mem::replace(&mut seen, size))
        }
    }
}
