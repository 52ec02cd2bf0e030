//! What the inferred source looks like.

use crate::support::{Imported, import};

const GERMAN: &str = include_str!("../../../../fixtures/tables/unimorph.tsv");

/// A table with one row for each tag and each line of forms, whose first form is the lemma.
fn table(tags: &[&str], words: &[&str]) -> Imported {
    let mut text = String::new();
    for forms in words
        .iter()
        .map(|word| word.split(", ").collect::<Vec<_>>())
    {
        text.extend(
            forms
                .iter()
                .zip(tags)
                .map(|(form, tag)| format!("{}\t{form}\t{tag}\n", forms[0])),
        );
    }
    import(text)
}

#[test]
fn a_regular_word_is_one_line_with_its_lexical_features() {
    let line = r#"word "Kind/N" inherit N_Bild main lemma = "Kind", syn^gender = neut."#;
    assert_eq!(import(GERMAN).definition("word \"Kind/"), line);
}

#[test]
fn a_line_added_by_hand_inflects_with_the_stem_change_of_its_class() {
    let mut german = import(GERMAN);
    german.source += &german
        .definition("word \"Haus/")
        .replace("Haus/", "Land/")
        .replace("\"Haus\"", "\"Land\"");
    let forms = german.select(&["form"], "lemma = \"Land\", syn^case = dat");
    assert_eq!(forms, ["Land", "Ländern"]);
}

#[test]
fn stem_changes_are_apart_from_the_endings() {
    let german = import(GERMAN);
    assert_eq!(
        german.definition("mapping"),
        r#"mapping a_to_ä last "a" -> "ä"."#
    );
    assert!(
        german
            .definition("class N_Rad ")
            .ends_with("inherit N_Bild\n  main a_to_ä(mor^stem, mor^pl_stem).")
    );
    assert!(
        german
            .definition("word \"Buch/")
            .ends_with(r#"mor^pl_stem = "Büch"."#)
    );
    assert_eq!(german.source.matches(r#""ern", form"#).count(), 1);
}

#[test]
fn endings_that_two_paradigms_share_are_written_once() {
    assert_eq!(import(GERMAN).source.matches(r#""es", form"#).count(), 1);
}

#[test]
fn a_class_says_how_many_words_it_has() {
    assert!(import(GERMAN).source.contains("% 5 words\nclass N_Rad "));
}

#[test]
fn a_word_that_nearly_fits_is_an_exception_to_a_class() {
    let german = import(GERMAN);
    let exception = german.definition("word \"Tag/");
    assert!(
        exception.contains(" inherit N_like_") && exception.matches("form = ").count() == 1,
        "{exception}"
    );
    assert!(
        exception.ends_with(r#"form = "Tage", syn = @n_sg_dat."#),
        "{exception}"
    );
}

#[test]
fn a_word_that_lacks_a_form_excludes_it() {
    let words = [
        "walk, walks, walked, walking",
        "talk, talks, talked, talking",
        "rain, rains, rained",
    ];
    let verbs = table(&["V;NFIN", "V;PRS;3;SG", "V;PST", "V.PTCP;PRS"], &words);
    assert!(
        verbs
            .definition("word \"rain/")
            .ends_with("inherit V_talk main lemma = \"rain\",\n    form != \"raining\".")
    );
}

#[test]
fn prefixes_are_inferred_like_suffixes() {
    let nouns = table(
        &["N;SG", "N;PL"],
        &[
            "kitabu, vitabu",
            "kisu, visu",
            "kikombe, vikombe",
            "mti, miti",
            "mto, mito",
        ],
    );
    assert!(
        nouns
            .source
            .contains(r#"concat("v", mor^pl_stem, form), syn = @n_pl"#)
    );
    assert!(
        nouns
            .definition("word \"kikombe/")
            .ends_with("inherit N_kisu main lemma = \"kikombe\".")
    );
}

#[test]
fn words_with_different_particles_share_one_class() {
    let tags = ["V;NFIN", "V;PRS;3;SG", "V.PTCP;PST"];
    let fixed = [
        "look up, looks up, looked up",
        "turn down, turns down, turned down",
    ];
    let moving = [
        "aufmachen, macht auf, aufgemacht",
        "einkaufen, kauft ein, eingekauft",
    ];
    for (words, line) in [
        (
            fixed,
            r#"word "turn down/V" inherit V_look_up main lemma = "turn down", mor^particle = "down"."#,
        ),
        (
            moving,
            r#"word "einkaufen/V" inherit V_aufmachen main lemma = "einkaufen", mor^particle = "ein"."#,
        ),
    ] {
        assert_eq!(table(&tags, &words).definition(&line[..10]), line);
    }
}
