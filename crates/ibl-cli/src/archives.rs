//! Mapped archives, and what a command says when another program overwrites one in place.
//!
//! Reading a page that the file no longer has raises `SIGBUS`, and once the file has grown again the pages hold another
//! archive's bytes. Only a whole process can deal with a signal, which is why the libraries leave this to the commands.

use crate::failure::{Failure, Result};
use ibl::Lexicon;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// This much of an archive holds its header and the checksums of all its sections.
const HEAD: usize = 4096;

static WATCHED: Mutex<Vec<Watched>> = Mutex::new(Vec::new());

struct Watched {
    /// It stays the mapped file also when its path gets another by a rename.
    file: File,
    stamp: Stamp,
    head: [u8; HEAD],
    /// Made in advance, because a signal handler must not allocate.
    message: String,
}

#[derive(PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Stamp {
            length: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }
}

impl Watched {
    fn new(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        Ok(Watched {
            stamp: Stamp::of(&file)?,
            head: head(&file)?,
            message: format!(
                "{}: the archive was overwritten while it was in use; replace it by a rename, as ibl-build and mv do",
                path.display()
            ),
            file,
        })
    }

    /// Whether anything was done to the file, be it only a `touch`.
    #[cfg(unix)]
    fn is_touched(&self) -> bool {
        Stamp::of(&self.file).is_ok_and(|now| now != self.stamp)
    }

    /// Whether it certainly has other content.
    fn is_overwritten(&self) -> bool {
        let Ok(now) = Stamp::of(&self.file) else {
            return false;
        };
        now != self.stamp
            && (now.length != self.stamp.length
                || head(&self.file).is_ok_and(|head| head != self.head))
    }
}

fn head(mut file: &File) -> io::Result<[u8; HEAD]> {
    let mut head = [0; HEAD];
    file.rewind()?;
    io::copy(&mut file.take(HEAD as u64), &mut &mut head[..])?;
    Ok(head)
}

fn watched() -> MutexGuard<'static, Vec<Watched>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opens an archive and watches it. Standard output must not be that file.
pub(crate) fn open(path: &Path) -> Result<Lexicon> {
    watch(path)?;
    Ok(Lexicon::open(path)?)
}

/// Watches an archive that is or will be mapped. Standard output must not be that file.
pub(crate) fn watch(path: &Path) -> Result<()> {
    ibl_compile::output::protect_inputs_from_stdout(&[path])?;
    // What is wrong with any other path is said when it is opened as an archive.
    if path.is_file()
        && let Ok(archive) = Watched::new(path)
    {
        watched().push(archive);
        #[cfg(unix)]
        bus_error::catch();
    }
    Ok(())
}

/// The cause, if an archive has been overwritten.
fn overwritten() -> Option<String> {
    let watched = watched();
    let archive = watched.iter().find(|archive| archive.is_overwritten())?;
    Some(archive.message.clone())
}

/// The outcome of a command, unless it rests on an archive that has been overwritten meanwhile.
pub(crate) fn vouch_for(outcome: Result<()>) -> Result<()> {
    match overwritten() {
        Some(cause) => Err(Failure::new(cause)),
        None => outcome,
    }
}

/// Standard input that fails once an archive has been overwritten, so that no later query is answered from it.
pub(crate) struct WatchfulStdin;

impl Read for WatchfulStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = io::stdin().read(buffer)?;
        match overwritten() {
            Some(cause) => Err(io::Error::other(cause)),
            None => Ok(count),
        }
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod bus_error {
    use super::watched;

    pub fn catch() {
        let handler: extern "C" fn(libc::c_int) = explain;
        // SAFETY: the handler has the signature that `signal` calls it with, and is safe wherever the signal arises.
        unsafe { libc::signal(libc::SIGBUS, handler as libc::sighandler_t) };
    }

    /// The signal arises in a thread that reads a mapping. No thread does so while it holds the lock on the watched
    /// archives, so the handler gets the lock, and keeps other threads that fault from saying the same.
    extern "C" fn explain(signal: libc::c_int) {
        let watched = watched();
        let Some(archive) = watched.iter().find(|archive| archive.is_touched()) else {
            // SAFETY: both calls are async-signal-safe. The signal has another cause, and takes its usual course.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
            return;
        };
        for text in ["error: ", &archive.message, "\n"] {
            // SAFETY: `write` is async-signal-safe, and the pointer and the length are those of a live string.
            unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
        }
        // SAFETY: `_exit` is async-signal-safe, and runs no more of this program's code.
        unsafe { libc::_exit(1) }
    }
}
