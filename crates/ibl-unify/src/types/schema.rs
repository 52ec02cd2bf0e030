//! The types and mappings of a lexicon, by name.
//!
//! Malformed tables give wrong names or none here, and an error as soon as the unifier reads them.

use ibl_format::tables::{Mappings, Types};
use ibl_format::{DomainId, FeatureId, TermId};
use ibl_syntax::Bare;
use std::ops::Range;

/// What the values of a domain are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Strings.
    String = 0,
    /// Sets of atoms.
    Finite = 1,
    /// Records of one family.
    Record = 2,
    /// Lists. Member 0 is the empty list and member 1 any other; the features are `first` and `rest`.
    List = 3,
}

/// The declared type of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type {
    /// Its domain.
    pub domain: DomainId,
    /// The set term of the members that it allows.
    pub allows: TermId,
}

/// The tables that give terms their meaning.
#[derive(Clone, Copy, Debug)]
pub struct Schema<'a> {
    /// The types.
    pub types: Types<'a>,
    /// The mappings.
    pub mappings: Mappings<'a>,
}

impl<'a> Schema<'a> {
    /// The type of entries.
    pub fn root(&self) -> Type {
        let row = |row| self.types.root.get(row).unwrap_or_default();
        Type {
            domain: DomainId(row(0)),
            allows: TermId(row(1)),
        }
    }

    /// The kind of a domain.
    #[inline]
    pub fn kind(&self, domain: DomainId) -> Kind {
        match self.types.domain_kind.get(domain.0) {
            Ok(1) => Kind::Finite,
            Ok(2) => Kind::Record,
            Ok(3) => Kind::List,
            _ => Kind::String,
        }
    }

    /// The rows of a domain's members.
    #[inline]
    pub fn member_rows(&self, domain: DomainId) -> Range<u32> {
        let rows = self.types.member_starts.range(domain.0).ok();
        rows.filter(|rows| rows.end <= self.types.member_name.len())
            .unwrap_or_default()
    }

    /// The name of a member.
    #[inline]
    pub fn member_name(&self, domain: DomainId, member: u32) -> &'a str {
        self.types
            .member_name
            .get(self.member_rows(domain).start.saturating_add(member))
            .unwrap_or_default()
    }

    /// The set term of a record type and its descendants.
    pub fn member_set(&self, domain: DomainId, member: u32) -> TermId {
        TermId(
            self.types
                .member_set
                .get(self.member_rows(domain).start.saturating_add(member))
                .unwrap_or_default(),
        )
    }

    /// The atom or record type of this name.
    pub fn member(&self, domain: DomainId, name: &str) -> Option<u32> {
        let rows = self.member_rows(domain);
        let row = self
            .types
            .member_name
            .find(name, rows.clone(), |rank| self.types.member_order.get(rank))
            .ok()??;
        (rows.contains(&row) && self.kind(domain) != Kind::List).then(|| row - rows.start)
    }

    /// The rows of a domain's features.
    pub fn feature_rows(&self, domain: DomainId) -> Range<u32> {
        self.types
            .feature_starts
            .range(domain.0)
            .unwrap_or_default()
    }

    /// The feature of this name.
    pub fn feature(&self, domain: DomainId, name: &str) -> Option<FeatureId> {
        let order = |rank| self.types.feature_order.get(rank);
        self.types
            .feature_name
            .find(name, self.feature_rows(domain), order)
            .ok()?
            .map(FeatureId)
    }

    /// The name of a feature.
    pub fn feature_name(&self, feature: FeatureId) -> &'a str {
        self.types.feature_name.get(feature.0).unwrap_or_default()
    }

    /// The set term of the members that have a feature.
    pub fn needs(&self, feature: FeatureId) -> TermId {
        TermId(self.types.feature_needs.get(feature.0).unwrap_or_default())
    }

    /// The type of a feature's value.
    pub fn value_type(&self, feature: FeatureId) -> Type {
        Type {
            domain: DomainId(self.types.feature_domain.get(feature.0).unwrap_or_default()),
            allows: TermId(self.types.feature_allows.get(feature.0).unwrap_or_default()),
        }
    }

    /// The type at the end of a path from the root.
    pub fn type_at(&self, path: &[FeatureId]) -> Type {
        path.last()
            .map_or_else(|| self.root(), |&feature| self.value_type(feature))
    }

    /// The name that a type was declared with.
    pub fn type_name(&self, ty: Type) -> &'a str {
        let members = if self.kind(ty.domain) == Kind::Record {
            self.member_rows(ty.domain).len() as u32
        } else {
            0
        };
        match (0..members).find(|&member| self.member_set(ty.domain, member) == ty.allows) {
            Some(member) => self.member_name(ty.domain, member),
            None => self.types.domain_name.get(ty.domain.0).unwrap_or_default(),
        }
    }

    /// A path as source text.
    pub fn path_text(&self, path: &[FeatureId]) -> String {
        path.iter()
            .map(|&feature| Bare(self.feature_name(feature)).to_string())
            .collect::<Vec<_>>()
            .join("^")
    }
}
