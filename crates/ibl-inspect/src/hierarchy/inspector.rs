//! The definitions of a lexicon, as written and as the compiler sees them.

use super::files::{self, SourceFile};
use crate::error::{Error, Result};
use ibl::Lexicon;
use ibl_compile::internal::{self as compiler, ClassId, Declarations, Hierarchy};
use ibl_format::container::FormatError;
use ibl_format::{Damaged, Section};
use ibl_syntax::ast::{self, Definition};
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::{Arena, Macros, Schema};
use std::borrow::Cow;

/// Answers questions about the class hierarchy of an archive that is not stripped.
pub struct Inspector {
    pub(crate) lexicon: Lexicon,
    /// Numbered as in spans.
    files: Vec<SourceFile>,
    /// The written classes and words, numbered as in `hierarchy`.
    pub(crate) classes: Vec<ast::Class>,
    /// All other definitions.
    pub(crate) others: Vec<Definition>,
    declarations: Declarations,
    pub(crate) hierarchy: Hierarchy,
    /// The terms that `hierarchy` refers to. They are not those of the archive.
    pub(crate) terms: Arena<'static>,
}

impl Inspector {
    /// Unpacks, parses and typechecks the source that `lexicon` stores.
    ///
    /// # Errors
    ///
    /// The archive is stripped or damaged.
    pub fn new(lexicon: &Lexicon) -> Result<Self> {
        let sources = files::unpack(lexicon)?;
        let loaded = compiler::load(&sources);
        if !loaded.errors.is_empty() {
            return Err(damaged_source(loaded.errors));
        }
        let (declarations, hierarchy, terms) =
            compiler::typecheck(&loaded.definitions).map_err(damaged_source)?;
        let mut classes = Vec::new();
        let mut others = Vec::new();
        for definition in loaded.definitions {
            match definition {
                Definition::Class(class) => classes.push(class),
                other => others.push(other),
            }
        }
        let files = loaded.files.into_iter();
        let files = files.map(|file| SourceFile::new(file.name, file.text.into_owned()));
        Ok(Inspector {
            lexicon: lexicon.clone(),
            files: files.collect(),
            classes,
            others,
            declarations,
            hierarchy,
            terms,
        })
    }

    pub(crate) fn schema(&self) -> Result<Schema<'_>> {
        Ok(self.declarations.schema()?)
    }

    /// The written class or word of this name.
    pub(crate) fn class_named(&self, name: &str) -> Option<ClassId> {
        let classes = &self.hierarchy.classes;
        let at = classes.iter().position(|class| class.name == name)?;
        Some(ClassId(at as u32))
    }

    pub(crate) fn generator_named(&self, name: &str) -> Option<&ast::Generator> {
        self.others.iter().find_map(|definition| match definition {
            Definition::Generator(generator) if generator.name.text == name => Some(generator),
            _ => None,
        })
    }

    /// `file:line`.
    pub(crate) fn place(&self, span: Span) -> String {
        let file = &self.files[span.file as usize];
        format!("{}:{}", file.name, file.line(span.start))
    }

    /// What is written at a place.
    pub(crate) fn text(&self, span: Span) -> &str {
        &self.files[span.file as usize].text[span.start as usize..span.end as usize]
    }

    pub(crate) fn macros(&self) -> WrittenMacros<'_> {
        WrittenMacros(&self.others)
    }
}

/// The files compiled when they were stored, so an error in them is damage.
fn damaged_source(errors: Vec<Diagnostic>) -> Error {
    let damage = FormatError::from(Damaged(Section::Source));
    let cause = errors.first().map_or("", |error| &error.message);
    Error::damage(format_args!(
        "{damage}: a stored file has the error: {cause}"
    ))
}

/// The macros among some definitions.
pub(crate) struct WrittenMacros<'m>(&'m [Definition]);

impl WrittenMacros<'_> {
    fn all(&self) -> impl Iterator<Item = (&str, &ast::Value)> {
        self.0.iter().filter_map(|definition| match definition {
            Definition::Macro(name, value) => Some((name.text.as_str(), value)),
            _ => None,
        })
    }
}

impl Macros for WrittenMacros<'_> {
    fn value(&self, name: &str) -> Option<Cow<'_, ast::Value>> {
        let (_, value) = self.all().find(|&(known, _)| known == name)?;
        Some(Cow::Borrowed(value))
    }

    fn names(&self) -> Vec<&str> {
        self.all().map(|(name, _)| name).collect()
    }
}
