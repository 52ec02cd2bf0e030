//! `ibl-lookup` on running text and treebanks, and its statistics.

use crate::support::{self, Folder};
use std::io::{BufRead, BufReader, Write};

const TEXT: &str = "lookup l.iblx --input text --select lemma";
const CONLLU: &str = "lookup l.iblx --input conllu";

fn nouns() -> Folder {
    let lemmas = [
        "cat",
        "New",
        "New York",
        "New York City cab",
        "e-mail",
        "e.g.",
        "a|b=c,d+%",
        "café au lait",
    ];
    Folder::with_lexicon(&support::nouns(&lemmas))
}

/// The tokens of a text, with `?` after the unknown ones.
fn tokens(folder: &Folder, flags: &str, text: impl AsRef<[u8]>) -> String {
    let output = folder.pipe(text, &format!("{TEXT} {flags}")).ok();
    let token = |line: &str| match line.split_once('\t') {
        Some((token, _)) => token.to_owned(),
        None => format!("{line}?"),
    };
    output.lines().map(token).collect::<Vec<_>>().join("/")
}

fn word(id: &str, form: &str, misc: &str) -> String {
    format!("{id}\t{form}\t_\tX\t_\t_\t0\troot\t_\t{misc}")
}

#[test]
fn text_is_split_into_the_longest_entries() {
    let folder = nouns();
    for (text, split) in [
        (
            "\u{FEFF}(cats, e.g. e-mails)\r\n\n",
            "(?/cats/,?/e.g./e-mails/)?",
        ),
        ("New York City cabs", "New York City cabs"),
        ("New York City cat", "New York/City?/cat"),
        ("New Yorker", "New/Yorker?"),
        ("  New \t York\u{A0}New\u{A0}York ", "New York/New York"),
        ("New\nYork", "New/York?"),
        ("cafe\u{301} au lait", "cafe\u{301} au lait"),
        (
            "can't 3.14 e-book NEW YORK",
            "can't?/3.14?/e?/-?/book?/NEW?/YORK?",
        ),
    ] {
        assert_eq!(tokens(&folder, "", text), split);
    }
}

#[test]
fn case_folding_and_filters_count_for_the_longest_entry() {
    let folder = nouns();
    assert_eq!(
        tokens(&folder, "--fold-case", "NEW YORK CITY CAB, E.G."),
        "NEW YORK CITY CAB/,?/E.G."
    );
    assert_eq!(
        tokens(&folder, "--where 'num = sg'", "New Yorks"),
        "New/Yorks?"
    );
}

#[test]
fn bytes_that_are_not_utf8_spoil_only_their_word() {
    assert_eq!(
        tokens(&nouns(), "", b"New York c\xFFa\xFEt cats \xFF"),
        "New York/c\u{FFFD}a\u{FFFD}t?/cats/\u{FFFD}?"
    );
}

#[test]
fn the_apertium_stream_keeps_the_white_space_of_a_text() {
    let ran = nouns().feed(
        "lookup",
        &["l.iblx", "--input", "text", "--format", "apertium"],
        " cats,  New York\n\n$",
    );
    assert_eq!(
        ran.ok(),
        " ^cats/cat<pl>$^,/*,$  ^New York/New York<sg>$\n\n^\\$/*\\$$\n"
    );
}

#[test]
fn no_token_is_cut_in_a_long_text_at_any_number_of_threads() {
    let folder = nouns();
    let mut text = String::new();
    let mut expected = String::new();
    for n in 0..40_000 {
        let ends_line = n % 7 == 0 && n > 30_000;
        text += &format!("New York ü{n}");
        text.push(if ends_line { '\n' } else { ' ' });
        expected += &format!("New York\tNew York\nü{n}\n");
    }
    for threads in ["1", "5"] {
        let ran = folder.pipe(&text, &format!("{TEXT} --threads {threads}"));
        assert!(ran.ok() == expected);
    }
}

#[test]
fn nothing_is_dropped_from_a_very_long_line_of_text() {
    assert_eq!(
        tokens(&nouns(), "", format!("cat{}cats", " ".repeat(17 << 20))),
        "cat/cats"
    );
}

#[test]
fn a_treebank_changes_only_in_the_misc_of_known_words() {
    let treebank = |misc: [&str; 5]| {
        let lines = [
            "\u{FEFF}# text = cats".into(),
            word("1-2", "cat", "_"),
            word("1", "cats", misc[0]),
            word("2", "cat", misc[1]),
            word("2.1", "cat", "_"),
            word("3", "dog", "SpaceAfter=No"),
            word("4", "_", "_"),
            word("5", "dog", misc[2]),
            word("6", "New York", misc[3]),
            String::new(),
            word("1", "a|b=c,d+%", misc[4]),
        ];
        lines.join("\r\n")
    };
    let expected = treebank([
        "Candidates=cat+pl",
        "SpaceAfter=No|Candidates=cat+sg",
        "_",
        "A=b|Candidates=New%20York+sg",
        "Candidates=a%7Cb%3Dc%2Cd%2B%25+sg",
    ]);
    let folder = nouns();
    let input = treebank([
        "_",
        "SpaceAfter=No",
        "Candidates=old",
        "Candidates=old|A=b",
        "_",
    ]);
    assert_eq!(folder.pipe(input, CONLLU).ok(), expected);
    assert_eq!(folder.pipe(&expected, CONLLU).ok(), expected);
}

#[test]
fn several_candidates_stand_between_commas() {
    let ran = nouns().pipe(
        word("1", "cat", "_"),
        &format!("{CONLLU} --prefix --select form"),
    );
    assert_eq!(ran.ok(), word("1", "cat", "Candidates=cat,cats"));
}

#[test]
fn with_a_format_the_words_of_a_treebank_are_the_queries() {
    let input = format!("# a\n{}\n\n", word("1", "cats", "_"));
    let ran = nouns().pipe(input, &format!("{CONLLU} --format flookup"));
    assert_eq!(ran.ok(), "cats\tcat+pl\n\n");
}

#[test]
fn a_malformed_line_of_a_treebank_is_kept_and_reported_at_any_number_of_threads() {
    let treebank = |misc| {
        let line = |n: u32| {
            if n.is_multiple_of(9_000) {
                "1 cat _".into()
            } else {
                word(&n.to_string(), "cat", misc)
            }
        };
        (1..20_000).map(|n| line(n) + "\n").collect::<String>()
    };
    let folder = nouns();
    for threads in ["1", "4"] {
        let ran = folder.pipe(treebank("_"), &format!("{CONLLU} --threads {threads}"));
        assert!(ran.stdout == treebank("Candidates=cat+sg"));
        ran.fails_with(&["line 9000 ", "10 columns", "after it: 1"]);
    }
}

#[test]
fn text_and_treebanks_are_answered_while_the_input_stays_open() {
    let folder = nouns();
    let first_answer = |command: &str, line: &str| {
        let mut child = folder.start(&format!("{command} --threads 2"));
        writeln!(child.stdin.as_mut().unwrap(), "{line}").unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let answer = answers.next().unwrap().unwrap();
        assert!(child.wait().unwrap().success());
        answer
    };
    assert_eq!(first_answer(TEXT, "New"), "New\tNew");
    assert_eq!(
        first_answer(CONLLU, &word("1", "cat", "_")),
        word("1", "cat", "Candidates=cat+sg")
    );
}

#[test]
fn statistics_give_the_coverage_and_the_unknown_words_by_frequency() {
    let folder = nouns();
    for threads in ["1", "3"] {
        let arguments = ["l.iblx", "--select", "num", "--stats", "--threads", threads];
        let ran = folder.feed(
            "lookup",
            &arguments,
            "cat\nb\nz\n\na\nz\ncats\n".repeat(10_000),
        );
        let words = "    20000\tz\n    10000\ta\n    10000\tb\n";
        assert_eq!(
            ran.stderr,
            format!("coverage: 20000 of 60000 (33.33%)\nunknown: 40000 (3 distinct)\n{words}")
        );
    }
    let stats = |text| folder.pipe(text, &format!("{TEXT} --stats")).stderr;
    assert_eq!(
        stats("New York, cats!"),
        "coverage: 2 of 2 (100.00%)\nunknown: 0 (0 distinct)\n"
    );
    assert_eq!(stats(""), "coverage: 0 of 0\nunknown: 0 (0 distinct)\n");
}
