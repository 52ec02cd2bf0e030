//! What the commands give to shells, `man`, build systems and Cargo.

use crate::support::{Folder, NOUNS};

/// Each command, with one of its options.
const TOOLS: [(&str, &str); 5] = [
    ("analyze", "without"),
    ("build", "depfile"),
    ("lookup", "fuzzy"),
    ("import", "columns"),
    ("dump", "select"),
];

#[test]
fn every_command_has_examples_a_man_page_and_completions() {
    let folder = Folder::new();
    for (tool, option) in TOOLS {
        assert!(
            folder
                .run(tool, &["--help"])
                .ok()
                .contains(&format!("Examples:\n  ibl-{tool} "))
        );
        let page = folder.run(tool, &["--generate", "man"]).ok();
        for text in [&format!(".TH ibl-{tool} 1"), option, ".SH EXAMPLES"] {
            assert!(page.contains(text), "no `{text}` in: {page}");
        }
        for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
            assert!(
                folder
                    .run(tool, &["--generate", shell])
                    .ok()
                    .contains(option),
                "{tool} {shell}"
            );
        }
        assert_eq!(
            folder.run(tool, &["--generate", "man", "l.iblx"]).status,
            Some(2)
        );
    }
}

#[test]
fn a_depfile_lists_sources_and_includes_with_their_marks_escaped() {
    let folder = Folder::new();
    folder.write("src/l.ibl", "include \"a b/#1$.ibl\".");
    folder.write("src/a b/#1$.ibl", NOUNS);
    let arguments = ["src/l.ibl", "-", "-o", "my l.iblx", "--depfile", "l.d"];
    folder
        .feed(
            "build",
            &arguments,
            "word cat inherit noun main lemma = \"cat\".",
        )
        .ok();
    let expected =
        "my\\ l.iblx: \\\n  src/l.ibl \\\n  src/a\\ b/\\#1$$.ibl\n\nsrc/a\\ b/\\#1$$.ibl:\n";
    assert_eq!(String::from_utf8(folder.read("l.d")).unwrap(), expected);
}

#[test]
fn a_depfile_lists_tables_and_their_tag_map() {
    let folder = Folder::new();
    folder.write("t.tsv", "form\tlemma\ttag\ncats\tcat\tPL\n");
    folder.write("t.tags", "num: PL\n");
    folder
        .run(
            "build",
            &[
                "t.tsv",
                "--tags",
                "t.tags",
                "-o",
                "l.iblx",
                "--depfile",
                "l.d",
            ],
        )
        .ok();
    assert_eq!(folder.read("l.d"), b"l.iblx: \\\n  t.tsv \\\n  t.tags\n");
}

#[test]
fn a_depfile_replaces_neither_an_input_nor_the_archive() {
    let folder = Folder::new();
    folder.write("l.ibl", "include \"nouns.ibl\".");
    folder.write("nouns.ibl", NOUNS);
    let build = |depfile| folder.run("build", &["l.ibl", "-o", "l.iblx", "--depfile", depfile]);
    build("nouns.ibl").fails_with(&["nouns.ibl", "replace an input"]);
    build("./l.iblx").fails_with(&["same file"]);
    build("no/l.d").fails_with(&["cannot write no/l.d"]);
    assert!(folder.read("nouns.ibl") == NOUNS.as_bytes() && !folder.path("l.iblx").exists());
}
