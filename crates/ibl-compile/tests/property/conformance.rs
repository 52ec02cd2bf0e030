//! The naive implementation is itself held to the conformance cases.

use crate::naive::{Lexicon, Refusal};
use crate::rows::{Columns, cells};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn cases(kind: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../fixtures/conformance")
        .join(kind);
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).collect()
}

/// The text of a file, with the files that it includes in place.
fn flattened(path: &Path) -> std::io::Result<String> {
    let text = std::fs::read_to_string(path)?;
    let lines = text.lines().map(|line| {
        match line
            .strip_prefix("include \"")
            .and_then(|rest| rest.strip_suffix("\"."))
        {
            Some(included) => flattened(&path.with_file_name(included)),
            None => Ok(format!("{line}\n")),
        }
    });
    lines.collect()
}

/// The output of a `lookup`, `dump table` or `dump cpl` line.
fn answer(lexicon: &Lexicon, command: &[String]) -> Option<Vec<Vec<String>>> {
    let option = |name: &str| {
        let at = command.iter().position(|word| word == name)?;
        Some(command[at + 1].as_str())
    };
    if let Some(class) = option("cpl") {
        let members = lexicon.precedence_list(class).unwrap();
        return Some(members.into_iter().map(|member| vec![member]).collect());
    }
    let paths: Vec<_> = option("--select")?.split(',').collect();
    let columns = Columns::new(lexicon, &paths).unwrap();
    let rows = |lookup| {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (_, element) in lexicon.results(lookup, option("--where")).unwrap() {
            let found = columns.rows(&element).unwrap();
            rows.extend(found.into_iter().map(|row| cells(row).collect()));
        }
        rows
    };
    if command[0] == "dump" {
        return Some(rows(None));
    }

    let key = option("--key").unwrap_or(&lexicon.keys[0]);
    let mut lines = Vec::new();
    for [before, word] in command.array_windows() {
        if before.starts_with("--") || word.starts_with("--") {
            continue;
        }
        let mut found = rows(Some((key, word)));
        if found.is_empty() {
            found.push(Vec::new());
        }
        for mut line in found {
            line.insert(0, word.clone());
            lines.push(line);
        }
    }
    Some(lines)
}

#[test]
fn the_naive_implementation_answers_the_valid_cases() {
    let mut answered = 0;
    for path in cases("valid") {
        let lexicon = match Lexicon::build(&flattened(&path).unwrap()) {
            Err(Refusal::TooLarge) => continue,
            built => built.unwrap(),
        };
        let text = std::fs::read_to_string(&path).unwrap();
        for example in text.split("\n%>").skip(1) {
            let command = shlex::split(example.lines().next().unwrap()).unwrap();
            let expected: Vec<_> = example
                .lines()
                .filter_map(|line| shlex::split(line.strip_prefix("%=")?))
                .collect();
            let Some(found) = answer(&lexicon, &command) else {
                continue;
            };
            if command[1] == "cpl" {
                assert_eq!(found, expected, "{path:?}");
            }
            assert_eq!(
                BTreeSet::from_iter(found),
                BTreeSet::from_iter(expected),
                "{path:?}: {command:?}"
            );
            answered += 1;
        }
    }
    assert!(answered >= 35, "only {answered} commands ran");
}

#[test]
fn the_naive_implementation_refuses_the_invalid_cases() {
    for path in cases("invalid") {
        if let Ok(text) = flattened(&path) {
            assert!(
                matches!(Lexicon::build(&text), Err(Refusal::Invalid(..))),
                "{path:?}"
            );
        }
    }
}
