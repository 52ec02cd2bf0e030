//! The labels after which a set of cells is named.

use crate::infer::{CellId, Cells};
use crate::tags::{Schema, Trait};
use std::cmp::Reverse;

const MAX_LABELS: usize = 4;
/// A trait that so many of a hundred rows of the category have sets nothing apart.
const UBIQUITOUS: usize = 95;
/// A trait is typical of some cells if so much of a hundred of their weight has it.
const TYPICAL: usize = 80;

/// The labels of the traits that all the `members` have.
pub(super) fn shared<'s>(
    members: &[CellId],
    cells: &Cells<'_>,
    schema: &'s Schema<'_>,
) -> Vec<&'s str> {
    let Some(&first) = members.first() else {
        return Vec::new();
    };
    let is_shared = |own: &&Trait| members.iter().all(|&cell| cells[cell].traits.contains(own));
    let traits = cells[first].traits.iter().filter(is_shared);
    traits.map(|own| label(own, schema)).collect()
}

/// Labels that set the `members` apart: those that nearly all their weight has, or else the most
/// telling one and `etc`.
pub(super) fn typical<'s>(
    members: &[CellId],
    weight_of: impl Fn(CellId) -> usize,
    cells: &Cells<'_>,
    schema: &'s Schema<'_>,
) -> Vec<&'s str> {
    let all: Vec<CellId> = cells.ids().collect();
    let everywhere = cells.weigh_traits(&all, |cell| cells[cell].uses);
    let mut here = cells.weigh_traits(members, weight_of);
    let weights = &mut here.weights;
    weights.retain(|own, _| everywhere.weights[own] * 100 < everywhere.total * UBIQUITOUS);
    weights.sort_by_key(|own, _| (own.dimension, label(own, schema)));

    let typical: Vec<&str> = weights
        .iter()
        .filter(|&(_, &weight)| weight * 100 >= here.total * TYPICAL)
        .map(|(own, _)| label(own, schema))
        .take(MAX_LABELS)
        .collect();
    if !typical.is_empty() {
        return typical;
    }
    // A trait tells much if it is frequent here, and if much of it is here.
    let most_telling = weights
        .iter()
        .min_by_key(|&(own, &weight)| Reverse(weight * weight / everywhere.weights[own]));
    match most_telling {
        Some((own, _)) => vec![label(own, schema), "etc"],
        None => Vec::new(),
    }
}

fn label<'s>(of: &Trait, schema: &'s Schema<'_>) -> &'s str {
    &schema.labels[of.label]
}
