//! Declared types, and paths through them.

use super::refusal::{Refusal, Result, require};
use ibl_syntax::ast::{Definition, Name, TypeBody, TypeRef};
use std::collections::BTreeSet;

/// Atoms by position in their type, record types by position in the source, or the two kinds of list.
pub type Set = u128;

pub const EMPTY_LIST: Set = 1;
pub const NON_EMPTY_LIST: Set = 2;
const FIRST: usize = usize::MAX;
const REST: usize = usize::MAX - 1;
/// The finite type `generator`.
const GENERATOR: usize = 0;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    String,
    Finite(usize),
    Record(usize),
    List(Box<Type>),
    /// What a generator describes: `in` and `out`.
    Firing,
}

/// One feature of a path.
#[derive(Clone, Debug)]
pub struct Step {
    pub feature: usize,
    /// What a value must be to have the feature.
    pub owners: Set,
    /// All that the feature's value may be.
    pub values: Set,
    pub ty: Type,
}

#[derive(Default)]
struct Record {
    name: String,
    descendants: Set,
    family: Set,
}

struct Finite {
    name: String,
    atoms: Vec<String>,
}

struct Feature {
    name: String,
    /// The record type that declares it.
    owner: usize,
    ty: Type,
}

#[derive(Default)]
pub struct Types {
    finite: Vec<Finite>,
    records: Vec<Record>,
    features: Vec<Feature>,
    root: usize,
}

fn distinct<'a>(names: impl IntoIterator<Item = &'a Name>) -> Result<()> {
    let mut seen = BTreeSet::new();
    for name in names {
        require(seen.insert(&name.text), name.span, "a name is given twice")?;
    }
    Ok(())
}

impl Types {
    pub fn declare(definitions: &[Definition]) -> Result<Types> {
        let mut types = Types {
            finite: vec![Finite {
                name: String::new(),
                atoms: vec!["none".into()],
            }],
            ..Types::default()
        };
        let mut names = Vec::new();
        let mut bodies = Vec::new();
        let mut roots = Vec::new();
        for definition in definitions {
            match definition {
                Definition::Generator(generator) => types.finite[GENERATOR]
                    .atoms
                    .push(generator.name.text.to_string()),
                Definition::Root(name) => roots.push(name),
                Definition::Type(definition) => {
                    names.push(&definition.name);
                    let name = definition.name.text.to_string();
                    match &definition.body {
                        TypeBody::Finite(atoms) => {
                            distinct(atoms)?;
                            let atoms = atoms.iter().map(|atom| atom.text.to_string()).collect();
                            types.finite.push(Finite { name, atoms });
                        }
                        TypeBody::Record { supers, features } => {
                            let own = 1 << types.records.len();
                            types.records.push(Record {
                                name,
                                descendants: own,
                                family: own,
                            });
                            bodies.push((supers, features));
                        }
                    }
                }
                _ => {}
            }
        }
        distinct(names)?;
        // Each round carries descendants and families one step further.
        for _ in 0..bodies.len() {
            for (child, (supers, _)) in bodies.iter().enumerate() {
                for name in supers.iter() {
                    let parent = types.record(name)?;
                    let below = types.records[child].descendants;
                    require(
                        below >> parent & 1 == 0,
                        name.span,
                        "a type inherits from itself",
                    )?;
                    types.records[parent].descendants |= below;
                    let family = types.records[parent].family | types.records[child].family;
                    types.records[parent].family = family;
                    types.records[child].family = family;
                }
            }
        }
        for (owner, (_, features)) in bodies.iter().enumerate() {
            for (name, ty) in features.iter() {
                require(
                    types.step(&Type::Record(owner), &name.text).is_none(),
                    name.span,
                    "a feature is repeated",
                )?;
                types.features.push(Feature {
                    name: name.text.to_string(),
                    owner,
                    ty: types.resolve(ty)?,
                });
            }
        }
        require(
            roots.len() == 1,
            Default::default(),
            "there must be one root",
        )?;
        types.root = types.record(roots[0])?;
        Ok(types)
    }

    pub fn record(&self, name: &Name) -> Result<usize> {
        let found = self
            .records
            .iter()
            .position(|record| record.name == name.text);
        found.ok_or(Refusal::Invalid(name.span, "no such record type"))
    }

    fn resolve(&self, ty: &TypeRef) -> Result<Type> {
        Ok(match ty {
            TypeRef::String => Type::String,
            TypeRef::Generator => Type::Finite(GENERATOR),
            TypeRef::List(member) => Type::List(Box::new(self.resolve(member)?)),
            TypeRef::Named(name) => match self
                .finite
                .iter()
                .position(|finite| finite.name == name.text)
            {
                Some(finite) => Type::Finite(finite),
                None => Type::Record(self.record(name)?),
            },
        })
    }

    pub fn root(&self) -> Type {
        Type::Record(self.root)
    }

    /// The atoms of a finite type; other types have none.
    pub fn atoms(&self, ty: &Type) -> &[String] {
        if let Type::Finite(finite) = ty {
            &self.finite[*finite].atoms
        } else {
            &[]
        }
    }

    /// All that a value of this type may be.
    pub fn all(&self, ty: &Type) -> Set {
        match ty {
            Type::String | Type::Firing => 1,
            Type::Finite(_) => (1 << self.atoms(ty).len()) - 1,
            Type::Record(record) => self.records[*record].descendants,
            Type::List(_) => EMPTY_LIST | NON_EMPTY_LIST,
        }
    }

    /// What a name allows, if it is an atom of `ty` or a type of its family.
    pub fn named(&self, ty: &Type, name: &str) -> Option<Set> {
        match ty {
            Type::Record(record) => {
                let named = self.records.iter().find(|named| named.name == name)?;
                (named.family == self.records[*record].family).then_some(named.descendants)
            }
            _ => self
                .atoms(ty)
                .iter()
                .position(|atom| atom == name)
                .map(|atom| 1 << atom),
        }
    }

    /// An atom, or a record type without its descendants.
    pub fn member(&self, ty: &Type, name: &str) -> Set {
        let member = match ty {
            Type::Record(_) => self.records.iter().position(|record| record.name == name),
            _ => self.atoms(ty).iter().position(|atom| atom == name),
        };
        member.map_or(0, |member| 1 << member)
    }

    pub fn can_equate(&self, left: &Type, right: &Type) -> bool {
        match (left, right) {
            (Type::Record(left), Type::Record(right)) => {
                self.records[*left].family == self.records[*right].family
            }
            _ => left == right,
        }
    }

    pub fn step(&self, from: &Type, name: &str) -> Option<Step> {
        let (feature, owners, ty) = match (from, name) {
            (Type::List(member), "first") => (FIRST, NON_EMPTY_LIST, (**member).clone()),
            (Type::List(_), "rest") => (REST, NON_EMPTY_LIST, from.clone()),
            (Type::Firing, "in") => (0, 1, self.root()),
            (Type::Firing, "out") => (1, 1, self.root()),
            (Type::Record(record), _) => {
                let family = self.records[*record].family;
                let at = self
                    .features
                    .iter()
                    .position(|known| known.name == name && family >> known.owner & 1 == 1)?;
                let Feature { owner, ty, .. } = &self.features[at];
                (at, self.records[*owner].descendants, ty.clone())
            }
            _ => return None,
        };
        Some(Step {
            feature,
            owners,
            values: self.all(&ty),
            ty,
        })
    }

    pub fn path(&self, from: &Type, names: &[Name]) -> Result<Vec<Step>> {
        let mut steps: Vec<Step> = Vec::new();
        for name in names {
            let step = self.step(steps.last().map_or(from, |step| &step.ty), &name.text);
            steps.push(step.ok_or(Refusal::Invalid(name.span, "no such feature"))?);
        }
        Ok(steps)
    }

    /// The feature `gener`, if the root type has it and it names generators.
    pub fn gener(&self) -> Option<Step> {
        let root = self.root();
        self.step(&root, "gener")
            .filter(|step| step.ty == Type::Finite(GENERATOR) && step.owners >> self.root & 1 == 1)
    }
}
