//! Random mappings with classes of letters and contexts, applied by the product and by plain backtracking.

use crate::seeds;
use fastrand::Rng;
use ibl_compile::{Options, Sources, compile};

const LETTERS: [char; 4] = ['a', 'b', 'e', 'ä'];

/// One step of a context.
#[derive(Clone)]
enum Item {
    Letters {
        letters: Vec<char>,
        negated: bool,
        repeated: bool,
    },
    Edge,
}

struct Rule {
    /// Any one of them. Only a rule with one can have the empty text.
    from: Vec<String>,
    /// `None` stands for what was matched.
    to: Vec<Option<String>>,
    after: Vec<Item>,
    before: Vec<Item>,
}

pub struct Mapping {
    mode: &'static str,
    rules: Vec<Rule>,
}

fn text(rng: &mut Rng, lengths: std::ops::Range<usize>) -> String {
    (0..rng.usize(lengths))
        .map(|_| LETTERS[rng.usize(..LETTERS.len())])
        .collect()
}

fn context(rng: &mut Rng) -> Vec<Item> {
    let item = |rng: &mut Rng| match rng.u8(..6) {
        0 => Item::Edge,
        _ => Item::Letters {
            letters: text(rng, 1..3).chars().collect(),
            negated: rng.u8(..3) == 0,
            repeated: rng.u8(..4) == 0,
        },
    };
    (0..rng.usize(..5).saturating_sub(2))
        .map(|_| item(rng))
        .collect()
}

/// Whether some start of `text` fits the items.
fn fits(items: &[Item], text: &[char]) -> bool {
    match items.split_first() {
        None => true,
        Some((Item::Edge, rest)) => text.is_empty() && fits(rest, text),
        Some((
            Item::Letters {
                letters,
                negated,
                repeated,
            },
            rest,
        )) => {
            let takes_one = text
                .first()
                .is_some_and(|letter| letters.contains(letter) != *negated);
            if *repeated {
                fits(rest, text) || takes_one && fits(items, &text[1..])
            } else {
                takes_one && fits(rest, &text[1..])
            }
        }
    }
}

fn either(texts: impl Iterator<Item = impl std::fmt::Display>) -> String {
    let quoted: Vec<_> = texts.map(|text| format!("\"{text}\"")).collect();
    format!("({})", quoted.join(" | "))
}

fn clause(keyword: &str, items: &[Item]) -> String {
    let mut clause = if items.is_empty() {
        String::new()
    } else {
        format!(" {keyword}")
    };
    for item in items {
        clause += &match item {
            Item::Edge => " edge".to_owned(),
            Item::Letters {
                letters,
                negated,
                repeated,
            } => {
                let not = if *negated { "~" } else { "" };
                let star = if *repeated { "*" } else { "" };
                format!(" {not}{}{star}", either(letters.iter()))
            }
        };
    }
    clause
}

impl Rule {
    fn random(rng: &mut Rng) -> Self {
        let from = match rng.u8(..4) {
            0 => vec![text(rng, 1..3), text(rng, 1..2)],
            _ => vec![text(rng, 0..3)],
        };
        let piece = |rng: &mut Rng| (rng.u8(..4) > 0).then(|| text(rng, 0..3));
        Rule {
            from,
            to: (0..rng.usize(1..3)).map(|_| piece(rng)).collect(),
            after: context(rng),
            before: context(rng),
        }
    }

    fn source(&self) -> String {
        let piece = |piece: &Option<String>| {
            piece
                .as_ref()
                .map_or("match".into(), |text| format!("\"{text}\""))
        };
        let to: Vec<_> = self.to.iter().map(piece).collect();
        format!(
            "{} -> {}{}{}",
            either(self.from.iter()),
            to.join(" "),
            clause("after", &self.after),
            clause("before", &self.before)
        )
    }

    /// What replaces `matched`, if the rule applies to it between these texts.
    fn replacement(&self, left: &[char], matched: &[char], right: &[char]) -> Option<String> {
        let matched: String = matched.iter().collect();
        let leftwards: Vec<_> = self.after.iter().rev().cloned().collect();
        let left: Vec<_> = left.iter().rev().copied().collect();
        let applies =
            self.from.contains(&matched) && fits(&leftwards, &left) && fits(&self.before, right);
        applies.then(|| {
            self.to
                .iter()
                .map(|piece| piece.as_deref().unwrap_or(&matched))
                .collect()
        })
    }
}

impl Mapping {
    pub fn random(rng: &mut Rng) -> Self {
        Mapping {
            mode: ["prefix", "suffix", "first", "last", "every"][rng.usize(..5)],
            rules: (0..rng.usize(1..5)).map(|_| Rule::random(rng)).collect(),
        }
    }

    pub fn source(&self, name: &str) -> String {
        let rules: Vec<_> = self.rules.iter().map(Rule::source).collect();
        format!("mapping {name} {} {}.", self.mode, rules.join(", "))
    }

    fn replacement(&self, left: &[char], matched: &[char], right: &[char]) -> Option<String> {
        self.rules
            .iter()
            .find_map(|rule| rule.replacement(left, matched, right))
    }

    fn apply(&self, text: &[char]) -> Option<String> {
        if self.mode == "every" {
            return Some(self.apply_everywhere(text));
        }
        let mut spans: Vec<_> = (0..=text.len())
            .flat_map(|start| (start..=text.len()).map(move |end| start..end))
            .collect();
        spans.retain(|span| {
            (self.mode != "prefix" || span.start == 0)
                && (self.mode != "suffix" || span.end == text.len())
        });
        spans.sort_by_key(|span| match self.mode {
            "prefix" | "first" => (span.start, text.len() - span.end),
            _ => (text.len() - span.end, span.start),
        });
        spans.into_iter().find_map(|span| {
            let (left, right) = (&text[..span.start], &text[span.end..]);
            let to = self.replacement(left, &text[span], right)?;
            Some(format!(
                "{}{to}{}",
                String::from_iter(left),
                String::from_iter(right)
            ))
        })
    }

    fn apply_everywhere(&self, mut rest: &[char]) -> String {
        let mut changed = Vec::new();
        loop {
            let longest = (0..=rest.len()).rev().find_map(|length| {
                let to = self.replacement(&changed, &rest[..length], &rest[length..])?;
                Some((length, to))
            });
            let (length, to) = longest.unwrap_or_default();
            changed.extend(to.chars());
            if length > 0 {
                rest = &rest[length..];
            } else if let Some(&letter) = rest.split_off_first() {
                changed.push(letter);
            } else {
                return changed.into_iter().collect();
            }
        }
    }
}

#[test]
fn a_mapping_gives_what_backtracking_gives() {
    let mut changed = 0;
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let mapping = Mapping::random(rng);
        let mut source = mapping.source("m");
        source +=
            "type entry = [form: string, out: string]. root entry. class c default m(form, out).\n";
        let texts: std::collections::BTreeSet<_> = (0..30).map(|_| text(rng, 1..7)).collect();
        for text in &texts {
            source += &format!("word {text} inherit c main form = \"{text}\".\n");
        }
        let options = Options::default().threads(1).check(true).guessing(false);
        let built = compile(&Sources::from_text("case.ibl", &source), &options);
        let built = built.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let lexicon = ibl::Lexicon::from_bytes(built.bytes()).unwrap();
        let out = lexicon.path("out").unwrap();
        let mut worker = lexicon.worker();
        for text in &texts {
            let entry = worker.lookup(text).unwrap().next().unwrap();
            let found = entry.get(&out).unwrap().as_str();
            let expected = mapping.apply(&text.chars().collect::<Vec<_>>());
            assert_eq!(
                found,
                expected.as_deref(),
                "seed {seed}, {text}: {}",
                mapping.source("m")
            );
            changed += usize::from(found.is_some_and(|found| found != text));
        }
    }
    assert!(changed >= 5 * seeds().count(), "{changed}");
}
