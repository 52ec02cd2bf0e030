//! Predicates that were to compute a string and had no result. The compiler asks about them to explain a lost form.

use super::Unifier;
use super::records::StrId;
use ibl_format::term::Predicate;

/// A mapping that has no rule for a string, or a `concat` whose known operands are not the ends of its whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Miss {
    /// The mapping, or `concat`.
    pub predicate: Predicate,
    /// The string that it could not change.
    pub input: String,
}

impl Unifier<'_> {
    /// The last miss since the start, or since this was last called.
    pub fn take_miss(&mut self) -> Option<Miss> {
        Some(Miss {
            predicate: self.s.misses.predicate.take()?,
            input: String::from_utf8_lossy(&self.s.misses.input).into_owned(),
        })
    }

    /// Runs `work` as if each predicate that misses gave its input unchanged. What it unifies is undone afterwards.
    pub fn forgiving_misses<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        self.s.misses.forgiven = true;
        let result = work(self);
        self.s.misses.forgiven = false;
        self.undo(mark);
        result
    }

    /// Notes a miss, and gives the string that stands in for the result if misses are forgiven.
    #[cold]
    pub(super) fn miss(&mut self, predicate: Predicate, input: StrId) -> Option<StrId> {
        let mut bytes = std::mem::take(&mut self.s.misses.input);
        bytes.clear();
        bytes.extend_from_slice(self.bytes(input));
        self.s.misses.input = bytes;
        self.s.misses.predicate = Some(predicate);
        self.s.misses.forgiven.then_some(input)
    }
}
