//! A lexicon with its queries.

use crate::naive::Lexicon;
use std::fmt;

#[derive(Clone, PartialEq)]
pub struct Case {
    /// The source: whole definitions on each line.
    pub lines: Vec<String>,
    /// Classes to name as the groups of a partition.
    pub groups: Vec<String>,
    pub queries: Vec<Query>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// Empty for none.
    pub filter: String,
    pub select: Vec<String>,
}

impl Case {
    /// Removes faulty definitions, and gives whether that can have made others faulty.
    pub(super) fn drop_faults(&mut self) -> bool {
        let source = self.source();
        let mut lines = Vec::new();
        for span in Lexicon::faults(&source) {
            if span.end > 0 {
                lines.push(source[..span.start as usize].matches('\n').count());
            }
        }
        lines.sort_unstable();
        for &line in lines.iter().rev() {
            self.lines.remove(line);
        }
        lines.len() == 1 || !lines.is_empty() && source.contains("inherit w")
    }

    pub fn source(&self) -> String {
        self.lines.join("\n")
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n% groups: {}", self.source(), self.groups.join(","))?;
        for Query { filter, select } in &self.queries {
            writeln!(f, "% --select {} --where '{filter}'", select.join(","))?;
        }
        Ok(())
    }
}
