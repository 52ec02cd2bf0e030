//! One class or word: its source, and its precedence list.

use super::find::Named;
use super::text::{Printer, atoms, class_name};
use super::{Fault, Inspector, Result, stored, unplaced};
use ibl::internal;
use ibl_compile::internal::{self as compiler, Member};
use ibl_format::{TermId, WordId};
use ibl_syntax::ast::Definition;
use ibl_syntax::nfc;
use ibl_unify::structure::describe;
use ibl_unify::{Arena, Memo};

impl Inspector<'_> {
    /// The precedence list without the class itself.
    pub(super) fn superclasses(&self, named: &Named, terms: &mut Arena<'_>) -> Result<Vec<Member>> {
        compiler::order(
            &self.hierarchy,
            &self.hierarchy.supers[self.supers_of(named).at()],
            terms,
        )
        .map_err(|_| {
            let name = self.name_of(named);
            Fault(unplaced(format_args!(
                "the precedence list of `{name}` is past the limit on its length"
            )))
        })
    }

    /// The precedence list of a class, each member as `name` or `name at path`.
    pub fn cpl(&self, name: &str) -> Result<Vec<String>> {
        let (name, schema, mut terms) =
            (nfc(name), self.schema()?, Arena::over(self.terms.layer()));
        let named = self
            .named(&name)?
            .ok_or_else(|| self.unknown_class(&name, false))?;
        let list = self.superclasses(&named, &mut terms)?;
        let members = list
            .into_iter()
            .map(|member| member.text(&self.hierarchy, &schema, &terms));
        Ok([name.into()].into_iter().chain(members).collect())
    }

    /// The main structure of a generated word, which only the archive has, with its strings filled in.
    pub(super) fn generated_main(&self, word: WordId, terms: &mut Arena<'_>) -> Result<TermId> {
        let (lexicon, schema) = (self.lexicon, self.schema()?);
        let (body, strings) = (
            stored::body(lexicon, stored::shape(lexicon, word)?)?,
            stored::strings(lexicon, word)?,
        );
        let main = terms.copy(
            internal::tables(lexicon).terms.bytes,
            body.main,
            0,
            &mut Memo::default(),
        );
        let main = terms.fill(main, |slot| strings.get(slot));
        describe(&schema, terms, main, schema.root())?;
        Ok(main)
    }

    /// The definition of a class, word or generator, after a comment that says where it is from.
    pub fn class(&self, name: &str) -> Result<String> {
        let name = nfc(name);
        match (self.named(&name)?, self.generator_named(&name)) {
            (Some(Named::Written(class)), _) => {
                let span = self.classes[class.at()].span;
                let text =
                    &self.files[span.file as usize].text[span.start as usize..span.end as usize];
                Ok(format!("% {}\n{text}\n", self.place(span)))
            }
            (
                Some(Named::Generated {
                    word,
                    source,
                    generator,
                    ..
                }),
                _,
            ) => {
                let (generator, source) =
                    (&self.hierarchy.generators[generator], class_name(&source));
                let (place, definition) = (
                    self.place(generator.span),
                    self.definition(word, &name, &generator.name)?,
                );
                Ok(format!(
                    "% {place}: generated from {source} by {}\n{definition}\n",
                    class_name(&generator.name)
                ))
            }
            (None, Some(generator)) => Ok(format!(
                "% {}\n{}\n",
                self.place(generator.name.span),
                Definition::Generator(generator.clone())
            )),
            (None, None) => Err(self.unknown_class(&name, false)),
        }
    }

    /// A generated word as if it had been written.
    fn definition(&self, word: WordId, name: &str, generator: &str) -> Result<String> {
        let (schema, mut terms) = (self.schema()?, Arena::over(self.terms.layer()));
        let main = self.generated_main(word, &mut terms)?;
        let printer = Printer {
            schema: &schema,
            terms: &terms,
            subject: schema.root(),
        };
        let (mut text, mut main) = (
            format!("word {}", class_name(name)),
            atoms(&terms, &[], main),
        );
        if let Some((path, term)) = main.first()
            && path.is_empty()
            && terms.members(*term).is_some()
            && let Some(ty) = printer
                .value(path, *term)
                .filter(|ty| !ty.contains(['|', '&']))
        {
            text += &format!(" : {ty}");
            main.remove(0);
        }
        for (superclass, nth) in self
            .generator_named(generator)
            .iter()
            .flat_map(|known| &known.supers)
            .zip(0..)
        {
            text += &format!("{}{superclass}", if nth == 0 { " inherit " } else { ", " });
        }
        for (atom, nth) in main.iter().zip(0..) {
            text += &format!(
                "{}\n    {}",
                if nth == 0 { "\n  main" } else { "," },
                printer.constraint(atom)
            );
        }
        Ok(text + ".")
    }
}
