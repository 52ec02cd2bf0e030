//! Class partitions: groups of classes whose parts of a precedence list are evaluated apart.

use crate::hierarchy::{ClassId, Hierarchy};
use crate::precedence::{Member, Precedence, items};
use crate::{Partition, Step, unless};
use ibl_format::MAX_PARTS;
use ibl_syntax::Diagnostic;
use ibl_unify::Arena;

/// The group of each class. Any assignment gives right results; a good one gives few pe-results.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// Per group: its most general classes. Empty without a partition.
    pub names: Vec<String>,
    /// Per written class. Empty without a partition.
    pub of_class: Vec<u32>,
}

/// A precedence list in parts.
pub(crate) struct Split {
    /// Each with its group.
    pub parts: Vec<(u32, Vec<Member>)>,
    /// For each atomic default of the whole list, its part. Empty if that follows from the order of the parts.
    pub order: Vec<u8>,
}

impl Groups {
    pub fn new(partition: &Partition, hierarchy: &Hierarchy) -> Step<Self> {
        match partition {
            Partition::Off | Partition::Auto => Ok(Groups::default()),
            Partition::Named(names) => Self::named(names, hierarchy),
        }
    }

    /// A class below several of the named ones joins the first of them, and one below none the first group.
    fn named(names: &[String], hierarchy: &Hierarchy) -> Step<Self> {
        let (mut groups, mut errors) = (vec![None; hierarchy.classes.len()], Vec::new());
        for (name, group) in names.iter().zip(0u32..) {
            let known = hierarchy.classes.iter().map(|class| class.name.as_str());
            match known.clone().position(|known| known == ibl_syntax::nfc(name)) {
                Some(class) => _ = groups[class].get_or_insert(group),
                None => errors.push(
                    Diagnostic::unplaced(format!("the partition names an unknown class `{name}`")).suggest(name, known),
                ),
            }
        }
        for &class in &hierarchy.top_down {
            let supers = hierarchy.supers[hierarchy[class].supers.at()].iter();
            groups[class.at()] =
                groups[class.at()].or_else(|| supers.filter_map(|(class, _)| groups[class.at()]).min());
        }
        unless(
            errors,
            Groups { names: names.to_vec(), of_class: groups.into_iter().map(Option::unwrap_or_default).collect() },
        )
    }

    pub fn of(&self, class: ClassId) -> u32 {
        self.of_class.get(class.at()).copied().unwrap_or(0)
    }

    /// Splits a list so that combining the parts' elements, the last part slowest, keeps the order of the extension.
    ///
    /// For that, the classes with variants must not alternate between parts. A group that would gets a further part.
    pub fn split(&self, list: &[Member], precedence: &Precedence, terms: &Arena<'_>) -> Split {
        let varies =
            |member: Member| !self.names.is_empty() && items(terms, precedence.body(member).variants).len() > 1;
        let mut groups: Vec<_> =
            list.iter().filter(|&&member| varies(member)).map(|member| self.of(member.class)).collect();
        groups.dedup();
        let mut parts: Vec<_> = groups.into_iter().map(|group| (group, Vec::new())).collect();
        let (mut order, mut run) = (Vec::new(), 0);
        for &member in list {
            let group = self.of(member.class);
            run += usize::from(varies(member) && parts[run].0 != group);
            let nearest = (run..parts.len()).chain((0..run).rev()).find(|&part| parts[part].0 == group);
            let part = nearest.unwrap_or(parts.len());
            parts.extend((part == parts.len()).then(|| (group, Vec::new())));
            parts[part].1.push(member);
            order.extend(items(terms, precedence.body(member).defaults).iter().map(|_| part as u8));
        }
        if parts.is_empty() || parts.len() > MAX_PARTS as usize {
            return Split { parts: vec![(0, list.to_vec())], order: Vec::new() };
        }
        Split { parts, order: if order.is_sorted() { Vec::new() } else { order } }
    }
}
