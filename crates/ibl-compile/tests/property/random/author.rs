//! Writes the definitions and the queries of a case.

use super::case::{Case, Query};
use super::descriptions::{ANY_STRING, Scope, Writer};
use super::schema::{self, AGR, ENTRY, GENERATOR, HEAD, Kind, NODE};
use fastrand::Rng;
use std::collections::BTreeSet;

pub fn case(seed: u64) -> Case {
    let mut case = Author::new(seed).case();
    // Most cases lose their faulty definitions. The others test that the build fails.
    while !seed.is_multiple_of(10) && case.drop_faults() {}
    case.groups.retain(|group| {
        let start = format!("class {group} ");
        case.lines.iter().any(|line| line.starts_with(&start))
    });
    case
}

/// Classes that say nothing, with several superclasses each, some of them located.
pub fn hierarchy(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut source =
        "type entry = [form: string, left: entry, right: entry]. root entry.\n".to_string();
    for class in 0..rng.usize(4..14) {
        let mut supers: Vec<_> = (0..class)
            .rev()
            .filter(|_| rng.usize(..class + 1) < 2)
            .collect();
        if rng.u8(..8) == 0 {
            rng.shuffle(&mut supers);
        }
        let place = |rng: &mut Rng| {
            *[" at left", " at right", " at left^left"]
                .get(rng.usize(..20))
                .unwrap_or(&"")
        };
        let supers = supers
            .iter()
            .map(|above| format!("c{above}{}", place(&mut rng)))
            .collect();
        source += &format!("class c{class} {}.\n", inherit(supers));
    }
    source
}

/// Classes that speak of the same paths.
struct Hierarchy {
    scope: Scope,
    classes: Vec<String>,
}

struct Author {
    writer: Writer,
    lines: Vec<String>,
    hierarchies: Vec<Hierarchy>,
    /// Classes for locating inheritance, with what they describe.
    locatable: Vec<(String, Kind)>,
    /// The paths of all hierarchies.
    scope: Scope,
}

impl Author {
    fn new(seed: u64) -> Author {
        let mut rng = Rng::with_seed(seed);
        let lines = schema::definitions(&mut rng);
        let generators = (0..rng.usize(..5).saturating_sub(2))
            .map(|number| format!("g{number}"))
            .collect();
        let mappings = (0..rng.usize(..3))
            .map(|number| format!("map{number}"))
            .collect();
        let complexity = rng.u8(5..45);
        let predicates = rng.u8(..45);
        let writer = Writer {
            rng,
            generators,
            mappings,
            macros: Vec::new(),
            complexity,
            predicates,
            pattern: false,
        };
        Author {
            writer,
            lines,
            hierarchies: Vec::new(),
            locatable: Vec::new(),
            scope: Scope::default(),
        }
    }

    fn case(mut self) -> Case {
        for name in self.writer.mappings.clone() {
            self.mapping(&name);
        }
        let top = self.writer.chance(50);
        let crossed = self.writer.chance(20);
        let counts: &[usize] = if crossed {
            &[2, 2, 3]
        } else {
            &[1, 1, 2, 2, 3]
        };
        for number in 0..self.writer.pick(counts) {
            let size = if crossed {
                5 - number
            } else {
                self.writer.rng.usize(1..=4)
            };
            self.hierarchy(number, size, top);
        }
        if top {
            let joins = if self.writer.chance(50) {
                " main concat(s, t, form)"
            } else {
                ""
            };
            let sections = if self.writer.chance(60) {
                self.sections(&self.scope.clone())
            } else {
                String::new()
            };
            self.lines.push(format!("class top{joins}{sections}."));
        }
        for name in self.writer.generators.clone() {
            self.generator(&name);
        }
        let patterns = if crossed {
            1
        } else {
            self.writer.rng.usize(1..=5)
        };
        for number in 0..patterns {
            self.words(number);
        }
        if crossed {
            self.crossed_words();
        }
        self.keys();
        let queries = vec![
            self.query(false),
            self.query(true),
            self.query(true),
            self.waking_query(),
        ];
        let groups = self.groups();
        self.lines.append(&mut self.writer.macros);
        if self.writer.chance(20) {
            self.writer.rng.shuffle(&mut self.lines);
        }
        Case {
            lines: self.lines,
            groups,
            queries,
        }
    }

    fn mapping(&mut self, name: &str) {
        let mut sources = ["", "a", "b", "ab", "ba", "aa", "ä"];
        self.writer.rng.shuffle(&mut sources);
        let count = self.writer.rng.usize(1..=4);
        let rules: Vec<_> = sources[..count]
            .iter()
            .map(|from| format!("\"{from}\" -> {}", self.writer.string()))
            .collect();
        let anchor = self.writer.pick(&["first", "last", "prefix", "suffix"]);
        self.lines
            .push(format!("mapping {name} {anchor} {}.", rules.join(", ")));
    }

    fn keys(&mut self) {
        if self.writer.chance(25) {
            return;
        }
        let mut keys = vec!["form".to_string()];
        keys.extend((0..2).filter_map(|_| self.writer.path(&self.scope, Kind::String)));
        keys.sort();
        keys.dedup();
        self.writer.rng.shuffle(&mut keys);
        self.lines
            .extend(keys.iter().map(|key| format!("key {key}.")));
    }

    fn sections(&mut self, scope: &Scope) -> String {
        let mut text = String::new();
        for (kind, counts, most) in [
            ("main", [0, 0, 1, 1], 2),
            ("variant", [0, 0, 2, 3], 2),
            ("default", [0, 1, 1, 2], 3),
        ] {
            for _ in 0..self.writer.pick(&counts) {
                text += &format!(" {kind} {}", self.writer.description(scope, most));
            }
        }
        text
    }

    /// A class to inherit at a path of `scope`, as it is written after `inherit`.
    fn located(&mut self, scope: &Scope) -> Option<String> {
        let (path, kind) = self.writer.pick(&scope.0);
        let ty = match kind {
            AGR => "agree",
            NODE => "node",
            HEAD | ENTRY => self.writer.pick(kind.names()),
            _ => return None,
        };
        if let Some((known, _)) = self
            .locatable
            .iter()
            .find(|(_, other)| *other == kind)
            .cloned()
            && self.writer.chance(50)
        {
            return Some(format!("{known} at {path}"));
        }
        let inner = self.writer.scope(kind);
        let above = if self.writer.chance(40) {
            self.located(&inner)
        } else {
            None
        };
        let name = format!("p{}", self.locatable.len());
        let sections = self.sections(&inner);
        self.lines.push(format!(
            "class {name} : {ty}{}{sections}.",
            inherit(above.into_iter().collect())
        ));
        self.locatable.push((name.clone(), kind));
        Some(format!("{name} at {path}"))
    }

    fn header(&mut self, scope: &Scope, mut supers: Vec<String>) -> String {
        for _ in 0..2 {
            if self.writer.chance(20)
                && let Some(located) = self.located(scope)
            {
                supers.insert(self.writer.rng.usize(..=supers.len()), located);
            }
        }
        let ty = if self.writer.chance(6) {
            self.writer
                .pick(&[" : phrase", " : clitic", " : entry", " : sign"])
        } else {
            ""
        };
        format!("{ty}{}", inherit(supers))
    }

    fn hierarchy(&mut self, number: usize, size: usize, top: bool) {
        let mut scope = self.writer.scope(ENTRY);
        if !self.writer.generators.is_empty() && self.writer.chance(40) {
            scope.0.push(("gener".into(), GENERATOR));
        }
        let mut classes: Vec<String> = Vec::new();
        for index in 0..size {
            let mut supers: Vec<_> = classes
                .iter()
                .rev()
                .filter(|_| self.writer.chance(if size > 3 { 20 } else { 45 }))
                .cloned()
                .collect();
            if supers.is_empty() {
                supers.extend(classes.first().cloned().or(top.then(|| "top".into())));
            } else if self.writer.chance(10) {
                self.writer.rng.shuffle(&mut supers);
            }
            let name = format!("c{number}{index}");
            let header = self.header(&scope, supers);
            let sections = self.sections(&scope);
            self.lines.push(format!("class {name} {header}{sections}."));
            classes.push(name);
        }
        self.scope.0.extend(scope.0.iter().cloned());
        self.hierarchies.push(Hierarchy { scope, classes });
    }

    /// Mostly one class from each hierarchy.
    fn supers(&mut self) -> Vec<String> {
        let mut supers = Vec::new();
        for Hierarchy { classes, .. } in &self.hierarchies {
            let count = self.writer.pick(&[0, 1, 1, 1, 1, 1, 1, 2]);
            supers.extend((0..count).map(|_| self.writer.pick(classes)));
        }
        supers.dedup();
        if self.writer.chance(20) {
            self.writer.rng.shuffle(&mut supers);
        }
        supers
    }

    fn generator(&mut self, name: &str) {
        let sides = ["in", "out"].iter().flat_map(|side| {
            self.scope
                .0
                .iter()
                .map(move |(path, kind)| (format!("{side}^{path}"), *kind))
        });
        let scope = Scope(sides.collect());
        let mut constraints = vec![self.writer.description(&scope, 2)];
        for _ in 0..self.writer.rng.usize(..6) {
            let (path, kind) = self.writer.pick(&self.scope.0);
            constraints.extend(
                self.writer
                    .path(&self.scope, kind)
                    .map(|other| format!("out^{path} = in^{other}")),
            );
        }
        if self.writer.chance(60) {
            constraints.swap_remove(0);
            constraints.push("out^u = in^u".into());
        }
        for (percent, constraint) in [
            (50, "concat(in^form, \"b\", out^form)"),
            (15, "out^gener = g0"),
            (5, "out^dtr = in"),
        ] {
            constraints.extend(self.writer.chance(percent).then(|| constraint.to_string()));
        }
        let supers = if self.writer.chance(35) {
            self.supers()
        } else {
            Vec::new()
        };
        self.lines.push(format!(
            "generator {name}{} main {}.",
            inherit(supers),
            constraints.join(", ")
        ));
    }

    /// Words that differ in their strings, and now and then in their classes.
    fn words(&mut self, number: usize) {
        let scope = self.hierarchies[self.writer.rng.usize(..self.hierarchies.len())]
            .scope
            .clone();
        let mut supers = self.supers();
        if number > 0 && self.writer.chance(8) {
            supers = vec![format!("w{}0", number - 1)];
        }
        let mut header = self.header(&scope, supers);
        self.writer.pattern = true;
        let mut body = String::new();
        for (percent, path) in [
            (45, Some("form".into())),
            (45, Some("s".into())),
            (40, self.writer.path(&self.scope, Kind::String)),
        ] {
            if let Some(path) = path
                .filter(|path| !body.contains(&format!(" {path} ")))
                .filter(|_| self.writer.chance(percent))
            {
                body += &format!(" main {path} = {ANY_STRING}");
            }
        }
        if !self.writer.generators.is_empty() && self.writer.chance(70) {
            let kind = self.writer.pick(&["main", "main", "default"]);
            let generators = self.writer.generators.clone();
            body += &format!(
                " {kind} gener = {}",
                self.writer
                    .several(1..=2, " | ", |writer| writer.pick(&generators))
            );
        }
        if self.writer.chance(50) {
            body += &self.sections(&scope);
        }
        if self.writer.chance(40) {
            body += &format!(" default form = {ANY_STRING}");
        }
        self.writer.pattern = false;
        for copy in 0..self.writer.pick(&[1, 1, 2, 4, 7]) {
            let mut text = body.clone();
            while text.contains(ANY_STRING) {
                text = text.replacen(ANY_STRING, &self.writer.string(), 1);
            }
            // The archive stores a name that has one of the word's strings in it as a template.
            let name = match text.split('"').nth(1).filter(|_| copy > 0) {
                Some(string) if self.writer.chance(50) => format!("\"{string}w{number}{copy}\""),
                Some(string) => format!("\"{string}\""),
                None => format!("w{number}{copy}"),
            };
            if !self
                .lines
                .iter()
                .any(|line| line.starts_with(&format!("word {name}")))
            {
                self.lines.push(format!("word {name}{header}{text}."));
            }
            if self.writer.chance(25) {
                header = inherit(self.supers());
            }
        }
    }

    /// Words with many combinations of one class from each hierarchy, so that a partition gains something.
    fn crossed_words(&mut self) {
        let path = self.writer.pick(&["form", "s"]);
        for number in 0..30 {
            let supers = self
                .hierarchies
                .iter()
                .map(|hierarchy| self.writer.pick(&hierarchy.classes))
                .collect();
            self.lines.push(format!(
                "word x{number}{} main {path} = {}.",
                inherit(supers),
                self.writer.string()
            ));
        }
    }

    /// Mostly the tops of the hierarchies, but any classes must give the same results.
    fn groups(&mut self) -> Vec<String> {
        if self.writer.chance(60) {
            return self
                .hierarchies
                .iter()
                .map(|hierarchy| hierarchy.classes[0].clone())
                .collect();
        }
        let classes = self
            .hierarchies
            .iter()
            .flat_map(|hierarchy| &hierarchy.classes);
        let mut groups: Vec<_> = classes
            .chain(self.locatable.iter().map(|(name, _)| name))
            .cloned()
            .collect();
        self.writer.rng.shuffle(&mut groups);
        groups.truncate(4);
        groups
    }

    /// A query that gives some strings their values and selects all, which shows the predicates that were waiting.
    fn waking_query(&mut self) -> Query {
        let strings = self
            .scope
            .0
            .iter()
            .filter(|(_, kind)| *kind == Kind::String)
            .map(|(path, _)| path.clone());
        let select = Vec::from_iter(strings.chain(["form".into()]).collect::<BTreeSet<_>>());
        let filter = self.writer.several(1..=2, ", ", |writer| {
            format!("{} = {}", writer.pick(&select), writer.string())
        });
        Query { filter, select }
    }

    fn query(&mut self, filtered: bool) -> Query {
        let mut leaves = vec![("form".to_string(), Kind::String)];
        for (path, kind) in &self.scope.0 {
            leaves.push((path.clone(), *kind));
            leaves.extend(
                kind.features()
                    .iter()
                    .map(|(feature, kind)| (format!("{path}^{feature}"), *kind)),
            );
        }
        leaves.retain(|(_, kind)| kind.features().is_empty());
        let select = (0..self.writer.rng.usize(1..=5))
            .map(|_| self.writer.pick(&leaves).0)
            .collect();
        Query {
            filter: if filtered {
                self.writer.description(&self.scope, 2)
            } else {
                String::new()
            },
            select,
        }
    }
}

fn inherit(supers: Vec<String>) -> String {
    if supers.is_empty() {
        String::new()
    } else {
        format!(" inherit {}", supers.join(", "))
    }
}
