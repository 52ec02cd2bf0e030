//! Divides a word's completed elements among its parts, so that words which have only some parts in common still share
//! the plans for those.
//!
//! A part's share is what that part says on its own, as far as it holds in every element that it goes into. The rest,
//! with all slots and programs, goes to the *bearer*: the part that it is most likely to vary with.

use crate::inherit::partial::PeResult;
use ibl_format::TermId;
use ibl_format::term::flag;
use ibl_unify::Arena;
use rustc_hash::FxHashSet;

/// A completed element, and the number of the program that fills its further slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub skeleton: TermId,
    pub program: u32,
}

/// For a combination that is no element. Program 0 is the empty one.
pub(super) const HOLE: Plan = Plan {
    skeleton: TermId::FAIL,
    program: 0,
};

/// The plans of one part.
#[derive(Debug)]
pub(crate) struct Share {
    /// How many elements in a row take the same plan.
    pub stride: u32,
    pub plans: Vec<Plan>,
}

impl Share {
    /// The place of an element's plan.
    fn place(&self, element: usize) -> usize {
        element / self.stride as usize % self.plans.len()
    }
}

/// `plans` has one for each combination. `sizes` has the number of the word's variants, and then that of each part's
/// elements.
pub(super) fn divide(
    terms: &mut Arena<'_>,
    mut plans: Vec<Plan>,
    sizes: &[usize],
    parts: &[&PeResult],
) -> Vec<Share> {
    if parts.len() < 2 {
        return vec![Share { stride: 1, plans }];
    }
    let stride = |part: usize| sizes[..=part].iter().product::<usize>();
    let mut shares = Vec::new();
    let mut losses = Vec::new();
    for (part, result) in parts.iter().enumerate() {
        let share = own_share(terms, &plans, result, stride(part));
        losses.push((count_losses(terms, &share, result), share.plans.len()));
        shares.push(share);
    }
    // What a part loses are as a rule its predicates, whose results the rest consists of.
    let bearer = (0..parts.len())
        .rev()
        .max_by_key(|&part| losses[part])
        .unwrap_or(0);
    shares.remove(bearer);

    // Whether another share already says that a combination is no element.
    let mut excluded = vec![false; plans.len()];
    for share in &shares {
        for (element, plan) in plans.iter_mut().enumerate() {
            let taken = share.plans[share.place(element)];
            excluded[element] |= taken == HOLE;
            if *plan != HOLE {
                plan.skeleton = terms.subtract(plan.skeleton, taken.skeleton);
            }
        }
    }
    // The rest may vary with the bearer alone, or with it and all that varies faster, or else with everything.
    let rest = folded(&plans, &excluded, stride(bearer), sizes[bearer + 1])
        .or_else(|| folded(&plans, &excluded, 1, stride(bearer + 1)))
        .unwrap_or(Share { stride: 1, plans });
    shares.insert(bearer, rest);
    shares
}

/// For each element of a part, what it has in common with all the plans that it goes into.
fn own_share(terms: &mut Arena<'_>, plans: &[Plan], part: &PeResult, stride: usize) -> Share {
    let mut share = Share {
        stride: stride as u32,
        plans: vec![HOLE; part.completed.len()],
    };
    for (element, plan) in plans.iter().enumerate().filter(|(_, plan)| **plan != HOLE) {
        let place = share.place(element);
        let own = &mut share.plans[place];
        let so_far = if *own == HOLE {
            part.completed[place]
        } else {
            own.skeleton
        };
        own.skeleton = terms.common(so_far, plan.skeleton, flag::SLOT);
    }
    share
}

/// How many different things the elements of a part have that their share lacks.
fn count_losses(terms: &mut Arena<'_>, share: &Share, part: &PeResult) -> usize {
    let mut lost = FxHashSet::default();
    for (&own, plan) in part.completed.iter().zip(&share.plans) {
        if *plan != HOLE {
            lost.insert(terms.subtract(own, plan.skeleton));
        }
    }
    lost.remove(&TermId::ANY);
    lost.len()
}

/// The share of `count` plans that gives each element its plan, if the elements with one place have the same.
fn folded(plans: &[Plan], excluded: &[bool], stride: usize, count: usize) -> Option<Share> {
    let mut places = vec![None; count];
    for (element, plan) in plans.iter().enumerate() {
        if !excluded[element] && places[element / stride % count].get_or_insert(*plan) != plan {
            return None;
        }
    }
    let plans = places.into_iter().map(|plan| plan.unwrap_or(HOLE));
    Some(Share {
        stride: stride as u32,
        plans: plans.collect(),
    })
}
