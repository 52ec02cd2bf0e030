//! The naive implementation is itself held to the conformance cases.

use crate::naive::{Lexicon, Refusal};
use crate::rows::{Columns, Row, cells};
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
        command
            .iter()
            .position(|word| word == name)
            .map(|at| command[at + 1].as_str())
    };
    if let Some(class) = option("cpl") {
        return Some(
            lexicon
                .precedence_list(class)
                .unwrap()
                .into_iter()
                .map(|member| vec![member])
                .collect(),
        );
    }
    let columns =
        Columns::new(lexicon, &option("--select")?.split(',').collect::<Vec<_>>()).unwrap();
    let rows = |lookup| -> Vec<Row> {
        let results = lexicon.results(lookup, option("--where")).unwrap();
        results
            .iter()
            .flat_map(|(_, element)| columns.rows(element).unwrap())
            .collect()
    };
    if command[0] == "dump" {
        return Some(
            rows(None)
                .into_iter()
                .map(|row| cells(row).collect())
                .collect(),
        );
    }
    let mut lines = Vec::new();
    for word in command
        .windows(2)
        .filter(|pair| !pair.iter().any(|word| word.starts_with("--")))
        .map(|pair| &pair[1])
    {
        let mut rows = rows(Some((option("--key").unwrap_or(&lexicon.keys[0]), word)));
        if rows.is_empty() {
            rows.push(Row::new());
        }
        lines.extend(
            rows.into_iter()
                .map(|row| std::iter::once(word.clone()).chain(cells(row)).collect()),
        );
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
        for check in std::fs::read_to_string(&path)
            .unwrap()
            .split("\n%>")
            .skip(1)
        {
            let command = shlex::split(check.lines().next().unwrap()).unwrap();
            let expected: Vec<_> = check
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
    assert!(answered >= 35, "only {answered} checks ran");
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
