//! The files of a build as a rule that Make and Ninja read.

use crate::failure::{Failure, Result, say};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// What Make takes for syntax in a target and in a prerequisite, and Ninja would not unescape.
const MISREAD_IN_TARGET: &[u8] = b"=;|%";
const MISREAD_IN_PREREQUISITE: &[u8] = b"=;|";

/// The rule that `target` depends on those of the `inputs` that are files.
///
/// Each file that was not `given` on the command line also gets an empty rule, so that Make goes on when it has been
/// deleted along with its `include`.
pub(crate) fn rule(target: &Path, inputs: &[PathBuf], given: &[PathBuf]) -> Result<Vec<u8>> {
    let given: HashSet<_> = given.iter().collect();
    let mut text = escaped(target, MISREAD_IN_TARGET)?;
    text.push(b':');
    let mut empty_rules = Vec::new();
    let mut seen = HashSet::new();
    for file in inputs {
        if file == Path::new("-") || !file.is_file() || !seen.insert(file) {
            continue;
        }
        let name = escaped(file, MISREAD_IN_PREREQUISITE)?;
        text.extend([b" \\\n  ", &name[..]].concat());
        if !given.contains(file) {
            empty_rules.extend([b"\n", &name[..], b":\n"].concat());
        }
    }
    text.push(b'\n');
    text.append(&mut empty_rules);
    Ok(text)
}

fn escaped(path: &Path, misread: &[u8]) -> Result<Vec<u8>> {
    let name = path.as_os_str().as_encoded_bytes();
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
    let mut text = Vec::new();
    for (at, &byte) in name.iter().enumerate() {
        let is_drive = cfg!(windows) && at == 1 && byte == b':';
        match byte {
            b'$' => text.push(b'$'),
            b' ' | b'#' | b':' if !is_drive => {
                // Backslashes count as escapes only before such a byte, so only there are they doubled.
                let before = name[..at].iter().rev();
                let backslashes = before.take_while(|&&byte| byte == b'\\').count();
                text.extend(std::iter::repeat_n(b'\\', backslashes + 1));
            }
            _ => {}
        }
        text.push(byte);
    }
    Ok(text)
}
