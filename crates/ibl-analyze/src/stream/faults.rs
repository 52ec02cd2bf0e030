//! What goes wrong without ending a job.

use super::error::{Error, Result};
use super::pipeline::lock;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) struct Faults {
    /// Tells the user something, on a line of its own.
    pub say: fn(&str),
    warned_of_encoding: AtomicBool,
    /// Whether an answer was left out because it passed a limit.
    incomplete: AtomicBool,
    malformed: Mutex<Option<Malformed>>,
}

/// The first malformed line, and how many follow it.
struct Malformed {
    line: u64,
    cause: String,
    later: u64,
}

impl Faults {
    pub fn new(say: fn(&str)) -> Self {
        Faults {
            say,
            warned_of_encoding: AtomicBool::new(false),
            incomplete: AtomicBool::new(false),
            malformed: Mutex::new(None),
        }
    }

    /// Warns only the first time.
    pub fn not_utf8(&self, word: &str, consequence: &str) {
        if !self.warned_of_encoding.swap(true, Ordering::Relaxed) {
            let shown = word.escape_debug().to_string();
            (self.say)(&format!(
                "warning: `{shown:.80}` is not UTF-8; {consequence}"
            ));
        }
    }

    pub fn over_limit(&self, word: &str, error: &ibl::Error) {
        (self.say)(&format!("error: cannot answer `{word:.80}`: {error}"));
        self.incomplete.store(true, Ordering::Relaxed);
    }

    /// Threads report their lines in any order.
    pub fn malformed(&self, line: u64, cause: String) {
        let mut known = lock(&self.malformed);
        let later = known.as_ref().map_or(0, |first| first.later + 1);
        match &mut *known {
            Some(first) if first.line < line => first.later = later,
            _ => *known = Some(Malformed { line, cause, later }),
        }
    }

    /// How the job ends, once all is answered.
    pub fn outcome(&self) -> Result<()> {
        if let Some(Malformed { line, cause, later }) = lock(&self.malformed).take() {
            let mut message = format!("line {line} of the input was not looked up: {cause}");
            if later > 0 {
                message += &format!(" (malformed lines after it: {later})");
            }
            return Err(Error::Malformed(message));
        }
        if self.incomplete.load(Ordering::Relaxed) {
            return Err(Error::Incomplete);
        }
        Ok(())
    }
}
