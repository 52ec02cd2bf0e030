//! The programs of a word's plans. What they all compute is moved to one program that runs once for the word.

use crate::context::numbered::Numbered;
use crate::plan::shares::Plan;
use ibl_format::template::{END, MAP, OPEN, WIDE_SLOT, push_slot};
use ibl_format::term::{Term, flag};
use ibl_format::{TermId, varint};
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
        let numbers = program
            .templates()
            .map(|template| self.templates.intern(template))
            .collect();
        self.programs.number(numbers)
    }

    /// The bytes of its templates.
    pub fn size(&self) -> usize {
        self.templates.bytes().len()
    }

    /// Gives the plans of a word with `slots` strings their programs in `finished`, and gives the common program.
    pub fn finish(
        self,
        plans: &mut [Plan],
        slots: u32,
        terms: &mut Arena<'_>,
        finished: &mut Interner,
    ) -> u32 {
        let drafts = self.programs.in_order();
        let mut uses = vec![0; self.templates.count() as usize];
        for &template in drafts.iter().copied().flatten() {
            uses[template as usize] += 1;
        }
        let is_common = |template: &u32| uses[*template as usize] == drafts.len();
        // A template that is part of another is shorter. It goes first, so that [`Reuse`] can spare the other its work.
        let order = |&template: &u32| match self.templates.get(template) {
            bytes if bytes.contains(&OPEN) => bytes.len(),
            _ => usize::MAX,
        };
        let arrange = |mut templates: Vec<u32>, first: usize, place: &mut [usize]| {
            templates.sort_by_cached_key(order);
            for (&template, at) in templates.iter().zip(first..) {
                place[template as usize] = at;
            }
            templates
        };
        let mut place = vec![0; uses.len()];
        let common = arrange(
            (0..self.templates.count()).filter(is_common).collect(),
            0,
            &mut place,
        );
        let mut intern = |templates: &[u32]| {
            let bytes = templates
                .iter()
                .flat_map(|&template| self.templates.get(template).iter().chain(&[END]));
            finished.intern(&bytes.copied().collect::<Vec<_>>())
        };
        // Per draft: its finished program, and where each of its slots has gone.
        let mut moves = Vec::new();
        for draft in &drafts {
            let own = draft
                .iter()
                .copied()
                .filter(|template| !is_common(template))
                .collect();
            let own = arrange(own, common.len(), &mut place);
            let places: Vec<_> = draft
                .iter()
                .map(|&template| place[template as usize])
                .collect();
            moves.push((intern(&own), places));
        }
        for plan in plans
            .iter_mut()
            .filter(|plan| plan.skeleton != TermId::FAIL)
        {
            let (program, places) = &moves[plan.program as usize];
            plan.program = *program;
            if !places.iter().copied().eq(0..places.len()) {
                let mut moved = |terms: &mut Arena<'_>, leaf| match terms.get(leaf) {
                    Term::Slot(slot) if slot >= slots => {
                        terms.slot(slots + places[(slot - slots) as usize] as u32)
                    }
                    _ => leaf,
                };
                plan.skeleton =
                    terms.replace(plan.skeleton, flag::SLOT, &mut Memo::default(), &mut moved);
            }
        }
        intern(&common)
    }
}

/// A template is compared with at most this many earlier ones.
const MAX_EARLIER: usize = 64;

/// Rewrites programs so that a template reads the slot of an earlier one, and does not compute that string again.
#[derive(Clone)]
pub(crate) struct Reuse<'r> {
    /// The earlier templates that apply a mapping or a cut, each with its slot.
    earlier: Vec<(&'r [u8], u32)>,
    next_slot: u32,
}

/// The length of the first operator or byte of text, with its operand.
fn token(program: &[u8]) -> usize {
    let mut rest = &program[1..];
    if matches!(program[0], WIDE_SLOT | MAP) {
        varint::take(&mut rest);
    }
    program.len() - rest.len()
}

impl<'r> Reuse<'r> {
    /// For a word with this many strings.
    pub fn new(slots: u32) -> Self {
        Reuse {
            earlier: Vec::new(),
            next_slot: slots,
        }
    }

    /// The program that runs next.
    pub fn rewrite(&mut self, program: &'r [u8]) -> Vec<u8> {
        let mut rewritten = Vec::new();
        let mut start = 0;
        let mut at = 0;
        while let Some(&byte) = program.get(at) {
            let found = self
                .earlier
                .iter()
                .filter(|(template, _)| program[at..].starts_with(template));
            if let Some(&(template, slot)) = found.max_by_key(|(template, _)| template.len()) {
                push_slot(&mut rewritten, slot);
                at += template.len();
                continue;
            }
            let end = at + token(&program[at..]);
            rewritten.extend_from_slice(&program[at..end]);
            if byte == END {
                if program[start..at].contains(&OPEN) && self.earlier.len() < MAX_EARLIER {
                    self.earlier.push((&program[start..at], self.next_slot));
                }
                (start, self.next_slot) = (end, self.next_slot + 1);
            }
            at = end;
        }
        rewritten
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ibl_format::template::SLOT;

    #[test]
    fn a_template_reads_what_an_earlier_program_has_computed() {
        // The number of this mapping has the byte of `END` in it.
        let stem = [OPEN, SLOT, MAP, END, 1];
        let mut reuse = Reuse::new(1);
        let common = [b"x", &[END][..], &stem, &[END]].concat();
        assert_eq!(reuse.rewrite(&common), common);
        let plan = [&[OPEN][..], &stem, b"x", &[MAP, 0, END]].concat();
        assert_eq!(reuse.rewrite(&plan), [OPEN, SLOT + 2, b'x', MAP, 0, END]);
    }
}
