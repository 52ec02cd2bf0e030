//! Which precedence lists each class is in. A class that stands at two locations counts as two.

use crate::front::hierarchy::Hierarchy;
use crate::inherit::precedence::{Member, Precedence, items};
use ibl_format::TermId;
use ibl_unify::Arena;
use rustc_hash::FxHashMap;

/// A member of some precedence lists.
#[derive(Debug)]
pub(super) struct Entry {
    pub member: Member,
    /// In ascending order.
    pub lists: Vec<u32>,
    /// The entry before it in the first of its lists: one of its subclasses, as a rule.
    pub previous: Option<usize>,
    pub variants: usize,
    pub defaults: usize,
    /// Whether it only joins its superclasses and says nothing itself, so that no part needs it.
    pub silent: bool,
}

#[derive(Debug, Default)]
pub(super) struct Census {
    /// In the order of their first appearance.
    pub entries: Vec<Entry>,
    pub numbers: FxHashMap<Member, usize>,
    /// How many lists there are.
    pub lists: usize,
}

impl Census {
    pub fn new(hierarchy: &Hierarchy, precedence: &Precedence, terms: &Arena<'_>) -> Self {
        let mut entries = Vec::new();
        let mut numbers = FxHashMap::default();
        for (members, list) in precedence.lists.iter().zip(0..) {
            let mut previous = None;
            for &member in members {
                let number = *numbers.entry(member).or_insert_with(|| {
                    let body = precedence.body(member);
                    let variants = items(terms, body.variants);
                    let defaults = items(terms, body.defaults).len();
                    let joins = hierarchy.supers[hierarchy[member.class].supers.at()].len() > 1;
                    let silent = joins
                        && body.main == TermId::ANY
                        && variants == [TermId::ANY]
                        && defaults == 0;
                    entries.push(Entry {
                        member,
                        lists: vec![],
                        previous,
                        variants: variants.len(),
                        defaults,
                        silent,
                    });
                    entries.len() - 1
                });
                entries[number].lists.push(list);
                previous = Some(number);
            }
        }
        Census {
            entries,
            numbers,
            lists: precedence.lists.len(),
        }
    }
}
