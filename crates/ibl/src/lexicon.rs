//! An open archive.

use crate::archive::Archive;
use crate::{Error, ErrorKind, Result};
use memmap2::Mmap;
use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

enum Bytes {
    Mapped(Mmap),
    Owned(Box<[u8]>),
}

self_cell::self_cell! {
    struct Open {
        owner: Bytes,
        #[covariant]
        dependent: Archive,
    }
}

/// The file that a lexicon was opened from.
struct Origin {
    path: PathBuf,
    identity: Identity,
    checksums: bool,
}

/// Changes whenever a path gets another file.
#[derive(PartialEq, Eq)]
struct Identity {
    length: u64,
    modified: Option<std::time::SystemTime>,
    #[cfg(unix)]
    inode: (u64, u64),
}

impl Identity {
    fn of(metadata: &fs::Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Identity {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: (metadata.dev(), metadata.ino()),
        }
    }
}

/// An archive. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Lexicon(Arc<Shared>);

struct Shared {
    open: Open,
    /// `None` if it came from memory.
    origin: Option<Origin>,
}

fn unreadable(error: io::Error) -> Error {
    Error::new(
        ErrorKind::Io(error.kind()),
        format_args!("cannot read it: {error}"),
    )
}

impl Lexicon {
    /// Maps a file, and compares everything that lookups read with its checksums.
    ///
    /// The file must not be changed in place while it is open, as `cp` onto it would: that can end the process with
    /// `SIGBUS`. Replacing it by a rename, as `ibl-build` and `mv` do, is safe.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is no archive, is damaged, or needs a newer reader.
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Self::map(path.as_ref(), true).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Like [`Self::open`], but checks only the header, in constant time.
    ///
    /// A damaged file is as memory-safe as a sound one, but may give errors or wrong answers later.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is no archive, has a damaged header, or needs a newer reader.
    pub fn open_without_checksums(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Self::map(path.as_ref(), false).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Copies an archive from memory, and checks it as [`Self::open`] does.
    ///
    /// # Errors
    ///
    /// The bytes are no archive, are damaged, or need a newer reader.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::read(Bytes::Owned(bytes.as_ref().into()), None, true)
    }

    /// Like [`Self::from_bytes`], without the checksums. For tests of damaged archives.
    #[doc(hidden)]
    pub fn from_bytes_without_checksums(bytes: &[u8]) -> Result<Self> {
        Self::read(Bytes::Owned(bytes.into()), None, false)
    }

    fn map(path: &std::path::Path, checksums: bool) -> Result<Self> {
        // Asked before opening, because opening a pipe would wait for its writer.
        let kind = fs::metadata(path).map_err(unreadable)?.file_type();
        if !kind.is_file() {
            let what = if kind.is_dir() {
                "a folder"
            } else {
                "a pipe or device, which cannot be mapped"
            };
            return Err(Error::new(
                ErrorKind::Format,
                format_args!("this is {what}, not an archive"),
            ));
        }
        let file = File::open(path).map_err(unreadable)?;
        let identity = Identity::of(&file.metadata().map_err(unreadable)?);
        // SAFETY: the mapping is read-only and every access to it is bounds-checked, so it is sound as long as the
        // file is not changed in place. The toolkit never does that, and `open` tells its callers not to.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(unreadable)?;
        let origin = Origin {
            path: std::path::absolute(path).map_err(unreadable)?,
            identity,
            checksums,
        };
        Self::read(Bytes::Mapped(map), Some(origin), checksums)
    }

    fn read(bytes: Bytes, origin: Option<Origin>, checksums: bool) -> Result<Self> {
        let open = Open::try_new(bytes, |bytes| match bytes {
            Bytes::Mapped(map) => Archive::read(map, checksums),
            Bytes::Owned(bytes) => Archive::read(bytes, checksums),
        })?;
        Ok(Lexicon(Arc::new(Shared { open, origin })))
    }

    /// The sections, for the rest of the toolkit.
    #[doc(hidden)]
    #[inline]
    pub fn archive(&self) -> &Archive<'_> {
        self.0.open.borrow_dependent()
    }

    /// Names the file in an error that is the file's fault.
    #[cold]
    #[doc(hidden)]
    pub fn blame(&self, error: Error) -> Error {
        match self.file() {
            Some(path) if error.kind() == ErrorKind::Format => error.in_file(path),
            _ => error,
        }
    }

    /// A hash of the content. Equal sources give equal fingerprints, stripped or not.
    pub fn fingerprint(&self) -> u64 {
        self.archive().fingerprint
    }

    /// The absolute path that it was opened from, unless it came from memory.
    pub fn file(&self) -> Option<&std::path::Path> {
        self.0.origin.as_ref().map(|origin| &*origin.path)
    }

    /// Whether its path now has another file, as after a rebuild. A path without a file has no other.
    pub fn is_stale(&self) -> bool {
        let differs = |origin: &Origin| {
            fs::metadata(&origin.path).is_ok_and(|now| Identity::of(&now) != origin.identity)
        };
        self.0.origin.as_ref().is_some_and(differs)
    }

    /// Opens the file that is at its path now, or is this lexicon again if that is not [stale](Self::is_stale).
    ///
    /// This lexicon, its workers and their entries stay valid. The new one needs its own workers, paths and queries.
    ///
    /// # Errors
    ///
    /// As for [`Self::open`].
    pub fn reload(&self) -> Result<Self> {
        match &self.0.origin {
            Some(origin) if self.is_stale() => Self::map(&origin.path, origin.checksums)
                .map_err(|error| error.in_file(&origin.path)),
            _ => Ok(self.clone()),
        }
    }

    /// How many words it stores. Generated ones count, unless they are delayed.
    pub fn words(&self) -> usize {
        self.archive().tables.words.total() as usize
    }

    /// The paths of its keys, the default one first.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn keys(&self) -> Result<Vec<String>> {
        let archive = self.archive();
        let path = |key| archive.key_path(key).map_err(|error| self.blame(error));
        (0..archive.tables.index.key_count())
            .map(|key| Ok(archive.schema.path_text(&path(key)?)))
            .collect()
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fingerprint = format_args!("{:016x}", self.fingerprint());
        f.debug_struct("Lexicon")
            .field("file", &self.file())
            .field("fingerprint", &fingerprint)
            .finish()
    }
}
