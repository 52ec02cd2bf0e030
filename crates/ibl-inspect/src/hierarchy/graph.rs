//! The hierarchy as Graphviz DOT. As in the paper, a class stands below its superclasses and points to them.

use super::inspector::Inspector;
use super::named::Named;
use crate::archive::find::{FIRST_KEY, elements_with_form};
use crate::archive::stored;
use crate::error::Result;
use ibl_compile::internal::{ClassId, SupersId};
use ibl_syntax::nfc;
use std::collections::BTreeSet;

const START: &str = "digraph hierarchy {
  rankdir=BT;
  ordering=out;
  node [shape=box, fontname=\"Helvetica\"];
  edge [fontname=\"Helvetica\", fontsize=10];
";

fn quoted(text: &str) -> String {
    let text = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\0', "\\\\0");
    // Graphviz reads `&lt;` and its like in any label.
    format!("\"{}\"", text.replace('&', "&amp;"))
}

impl Inspector {
    /// A graph of all classes and generators, and of the words that are inherited from. With `words`, of every word.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn whole_graph(&self, words: bool) -> Result<String> {
        let mut shown = Vec::new();
        for class in (0..self.classes.len() as u32).map(ClassId) {
            if words || !self.hierarchy[class].lexical {
                shown.push(Named::Written(class));
            }
        }
        if words {
            shown.extend(self.generated_words()?);
        }
        for (superclass, _) in self.hierarchy.supers.iter().flatten() {
            shown.push(Named::Written(*superclass));
        }
        let mut body = self.nodes(shown)?;
        for generator in &self.hierarchy.generators {
            // Any text may be the name of a class, and the two must not be one node.
            let mut id = format!("generator {}", generator.name);
            while self.class_named(&id).is_some() {
                id.push(' ');
            }
            let id = quoted(&id);
            body += &format!("  {id} [shape=hexagon];\n");
            body += &self.edges(&id, generator.supers)?;
        }
        Ok(format!("{START}{body}}}\n"))
    }

    /// A graph of a class or word, or else of the words that have this form, with all that they inherit from.
    ///
    /// # Errors
    ///
    /// Nothing has this name or form, or the archive is damaged.
    pub fn graph_of(&self, name: &str) -> Result<String> {
        let name = nfc(name);
        let mut shown = Vec::from_iter(self.named(&name)?);
        if shown.is_empty() {
            for word in elements_with_form(&self.lexicon, &name)?.into_keys() {
                shown.push(self.of_word(word)?);
            }
        }
        if shown.is_empty() {
            return Err(self.unknown_class(&name, Some(FIRST_KEY)));
        }
        Ok(format!("{START}{}}}\n", self.nodes(shown)?))
    }

    fn generated_words(&self) -> Result<Vec<Named>> {
        let written = self.hierarchy.words();
        let written: BTreeSet<_> = written.map(|word| &*self.hierarchy[word].name).collect();
        let mut generated = Vec::new();
        for word in stored::words(&self.lexicon) {
            let name = stored::name(&self.lexicon, word)?;
            if !written.contains(name.as_str()) {
                generated.push(self.generated(word.into(), &name)?);
            }
        }
        Ok(generated)
    }

    /// The statements for these nodes and for all above them.
    fn nodes(&self, mut todo: Vec<Named>) -> Result<String> {
        let mut shown = BTreeSet::new();
        while let Some(named) = todo.pop() {
            let supers = &self.hierarchy.supers[self.supers_of(&named).at()];
            if shown.insert(named) {
                todo.extend(supers.iter().map(|&(class, _)| Named::Written(class)));
            }
        }
        let mut text = String::new();
        for named in &shown {
            let id = quoted(self.name_of(named));
            match named {
                Named::Written(class) if self.hierarchy[*class].lexical => {
                    text += &format!("  {id} [shape=ellipse];\n");
                }
                Named::Written(_) => text += &format!("  {id};\n"),
                Named::Generated(generated) => {
                    let source = quoted(&generated.source);
                    let label = quoted(&self.hierarchy.generators[generated.generator].name);
                    text += &format!("  {id} [shape=ellipse, style=dashed];\n");
                    text += &format!("  {source} [shape=ellipse];\n");
                    text += &format!("  {id} -> {source} [style=dashed, label={label}];\n");
                }
            }
            text += &self.edges(&id, self.supers_of(named))?;
        }
        Ok(text)
    }

    /// The statements for the arrows from a node to its direct superclasses.
    fn edges(&self, from: &str, supers: SupersId) -> Result<String> {
        let schema = self.schema()?;
        let mut text = String::new();
        for (class, location) in &self.hierarchy.supers[supers.at()] {
            text += &format!("  {from} -> {}", quoted(&self.hierarchy[*class].name));
            if !location.is_empty() {
                let label = format!("at {}", schema.path_text(location));
                text += &format!(" [label={}]", quoted(&label));
            }
            text += ";\n";
        }
        Ok(text)
    }
}
