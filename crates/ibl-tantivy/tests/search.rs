//! Searches with the bundled German lexicon.

use ibl_analyze::Analyzer;
use std::sync::LazyLock;
use tantivy::collector::DocSetCollector;
use tantivy::schema::{Field, Schema};
use tantivy::snippet::SnippetGenerator;
use tantivy::{Index, doc};

static GERMAN: LazyLock<Analyzer> = LazyLock::new(|| {
    let source = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../fixtures/german/german.ibl"
    );
    let build = ibl_compile::compile(
        &ibl_compile::Sources::from_file(source),
        &Default::default(),
    )
    .unwrap();
    Analyzer::new(ibl::Lexicon::from_bytes(build.bytes()).unwrap()).unwrap()
});

fn index(documents: &[&str]) -> (Index, Field) {
    let mut schema = Schema::builder();
    let text = schema.add_text_field("text", ibl_tantivy::field_options());
    let index = Index::create_in_ram(schema.build());
    ibl_tantivy::register(&index, &GERMAN);
    // With one thread there is one segment, whose numbers are those of the documents.
    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    for &document in documents {
        writer.add_document(doc!(text => document)).unwrap();
    }
    writer.commit().unwrap();
    (index, text)
}

fn search<'d>(query: &str, documents: &[&'d str]) -> Vec<&'d str> {
    let (index, text) = index(documents);
    let query = ibl_tantivy::query_parser(&index, vec![text], &GERMAN)
        .parse_query(query)
        .unwrap();
    let found = index
        .reader()
        .unwrap()
        .searcher()
        .search(&query, &DocSetCollector)
        .unwrap();
    let mut numbers: Vec<_> = found
        .iter()
        .map(|address| address.doc_id as usize)
        .collect();
    numbers.sort_unstable();
    numbers
        .into_iter()
        .map(|number| documents[number])
        .collect()
}

#[test]
fn any_form_of_haus_finds_its_forms_and_the_compounds_that_end_in_it() {
    let documents = [
        "vor den Häusern",
        "zwei Gartenhäuser",
        "die Haustür",
        "durchaus",
        "eine Maus",
        "",
    ];
    for query in ["Haus", "haus", "HÄUSER"] {
        assert_eq!(search(query, &documents), documents[..2], "{query}");
    }
}

#[test]
fn a_compound_that_the_lexicon_lists_is_found_by_its_last_part() {
    let documents = ["in Rathäusern", "des Krankenhauses", "zuhause"];
    assert!(GERMAN.worker().is_listed("Rathäusern").unwrap());
    assert_eq!(search("Haus", &documents), documents[..2]);
}

#[test]
fn a_compound_does_not_find_its_last_part() {
    assert_eq!(
        search("Gartenhaus", &["Gartenhäusern", "Haus", "Rathaus"]),
        ["Gartenhäusern"]
    );
}

#[test]
fn an_ambiguous_form_is_found_by_each_of_its_lemmas() {
    for query in ["wusste", "weißes"] {
        assert_eq!(search(query, &["weiß", "schwarz"]), ["weiß"], "{query}");
    }
}

#[test]
fn a_phrase_matches_other_forms_in_the_same_order() {
    let documents = [
        "in alten Gartenhäusern wohnen",
        "Häuser alter Leute wohnen",
        "alte rote Häuser wohnen",
    ];
    assert_eq!(search("\"altes Haus wohnt\"", &documents), documents[..1]);
}

#[test]
fn each_word_finds_itself() {
    let long = "Donaudampfschifffahrtsgesellschaftskapitänsmützen";
    let documents = ["Zwirbelungen", "2024", "Дома", "İstanbul", "STRASSE", long];
    for word in documents {
        assert_eq!(search(word, &documents), [word]);
    }
}

#[test]
fn a_snippet_marks_the_word_as_it_is_written() {
    let document = "Über Gartenhäusern kreisen Vögel";
    let (index, text) = index(&[document]);
    let query = ibl_tantivy::query_parser(&index, vec![text], &GERMAN)
        .parse_query("Haus")
        .unwrap();
    let snippets =
        SnippetGenerator::create(&index.reader().unwrap().searcher(), &query, text).unwrap();
    assert_eq!(
        snippets.snippet(document).to_html(),
        "Über <b>Gartenhäusern</b> kreisen Vögel"
    );
}
