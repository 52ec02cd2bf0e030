//! Random languages, whose tables must come back row for row.

use crate::support::{Imported, build, form_first, rows, try_import};
use fastrand::Rng;
use ibl_compile::Sources;
use std::collections::BTreeSet;

const ALPHABETS: [&[&str]; 4] = [
    &["a", "b"],
    &["a", "e", "i", "u", "ä", "k", "n", "s", "t", "r"],
    &[
        "e", "\u{301}", "\u{323}", "é", "\u{1100}", "\u{1161}", "\u{5D1}", "\u{5B8}", "\u{5BC}",
        "𐐷", "語",
    ],
    &[
        "a", "N", " ", "\"", "\\", "'", "%", "#", "/", "_", "-", ".", "2", "\u{7}", "@",
    ],
];

/// Parts of speech, dimensions, and the character between parts.
type TagSet = (
    &'static [&'static str],
    &'static [&'static [&'static str]],
    &'static str,
);

const TAG_SETS: [TagSet; 4] = [
    (
        &["N", "V", "PART"],
        &[
            &["SG", "PL", "SG/DU"],
            &["NOM", "DAT", "GEN(INDF;PL)"],
            &["FORM", "PSS(1,SG)", "X"],
        ],
        ";",
    ),
    (
        &["SUB", "VER", "ADJ"],
        &[
            &["NOM", "DAT", "DAT+AKK"],
            &["SIN", "PLU"],
            &["MAS", "FEM", "NEU"],
        ],
        ":",
    ),
    (
        &["NOUN", "VERB"],
        &[
            &["Tag=Form", "Tag=None"],
            &["Not=Not", "Not=Or,Syn"],
            &["Gender=Masc", "Gender=Fem"],
        ],
        "|",
    ),
    (
        &["own", "not", "ß", "\"", ""],
        &[
            &["own", "stem", "part"],
            &["1", "2", "-", ""],
            &["\\", "alt", "etc"],
        ],
        ".",
    ),
];

struct Language {
    rng: Rng,
    letters: &'static [&'static str],
}

/// A cell's tag parts, prefix, suffix and stem.
type Cell = (Vec<&'static str>, String, String, usize);

impl Language {
    fn text(&mut self, least: usize, most: usize) -> String {
        (0..self.rng.usize(least..=most))
            .map(|_| *self.rng.choice(self.letters).unwrap())
            .collect()
    }

    fn rarely(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn class(&mut self, dimensions: &[&[&'static str]]) -> Vec<Cell> {
        let longest_prefix = self.rng.usize(..3);
        let cell = |_| {
            let parts = dimensions
                .iter()
                .map(|values| *self.rng.choice(*values).unwrap())
                .collect();
            (
                parts,
                self.text(0, longest_prefix),
                self.text(0, 3),
                self.rng.usize(..5).saturating_sub(2),
            )
        };
        (0..12)
            .map(cell)
            .collect::<Vec<_>>()
            .split_off(self.rng.usize(..12))
    }

    fn table(&mut self) -> Vec<[String; 3]> {
        let (parts_of_speech, dimensions, separator) = self.rng.choice(TAG_SETS).unwrap();
        let (lexical, dimensions) = dimensions.split_last().unwrap();
        let classes: Vec<Vec<Cell>> = (0..self.rng.usize(1..5))
            .map(|_| self.class(dimensions))
            .collect();
        let from = self.text(1, 1);
        let to = self.text(0, 2);
        let infix = self.text(1, 2);
        let ending = self.text(0, 2);
        let noise = self.rng.usize(4..100);
        let gaps = self.rng.usize(2..60);
        let mut table = Vec::new();
        for _ in 0..self.rng.usize(1..120) {
            let class = self.rng.usize(..classes.len());
            let pos = parts_of_speech[class % parts_of_speech.len()];
            let inherent = *self.rng.choice(*lexical).unwrap();
            let head = self.text(1, 1);
            let root = self.text(1, 6);
            let shape = self.rng.usize(..8);
            let other = if self.rarely(5) {
                self.text(1, 4)
            } else {
                format!("{head}{infix}{root}")
            };
            let stems = [
                format!("{head}{root}"),
                format!("{head}{}", root.replacen(&from, &to, 1)),
                other,
            ];
            let lemma = format!(
                "{}{ending}{}",
                stems[0],
                if shape == 0 { " up" } else { "" }
            );
            for (parts, prefix, suffix, stem) in &classes[class] {
                let form = match shape {
                    _ if self.rarely(gaps) => continue,
                    _ if self.rarely(noise) => self.text(1, 8),
                    0 => format!("{prefix}{}{suffix} up", stems[*stem]),
                    1 if *stem == 0 => format!("{prefix}{root}{suffix} {head}"),
                    _ => format!("{prefix}{}{suffix}", stems[*stem]),
                };
                let mut tag = [&[pos], &parts[..], &[inherent]].concat();
                if self.rarely(noise * 4) {
                    self.rng.shuffle(&mut tag);
                }
                table.push([form, lemma.clone(), tag.join(separator)]);
            }
        }
        table.retain(|row| !row[0].trim().is_empty() && !row[1].trim().is_empty());
        self.rng.shuffle(&mut table);
        table
    }
}

fn table(seed: u64) -> Vec<[String; 3]> {
    Language {
        rng: Rng::with_seed(seed),
        letters: ALPHABETS[seed as usize % ALPHABETS.len()],
    }
    .table()
}

fn text(table: &[[String; 3]]) -> String {
    table.iter().map(|row| row.join("\t") + "\n").collect()
}

/// `IBL_IMPORT_CASES` asks for more tables.
#[test]
fn every_row_survives_both_directly_and_through_the_written_source() {
    let cases = std::env::var("IBL_IMPORT_CASES").map_or(48, |cases| cases.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let table_path = folder.path().join("t.tsv");
    let source_path = folder.path().join("t.ibl");
    let mut unseen = vec![
        "\nmapping ",
        "mor^particle",
        "mor^part = own",
        "form != ",
        "alt_stem",
        ", syn^",
        "\n    syn = ",
    ];
    for seed in 0..cases {
        let table = table(seed);
        let clean = |row: &[String; 3]| {
            row.each_ref()
                .map(|cell| ibl_syntax::nfc(cell.trim()))
                .join("|")
        };
        let distinct: BTreeSet<String> = table.iter().map(clean).collect();
        // A form such as `# a` beside the lemma `a` would be taken for a row that is commented out.
        let options = form_first().comments(false);
        let Imported { source, .. } = try_import(text(&table), &options).unwrap();
        std::fs::write(&table_path, text(&table)).unwrap();
        std::fs::write(&source_path, &source).unwrap();
        let (direct, _) = ibl_import::gather(&[&table_path], &options).unwrap();
        for (sources, check) in [
            (direct, false),
            (Sources::from_file(&source_path), seed % 16 == 1),
        ] {
            let found = rows(&build(&sources, check), &["form", "lemma", "syn^tag"], "()");
            let wrong: Vec<String> = BTreeSet::from_iter(found.clone())
                .symmetric_difference(&distinct)
                .cloned()
                .collect();
            assert!(
                wrong.is_empty() && found.len() == distinct.len(),
                "seed {seed}: {wrong:?}\n{source}"
            );
        }
        unseen.retain(|construct| !source.contains(construct));
    }
    assert!(unseen.is_empty(), "no table needed {unseen:?}");
}

#[test]
fn the_source_is_the_same_at_any_thread_count() {
    for seed in 0..8 {
        let source = |threads| {
            try_import(text(&table(seed)), &form_first().threads(threads))
                .unwrap()
                .source
        };
        assert!(source(1) == source(4), "seed {seed}");
    }
}

#[test]
fn thousands_of_forms_under_one_lemma_and_the_longest_cells_survive() {
    let mut language = Language {
        rng: Rng::with_seed(1),
        letters: ALPHABETS[1],
    };
    let mut table: Vec<_> = (0..3000)
        .map(|i| [language.text(1, 9), "_".into(), format!("X{}", i % 7)])
        .collect();
    table.extend((0..2500).map(|i| ["same".into(), "same".into(), format!("T{i}")]));
    let long = "ab".repeat(32_000);
    table.extend([
        [format!("{long}s"), long.clone(), "PL".into()],
        [long.clone(), long, "SG".into()],
    ]);
    let expected: BTreeSet<String> = table.iter().map(|row| row.join("|")).collect();
    assert!(try_import(text(&table), &form_first()).unwrap().rows() == Vec::from_iter(expected));
}
