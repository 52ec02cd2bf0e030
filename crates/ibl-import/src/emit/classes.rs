//! The classes of one part of speech: its stems, endings, paradigms and stem changes.

use super::labels;
use super::macros::{MAX_LIST, Macros};
use super::names::{Names, example, joined};
use super::page::Operand::{Path, Text};
use super::page::{atom, concatenation};
use super::writer::{OWN, Writer};
use crate::infer::{
    Affix, Category, CellId, Edit, Ending, LEMMA_ZONE, Map, Mapping, Particle, Word,
};
use ibl_syntax::Quoted;

/// The names that the words need.
#[derive(Default)]
pub(super) struct Classes {
    /// The path of each zone's stem.
    pub stems: Vec<String>,
    /// The atom of each subparadigm.
    pub subparadigms: Vec<String>,
    pub paradigms: Vec<String>,
    /// For each paradigm, its superclass that leaves room for a word's own forms, if a word needs
    /// that.
    pub open_paradigms: Vec<Option<String>>,
    pub alternations: Vec<String>,
}

impl Classes {
    pub fn write(writer: &mut Writer<'_>, category: &Category<'_>, macros: &Macros) -> Self {
        if category.paradigms.is_empty() {
            return Self::default();
        }
        let by_paradigm = Members::of_each(category, category.paradigms.len(), |own| own.paradigm);
        let by_alternation =
            Members::of_each(category, category.alternations.len(), |own| own.alternation);
        let mut section = Section {
            writer,
            category,
            macros,
            names: Self::default(),
        };
        let top = section.write_top(by_paradigm.iter().map(|members| members.count).sum());
        let inherited = section.write_endings(&top, &by_paradigm);
        section.writer.page.put("\n% Paradigms.\n");
        for (paradigm, members) in by_paradigm.iter().enumerate() {
            section.write_paradigm(paradigm, &inherited[paradigm], members);
        }
        section.write_alternations(&by_alternation);
        section.names
    }
}

/// The words of a class.
struct Members<'a> {
    count: usize,
    with_own_forms: usize,
    /// The lemma that the class is named after.
    example: &'a str,
}

impl<'a> Members<'a> {
    /// The members of each of so many `classes`.
    fn of_each(
        category: &Category<'a>,
        classes: usize,
        class_of: impl Fn(&Word<'a>) -> Option<usize>,
    ) -> Vec<Self> {
        let mut by_class = vec![Vec::new(); classes];
        for word in &category.words {
            if let Some(class) = class_of(word) {
                by_class[class].push(word);
            }
        }
        let members = by_class.iter().map(|words| Self::new(words, category));
        members.collect()
    }

    fn new(words: &[&Word<'a>], category: &Category<'_>) -> Self {
        // The example is as regular as any of the words.
        let oddity = |word: &Word<'_>| {
            let changed_stems = word.changed_zones(&category.zones).count();
            (word.exception.is_some(), changed_stems)
        };
        let least = words.iter().map(|word| oddity(word)).min();
        let plainest = words.iter().filter(|word| Some(oddity(word)) == least);
        let lemmas: Vec<&str> = plainest.map(|word| word.lemma()).collect();
        Self {
            count: words.len(),
            with_own_forms: words.iter().filter(|word| word.has_own_forms()).count(),
            example: example(&lemmas),
        }
    }
}

/// A class of endings that a paradigm inherits.
#[derive(Clone)]
struct Inherited {
    subparadigm: usize,
    class: String,
}

/// The state of writing the classes of one category.
struct Section<'s, 'w> {
    writer: &'s mut Writer<'w>,
    category: &'s Category<'s>,
    macros: &'s Macros,
    names: Classes,
}

impl Section<'_, '_> {
    /// Gives the name, which is the part of speech and the `pieces`.
    fn start_class(&mut self, pieces: &[&str], supers: &[&str], words: usize) -> String {
        let pieces = [&[self.category.cells.pos], pieces].concat();
        let name = self.writer.classes.bare(&pieces);
        self.writer.start_class(&name, supers, words);
        name
    }

    /// The class at the top, which says what each stem is by default.
    fn write_top(&mut self, words: usize) -> String {
        self.name_stems();
        let top = self.start_class(&[], &[], words);
        let stems = &self.names.stems;
        let parents = &self.category.zones.parent;
        if stems.len() > 1 {
            let default = |zone: usize| format!("{} = {}", stems[zone], stems[parents[zone]]);
            let defaults = (1..stems.len()).map(default);
            self.writer.page.put("\n  default ").list(defaults, ", ");
        }
        self.writer.page.put(".\n");
        top
    }

    fn name_stems(&mut self) {
        let Category { cells, zones, .. } = self.category;
        let mut names = Names::default();
        for zone in 0..zones.parent.len() {
            let mut pieces = Vec::new();
            if zone != LEMMA_ZONE {
                let members: Vec<CellId> = cells.ids().filter(|&c| zones.of(c) == zone).collect();
                let changes = |cell: CellId| zones.changes[cell.index()];
                pieces = labels::typical(&members, changes, cells, self.writer.schema);
            }
            pieces.push("stem");
            let name = names.bare(&pieces);
            self.names.stems.push(format!("mor^{name}"));
            self.writer.stems.insert(name);
        }
    }

    /// Gives for each paradigm the classes that have its endings.
    fn write_endings(&mut self, top: &str, members: &[Members<'_>]) -> Vec<Vec<Inherited>> {
        let Category {
            cells,
            subparadigms,
            ..
        } = self.category;
        let mut inherited = vec![Vec::new(); members.len()];
        let mut names = Names::reserving(&[OWN, "paradigm_part"]);
        for (number, subparadigm) in subparadigms.iter().enumerate() {
            let name = if subparadigms.len() == 1 {
                names.bare(&["all"])
            } else {
                let uses = |cell| cells[cell].uses;
                let schema = self.writer.schema;
                names.bare(&labels::typical(&subparadigm.cells, uses, cells, schema))
            };
            write!(self.writer.page, "\n% Endings: {name}.\n");
            for (endings, users) in &subparadigm.tables {
                let words = users.iter().map(|&paradigm| members[paradigm].count).sum();
                let most_common = &members[users[0]];
                let class = self.start_class(&[&name, most_common.example], &[top], words);
                self.write_variants(endings, &atom(&name));
                for &paradigm in users {
                    inherited[paradigm].push(Inherited {
                        subparadigm: number,
                        class: class.clone(),
                    });
                }
            }
            self.names.subparadigms.push(atom(&name));
            self.writer.subparadigms.insert(name);
        }
        inherited
    }

    fn write_variants(&mut self, endings: &[Ending], subparadigm: &str) {
        let category = self.category;
        let page = &mut self.writer.page;
        for (recipe, cells) in category.zones.variants(endings, &category.cells) {
            let affix = &category.affixes[recipe.affix.index()];
            let form = attach(affix, &self.names.stems[recipe.zone], "form");
            for cells in cells.chunks(MAX_LIST) {
                write!(page, "\n  variant mor^part = {subparadigm}, {form}, syn = ");
                self.macros.put(page, cells);
            }
        }
        // An element takes one variant of each class, so it needs this one for another subparadigm.
        write!(page, "\n  variant mor^part != {subparadigm}.\n");
    }

    /// If some words have forms of their own, the paradigm is a `like` class that is open to those,
    /// and a subclass that is not.
    fn write_paradigm(&mut self, paradigm: usize, inherited: &[Inherited], members: &Members<'_>) {
        let is_open = members.with_own_forms > 0;
        let supers: Vec<&str> = inherited.iter().map(|own| own.class.as_str()).collect();
        let pieces = [if is_open { "like" } else { "" }, members.example];
        let name = self.start_class(&pieces, &supers, members.count);

        let affix = self.category.paradigms[paradigm].lemma;
        let affix = &self.category.affixes[affix.index()];
        let lemma = attach(affix, &self.names.stems[LEMMA_ZONE], "lemma");
        let subparadigms = inherited
            .iter()
            .map(|own| self.names.subparadigms[own.subparadigm].as_str())
            .chain(is_open.then_some(OWN));
        write!(self.writer.page, "\n  main {lemma}, mor^part = ");
        self.writer.page.list(subparadigms, " | ").put(".\n");

        if is_open {
            let words = members.count - members.with_own_forms;
            let closed = self.start_class(&[members.example], &[&name], words);
            write!(self.writer.page, "\n  main mor^part != {OWN}.\n");
            self.names.paradigms.push(closed);
            self.names.open_paradigms.push(Some(name));
        } else {
            self.names.paradigms.push(name);
            self.names.open_paradigms.push(None);
        }
    }

    fn write_alternations(&mut self, members: &[Members<'_>]) {
        let category = self.category;
        if !members.is_empty() {
            self.writer.page.put("\n% Stem changes.\n\n");
        }
        // Only the mappings that some class applies are written.
        let mut mapping_names = Map::default();
        for change in category.alternations.iter().flat_map(|own| &own.changes) {
            let mapping = &category.mappings[change.mapping];
            let entry = mapping_names.entry(change.mapping);
            entry.or_insert_with(|| write_mapping(self.writer, mapping));
        }
        for (alternation, members) in category.alternations.iter().zip(members) {
            let paradigm = self.names.paradigms[alternation.paradigm].clone();
            let name = self.start_class(&[members.example], &[&paradigm], members.count);
            let calls = alternation.changes.iter().map(|change| {
                let mapping = &mapping_names[&change.mapping];
                let input = &self.names.stems[category.zones.parent[change.zone]];
                let output = &self.names.stems[change.zone];
                format!("{mapping}({input}, {output})")
            });
            let page = &mut self.writer.page;
            page.put("\n  main ").list(calls, ", ").put(".\n");
            self.names.alternations.push(name);
        }
    }
}

/// Gives its name.
fn write_mapping(writer: &mut Writer<'_>, mapping: &Mapping<'_>) -> String {
    let Edit { from, to } = match mapping.rules[..] {
        [only] => only,
        _ => mapping.edit,
    };
    let names = &mut writer.mappings;
    let name = match (from, to) {
        ("", _) => names.bare(&["add", to]),
        (_, "") => names.bare(&["drop", from]),
        _ => names.bare(&[&joined(&[from]), "to", &joined(&[to])]),
    };
    let rules = mapping.rules.iter();
    let rules = rules.map(|rule| format!("{} -> {}", Quoted(rule.from), Quoted(rule.to)));
    write!(writer.page, "mapping {name} {} ", mapping.anchor.keyword());
    writer.page.list(rules, ", ").put(".\n");
    name
}

/// The constraint that the path `whole` has the stem at the path `stem`, with this affix.
fn attach(affix: &Affix<'_>, stem: &str, whole: &str) -> String {
    let prefix = Text(affix.prefix);
    let stem = Path(stem);
    let particle = Path("mor^particle");
    match affix.particle {
        Particle::Absent => concatenation(&[prefix, stem, Text(affix.suffix)], whole),
        Particle::Before => concatenation(&[particle, prefix, stem, Text(affix.suffix)], whole),
        Particle::After => {
            let suffix = format!("{} ", affix.suffix);
            concatenation(&[prefix, stem, Text(&suffix), particle], whole)
        }
    }
}
