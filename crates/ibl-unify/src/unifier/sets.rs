//! Sets of atoms and record types, without allocation.

use super::records::{NodeId, Set, Value};
use super::{DAMAGED, Unifier};
use crate::terms::members::{self, Stretch};
use crate::{Members, Result};
use ibl_format::term::{ReadTerms, Term};
use ibl_format::{FeatureId, TermId};
use std::ops::Range;

const WIDE: u64 = 1 << 63;
const EMPTY: Set = Set(0);

impl Set {
    /// Where its stretches are, unless it is bits.
    fn wide(self) -> Option<Range<usize>> {
        let start = ((self.0 & !WIDE) >> 32) as usize;
        let length = self.0 as u32 as usize;
        (self.0 & WIDE != 0).then_some(start..start + length)
    }
}

/// How many of a node's members a set has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlap {
    None,
    Some,
    All,
}

impl Unifier<'_> {
    /// The set of the ranges from `start` on.
    fn seal(&mut self, start: usize) -> Set {
        let Some(bits) = members::bits(&self.s.ranges[start..]) else {
            return Set(WIDE | (start as u64) << 32 | (self.s.ranges.len() - start) as u64);
        };
        self.s.ranges.truncate(start);
        Set(bits)
    }

    #[inline(always)]
    pub(super) fn load_set(&mut self, term: TermId) -> Result<Set> {
        match self.terms.term(term)? {
            Term::Set(bits) => Ok(Set(bits)),
            Term::Ranges(items) => self.load_ranges(items),
            _ => Err(DAMAGED.into()),
        }
    }

    fn load_ranges(&mut self, mut items: ibl_format::term::Items) -> Result<Set> {
        self.spend(items.left as usize)?;
        self.within_size()?;
        let start = self.s.ranges.len();
        while let Some((start, end)) = self.terms.next_range(&mut items)? {
            self.s.ranges.push(Stretch { start, end });
        }
        Ok(self.seal(start))
    }

    /// Where the stretches of a set are, after pushing them if it is bits.
    fn spread(&mut self, set: Set) -> Range<usize> {
        set.wide().unwrap_or_else(|| {
            let start = self.s.ranges.len();
            self.s.ranges.extend(members::stretches(set.0));
            start..self.s.ranges.len()
        })
    }

    /// The intersection. It is `a` itself whenever `b` has all of `a`.
    #[inline]
    pub(super) fn meet(&mut self, a: Set, b: Set) -> Result<Set> {
        if (a.0 | b.0) & WIDE == 0 {
            Ok(Set(a.0 & b.0))
        } else {
            self.meet_ranges(a, b)
        }
    }

    fn meet_ranges(&mut self, a: Set, b: Set) -> Result<Set> {
        let before = self.s.ranges.len();
        let ours = self.spread(a);
        let mut theirs = self.spread(b);
        self.spend(ours.len() + theirs.len())?;
        self.within_size()?;
        let ranges = &mut self.s.ranges;
        let start = ranges.len();
        let mut left = ours.clone();
        while !left.is_empty() && !theirs.is_empty() {
            let our = ranges[left.start];
            let their = ranges[theirs.start];
            ranges.extend(our.meet(their));
            if our.end < their.end {
                left.start += 1
            } else {
                theirs.start += 1
            }
        }
        if ranges[start..] == ranges[ours] {
            ranges.truncate(before);
            return Ok(a);
        }
        Ok(self.seal(start))
    }

    /// Intersects a node's set with another.
    #[inline]
    pub(super) fn restrict(&mut self, id: NodeId, set: Set) -> Result<bool> {
        let id = self.find(id);
        let Value::Set(old) = self.s.nodes[id.at()].value else {
            return Err(DAMAGED.into());
        };
        let new = self.meet(old, set)?;
        if new != old {
            self.change(id).value = Value::Set(new);
        }
        Ok(new != EMPTY)
    }

    pub(super) fn restrict_to(&mut self, id: NodeId, member: u32) -> Result<bool> {
        let set = self.singleton(member);
        self.restrict(id, set)
    }

    /// Intersects a node's set with a set term.
    #[inline]
    pub(super) fn narrow(&mut self, id: NodeId, term: TermId) -> Result<bool> {
        let trail = self.s.trail.len();
        let ranges = self.s.ranges.len();
        let set = self.load_set(term)?;
        let holds = self.restrict(id, set)?;
        // If the node has not changed, nothing refers to the new stretches.
        if self.s.trail.len() == trail {
            self.s.ranges.truncate(ranges);
        }
        Ok(holds)
    }

    pub(super) fn overlap(&mut self, id: NodeId, term: TermId) -> Result<Overlap> {
        let Value::Set(own) = self.value(id) else {
            return Err(DAMAGED.into());
        };
        let ranges = self.s.ranges.len();
        let set = self.load_set(term)?;
        let both = self.meet(own, set)?;
        self.s.ranges.truncate(ranges);
        Ok(match both {
            EMPTY => Overlap::None,
            _ if both == own => Overlap::All,
            _ => Overlap::Some,
        })
    }

    /// In how many of its possible types a node has a feature.
    pub(super) fn has(&mut self, id: NodeId, feature: FeatureId) -> Result<Overlap> {
        self.overlap(id, self.needs(feature)?)
    }

    pub(super) fn count(&self, set: Set) -> u64 {
        match set.wide() {
            Some(at) => self.s.ranges[at]
                .iter()
                .map(|stretch| u64::from(stretch.end - stretch.start))
                .sum(),
            None => set.0.count_ones().into(),
        }
    }

    /// The least member that is not below `from`.
    pub(super) fn member_from(&self, set: Set, from: u32) -> Option<u32> {
        let Some(at) = set.wide() else {
            let bits = set.0.unbounded_shr(from);
            return (bits != 0).then(|| from + bits.trailing_zeros());
        };
        let ranges = &self.s.ranges[at];
        let stretch = ranges.get(ranges.partition_point(|stretch| stretch.end <= from))?;
        Some(stretch.start.max(from))
    }

    pub(super) fn singleton(&mut self, member: u32) -> Set {
        self.s.ranges.push(Stretch::one(member));
        self.seal(self.s.ranges.len() - 1)
    }

    pub(super) fn members(&self, set: Set) -> Members {
        match set.wide() {
            Some(at) => Members::union(self.s.ranges[at].iter().copied()),
            None => Members::union(members::stretches(set.0)),
        }
    }
}
