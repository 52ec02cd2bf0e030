//! The hierarchy as Graphviz DOT. As in the paper, a class stands below its superclasses and points to them.

use super::find::Named;
use super::{Inspector, Result, elements_with_form};
use ibl::internal;
use ibl_compile::internal::{ClassId, SupersId};
use ibl_format::WordId;
use ibl_syntax::nfc;
use std::collections::BTreeSet;
use std::fmt::Write;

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

impl Inspector<'_> {
    /// All classes and generators, and the words that are inherited from. With `words`, every word.
    pub fn whole_graph(&self, words: bool) -> Result<String> {
        let written = (0..self.classes.len() as u32).map(ClassId);
        let mut start: Vec<_> = written
            .filter(|&class| words || !self.hierarchy[class].lexical)
            .map(Named::Written)
            .collect();
        if words {
            let written: BTreeSet<_> = self
                .hierarchy
                .words()
                .map(|word| self.hierarchy[word].name.as_str())
                .collect();
            for word in (0..self.lexicon.words() as u32).map(WordId) {
                let name = internal::word_name(self.lexicon, word)?;
                if !written.contains(name.as_str()) {
                    start.push(self.generated(word, name)?);
                }
            }
        }
        start.extend(
            self.hierarchy
                .supers
                .iter()
                .flatten()
                .map(|&(class, _)| Named::Written(class)),
        );
        let mut text = self.nodes(start)?;
        for generator in &self.hierarchy.generators {
            let mut id = format!("generator {}", generator.name);
            while self.class_named(&id).is_some() {
                id.push(' ');
            }
            writeln!(text, "  {} [shape=hexagon];", quoted(&id))?;
            self.edges(&quoted(&id), generator.supers, &mut text)?;
        }
        Ok(text + "}\n")
    }

    /// A class or word, or else the words that have this form, with all that they inherit from.
    pub fn graph_of(&self, name: &str) -> Result<String> {
        let name = nfc(name);
        let mut start: Vec<_> = self.named(&name)?.into_iter().collect();
        if start.is_empty() {
            let words = elements_with_form(self.lexicon, &name)?.into_keys();
            start = words
                .map(|word| self.of_word(word))
                .collect::<Result<_>>()?;
        }
        if start.is_empty() {
            Err(self.unknown_class(&name, true))
        } else {
            Ok(self.nodes(start)? + "}\n")
        }
    }

    /// The start of a graph with these nodes and those above them.
    fn nodes(&self, mut todo: Vec<Named>) -> Result<String> {
        let (mut shown, mut text) = (BTreeSet::new(), String::from(START));
        while let Some(named) = todo.pop() {
            let supers = &self.hierarchy.supers[self.supers_of(&named).at()];
            if shown.insert(named) {
                todo.extend(supers.iter().map(|&(class, _)| Named::Written(class)));
            }
        }
        for named in &shown {
            let id = quoted(self.name_of(named));
            match named {
                Named::Written(class) if !self.hierarchy[*class].lexical => {
                    writeln!(text, "  {id};")?
                }
                Named::Written(_) => writeln!(text, "  {id} [shape=ellipse];")?,
                Named::Generated {
                    source, generator, ..
                } => {
                    let (source, label) = (
                        quoted(source),
                        quoted(&self.hierarchy.generators[*generator].name),
                    );
                    writeln!(
                        text,
                        "  {id} [shape=ellipse, style=dashed];\n  {source} [shape=ellipse];"
                    )?;
                    writeln!(text, "  {id} -> {source} [style=dashed, label={label}];")?;
                }
            }
            self.edges(&id, self.supers_of(named), &mut text)?;
        }
        Ok(text)
    }

    fn edges(&self, from: &str, supers: SupersId, text: &mut String) -> Result<()> {
        let schema = self.schema()?;
        for (class, location) in &self.hierarchy.supers[supers.at()] {
            write!(text, "  {from} -> {}", quoted(&self.hierarchy[*class].name))?;
            if !location.is_empty() {
                write!(
                    text,
                    " [label={}]",
                    quoted(&format!("at {}", schema.path_text(location)))
                )?;
            }
            text.push_str(";\n");
        }
        Ok(())
    }
}
