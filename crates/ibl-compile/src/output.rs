//! Writes a file so that its path always has a whole one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Writes beside the target, syncs and renames. Whoever has the old file open or mapped keeps it.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A rename would put a file in the place of a device or a pipe.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    // A link stays a link, also if its file is not there yet. One in a loop is replaced.
    let link = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let target = std::iter::successors(Some(std::path::absolute(path)?), link)
        .take(40)
        .last()
        .unwrap_or_default();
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
