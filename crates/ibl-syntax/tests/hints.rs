//! The corrected lines that newcomers' mistakes get.

use ibl_syntax::{Diagnostic, parse_description, parse_file, parse_path};

fn corrected(error: &Diagnostic, text: &str) -> Option<String> {
    error.fix.as_ref()?.line(text)
}

/// Each text has one error, whose advice has `advice`, and whose corrected line is the right side.
fn assert_corrected(advice: &str, cases: &[(&str, &str)]) {
    for &(text, line) in cases {
        let (_, errors) = parse_file(text, 0);
        assert_eq!(errors.len(), 1, "{text}: {errors:?}");
        assert_eq!(corrected(&errors[0], text).as_deref(), Some(line), "{text}");
        let help = errors[0].help.as_deref().unwrap();
        assert!(help.contains(advice), "{text}: {help}");
    }
}

#[test]
fn a_dot_in_a_path_becomes_a_caret() {
    assert_corrected(
        "`^`",
        &[
            ("word a main syn.pos = noun.", "word a main syn^pos = noun."),
            (
                "word a main syn.agr.num = sg, x.y = z.",
                "word a main syn^agr^num = sg, x^y = z.",
            ),
            (
                "word a main form = mor.stem.",
                "word a main form = mor^stem.",
            ),
            (
                "word a main form = mor.root, b = c.d.e.",
                "word a main form = mor^root, b = c^d^e.",
            ),
            ("key syn.tag.\nroot e.", "key syn^tag."),
            (
                "class c\n  main concat(mor.stem, \"s\", form).",
                "main concat(mor^stem, \"s\", form).",
            ),
            (
                "word a inherit b at x.y main z = z.",
                "word a inherit b at x^y main z = z.",
            ),
        ],
    );
}

#[test]
fn a_colon_and_an_equals_sign_are_told_apart() {
    assert_corrected(
        "`=`",
        &[
            (
                "word a main num: sg, case:nom.",
                "word a main num = sg, case = nom.",
            ),
            ("type num : {sg, pl}.", "type num = {sg, pl}."),
            ("word a main num == sg.", "word a main num = sg."),
            ("word a main num := sg.", "word a main num = sg."),
        ],
    );
    assert_corrected(
        "`:`",
        &[
            (
                "word a main agr = [num = sg].",
                "word a main agr = [num: sg].",
            ),
            ("type e = [form = string].", "type e = [form: string]."),
            ("word a main: num = sg.", "word a main num = sg."),
        ],
    );
}

#[test]
fn other_words_for_inherit_are_replaced() {
    assert_corrected(
        "`inherit`",
        &[
            ("word a inherits noun.", "word a inherit noun."),
            (
                "word a inherits from noun main x = y.",
                "word a inherit noun main x = y.",
            ),
            ("type a extends b = [].", "type a inherit b = []."),
            (
                "generator g inherits n main x = y.",
                "generator g inherit n main x = y.",
            ),
        ],
    );
}

#[test]
fn a_missing_main_is_put_in() {
    assert_corrected(
        "`main`",
        &[
            (
                "word a inherit n lemma = \"a\".",
                "word a inherit n main lemma = \"a\".",
            ),
            (
                "word a inherit n, lemma = \"a\".",
                "word a inherit n main lemma = \"a\".",
            ),
            ("word a lemma = \"a\".", "word a main lemma = \"a\"."),
            ("word a inherit n\n  lemma = \"a\".", "main lemma = \"a\"."),
            ("class c: form = lemma.", "class c main form = lemma."),
            (
                "class c (a = b or c = d).",
                "class c main (a = b or c = d).",
            ),
            ("class c concat(a, b, c).", "class c main concat(a, b, c)."),
            ("class c defaults a = b.", "class c default a = b."),
            (
                "generator g out^a = in^a.",
                "generator g main out^a = in^a.",
            ),
        ],
    );
}

#[test]
fn a_string_gets_its_quotes() {
    assert_corrected(
        "double quotes",
        &[
            (
                "word a main lemma = ice cream.",
                "word a main lemma = \"ice cream\".",
            ),
            (
                "word a main lemma = e-mail, x = y.",
                "word a main lemma = \"e-mail\", x = y.",
            ),
            ("word a main lemma = “cat”.", "word a main lemma = \"cat\"."),
            (
                "mapping m suffix y -> ies.",
                "mapping m suffix \"y\" -> \"ies\".",
            ),
            ("include types.ibl.", "include \"types.ibl\"."),
        ],
    );
}

#[test]
fn the_comment_of_another_language_is_one_error() {
    assert_corrected(
        "`%`",
        &[
            ("# Nouns. Don't edit.\nroot e.", "% Nouns. Don't edit."),
            (
                "root e. // the root. really\nkey f.",
                "root e. % the root. really",
            ),
            (
                "class c # it's a noun.\n  main a = b.",
                "class c % it's a noun.",
            ),
            ("/* one.\ntwo. */\nroot e.", "% one."),
            ("/* one */ root e.", "root e. % one"),
        ],
    );
}

#[test]
fn several_mistakes_in_a_line_are_corrected_together() {
    assert_corrected(
        "`inherit`",
        &[(
            "word a inherits n syn.pos: noun x = y; # note",
            "word a inherit n main syn^pos = noun, x = y, % note",
        )],
    );
}

#[test]
fn queries_get_hints_too() {
    let error = parse_path("syn.pos").unwrap_err();
    assert_eq!(corrected(&error, "syn.pos").unwrap(), "syn^pos");
    let error = parse_description("syn.pos: noun").unwrap_err();
    assert_eq!(
        corrected(&error, "syn.pos: noun").unwrap(),
        "syn^pos = noun"
    );
}

#[test]
fn an_error_that_no_edit_mends_gets_no_correction() {
    for text in [
        "word a main x = .",
        "word a\nword b.",
        "class c main (a = b.",
        "type t = {}.",
    ] {
        let (_, errors) = parse_file(text, 0);
        assert_eq!(errors[0].fix, None, "{text}");
    }
}

#[test]
fn a_correction_of_any_damaged_line_can_be_shown() {
    let text =
        "word ä inherit n, m at x^y main a = [b: <\"é\", ...>], (c(d, e) or not f != @g).\nkey ö.";
    for (at, c) in text.char_indices() {
        for mark in [
            "", ".", ":", "=", "#", "/*", "/*/", "ü ", "“", "\"", "\n", ";",
        ] {
            let damaged = [&text[..at], mark, &text[at + c.len_utf8()..]].concat();
            for error in parse_file(&damaged, 0).1 {
                assert_eq!(
                    corrected(&error, &damaged).is_some(),
                    error.fix.is_some(),
                    "{damaged}"
                );
            }
        }
    }
}
