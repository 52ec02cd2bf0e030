//! Classes and words by name, whether written or generated.

use super::inspector::Inspector;
use crate::archive::find::{self, Candidates};
use crate::archive::stored;
use crate::error::{Error, Result};
use ibl_compile::internal::{self as compiler, ClassId, Member, SupersId};
use ibl_format::{TermId, WordAt};
use ibl_unify::structure::describe;
use ibl_unify::{Arena, Memo};

/// A class, or a word of either kind.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Named {
    Written(ClassId),
    Generated(Generated),
}

/// A word that only the archive has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Generated {
    pub word: WordAt,
    pub name: String,
    /// The name of the word that it was made from.
    pub source: String,
    /// A place in the hierarchy's list of generators.
    pub generator: usize,
}

/// The error for a word of the archive that does not follow from its stored source.
pub(crate) fn not_in_source(word: &str) -> Error {
    Error::new(format_args!(
        "the stored source does not give word `{word}`"
    ))
}

impl Inspector {
    /// The class or word of this name.
    pub(crate) fn named(&self, name: &str) -> Result<Option<Named>> {
        if let Some(class) = self.class_named(name) {
            return Ok(Some(Named::Written(class)));
        }
        let word = stored::word_named(&self.lexicon, name)?;
        word.map(|word| self.of_word(word)).transpose()
    }

    pub(crate) fn of_word(&self, word: WordAt) -> Result<Named> {
        let name = stored::name(&self.lexicon, word)?;
        // Of words with one name, the written one comes first.
        if let Some(class) = self.class_named(&name)
            && self.hierarchy[class].lexical
            && stored::word_named(&self.lexicon, &name)? == Some(word)
        {
            return Ok(Named::Written(class));
        }
        self.generated(word, &name)
    }

    /// Takes apart the name of a generated word: `source/generator`, or `source/generator#2`.
    pub(crate) fn generated(&self, word: WordAt, name: &str) -> Result<Named> {
        let without_digits = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let without_number = without_digits.strip_suffix('#');
        // The name of a generator may itself end like a number, so the whole name is tried first.
        for whole in [Some(name), without_number].into_iter().flatten() {
            for (generator, known) in self.hierarchy.generators.iter().enumerate() {
                if let Some(start) = whole.strip_suffix(known.name.as_str())
                    && let Some(source) = start.strip_suffix('/')
                    && stored::word_named(&self.lexicon, source)?.is_some()
                {
                    return Ok(Named::Generated(Generated {
                        word,
                        name: name.into(),
                        source: source.into(),
                        generator,
                    }));
                }
            }
        }
        Err(not_in_source(name))
    }

    /// The error for a name that is no class or word. The values of `key` would have done as well.
    pub(crate) fn unknown_class(&self, name: &str, key: Option<u32>) -> Error {
        let classes = self.hierarchy.classes.iter().filter(|class| !class.lexical);
        let names = classes.map(|class| class.name.as_str()).collect();
        let message = format!("unknown class or word `{name}`");
        find::unknown(&self.lexicon, message, name, Candidates { names, key })
    }

    pub(crate) fn name_of<'n>(&'n self, named: &'n Named) -> &'n str {
        match named {
            Named::Written(class) => &self.hierarchy[*class].name,
            Named::Generated(generated) => &generated.name,
        }
    }

    pub(crate) fn supers_of(&self, named: &Named) -> SupersId {
        match named {
            Named::Written(class) => self.hierarchy[*class].supers,
            Named::Generated(generated) => self.hierarchy.generators[generated.generator].supers,
        }
    }

    /// The precedence list without the class itself.
    pub(crate) fn superclasses(&self, named: &Named, terms: &mut Arena<'_>) -> Result<Vec<Member>> {
        let direct = &self.hierarchy.supers[self.supers_of(named).at()];
        compiler::order(&self.hierarchy, direct, terms).map_err(|_| {
            Error::new(format_args!(
                "the precedence list of `{}` is past the limit on its length",
                self.name_of(named)
            ))
        })
    }

    /// The main structure of a generated word, copied to `terms` with its strings filled in.
    pub(crate) fn generated_main(
        &self,
        generated: &Generated,
        terms: &mut Arena<'_>,
    ) -> Result<TermId> {
        let body = stored::body(&self.lexicon, generated.word)?;
        let strings = stored::strings(&self.lexicon, generated.word)?;
        let archived = self.lexicon.archive().terms();
        let main = terms.copy(&archived, body.main, 0, &mut Memo::default());
        let main = terms.fill(main, |slot| strings.get(slot));
        // This refuses a term that is too large to print.
        let schema = self.schema()?;
        describe(&schema, terms, main, schema.root())?;
        Ok(main)
    }
}
