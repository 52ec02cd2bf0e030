//! Sets of atoms or record types, for work that may allocate.

/// The members from `start` up to, and without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stretch {
    pub start: u32,
    pub end: u32,
}

impl Stretch {
    pub fn one(member: u32) -> Self {
        Stretch {
            start: member,
            end: member.saturating_add(1),
        }
    }

    /// The members of both, if there are any.
    pub fn meet(self, other: Stretch) -> Option<Stretch> {
        let start = self.start.max(other.start);
        let end = self.end.min(other.end);
        (start < end).then_some(Stretch { start, end })
    }
}

/// The stretches of set bits.
pub(crate) fn stretches(mut bits: u64) -> impl Iterator<Item = Stretch> {
    std::iter::from_fn(move || {
        let start = (bits != 0).then(|| bits.trailing_zeros())?;
        let end = start + (bits >> start).trailing_ones();
        bits &= u64::MAX.unbounded_shl(end);
        Some(Stretch { start, end })
    })
}

/// The bits of some stretches, if all their members are below 63.
pub(crate) fn bits(stretches: &[Stretch]) -> Option<u64> {
    let mut bits = 0;
    for &Stretch { start, end } in stretches {
        if start >= end || end >= u64::BITS {
            return None;
        }
        bits |= (1 << end) - (1 << start);
    }
    Some(bits)
}

/// A set of a domain's members.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Members {
    /// They are not empty, ascend and do not touch.
    stretches: Vec<Stretch>,
}

impl Members {
    /// The union of half-open ranges, each given by its start and its end.
    pub fn of(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self::union(
            ranges
                .into_iter()
                .map(|(start, end)| Stretch { start, end }),
        )
    }

    pub(crate) fn union(stretches: impl IntoIterator<Item = Stretch>) -> Self {
        let mut stretches: Vec<_> = stretches.into_iter().collect();
        stretches.retain(|stretch| stretch.start < stretch.end);
        stretches.sort_unstable();
        stretches.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        Members { stretches }
    }

    /// One member.
    pub fn one(member: u32) -> Self {
        Self::union([Stretch::one(member)])
    }

    /// All the members of a domain that has `count`.
    pub fn all(count: usize) -> Self {
        Self::of([(0, count as u32)])
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.stretches.is_empty()
    }

    pub(crate) fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.stretches
            .iter()
            .flat_map(|stretch| stretch.start..stretch.end)
    }

    /// The members of both.
    pub fn meet(&self, other: &Members) -> Members {
        let mut ours = self.stretches();
        let mut theirs = other.stretches();
        let mut stretches = Vec::new();
        while let (Some(our), Some(their)) = (ours.first(), theirs.first()) {
            stretches.extend(our.meet(*their));
            if our.end < their.end {
                ours = &ours[1..]
            } else {
                theirs = &theirs[1..]
            }
        }
        Members { stretches }
    }

    /// The members that are not in `other`.
    pub fn without(&self, other: &Members) -> Members {
        // The gaps of `other` start where its stretches end, and end where they start.
        let starts = [0]
            .into_iter()
            .chain(other.stretches.iter().map(|stretch| stretch.end));
        let ends = other
            .stretches
            .iter()
            .map(|stretch| stretch.start)
            .chain([u32::MAX]);
        self.meet(&Self::of(starts.zip(ends)))
    }
}
