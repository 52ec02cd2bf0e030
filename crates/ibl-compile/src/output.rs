//! Writing files: never over an input, and so that a path always has a whole file.

use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use tempfile::{NamedTempFile, TempPath};

/// As many links as Linux follows before it takes them for a loop.
const MAX_LINKS: usize = 40;
/// Whether the system's usual file system takes names that differ only in case for one.
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));
/// `ENOTSUP` on macOS.
const MACOS_NOT_SUPPORTED: i32 = 45;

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
        let name = target.file_name()?;
        Some(if IGNORES_CASE {
            folder.join(name.to_string_lossy().to_lowercase())
        } else {
            folder.join(name)
        })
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
    let mut file = temporary_file(folder)?;
    file.as_file_mut().write_all(bytes)?;
    sync(file.as_file())?;
    let new = file.into_temp_path();
    let rename = |from: &Path, to: &Path| fs::rename(from, to);
    match rename(&new, &target) {
        Err(_) if cfg!(windows) && target.is_file() => replace_in_use(&new, &target, rename)?,
        outcome => outcome?,
    }
    forget(new);
    // The file is in place either way: not every system can sync a folder.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Created like any other file, so that it gets ordinary permissions.
fn temporary_file(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".ibl-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))
}

/// Gives up a temporary name, so that nothing is deleted under it.
fn forget(mut path: TempPath) {
    path.disable_cleanup(true);
}

fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // There it asks the drive itself to flush, which network volumes do not offer.
        Err(error)
            if cfg!(target_os = "macos") && error.raw_os_error() == Some(MACOS_NOT_SUPPORTED) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Windows refuses to rename onto a file that is mapped, but lets that file itself be renamed, because every reader
/// here shares it for deletion. So the old file steps aside first, and for a moment the path has none.
fn replace_in_use(
    new: &Path,
    target: &Path,
    rename: impl Fn(&Path, &Path) -> io::Result<()>,
) -> io::Result<()> {
    let folder = target.parent().ok_or(io::ErrorKind::InvalidInput)?;
    // Dropping it deletes the old file, or leaves it where the system does not allow that yet.
    let old = temporary_file(folder)?.into_temp_path();
    rename(target, &old)?;
    let Err(error) = rename(new, target) else {
        return Ok(());
    };
    if rename(&old, target).is_ok() {
        return Err(error);
    }
    let cause = format!("{error}; the old file is now {}", old.display());
    forget(old);
    Err(io::Error::new(error.kind(), cause))
}

/// Whether something other than a regular file is there.
fn is_special(path: &Path) -> bool {
    is_windows_device(path) || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

/// Such as `NUL` or a named pipe. They have no metadata, but their absolute paths start with `\\.\`.
fn is_windows_device(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else {
        return false;
    };
    match path.components().next() {
        // `\\.\C:\words.iblx` is an ordinary file.
        Some(Component::Prefix(prefix)) => {
            matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
        }
        _ => false,
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    /// Replaces `old` by `new` with renames of which those with the given numbers fail. Gives the outcome, the content
    /// of the target, and the contents of the temporary files.
    fn replace_with_failing(failing: &[usize]) -> (io::Result<()>, Option<String>, Vec<String>) {
        let folder = tempfile::tempdir().unwrap();
        let new = folder.path().join("new");
        let target = folder.path().join("target");
        fs::write(&new, "new").unwrap();
        fs::write(&target, "old").unwrap();
        let renames = Cell::new(0);
        let outcome = replace_in_use(&new, &target, |from, to| {
            renames.set(renames.get() + 1);
            let is_onto_mapped = fs::read(to).is_ok_and(|content| content == b"old");
            if is_onto_mapped || failing.contains(&renames.get()) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            fs::rename(from, to)
        });
        let left = fs::read_dir(folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().is_some())
            .map(|path| fs::read_to_string(path).unwrap())
            .collect();
        (outcome, fs::read_to_string(&target).ok(), left)
    }

    #[test]
    fn a_file_that_nothing_can_be_renamed_onto_is_replaced() {
        let (outcome, target, left) = replace_with_failing(&[]);
        outcome.unwrap();
        assert_eq!(target.as_deref(), Some("new"));
        assert!(left.is_empty());
    }

    #[test]
    fn a_failed_step_leaves_the_old_file_in_its_place() {
        for step in [1, 2] {
            let (outcome, target, left) = replace_with_failing(&[step]);
            assert!(outcome.is_err());
            assert_eq!(target.as_deref(), Some("old"));
            assert!(left.is_empty());
        }
    }

    #[test]
    fn an_old_file_that_cannot_go_back_is_kept_and_named() {
        let (outcome, target, left) = replace_with_failing(&[2, 3]);
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains("the old file is now"), "{message}");
        assert_eq!(target, None);
        assert_eq!(left, ["old"]);
    }
}
