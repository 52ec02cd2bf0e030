//! The cases in `fixtures/conformance` and `fixtures/language`, which have their expectations in comments.

use crate::support::{Folder, repository};
use std::collections::BTreeSet;

struct Case {
    name: String,
    path: String,
    text: String,
}

/// A `%>` command with its `%=` rows.
struct Expectation {
    tool: String,
    /// Those after the archive's name.
    arguments: Vec<String>,
    rows: Vec<String>,
}

/// The `valid` or the `invalid` cases.
fn cases(kind: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for folder in ["fixtures/conformance", "fixtures/language"] {
        for entry in repository(folder).join(kind).read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "ibl") {
                cases.push(Case {
                    name: path.file_name().unwrap().display().to_string(),
                    path: path.display().to_string(),
                    text: std::fs::read_to_string(&path).unwrap(),
                });
            }
        }
    }
    assert!(cases.len() > 10);
    cases
}

fn expectations(text: &str) -> Vec<Expectation> {
    let mut expectations = Vec::new();
    for line in text.lines() {
        if let Some(command) = line.strip_prefix("%>") {
            let mut arguments = split(command);
            let tool = arguments.remove(0);
            expectations.push(Expectation {
                tool,
                arguments,
                rows: Vec::new(),
            });
        } else if let Some(row) = line.strip_prefix("%=") {
            let last = expectations.last_mut().unwrap();
            last.rows.push(split(row).join("\t"));
        }
    }
    expectations
}

fn split(line: &str) -> Vec<String> {
    shlex::split(line).unwrap()
}

/// Builds each valid case with `flags`, and runs those of its commands that `wanted` takes.
fn run_valid(flags: &[&str], wanted: impl Fn(&Expectation) -> bool) {
    for Case { name, path, text } in cases("valid") {
        let folder = Folder::new();
        let build = [&[&path, "-o", "l.iblx", "--check"], flags].concat();
        folder.run("build", &build).ok();
        for expected in expectations(&text).into_iter().filter(&wanted) {
            let mut arguments = vec!["l.iblx"];
            arguments.extend(expected.arguments.iter().map(String::as_str));
            let output = folder.run(&expected.tool, &arguments).ok();
            let found: Vec<String> = output.lines().map(String::from).collect();
            // Only a precedence list has an order.
            if expected.arguments[0] == "cpl" {
                assert_eq!(found, expected.rows, "{name}: {arguments:?}");
            }
            assert_eq!(
                BTreeSet::from_iter(found),
                BTreeSet::from_iter(expected.rows),
                "{name}: {arguments:?}"
            );
        }
    }
}

#[test]
fn valid_cases_give_their_rows() {
    run_valid(&[], |_| true);
}

#[test]
fn lookups_are_the_same_when_partitioned_and_stripped() {
    run_valid(&["--partition", "auto", "--strip"], |command| {
        command.tool == "lookup" || command.arguments[0] == "table"
    });
}

#[test]
fn invalid_cases_name_the_file_and_the_cause_and_write_nothing() {
    for Case { name, path, text } in cases("invalid") {
        let folder = Folder::new();
        let ran = folder.run("build", &[&path, "-o", "l.iblx"]);
        // The file is named for its fault, and that must not count as saying it.
        let message = ran.fails_with(&[&name]).replace(&path, "");
        let words = text.lines().find_map(|line| line.strip_prefix("%!"));
        for word in split(words.unwrap()) {
            assert!(message.contains(&word), "{name}: no `{word}` in: {message}");
        }
        assert!(!folder.path("l.iblx").exists());
    }
}
