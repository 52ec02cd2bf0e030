//! `ibl-lookup` with exact queries.

use crate::support::{self, Folder};
use std::io::{BufRead, BufReader, Read, Write};

const LEMMA: &str = "lookup l.iblx --select lemma";

fn nouns(lemmas: &[impl std::fmt::Display]) -> Folder {
    Folder::with_lexicon(&support::nouns(lemmas))
}

#[test]
fn a_matrix_shows_sharing() {
    let output = nouns(&["cat"]).run("lookup", &["l.iblx", "cat"]).ok();
    assert!(
        output.starts_with("cat (word cat)\n") && output.matches("#1").count() == 2,
        "{output}"
    );
}

#[test]
fn line_endings_a_byte_order_mark_and_empty_lines_change_nothing() {
    let output = nouns(&["cat"])
        .pipe("\u{FEFF}cats\r\n\r\ndog\ncat", LEMMA)
        .ok();
    assert_eq!(output, "cats\tcat\n\ndog\ncat\tcat\n");
}

#[test]
fn a_decomposed_query_finds_the_composed_form() {
    assert_eq!(
        nouns(&["café"]).pipe("cafe\u{301}s\n", LEMMA).ok(),
        "cafe\u{301}s\tcafé\n"
    );
}

#[test]
fn bad_lines_are_unknown_words_and_later_ones_are_answered() {
    let long = "x".repeat(1 << 20);
    let input = [b"ca\xFFt\nc\0t\n\xFE\n", long.as_bytes(), b"\ncat\n"].concat();
    let ran = nouns(&["cat"]).pipe(input, LEMMA);
    assert_eq!(ran.stderr.lines().count(), 1);
    assert!(ran.ok() == format!("ca\u{FFFD}t\nc\0t\n\u{FFFD}\n{long}\ncat\tcat\n"));
}

#[test]
fn special_characters_in_values_are_escaped() {
    let table = nouns(&["_", r"a\tb\\c\nd"]).run(
        "dump",
        &[
            "l.iblx", "table", "--select", "lemma", "--where", "num = sg",
        ],
    );
    assert_eq!(table.ok(), "\\_\na\\tb\\\\c\\nd\n");
}

#[test]
fn any_number_of_threads_gives_the_same_output() {
    let lemmas: Vec<_> = (0..500).map(|n| format!("w{n}")).collect();
    let folder = nouns(&lemmas);
    let input: String = (0..100_000)
        .map(|n| format!("w{}s\n", n * 7 % 600))
        .collect();
    let output = |threads| {
        folder
            .feed(
                "lookup",
                &["l.iblx", "--select", "num,lemma", "--threads", threads],
                &input,
            )
            .ok()
    };
    let one = output("1");
    assert!(one.starts_with("w0s\tpl\tw0\nw7s\tpl\tw7\n") && one.lines().count() == 100_000);
    assert!(output("2") == one && output("7") == one);
}

#[test]
fn the_cache_changes_no_output_when_it_fills_up_and_starts_again() {
    let folder = nouns(&["cat", "dog"]);
    let line = |n: usize| match n % 3 {
        0 => "cats\n".to_owned(),
        1 => "dog\n".to_owned(),
        _ => format!("{:0100}\n", n / 9),
    };
    let input: String = (0..200_000).map(line).collect();
    let cached = folder.pipe(&input, LEMMA).ok();
    assert_eq!(cached.matches("cats\tcat\n").count(), 66_667);
    assert!(
        cached
            == folder
                .feed(
                    "lookup",
                    &["l.iblx", "--select", "lemma", "--no-cache"],
                    &input
                )
                .ok()
    );
}

#[test]
fn an_answer_arrives_while_the_input_stays_open() {
    let folder = nouns(&["cat"]);
    for threads in ["1", "3"] {
        let mut child = folder.start(&format!("{LEMMA} --threads {threads}"));
        let mut stdin = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for (query, answer) in [
            ("cats\n", "cats\tcat"),
            ("dog\nc", "dog"),
            ("at\n", "cat\tcat"),
        ] {
            stdin.write_all(query.as_bytes()).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), answer);
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = nouns(&["cat"]);
    for threads in ["1", "3"] {
        let mut child = folder.start(&format!("{LEMMA} --threads {threads}"));
        drop(child.stdout.take());
        let mut stdin = child.stdin.take().unwrap();
        let mut messages = String::new();
        stdin.write_all(b"cat\n").unwrap();
        child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut messages)
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(0));
        assert_eq!(messages.as_str(), "");
    }
}

#[test]
fn a_query_that_does_not_fit_the_lexicon_says_why() {
    let folder = nouns(&["cat"]);
    let fails = |flag, value, words: &[&str]| {
        folder
            .run("lookup", &["l.iblx", "cat", flag, value])
            .fails_with(words)
    };
    fails("--select", "lema", &["`lema`", "`lemma`?"]);
    fails("--where", "num = pll", &["column 7", "`pl`?"]);
    fails("--key", "num", &["not a key", "`form`, `lemma`"]);
}
