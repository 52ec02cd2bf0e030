//! The completion plans, with a row only for the combinations that are elements.

use crate::codec::{Bytes, Ints, check, require, section, varint};
use crate::{Checked, PlanId, ProgramId, Result, TermId};

section! {
    /// The completion plans.
    Plans, PlansWriter {
        /// Per row: the completed term.
        pub(crate) skeleton: Ints,
        /// Per row: the offset of its program.
        pub(crate) program: Ints,
        /// Programs, each with its length in front.
        pub(crate) programs: Bytes,
        /// One row: the number of plans.
        count: Ints,
        /// Per 32 plans: a bit for each that has a row.
        present: Ints,
        /// Per 32 plans: how many rows those before them have.
        before: Ints,
    }
}

impl Plans<'_> {
    /// A false count cannot exceed the bits that there are.
    pub fn count(&self) -> u32 {
        let stated = self.count.get(0).unwrap_or(0);
        stated.min(self.present.len().saturating_mul(u32::BITS))
    }

    /// The row of a plan, unless its combination is no element.
    #[inline(always)]
    pub fn row(&self, PlanId(plan): PlanId) -> Result<Option<u32>> {
        let present = self.present.get(plan / u32::BITS)?;
        let bit = 1 << (plan % u32::BITS);
        let before = self.before.get(plan / u32::BITS)?;
        let row = before.wrapping_add((present & (bit - 1)).count_ones());
        Ok((present & bit != 0).then_some(row))
    }

    pub fn validate(&self) -> Checked {
        check::rows(1, &[self.count])?;
        let groups = self.count.get(0)?.div_ceil(u32::BITS);
        check::rows(groups, &[self.present, self.before])?;
        let mut rows = 0_u32;
        for group in 0..groups {
            require!(
                self.before.get(group)? == rows,
                "it miscounts the rows before plan {}",
                group * u32::BITS
            );
            rows += self.present.get(group)?.count_ones();
        }
        check::rows(rows, &[self.skeleton])
    }
}

impl PlansWriter {
    /// A section without plans.
    pub fn new() -> Self {
        PlansWriter {
            count: vec![0],
            ..PlansWriter::default()
        }
    }

    /// Adds a program, for plans and shapes to refer to.
    pub fn push_program(&mut self, program: &[u8]) -> ProgramId {
        let offset = ProgramId(self.programs.len() as u32);
        varint::push_bytes(&mut self.programs, program);
        offset
    }

    /// The plan that [`Self::push`] adds next.
    pub fn next_plan(&self) -> PlanId {
        PlanId(self.count.first().copied().unwrap_or(0))
    }

    /// Adds a plan. Its skeleton is [`TermId::FAIL`] if its combination is no element.
    pub fn push(&mut self, skeleton: TermId, program: ProgramId) {
        let PlanId(plan) = self.next_plan();
        self.count.clear();
        self.count.push(plan + 1);
        if plan.is_multiple_of(u32::BITS) {
            self.present.push(0);
            self.before.push(self.skeleton.len() as u32);
        }
        if skeleton != TermId::FAIL {
            self.present[(plan / u32::BITS) as usize] |= 1 << (plan % u32::BITS);
            self.skeleton.push(skeleton.0);
            self.program.push(program.0);
        }
    }
}
