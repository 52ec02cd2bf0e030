//! The table of terms: first each term alone, and then each use of one against the types.

use ibl_format::term::{Items, PRELUDE, Predicate, ReadTerms, Term, flag};
use ibl_format::{Checked, DomainId, FeatureId, Flaw, TermId, require};
use ibl_syntax::MAX_STRING;
use ibl_unify::{Kind, Schema};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Terms<'t> {
    bytes: &'t [u8],
    schema: &'t Schema<'t>,
    /// Per offset: whether a term starts there.
    starts: Vec<bool>,
    /// For each term with slots, how many strings it needs.
    slots: FxHashMap<TermId, u32>,
    typed: FxHashSet<(TermId, DomainId)>,
    calls: FxHashSet<(TermId, DomainId)>,
    paths: FxHashSet<TermId>,
}

impl<'t> Terms<'t> {
    /// Reads the terms in order. Each refers only to terms before it, so there is no cycle among them.
    pub fn scan(bytes: &'t [u8], schema: &'t Schema<'t>) -> Checked<Self> {
        require!(
            bytes.starts_with(&PRELUDE),
            "it does not start with the five fixed terms"
        );

        let mut terms = Terms {
            bytes,
            schema,
            starts: vec![false; bytes.len()],
            slots: FxHashMap::default(),
            typed: FxHashSet::default(),
            calls: FxHashSet::default(),
            paths: FxHashSet::default(),
        };
        let mut id = TermId::ANY;
        while id.at() < bytes.len() {
            let cut = |_| {
                Flaw("it is cut short, or refers to itself or a later term, which could close a cycle".into())
            };
            let next = bytes
                .after(id)
                .map_err(cut)
                .and_then(|next| terms.read(id).map(|()| next));
            id = next.map_err(|flaw| flaw.at(format_args!("the term at {}", id.0)))?;
        }
        Ok(terms)
    }

    fn read(&mut self, id: TermId) -> Checked {
        let mut flags = 0;
        let mut slots = 0;
        let mut children = Vec::new();
        match self.bytes.term(id)? {
            Term::Any | Term::Fail | Term::Root | Term::Out | Term::Here => {
                require!(id.at() < PRELUDE.len(), "it repeats a fixed term");
                flags = self.bytes.flags(id);
            }
            Term::Step(parent, _) => children.push(parent),
            Term::At(path, value) => children.extend([path, value]),
            Term::Slot(slot) => (flags, slots) = (flag::SLOT, slot.saturating_add(1)),
            Term::Set(bits) => require!(bits != 0, "its set is empty"),
            Term::Ranges(mut items) => {
                require!(items.left > 0, "its set is empty");
                let mut previous = None;
                while let Some((start, end)) = self.bytes.next_range(&mut items)? {
                    require!(
                        previous.replace(end) < Some(start),
                        "its ranges touch or do not ascend"
                    );
                }
            }
            Term::Text(items) => {
                let text = self.bytes.text(items);
                require!(
                    str::from_utf8(text).is_ok() && text.len() <= MAX_STRING,
                    "its string is not UTF-8, or too long"
                );
            }
            Term::Record(mut items) => {
                let mut previous = None;
                while let Some((feature, value)) = self.bytes.next_feature(&mut items)? {
                    require!(
                        previous.replace(feature) < Some(feature),
                        "its features do not ascend"
                    );
                    children.push(value);
                }
            }
            Term::Or(items) => (flags, children) = (flag::OR, self.bytes.collect(items)?),
            Term::All(items) | Term::List(items) | Term::Predicate(_, items) => {
                children = self.bytes.collect(items)?
            }
        }
        for child in children {
            self.get(child)?;
            (flags, slots) = (
                flags | self.bytes.flags(child),
                slots.max(self.slots(child)),
            );
        }
        require!(
            self.bytes[id.at()] & 0xF0 == flags,
            "its flags do not say what it holds"
        );
        if slots > 0 {
            self.slots.insert(id, slots);
        }
        self.starts[id.at()] = true;
        Ok(())
    }

    fn get(&self, id: TermId) -> Checked<Term> {
        require!(
            self.starts.get(id.at()) == Some(&true),
            "it refers to offset {}, where no term starts",
            id.0
        );
        Ok(self.bytes.term(id)?)
    }

    /// How many strings a term needs for its slots.
    pub fn slots(&self, id: TermId) -> u32 {
        self.slots.get(&id).copied().unwrap_or(0)
    }

    /// A set of members of a domain.
    pub fn set(&mut self, id: TermId, domain: DomainId) -> Checked {
        require!(
            matches!(self.get(id)?, Term::Set(_) | Term::Ranges(_)),
            "the term at {} is not a set",
            id.0
        );
        self.describes(id, domain)
    }

    /// A description of an entry.
    pub fn entry(&mut self, id: TermId) -> Checked {
        self.describes(id, self.schema.root().domain)
    }

    /// A list of descriptions of entries. Gives its length.
    pub fn entries(&mut self, id: TermId) -> Checked<u32> {
        let Term::List(items) = self.get(id)? else {
            return Err(Flaw(format!("the term at {} is not a list", id.0)));
        };
        if self.typed.insert((id, DomainId(u32::MAX))) {
            self.bytes
                .collect(items)?
                .into_iter()
                .try_for_each(|item| self.entry(item))?;
        }
        Ok(items.left)
    }

    /// A path from the root. Gives the domain that it leads to.
    pub fn path(&mut self, id: TermId) -> Checked<DomainId> {
        let end = |terms: &Self, id: TermId| match terms.get(id)? {
            Term::Root => Ok(terms.schema.root().domain),
            Term::Step(_, feature) => Ok(terms.schema.value_type(feature).domain),
            _ => Err(Flaw(format!("the term at {} is not a path", id.0))),
        };
        let mut step = id;
        while let Term::Step(parent, feature) = self.get(step)?
            && self.paths.insert(step)
        {
            self.has_feature(end(self, parent)?, feature)?;
            step = parent;
        }
        end(self, id)
    }

    fn has_feature(&self, domain: DomainId, feature: FeatureId) -> Checked {
        require!(
            self.schema.feature_rows(domain).contains(&feature.0),
            "its type has no feature {}",
            feature.0
        );
        Ok(())
    }

    fn describes(&mut self, id: TermId, domain: DomainId) -> Checked {
        self.get(id)?;
        let mut todo = vec![(id, domain)];
        while let Some((id, domain)) = todo.pop() {
            if self.typed.insert((id, domain)) {
                self.fits(id, domain, &mut todo).map_err(|flaw| {
                    flaw.at(format_args!(
                        "it uses the term at {} in section `terms`",
                        id.0
                    ))
                })?;
            }
        }
        Ok(())
    }

    /// Checks the top of a term, and adds its parts to `todo`.
    fn fits(
        &mut self,
        id: TermId,
        domain: DomainId,
        todo: &mut Vec<(TermId, DomainId)>,
    ) -> Checked {
        let is_string = self.schema.kind(domain) == Kind::String;
        let members = self.schema.member_count(domain);
        match self.get(id)? {
            Term::Any | Term::Fail | Term::Here => {}
            Term::Out | Term::List(_) => return Err(Flaw("it describes no value".into())),
            Term::Root | Term::Step(..) => {
                require!(self.path(id)? == domain, "its path leads to another type")
            }
            Term::Set(bits) => require!(
                bits.unbounded_shr(members) == 0,
                "its set has a member that its type lacks"
            ),
            Term::Ranges(mut items) => {
                while let Some((_, end)) = self.bytes.next_range(&mut items)? {
                    require!(end <= members, "its set has a member that its type lacks");
                }
            }
            Term::Text(_) | Term::Slot(_) => {
                require!(is_string, "it is a string, and its type is not")
            }
            Term::Record(mut items) => {
                while let Some((feature, value)) = self.bytes.next_feature(&mut items)? {
                    self.has_feature(domain, feature)?;
                    todo.push((value, self.schema.value_type(feature).domain));
                }
            }
            Term::All(items) | Term::Or(items) => {
                todo.extend(
                    self.bytes
                        .collect(items)?
                        .into_iter()
                        .map(|item| (item, domain)),
                );
            }
            Term::At(path, value) => todo.push((value, self.path(path)?)),
            Term::Predicate(operator, operands) => {
                self.predicate(operator.predicate(), operands, domain, false)?
            }
        }
        Ok(())
    }

    fn predicate(
        &mut self,
        predicate: Predicate,
        mut operands: Items,
        here: DomainId,
        is_call: bool,
    ) -> Checked {
        // A call lacks the last operand.
        let count = operands.left.saturating_add(is_call.into());
        let has_result = matches!(predicate, Predicate::Concat | Predicate::Mapping(_));
        require!(
            !is_call || has_result,
            "it calls a predicate that has no result"
        );
        let arity = count == 2 || count > 2 && predicate == Predicate::Concat;
        require!(arity, "its predicate has {} operands", operands.left);
        if let Predicate::Mapping(row) = predicate {
            require!(
                row < self.schema.mappings.count(),
                "there is no mapping {row}"
            );
        }
        while let Some(operand) = self.bytes.next(&mut operands)? {
            let domain = match self.get(operand)? {
                Term::Text(_) | Term::Slot(_) => continue,
                Term::Predicate(operator, inner) => {
                    if self.calls.insert((operand, here)) {
                        ibl_unify::recurse(|| {
                            self.predicate(operator.predicate(), inner, here, true)
                        })?;
                    }
                    continue;
                }
                Term::Here => here,
                _ => self.path(operand)?,
            };
            require!(
                self.schema.kind(domain) == Kind::String,
                "an operand of its predicate is not a string"
            );
        }
        Ok(())
    }
}
