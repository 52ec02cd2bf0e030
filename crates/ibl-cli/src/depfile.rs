//! The files of a build as a rule that Make and Ninja read.

use crate::failure::say;
use crate::tables::refuse_to_replace;
use crate::{Failure, Result};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Writes that `target` depends on those of the `given` and the `found` paths that are files.
///
/// Each found file also gets an empty rule, so that Make goes on when it has been deleted along with its `include`.
pub(crate) fn write(
    path: &Path,
    target: &Path,
    given: &[PathBuf],
    found: &[PathBuf],
) -> Result<()> {
    refuse_to_replace(&[given, found].concat(), path)?;
    let place = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .ok()
    };
    if place(path) == place(target) {
        return Err(Failure::new(format_args!(
            "{}: the depfile and the archive are the same file",
            path.display()
        )));
    }
    let (mut text, mut empty_rules, mut seen) =
        (escaped(target, b"=;|%")?, Vec::new(), HashSet::new());
    text.push(b':');
    for (number, file) in given.iter().chain(found).enumerate() {
        if file != Path::new("-") && file.is_file() && seen.insert(file) {
            let name = escaped(file, b"=;|")?;
            text.extend([b" \\\n  ", &name[..]].concat());
            if number >= given.len() {
                empty_rules.extend([b"\n", &name[..], b":\n"].concat());
            }
        }
    }
    text.push(b'\n');
    text.append(&mut empty_rules);
    ibl_compile::replace_file(path, &text)
        .map_err(|error| Failure::new(format_args!("cannot write {}: {error}", path.display())))
}

/// `misread` is what Make takes for syntax in this place, and Ninja would not unescape.
fn escaped(path: &Path, misread: &[u8]) -> Result<Vec<u8>> {
    let (name, mut text) = (path.as_os_str().as_encoded_bytes(), Vec::new());
    let shown = path.to_string_lossy().escape_debug().to_string();
    if name.ends_with(b"\\") || name.iter().any(u8::is_ascii_control) {
        return Err(Failure::new(format_args!(
            "`{shown}`: a depfile has no way to write this name"
        )));
    }
    if let Some(&byte) = name.iter().find(|byte| misread.contains(byte)) {
        say(format_args!(
            "warning: `{shown}`: Make misreads the `{}` in a depfile",
            char::from(byte)
        ));
    }
    for (at, &byte) in name.iter().enumerate() {
        let is_drive = cfg!(windows) && at == 1;
        match byte {
            b'$' => text.push(b'$'),
            b' ' | b'#' | b':' if !is_drive => {
                let backslashes = name[..at]
                    .iter()
                    .rev()
                    .take_while(|&&byte| byte == b'\\')
                    .count();
                text.extend(std::iter::repeat_n(b'\\', backslashes + 1));
            }
            _ => {}
        }
        text.push(byte);
    }
    Ok(text)
}
