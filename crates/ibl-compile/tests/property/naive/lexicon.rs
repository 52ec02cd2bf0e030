//! Extensions, generators and lookup.

use super::branch::{Branch, distinct, unify};
use super::formula::{Formula, Names, Path, Reader, exists, type_of};
use super::precedence::{Classes, Member, class_named, members};
use super::refusal::{Refusal, Result, require};
use super::types::{Step, Type, Types};
use ibl_syntax::ast::{Class, Definition, Generator, Name, SectionKind, Super, Value};
use ibl_syntax::{Span, nfc, parse_description, parse_file, parse_path};
use std::collections::BTreeMap;
use std::slice::from_ref;

const LONGEST_CHAIN: usize = 8;
/// With more elements in a word, or more words generated from it, a case is given up.
const MAX_COUNT: usize = 40;

pub type Element = Vec<Branch>;

#[derive(Default)]
pub struct Lexicon {
    names: Names,
    classes: Classes,
    generators: Vec<Generator>,
    pub keys: Vec<String>,
    /// Each word's name and extension.
    pub words: Vec<(String, Vec<Element>)>,
}

/// What one class says.
#[derive(Default)]
struct Statements {
    mains: Vec<Formula>,
    variants: Vec<Formula>,
    defaults: Vec<Formula>,
}

fn define<T>(space: &mut BTreeMap<String, T>, name: Name, item: T) -> Result<()> {
    require(
        space.insert(name.text.to_string(), item).is_none(),
        name.span,
        "defined twice",
    )
}

fn syntax(_: ibl_syntax::Diagnostic) -> Refusal {
    Refusal::Invalid(Span::default(), "syntax")
}

impl Lexicon {
    /// Reads source text that has no `include`.
    pub fn build(text: &str) -> Result<Lexicon> {
        let lexicon = Lexicon::read(text)?;
        let mut words = Vec::new();
        for word in lexicon.classes.values().filter(|class| class.lexical) {
            words.extend(lexicon.family(word)?);
        }
        Ok(Lexicon { words, ..lexicon })
    }

    /// The places of the first error in a definition, or else of all words that have an error or are too large.
    pub fn faults(text: &str) -> Vec<Span> {
        match Lexicon::read(text) {
            Ok(lexicon) => {
                let faulty = lexicon
                    .classes
                    .values()
                    .filter(|class| class.lexical && lexicon.family(class).is_err());
                faulty.map(|word| word.name.span).collect()
            }
            Err(Refusal::Invalid(span, _)) => vec![span],
            Err(Refusal::TooLarge) => Vec::new(),
        }
    }

    fn read(text: &str) -> Result<Lexicon> {
        let (definitions, errors) = parse_file(text, 0);
        if let Some(error) = errors.into_iter().next() {
            return Err(syntax(error));
        }
        let mut lexicon = Lexicon::default();
        lexicon.names.types = Types::declare(&definitions)?;
        let mut generators = BTreeMap::new();
        for definition in definitions {
            match definition {
                Definition::Key(path) => lexicon.keys.push(path.to_string()),
                Definition::Macro(name, value) => define(&mut lexicon.names.macros, name, value)?,
                Definition::Mapping(mapping) => {
                    define(&mut lexicon.names.mappings, mapping.name.clone(), mapping)?
                }
                Definition::Class(class) => {
                    define(&mut lexicon.classes, class.name.clone(), class)?
                }
                Definition::Generator(generator) => {
                    define(&mut generators, generator.name.clone(), ())?;
                    lexicon.generators.push(generator);
                }
                Definition::Include(_)
                | Definition::Type(_)
                | Definition::Root(_)
                | Definition::Spelling(_)
                | Definition::Compound(_) => {}
            }
        }
        if lexicon.keys.is_empty() {
            lexicon.keys.push("form".into());
        }
        lexicon.typecheck()?;
        Ok(lexicon)
    }

    /// A word of the source, and all that it generates.
    fn family(&self, word: &Class) -> Result<Vec<(String, Vec<Element>)>> {
        let mut words = Vec::new();
        self.add_word(word, self.entry(&exists(&[]))?, 0, &mut words)?;
        Ok(words)
    }

    pub fn types(&self) -> &Types {
        &self.names.types
    }

    /// A path from the root type.
    pub fn path(&self, text: &str) -> Result<Path> {
        self.types()
            .path(&self.types().root(), &parse_path(text).map_err(syntax)?.0)
    }

    /// The words that have no value for the first key and fire no generator.
    pub fn keyless_words(&self) -> Result<Vec<&str>> {
        let key = self.path(&self.keys[0])?;
        let gener = self.types().gener();
        let fires = |element: &Element| {
            let none = |gener: &Step| self.types().member(&gener.ty, "none");
            let lacks_none = |gener, branch: &Branch| {
                branch
                    .set(from_ref(gener))
                    .is_some_and(|set| set & none(gener) == 0)
            };
            gener
                .as_ref()
                .is_some_and(|gener| element.iter().all(|branch| lacks_none(gener, branch)))
        };
        let idle = |element: &Element| {
            !fires(element) && element.iter().all(|branch| branch.text(&key).is_none())
        };
        Ok(self
            .words
            .iter()
            .filter(|(_, extension)| extension.iter().all(idle))
            .map(|(name, _)| &**name)
            .collect())
    }

    pub fn precedence_list(&self, class: &str) -> Result<Vec<String>> {
        Ok(members(&self.classes, &self.classes[class])?
            .iter()
            .map(Member::label)
            .collect())
    }

    /// Every element that passes the filter with its word's name, or only those that have a value for a key.
    pub fn results(
        &self,
        lookup: Option<(&str, &str)>,
        filter: Option<&str>,
    ) -> Result<Vec<(&str, Element)>> {
        let reader = Reader {
            names: &self.names,
            ty: &self.types().root(),
            at: &[],
        };
        let filter = reader.description(
            &parse_description(filter.unwrap_or("()")).map_err(syntax)?,
            true,
        )?;
        let lookup = lookup
            .map(|(key, word)| self.path(key).map(|key| (key, nfc(word))))
            .transpose()?;
        let matches = |branch: &&Branch| {
            lookup.as_ref().is_none_or(|(key, word)| {
                !word.is_empty() && branch.text(key).map(nfc).as_ref() == Some(word)
            })
        };
        let mut results = Vec::new();
        for (name, extension) in &self.words {
            for element in extension {
                let found: Element = element.iter().filter(matches).cloned().collect();
                results.push((name.as_str(), unify(&self.names, found, &filter)?));
            }
        }
        results.retain(|(_, element)| !element.is_empty());
        Ok(results)
    }

    /// The branches of an entry of which only `formula` is known.
    pub(super) fn entry(&self, formula: &Formula) -> Result<Element> {
        unify(
            &self.names,
            vec![Branch::new(self.types().all(&self.types().root()))],
            formula,
        )
    }

    fn typecheck(&self) -> Result<()> {
        let types = self.types();
        let root = self.types().root();
        for key in &self.keys {
            require(
                *type_of(&self.path(key)?) == Type::String,
                Span::default(),
                "a key is no string",
            )?;
        }
        for value in self.names.macros.values() {
            self.typecheck_macro(value, 0)?;
        }
        for class in self.classes.values() {
            let ty = self.type_of_class(class)?;
            let fits = types.all(&ty) & !types.all(&root) == 0;
            require(
                fits || !class.lexical,
                class.name.span,
                "a word is no entry",
            )?;
            self.typecheck_supers(&ty, &class.supers)?;
            self.statements(class, &[])?;
        }
        for generator in &self.generators {
            self.typecheck_supers(&root, &generator.supers)?;
            self.firing(generator)?;
        }
        for class in self.classes.values() {
            members(&self.classes, class)?;
        }
        for generator in &self.generators {
            members(&self.classes, &generated(generator, generator.name.clone()))?;
        }
        Ok(())
    }

    fn typecheck_macro(&self, value: &Value, depth: usize) -> Result<()> {
        let mut used = Vec::new();
        value.walk(&mut |inner| {
            if let Value::Macro(name) = inner {
                used.push(name);
            }
        });
        for name in used {
            require(
                depth < self.names.macros.len(),
                name.span,
                "a macro uses itself",
            )?;
            let Some(value) = self.names.macros.get(&*name.text) else {
                return Err(Refusal::Invalid(name.span, "no such macro"));
            };
            self.typecheck_macro(value, depth + 1)?;
        }
        Ok(())
    }

    fn typecheck_supers(&self, ty: &Type, supers: &[Super]) -> Result<()> {
        for Super { class, at } in supers {
            let path = self.types().path(ty, at.as_ref().map_or(&[], |at| &at.0))?;
            let place = path.last().map_or(ty, |step| &step.ty);
            let fits = self.types().can_equate(
                place,
                &self.type_of_class(class_named(&self.classes, class)?)?,
            );
            require(fits, class.span, "a superclass describes another type")?;
        }
        Ok(())
    }

    fn type_of_class(&self, class: &Class) -> Result<Type> {
        class.ty.as_ref().map_or(Ok(self.types().root()), |name| {
            self.types().record(name).map(Type::Record)
        })
    }

    fn statements(&self, class: &Class, at: &[Step]) -> Result<Statements> {
        let ty = self.type_of_class(class)?;
        let reader = Reader {
            names: &self.names,
            ty: &ty,
            at,
        };
        let mut said = Statements {
            mains: vec![Formula::Within(at.to_vec(), self.types().all(&ty))],
            ..Statements::default()
        };
        for section in &class.sections {
            match section.kind {
                SectionKind::Main => said
                    .mains
                    .push(reader.description(&section.description, true)?),
                SectionKind::Variant => said
                    .variants
                    .push(reader.description(&section.description, true)?),
                SectionKind::Default => {
                    reader.atomic_defaults(&section.description, &mut said.defaults)?
                }
            }
        }
        if said.variants.is_empty() {
            said.variants.push(exists(&[]));
        }
        Ok(said)
    }

    fn firing(&self, generator: &Generator) -> Result<Formula> {
        Reader {
            names: &self.names,
            ty: &Type::Firing,
            at: &[],
        }
        .description(&generator.description, true)
    }

    fn extension(&self, word: &Class, start: Element) -> Result<Vec<Element>> {
        let said = members(&self.classes, word)?
            .into_iter()
            .map(|Member { class, at }| {
                self.statements(class, &self.types().path(&self.types().root(), &at)?)
            });
        let said = said.collect::<Result<Vec<_>>>()?;
        let mains = Formula::All(said.iter().flat_map(|class| class.mains.clone()).collect());
        let mut elements = vec![unify(&self.names, start, &mains)?];
        for class in said.iter().rev() {
            let combined = elements.iter().flat_map(|element| {
                class
                    .variants
                    .iter()
                    .map(|variant| unify(&self.names, element.clone(), variant))
            });
            elements = combined.collect::<Result<_>>()?;
            elements.retain(|element| !element.is_empty());
            if elements.len() > MAX_COUNT {
                return Err(Refusal::TooLarge);
            }
        }
        for element in &mut elements {
            for default in said.iter().flat_map(|class| &class.defaults) {
                let narrowed = unify(&self.names, element.clone(), default)?;
                if !narrowed.is_empty() {
                    *element = narrowed;
                }
            }
        }
        Ok(elements)
    }

    /// Adds a word, and all that it generates, to `words`.
    fn add_word(
        &self,
        word: &Class,
        start: Element,
        depth: usize,
        words: &mut Vec<(String, Vec<Element>)>,
    ) -> Result<()> {
        require(
            depth <= LONGEST_CHAIN,
            word.name.span,
            "the chain of generators is too long",
        )?;
        let extension = self.extension(word, start)?;
        require(
            !extension.is_empty(),
            word.name.span,
            "the extension is empty",
        )?;
        for generator in &self.generators {
            for (index, output) in self.outputs(generator, &extension)?.into_iter().enumerate() {
                let number = if index == 0 {
                    String::new()
                } else {
                    format!("#{}", index + 1)
                };
                let text = format!("{}/{}{number}", word.name.text, generator.name.text).into();
                self.add_word(
                    &generated(generator, Name { text, ..word.name }),
                    output,
                    depth + 1,
                    words,
                )?;
            }
        }
        words.push((word.name.text.to_string(), extension));
        if words.len() > MAX_COUNT {
            Err(Refusal::TooLarge)
        } else {
            Ok(())
        }
    }

    fn outputs(&self, generator: &Generator, extension: &[Element]) -> Result<Vec<Element>> {
        let types = self.types();
        let Some(gener) = types.gener() else {
            return Ok(Vec::new());
        };
        let is = |atom| {
            Formula::Within(
                vec![gener.clone()],
                types
                    .named(&gener.ty, atom)
                    .expect("an atom of `generator`"),
            )
        };
        let [input, output] =
            ["in", "out"].map(|name| types.step(&Type::Firing, name).expect("a firing has both"));
        let mut outputs = Vec::new();
        for element in extension {
            if !unify(&self.names, element.clone(), &is("none"))?.is_empty() {
                continue;
            }
            let chosen = unify(&self.names, element.clone(), &is(&generator.name.text))?;
            let firing: Element = chosen.iter().map(|branch| branch.below(&input)).collect();
            let fired = unify(&self.names, firing, &self.firing(generator)?)?;
            let made = distinct(fired.iter().map(|branch| branch.inside(&output)).collect());
            if !made.is_empty() && !outputs.contains(&made) {
                outputs.push(made);
            }
        }
        Ok(outputs)
    }
}

fn generated(generator: &Generator, name: Name) -> Class {
    Class {
        lexical: true,
        span: name.span,
        name,
        ty: None,
        supers: generator.supers.clone(),
        sections: Box::default(),
    }
}
