//! One class or word: its source, and its precedence list.

use super::inspector::Inspector;
use super::named::{Generated, Named};
use crate::error::Result;
use crate::text::atomic::atomics;
use crate::text::phrases::{class_name, joined};
use crate::text::terms::Printer;
use ibl_syntax::ast::Definition;
use ibl_syntax::nfc;
use ibl_unify::Arena;

impl Inspector {
    /// The precedence list of a class or word, each member as `name` or `name at path`.
    ///
    /// # Errors
    ///
    /// Nothing has this name, or the archive is damaged.
    pub fn cpl(&self, name: &str) -> Result<Vec<String>> {
        let name = nfc(name);
        let Some(named) = self.named(&name)? else {
            return Err(self.unknown_class(&name, None));
        };
        let schema = self.schema()?;
        let mut terms = Arena::over(self.terms.layer());
        let mut list = vec![name.into_owned()];
        for member in self.superclasses(&named, &mut terms)? {
            list.push(member.text(&self.hierarchy, &schema, &terms));
        }
        Ok(list)
    }

    /// The definition of a class, word or generator, after a comment that says where it is from.
    ///
    /// # Errors
    ///
    /// Nothing has this name, or the archive is damaged.
    pub fn class(&self, name: &str) -> Result<String> {
        let name = nfc(name);
        match self.named(&name)? {
            Some(Named::Written(class)) => {
                let span = self.classes[class.at()].span;
                Ok(format!("% {}\n{}\n", self.place(span), self.text(span)))
            }
            Some(Named::Generated(generated)) => {
                let generator = &self.hierarchy.generators[generated.generator];
                Ok(format!(
                    "% {}: generated from {} by {}\n{}\n",
                    self.place(generator.span),
                    class_name(&generated.source),
                    class_name(&generator.name),
                    self.as_if_written(&generated)?
                ))
            }
            None => {
                let Some(generator) = self.generator_named(&name) else {
                    return Err(self.unknown_class(&name, None));
                };
                let definition = Definition::Generator(generator.clone());
                let place = self.place(generator.name.span);
                Ok(format!("% {place}\n{definition}\n"))
            }
        }
    }

    pub(crate) fn as_if_written(&self, generated: &Generated) -> Result<String> {
        let schema = self.schema()?;
        let mut terms = Arena::over(self.terms.layer());
        let main = self.generated_main(generated, &mut terms)?;
        let mut main = atomics(&terms, main);
        let printer = Printer::new(&schema, &terms);

        let mut text = format!("word {}", class_name(&generated.name));
        // One type can be declared. A set of types has to stay a constraint.
        if let Some(first) = main.first()
            && first.is_root_type(&terms)
            && let Some(ty) = printer.value(&first.path, first.value)
            && !ty.contains(['|', '&'])
        {
            text += &format!(" : {ty}");
            main.remove(0);
        }
        let generator = &self.hierarchy.generators[generated.generator];
        if let Some(written) = self.generator_named(&generator.name)
            && !written.supers.is_empty()
        {
            text += &format!(" inherit {}", joined(&written.supers, ", "));
        }
        if !main.is_empty() {
            let constraints = main.iter().map(|atomic| printer.constraint(atomic));
            text += &format!("\n  main\n    {}", joined(constraints, ",\n    "));
        }
        Ok(text + ".")
    }
}
