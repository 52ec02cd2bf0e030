//! Sets of atoms or record types, for work that may allocate.

/// A set of a domain's members, as half-open ranges that ascend and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Members(pub(crate) Vec<(u32, u32)>);

/// The runs of set bits, as ranges.
pub(crate) fn runs(mut bits: u64) -> impl Iterator<Item = (u32, u32)> {
    std::iter::from_fn(move || {
        let start = (bits != 0).then(|| bits.trailing_zeros())?;
        let end = start + (bits >> start).trailing_ones();
        bits &= u64::MAX.unbounded_shl(end);
        Some((start, end))
    })
}

/// The bits of ranges that end at 63 or before.
pub(crate) fn bits(ranges: &[(u32, u32)]) -> Option<u64> {
    ranges.iter().try_fold(0, |bits, &(start, end)| {
        (start < end && end < 64).then(|| bits | ((1 << end) - (1 << start)))
    })
}

impl Members {
    /// The union of any ranges.
    pub fn of(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges
            .into_iter()
            .filter(|(start, end)| start < end)
            .collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = next.0 <= last.1;
            if touches {
                last.1 = last.1.max(next.1);
            }
            touches
        });
        Members(ranges)
    }

    /// One member.
    pub fn one(member: u32) -> Self {
        Self::of([(member, member.saturating_add(1))])
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(start, end)| start..end)
    }

    /// The members of both.
    pub fn meet(&self, other: &Members) -> Members {
        let (mut i, mut j, mut both) = (0, 0, Vec::new());
        while let (Some(&a), Some(&b)) = (self.0.get(i), other.0.get(j)) {
            both.push((a.0.max(b.0), a.1.min(b.1)));
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        Self::of(both)
    }

    /// The members that are not in `other`.
    pub fn without(&self, other: &Members) -> Members {
        let starts = [0].into_iter().chain(other.0.iter().map(|range| range.1));
        let ends = other.0.iter().map(|range| range.0).chain([u32::MAX]);
        self.meet(&Self::of(starts.zip(ends)))
    }
}
