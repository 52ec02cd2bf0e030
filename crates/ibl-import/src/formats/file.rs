//! A file to import, and the way to the files that go with it.

use crate::error::Error;
use ibl_input::Input;
use std::path::{Path, PathBuf};

/// The extensions of compressed files, in lower case.
const COMPRESSED: [&str; 4] = ["gz", "xz", "zst", "bz2"];

pub(crate) struct File<'a> {
    pub input: Input<'a>,
    pub(super) origin: Origin<'a>,
}

pub(super) enum Origin<'a> {
    Path(PathBuf),
    StandardInput,
    /// The extension and the bytes of each companion.
    Memory(&'a [(&'a str, &'a [u8])]),
}

impl Origin<'_> {
    pub fn has_companion(&self, extension: &str) -> bool {
        match self {
            Origin::Path(path) => find_companion(path, extension).is_some(),
            Origin::StandardInput => false,
            Origin::Memory(companions) => companions.iter().any(|&(own, _)| own == extension),
        }
    }
}

/// A file that goes with another, as `de.aff` goes with `de.dic`.
pub(super) struct Companion<'a> {
    pub input: Input<'a>,
    pub path: Option<PathBuf>,
}

impl<'a> File<'a> {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let origin = if path == Path::new("-") {
            Origin::StandardInput
        } else {
            Origin::Path(path.to_owned())
        };
        let input = Input::open(path)?;
        Ok(Self { input, origin })
    }

    pub fn in_memory(
        name: &str,
        bytes: &'a [u8],
        companions: &'a [(&'a str, &'a [u8])],
    ) -> Result<Self, Error> {
        Ok(Self {
            input: Input::from_reader(name, bytes)?,
            origin: Origin::Memory(companions),
        })
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        self.input.name()
    }

    /// `-` for standard input.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path) => Some(path),
            Origin::StandardInput => Some(Path::new("-")),
            Origin::Memory(_) => None,
        }
    }

    /// `owner` starts the message if the companion is missing: "a Morfologik dictionary".
    pub(super) fn companion(&self, extension: &str, owner: &str) -> Result<Companion<'a>, Error> {
        let expected = without_compression(Path::new(self.name())).with_extension(extension);
        let expected = expected.display().to_string();
        let missing = || {
            let cause = format!("{owner} needs its .{extension} file, and {expected} is missing");
            Error::new(self.name(), cause)
        };
        match &self.origin {
            Origin::Path(path) => {
                let path = find_companion(path, extension).ok_or_else(missing)?;
                Ok(Companion {
                    input: Input::open(&path)?,
                    path: Some(path),
                })
            }
            Origin::StandardInput => Err(Error::new(
                self.name(),
                format!("{owner} needs the .{extension} file beside it, so give its path"),
            )),
            Origin::Memory(companions) => {
                let found = companions.iter().find(|&&(own, _)| own == extension);
                let &(_, bytes) = found.ok_or_else(missing)?;
                Ok(Companion {
                    input: Input::from_reader(&expected, bytes)?,
                    path: None,
                })
            }
        }
    }
}

/// In lower case, and without that of the compression. Empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    let plain = without_compression(path);
    let extension = plain.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// `german.dict` and `german.dict.gz` go with `german.info`, which may be compressed too, or named in capitals.
fn find_companion(path: &Path, extension: &str) -> Option<PathBuf> {
    let path = without_compression(path);
    let plain = path.with_extension(extension);
    let mut candidates = vec![plain.clone(), path.with_extension(extension.to_uppercase())];
    candidates.extend(COMPRESSED.map(|compression| plain.with_added_extension(compression)));
    candidates.into_iter().find(|candidate| candidate.exists())
}

fn without_compression(path: &Path) -> PathBuf {
    let own = path.extension().unwrap_or_default();
    if COMPRESSED
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
    {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}
