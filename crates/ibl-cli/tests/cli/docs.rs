//! Runs the examples in the docs.
//!
//! An `ibl` block names its file in its first line, `% NAME` or `% NAME, continued`, and a `tsv` block as `# NAME`. A `console` block has
//! commands after `$ `, each followed by its messages and its output.

use crate::support::{Folder, repository};

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

fn save(folder: &Folder, source: &str) {
    let heading = source
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("% ").or(line.strip_prefix("# ")));
    let heading = heading.unwrap_or_else(|| panic!("this block does not name its file:\n{source}"));
    match heading.strip_suffix(", continued") {
        Some(name) => folder.write(name, [&folder.read(name), source.as_bytes()].concat()),
        None => folder.write(heading, source),
    }
}

fn compare(folder: &Folder, command: &str, shown: &str) {
    let words = shlex::split(command).unwrap();
    let arguments: Vec<&str> = words[1..].iter().map(String::as_str).collect();
    let ran = folder.run(words[0].strip_prefix("ibl-").unwrap(), &arguments);
    // The pages leave out the build's summary, whose time varies.
    let messages = ran
        .stderr
        .split_inclusive('\n')
        .filter(|line| !line.contains(": built in "));
    let printed = messages.collect::<String>() + &ran.stdout;
    assert_eq!(printed.trim_end(), shown.trim_end(), "$ {command}");
    let fails = shown.starts_with("error") || shown.contains("\nmissing\t");
    assert_eq!(ran.status, Some(i32::from(fails)), "$ {command}");
}

fn run_examples(page: &str) {
    let page = std::fs::read_to_string(repository(page))
        .unwrap()
        .replace("\r\n", "\n");
    let folder = Folder::new();
    let mut commands = 0;
    for (language, block) in blocks(&page) {
        match language {
            "ibl" | "tsv" => save(&folder, block),
            "console" => {
                for example in block.strip_prefix("$ ").unwrap().split("\n$ ") {
                    let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                    compare(&folder, command, shown);
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    assert!(commands > 0);
    assert_eq!(
        commands,
        page.matches("\n$ ").count(),
        "a command stands outside the console blocks"
    );
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    run_examples("docs/tutorial.md");
}

#[test]
fn the_language_reference_shows_what_its_commands_print() {
    run_examples("docs/language.md");
}

#[test]
fn the_page_on_inspection_shows_what_its_commands_print() {
    run_examples("docs/inspection.md");
}

#[test]
fn the_page_on_analysis_shows_what_its_commands_print() {
    run_examples("docs/analysis.md");
}

#[test]
fn the_lookup_manual_shows_what_its_commands_print() {
    run_examples("docs/lookup.md");
}
