//! An open archive with its workers and all that has been compiled for it, shared by a lexicon and its entries.

use crate::cache::{Cache, Pool};
use crate::error::{Result, in_path};
use ibl::{Kind, Selection, Worker};
use std::sync::Arc;

/// The options of a lookup.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Options<'a> {
    pub key: Option<&'a str>,
    pub filter: Option<&'a str>,
    pub fold_case: bool,
    pub prefix: bool,
    pub fuzzy: u32,
    pub limit: Option<usize>,
}

/// A query, with the texts that bring its entries back in another process.
pub(crate) struct Query {
    pub compiled: ibl::Query,
    pub key: Option<String>,
    pub filter: Option<String>,
}

/// What a path leads to.
pub(crate) enum Target {
    /// An atom or a string.
    Leaf(ibl::Path),
    /// A record or a list, at this path.
    Inner(String),
}

pub(crate) struct Shared {
    pub lexicon: ibl::Lexicon,
    workers: Pool<Worker>,
    plain: Arc<Query>,
    queries: Cache<Query>,
    targets: Cache<Target>,
    selections: Cache<Selection>,
}

impl Options<'_> {
    /// Whether a lookup walks through many keys, and so may take long.
    pub fn searches(&self) -> bool {
        self.prefix || self.fuzzy > 0
    }
}

/// One text for several, which differs whenever they do.
fn joined<'a>(numbers: &[usize], texts: impl IntoIterator<Item = Option<&'a str>>) -> String {
    let mut joined = String::with_capacity(96);
    let push_number = |joined: &mut String, mut number: usize| {
        while number > 0 {
            joined.push(char::from(b'0' + (number % 64) as u8));
            number /= 64;
        }
        joined.push(' ');
    };
    for &number in numbers.iter() {
        push_number(&mut joined, number);
    }
    for text in texts {
        push_number(&mut joined, text.map_or(0, |text| text.len() + 1));
        joined.push_str(text.unwrap_or_default());
    }
    joined
}

impl Shared {
    pub fn new(lexicon: ibl::Lexicon) -> Self {
        let plain = Arc::new(Query {
            compiled: lexicon.query(),
            key: None,
            filter: None,
        });
        Shared {
            lexicon,
            workers: Pool::default(),
            plain,
            queries: Cache::default(),
            targets: Cache::default(),
            selections: Cache::default(),
        }
    }

    #[inline]
    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        self.workers.lend(|| self.lexicon.worker(), work)
    }

    #[inline]
    pub fn query(&self, options: Options<'_>) -> Result<Arc<Query>> {
        if options == Options::default() {
            Ok(self.plain.clone())
        } else {
            self.refined(options, None)
        }
    }

    /// The query with one more description that results must fit.
    pub fn refined(&self, options: Options<'_>, also: Option<&str>) -> Result<Arc<Query>> {
        let Options {
            key,
            filter,
            fold_case,
            prefix,
            fuzzy,
            limit,
        } = options;
        let numbers = [
            fold_case.into(),
            prefix.into(),
            fuzzy as usize,
            limit.is_some().into(),
            limit.unwrap_or(0),
        ];
        self.queries
            .get(&joined(&numbers, [key, filter, also]), || {
                let mut compiled = self
                    .lexicon
                    .query()
                    .fold_case(fold_case)
                    .prefix(prefix)
                    .fuzzy(fuzzy)
                    .limit(limit.unwrap_or(usize::MAX));
                if let Some(key) = key {
                    compiled = compiled.key(key)?;
                }
                for description in [filter, also].into_iter().flatten() {
                    compiled = compiled.filter(description)?;
                }
                Ok(Query {
                    compiled,
                    key: key.map(Into::into),
                    filter: filter.map(Into::into),
                })
            })
    }

    pub fn selection(&self, paths: &[String]) -> Result<Arc<Selection>> {
        let text = joined(&[], paths.iter().map(|path| Some(path.as_str())));
        self.selections
            .get(&text, || self.lexicon.select(paths).map_err(in_path))
    }

    #[inline]
    pub fn target(&self, path: &str) -> std::result::Result<Arc<Target>, ibl::Error> {
        self.targets.get(path, || {
            self.compile_target(path).or_else(|error| {
                // The keys of a mapping are plain names, even those that a path has to quote.
                self.compile_target(&ibl_syntax::Bare(path).to_string())
                    .map_err(|_| error)
            })
        })
    }

    fn compile_target(&self, path: &str) -> std::result::Result<Target, ibl::Error> {
        match self.lexicon.types().at(path).map(ibl::Type::kind) {
            Ok(Kind::Record | Kind::List) => Ok(Target::Inner(path.into())),
            _ => self.lexicon.path(path).map(Target::Leaf),
        }
    }
}
