//! The part of a structure that a reader of entries wants to see first.

use crate::recurse;
use crate::structure::{Content, Structure};
use rustc_hash::FxHashMap;

/// The feature of an entry that by convention holds the stems from which its forms are made.
const HELPERS: &str = "mor";

impl Structure {
    /// The structure without what only serves to make an entry, and without what says nothing.
    ///
    /// It lacks the feature `mor`, generators, the atom `none` and the tags of known values. Disjunctions stay whole.
    #[must_use]
    pub fn brief(mut self) -> Structure {
        if let Content::Record { features, .. } = &mut self.content {
            features.retain_mut(|(name, value)| name != HELPERS || value.defines_shared());
        }
        self.drop_silent_features();
        // A tag that has lost its other places shares nothing.
        let mut places = FxHashMap::<u32, usize>::default();
        self.visit(&mut |node| {
            if let Some(tag) = node.tag {
                *places.entry(tag).or_default() += 1;
            }
        });
        self.visit(&mut |node| {
            if node.is_known() || node.tag.is_some_and(|tag| places[&tag] == 1) {
                node.tag = None;
            }
        });
        self.drop_silent_features();
        self
    }

    fn is_known(&self) -> bool {
        match &self.content {
            Content::String(_) => true,
            Content::Atoms(atoms) => atoms.len() == 1,
            _ => false,
        }
    }

    /// Whether it has a shared record or list. Only the first place of one shows its content.
    fn defines_shared(&mut self) -> bool {
        let mut found = false;
        self.visit(&mut |node| {
            let has_content = matches!(node.content, Content::Record { .. } | Content::List { .. });
            found |= node.tag.is_some() && has_content;
        });
        found
    }

    fn says_nothing(&self) -> bool {
        let is_empty = match &self.content {
            Content::Atoms(atoms) => *atoms == ["none"] || self.type_name == "generator",
            Content::Open => self.tag.is_none(),
            Content::Record { types, features } => {
                self.tag.is_none() && types.is_none() && features.is_empty()
            }
            _ => false,
        };
        is_empty && self.is_plain()
    }

    fn drop_silent_features(&mut self) {
        for child in self.children() {
            recurse(|| child.drop_silent_features());
        }
        if let Content::Record { features, .. } = &mut self.content {
            features.retain(|(_, value)| !value.says_nothing());
        }
    }

    /// The values of its features, or its members.
    fn children(&mut self) -> Vec<&mut Structure> {
        match &mut self.content {
            Content::Record { features, .. } => {
                features.iter_mut().map(|(_, value)| value).collect()
            }
            Content::List { members, rest } => {
                members.iter_mut().chain(rest.as_deref_mut()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Calls `see` with this value and with each below it, also in disjunctions.
    fn visit(&mut self, see: &mut impl FnMut(&mut Structure)) {
        see(self);
        for child in self.children() {
            recurse(|| child.visit(see));
        }
        let elsewhere = self.elsewhere.iter_mut().map(|(_, value)| value);
        for other in elsewhere.chain(self.disjunctions.iter_mut().flatten()) {
            recurse(|| other.visit(see));
        }
    }
}
