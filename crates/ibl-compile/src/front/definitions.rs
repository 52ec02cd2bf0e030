//! Definitions sorted into their name spaces, and the checks that need no types.

use crate::context::{Step, unless};
use ibl_format::container::FormatError;
use ibl_format::macros::MacrosWriter;

use ibl_syntax::ast::{Class, Definition, Generator, Mapping, Name, Path, TypeDefinition, Value};
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::Macros;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// The definitions of each kind, in written order. Names are distinct within a kind.
pub(crate) struct Definitions<'d> {
    pub types: Vec<&'d TypeDefinition>,
    pub root: &'d Name,
    pub keys: Vec<&'d Path>,
    pub macros: Space<'d, (&'d Name, &'d Value)>,
    pub mappings: Vec<&'d Mapping>,
    pub classes: Space<'d, &'d Class>,
    pub generators: Vec<&'d Generator>,
}

/// A name space.
pub(crate) struct Space<'d, T> {
    pub items: Vec<T>,
    names: FxHashMap<&'d str, (u32, Span)>,
}

impl<'d, T> Space<'d, T> {
    fn new() -> Self {
        Space {
            items: Vec::new(),
            names: FxHashMap::default(),
        }
    }

    fn add(&mut self, what: &str, name: &'d Name, item: T, errors: &mut Vec<Diagnostic>) {
        let next = self.items.len() as u32;
        match *self.names.entry(&name.text).or_insert((next, name.span)) {
            (number, _) if number == next => self.items.push(item),
            (_, first) => {
                let error =
                    Diagnostic::error(name.span, format!("{what} `{name}` is defined twice"));
                errors.push(error.also(first, "first defined here"));
            }
        }
    }

    /// The position of the item of this name.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.names.get(name).map(|&(number, _)| number)
    }

    /// The error for a name that is not there. Suggestions cost a pass over all names, so only early errors get them.
    pub fn unknown(&self, what: &str, name: &Name, errors: &mut Vec<Diagnostic>) {
        let candidates =
            self.names
                .keys()
                .copied()
                .take(if errors.len() < 20 { usize::MAX } else { 0 });
        errors.push(
            Diagnostic::error(name.span, format!("unknown {what} `{name}`"))
                .suggest(&name.text, candidates),
        );
    }
}

impl Macros for Definitions<'_> {
    fn value(&self, name: &str) -> Option<Cow<'_, Value>> {
        Some(Cow::Borrowed(
            self.macros.items[self.macros.find(name)? as usize].1,
        ))
    }

    fn names(&self) -> Vec<&str> {
        self.macros.names.keys().copied().collect()
    }
}

impl<'d> Definitions<'d> {
    /// Sorts the definitions. Errors that leave the rest worth checking go to `errors`.
    pub fn new(all: &'d [Definition], errors: &mut Vec<Diagnostic>) -> Step<Self> {
        let mut types = Space::new();
        let mut macros = Space::new();
        let mut mappings = Space::new();
        let mut classes = Space::new();
        let mut generators = Space::new();
        let mut keys = Vec::new();
        let mut root = None::<&Name>;
        for definition in all {
            match definition {
                Definition::Include(_) | Definition::Spelling(_) | Definition::Compound(_) => {}
                Definition::Type(ty) => types.add("type", &ty.name, ty, errors),
                Definition::Key(path) => keys.push(path),
                Definition::Macro(name, value) => macros.add("macro", name, (name, value), errors),
                Definition::Mapping(Mapping { name, .. }) if ibl_unify::is_built_in(&name.text) => {
                    errors.push(Diagnostic::error(
                        name.span,
                        format!("`{name}` is a built-in predicate, and cannot name a mapping"),
                    ));
                }
                Definition::Mapping(mapping) => {
                    mappings.add("mapping", &mapping.name, mapping, errors)
                }
                Definition::Class(class) => {
                    classes.add(
                        if class.lexical { "word" } else { "class" },
                        &class.name,
                        class,
                        errors,
                    );
                }
                Definition::Generator(Generator { name, .. }) if name.text == "none" => {
                    errors.push(Diagnostic::error(
                        name.span,
                        "`none` stands for no generator, and cannot name one",
                    ));
                }
                Definition::Generator(generator) => {
                    generators.add("generator", &generator.name, generator, errors)
                }
                Definition::Root(name) => errors.extend(root.replace(name).map(|first| {
                    Diagnostic::error(name.span, "a lexicon has only one `root`")
                        .also(first.span, "first given here")
                })),
            }
        }
        let no_root = || {
            let error = Diagnostic::error(Span::default(), "the lexicon has no `root`");
            vec![error.help("name the type of its entries, as in `root entry.`")]
        };
        let root = root.ok_or_else(no_root)?;
        let mut mappings = mappings.items;
        mappings.sort_by_key(|mapping| &mapping.name.text);
        let definitions = Definitions {
            types: types.items,
            root,
            keys,
            macros,
            mappings,
            classes,
            generators: generators.items,
        };
        definitions.check_macros().map(|()| definitions)
    }

    /// Queries may use any macro, so those that the source does not use must be sound as well.
    fn check_macros(&self) -> Step<()> {
        let macros = &self.macros;
        let mut errors = Vec::new();
        let mut uses = vec![Vec::new(); macros.items.len()];
        for (&(_, value), uses) in macros.items.iter().zip(&mut uses) {
            value.walk(&mut |value| {
                if let Value::Macro(name) = value {
                    macros.find(&name.text).map_or_else(
                        || macros.unknown("macro", name, &mut errors),
                        |to| uses.push(to),
                    );
                }
            });
        }
        for cycle in sort(uses.len(), |from, nth| uses[from].get(nth).copied()).cycles {
            let name = |&at: &u32| macros.items[at as usize].0;
            let message = format!(
                "macro `{}` is defined by itself: {}",
                name(&cycle[0]),
                chain(cycle.iter().map(name))
            );
            errors.push(Diagnostic::error(name(&cycle[0]).span, message));
        }
        unless(errors, ())
    }

    pub fn macro_table(&self) -> Result<MacrosWriter, FormatError> {
        let mut macros: Vec<_> = self
            .macros
            .items
            .iter()
            .map(|(name, value)| (&*name.text, value.to_string()))
            .collect();
        macros.sort_unstable();
        MacrosWriter::new(&macros)
    }
}

/// Names joined by arrows. The middle of a very long chain is left out.
pub(crate) fn chain(names: impl Iterator<Item = impl ToString>) -> String {
    let mut names: Vec<_> = names.map(|name| name.to_string()).collect();
    if names.len() > 40 {
        names.splice(20..names.len() - 10, ["…".into()]);
    }
    names.join(" -> ")
}

pub struct Sorted {
    /// Every node, after those that it points to unless they are on a cycle.
    pub order: Vec<u32>,
    /// Some cycles, if there are any. Each ends with its first node.
    pub cycles: Vec<Vec<u32>>,
}

/// Sorts a graph whose `edge(from, nth)` gives each node's successors.
pub fn sort(nodes: usize, edge: impl Fn(usize, usize) -> Option<u32>) -> Sorted {
    let mut seen = vec![false; nodes];
    let mut open = vec![false; nodes];
    let mut sorted = Sorted {
        order: Vec::new(),
        cycles: Vec::new(),
    };
    let mut path = Vec::new();
    for start in 0..nodes {
        path.extend((!seen[start]).then_some((start, 0)));
        while let Some((node, nth)) = path.last_mut() {
            (seen[*node], open[*node]) = (true, true);
            *nth += 1;
            match edge(*node, *nth - 1).map(|next| next as usize) {
                None => {
                    open[*node] = false;
                    sorted.order.extend(path.pop().map(|(node, _)| node as u32));
                }
                Some(next) if !seen[next] => path.push((next, 0)),
                Some(next) if open[next] && sorted.cycles.len() < 10 => {
                    let cycle = path
                        .iter()
                        .map(|&(node, _)| node)
                        .skip_while(|&node| node != next)
                        .chain([next]);
                    sorted.cycles.push(cycle.map(|node| node as u32).collect());
                }
                Some(_) => {}
            }
        }
    }
    sorted
}
