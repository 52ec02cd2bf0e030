//! The types, as domains with their members and features.

use crate::codec::{Ints, Starts, Texts, check, require, section};
use crate::{Checked, Damaged, DomainId, FeatureId, Result, Section, TermId};
use std::ops::Range;

section! {
    /// The types.
    Types, TypesWriter {
        /// Two rows: the domain of entries, and the set term of the root type.
        root: Ints,
        /// Per domain: its [`Kind`].
        domain_kind: Ints,
        /// Per domain: its name in messages.
        domain_name: Texts,
        /// Per domain: its members.
        member_starts: Starts,
        /// Per domain: its features.
        feature_starts: Starts,
        /// Per member: an atom, or a record type.
        member_name: Texts,
        /// Per member: for a record type, the set term of it and its descendants; otherwise 0.
        member_set: Ints,
        /// Within each domain's range: the members in the byte order of their names.
        member_order: Ints,
        /// Per feature: its name.
        feature_name: Texts,
        /// Per feature: the set term of the members that have it.
        feature_needs: Ints,
        /// Per feature: the domain of its value.
        feature_domain: Ints,
        /// Per feature: the set term of the members that its value may be; 0 for a string.
        feature_allows: Ints,
        /// Within each domain's range: the features in the byte order of their names.
        feature_order: Ints,
    }
}

const DAMAGED: Damaged = Damaged(Section::Types);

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

/// The members of one domain, which are numbered from 0.
#[derive(Clone, Debug, Default)]
pub struct MemberList(Range<u32>);

impl MemberList {
    /// How many there are.
    #[inline]
    pub fn count(&self) -> u32 {
        self.0.end - self.0.start
    }

    #[inline]
    fn row(&self, member: u32) -> Result<u32> {
        self.0.clone().nth(member as usize).ok_or(DAMAGED)
    }
}

impl<'a> Types<'a> {
    /// The type of entries.
    pub fn root(&self) -> Result<Type> {
        Ok(Type {
            domain: DomainId(self.root.get(0)?),
            allows: TermId(self.root.get(1)?),
        })
    }

    /// Every domain.
    pub fn domains(&self) -> impl Iterator<Item = DomainId> + use<> {
        (0..self.domain_name.len()).map(DomainId)
    }

    /// The kind of a domain.
    #[inline]
    pub fn kind(&self, domain: DomainId) -> Result<Kind> {
        match self.domain_kind.get(domain.0)? {
            0 => Ok(Kind::String),
            1 => Ok(Kind::Finite),
            2 => Ok(Kind::Record),
            3 => Ok(Kind::List),
            _ => Err(DAMAGED),
        }
    }

    /// The name of a domain in messages.
    pub fn domain_name(&self, domain: DomainId) -> Result<&'a str> {
        self.domain_name.get(domain.0)
    }

    /// The members of a domain.
    #[inline]
    pub fn members(&self, domain: DomainId) -> Result<MemberList> {
        let rows = self.member_starts.range(domain.0)?;
        if rows.end > self.member_name.len() {
            return Err(DAMAGED);
        }
        Ok(MemberList(rows))
    }

    /// The name of a member, as bytes that have not been checked to be UTF-8.
    #[inline(always)]
    pub fn member_bytes(&self, members: &MemberList, member: u32) -> Result<&'a [u8]> {
        self.member_name.bytes(members.row(member)?)
    }

    /// The name of a member.
    #[inline]
    pub fn member_name(&self, members: &MemberList, member: u32) -> Result<&'a str> {
        self.member_name.get(members.row(member)?)
    }

    /// The set term of a record type and its descendants.
    pub fn member_set(&self, members: &MemberList, member: u32) -> Result<TermId> {
        self.member_set.get(members.row(member)?).map(TermId)
    }

    /// The member of this name.
    pub fn member_named(&self, members: &MemberList, name: &str) -> Result<Option<u32>> {
        let rows = &members.0;
        let order = |rank| self.member_order.get(rank);
        match self.member_name.find(name, rows.clone(), order)? {
            Some(row) if rows.contains(&row) => Ok(Some(row - rows.start)),
            Some(_) => Err(DAMAGED),
            None => Ok(None),
        }
    }

    /// The numbers of a domain's features.
    pub fn features(&self, domain: DomainId) -> Result<Range<u32>> {
        let features = self.feature_starts.range(domain.0)?;
        if features.end > self.feature_name.len() {
            return Err(DAMAGED);
        }
        Ok(features)
    }

    /// The feature of this name.
    pub fn feature_named(&self, domain: DomainId, name: &str) -> Result<Option<FeatureId>> {
        let order = |rank| self.feature_order.get(rank);
        let row = self
            .feature_name
            .find(name, self.features(domain)?, order)?;
        Ok(row.map(FeatureId))
    }

    /// The name of a feature.
    pub fn feature_name(&self, feature: FeatureId) -> Result<&'a str> {
        self.feature_name.get(feature.0)
    }

    /// The set term of the members that have a feature.
    #[inline(always)]
    pub fn needs(&self, feature: FeatureId) -> Result<TermId> {
        self.feature_needs.get(feature.0).map(TermId)
    }

    /// The type of a feature's value.
    #[inline(always)]
    pub fn value_type(&self, feature: FeatureId) -> Result<Type> {
        Ok(Type {
            domain: DomainId(self.feature_domain.get(feature.0)?),
            allows: TermId(self.feature_allows.get(feature.0)?),
        })
    }

    /// Reads all of the section, but not the terms that it refers to.
    pub fn validate(&self) -> Checked {
        let domains = check::texts(&self.domain_name)?;
        let members = check::texts(&self.member_name)?;
        let features = check::texts(&self.feature_name)?;
        check::rows(2, &[self.root])?;
        check::rows(domains, &[self.domain_kind])?;
        check::rows(members, &[self.member_set, self.member_order])?;
        check::rows(
            features,
            &[
                self.feature_needs,
                self.feature_domain,
                self.feature_allows,
                self.feature_order,
            ],
        )?;
        check::starts(&self.member_starts, domains, members)?;
        check::starts(&self.feature_starts, domains, features)?;
        check::below(&self.domain_kind, 4, "kind")?;
        check::below(&self.feature_domain, domains, "domain")?;
        let root = self.kind(self.root()?.domain);
        require!(
            root == Ok(Kind::Record),
            "the root type is not a record type"
        );
        for domain in self.domains() {
            self.validate_domain(domain)
                .map_err(|flaw| flaw.at(format_args!("domain {}", domain.0)))?;
        }
        Ok(())
    }

    fn validate_domain(&self, domain: DomainId) -> Checked {
        let MemberList(members) = self.members(domain)?;
        let features = self.features(domain)?;
        let fits = match self.kind(domain)? {
            Kind::String => members.is_empty() && features.is_empty(),
            Kind::Finite => !members.is_empty() && features.is_empty(),
            Kind::Record => !members.is_empty(),
            Kind::List => {
                members.len() == 2
                    && features.len() == 2
                    && self.value_type(FeatureId(features.end - 1))?.domain == domain
            }
        };
        require!(fits, "its members and features do not fit its kind");
        validate_order(&self.member_name, &self.member_order, members)?;
        validate_order(&self.feature_name, &self.feature_order, features)
    }
}

/// Within `rows`, a column lists those rows by their names.
fn validate_order(names: &Texts<'_>, order: &Ints<'_>, rows: Range<u32>) -> Checked {
    for rank in rows.clone() {
        require!(
            rows.contains(&order.get(rank)?),
            "its order of names has a row of another domain"
        );
    }
    check::ascending(names, rows.map(|rank| order.get(rank)))
}

/// A domain, to be written.
#[derive(Debug)]
pub struct Domain<'d> {
    /// What its values are.
    pub kind: Kind,
    /// Its name in messages.
    pub name: String,
    /// Each as its name, and for a record type the set term of it and its descendants.
    pub members: Vec<(&'d str, TermId)>,
    /// Each as its name, the set term of the members that have it, and the type of its value.
    pub features: Vec<(&'d str, TermId, Type)>,
}

/// The rows from `first` on that these names get, in the byte order of the names.
fn by_name<'n>(names: impl Iterator<Item = &'n str>, first: usize) -> Vec<u32> {
    let mut rows: Vec<_> = names.zip(first as u32..).collect();
    rows.sort_unstable();
    rows.into_iter().map(|(_, row)| row).collect()
}

impl TypesWriter {
    /// The section with these domains, and this type of entries.
    pub fn new(root: Type, domains: &[Domain<'_>]) -> Self {
        let mut writer = TypesWriter {
            root: vec![root.domain.0, root.allows.0],
            ..TypesWriter::default()
        };
        for domain in domains {
            writer.push(domain);
        }
        writer
    }

    fn push(&mut self, domain: &Domain<'_>) {
        self.domain_kind.push(domain.kind as u32);
        self.domain_name.push(&domain.name);

        let names = domain.members.iter().map(|&(name, _)| name);
        self.member_order
            .extend(by_name(names, self.member_set.len()));
        for &(name, set) in &domain.members {
            self.member_name.push(name);
            self.member_set.push(set.0);
        }
        self.member_starts.end_at(self.member_set.len());

        let names = domain.features.iter().map(|&(name, ..)| name);
        self.feature_order
            .extend(by_name(names, self.feature_needs.len()));
        for &(name, needs, value) in &domain.features {
            self.feature_name.push(name);
            self.feature_needs.push(needs.0);
            self.feature_domain.push(value.domain.0);
            self.feature_allows.push(value.allows.0);
        }
        self.feature_starts.end_at(self.feature_needs.len());
    }
}
