//! Runs each case of `fixtures/cases/*.toml` as a test. The README there describes the fields.

use libtest_mimic::{Arguments, Failed, Trial};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const PRELUDE: &str = r#"set -eo pipefail; rows() { ibl-dump "$1" table --select "$2"; }"#;

#[derive(Default)]
struct Case {
    name: String,
    /// The name and the text of each file.
    files: Vec<(String, String)>,
    run: String,
    out: String,
    status: i32,
    says: Vec<String>,
    never_says: Vec<String>,
}

impl Case {
    /// `None` if a field is unknown or of the wrong type, so that a slip cannot switch an expectation off.
    fn parse(fields: &toml_edit::Table) -> Option<Case> {
        let text = |item: &toml_edit::Item| item.as_str().map(String::from);
        let texts = |item: &toml_edit::Item| {
            let values = item.as_array()?.iter();
            values
                .map(|value| value.as_str().map(String::from))
                .collect::<Option<_>>()
        };
        let mut case = Case::default();
        for (field, value) in fields {
            match field {
                "name" => case.name = text(value)?,
                "run" => case.run = text(value)?,
                "out" => case.out = text(value)?.replace(" | ", "\t"),
                "status" => case.status = value.as_integer()?.try_into().ok()?,
                "says" => case.says = texts(value)?,
                "never_says" => case.never_says = texts(value)?,
                "files" => {
                    for (name, content) in value.as_table_like()?.iter() {
                        case.files.push((name.to_owned(), text(content)?));
                    }
                }
                _ => return None,
            }
        }
        (!case.name.is_empty() && !case.run.is_empty()).then_some(case)
    }

    fn run(&self) -> std::io::Result<Output> {
        let folder = tempfile::tempdir()?;
        for (name, text) in &self.files {
            std::fs::write(folder.path().join(name), text)?;
        }
        let mut commands = PathBuf::from(env!("CARGO_BIN_EXE_ibl-build"));
        commands.pop();
        let inherited = std::env::var("PATH").unwrap_or_default();
        Command::new("bash")
            .args(["-c", &format!("{PRELUDE}\n{}", self.run)])
            .env("PATH", format!("{}:{inherited}", commands.display()))
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .output()
    }

    fn test(&self) -> Result<(), Failed> {
        let output = self.run()?;
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr);
        let mut faults = Vec::new();

        if output.status.code() != Some(self.status) {
            faults.push(format!("ends with {}", output.status));
        }
        let found = lines(&stdout);
        let expected = lines(&self.out);
        for line in expected.difference(&found) {
            faults.push(format!("lacks the line {line:?}"));
        }
        for line in found.difference(&expected) {
            faults.push(format!("has the line {line:?}"));
        }
        // A message may be wrapped anywhere.
        let said = stderr.split_whitespace().collect::<Vec<_>>().join(" ");
        for words in self.says.iter().filter(|words| !said.contains(*words)) {
            faults.push(format!("does not say `{words}`"));
        }
        for words in self.never_says.iter().filter(|words| said.contains(*words)) {
            faults.push(format!("says `{words}`"));
        }

        if faults.is_empty() {
            return Ok(());
        }
        Err(format!("{}\nstandard error:\n{stderr}", faults.join("\n")).into())
    }
}

fn lines(text: &str) -> BTreeSet<&str> {
    text.split('\n').filter(|line| !line.is_empty()).collect()
}

fn trials(file: &Path) -> Vec<Trial> {
    let topic = file.file_stem().unwrap().display();
    let document = toml_edit::Document::parse(std::fs::read_to_string(file).unwrap())
        .unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    let mut trials = Vec::new();
    for (index, fields) in document["case"]
        .as_array_of_tables()
        .unwrap()
        .iter()
        .enumerate()
    {
        let Some(case) = Case::parse(fields) else {
            panic!(
                "{}: case {} has a wrong or missing field",
                file.display(),
                index + 1
            );
        };
        // `cargo test` needs only Rust and the system's shell.
        let ignored = cfg!(not(unix)) || case.run.contains("python3");
        let trial = Trial::test(format!("{topic}: {}", case.name), move || case.test());
        trials.push(trial.with_ignored_flag(ignored));
    }
    trials
}

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/cases");
    let mut all = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let file = entry.unwrap().path();
        if file
            .extension()
            .is_some_and(|extension| extension == "toml")
        {
            all.extend(trials(&file));
        }
    }
    all.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&Arguments::from_args(), all).exit();
}
