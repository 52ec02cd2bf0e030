//! The class hierarchy of an archive, read again from its source section. For `ibl-dump`, and not supported otherwise.

use crate::hierarchy::{self, ClassId, Declarations, Hierarchy, SupersId};
use crate::report::render;
use crate::{Error, Sources, precedence, unless};
use ibl::{Lexicon, internal};
use ibl_format::container::FormatError;
use ibl_format::tables::Source;
use ibl_format::{Damaged, Section};
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Schema};
use std::io::Read;

type Result<T> = std::result::Result<T, Error>;

/// The most bytes of source that inspection unpacks.
const MAX_SOURCE: u64 = 1 << 30;

fn unplaced(error: impl ToString) -> Error {
    Error::unplaced(error.to_string())
}

/// The source files that an archive holds.
pub fn sources(lexicon: &Lexicon) -> Result<Sources> {
    let Some(section) = internal::container(lexicon).section(Section::Source, true).map_err(unplaced)? else {
        return Err(unplaced(
            "this needs the class hierarchy, and the archive is stripped; build it without `--strip`",
        ));
    };
    let (mut sources, mut total) = (Sources::default(), 0);
    sources.closed = true;
    let damaged = |damaged: Damaged| unplaced(FormatError::from(damaged));
    let source = Source::read(section).map_err(damaged)?;
    for file in 0..source.name.len() {
        let (length, mut text) = (u64::from(source.length.get(file).map_err(damaged)?), String::new());
        total += length;
        if total > MAX_SOURCE {
            return Err(unplaced(format_args!(
                "the limit on decompressed input is {MAX_SOURCE} bytes of stored source"
            )));
        }
        let inflated = flate2::read::DeflateDecoder::new(source.text.bytes(file).map_err(damaged)?);
        let read = inflated.take(length + 1).read_to_string(&mut text);
        read.ok().filter(|&read| read as u64 == length).ok_or_else(|| damaged(Damaged(Section::Source)))?;
        sources.add_text(source.name.get(file).map_err(damaged)?, text);
    }
    Ok(sources)
}

/// Answers questions about the hierarchy.
pub struct Inspector<'i> {
    lexicon: &'i Lexicon,
    declarations: Declarations,
    hierarchy: Hierarchy,
    terms: Arena<'static>,
}

impl<'i> Inspector<'i> {
    /// Reads the [`sources`] of `lexicon`.
    pub fn new(lexicon: &'i Lexicon, sources: &'i Sources) -> Result<Self> {
        let loaded = sources.load();
        let checked = unless(loaded.errors, ()).and_then(|()| hierarchy::check(&loaded.definitions));
        let (declarations, hierarchy, terms) = checked.map_err(|errors| Error(render(errors, &loaded.files)))?;
        Ok(Inspector { lexicon, declarations, hierarchy, terms })
    }

    fn schema(&self) -> Result<Schema<'_>> {
        self.declarations.schema().map_err(|errors| Error(render(errors, &[])))
    }

    fn class(&self, name: &str) -> Option<ClassId> {
        self.hierarchy.classes.iter().position(|class| class.name == name).map(|at| ClassId(at as u32))
    }

    /// The direct superclasses of a class, or of a written or generated word.
    fn supers(&self, name: &str) -> Result<SupersId> {
        if let Some(class) = self.class(name) {
            return Ok(self.hierarchy[class].supers);
        }
        let unnumbered = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('#').unwrap_or(name);
        let made_by = |generator: &str| unnumbered.strip_suffix(generator).is_some_and(|source| source.ends_with('/'));
        match self.hierarchy.generators.iter().find(|generator| made_by(&generator.name)) {
            Some(generator) if internal::word_named(self.lexicon, name).map_err(unplaced)?.is_some() => {
                Ok(generator.supers)
            }
            _ => {
                let known = self.hierarchy.classes.iter().map(|class| class.name.as_str());
                Err(Error(render(
                    vec![Diagnostic::unplaced(format!("unknown class `{name}`")).suggest(name, known)],
                    &[],
                )))
            }
        }
    }

    /// The precedence list of a class, each member as `name` or `name at path`.
    pub fn cpl(&self, name: &str) -> Result<Vec<String>> {
        let (name, schema, mut terms) = (ibl_syntax::nfc(name), self.schema()?, Arena::over(self.terms.layer()));
        let list = precedence::order(&self.hierarchy, &self.hierarchy.supers[self.supers(&name)?.at()], &mut terms);
        let list = list
            .map_err(|_| unplaced(format_args!("the precedence list of `{name}` is past the limit on its length")))?;
        Ok([name.into()]
            .into_iter()
            .chain(list.into_iter().map(|member| member.text(&self.hierarchy, &schema, &terms)))
            .collect())
    }
}
