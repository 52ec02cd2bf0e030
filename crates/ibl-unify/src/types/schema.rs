//! The types and mappings of a lexicon, by name.
//!
//! Malformed tables give wrong names or none here, and an error as soon as the unifier reads them.

use ibl_format::mappings::Mappings;
use ibl_format::types::{MemberList, Types};
use ibl_format::{DomainId, FeatureId, TermId};
use ibl_syntax::Bare;
use std::ops::Range;

pub use ibl_format::types::{Kind, Type};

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
        self.types.root().unwrap_or_default()
    }

    /// The kind of a domain.
    #[inline]
    pub fn kind(&self, domain: DomainId) -> Kind {
        self.types.kind(domain).unwrap_or(Kind::String)
    }

    #[inline]
    fn members(&self, domain: DomainId) -> MemberList {
        self.types.members(domain).unwrap_or_default()
    }

    /// How many members a domain has.
    #[inline]
    pub fn member_count(&self, domain: DomainId) -> u32 {
        self.members(domain).count()
    }

    /// The name of a member.
    #[inline]
    pub fn member_name(&self, domain: DomainId, member: u32) -> &'a str {
        self.types
            .member_name(&self.members(domain), member)
            .unwrap_or_default()
    }

    /// The set term of a record type and its descendants.
    pub fn member_set(&self, domain: DomainId, member: u32) -> TermId {
        self.types
            .member_set(&self.members(domain), member)
            .unwrap_or_default()
    }

    /// The atom or record type of this name.
    pub fn member(&self, domain: DomainId, name: &str) -> Option<u32> {
        if self.kind(domain) == Kind::List {
            return None;
        }
        self.types.member_named(&self.members(domain), name).ok()?
    }

    /// The rows of a domain's features.
    pub fn feature_rows(&self, domain: DomainId) -> Range<u32> {
        self.types.features(domain).unwrap_or_default()
    }

    /// The feature of this name.
    pub fn feature(&self, domain: DomainId, name: &str) -> Option<FeatureId> {
        self.types.feature_named(domain, name).ok()?
    }

    /// The name of a feature.
    pub fn feature_name(&self, feature: FeatureId) -> &'a str {
        self.types.feature_name(feature).unwrap_or_default()
    }

    /// The set term of the members that have a feature.
    pub fn needs(&self, feature: FeatureId) -> TermId {
        self.types.needs(feature).unwrap_or_default()
    }

    /// The type of a feature's value.
    pub fn value_type(&self, feature: FeatureId) -> Type {
        self.types.value_type(feature).unwrap_or_default()
    }

    /// The type at the end of a path from the root.
    pub fn type_at(&self, path: &[FeatureId]) -> Type {
        path.last()
            .map_or_else(|| self.root(), |&feature| self.value_type(feature))
    }

    /// The name that a type was declared with.
    pub fn type_name(&self, ty: Type) -> &'a str {
        let members = if self.kind(ty.domain) == Kind::Record {
            self.member_count(ty.domain)
        } else {
            0
        };
        match (0..members).find(|&member| self.member_set(ty.domain, member) == ty.allows) {
            Some(member) => self.member_name(ty.domain, member),
            None => self.types.domain_name(ty.domain).unwrap_or_default(),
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
