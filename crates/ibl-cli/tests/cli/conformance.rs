//! The cases in `fixtures/conformance` and `fixtures/language`, which have their expectations in comments.

use crate::support::{Folder, repository};
use std::collections::BTreeSet;
use std::path::PathBuf;

/// The name, the path and the text of each case.
fn cases(kind: &str) -> Vec<(String, PathBuf, String)> {
    let folders =
        ["fixtures/conformance", "fixtures/language"].map(|folder| repository(folder).join(kind));
    let paths = folders
        .iter()
        .flat_map(|folder| folder.read_dir().unwrap())
        .map(|entry| entry.unwrap().path());
    let cases = paths.filter(|path| path.extension().is_some_and(|extension| extension == "ibl"));
    let case = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        (
            path.file_name().unwrap().to_str().unwrap().to_owned(),
            path,
            text,
        )
    };
    let cases: Vec<_> = cases.map(case).collect();
    assert!(cases.len() > 10);
    cases
}

/// Each `%>` command with its `%=` rows.
fn expectations(text: &str) -> Vec<(Vec<String>, Vec<String>)> {
    let mut commands = Vec::<(Vec<String>, Vec<String>)>::new();
    for line in text.lines() {
        if let Some(command) = line.strip_prefix("%>") {
            commands.push((split(command), Vec::new()));
        } else if let Some(row) = line.strip_prefix("%=") {
            commands.last_mut().unwrap().1.push(split(row).join("\t"));
        }
    }
    commands
}

fn split(line: &str) -> Vec<String> {
    shlex::split(line).unwrap()
}

/// Builds each valid case with `flags`, and runs those of its commands that `wanted` takes.
fn run_valid(flags: &[&str], wanted: impl Fn(&[String]) -> bool) {
    for (name, path, text) in cases("valid") {
        let folder = Folder::new();
        folder
            .run(
                "build",
                &[&[path.to_str().unwrap(), "-o", "l.iblx", "--check"], flags].concat(),
            )
            .ok();
        for (command, rows) in expectations(&text)
            .into_iter()
            .filter(|(command, _)| wanted(command))
        {
            let arguments: Vec<_> = ["l.iblx"]
                .into_iter()
                .chain(command[1..].iter().map(String::as_str))
                .collect();
            let output = folder.run(&command[0], &arguments).ok();
            if command[1] == "cpl" {
                assert_eq!(
                    output.lines().collect::<Vec<_>>(),
                    rows,
                    "{name}: {command:?}"
                );
            }
            let wanted: BTreeSet<_> = rows.iter().map(String::as_str).collect();
            assert_eq!(
                output.lines().collect::<BTreeSet<_>>(),
                wanted,
                "{name}: {command:?}"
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
        command[0] == "lookup" || command[1] == "table"
    });
}

#[test]
fn invalid_cases_name_the_file_and_the_cause_and_write_nothing() {
    for (name, path, text) in cases("invalid") {
        let (folder, path) = (Folder::new(), path.to_str().unwrap());
        let message = folder
            .run("build", &[path, "-o", "l.iblx"])
            .fails_with(&[&name])
            .replace(path, "");
        for word in split(
            text.lines()
                .find_map(|line| line.strip_prefix("%!"))
                .unwrap(),
        ) {
            assert!(message.contains(&word), "{name}: no `{word}` in: {message}");
        }
        assert!(!folder.path("l.iblx").exists());
    }
}
