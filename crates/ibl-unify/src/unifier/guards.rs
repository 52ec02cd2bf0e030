//! The record of what the unifier's steps have depended on in a word's own strings.

use crate::Interner;
use ibl_format::mappings::Mappings;
use ibl_format::template::{END, Strings};
use ibl_format::varint;

const MAX_GUARD_BYTES: usize = 1 << 24;

/// The tests on slots that the unifier has made, with their outcomes.
///
/// With other strings in the slots that give the same outcomes, it would have taken exactly the same steps.
#[derive(Clone, Debug, Default)]
pub struct Guards {
    /// An outcome, then a program. The test is that the program runs and, if it makes two strings, that they are equal.
    tests: Interner,
    /// Whether a test went unrecorded.
    incomplete: bool,
    buffer: Vec<u8>,
}

impl Guards {
    pub(super) fn clear(&mut self) {
        self.tests.clear();
        self.incomplete = false;
    }

    /// Whether the steps are the same for any strings.
    pub fn is_empty(&self) -> bool {
        self.tests.count() == 0 && !self.incomplete
    }

    /// Whether the steps are the same with `strings` in the slots.
    pub fn hold(&self, strings: &mut Strings, mappings: &Mappings<'_>) -> bool {
        !self.incomplete
            && self
                .tests
                .iter()
                .all(|test| guard_holds(test, strings, mappings))
    }

    /// The tests for [`guard_holds`], each after its length. `None` if the steps hold for one word alone.
    pub fn encoded(&self) -> Option<Vec<u8>> {
        let mut encoded = Vec::new();
        for test in self.tests.iter() {
            varint::push_bytes(&mut encoded, test);
        }
        (!self.incomplete).then_some(encoded)
    }

    /// Notes that the steps depend on something that no test can state.
    pub(super) fn give_up(&mut self) {
        self.incomplete = true;
    }

    /// Notes the outcome of running one template, or of comparing two.
    pub(super) fn record(&mut self, outcome: bool, templates: &[&[u8]]) {
        self.incomplete |= self.tests.bytes().len() > MAX_GUARD_BYTES;
        if self.incomplete {
            return;
        }
        self.buffer.clear();
        self.buffer.push(outcome.into());
        for template in templates {
            self.buffer.extend_from_slice(template);
            self.buffer.push(END);
        }
        self.tests.intern(&self.buffer);
    }
}

/// Whether a test has its recorded outcome. `strings` ends as it began.
pub fn guard_holds(test: &[u8], strings: &mut Strings, mappings: &Mappings<'_>) -> bool {
    let Some((&outcome, program)) = test.split_first() else {
        return false;
    };
    let slots = strings.count();
    let ran = strings.run(program, 0, mappings).is_some();
    let second = strings.get(slots + 1);
    let passed = ran && (second.is_none() || second == strings.get(slots));
    strings.truncate(slots);
    u8::from(passed) == outcome
}
