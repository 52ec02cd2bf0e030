//! The classes that a dictionary states itself, and their words.

use super::macros::{MAX_LIST, Macros};
use super::names::{example, joined};
use super::page::Operand::{Path, Text};
use super::page::{atom, concatenation};
use super::writer::Writer;
use crate::error::counted;
use crate::infer::kept::{Category, Edges, Group, Inflection};
use crate::infer::{CellId, Map};
use crate::rows::SourceClass;
use ibl_syntax::{Bare, Quoted};

pub(super) const GUIDE: &str = "\
% The dictionary's own classes are kept. A paradigm is a class of the same name. An affix flag is one class for each set
% of its rules that applies together, whose last variant lets the forms of other flags pass, and a word inherits a class
% that combines its flags. To add a word, copy the line of one that inflects like it.
";

const STEM: &str = "mor^stem";
/// A longer name of a paradigm is shortened.
const MAX_NAME: usize = 200;

pub(super) fn write(writer: &mut Writer<'_>, category: &Category<'_>) {
    let pos = category.cells.pos;
    let words = category.groups.iter().map(|group| group.lemmas.len()).sum();
    let counted_words = counted(words, "word");
    write!(writer.page, "\n\n%%% {}: {counted_words}\n", Bare(pos));
    writer.word_count += words;
    writer.stems.insert("stem".to_owned());

    let mut section = Section {
        macros: Macros::write_without_lists(writer, &category.cells),
        writer,
        category,
    };
    let examples = category.groups.iter().map(|group| example(&group.lemmas));
    let examples: Vec<&str> = examples.collect();
    let flags = section.write_flags(&examples);
    section.writer.page.put("\n% Paradigms.\n");
    let mut classes = Vec::new();
    for (group, example) in category.groups.iter().zip(examples) {
        let first = &category.inflections[group.inflections[0]];
        classes.push(match first.class {
            SourceClass::Paradigm(name) => section.write_paradigm(name, first, group),
            SourceClass::Flag(_) => section.write_combination(group, example, &flags),
        });
    }

    writer.page.put("\n% Words.\n");
    for (group, class) in category.groups.iter().zip(classes) {
        writer.page.put("\n");
        for lemma in &group.lemmas {
            let name = writer.classes.distinct(&format!("{lemma}/{pos}"), '/');
            write!(writer.page, "word {} inherit {class}", Quoted(&name));
            writeln!(writer.page, " main lemma = {}.", Quoted(lemma));
        }
    }
}

/// An inflection of a flag, as it was written.
struct FlagClass {
    name: String,
    atom: String,
}

/// The words that have an inflection of a flag.
struct Users<'a> {
    flag: &'a str,
    count: usize,
    example: &'a str,
}

struct Section<'s, 'w> {
    writer: &'s mut Writer<'w>,
    category: &'s Category<'s>,
    macros: Macros,
}

impl Section<'_, '_> {
    /// `examples` has a lemma of each group. Gives the classes by the indexes of their inflections.
    fn write_flags(&mut self, examples: &[&str]) -> Map<usize, FlagClass> {
        let mut by_inflection = Map::<usize, Users<'_>>::default();
        for (group, example) in self.category.groups.iter().zip(examples) {
            for &index in &group.inflections {
                if let SourceClass::Flag(flag) = self.category.inflections[index].class {
                    let users = by_inflection.entry(index).or_insert(Users {
                        flag,
                        count: 0,
                        example,
                    });
                    users.count += group.lemmas.len();
                }
            }
        }
        by_inflection.sort_by(|_, a, _, b| a.flag.cmp(b.flag).then(b.count.cmp(&a.count)));
        if !by_inflection.is_empty() {
            self.writer.page.put("\n% Flags.\n");
        }

        let mut classes = Map::default();
        for (index, users) in by_inflection {
            let name = self.writer.classes.bare(&[users.flag, users.example]);
            let atom = atom(users.flag);
            self.writer.subparadigms.insert(users.flag.to_owned());
            self.writer.start_class(&name, &[], users.count);

            // Flags cut a lemma in different places, so no `main` can state the stem.
            let inflection = &self.category.inflections[index];
            if inflection.lemma == Edges::NONE {
                self.write_variants(inflection, &format!("mor^part = {atom}, "), "lemma");
            } else {
                let cut = attach(inflection.lemma, STEM, "lemma");
                self.write_variants(inflection, &format!("mor^part = {atom}, {cut}, "), STEM);
            }
            write!(self.writer.page, "\n  variant mor^part != {atom}.\n");
            classes.insert(index, FlagClass { name, atom });
        }
        classes
    }

    /// Gives the name of the class.
    fn write_combination(
        &mut self,
        group: &Group<'_>,
        example: &str,
        flags: &Map<usize, FlagClass>,
    ) -> String {
        let inherited = || group.inflections.iter().map(|index| &flags[index]);
        let supers: Vec<&str> = inherited().map(|flag| flag.name.as_str()).collect();
        let name = self
            .writer
            .classes
            .bare(&[self.category.cells.pos, example]);
        self.writer.start_class(&name, &supers, group.lemmas.len());
        let page = self.writer.page.put("\n  main mor^part = ");
        page.list(inherited().map(|flag| &flag.atom), " | ");
        page.put(".\n");
        name
    }

    /// Gives the name of the class, as it is written.
    fn write_paradigm(
        &mut self,
        name: &str,
        inflection: &Inflection<'_>,
        group: &Group<'_>,
    ) -> String {
        let name = match name.len() {
            1..=MAX_NAME => self.writer.classes.distinct(name, '_'),
            _ => self.writer.classes.distinct(&joined(&[name]), '_'),
        };
        let name = Bare(&name).to_string();
        self.writer.start_class(&name, &[], group.lemmas.len());
        let cut = attach(inflection.lemma, STEM, "lemma");
        write!(self.writer.page, "\n  main {cut}");
        self.write_variants(inflection, "", STEM);
        self.writer.page.put(".\n");
        name
    }

    /// A variant for each form, which starts with `opening` and has the stem at the path `stem`.
    fn write_variants(&mut self, inflection: &Inflection<'_>, opening: &str, stem: &str) {
        let mut by_form = Map::<Edges<'_>, Vec<CellId>>::default();
        for &(cell, edges) in &inflection.forms {
            by_form.entry(edges).or_default().push(cell);
        }
        let page = &mut self.writer.page;
        for (edges, cells) in by_form {
            let form = attach(edges, stem, "form");
            for cells in cells.chunks(MAX_LIST) {
                write!(page, "\n  variant {opening}{form}, syn = ");
                self.macros.put(page, cells);
            }
        }
    }
}

/// The constraint that the path `whole` has the stem at the path `stem`, between these edges.
fn attach(edges: Edges<'_>, stem: &str, whole: &str) -> String {
    concatenation(&[Text(edges.prefix), Path(stem), Text(edges.suffix)], whole)
}
