//! Random descriptions that are well typed, apart from rare slips.

use super::schema::{ENTRY, GENERATOR, Kind, THEMES};
use fastrand::Rng;

/// Stands for a string that is chosen anew for each word made from one pattern.
pub const ANY_STRING: &str = "\"?\"";

/// Few and short, so that they often match. One is a combining mark: joined to `a`, it is not in NFC.
const STRINGS: [&str; 16] = [
    "a", "b", "a", "b", "ab", "ba", "", "", "aa", "abb", "bab", "ä", "\\u{308}", "aba", "_", "a\\t",
];

/// The paths that one class may mention.
#[derive(Clone, Default)]
pub struct Scope(pub Vec<(String, Kind)>);

pub struct Writer {
    pub rng: Rng,
    pub generators: Vec<String>,
    pub mappings: Vec<String>,
    /// Definitions made on the way.
    pub macros: Vec<String>,
    /// How often in a hundred a constraint or value is complex.
    pub complexity: u8,
    /// How often in a hundred a constraint is a predicate.
    pub predicates: u8,
    /// Whether strings are left as `ANY_STRING`.
    pub pattern: bool,
}

impl Writer {
    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    pub fn several(
        &mut self,
        counts: std::ops::RangeInclusive<usize>,
        between: &str,
        mut one: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.rng.usize(counts))
            .map(|_| one(self))
            .collect::<Vec<_>>()
            .join(between)
    }

    pub fn string(&mut self) -> String {
        if self.pattern {
            ANY_STRING.into()
        } else {
            format!("\"{}\"", self.pick(&STRINGS))
        }
    }

    /// Some paths from a record of this kind.
    pub fn scope(&mut self, kind: Kind) -> Scope {
        let mut paths = Vec::new();
        let tops = if kind == ENTRY {
            (0..self.rng.usize(1..=3))
                .flat_map(|_| self.pick(&THEMES).to_vec())
                .collect()
        } else {
            kind.features()
        };
        for (feature, kind) in tops {
            paths.push((feature.to_string(), kind));
            for _ in 0..2 {
                let mut path = feature.to_string();
                let mut kind = kind;
                while !kind.features().is_empty() && path.len() < 16 && self.chance(80) {
                    let (feature, inner) = self.pick(&kind.features());
                    path = format!("{path}^{feature}");
                    kind = inner;
                    paths.push((path.clone(), kind));
                }
            }
        }
        Scope(paths)
    }

    pub fn path(&mut self, scope: &Scope, kind: Kind) -> Option<String> {
        let fitting: Vec<_> = scope.0.iter().filter(|(_, other)| *other == kind).collect();
        (!fitting.is_empty()).then(|| self.pick(&fitting).0.clone())
    }

    pub fn description(&mut self, scope: &Scope, most: usize) -> String {
        self.several(1..=most, ", ", |writer| writer.constraint(scope, 2, true))
    }

    /// `holds` is false under a negation, where records and lists must not be equated.
    fn constraint(&mut self, scope: &Scope, depth: u8, holds: bool) -> String {
        if depth > 0 && self.chance(self.complexity) {
            if self.chance(25) {
                return format!("not {}", self.constraint(scope, depth, !holds));
            }
            let counts = self.pick(&[2..=2, 2..=2, 2..=3, 2..=3, 1..=1, 0..=4]);
            let alternative = |writer: &mut Self| {
                writer.several(1..=2, ", ", |writer| {
                    writer.constraint(scope, depth - 1, holds)
                })
            };
            return format!("({})", self.several(counts, " or ", alternative));
        }
        if self.chance(self.predicates) && self.path(scope, Kind::String).is_some() {
            return self.predicate(scope);
        }
        let (path, kind) = self.pick(&scope.0);
        let negated = self.chance(self.complexity / 2);
        format!(
            "{path} {} {}",
            if negated { "!=" } else { "=" },
            self.value(scope, kind, depth, holds != negated)
        )
    }

    fn predicate(&mut self, scope: &Scope) -> String {
        let (name, counts) = match self.rng.u8(..10) {
            0 => ("starts_with".into(), 2..=2),
            1 => ("ends_with".into(), 2..=2),
            2..5 if !self.mappings.is_empty() => (self.pick(&self.mappings.clone()), 2..=2),
            5 => ("concat".into(), 4..=5),
            _ => ("concat".into(), 3..=3),
        };
        let operand = |writer: &mut Self| match writer.path(scope, Kind::String) {
            Some(path) if writer.chance(75) => path,
            _ => writer.string(),
        };
        format!("{name}({})", self.several(counts, ", ", operand))
    }

    fn value(&mut self, scope: &Scope, kind: Kind, depth: u8, holds: bool) -> String {
        if depth > 0 && self.chance(self.complexity) {
            let inner = |writer: &mut Self| writer.value(scope, kind, depth - 1, holds);
            return match self.rng.u8(..10) {
                0..5 => format!("({})", self.several(2..=3, " | ", inner)),
                5 => format!("({})", self.several(2..=2, " & ", inner)),
                6..9 => format!("~{}", self.value(scope, kind, depth, !holds)),
                _ => {
                    let value = inner(self).replace(ANY_STRING, "\"a\"");
                    self.macros
                        .push(format!("define m{} = {value}.", self.macros.len()));
                    format!("@m{}", self.macros.len() - 1)
                }
            };
        }
        let is_leaf = kind.features().is_empty();
        if self.chance(if is_leaf { 22 } else { 35 })
            && (holds || is_leaf || self.chance(1))
            && let Some(path) = self.path(scope, kind)
        {
            return if self.chance(10) {
                format!("^{path}")
            } else {
                path
            };
        }
        match kind {
            Kind::String => self.string(),
            GENERATOR => self.pick(&[&self.generators[..], &["none".into()]].concat()),
            Kind::Finite(_) => self.pick(kind.names()).into(),
            Kind::Record(_) if !kind.names().is_empty() && self.chance(45) => {
                self.pick(kind.names()).into()
            }
            Kind::List(member) if self.chance(85) => {
                let members = self.several(0..=usize::from(depth) + 1, ", ", |writer| {
                    writer.value(scope, *member, depth.saturating_sub(1), holds)
                });
                format!(
                    "<{members}{}>",
                    if !members.is_empty() && self.chance(35) {
                        ", ..."
                    } else {
                        ""
                    }
                )
            }
            _ if depth == 0 && self.chance(40) => "[]".into(),
            _ => format!(
                "[{}]",
                self.several(1..=2, ", ", |writer| writer.pair(
                    scope,
                    kind,
                    depth.saturating_sub(1),
                    holds
                ))
            ),
        }
    }

    fn pair(&mut self, scope: &Scope, kind: Kind, depth: u8, holds: bool) -> String {
        let (feature, inner) = self.pick(&kind.features());
        if !inner.features().is_empty() && self.chance(25) {
            return format!("{feature}^{}", self.pair(scope, inner, depth, holds));
        }
        format!("{feature}: {}", self.value(scope, inner, depth, holds))
    }
}
