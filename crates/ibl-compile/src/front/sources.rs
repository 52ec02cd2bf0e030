//! Source files and their includes, read and parsed.

use crate::context::limits::MAX_INCLUDE_DEPTH;
use ibl_syntax::ast::Definition;
use ibl_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

/// The source files of one lexicon. Their definitions are joined in the order in which they are added.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Each with its text, unless that is to be read from the path.
    inputs: Vec<(PathBuf, Option<String>)>,
    encoding: Option<String>,
    /// Whether the inputs are all the files of an earlier build, so that includes are found among them.
    pub(crate) closed: bool,
}

/// A file that has been read.
pub struct File<'s> {
    /// As the user would name it.
    pub path: PathBuf,
    /// Relative to the folder of the first file, so that it is the same wherever the lexicon is built.
    pub name: String,
    /// Whether it was read from `path`, and not given as text.
    pub on_disk: bool,
    /// Its content in UTF-8.
    pub text: Cow<'s, str>,
}

impl Sources {
    /// One file.
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        let mut sources = Self::default();
        sources.add_file(path);
        sources
    }

    /// One text. See [`Self::add_text`].
    pub fn from_text(name: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let mut sources = Self::default();
        sources.add_text(name, text);
        sources
    }

    /// Adds a file, which may be compressed. The path `-` is standard input.
    pub fn add_file(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.inputs.push((path.into(), None));
        self
    }

    /// Adds a text as if it were the file `name`: messages show that name, and includes are relative to it.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) -> &mut Self {
        self.inputs.push((name.into(), Some(text.into())));
        self
    }

    /// Reads files that are not Unicode in this encoding, such as `windows-1252`.
    pub fn encoding(&mut self, label: impl Into<String>) -> &mut Self {
        self.encoding = Some(label.into());
        self
    }

    /// Reads every file once. An included file's definitions stand in the place of its `include`.
    ///
    /// With `is_lean`, the trees of large files are [lean](super::sections).
    pub(crate) fn load(&self, is_lean: bool) -> Loaded<'_> {
        let mut loaded = Loaded {
            sources: self,
            is_lean,
            files: vec![],
            definitions: vec![],
            errors: vec![],
            seen: FxHashSet::default(),
        };
        for (path, text) in &self.inputs {
            let name = if self.closed {
                path.clone()
            } else {
                relative(path, &self.inputs[0].0)
            };
            let mut open: Vec<_> = loaded
                .read(path.clone(), &name, text.as_deref(), None)
                .into_iter()
                .collect();
            while let Some((file, definitions)) = open.last_mut() {
                match (*file, definitions.next()) {
                    (_, None) => drop(open.pop()),
                    (_, Some(Definition::Include(name))) if open.len() > MAX_INCLUDE_DEPTH => {
                        let message =
                            format!("the limit on include depth is {MAX_INCLUDE_DEPTH} files");
                        loaded.errors.push(Diagnostic::error(name.span, message));
                    }
                    (file, Some(Definition::Include(name))) => {
                        open.extend(loaded.include(file, &name.text, name.span))
                    }
                    (_, Some(definition)) => loaded.definitions.push(definition),
                }
            }
        }
        loaded
    }
}

/// What reading the sources gave.
pub struct Loaded<'s> {
    sources: &'s Sources,
    seen: FxHashSet<PathBuf>,
    is_lean: bool,
    /// Numbered as in spans.
    pub files: Vec<File<'s>>,
    /// Those of all files.
    pub definitions: Vec<Definition>,
    /// Those of reading and of syntax.
    pub errors: Vec<Diagnostic>,
}

/// A file's number, and those of its definitions that have not been looked at.
type Open = (usize, std::vec::IntoIter<Definition>);

impl<'s> Loaded<'s> {
    fn include(&mut self, from: usize, target: &str, span: Span) -> Option<Open> {
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(target);
        let path = beside(&self.files[from].path);
        let name = normal(&beside(self.files[from].name.as_ref()));
        if self.sources.closed {
            // A file that is missing was read under another name.
            let (path, text) = self.sources.inputs.iter().find(|(path, _)| *path == name)?;
            return self.read(path.clone(), &name, text.as_deref(), Some(span));
        }
        // Only a command line can ask for standard input.
        self.read(
            if path == Path::new("-") {
                "./-".into()
            } else {
                path
            },
            &name,
            None,
            Some(span),
        )
    }

    fn read(
        &mut self,
        path: PathBuf,
        name: &Path,
        given: Option<&'s str>,
        include: Option<Span>,
    ) -> Option<Open> {
        let identity = if self.sources.closed {
            None
        } else {
            path.canonicalize().ok()
        };
        let fresh = self
            .seen
            .insert(identity.clone().unwrap_or_else(|| path.clone()));
        if !fresh && (given.is_none() || self.sources.closed) {
            return None;
        }
        let text = given.map_or_else(
            || ibl_input::read_text(&path, self.sources.encoding.as_deref()).map(Cow::Owned),
            |text| Ok(Cow::Borrowed(text.strip_prefix('\u{FEFF}').unwrap_or(text))),
        );
        let report = |error: ibl_input::Error| match include {
            Some(span) => Diagnostic::error(span, format!("cannot include {error}")),
            None => Diagnostic::unplaced(error.to_string()),
        };
        let text = text.map_err(|error| self.errors.push(report(error))).ok()?;
        let parse = if self.is_lean {
            super::sections::parse_lean
        } else {
            ibl_syntax::parse_file
        };
        let (definitions, errors) = parse(&text, self.files.len() as u32);
        self.errors.extend(errors);
        let mut name = name
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        if !fresh {
            name += &format!(" ({})", self.files.len() + 1);
        }
        self.files.push(File {
            path,
            name,
            on_disk: identity.is_some(),
            text,
        });
        Some((self.files.len() - 1, definitions.into_iter()))
    }
}

/// The path without `.`, and with `..` only at its start.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path
        .components()
        .filter(|&component| component != Component::CurDir)
    {
        if component == Component::ParentDir && normal.file_name().is_some() {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    normal
}

/// The way from the folder of `first` to `path`.
fn relative(path: &Path, first: &Path) -> PathBuf {
    let [path, mut folder] =
        [path, first].map(|path| normal(&std::path::absolute(path).unwrap_or(path.into())));
    folder.pop();
    let shared = path
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}
