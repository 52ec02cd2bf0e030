//! Source text, with long lists wrapped.

use ibl_syntax::{Bare, Quoted};
use std::fmt::{Arguments, Display, Write};

const WIDTH: usize = 116;
const INDENT: &str = "    ";

/// The features of an entry. An atom of the same name needs quotes.
const TOP_LEVEL: [&str; 4] = ["form", "lemma", "mor", "syn"];

#[derive(Default)]
pub(super) struct Page {
    pub text: String,
}

impl Page {
    /// Makes `write!` work, with no result to handle.
    pub fn write_fmt(&mut self, text: Arguments<'_>) {
        self.text.write_fmt(text).expect("a string takes any text");
    }

    pub fn put(&mut self, text: impl Display) -> &mut Self {
        write!(self, "{text}");
        self
    }

    /// Writes `separator` between the items, and starts a new line where one is full.
    pub fn list(
        &mut self,
        items: impl IntoIterator<Item = impl AsRef<str>>,
        separator: &str,
    ) -> &mut Self {
        let mut column = self.text.chars().rev().take_while(|&c| c != '\n').count();
        for (index, item) in items.into_iter().enumerate() {
            let width = item.as_ref().chars().count();
            if index > 0 && column + separator.len() + width > WIDTH {
                self.put(separator.trim_end()).put("\n").put(INDENT);
                column = INDENT.len();
            } else if index > 0 {
                self.put(separator);
                column += separator.len();
            }
            self.put(item.as_ref());
            column += width;
        }
        self
    }
}

/// An atom as it is written on the right of an equation.
pub(super) fn atom(name: &str) -> String {
    if TOP_LEVEL.contains(&name) {
        format!("'{name}'")
    } else {
        Bare(name).to_string()
    }
}

/// An operand of [`concatenation`].
#[derive(Clone, Copy)]
pub(super) enum Operand<'a> {
    Text(&'a str),
    Path(&'a str),
}

/// The constraint that the operands, joined, are the string at the path `whole`.
pub(super) fn concatenation(operands: &[Operand<'_>], whole: &str) -> String {
    let mut written = Vec::new();
    for operand in operands {
        match *operand {
            Operand::Text("") => {}
            Operand::Text(text) => written.push(Quoted(text).to_string()),
            Operand::Path(path) => written.push(path.to_owned()),
        }
    }
    match &written[..] {
        [only] => format!("{whole} = {only}"),
        _ => format!("concat({}, {whole})", written.join(", ")),
    }
}
