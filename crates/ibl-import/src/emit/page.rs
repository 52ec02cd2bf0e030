//! Source text, with long lists wrapped.

use ibl_syntax::Bare;
use std::fmt::{Display, Write};

const WIDTH: usize = 116;

/// The features of an entry. An atom of the same name needs quotes.
const TOP_LEVEL: [&str; 4] = ["form", "lemma", "mor", "syn"];

#[derive(Default)]
pub(super) struct Page {
    pub text: String,
}

impl Page {
    pub fn put(&mut self, text: impl Display) -> &mut Self {
        write!(self.text, "{text}").expect("a string takes any text");
        self
    }

    /// Writes `separator` between the items, and starts a new line where one is full.
    pub fn list(
        &mut self,
        items: impl IntoIterator<Item = impl AsRef<str>>,
        separator: &str,
    ) -> &mut Self {
        let mut column = self.text.chars().rev().take_while(|&c| c != '\n').count();
        for (i, item) in items.into_iter().enumerate() {
            let width = item.as_ref().chars().count();
            if i > 0 && column + separator.len() + width > WIDTH {
                self.put(separator.trim_end()).put("\n    ");
                column = 4;
            } else if i > 0 {
                self.put(separator);
                column += separator.len();
            }
            self.put(item.as_ref());
            column += width;
        }
        self
    }
}

pub(super) fn atom(name: &str) -> String {
    if TOP_LEVEL.contains(&name) {
        format!("'{name}'")
    } else {
        Bare(name).to_string()
    }
}
