//! Tables as people save them.

use crate::support::{Imported, form_first, import, refusal, try_import};
use ibl_import::{Importer, Options};
use std::io::Write;

const CLEAN: &str = "Tür\tTür\tN;SG\nTür\tTüren\tN;PL\nTag\tTag\tN;SG\nTag\tTage\tN;PL\n";
const ROWS: [&str; 4] = [
    "Tage|Tag|N;PL",
    "Tag|Tag|N;SG",
    "Türen|Tür|N;PL",
    "Tür|Tür|N;SG",
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(bytes)
        .collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn marks_line_endings_spaces_duplicates_and_compression_change_nothing() {
    let texts = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().into(),
        CLEAN.replace('\n', "\n\n \t\n"),
        CLEAN.replace('\t', " \t\u{A0}"),
        CLEAN.replace('ü', "u\u{308}"),
        CLEAN.repeat(3),
    ];
    let binary = [
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        gzip(CLEAN.as_bytes()),
    ];
    let clean = import(CLEAN);
    assert_eq!(clean.rows(), ROWS);
    for table in texts.map(String::into_bytes).into_iter().chain(binary) {
        assert!(
            import(&table).source == clean.source,
            "{}",
            String::from_utf8_lossy(&table)
        );
    }
}

#[test]
fn a_legacy_encoding_is_refused_by_place_until_it_is_named() {
    let latin: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    let message = refusal(&latin);
    assert!(
        message.starts_with("t.tsv:1:2:") && message.contains("--encoding"),
        "{message}"
    );
    assert_eq!(
        try_import(&latin, &Options::default().encoding("windows-1252"))
            .unwrap()
            .rows(),
        ROWS
    );
}

#[test]
fn delimiters_quoting_headers_and_titles_are_detected() {
    let quoted = |delimiter: &str| {
        format!(
            "\"{}\"\n",
            CLEAN
                .trim_end()
                .replace('\t', &format!("\"{delimiter}\""))
                .replace('\n', "\"\n\"")
        )
    };
    for table in [
        CLEAN.replace('\t', ","),
        quoted(","),
        quoted(";"),
        format!("LEMMA\tForm\ttags\n{CLEAN}"),
        format!("Nouns, second draft\n\nlemma;form;tag\n{}", quoted(";")),
        format!("Nouns,,\nlemma,form,tag\n{}", CLEAN.replace('\t', ",")),
        format!("sep=;\n{}", quoted(";")),
        format!("Nouns of the first lesson\n{CLEAN}").replacen('\n', "\nLemma\tForm\tTag\n", 1),
    ] {
        assert_eq!(import(&table).rows(), ROWS, "{table}");
    }
}

#[test]
fn a_quote_is_doubled_in_csv_and_ordinary_between_tabs() {
    assert_eq!(
        import("form,lemma,tag\n\"a\"\"b,c\",x,N\n").rows(),
        ["a\"b,c|x|N"]
    );
    assert_eq!(
        import("form\tlemma\ttag\n\"a\tx\tN\nb\"\t\"x\"\tN\n").rows(),
        ["\"a|x|N", "b\"|\"x\"|N"]
    );
}

#[test]
fn the_order_of_the_columns_is_detected_and_reported() {
    assert!(import(CLEAN).report.notes[0].contains("columns lemma,form,tag (detected)"));
    let listing = import(ROWS.join("\n").replace('|', "\t"));
    assert!(listing.report.notes[0].contains("columns form,lemma,tag (detected)"));
    assert_eq!(listing.rows(), ROWS);
}

#[test]
fn columns_that_cannot_be_told_apart_must_be_named() {
    let table = "ab\tcd\tx\nef\tgh\ty\n";
    assert!(refusal(table).contains("--columns"));
    assert_eq!(
        try_import(table, &form_first()).unwrap().rows(),
        ["ab|cd|x", "ef|gh|y"]
    );
    let wide = Options::default().columns("_,lemma,form,tag,tag".parse().unwrap());
    assert_eq!(
        try_import("7\tgo\twent\tV\tPST\n", &wide).unwrap().rows(),
        ["went|go|V;PST"]
    );
}

#[test]
fn bad_rows_are_an_error_with_their_line_numbers_or_are_skipped_and_counted() {
    let table = format!("{CLEAN}\nlonely\tN\na\tb\tc\td\n\tempty\tN\n");
    let message = refusal(&table);
    for part in [
        "3 bad rows",
        "line 6: 2 cells",
        "line 7: 4 cells",
        "line 8:",
        "--skip-bad-rows",
    ] {
        assert!(message.contains(part), "{message}");
    }
    let skipped = try_import(&table, &Options::default().skip_bad_rows(true)).unwrap();
    assert!(skipped.report.warnings[0].contains("skipped 3 bad rows"));
    assert_eq!(skipped.rows(), ROWS);
}

#[test]
fn no_form_is_a_comment_or_a_missing_value() {
    for form in [
        "#x", "# x", "%", "-", "_", "null", "NA", "a b", "\"", "'", "\\", "\\n", "𐐷", "form",
        "word",
    ] {
        let rows = import(format!("{form}\t{form}\tN;SG\n{CLEAN}")).rows();
        assert!(
            rows.len() == 5 && rows.contains(&format!("{form}|{form}|N;SG")),
            "{form}: {rows:?}"
        );
    }
}

#[test]
fn two_paradigms_of_a_lemma_survive_across_two_files_with_different_columns() {
    let importer = Importer::new(&Options::default());
    let importer = importer
        .add_table("a", b"lemma,form,tag\nBank,Bank,N;SG\nBank,Banken,N;PL\n")
        .unwrap();
    let importer = importer
        .add_table("b", "form\tlemma\ttag\nBänke\tBank\tN;PL\n".as_bytes())
        .unwrap();
    assert_eq!(
        Imported::from(importer).rows(),
        ["Banken|Bank|N;PL", "Bank|Bank|N;SG", "Bänke|Bank|N;PL"]
    );
}

#[test]
fn an_empty_table_is_an_empty_lexicon() {
    for table in ["", "\n\n", "form,lemma,tag\n"] {
        assert!(import(table).rows().is_empty());
    }
}

#[test]
fn a_treebank_gives_its_syntactic_words() {
    let treebank = import(
        "# text = im #\n1-2\tim\t_\t_\t_\t_\t_\t_\t_\t_\n1\tin\tin\tADP\tAPPR\t_\t3\tcase\t_\t_\n\
         2\tdem\tder\tDET\tART\tCase=Dat|Gender=Masc,Neut\t3\tdet\t_\t_\n3\t#\t#\tSYM\t_\t_\t0\troot\t_\t_\n",
    );
    assert_eq!(
        treebank.rows(),
        [
            "#|#|SYM",
            "dem|der|DET|Case=Dat|Gender=Masc,Neut",
            "in|in|ADP"
        ]
    );
    assert_eq!(
        treebank.select(&["form", "syn^gender"], "syn^case = dat"),
        ["dem|masc", "dem|neut"]
    );
    assert!(treebank.report.notes[0].contains("1 multiword token"));
}

#[test]
fn a_file_that_expands_without_end_is_refused_by_the_limit() {
    let member = gzip(format!("{}\n", " ".repeat(1 << 19)).repeat(8).as_bytes());
    let message = refusal(member.repeat(600));
    assert!(message.contains("more than the limit of"), "{message}");
}

#[test]
fn damaged_tables_never_panic() {
    let mut rng = fastrand::Rng::with_seed(4);
    let samples = [
        CLEAN.to_owned(),
        format!("form,lemma,tag\n{}", CLEAN.replace('\t', ",")),
        CLEAN.replace('\t', "\";\""),
    ];
    for _ in 0..500 {
        let mut bytes = rng.choice(&samples).unwrap().clone().into_bytes();
        for _ in 0..rng.usize(1..8) {
            let at = rng.usize(..bytes.len());
            bytes[at] = *rng.choice(b"\t\n,;\"() {}=|/#1").unwrap();
        }
        if let Ok(imported) = try_import(&bytes, &Options::default().skip_bad_rows(true).threads(1))
        {
            assert!(ibl_syntax::parse_file(&imported.source, 0).1.is_empty());
        }
    }
}
