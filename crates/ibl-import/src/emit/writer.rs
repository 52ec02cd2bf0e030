//! What the parts of speech share while they are written.

use super::names::Names;
use super::page::Page;
use crate::error::counted;
use crate::infer::Set;
use crate::tags::Schema;

/// The atom of `mor^part` for the forms that a word states itself.
pub(super) const OWN: &str = "own";

pub(super) struct Writer<'a> {
    pub schema: &'a Schema<'a>,
    pub page: Page,
    /// Words are in the name space of classes.
    pub classes: Names,
    pub macros: Names,
    pub mappings: Names,
    /// The atoms of `mor^part`.
    pub subparadigms: Set<String>,
    /// The features of `mor` that hold a stem.
    pub stems: Set<String>,
    pub has_particles: bool,
    pub class_count: usize,
    pub word_count: usize,
    pub exception_count: usize,
}

impl<'a> Writer<'a> {
    pub fn new(schema: &'a Schema<'a>) -> Self {
        Self {
            schema,
            page: Page::default(),
            classes: Names::default(),
            macros: Names::default(),
            mappings: Names::default(),
            subparadigms: Set::from_iter([OWN.to_owned()]),
            stems: Set::default(),
            has_particles: false,
            class_count: 0,
            word_count: 0,
            exception_count: 0,
        }
    }

    /// Writes a class up to its first section, below a comment that counts its words.
    pub fn start_class(&mut self, name: &str, supers: &[&str], words: usize) {
        self.class_count += 1;
        write!(self.page, "\n% {}\nclass {name}", counted(words, "word"));
        if !supers.is_empty() {
            self.page.put(" inherit ").list(supers, ", ");
        }
    }
}
