//! The completion plans: elements that were completed at build time, with slots for the strings of a word.

use crate::codec::{Ints, check, require, varint};
use crate::{Checked, Damaged, PlanId, ProgramId, Result, Section, TermId, compact, layout_1_0};

pub use crate::compact::plans::PlansWriter;

/// The completion plans, and the [programs](crate::template) that fill their slots.
#[derive(Clone, Copy, Debug)]
pub struct Plans<'a> {
    skeleton: Ints<'a>,
    program: Ints<'a>,
    programs: &'a [u8],
    /// Tells the row of a plan. Without it, that is the plan's number.
    compact: Option<compact::plans::Plans<'a>>,
}

impl<'a> Plans<'a> {
    pub(crate) fn read(bytes: &'a [u8], is_compact: bool) -> Result<Self> {
        Ok(if is_compact {
            let plans = compact::plans::Plans::read(bytes)?;
            Plans {
                skeleton: plans.skeleton,
                program: plans.program,
                programs: plans.programs,
                compact: Some(plans),
            }
        } else {
            let plans = layout_1_0::plans::Plans::read(bytes)?;
            Plans {
                skeleton: plans.skeleton,
                program: plans.program,
                programs: plans.programs,
                compact: None,
            }
        })
    }

    /// How many plans there are.
    pub fn count(&self) -> u32 {
        self.compact
            .map_or(self.skeleton.len(), |plans| plans.count())
    }

    #[inline(always)]
    fn row(&self, plan: PlanId) -> Result<Option<u32>> {
        match &self.compact {
            Some(plans) => plans.row(plan),
            None => Ok(Some(plan.0)),
        }
    }

    /// The completed term of a plan. It is [`TermId::FAIL`] where there is no such element.
    #[inline(always)]
    pub fn skeleton(&self, plan: PlanId) -> Result<TermId> {
        match self.row(plan)? {
            Some(row) => self.skeleton.get(row).map(TermId),
            None => Ok(TermId::FAIL),
        }
    }

    /// The program that computes the further slots of a plan.
    #[inline(always)]
    pub fn program_of(&self, plan: PlanId) -> Result<&'a [u8]> {
        match self.row(plan)? {
            Some(row) => self.program(ProgramId(self.program.get(row)?)),
            None => Ok(&[]),
        }
    }

    /// Like [`Self::program_of`], and `None` where there is no such element.
    #[inline(always)]
    pub fn program_of_element(&self, plan: PlanId) -> Result<Option<&'a [u8]>> {
        match self.row(plan)? {
            Some(row) if TermId(self.skeleton.get(row)?) != TermId::FAIL => {
                self.program(ProgramId(self.program.get(row)?)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The templates of a program.
    #[inline(always)]
    pub fn program(&self, program: ProgramId) -> Result<&'a [u8]> {
        let mut bytes = self.programs.get(program.at()..).unwrap_or_default();
        varint::take_bytes(&mut bytes).ok_or(Damaged(Section::Plans))
    }

    /// Reads all of the section, but not the terms that it refers to.
    pub fn validate(&self) -> Checked {
        check::rows(self.skeleton.len(), &[self.program])?;
        if let Some(plans) = &self.compact {
            plans.validate()?;
        }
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
