//! The words of one part of speech, class by class.

use super::classes::Classes;
use super::macros::{MAX_LIST, Macros};
use super::page::{Page, atom};
use super::writer::{OWN, Writer};
use crate::infer::{Category, Cells, Exception, LEMMA_ZONE, Word};
use crate::tags::Schema;
use ibl_syntax::{Bare, Quoted};

const STEMS_PER_LINE: usize = 3;

/// Words that stand together, with an empty line before them. Blocks are written in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    /// The words without a paradigm come last.
    paradigm: usize,
    alternation: Option<usize>,
    has_exceptions: bool,
}

impl Block {
    fn of(word: &Word<'_>) -> Self {
        Self {
            paradigm: word.paradigm.unwrap_or(usize::MAX),
            alternation: word.alternation,
            has_exceptions: word.exception.is_some(),
        }
    }
}

struct Named<'w> {
    word: &'w Word<'w>,
    name: String,
}

pub(super) fn write(
    writer: &mut Writer<'_>,
    category: &Category<'_>,
    macros: &Macros,
    classes: &Classes,
) {
    // Homographs are numbered before the words are sorted, so no name depends on a class.
    let mut words = Vec::with_capacity(category.words.len());
    for word in &category.words {
        let wanted = format!("{}/{}", word.lemma(), category.cells.pos);
        let name = writer.classes.distinct(&wanted, '/');
        words.push(Named { word, name });
        writer.word_count += 1;
        writer.exception_count += usize::from(word.exception.is_some());
        writer.has_particles |= !word.particle.is_empty();
    }
    words.sort_by_key(|named| (Block::of(named.word), named.word.lexical));

    let context = Context {
        category,
        macros,
        classes,
        lexical: lexical_constraints(&category.cells, writer.schema),
    };
    writer.page.put("\n% Words.\n");
    for block in words.chunk_by(|a, b| Block::of(a.word) == Block::of(b.word)) {
        writer.page.put("\n");
        for Named { word, name } in block {
            context.write_word(&mut writer.page, word, name);
        }
    }
}

/// What a word says for each value of the lexical features, each constraint after a comma.
fn lexical_constraints(cells: &Cells<'_>, schema: &Schema<'_>) -> Vec<String> {
    let mut by_value = Vec::new();
    for atoms in &cells.lexical_values {
        let mut constraints = String::new();
        for (&feature, number) in cells.lexical_features.iter().zip(atoms) {
            let name = Bare(schema.feature_name(feature));
            let value = number.map_or("none", |number| &schema.features[feature][number]);
            constraints += &format!(", syn^{name} = {}", atom(value));
        }
        by_value.push(constraints);
    }
    by_value
}

struct Context<'a> {
    category: &'a Category<'a>,
    macros: &'a Macros,
    classes: &'a Classes,
    lexical: Vec<String>,
}

impl Context<'_> {
    fn write_word(&self, page: &mut Page, word: &Word<'_>, name: &str) {
        write!(page, "word {}", Quoted(name));
        if let Some(class) = self.superclass(word) {
            write!(page, " inherit {class}");
        }
        write!(page, " main lemma = {}", Quoted(word.lemma()));
        page.put(&self.lexical[word.lexical]);
        if word.paradigm.is_some() {
            if !word.particle.is_empty() {
                write!(page, ", mor^particle = {}", Quoted(word.particle));
            }
            self.write_stems(page, word);
        }
        if let Some(exception) = &word.exception {
            self.write_exception(page, word, exception);
        }
        page.put(".\n");
    }

    fn superclass(&self, word: &Word<'_>) -> Option<&String> {
        match word.alternation {
            Some(alternation) => Some(&self.classes.alternations[alternation]),
            None if word.has_own_forms() => self.classes.open_paradigms[word.paradigm?].as_ref(),
            None => Some(&self.classes.paradigms[word.paradigm?]),
        }
    }

    /// The zones whose stem no class gives, and those that an exception pins, in order.
    fn stated_zones(&self, word: &Word<'_>) -> Vec<usize> {
        let mut zones: Vec<usize> = word.changed_zones(&self.category.zones).collect();
        if let Some(alternation) = word.alternation {
            let computed = &self.category.alternations[alternation].changes;
            zones.retain(|&zone| computed.iter().all(|change| change.zone != zone));
        }
        if let Some(exception) = &word.exception {
            zones.extend(exception.pinned.iter().filter(|&&zone| zone != LEMMA_ZONE));
        }
        zones.sort_unstable();
        zones.dedup();
        zones
    }

    fn write_stems(&self, page: &mut Page, word: &Word<'_>) {
        let paths = &self.classes.stems;
        let zones = self.stated_zones(word);
        for (index, &zone) in zones.iter().enumerate() {
            // The first line has room for one stem.
            let starts_line = index % STEMS_PER_LINE == 1;
            page.put(if starts_line { ",\n    " } else { ", " });

            // A stem is spelt once, and then referred to by its path.
            let mut earlier = [LEMMA_ZONE].iter().chain(&zones[..index]);
            match earlier.find(|&&other| word.stem(other) == word.stem(zone)) {
                Some(&same) => write!(page, "{} = {}", paths[zone], paths[same]),
                None => write!(page, "{} = {}", paths[zone], Quoted(word.stem(zone))),
            }
        }
    }

    fn write_exception(&self, page: &mut Page, word: &Word<'_>, exception: &Exception<'_>) {
        let inherits = word.paradigm.is_some();
        if inherits {
            // Beside forms of its own, what the word inherits is one variant among them.
            if exception.forms.is_empty() {
                page.put(",\n    ");
            } else {
                page.put("\n  variant ");
            }
            self.write_selection(page, exception);
        }
        for own in &exception.forms {
            for cells in own.cells.chunks(MAX_LIST) {
                page.put("\n  variant ");
                if inherits {
                    write!(page, "mor^part = {OWN}, ");
                }
                write!(page, "form = {}, syn = ", Quoted(own.form));
                self.macros.put(page, cells);
            }
        }
    }

    /// Selects among the inherited forms.
    fn write_selection(&self, page: &mut Page, exception: &Exception<'_>) {
        let mut constraints = Vec::new();
        if let Some(subparadigms) = &exception.subparadigms {
            let atom_of = |&number: &usize| self.classes.subparadigms[number].as_str();
            let atoms: Vec<&str> = subparadigms.iter().map(atom_of).collect();
            constraints.push(format!("mor^part = {}", atoms.join(" | ")));
        } else if !exception.forms.is_empty() {
            constraints.push(format!("mor^part != {OWN}"));
        }
        for form in &exception.excluded {
            constraints.push(format!("form != {}", Quoted(form)));
        }
        if exception.cells.is_some() {
            constraints.push("syn = ".to_owned());
        }
        page.list(constraints, ", ");
        if let Some(cells) = &exception.cells {
            self.macros.put(page, cells);
        }
    }
}
