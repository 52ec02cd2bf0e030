//! `ibl-import`, and `ibl-build` on tables.

use crate::support::{Folder, NOUNS, fixture};

const TABLE: &str = "Tür\tTür\tN;SG\nTür\tTüren\tN;PL\nTag\tTag\tN;SG\nTag\tTage\tN;PL\n";
const DUMP: &str = "dump l.iblx table --select form,lemma,syn^tag";
const ROWS: &str = "Tag\tTag\tN;SG\nTage\tTag\tN;PL\nTür\tTür\tN;SG\nTüren\tTür\tN;PL\n";

fn with_file(name: &str, content: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write(name, content);
    folder
}

#[test]
fn a_table_gives_the_same_rows_directly_and_through_its_source() {
    let folder = with_file("словарь 1", TABLE);
    let built = folder.run("build", &["словарь 1", "-o", "l.iblx", "--check"]);
    assert!(
        built
            .stderr
            .contains("4 rows; tab-separated; columns lemma,form,tag (detected)"),
        "{}",
        built.stderr
    );
    assert_eq!(folder.ibl(DUMP).ok(), ROWS);
    assert_eq!(folder.run("import", &["словарь 1", "-o", "l.ibl"]).ok(), "");
    folder
        .run("build", &["l.ibl", "-o", "l.iblx", "--deny-warnings"])
        .ok();
    assert_eq!(folder.ibl(DUMP).ok(), ROWS);
}

#[test]
fn standard_input_may_be_a_table_or_source() {
    let folder = Folder::new();
    for input in [
        TABLE.to_owned(),
        folder.feed("import", &["-", "-o", "-"], TABLE).ok(),
    ] {
        folder.feed("build", &["-", "-o", "l.iblx"], input).ok();
        assert_eq!(folder.ibl(DUMP).ok(), ROWS);
    }
}

#[test]
fn a_table_that_starts_with_a_keyword_or_a_percent_sign_is_no_source() {
    for form in ["word", "class", "type", "%"] {
        let folder = Folder::new();
        folder
            .feed(
                "build",
                &["-", "-o", "l.iblx"],
                format!("{form}\t{form}\tN\n"),
            )
            .ok();
        assert_eq!(folder.ibl(DUMP).ok(), format!("{form}\t{form}\tN\n"));
    }
}

#[test]
fn faulty_source_without_an_extension_gets_the_compilers_message() {
    let ran = Folder::new().feed(
        "build",
        &["-", "-o", "l.iblx"],
        "type entry = [form: strng].\nroot entry.\n",
    );
    ran.fails_with(&["strng", "string"]);
}

#[test]
fn source_files_may_add_words_to_the_classes_of_a_table() {
    let folder = with_file("t.tsv", TABLE);
    folder.write(
        "more.ibl",
        r#"word Hund inherit N_Tag main lemma = "Hund"."#,
    );
    folder
        .run("build", &["t.tsv", "more.ibl", "-o", "l.iblx"])
        .ok();
    assert_eq!(
        folder
            .run("lookup", &["l.iblx", "Hunde", "--select", "syn^number"])
            .ok(),
        "Hunde\tpl\n"
    );
}

#[test]
fn the_bundled_tables_answer_analysis_and_generation() {
    let folder = Folder::new();
    let table = fixture("tables/unimorph.tsv");
    folder
        .ibl(&format!("build {table} -o l.iblx --deny-warnings"))
        .ok();
    let analysis = folder.ibl("lookup l.iblx Häusern --select lemma,syn^case");
    assert_eq!(analysis.ok(), "Häusern\tHaus\tdat\n");

    let table = fixture("tables/languagetool.tsv");
    let tags = fixture("tables/penn.tags");
    folder
        .ibl(&format!(
            "build {table} --tags {tags} -o l.iblx --deny-warnings"
        ))
        .ok();
    let plural =
        folder.ibl("lookup l.iblx mouse --key lemma --where 'syn^number = pl' --select form");
    assert_eq!(plural.ok(), "mouse\tmice\n");
}

#[test]
fn bad_rows_write_nothing_unless_they_are_skipped() {
    let folder = with_file("t.tsv", format!("{TABLE}odd\n"));
    for tool in ["import", "build"] {
        folder.run(tool, &["t.tsv", "-o", tool]).fails_with(&[
            "t.tsv",
            "line 5",
            "--skip-bad-rows",
        ]);
        assert!(!folder.path(tool).exists());
        let skipped = folder.run(tool, &["t.tsv", "-o", tool, "--skip-bad-rows"]);
        assert!(
            skipped.status == Some(0)
                && skipped.stderr.contains("warning: t.tsv: skipped 1 bad row"),
            "{skipped:?}"
        );
    }
    folder
        .run(
            "build",
            &[
                "t.tsv",
                "-o",
                "l.iblx",
                "--skip-bad-rows",
                "--deny-warnings",
            ],
        )
        .fails_with(&["--deny-warnings"]);
}

#[test]
fn the_encoding_and_the_columns_can_be_named() {
    let folder = with_file("t.csv", b"N;SG,T\xFCr,T\xFCren\n");
    folder
        .run("build", &["t.csv", "-o", "l.iblx"])
        .fails_with(&["t.csv:1:7", "--encoding"]);
    folder
        .run(
            "build",
            &[
                "t.csv",
                "-o",
                "l.iblx",
                "--encoding",
                "latin1",
                "--columns",
                "tag,lemma,form",
            ],
        )
        .ok();
    assert_eq!(folder.ibl(DUMP).ok(), "Türen\tTür\tN;SG\n");
    assert_eq!(
        folder
            .run(
                "import",
                &["t.csv", "-o", "l.ibl", "--columns", "form,form"]
            )
            .status,
        Some(2)
    );
}

#[test]
fn a_dictionary_needs_its_info_file_beside_it() {
    let folder = with_file("d.dict", b"\\fsa\x05_+\x01\0\0^\x06a\x06_\x06b\x03");
    folder
        .run("build", &["d.dict", "-o", "l.iblx"])
        .fails_with(&["d.info is missing"]);
    folder.write(
        "d.info",
        "fsa.dict.separator=_\nfsa.dict.encoding=utf8\nfsa.dict.encoder=none",
    );
    folder.run("build", &["d.dict", "-o", "l.iblx"]).ok();
    assert_eq!(folder.ibl(DUMP).ok(), "a\tb\t\n");
}

#[test]
fn an_empty_table_builds_dumps_and_answers() {
    let folder = with_file("t.tsv", "");
    folder.run("build", &["t.tsv", "-o", "l.iblx"]).ok();
    assert_eq!(folder.ibl(DUMP).ok(), "");
    assert_eq!(
        folder
            .run("lookup", &["l.iblx", "x", "--select", "lemma"])
            .ok(),
        "x\n"
    );
}

#[test]
fn an_input_is_never_replaced_by_the_output() {
    let folder = with_file("t.tsv", TABLE);
    for tool in ["import", "build"] {
        folder
            .run(tool, &["t.tsv", "-o", "./t.tsv"])
            .fails_with(&["would replace an input"]);
    }
    assert_eq!(folder.read("t.tsv"), TABLE.as_bytes());
}

#[test]
fn importing_source_points_to_ibl_build() {
    with_file("l.ibl", NOUNS)
        .run("import", &["l.ibl", "-o", "m.ibl"])
        .fails_with(&["IBL source", "ibl-build"]);
}

#[test]
fn a_workbook_of_either_kind_is_read_like_a_table() {
    let folder = Folder::new();
    for name in ["paradigms.xlsx", "paradigms.ods"] {
        let workbook = crate::support::fixture(&format!("tables/{name}"));
        folder.ibl(&format!("build {workbook} -o l.iblx")).ok();
        let found = folder.ibl("lookup l.iblx leges famis — --select lemma,syn^tag");
        assert_eq!(
            found.ok(),
            "leges\tlex\tnominative plural\nfamis\tfames\tgenitive singular\n—\n"
        );
    }
}
