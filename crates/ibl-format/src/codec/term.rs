//! Terms: the one encoding of descriptions and feature structures.
//!
//! A term says something about one node of a structure. It is a tag byte and then varints, and is named by its
//! offset. A term refers only to terms before it, so the table is a DAG. Paths start at the root of the entry, and
//! are the only way to share a value: two references to one term are still two values.

use crate::codec::varint;
use crate::{Damaged, FeatureId, Result, Section};

crate::index! {
    /// The offset of a term.
    TermId
}

impl TermId {
    /// Says nothing.
    pub const ANY: TermId = TermId(0);
    /// Never holds.
    pub const FAIL: TermId = TermId(1);
    /// The empty path.
    pub const ROOT: TermId = TermId(2);
    /// The root of a generator's output. It does not occur in archives.
    pub const OUT: TermId = TermId(3);
    /// As an operand, the node that the predicate stands at.
    pub const HERE: TermId = TermId(4);
}

/// The terms that every table starts with.
pub const PRELUDE: [u8; 5] = [
    tag::ANY,
    tag::FAIL,
    tag::ROOT | flag::PATH,
    tag::OUT | flag::PATH,
    tag::HERE,
];

/// The low four bits of a tag byte.
#[allow(missing_docs, reason = "one for each variant of `Term`")]
pub mod tag {
    pub const ANY: u8 = 0;
    pub const FAIL: u8 = 1;
    pub const ROOT: u8 = 2;
    pub const OUT: u8 = 3;
    pub const HERE: u8 = 4;
    pub const STEP: u8 = 5;
    pub const SET: u8 = 6;
    pub const RANGES: u8 = 7;
    pub const TEXT: u8 = 8;
    pub const SLOT: u8 = 9;
    pub const RECORD: u8 = 10;
    pub const ALL: u8 = 11;
    pub const OR: u8 = 12;
    pub const AT: u8 = 13;
    pub const PREDICATE: u8 = 14;
    pub const LIST: u8 = 15;
}

/// The high bits of a tag byte: what occurs in the term, at any depth.
pub mod flag {
    /// A disjunction.
    pub const OR: u8 = 0x10;
    /// A path.
    pub const PATH: u8 = 0x20;
    /// A slot.
    pub const SLOT: u8 = 0x40;
    /// All of them.
    pub const MASK: u8 = OR | PATH | SLOT;
}

/// A decoded term.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    /// Says nothing.
    Any,
    /// Never holds.
    Fail,
    /// The node is the root.
    Root,
    /// The node is the root of a generator's output.
    Out,
    /// The node is itself.
    Here,
    /// The node is the value of a feature of the node at a path.
    Step(TermId, FeatureId),
    /// The node is one of the members of its domain whose bits are set. Members from 63 on need `Ranges`.
    Set(u64),
    /// The node is a member in one of these half-open ranges, which ascend and do not touch.
    Ranges(Items),
    /// The node is this string.
    Text(Items),
    /// The node is a string of the word or of its plan.
    Slot(u32),
    /// The node has these features, in ascending order, with a term for each.
    Record(Items),
    /// Every term holds.
    All(Items),
    /// At least one term holds.
    Or(Items),
    /// The second term holds at the path that is the first.
    At(TermId, TermId),
    /// A predicate over operands, each a path, `Here`, `Text` or `Slot`.
    Predicate(Operator, Items),
    /// A sequence of terms that a table refers to. It says nothing about a node.
    List(Items),
}

/// A predicate or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Operator(pub u32);

/// What a predicate does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// Two strings are equal. Only its negation occurs.
    Equal,
    /// `concat`.
    Concat,
    /// `starts_with`.
    StartsWith,
    /// `ends_with`.
    EndsWith,
    /// The mapping in this row.
    Mapping(u32),
}

impl Operator {
    /// Encodes a predicate.
    pub fn new(predicate: Predicate, negated: bool) -> Self {
        let code = match predicate {
            Predicate::Equal => 0,
            Predicate::Concat => 1,
            Predicate::StartsWith => 2,
            Predicate::EndsWith => 3,
            Predicate::Mapping(row) => 4 + row,
        };
        Operator(code << 1 | u32::from(negated))
    }

    /// The predicate, without its negation.
    pub fn predicate(self) -> Predicate {
        match self.0 >> 1 {
            0 => Predicate::Equal,
            1 => Predicate::Concat,
            2 => Predicate::StartsWith,
            3 => Predicate::EndsWith,
            code => Predicate::Mapping(code - 4),
        }
    }

    /// Whether the predicate must be false.
    pub fn negated(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A cursor over the items of a term. It borrows nothing, so the table may grow while it is in use.
#[derive(Clone, Copy, Debug)]
pub struct Items {
    owner: TermId,
    at: u32,
    /// How many items are left: terms, pairs, or the bytes of a text.
    pub left: u32,
}

const DAMAGED: Damaged = Damaged(Section::Terms);

#[inline(always)]
fn child(bytes: &mut &[u8], owner: TermId) -> Result<TermId> {
    varint::take(bytes)
        .map(TermId)
        .filter(|&id| id < owner)
        .ok_or(DAMAGED)
}

#[inline(always)]
fn int(bytes: &mut &[u8]) -> Result<u32> {
    varint::take(bytes).ok_or(DAMAGED)
}

/// Decodes the terms of a table.
pub trait ReadTerms {
    /// The bytes from `offset` to at least the end of the term that lies there; none if it is out of range.
    fn tail(&self, offset: u32) -> &[u8];

    /// The [`flag`]s of a term.
    #[inline]
    fn flags(&self, id: TermId) -> u8 {
        self.tail(id.0).first().map_or(0, |tag| tag & flag::MASK)
    }

    /// The term at `id`.
    #[inline(always)]
    fn term(&self, id: TermId) -> Result<Term> {
        let whole = self.tail(id.0);
        let (tag, mut rest) = whole.split_first().ok_or(DAMAGED)?;
        let items = |mut rest: &[u8]| {
            // Every item takes a byte, so a false count cannot make a caller reserve or loop beyond the table's size.
            let left = varint::take(&mut rest)
                .filter(|&left| left as usize <= rest.len())
                .ok_or(DAMAGED)?;
            Ok(Items {
                owner: id,
                at: id.0.wrapping_add((whole.len() - rest.len()) as u32),
                left,
            })
        };
        Ok(match tag & 0x0F {
            tag::ANY => Term::Any,
            tag::FAIL => Term::Fail,
            tag::ROOT => Term::Root,
            tag::OUT => Term::Out,
            tag::HERE => Term::Here,
            tag::STEP => Term::Step(child(&mut rest, id)?, FeatureId(int(&mut rest)?)),
            tag::SET => Term::Set(varint::take_wide(&mut rest).ok_or(DAMAGED)?),
            tag::RANGES => Term::Ranges(items(rest)?),
            tag::TEXT => Term::Text(items(rest)?),
            tag::SLOT => Term::Slot(int(&mut rest)?),
            tag::RECORD => Term::Record(items(rest)?),
            tag::ALL => Term::All(items(rest)?),
            tag::OR => Term::Or(items(rest)?),
            tag::AT => Term::At(child(&mut rest, id)?, child(&mut rest, id)?),
            tag::PREDICATE => Term::Predicate(Operator(int(&mut rest)?), items(rest)?),
            _ => Term::List(items(rest)?),
        })
    }

    /// Reads the next item with `read`.
    #[inline(always)]
    fn item<T>(
        &self,
        items: &mut Items,
        read: impl FnOnce(&mut &[u8]) -> Result<T>,
    ) -> Result<Option<T>> {
        if items.left == 0 {
            return Ok(None);
        }
        let whole = self.tail(items.at);
        let mut rest = whole;
        let item = read(&mut rest)?;
        items.at = items.at.wrapping_add((whole.len() - rest.len()) as u32);
        items.left -= 1;
        Ok(Some(item))
    }

    /// The next term of a conjunction, disjunction, predicate or list.
    #[inline(always)]
    fn next(&self, items: &mut Items) -> Result<Option<TermId>> {
        let owner = items.owner;
        self.item(items, |bytes| child(bytes, owner))
    }

    /// The next feature of a record, with its value.
    #[inline(always)]
    fn next_feature(&self, items: &mut Items) -> Result<Option<(FeatureId, TermId)>> {
        let owner = items.owner;
        self.item(items, |bytes| {
            Ok((FeatureId(int(bytes)?), child(bytes, owner)?))
        })
    }

    /// The next range of a wide set.
    fn next_range(&self, items: &mut Items) -> Result<Option<(u32, u32)>> {
        self.item(items, |bytes| {
            Some((int(bytes)?, int(bytes)?))
                .filter(|(start, end)| start < end)
                .ok_or(DAMAGED)
        })
    }

    /// Where the term after this one starts.
    fn after(&self, id: TermId) -> Result<TermId> {
        // Where the varints start that have not been read, and how many there are.
        let (start, count) = match self.term(id)? {
            Term::Any | Term::Fail | Term::Root | Term::Out | Term::Here => (id.0 + 1, 0),
            Term::Set(_) | Term::Slot(_) => (id.0 + 1, 1),
            Term::Step(..) | Term::At(..) => (id.0 + 1, 2),
            Term::Text(items) => (items.at + items.left, 0),
            Term::Ranges(items) | Term::Record(items) => (items.at, 2 * items.left),
            Term::All(items) | Term::Or(items) | Term::Predicate(_, items) | Term::List(items) => {
                (items.at, items.left)
            }
        };
        let whole = self.tail(start);
        let mut rest = whole;
        for _ in 0..count {
            varint::take_wide(&mut rest).ok_or(DAMAGED)?;
        }
        Ok(TermId(start + (whole.len() - rest.len()) as u32))
    }

    /// The bytes of a text.
    #[inline]
    fn text(&self, items: Items) -> &[u8] {
        self.tail(items.at)
            .get(..items.left as usize)
            .unwrap_or_default()
    }

    /// The items of a term that must be a list.
    fn list(&self, id: TermId) -> Result<Items> {
        if let Term::List(items) = self.term(id)? {
            Ok(items)
        } else {
            Err(DAMAGED)
        }
    }

    /// All the terms that are left of `items`.
    fn collect(&self, mut items: Items) -> Result<Vec<TermId>> {
        std::iter::from_fn(|| self.next(&mut items).transpose()).collect()
    }

    /// The features of a path term, from the root down, and that root.
    fn path(&self, mut id: TermId) -> Result<(TermId, Vec<FeatureId>)> {
        let mut features = Vec::new();
        while let Term::Step(parent, feature) = self.term(id)? {
            features.push(feature);
            id = parent;
        }
        features.reverse();
        Ok((id, features))
    }
}

impl ReadTerms for [u8] {
    #[inline(always)]
    fn tail(&self, offset: u32) -> &[u8] {
        self.get(offset as usize..).unwrap_or_default()
    }
}
