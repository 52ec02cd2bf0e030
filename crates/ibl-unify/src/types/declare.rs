//! Type definitions to the tables of domains, members and features.

use crate::limits::{MAX_ERRORS, MAX_TYPE_RUNS};
use crate::terms::members::Stretch;
use crate::{Arena, Kind, Members, Type};
use compact_str::CompactString;
use ibl_format::types::{Domain, TypesWriter};
use ibl_format::{DomainId, TermId};
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::{Name, TypeBody, TypeDefinition, TypeRef};
use rustc_hash::FxHashMap;

/// The types of a lexicon.
#[derive(Debug)]
pub struct Declared {
    /// The tables.
    pub data: TypesWriter,
    /// Each named type.
    pub named: FxHashMap<CompactString, Type>,
}

const STRING: Type = Type {
    domain: DomainId(0),
    allows: TermId::ANY,
};

/// Whether a domain is that of the built-in type `generator`, whose atoms are `none` and then the generators in order.
pub fn is_generator_domain(domain: DomainId) -> bool {
    domain == DomainId(1)
}

struct Builder<'d, 't, 'a> {
    terms: &'t mut Arena<'a>,
    errors: Vec<Diagnostic>,
    domains: Vec<Domain<'d>>,
    named: FxHashMap<CompactString, Type>,
    lists: FxHashMap<Type, Type>,
    generator: Type,
}

/// Checks the definitions, whose names are distinct, and adds the terms that the tables need to `terms`.
pub fn declare(
    definitions: &[&TypeDefinition],
    root: &Name,
    generators: &[&Name],
    terms: &mut Arena<'_>,
) -> Result<Declared, Vec<Diagnostic>> {
    let domains = vec![Domain {
        kind: Kind::String,
        name: "string".into(),
        members: Vec::new(),
        features: Vec::new(),
    }];
    let (named, lists) = Default::default();
    let mut builder = Builder {
        terms,
        errors: Vec::new(),
        domains,
        named,
        lists,
        generator: STRING,
    };
    let atoms = ["none"]
        .into_iter()
        .chain(generators.iter().map(|name| name.text.as_str()));
    builder.generator = builder.domain(Kind::Finite, "generator".into(), atoms);
    for definition in definitions {
        if let TypeBody::Finite(atoms) = &definition.body {
            builder.finite(&definition.name, atoms);
        }
    }
    let records: Vec<_> = definitions
        .iter()
        .copied()
        .filter(|d| matches!(d.body, TypeBody::Record { .. }))
        .collect();
    builder.families(&records);
    if builder.errors.is_empty() {
        builder.features(&records);
        if builder
            .named(root)
            .is_some_and(|ty| builder.domains[ty.domain.at()].kind != Kind::Record)
        {
            builder.errors.push(Diagnostic::error(
                root.span,
                format!("the root type `{root}` is not a record type"),
            ));
        }
    }
    match builder.named.get(&root.text) {
        Some(&root) if builder.errors.is_empty() => Ok(Declared {
            data: TypesWriter::new(root, &builder.domains),
            named: builder.named,
        }),
        _ => Err(builder.errors),
    }
}

impl<'d> Builder<'d, '_, '_> {
    fn domain(&mut self, kind: Kind, name: String, members: impl Iterator<Item = &'d str>) -> Type {
        let members: Vec<_> = members.map(|name| (name, TermId::ANY)).collect();
        let allows = self.terms.set(&Members::of([(0, members.len() as u32)]));
        self.domains.push(Domain {
            kind,
            name,
            members,
            features: Vec::new(),
        });
        Type {
            domain: DomainId(self.domains.len() as u32 - 1),
            allows,
        }
    }

    /// Suggestions cost a pass over all names, so only early errors get them.
    fn candidates(&self) -> usize {
        if self.errors.len() < MAX_ERRORS {
            usize::MAX
        } else {
            0
        }
    }

    fn finite(&mut self, name: &Name, atoms: &'d [Name]) {
        let mut seen = FxHashMap::default();
        for atom in atoms {
            if let Some(first) = seen.insert(&atom.text, atom.span) {
                let message = format!("type `{name}` lists the atom `{atom}` twice");
                self.errors
                    .push(Diagnostic::error(atom.span, message).also(first, "first listed here"));
            }
        }
        let ty = self.domain(
            Kind::Finite,
            name.text.to_string(),
            atoms.iter().map(|atom| atom.text.as_str()),
        );
        self.named.insert(name.text.clone(), ty);
    }

    /// The direct subtypes and supertypes of each record type.
    fn links(&mut self, records: &[&TypeDefinition]) -> [Vec<Vec<usize>>; 2] {
        let index: FxHashMap<_, _> = records
            .iter()
            .enumerate()
            .map(|(i, d)| (d.name.text.as_str(), i))
            .collect();
        let mut below = vec![Vec::new(); records.len()];
        let mut above = vec![Vec::new(); records.len()];
        for (i, definition) in records.iter().enumerate() {
            let TypeBody::Record { supers, .. } = &definition.body else {
                continue;
            };
            for name in supers {
                if let Some(&parent) = index.get(name.text.as_str()) {
                    below[parent].push(i);
                    above[i].push(parent);
                } else if self.named.contains_key(&name.text) {
                    let message = format!(
                        "`{name}` is a finite type, and only record types can be inherited from"
                    );
                    self.errors.push(Diagnostic::error(name.span, message));
                } else {
                    let error = Diagnostic::error(name.span, format!("unknown type `{name}`"));
                    self.errors.push(
                        error.suggest(&name.text, index.keys().copied().take(self.candidates())),
                    );
                }
            }
        }
        [below, above]
    }

    fn families(&mut self, records: &[&'d TypeDefinition]) {
        let [below, above] = self.links(records);
        let mut waits: Vec<_> = above.iter().map(Vec::len).collect();
        let mut found = vec![false; records.len()];
        let mut sets = vec![Members::default(); records.len()];
        let mut runs = 0;
        for first in 0..records.len() {
            let mut family = Vec::new();
            let mut todo = vec![first];
            while let Some(ty) = todo.pop() {
                if !std::mem::replace(&mut found[ty], true) {
                    family.push(ty);
                    todo.extend(below[ty].iter().chain(&above[ty]));
                }
            }
            family.sort_unstable();
            // Depth first from the top, so that the descendants of a type are mostly one range.
            let mut order = Vec::new();
            todo.extend(family.iter().rev().filter(|&&ty| above[ty].is_empty()));
            while let Some(ty) = todo.pop() {
                order.push(ty);
                for &subtype in below[ty].iter().rev() {
                    waits[subtype] -= 1;
                    todo.extend((waits[subtype] == 0).then_some(subtype));
                }
            }
            if let Some(&stuck) = family.iter().find(|&&ty| waits[ty] > 0) {
                let parent =
                    |&ty: &usize| above[ty].iter().copied().find(|&parent| waits[parent] > 0);
                let start = std::iter::successors(Some(stuck), parent)
                    .nth(family.len())
                    .unwrap_or(stuck);
                let rest =
                    std::iter::successors(parent(&start), parent).take_while(|&ty| ty != start);
                let cycle: Vec<_> = [start]
                    .into_iter()
                    .chain(rest)
                    .chain([start])
                    .map(|ty| &*records[ty].name.text)
                    .collect();
                let message = format!(
                    "types inherit from each other in a cycle: {}",
                    cycle.join(" -> ")
                );
                self.errors
                    .push(Diagnostic::error(records[start].name.span, message));
            } else if let Some(&top) = order.first() {
                let names = order.iter().map(|&ty| records[ty].name.text.as_str());
                let domain = self
                    .domain(Kind::Record, records[top].name.text.to_string(), names)
                    .domain;
                for (member, &ty) in order.iter().enumerate().rev() {
                    runs += below[ty]
                        .iter()
                        .map(|&subtype| sets[subtype].stretches().len())
                        .sum::<usize>();
                    if runs > MAX_TYPE_RUNS {
                        let message = format!(
                            "the limit on multiple inheritance among types is {MAX_TYPE_RUNS} runs of subtypes"
                        );
                        return self
                            .errors
                            .push(Diagnostic::error(records[ty].name.span, message));
                    }
                    let descendants = below[ty]
                        .iter()
                        .flat_map(|&subtype| sets[subtype].stretches().iter().copied());
                    sets[ty] = Members::union(descendants.chain([Stretch::one(member as u32)]));
                    let allows = self.terms.set(&sets[ty]);
                    self.domains[domain.at()].members[member].1 = allows;
                    self.named
                        .insert(records[ty].name.text.clone(), Type { domain, allows });
                }
            }
        }
    }

    fn features(&mut self, records: &[&'d TypeDefinition]) {
        let mut seen = FxHashMap::default();
        for definition in records {
            let TypeBody::Record { features, .. } = &definition.body else {
                continue;
            };
            let owner = self.named[&definition.name.text];
            for (name, value) in features {
                if let Some(first) = seen.insert((owner.domain, &name.text), name.span) {
                    let message =
                        format!("feature `{name}` is declared twice in one family of types");
                    let error =
                        Diagnostic::error(name.span, message).also(first, "first declared here");
                    self.errors
                        .push(error.help("declare it once, in a type that both inherit from"));
                }
                let (value, _) = self.resolve(value);
                self.domains[owner.domain.at()]
                    .features
                    .push((&name.text, owner.allows, value));
            }
        }
    }

    fn named(&mut self, name: &Name) -> Option<Type> {
        let found = self.named.get(&name.text).copied();
        if found.is_none() {
            let known = self
                .named
                .keys()
                .map(CompactString::as_str)
                .chain(["string", "generator"]);
            let known = known.take(self.candidates());
            self.errors.push(
                Diagnostic::error(name.span, format!("unknown type `{name}`"))
                    .suggest(&name.text, known),
            );
        }
        found
    }

    /// The type, and its name.
    fn resolve(&mut self, reference: &TypeRef) -> (Type, String) {
        match reference {
            TypeRef::String => (STRING, "string".into()),
            TypeRef::Generator => (self.generator, "generator".into()),
            TypeRef::Named(name) => (self.named(name).unwrap_or(STRING), name.to_string()),
            TypeRef::List(member) => {
                let (member, name) = self.resolve(member);
                // Every level of a nested list repeats the name.
                let name = format!("list({name:.2000})");
                if !self.lists.contains_key(&member) {
                    let list = self.domain(Kind::List, name.clone(), ["<>", "<...>"].into_iter());
                    let filled = self.terms.set(&Members::one(1));
                    self.domains[list.domain.at()].features =
                        vec![("first", filled, member), ("rest", filled, list)];
                    self.lists.insert(member, list);
                }
                (self.lists[&member], name)
            }
        }
    }
}
