//! Case folding, completion and spelling, in the library and in `ibl-lookup`.

use crate::support::Folder;
use ibl::{ErrorKind, Lexicon, Query};
use ibl_compile::{Options, Sources};
use std::collections::BTreeSet;

fn source(forms: &[impl AsRef<str>]) -> String {
    let words = forms
        .iter()
        .zip(0..)
        .map(|(form, n)| format!("word w{n} main form = \"{}\".\n", form.as_ref()));
    "type entry = [form: string]. root entry.\n".to_owned() + &words.collect::<String>()
}

fn archive(source: &str) -> Vec<u8> {
    ibl_compile::compile(&Sources::from_text("l.ibl", source), &Options::default())
        .unwrap()
        .into_bytes()
}

fn lexicon(forms: &[impl AsRef<str>]) -> Lexicon {
    Lexicon::from_bytes(archive(&source(forms))).unwrap()
}

fn keys(lexicon: &Lexicon, query: &Query, word: &str) -> Vec<String> {
    lexicon
        .worker()
        .find(query, word)
        .unwrap()
        .map(|entry| entry.key().unwrap().into())
        .collect()
}

#[test]
fn case_folding_is_unicodes_full_one_with_the_turkic_pairs() {
    let lexicon = lexicon(&[
        "Straße",
        "Häuser",
        "Hauser",
        "οδός",
        "İzmir",
        "iyi",
        "ılık",
        "ilik",
        "эхо",
        "ǆep",
        "ﬁn",
        "μαΐου",
        "𐐨",
        "a b",
        "漢字",
    ]);
    let query = lexicon.query().fold_case(true);
    for (word, found) in [
        ("STRASSE", &["Straße"][..]),
        ("STRAẞE", &["Straße"]),
        ("HÄUSER", &["Häuser"]),
        ("HA\u{308}USER", &["Häuser"]),
        ("HAUSER", &["Hauser"]),
        ("ΟΔΌΣ", &["οδός"]),
        ("οδόσ", &["οδός"]),
        ("İZMİR", &["İzmir"]),
        ("i\u{307}zmir", &["İzmir"]),
        ("izmir", &["İzmir"]),
        ("İyi", &["iyi"]),
        ("ILIK", &["ilik", "ılık"]),
        ("ilik", &["ilik"]),
        ("Эхо", &["эхо"]),
        ("ǅep", &["ǆep"]),
        ("FIN", &["ﬁn"]),
        ("ΜΑΪ\u{301}ΟΥ", &["μαΐου"]),
        ("𐐀", &["𐐨"]),
        ("A B", &["a b"]),
        ("漢字", &["漢字"]),
        ("iyi\0", &[]),
        ("STRASE", &[]),
    ] {
        assert_eq!(keys(&lexicon, &query, word), found, "{word}");
    }
}

#[test]
fn a_prefix_may_end_within_a_folded_letter_but_not_before_an_accent() {
    let lexicon = lexicon(&["Straße", "Haus", "Häuser", "hauen"]);
    let query = lexicon.query().fold_case(true).prefix(true);
    assert_eq!(keys(&lexicon, &query, "STRAS"), ["Straße"]);
    assert_eq!(keys(&lexicon, &query, "ha"), ["hauen", "Haus"]);
    assert!(keys(&lexicon, &query, "").is_empty());
}

#[test]
fn a_long_word_in_capitals_is_not_tried_in_every_case() {
    let long = "ßs".repeat(100);
    let lexicon = lexicon(&[&long]);
    let query = lexicon.query().fold_case(true).fuzzy(1);
    assert_eq!(keys(&lexicon, &query, &"S".repeat(300)), [long]);
    assert!(keys(&lexicon, &query, &"S".repeat(1 << 18)).is_empty());
    assert!(keys(&lexicon, &query, &"S".repeat(1 << 20)).is_empty());
}

/// Nearer keys come first, and at one distance those in the same case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    edits: u32,
    other_case: bool,
}

/// From `word` to `key`, or to a prefix of it, by the textbook's table.
fn distance(word: &str, key: &str, fold_case: bool, prefix: bool) -> Distance {
    let key: Vec<char> = key.chars().collect();
    let inserted = |edits| Distance {
        edits,
        other_case: false,
    };
    let edited = |from: Distance| Distance {
        edits: from.edits + 1,
        ..from
    };
    let mut row: Vec<_> = (0..=key.len() as u32).map(inserted).collect();
    for letter in word.chars() {
        let mut next = vec![edited(row[0])];
        for (i, &listed) in key.iter().enumerate() {
            let paired = if letter == listed {
                row[i]
            } else if fold_case && letter.to_lowercase().eq(listed.to_lowercase()) {
                Distance {
                    other_case: true,
                    ..row[i]
                }
            } else {
                edited(row[i])
            };
            next.push(paired.min(edited(row[i + 1])).min(edited(next[i])));
        }
        row = next;
    }
    if prefix {
        row.into_iter().min().unwrap()
    } else {
        row[key.len()]
    }
}

fn random_words(count: usize, mut seed: u64) -> BTreeSet<String> {
    let mut below = |bound: usize| {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    (0..count)
        .map(|_| {
            (0..=below(5))
                .map(|_| ['a', 'A', 'b', 'ж', 'Ж', '字', '😀'][below(7)])
                .collect()
        })
        .collect()
}

#[test]
fn every_combination_of_modes_agrees_with_comparing_the_word_to_each_key() {
    let forms = Vec::from_iter(random_words(400, 1));
    let lexicon = lexicon(&forms);
    let mut worker = lexicon.worker();
    for word in random_words(60, 2) {
        for (fold_case, prefix) in [(false, false), (true, false), (false, true), (true, true)] {
            let ranked: BTreeSet<_> = forms
                .iter()
                .map(|key| (distance(&word, key, fold_case, prefix), key))
                .collect();
            for (edits, limit) in [
                (0, 999),
                (1, 999),
                (2, 999),
                (2, 3),
                (1, 0),
                (u32::MAX, 999),
            ] {
                let query = lexicon
                    .query()
                    .fold_case(fold_case)
                    .prefix(prefix)
                    .fuzzy(edits)
                    .limit(limit);
                let found: Vec<_> = worker
                    .find(&query, &word)
                    .unwrap()
                    .map(|entry| entry.key().unwrap())
                    .collect();
                let near = ranked
                    .iter()
                    .filter(|(distance, _)| distance.edits <= edits);
                let expected: Vec<_> = near.map(|(_, key)| key.as_str()).take(limit).collect();
                assert_eq!(found, expected, "{word} {fold_case} {prefix} {edits}");
            }
        }
    }
}

#[test]
fn a_search_in_a_damaged_index_gives_an_error_or_an_answer() {
    let sound = archive(&source(&Vec::from_iter(random_words(40, 3))));
    let mut errors = 0;
    for (at, change) in (0..sound.len()).flat_map(|at| [1, 0x40, 0x80].map(|change| (at, change))) {
        let mut bytes = sound.clone();
        bytes[at] ^= change;
        let Ok(lexicon) = ibl::Lexicon::from_bytes_without_checksums(&bytes) else {
            continue;
        };
        let query = lexicon.query().fold_case(true).prefix(true).fuzzy(1);
        let mut worker = lexicon.worker();
        errors += usize::from(worker.find(&query, "aж").is_err());
        errors += usize::from(worker.next_token(&query, &mut "A ж 字 b").is_err());
    }
    assert!(errors > 0);
}

#[test]
fn a_search_that_is_too_wide_is_refused_and_the_next_one_works() {
    let lexicon = lexicon(&["cat"]);
    let query = lexicon.query().fuzzy(u32::MAX);
    let mut worker = lexicon.worker();
    assert_eq!(
        worker
            .find(&query, &"x".repeat(100_000))
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
    assert_eq!(worker.find(&query, "dog").unwrap().len(), 1);
}

#[test]
fn threads_and_lexicons_do_not_disturb_each_other() {
    let lexicons = [4, 5].map(|seed| lexicon(&Vec::from_iter(random_words(200, seed))));
    let answers = || {
        let mut open = lexicons
            .each_ref()
            .map(|lexicon| (lexicon.worker(), lexicon.query().fold_case(true).fuzzy(1)));
        let mut answers = [Vec::new(), Vec::new()];
        for word in random_words(100, 6) {
            for ((worker, query), answers) in open.iter_mut().zip(&mut answers) {
                answers.extend(
                    worker
                        .find(query, &word)
                        .unwrap()
                        .map(|entry| entry.word().unwrap().to_owned()),
                );
            }
        }
        answers
    };
    let alone = answers();
    assert_ne!(alone[0], alone[1]);
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(answers(), alone));
        }
    });
}

const RANG: &str = r#"
type cat = {n, v}. type entry = [form: string, lemma: string, cat: cat]. root entry. key form. key lemma.
word ringen main form = "rang", lemma = "ringen", cat = v.
word Rang main form = "Rang", lemma = "Rang", cat = n.
word Ranke main form = "Ranken", lemma = "Ranke", cat = n.
word ranken main form = "Ranken", lemma = "ranken", cat = v.
word Rand main form = "Rand", lemma = "Rand", cat = n.
"#;

#[test]
fn folding_gives_the_exact_reading_first_and_hides_no_other() {
    let ran = Folder::with_lexicon(RANG).feed(
        "lookup",
        &["l.iblx", "--fold-case", "--select", "cat"],
        "Rang\nrang\n",
    );
    assert_eq!(ran.ok(), "Rang\tn\nRang\tv\nrang\tv\nrang\tn\n");
}

#[test]
fn a_limit_counts_the_values_that_have_results() {
    let folder = Folder::with_lexicon(RANG);
    let lemmas = |more: &str| {
        let output = folder
            .ibl(&format!("lookup l.iblx --select lemma {more}"))
            .ok();
        output
            .lines()
            .map(|line| line.split_once('\t').unwrap().1)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(lemmas("Ran --prefix --limit 2"), "Rand Rang");
    assert_eq!(lemmas("Rank --prefix --limit 1"), "Ranke ranken");
    assert_eq!(lemmas("Ran --prefix --limit 1 --where cat=v"), "ranken");
    assert_eq!(lemmas("Rang --fuzzy 1"), "Rang Rand ringen");
    assert_eq!(lemmas("rinken --fuzzy 1 --key lemma"), "ranken ringen");
}

#[test]
fn a_query_for_a_type_finds_its_subtypes() {
    let folder = Folder::with_lexicon(
        r#"type head = []. type nominal inherit head = []. type noun inherit nominal = []. type verb inherit head = [].
        type entry = [form: string, lemma: string, head: head]. root entry.
        word a main form = "run", lemma = "a run", head = noun. word b main form = "run", lemma = "to run", head = verb."#,
    );
    let ran = folder.run(
        "lookup",
        &[
            "l.iblx",
            "RUN",
            "--fold-case",
            "--where",
            "head = nominal",
            "--select",
            "lemma",
        ],
    );
    assert_eq!(ran.ok(), "RUN\ta run\n");
}
