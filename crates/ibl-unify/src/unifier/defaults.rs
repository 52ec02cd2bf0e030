//! Prioritised default unification.

use super::Unifier;
use super::records::{OrId, ROOT};
use super::touches::Through;
use crate::Result;
use ibl_format::TermId;
use rustc_hash::FxHashMap;

/// With no more disjunctions than this, searching all of them for each default is quicker than grouping them.
const FEW_DISJUNCTIONS: usize = 64;

/// The disjunctions and defaults of a structure, in groups that do not interact.
struct Groups {
    /// Per default: its group, unless it can change nothing.
    of_default: Vec<Option<u32>>,
    members: FxHashMap<u32, Vec<OrId>>,
}

impl Unifier<'_> {
    /// Adds each default in turn to a consistent structure, and skips those that it would not stay consistent with.
    pub fn add_defaults(&mut self, defaults: &[TermId]) -> Result<()> {
        for (at, &default) in defaults.iter().enumerate() {
            if self.s.pending.len() > FEW_DISJUNCTIONS {
                return self.add_defaults_by_group(&defaults[at..]);
            }
            self.try_unify(default)?;
        }
        Ok(())
    }

    /// The structure is consistent before each default, so only the disjunctions in that default's group are searched.
    #[cold]
    fn add_defaults_by_group(&mut self, defaults: &[TermId]) -> Result<()> {
        let mut groups = self.group_with(defaults)?;
        for (&default, group) in defaults.iter().zip(groups.of_default) {
            let mut alone = Vec::new();
            let members = match group {
                Some(group) => groups.members.entry(group).or_default(),
                None => &mut alone,
            };
            let known = members.len();
            let fresh = self.s.pending.len() as u32;
            let kept = self.try_unify_with(default, |u| {
                members.extend((fresh..u.s.pending.len() as u32).map(OrId));
                u.consistent_among(members)
            })?;
            if !kept {
                members.truncate(known);
            }
        }
        Ok(())
    }

    /// The groups as they would be with all the defaults. Keeping only some joins no more than that.
    fn group_with(&mut self, defaults: &[TermId]) -> Result<Groups> {
        let mark = self.mark();
        let start = self.list_open(0)?;
        let first_default = self.s.lists.len();
        self.survey_with(start, Through::All, ROOT, defaults)?;
        let mut groups = Groups {
            of_default: vec![None; defaults.len()],
            members: FxHashMap::default(),
        };
        let s = &mut *self.s;
        s.survey.link_touches();
        s.survey.touches.dedup_by_key(|touch| touch.listed);
        for at in 0..s.survey.touches.len() {
            let touch = s.survey.touches[at];
            let group = s.survey.group(touch.node);
            match s.lists.get(touch.listed as usize) {
                Some(listed) => groups.members.entry(group).or_default().push(listed.or),
                None => groups.of_default[touch.listed as usize - first_default] = Some(group),
            }
        }
        s.lists.truncate(start);
        self.undo(mark);
        Ok(groups)
    }
}
