//! What `ibl-dump` shows of an archive. It is not supported otherwise.
//!
//! An [`Inspector`] reads the class hierarchy again from the source section. The rest works on stripped archives too.

#[path = "hierarchy/class.rs"]
mod class;
#[path = "diff/changes.rs"]
mod diff;
#[path = "explain/values.rs"]
mod explain;
#[path = "explain/failures.rs"]
mod failures;
#[path = "archive/find.rs"]
mod find;
#[path = "hierarchy/graph.rs"]
mod graph;
#[path = "contents/pe.rs"]
mod pe;
#[path = "diff/facts.rs"]
mod reading;
#[path = "explain/gather.rs"]
mod statements;
#[path = "archive/stored.rs"]
mod stored;
#[path = "strategies/access.rs"]
pub mod strategies;
mod suggest;
#[path = "text/terms.rs"]
mod text;
pub mod verify;

pub use diff::{Change, Diff, FormChanges};
pub use find::{elements_with_form, key_values, words_with_lemma};
pub use pe::{pe_result, pe_results_named};
pub use statements::Word;
pub use suggest::Suggestion;

use ibl::{Lexicon, internal};
use ibl_compile::internal::{self as compiler, ClassId, Declarations, File, Hierarchy};
use ibl_compile::{Error, Sources};
use ibl_format::container::FormatError;
use ibl_format::tables::Source;
use ibl_format::{Damaged, Section};
use ibl_syntax::ast::{self, Definition};
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::{Arena, Macros, Schema};
use std::borrow::Cow;
use std::io::Read;

/// Why a question has no answer.
#[derive(Debug)]
pub struct Fault(pub Error);

type Result<T> = std::result::Result<T, Fault>;

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Fault(unplaced(error))
    }
}

impl Fault {
    fn of(diagnostics: Vec<Diagnostic>) -> Self {
        Fault(compiler::error(diagnostics))
    }
}

/// The most bytes of source that inspection unpacks.
const MAX_SOURCE: u64 = 1 << 30;

fn unplaced(error: impl ToString) -> Error {
    compiler::error(vec![Diagnostic::unplaced(error.to_string())])
}

/// The source files that an archive holds.
pub fn sources(lexicon: &Lexicon) -> std::result::Result<Sources, Error> {
    let Some(section) = internal::container(lexicon)
        .section(Section::Source, true)
        .map_err(unplaced)?
    else {
        return Err(unplaced(
            "this needs the class hierarchy, and the archive is stripped; build it without `--strip`",
        ));
    };
    let (mut sources, mut total) = (compiler::stored_sources(), 0);
    let damaged = |damaged: Damaged| unplaced(FormatError::from(damaged));
    let source = Source::read(section).map_err(damaged)?;
    for file in 0..source.name.len() {
        let (length, mut text) = (
            u64::from(source.length.get(file).map_err(damaged)?),
            String::new(),
        );
        total += length;
        if total > MAX_SOURCE {
            return Err(unplaced(format_args!(
                "the limit on decompressed input is {MAX_SOURCE} bytes of stored source"
            )));
        }
        let inflated = flate2::read::DeflateDecoder::new(source.text.bytes(file).map_err(damaged)?);
        let read = inflated.take(length + 1).read_to_string(&mut text);
        read.ok()
            .filter(|&read| read as u64 == length)
            .ok_or_else(|| damaged(Damaged(Section::Source)))?;
        sources.add_text(source.name.get(file).map_err(damaged)?, text);
    }
    Ok(sources)
}

/// Answers questions about the hierarchy.
pub struct Inspector<'i> {
    lexicon: &'i Lexicon,
    files: Vec<File<'i>>,
    /// Per file: where its line breaks are.
    breaks: Vec<Vec<u32>>,
    /// Numbered as in the hierarchy.
    classes: Vec<ast::Class>,
    /// The definitions other than classes.
    others: Vec<Definition>,
    declarations: Declarations,
    hierarchy: Hierarchy,
    terms: Arena<'static>,
}

impl<'i> Inspector<'i> {
    /// Reads the [`sources`] of `lexicon`.
    pub fn new(lexicon: &'i Lexicon, sources: &'i Sources) -> std::result::Result<Self, Error> {
        let loaded = compiler::load(sources);
        let checked =
            unless(loaded.errors, ()).and_then(|()| compiler::typecheck(&loaded.definitions));
        let (declarations, hierarchy, terms) = checked.map_err(|errors| {
            // The files were compiled when they were stored.
            let cause = errors.first().map_or("", |error| &error.message);
            unplaced(format_args!(
                "{}: a stored file has the error: {cause}",
                FormatError::from(Damaged(Section::Source))
            ))
        })?;
        let (mut classes, mut others) = (Vec::new(), Vec::new());
        for definition in loaded.definitions {
            match definition {
                Definition::Class(class) => classes.push(class),
                other => others.push(other),
            }
        }
        let breaks = |file: &File<'_>| {
            file.text
                .match_indices('\n')
                .map(|(at, _)| at as u32)
                .collect()
        };
        let breaks = loaded.files.iter().map(breaks).collect();
        Ok(Inspector {
            lexicon,
            files: loaded.files,
            breaks,
            classes,
            others,
            declarations,
            hierarchy,
            terms,
        })
    }

    fn schema(&self) -> Result<Schema<'_>> {
        self.declarations.schema().map_err(Fault::of)
    }

    fn class_named(&self, name: &str) -> Option<ClassId> {
        self.hierarchy
            .classes
            .iter()
            .position(|class| class.name == name)
            .map(|at| ClassId(at as u32))
    }

    fn generator_named(&self, name: &str) -> Option<&ast::Generator> {
        self.others.iter().find_map(|definition| match definition {
            Definition::Generator(generator) if generator.name.text == name => Some(generator),
            _ => None,
        })
    }

    /// `file:line`.
    fn place(&self, Span { file, start, .. }: Span) -> String {
        let line = 1 + self.breaks[file as usize].partition_point(|&at| at < start);
        format!("{}:{line}", self.files[file as usize].name)
    }

    fn macros(&self) -> impl Iterator<Item = (&str, &ast::Value)> {
        self.others
            .iter()
            .filter_map(|definition| match definition {
                Definition::Macro(name, value) => Some((name.text.as_str(), value)),
                _ => None,
            })
    }
}

impl Macros for Inspector<'_> {
    fn value(&self, name: &str) -> Option<Cow<'_, ast::Value>> {
        self.macros()
            .find(|&(known, _)| known == name)
            .map(|(_, value)| Cow::Borrowed(value))
    }

    fn names(&self) -> Vec<&str> {
        self.macros().map(|(name, _)| name).collect()
    }
}

/// `1 word`, `2 words`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `value`, unless there are errors.
fn unless<T>(errors: Vec<Diagnostic>, value: T) -> std::result::Result<T, Vec<Diagnostic>> {
    if errors.is_empty() {
        Ok(value)
    } else {
        Err(errors)
    }
}
