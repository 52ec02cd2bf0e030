//! Classes, words and generators, with their descriptions checked against the types.

use crate::context::budget::Total;
use crate::context::limits::{MAX_ERRORS, MAX_KEYS};
use crate::context::{Step, unless};
use crate::front::definitions::{Definitions, chain, sort};
use crate::front::sections::Sections;
use compact_str::CompactString;
use ibl_format::container::FormatError;
use ibl_format::macros::MacrosWriter;
use ibl_format::mappings::Mappings;
use ibl_format::types::Types;
use ibl_format::{FeatureId, TermId};
use ibl_syntax::ast::{self, Definition};
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::{Arena, Checker, Kind, Layer, Members, Schema, Subject, Type};
use rustc_hash::FxHashMap;

ibl_format::index! {
    /// A class or a word: the written ones in their order, then the generated ones.
    ClassId
}
ibl_format::index! {
    /// A distinct list of direct superclasses.
    SupersId
}

/// A source without any definition is the lexicon without words.
const EMPTY: &str = "type entry = [form: string]. root entry.";

/// The feature structures of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Body {
    /// What holds in every element.
    pub main: TermId,
    /// A list of at least one.
    pub variants: TermId,
    /// The list of the atomic defaults.
    pub defaults: TermId,
}

/// A class or a word, written or generated.
pub struct Class {
    /// Its name.
    pub name: CompactString,
    /// Where its name is, or for a generated word that of the written word that it comes from.
    pub span: Span,
    /// Whether it is a word.
    pub lexical: bool,
    /// The type that it describes.
    pub ty: Type,
    /// Its direct superclasses.
    pub supers: SupersId,
    /// A word's terms have slots for its strings, so that words which differ only in those have one body.
    pub body: Body,
    /// A word's strings, by their slots.
    pub strings: Box<[CompactString]>,
    /// The word that it was generated from.
    pub source: Option<ClassId>,
    /// How many feature structures it has in the paper's count: a main, a default, and each variant.
    pub structures: u32,
}

/// A direct superclass, and where it is located.
pub type Super = (ClassId, Vec<FeatureId>);

pub struct Generator {
    pub name: CompactString,
    pub span: Span,
    pub supers: SupersId,
    /// `gener` is this generator.
    pub chosen: TermId,
    pub description: TermId,
    /// Whether it fires at lookup.
    pub delayed: bool,
}

/// The sections that give terms their meaning.
pub struct Declarations {
    /// The section `types`.
    pub types: Vec<u8>,
    /// The section `mappings`.
    pub mappings: Vec<u8>,
    /// The section `macros`.
    pub macros: MacrosWriter,
    /// The terms that the types refer to. Every table of terms starts with them.
    pub terms: Layer,
}

/// All definitions of a lexicon as terms.
pub struct Hierarchy {
    /// The path of each key.
    pub keys: Vec<Vec<FeatureId>>,
    /// By their numbers.
    pub classes: Vec<Class>,
    /// The distinct lists of direct superclasses.
    pub supers: Vec<Vec<Super>>,
    /// The written classes, each after its superclasses.
    pub top_down: Vec<ClassId>,
    /// Whether some predicate has a call among its operands.
    pub has_calls: bool,
    /// Empty if the root type has no `gener`.
    pub generators: Vec<Generator>,
    /// `gener` is `none`.
    pub no_generator: TermId,
    /// For each class that has defaults: where the constraint of each atomic one is written.
    pub default_spans: FxHashMap<ClassId, Vec<Span>>,
}

pub fn too_large(error: impl Into<FormatError>) -> Vec<Diagnostic> {
    vec![Diagnostic::unplaced(error.into().to_string())]
}

impl Declarations {
    /// The view of the types and the mappings.
    pub fn schema(&self) -> Step<Schema<'_>> {
        let types = Types::read(&self.types);
        let mappings = Mappings::read(&self.mappings);
        Ok(Schema {
            types: types.map_err(too_large)?,
            mappings: mappings.map_err(too_large)?,
        })
    }
}

/// Checks all definitions, and gives them with the terms that they refer to.
///
/// `texts` has the text of each file whose tree may be [lean](super::sections).
pub fn check(
    all: &[Definition],
    texts: &[&str],
) -> Step<(Declarations, Hierarchy, Arena<'static>)> {
    if all.is_empty() {
        return check(&ibl_syntax::parse_file(EMPTY, 0).0, &[]);
    }
    let mut errors = Vec::new();
    let mut terms = Arena::default();
    let definitions =
        Definitions::new(all, &mut errors).map_err(|more| [more, errors.clone()].concat())?;
    let generators: Vec<_> = definitions
        .generators
        .iter()
        .map(|generator| &generator.name)
        .collect();
    let declared = ibl_unify::declare(
        &definitions.types,
        definitions.root,
        &generators,
        &mut terms,
    );
    let declared = declared.map_err(|more| [more, errors.clone()].concat())?;
    let declarations = Declarations {
        types: declared.data.write().map_err(too_large)?.1,
        mappings: super::mappings::table(&definitions, &mut errors)
            .write()
            .map_err(too_large)?
            .1,
        macros: definitions.macro_table().map_err(too_large)?,
        terms: terms.layer().clone(),
    };
    let schema = declarations.schema()?;
    let checker = Checker::new(&schema, terms, &definitions);

    let mut builder = Builder {
        schema: &schema,
        definitions: &definitions,
        texts,
        checker,
        errors,
        types: Vec::new(),
        supers: Vec::new(),
        lists: FxHashMap::default(),
        default_spans: FxHashMap::default(),
    };
    let hierarchy = builder.hierarchy(&declared.named);
    let errors = builder.errors;
    let terms = builder.checker.terms.into_layer();
    unless(
        errors,
        (
            declarations,
            hierarchy,
            Arena::on(&[], std::borrow::Cow::Owned(terms)),
        ),
    )
}

struct Builder<'a> {
    schema: &'a Schema<'a>,
    definitions: &'a Definitions<'a>,
    texts: &'a [&'a str],
    checker: Checker<'a>,
    errors: Vec<Diagnostic>,
    /// Per class: its type, unless that is wrong.
    types: Vec<Option<Type>>,
    supers: Vec<Vec<Super>>,
    lists: FxHashMap<Vec<Super>, SupersId>,
    default_spans: FxHashMap<ClassId, Vec<Span>>,
}

impl Builder<'_> {
    fn hierarchy(&mut self, named: &FxHashMap<CompactString, Type>) -> Hierarchy {
        let written = &self.definitions.classes.items;
        let keys = self.keys();
        self.types = written
            .iter()
            .map(|class| self.class_type(class, named))
            .collect();
        let mut classes = Vec::with_capacity(written.len());
        for (at, class) in written.iter().enumerate() {
            if self.errors.len() > 2 * MAX_ERRORS {
                break;
            }
            classes.extend(self.types[at].map(|ty| self.class(ClassId(at as u32), class, ty)));
            if let Err(limit) = Total::Terms.allows(self.checker.terms.layer().bytes().len()) {
                self.errors
                    .push(Diagnostic::error(class.name.span, limit.to_string()));
                break;
            }
        }
        let (generators, no_generator) = self.generators();
        let edge = |from: usize, nth: usize| {
            // An unknown superclass has its error, and stands here as an edge to a node without any.
            let name = &written.get(from)?.supers.get(nth)?.class;
            Some(
                self.definitions
                    .classes
                    .find(&name.text)
                    .unwrap_or(written.len() as u32),
            )
        };
        let sorted = sort(written.len() + 1, edge);
        for cycle in sorted.cycles {
            let name = |&at: &u32| &written[at as usize].name;
            let message = format!(
                "classes inherit from each other in a cycle: {}",
                chain(cycle.iter().map(name))
            );
            self.errors
                .push(Diagnostic::error(name(&cycle[0]).span, message));
        }
        let top_down = sorted
            .order
            .into_iter()
            .map(ClassId)
            .filter(|class| class.at() < written.len())
            .collect();
        Hierarchy {
            keys,
            classes,
            supers: std::mem::take(&mut self.supers),
            top_down,
            has_calls: self.checker.has_calls,
            generators,
            no_generator,
            default_spans: std::mem::take(&mut self.default_spans),
        }
    }

    fn keys(&mut self) -> Vec<Vec<FeatureId>> {
        let root = self.definitions.root;
        let mut keys = Vec::new();
        if self.definitions.keys.is_empty() {
            let form = self.schema.feature(self.schema.root().domain, "form");
            keys.extend(
                form.filter(|&form| {
                    self.schema.kind(self.schema.value_type(form).domain) == Kind::String
                })
                .map(|form| vec![form]),
            );
            if keys.is_empty() {
                let error = Diagnostic::error(
                    root.span,
                    format!("there is no `key`, and type `{root}` has no string `form`"),
                );
                self.errors.push(
                    error.help("name the path that words are looked up by, as in `key orth.`"),
                );
            }
        }
        for path in &self.definitions.keys {
            if self.errors.len() > 2 * MAX_ERRORS {
                break;
            }
            match self.checker.path(path) {
                Err(error) => self.errors.push(*error),
                Ok((_, ty)) if self.schema.kind(ty.domain) != Kind::String => {
                    let message = format!(
                        "a key is a string, and `{path}` has type `{}`",
                        self.schema.type_name(ty)
                    );
                    self.errors.push(Diagnostic::error(path.span(), message));
                }
                Ok((features, _)) if keys.contains(&features) => {}
                Ok(_) if keys.len() == MAX_KEYS => {
                    self.errors.push(Diagnostic::error(
                        path.span(),
                        format!("the limit on keys is {MAX_KEYS}"),
                    ));
                }
                Ok((features, _)) => keys.push(features),
            }
        }
        keys
    }

    fn class_type(
        &mut self,
        class: &ast::Class,
        named: &FxHashMap<CompactString, Type>,
    ) -> Option<Type> {
        let root = self.schema.root();
        let Some(name) = &class.ty else {
            return Some(root);
        };
        let Some(&ty) = named.get(&name.text) else {
            let error = Diagnostic::error(name.span, format!("unknown type `{name}`"));
            let candidates = named.keys().take(if self.errors.len() < MAX_ERRORS {
                usize::MAX
            } else {
                0
            });
            self.errors
                .push(error.suggest(&name.text, candidates.map(CompactString::as_str)));
            return None;
        };
        let members = |ty: Type| self.checker.terms.members(ty.allows).unwrap_or_default();
        if class.lexical
            && (ty.domain != root.domain || !members(ty).without(&members(root)).is_empty())
        {
            let word = &class.name;
            let root = self.definitions.root;
            let message = format!(
                "word `{word}` has type `{name}`, which is not the root type `{root}` or a subtype"
            );
            self.errors.push(Diagnostic::error(name.span, message));
            return None;
        }
        Some(ty)
    }

    fn class(&mut self, id: ClassId, class: &ast::Class, ty: Type) -> Class {
        let supers = self.supers(&class.name, ty, &class.supers);
        let checker = &mut self.checker;
        checker.slots = class.lexical.then(Vec::new);
        let Sections {
            mut mains,
            mut variants,
            defaults,
            default_spans,
            ..
        } = Sections::check(class, self.texts, checker, &mut self.errors);
        let structures =
            u32::from(!mains.is_empty()) + u32::from(!defaults.is_empty()) + variants.len() as u32;
        if !defaults.is_empty() {
            self.default_spans.insert(id, default_spans);
        }
        if ty != self.schema.root() {
            mains.insert(0, ty.allows);
        }
        if variants.is_empty() {
            variants.push(TermId::ANY);
        }
        let terms = &mut checker.terms;
        let variants = terms.list_of(&variants);
        let body = Body {
            main: terms.all(mains),
            variants,
            defaults: terms.list_of(&defaults),
        };
        let name = class.name.text.clone();
        let strings = checker.slots.take().unwrap_or_default().into();
        Class {
            name,
            span: class.name.span,
            lexical: class.lexical,
            ty,
            supers,
            body,
            strings,
            source: None,
            structures,
        }
    }

    /// Checks the superclasses of something that describes a `ty`, and makes that the checker's subject.
    fn supers(&mut self, heir: &ast::Name, ty: Type, written: &[ast::Super]) -> SupersId {
        self.checker.subject = Subject::Class(ty);
        let list: Vec<_> = written
            .iter()
            .filter_map(|written| self.superclass(heir, ty, written))
            .collect();
        self.lists.get(&list).copied().unwrap_or_else(|| {
            self.supers.push(list.clone());
            *self
                .lists
                .entry(list)
                .or_insert(SupersId(self.supers.len() as u32 - 1))
        })
    }

    fn superclass(
        &mut self,
        heir: &ast::Name,
        ty: Type,
        ast::Super { class: name, at }: &ast::Super,
    ) -> Option<Super> {
        let Some(class) = self.definitions.classes.find(&name.text).map(ClassId) else {
            self.definitions
                .classes
                .unknown("class", name, &mut self.errors);
            return None;
        };
        if self.errors.len() > 2 * MAX_ERRORS {
            return None;
        }
        let place = at
            .as_ref()
            .map_or(Ok((Vec::new(), ty)), |path| self.checker.path(path));
        let (location, found) = place.map_err(|error| self.errors.push(*error)).ok()?;
        let wanted = self.types[class.at()]?;
        if wanted.domain != found.domain {
            let wanted = self.schema.type_name(wanted);
            let found = self.schema.type_name(found);
            let start = format!("class `{name}` has type `{wanted}`, and");
            self.errors.push(match at {
                Some(path) => Diagnostic::error(
                    name.span.to(path.span()),
                    format!("{start} `{path}` has type `{found}`"),
                ),
                None => {
                    Diagnostic::error(name.span, format!("{start} `{heir}` has type `{found}`"))
                        .help(format!("say where it belongs: `inherit {name} at PATH`"))
                }
            });
        }
        Some((class, location))
    }

    fn generators(&mut self) -> (Vec<Generator>, TermId) {
        let schema = self.schema;
        let root = self.schema.root();
        let is_generator = |&feature: &FeatureId| {
            let members = |set| self.checker.terms.members(set).unwrap_or_default();
            let domain = schema.value_type(feature).domain;
            ibl_unify::is_generator_domain(domain)
                && members(root.allows)
                    .without(&members(schema.needs(feature)))
                    .is_empty()
        };
        let gener = schema.feature(root.domain, "gener").filter(is_generator);
        let choose = |terms: &mut Arena<'_>, atom| {
            let set = terms.set(&Members::one(atom));
            terms.under(gener.as_slice(), set)
        };
        let mut generators = Vec::new();
        for (written, atom) in self.definitions.generators.iter().zip(1..) {
            let supers = self.supers(&written.name, root, &written.supers);
            self.checker.subject = Subject::Generator;
            let description = self
                .checker
                .description(&written.description, &mut self.errors);
            let name = written.name.text.clone();
            let chosen = choose(&mut self.checker.terms, atom);
            generators.push(Generator {
                name,
                span: written.name.span,
                supers,
                chosen,
                description,
                delayed: written.delayed,
            });
        }
        generators.retain(|_| gener.is_some());
        (generators, choose(&mut self.checker.terms, 0))
    }
}

impl Hierarchy {
    /// The words, written and generated.
    pub fn words(&self) -> impl Iterator<Item = ClassId> + Clone {
        (0..self.classes.len() as u32)
            .map(ClassId)
            .filter(|&class| self[class].lexical)
    }
}

impl std::ops::Index<ClassId> for Hierarchy {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.classes[class.at()]
    }
}

impl Class {
    /// The strings for the slots of its body.
    pub fn slots(&self) -> impl Iterator<Item = &[u8]> {
        self.strings.iter().map(|string| string.as_bytes())
    }
}
