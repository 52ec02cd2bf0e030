//! Where one path leads in the plans that it has met.

use crate::skeleton::{Leaf, definite};
use ibl_format::{FeatureId, PlanId, Result, Tables, TermId};
use once_cell::race::OnceBox;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// Later plans, which as a rule have few words, get no shortcut.
const MAX_PLANS: u32 = 1 << 18;

// The kinds of leaf in a shortcut. Without any, it is yet to be found.
const KIND_BITS: u32 = 3;
const NO_LEAF: u32 = 1;
const SLOT: u32 = 2;
const ATOM: u32 = 3;
const TEXT: u32 = 4;

/// For each plan, the number and the kind of a leaf. Threads share it, and any of them may fill any row.
#[derive(Clone, Default)]
pub(crate) struct Shortcuts(Arc<OnceBox<Box<[AtomicU32]>>>);

impl Shortcuts {
    /// What [`definite`] gives for the skeleton of a plan, and the path that these shortcuts belong to.
    #[inline(always)]
    pub fn leaf(
        &self,
        tables: &Tables<'_>,
        plan: PlanId,
        path: &[FeatureId],
    ) -> Result<Option<Leaf>> {
        let row = self.0.get().and_then(|rows| rows.get(plan.at()));
        let code = row.map_or(0, |row| row.load(Ordering::Relaxed));
        let number = code >> KIND_BITS;
        match code % (1 << KIND_BITS) {
            SLOT => Ok(Some(Leaf::Slot(number))),
            ATOM => Ok(Some(Leaf::Atom(number))),
            TEXT => Ok(Some(Leaf::Text(TermId(number)))),
            NO_LEAF => Ok(None),
            _ => self.find(tables, plan, path),
        }
    }

    #[cold]
    fn find(&self, tables: &Tables<'_>, plan: PlanId, path: &[FeatureId]) -> Result<Option<Leaf>> {
        let leaf = definite(tables.terms.bytes, &[tables.plans.skeleton(plan)?], path)?;
        let (number, kind) = match leaf {
            None => (0, NO_LEAF),
            Some(Leaf::Slot(slot)) => (slot, SLOT),
            Some(Leaf::Atom(atom)) => (atom, ATOM),
            Some(Leaf::Text(text)) => (text.0, TEXT),
        };
        // The system gives the rows memory only as they are written.
        let zeroed = || {
            Box::new(bytemuck::zeroed_slice_box(
                tables.plans.count().min(MAX_PLANS) as usize,
            ))
        };
        let row = self.0.get_or_init(zeroed).get(plan.at());
        if let (Some(row), Some(code)) = (row, number.checked_mul(1 << KIND_BITS)) {
            row.store(code | kind, Ordering::Relaxed);
        }
        Ok(leaf)
    }
}

impl fmt::Debug for Shortcuts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Shortcuts")
    }
}
