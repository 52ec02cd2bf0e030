//! Lines of two columns.

use std::fmt;

/// The first column is as wide as its longest text that has at most this many characters.
const MAX_WIDTH: usize = 44;

#[derive(Default)]
pub(crate) struct Columns(Vec<Line>);

struct Line {
    left: String,
    /// If it is empty, `left` runs across both columns.
    right: String,
}

impl Columns {
    pub fn push(&mut self, left: impl Into<String>, right: impl Into<String>) {
        self.0.push(Line {
            left: left.into(),
            right: right.into(),
        });
    }

    /// Adds a line across both columns.
    pub fn line(&mut self, text: impl Into<String>) {
        self.push(text, "");
    }

    /// Adds a line after an empty one.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.line("");
        self.line(text);
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let divided = self.0.iter().filter(|line| !line.right.is_empty());
        let width = divided
            .map(|line| line.left.chars().count())
            .filter(|&width| width <= MAX_WIDTH)
            .max()
            .unwrap_or(0);
        for Line { left, right } in &self.0 {
            if right.is_empty() {
                writeln!(f, "{left}")?;
            } else {
                writeln!(f, "{left:width$}  {right}")?;
            }
        }
        Ok(())
    }
}
