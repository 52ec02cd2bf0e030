//! The classes of one part of speech: its stems, endings, paradigms and stem changes.

use super::macros::{MAX_LIST, Macros, typical_labels};
use super::names::{Names, example, joined};
use super::page::atom;
use super::{OWN, Writer};
use crate::error::counted;
use crate::infer::{Affix, Category, Ending, Map, Particle, Word};
use ibl_syntax::Quoted;

/// The names that the words need.
#[derive(Default)]
pub(super) struct Classes {
    /// The path of each zone's stem.
    pub stems: Vec<String>,
    /// The atom of each part.
    pub parts: Vec<String>,
    pub paradigms: Vec<String>,
    /// For each paradigm, its superclass that leaves room for a word's own forms, if a word needs that.
    pub open_paradigms: Vec<Option<String>>,
    pub alternations: Vec<String>,
}

/// How many words a class has, and the one that it is named after.
#[derive(Clone, Copy)]
struct Members<'a> {
    count: usize,
    example: &'a str,
}

impl<'a> Members<'a> {
    /// The example is as regular as any of the words.
    fn of(words: &[&Word<'a>], category: &Category<'_>) -> Self {
        let oddity = |word: &Word<'_>| {
            (
                word.exception.is_some(),
                word.changed_zones(&category.zones).count(),
            )
        };
        let least = words.iter().map(|word| oddity(word)).min();
        let plain = words.iter().filter(|word| Some(oddity(word)) == least);
        Self {
            count: words.len(),
            example: example(&plain.map(|word| word.lemma()).collect::<Vec<_>>()),
        }
    }
}

struct Section<'s, 'w> {
    writer: &'s mut Writer<'w>,
    category: &'s Category<'s>,
    macros: &'s Macros,
    names: Classes,
}

impl Classes {
    pub fn write(writer: &mut Writer<'_>, category: &Category<'_>, macros: &Macros) -> Self {
        if category.paradigms.is_empty() {
            return Self::default();
        }
        let mut by_paradigm = vec![Vec::new(); category.paradigms.len()];
        let mut by_alternation = vec![Vec::new(); category.alternations.len()];
        for word in &category.words {
            word.paradigm
                .into_iter()
                .for_each(|paradigm| by_paradigm[paradigm].push(word));
            word.alternation
                .into_iter()
                .for_each(|alternation| by_alternation[alternation].push(word));
        }
        let members: Vec<Members<'_>> = by_paradigm
            .iter()
            .map(|words| Members::of(words, category))
            .collect();
        let mut section = Section {
            writer,
            category,
            macros,
            names: Self::default(),
        };
        let top = section.stems(members.iter().map(|members| members.count).sum());
        let endings = section.endings(&top, &members);
        section.writer.page.put("\n% Paradigms.\n");
        for (paradigm, endings) in endings.iter().enumerate() {
            let open = by_paradigm[paradigm]
                .iter()
                .filter(|word| word.has_own_forms())
                .count();
            section.paradigm(paradigm, endings, members[paradigm], open);
        }
        section.alternations(&by_alternation);
        section.names
    }
}

impl Section<'_, '_> {
    /// Starts a class, and gives its name.
    fn class(&mut self, pieces: &[&str], supers: &[&str], count: usize) -> String {
        let name = self
            .writer
            .classes
            .bare(&[&[self.category.cells.pos], pieces].concat());
        self.writer.class_count += 1;
        self.writer
            .page
            .put(format_args!("\n% {}\nclass {name}", counted(count, "word")));
        if !supers.is_empty() {
            self.writer.page.put(" inherit ").list(supers, ", ");
        }
        name
    }

    /// The class at the top, which says what each stem is by default.
    fn stems(&mut self, count: usize) -> String {
        let zones = &self.category.zones;
        let mut names = Names::default();
        for zone in 0..zones.parent.len() {
            let cells: Vec<u32> = (0..)
                .zip(&zones.of_cell)
                .filter(|&(_, &z)| z == zone)
                .map(|(cell, _)| cell)
                .collect();
            let labels = if zone == 0 {
                Vec::new()
            } else {
                typical_labels(
                    &cells,
                    |cell| zones.changes[cell as usize],
                    self.category,
                    self.writer.schema,
                )
            };
            let name = names.bare(&[&labels[..], &["stem"]].concat());
            self.names.stems.push(format!("mor^{name}"));
            self.writer.stems.insert(name);
        }
        let top = self.class(&[], &[], count);
        let stems = &self.names.stems;
        if stems.len() > 1 {
            let defaults = (1..stems.len())
                .map(|zone| format!("{} = {}", stems[zone], stems[zones.parent[zone]]));
            self.writer.page.put("\n  default ").list(defaults, ", ");
        }
        self.writer.page.put(".\n");
        top
    }

    /// Gives each paradigm's parts, with the class that has their endings.
    fn endings(&mut self, top: &str, members: &[Members<'_>]) -> Vec<Vec<(usize, String)>> {
        let (category, schema) = (self.category, self.writer.schema);
        let mut inherited = vec![Vec::new(); members.len()];
        let mut names = Names::reserving(&[OWN, "paradigm_part"]);
        for (number, part) in category.parts.iter().enumerate() {
            let labels = typical_labels(
                &part.cells,
                |cell| category.cells.uses(cell),
                category,
                schema,
            );
            let name = names.bare(if category.parts.len() == 1 {
                &["all"]
            } else {
                &labels
            });
            self.writer.page.put(format_args!("\n% Endings: {name}.\n"));
            for (endings, users) in &part.tables {
                let count = users.iter().map(|&paradigm| members[paradigm].count).sum();
                let class = self.class(&[&name, members[users[0]].example], &[top], count);
                self.variants(endings, &atom(&name));
                users
                    .iter()
                    .for_each(|&paradigm| inherited[paradigm].push((number, class.clone())));
            }
            self.names.parts.push(atom(&name));
            self.writer.parts.insert(name);
        }
        inherited
    }

    fn variants(&mut self, endings: &[Ending], part: &str) {
        for ((zone, affix), cells) in self.category.zones.variants(endings, &self.category.cells) {
            let form = attach(
                &self.category.affixes[affix as usize],
                &self.names.stems[zone],
                "form",
            );
            for cells in cells.chunks(MAX_LIST) {
                let page = self.writer.page.put(format_args!(
                    "\n  variant mor^part = {part}, {form}, syn = "
                ));
                self.macros.put(page, cells);
            }
        }
        self.writer
            .page
            .put(format_args!("\n  variant mor^part != {part}.\n"));
    }

    /// `open` counts the words that have forms of their own.
    fn paradigm(
        &mut self,
        paradigm: usize,
        endings: &[(usize, String)],
        members: Members<'_>,
        open: usize,
    ) {
        let supers: Vec<&str> = endings.iter().map(|(_, class)| class.as_str()).collect();
        let mut name = self.class(
            &[if open > 0 { "like" } else { "" }, members.example],
            &supers,
            members.count,
        );
        let affix = &self.category.affixes[self.category.paradigms[paradigm].lemma as usize];
        let parts = endings
            .iter()
            .map(|&(part, _)| self.names.parts[part].as_str())
            .chain((open > 0).then_some(OWN));
        let lemma = attach(affix, &self.names.stems[0], "lemma");
        self.writer
            .page
            .put(format_args!("\n  main {lemma}, mor^part = "))
            .list(parts, " | ")
            .put(".\n");
        self.names
            .open_paradigms
            .push((open > 0).then(|| name.clone()));
        if open > 0 {
            name = self.class(&[members.example], &[&name], members.count - open);
            self.writer
                .page
                .put(format_args!("\n  main mor^part != {OWN}.\n"));
        }
        self.names.paradigms.push(name);
    }

    fn alternations(&mut self, members: &[Vec<&Word<'_>>]) {
        let category = self.category;
        if !members.is_empty() {
            self.writer.page.put("\n% Stem changes.\n\n");
        }
        let mut mappings = Map::default();
        for &(_, mapping) in category
            .alternations
            .iter()
            .flat_map(|alternation| &alternation.changes)
        {
            mappings
                .entry(mapping)
                .or_insert_with(|| self.mapping(mapping));
        }
        for (alternation, words) in category.alternations.iter().zip(members) {
            let Members { count, example } = Members::of(words, category);
            let paradigm = self.names.paradigms[alternation.paradigm].clone();
            let name = self.class(&[example], &[&paradigm], count);
            let stems = &self.names.stems;
            let calls = alternation.changes.iter().map(|&(zone, mapping)| {
                format!(
                    "{}({}, {})",
                    mappings[&mapping], stems[category.zones.parent[zone]], stems[zone]
                )
            });
            self.writer
                .page
                .put("\n  main ")
                .list(calls, ", ")
                .put(".\n");
            self.names.alternations.push(name);
        }
    }

    fn mapping(&mut self, mapping: usize) -> String {
        let mapping = &self.category.mappings[mapping];
        let name = match if let [rule] = mapping.rules[..] {
            rule
        } else {
            mapping.edit
        } {
            ("", added) => self.writer.mappings.bare(&["add", added]),
            (dropped, "") => self.writer.mappings.bare(&["drop", dropped]),
            (from, to) => self
                .writer
                .mappings
                .bare(&[&joined(&[from]), "to", &joined(&[to])]),
        };
        let rules = mapping
            .rules
            .iter()
            .map(|(from, to)| format!("{} -> {}", Quoted(from), Quoted(to)));
        self.writer
            .page
            .put(format_args!("mapping {name} {} ", mapping.anchor.keyword()))
            .list(rules, ", ")
            .put(".\n");
        name
    }
}

/// The constraint that `whole` is the stem with this affix.
fn attach(affix: &Affix<'_>, stem: &str, whole: &str) -> String {
    let text = |text: &str| (!text.is_empty()).then(|| Quoted(text).to_string());
    let particle = |side: Particle| (affix.particle == side).then(|| "mor^particle".to_owned());
    let suffix = [
        affix.suffix,
        if affix.particle == Particle::After {
            " "
        } else {
            ""
        },
    ]
    .concat();
    let pieces = [
        particle(Particle::Before),
        text(affix.prefix),
        Some(stem.to_owned()),
        text(&suffix),
        particle(Particle::After),
    ];
    match &pieces.into_iter().flatten().collect::<Vec<_>>()[..] {
        [stem] => format!("{whole} = {stem}"),
        pieces => format!("concat({}, {whole})", pieces.join(", ")),
    }
}
