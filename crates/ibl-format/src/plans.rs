//! The completion plans: elements that were completed at build time, with slots for the strings of a word.

use crate::codec::{Bytes, Ints, check, require, section, varint};
use crate::{Checked, Damaged, PlanId, ProgramId, Result, Section, TermId};

section! {
    /// The completion plans, and the [programs](crate::template) that fill their slots.
    Plans, PlansWriter {
        /// Per plan: the completed term.
        skeleton: Ints,
        /// Per plan: the offset of its program.
        program: Ints,
        /// Programs, each with its length in front.
        programs: Bytes,
    }
}

impl<'a> Plans<'a> {
    /// How many plans there are.
    pub fn count(&self) -> u32 {
        self.skeleton.len()
    }

    /// The completed term of a plan. It is [`TermId::FAIL`] where there is no such element.
    #[inline(always)]
    pub fn skeleton(&self, plan: PlanId) -> Result<TermId> {
        self.skeleton.get(plan.0).map(TermId)
    }

    /// The program that computes the further slots of a plan.
    #[inline(always)]
    pub fn program_of(&self, plan: PlanId) -> Result<&'a [u8]> {
        self.program(ProgramId(self.program.get(plan.0)?))
    }

    /// The templates of a program.
    #[inline(always)]
    pub fn program(&self, program: ProgramId) -> Result<&'a [u8]> {
        let mut bytes = self.programs.get(program.at()..).unwrap_or_default();
        varint::take_bytes(&mut bytes).ok_or(Damaged(Section::Plans))
    }

    /// Reads all of the section, but not the terms that it refers to.
    pub fn validate(&self) -> Checked {
        check::rows(self.count(), &[self.program])?;
        for plan in 0..self.count() {
            let program = self.program_of(PlanId(plan));
            require!(
                program.is_ok(),
                "plan {plan}: its program lies outside section `plans`"
            );
        }
        Ok(())
    }
}

impl PlansWriter {
    /// Adds a program, for plans and shapes to refer to.
    pub fn push_program(&mut self, program: &[u8]) -> ProgramId {
        let offset = ProgramId(self.programs.len() as u32);
        varint::push_bytes(&mut self.programs, program);
        offset
    }

    /// The plan that [`Self::push`] adds next.
    pub fn next_plan(&self) -> PlanId {
        PlanId(self.skeleton.len() as u32)
    }

    /// Adds a plan.
    pub fn push(&mut self, skeleton: TermId, program: ProgramId) {
        self.skeleton.push(skeleton.0);
        self.program.push(program.0);
    }
}
