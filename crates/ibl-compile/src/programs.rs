//! The programs of a word's plans. What they all compute is moved to one program that runs once for the word.

use crate::numbered::Numbered;
use crate::plans::Plan;
use ibl_format::TermId;
use ibl_format::template::END;
use ibl_format::term::{Term, flag};
use ibl_unify::{Arena, Interner, Memo, Program};

/// The programs of a word's elements, each as the numbers of its templates.
#[derive(Default)]
pub(crate) struct Drafts {
    templates: Interner,
    programs: Numbered<Vec<u32>>,
}

impl Drafts {
    /// The number for a plan to refer to until [`Self::finish`].
    pub fn add(&mut self, program: &Program) -> u32 {
        let numbers = program.templates().map(|template| self.templates.intern(template)).collect();
        self.programs.number(numbers)
    }

    /// The bytes of its templates.
    pub fn size(&self) -> usize {
        self.templates.bytes().len()
    }

    /// Gives the plans of a word with `slots` strings their programs in `finished`, and gives the common program.
    pub fn finish(self, plans: &mut [Plan], slots: u32, terms: &mut Arena<'_>, finished: &mut Interner) -> u32 {
        let (drafts, mut uses) = (self.programs.in_order(), vec![0; self.templates.count() as usize]);
        drafts.iter().copied().flatten().for_each(|&template| uses[template as usize] += 1);
        let is_common = |template: &u32| uses[*template as usize] == drafts.len();
        let common: Vec<_> = (0..self.templates.count()).filter(is_common).collect();
        let mut intern = |templates: &[u32]| {
            let bytes = templates.iter().flat_map(|&template| self.templates.get(template).iter().chain(&[END]));
            finished.intern(&bytes.copied().collect::<Vec<_>>())
        };
        // Per draft: its finished program, and where each of its slots has gone.
        let mut moves = Vec::new();
        for draft in &drafts {
            let mut own = Vec::new();
            let place = |template: &u32| {
                common.binary_search(template).unwrap_or_else(|_| {
                    own.push(*template);
                    common.len() + own.len() - 1
                })
            };
            let places: Vec<_> = draft.iter().map(place).collect();
            moves.push((intern(&own), places));
        }
        for plan in plans.iter_mut().filter(|plan| plan.skeleton != TermId::FAIL) {
            let (program, places) = &moves[plan.program as usize];
            plan.program = *program;
            if !places.iter().copied().eq(0..places.len()) {
                let mut moved = |terms: &mut Arena<'_>, leaf| match terms.get(leaf) {
                    Term::Slot(slot) if slot >= slots => terms.slot(slots + places[(slot - slots) as usize] as u32),
                    _ => leaf,
                };
                plan.skeleton = terms.replace(plan.skeleton, flag::SLOT, &mut Memo::default(), &mut moved);
            }
        }
        intern(&common)
    }
}
