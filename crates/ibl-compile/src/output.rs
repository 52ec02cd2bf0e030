//! Writing files: never over an input, and so that a path always has a whole file.

use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows before it takes them for a loop.
const MAX_LINKS: usize = 40;

/// Refuses an `output` that is one of the `inputs`, under whatever name or link. The input `-` is standard input.
///
/// # Errors
///
/// It is one of them. The message names that input, and the caller names the output.
pub fn protect_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> io::Result<()> {
    protect(regular_file(output), inputs)
}

/// Like [`protect_inputs`], for standard output, which the shell may have redirected to an input.
///
/// # Errors
///
/// Standard output is one of the inputs.
pub fn protect_inputs_from_stdout(inputs: &[impl AsRef<Path>]) -> io::Result<()> {
    protect(Handle::stdout().ok().filter(is_regular), inputs)
}

fn protect(output: Option<Handle>, inputs: &[impl AsRef<Path>]) -> io::Result<()> {
    let Some(output) = output else {
        return Ok(());
    };
    for input in inputs.iter().map(AsRef::as_ref) {
        let (file, name) = if input == Path::new("-") {
            let name = "the file on standard input".to_owned();
            (Handle::stdin().ok(), name)
        } else {
            (regular_file(input), input.display().to_string())
        };
        if file.as_ref() == Some(&output) {
            let cause = format!("the output would replace an input, {name}");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }
    Ok(())
}

/// Only a regular file has content to lose. It is not opened otherwise, since opening a pipe waits for its writer.
fn regular_file(path: &Path) -> Option<Handle> {
    if !path.is_file() {
        return None;
    }
    Handle::from_path(path).ok()
}

fn is_regular(handle: &Handle) -> bool {
    let metadata = handle.as_file().metadata();
    metadata.is_ok_and(|metadata| metadata.is_file())
}

/// Whether [`replace`] would write the same file for both paths, which need not exist yet.
pub fn same_destination(first: &Path, second: &Path) -> bool {
    let resolved = |path| {
        let target = destination(path).ok()?;
        let folder = target.parent()?.canonicalize().ok()?;
        Some(folder.join(target.file_name()?))
    };
    !is_special(first) && resolved(first).is_some_and(|first| Some(first) == resolved(second))
}

/// Writes beside the target, syncs and renames. Whoever has the old file open or mapped keeps it.
///
/// # Errors
///
/// The file cannot be written. What was there is then untouched.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A rename would put a file in the place of a device or a pipe.
    if is_special(path) {
        return fs::write(path, bytes);
    }
    let target = destination(path)?;
    let folder = target.parent().ok_or(io::ErrorKind::InvalidInput)?;
    // Created like any other file, so that it gets ordinary permissions.
    let mut file = tempfile::Builder::new()
        .prefix(".ibl-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&target)?;
    // The file is in place either way: not every system can sync a folder.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Whether something other than a regular file is there.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

/// Where the links at `path` lead. So a link stays a link, also if its file is not there yet. One in a loop is replaced.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut target = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&target) else {
            break;
        };
        target.pop();
        target.push(link);
    }
    Ok(target)
}
