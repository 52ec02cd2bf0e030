//! `ibl-build`.

use crate::support::{Folder, NOUNS, fixture, repository};

const CAT: &str = "word cat inherit noun main lemma = \"cat\".\n";

#[test]
fn a_build_ends_with_a_one_line_summary() {
    let folder = Folder::new();
    folder.write("l.ibl", format!("{NOUNS}{CAT}"));
    let ran = folder.run("build", &["l.ibl", "-o", "l.iblx"]);
    assert_eq!(ran.status, Some(0));
    assert_eq!(ran.stdout.as_str(), "");
    assert_eq!(ran.stderr.lines().count(), 1);
    assert!(
        ran.stderr.contains("1 word, 1 class, 1 pe-result, 2 forms"),
        "{}",
        ran.stderr
    );
}

#[test]
fn several_errors_come_with_place_line_and_advice_and_the_old_archive_stays() {
    let folder = Folder::with_lexicon(&format!("{NOUNS}{CAT}"));
    let before = folder.read("l.iblx");
    folder.write(
        "l.ibl",
        format!("{NOUNS}word ä inherit nuon.\nword b main nun = sg.\nword c main num = pll.\n"),
    );
    let places = [
        "l.ibl:6:16",
        "word ä inherit nuon.",
        "`noun`?",
        "l.ibl:7:13",
        "`num`?",
        "l.ibl:8:19",
        "`pl`?",
    ];
    folder
        .run("build", &["l.ibl", "-o", "l.iblx"])
        .fails_with(&places);
    assert_eq!(folder.read("l.iblx"), before);
}

#[test]
fn a_class_defined_twice_shows_both_places() {
    let folder = Folder::new();
    folder.write("a.ibl", NOUNS);
    folder.write("b.ibl", "class noun.");
    folder
        .run("build", &["a.ibl", "b.ibl", "-o", "l.iblx"])
        .fails_with(&["b.ibl:1:7", "a.ibl:5:7"]);
}

#[test]
fn an_error_far_along_a_line_has_its_column_and_a_short_excerpt() {
    let folder = Folder::new();
    folder.write(
        "l.ibl",
        format!(
            "{NOUNS}word a main lemma = \"{}\", nun = sg.",
            "é".repeat(20_000)
        ),
    );
    assert!(
        folder
            .run("build", &["l.ibl", "-o", "l.iblx"])
            .fails_with(&["l.ibl:6:20025"])
            .len()
            < 2000
    );
}

#[test]
fn an_empty_extension_names_only_the_classes_that_clash() {
    let folder = Folder::new();
    let classes =
        "class one main num = sg. class many main num = pl. class other main lemma = \"x\".";
    folder.write(
        "l.ibl",
        format!("{NOUNS}{classes}\nword w inherit one, other, many, noun."),
    );
    folder
        .run("build", &["l.ibl", "-o", "l.iblx"])
        .fails_with(&[
            "word `w` has an empty extension: `one` and `many` clash",
            "says [num: sg]",
            "says [num: pl]",
        ]);
}

#[test]
fn a_word_without_the_key_is_a_warning_that_can_be_denied() {
    let folder = Folder::new();
    folder.write("l.ibl", format!("{NOUNS}word mute inherit noun."));
    folder
        .run("build", &["l.ibl", "-o", "l.iblx", "--deny-warnings"])
        .fails_with(&["warning", "`mute`", "`form`"]);
    assert!(!folder.path("l.iblx").exists());
    folder.run("build", &["l.ibl", "-o", "l.iblx"]).ok();
}

#[test]
fn includes_are_relative_to_their_file_and_read_once() {
    let folder = Folder::new();
    folder.write(
        "ä b/main.ibl",
        "include \"parts/words.ibl\". include \"nouns.ibl\".",
    );
    folder.write(
        "ä b/parts/words.ibl",
        format!("include \"../nouns.ibl\". include \"../main.ibl\". {CAT}"),
    );
    folder.write("ä b/nouns.ibl", NOUNS);
    folder
        .run("build", &["ä b/main.ibl", "ä b/nouns.ibl", "-o", "l.iblx"])
        .ok();
    assert_eq!(
        folder.run("dump", &["l.iblx", "cpl", "cat"]).ok(),
        "cat\nnoun\n"
    );
}

#[test]
fn the_bytes_depend_neither_on_threads_nor_on_the_folder() {
    let here = Folder::new();
    let there = Folder::new();
    let source = fixture("german/german.ibl");
    here.ibl(&format!("build {source} -o l.iblx --threads 1"))
        .ok();
    let mut command = there.command("build", &["german.ibl", "--threads", "3", "-o"]);
    command
        .arg(there.path("l.iblx"))
        .current_dir(repository("fixtures/german"));
    assert!(command.output().unwrap().status.success());
    assert!(here.read("l.iblx") == there.read("l.iblx"));
}

#[test]
fn stripping_keeps_the_fingerprint_and_the_answers() {
    let folder = Folder::with_lexicon(&format!("{NOUNS}{CAT}define plural = pl."));
    folder.ibl("build l.ibl -o s.iblx --strip").ok();
    let fingerprint = |file| {
        let summary = folder.run("dump", &[file]).ok();
        let line = summary.lines().find(|line| line.starts_with("fingerprint"));
        line.unwrap().to_owned()
    };
    assert_eq!(fingerprint("l.iblx"), fingerprint("s.iblx"));
    let plural = folder.ibl("lookup s.iblx cat --key lemma --where 'num = @plural' --select form");
    assert_eq!(plural.ok(), "cat\tcats\n");
    folder.ibl("dump s.iblx cpl cat").fails_with(&["stripped"]);
}

#[test]
fn an_empty_lexicon_builds_dumps_and_answers() {
    for source in ["", "% nothing\n", NOUNS] {
        let folder = Folder::with_lexicon(source);
        assert!(
            folder
                .run("dump", &["l.iblx", "stats", "--json"])
                .ok()
                .contains("\"n_l\":0")
        );
        assert_eq!(folder.run("dump", &["l.iblx", "index"]).ok(), "");
        assert_eq!(
            folder
                .run("lookup", &["l.iblx", "cat", "--select", "form"])
                .ok(),
            "cat\n"
        );
    }
}

#[test]
fn a_source_is_never_overwritten() {
    let folder = Folder::with_lexicon(NOUNS);
    folder
        .run("build", &["l.ibl", "-o", "./l.ibl"])
        .fails_with(&["l.ibl", "would replace an input"]);
    assert_eq!(folder.read("l.ibl"), NOUNS.as_bytes());
}

#[test]
fn wrong_usage_has_status_2() {
    assert_eq!(Folder::new().run("build", &["l.ibl"]).status, Some(2));
}
