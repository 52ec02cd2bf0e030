//! File names in the commands that messages suggest.

/// A path as one word for a POSIX shell, which no command takes for an option.
pub(super) fn quoted(path: &str) -> String {
    let folder = if path.starts_with('-') { "./" } else { "" };
    let is_plain = |c: char| c.is_alphanumeric() || "/._-+,@".contains(c);
    if !path.is_empty() && path.chars().all(is_plain) {
        format!("{folder}{path}")
    } else {
        format!("'{folder}{}'", path.replace('\'', r"'\''"))
    }
}
