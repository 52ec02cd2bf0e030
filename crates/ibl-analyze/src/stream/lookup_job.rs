//! The options of a lookup, compiled for each lexicon of a stack.

use super::faults::Faults;
use super::narrowing::Narrowing;
use super::stats::Coverage;
use crate::Stack;
use crate::output::Format;
use crate::output::columns::Columns;
use crate::output::entries::{EntryFormat, View};
use crate::output::entry_readings::EntryReadings;
use crate::output::notation::Notation;
use ibl::{ErrorKind, Lexicon, Query, Selection};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

/// What the lines of a lookup's input are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookupInput {
    /// One query each.
    Lines,
    /// Running text. No token spans lines.
    Text,
    /// Those of a treebank.
    Conllu,
}

/// The options of `ibl-lookup`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the command's help has them")]
pub struct LookupOptions {
    pub input: LookupInput,
    /// Without one, the input and the paths choose it.
    pub format: Option<Format>,
    pub paths: Vec<String>,
    pub brief: bool,
    pub key: Option<String>,
    pub filters: Vec<String>,
    pub fold_case: bool,
    pub prefix: bool,
    pub fuzzy: u32,
    pub limit: usize,
    pub stats: bool,
    pub cache: bool,
}

/// The job of looking words up exactly.
pub struct Lookup {
    pub(super) stack: Stack,
    /// The lexicons that can answer, from the top down. The base is always there.
    pub(super) members: Vec<Member>,
    pub(super) input: LookupInput,
    pub(super) stats: Option<Mutex<Coverage>>,
    pub(super) cache: bool,
    pub(super) faults: Faults,
    pub(super) hinted_at_spaces: AtomicBool,
}

/// One lexicon of the stack.
pub(super) struct Member {
    pub lexicon: Lexicon,
    pub query: Query,
    pub format: EntryFormat,
    /// Only if the stack hides something.
    pub narrowing: Option<Narrowing>,
}

impl Lookup {
    /// `say` tells the user something, on a line of its own.
    ///
    /// # Errors
    ///
    /// The key, a filter or a path does not fit the base.
    pub fn new(stack: Stack, options: &LookupOptions, say: fn(&str)) -> Result<Self, ibl::Error> {
        options.query(stack.base())?;
        for path in &options.paths {
            if stack
                .lexicons()
                .iter()
                .all(|lexicon| lexicon.path(path).is_err())
            {
                stack.base().path(path)?;
            }
        }
        let mut members = Vec::new();
        for lexicon in stack.lexicons() {
            let query = match options.query(lexicon) {
                Err(error) if error.kind() == ErrorKind::Query => {
                    say(&format!(
                        "warning: a lexicon of `--with` gives no results: {error}"
                    ));
                    continue;
                }
                query => query?,
            };
            members.push(Member {
                lexicon: lexicon.clone(),
                query,
                format: options.format(lexicon)?,
                narrowing: stack
                    .hides_any()
                    .then(|| Narrowing::new(lexicon))
                    .transpose()?,
            });
        }
        Ok(Lookup {
            stack,
            members,
            input: options.input,
            stats: options.stats.then(Mutex::default),
            // An answer from the cache would not be counted.
            cache: options.cache && !options.stats,
            faults: Faults::new(say),
            hinted_at_spaces: AtomicBool::new(false),
        })
    }
}

impl Lookup {
    /// The query and the columns, if an answer is nothing but the rows of one lexicon.
    pub(super) fn plain_rows(&self) -> Option<(&Query, &Selection)> {
        match &self.members[..] {
            [
                Member {
                    query,
                    format: EntryFormat::Rows(columns),
                    narrowing: None,
                    ..
                },
            ] if self.stats.is_none() => Some((query, columns.whole_selection()?)),
            _ => None,
        }
    }
}

impl LookupOptions {
    fn query(&self, lexicon: &Lexicon) -> Result<Query, ibl::Error> {
        let mut query = lexicon
            .query()
            .fold_case(self.fold_case)
            .prefix(self.prefix)
            .fuzzy(self.fuzzy)
            .limit(self.limit);
        if let Some(key) = &self.key {
            query = query.key(key)?;
        }
        for filter in &self.filters {
            query = query.filter(filter)?;
        }
        Ok(query)
    }

    fn format(&self, lexicon: &Lexicon) -> Result<EntryFormat, ibl::Error> {
        let view = if self.brief { View::Brief } else { View::Whole };
        let notation = match self.format {
            None if self.input == LookupInput::Conllu => Notation::Misc,
            None | Some(Format::Rows) if self.paths.is_empty() => {
                return Ok(EntryFormat::Matrix(view));
            }
            None | Some(Format::Rows) => {
                return Columns::new(lexicon, &self.paths).map(EntryFormat::Rows);
            }
            Some(Format::Json) => return EntryFormat::json(lexicon, &self.paths, view),
            Some(Format::Flookup) => Notation::Flookup,
            Some(Format::Cg) => Notation::Cg,
            Some(Format::Apertium) => Notation::Apertium {
                inline: self.input == LookupInput::Text,
            },
        };
        EntryReadings::new(lexicon, &self.paths, notation).map(EntryFormat::Readings)
    }
}
