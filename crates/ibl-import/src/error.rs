use std::fmt;

/// Why an import failed. The message names the file, the place and the cause.
#[derive(Debug)]
pub struct Error {
    message: String,
    io_kind: Option<std::io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self {
            message: format!("{place}: {cause}"),
            io_kind: None,
        }
    }

    /// The system's reason, if a file could not be opened or read at all.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.io_kind
    }
}

impl From<ibl_input::Error> for Error {
    fn from(error: ibl_input::Error) -> Self {
        Self {
            message: error.to_string(),
            io_kind: error.io_kind(),
        }
    }
}

impl From<ibl::Error> for Error {
    fn from(error: ibl::Error) -> Self {
        let io_kind = match error.kind() {
            ibl::ErrorKind::Io(kind) => Some(kind),
            _ => None,
        };
        Self {
            message: error.to_string(),
            io_kind,
        }
    }
}

impl From<ibl_compile::Error> for Error {
    fn from(error: ibl_compile::Error) -> Self {
        let message = error.to_string().trim_start_matches("error: ").to_owned();
        Self {
            message,
            io_kind: None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// `1 row`, `12,000 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{text} {stem}ies"),
        _ if noun.ends_with('s') => format!("{text} {noun}es"),
        _ => format!("{text} {noun}s"),
    }
}

/// The start of a user's text, safe to print on one line.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::new();
    for (i, c) in text.chars().enumerate() {
        match c {
            _ if i == LONGEST => return shown + "...",
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}
