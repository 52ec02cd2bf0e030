//! `ibl-dump diff`.

use crate::support::{Folder, NOUNS};

/// The lines of `diff`, whose status has to say whether there are any.
#[track_caller]
pub fn diff(old: &str, new: &str, options: &[&str]) -> Vec<String> {
    let folder = Folder::with_lexicon(old);
    folder.write("new.ibl", new);
    folder
        .run("build", &["new.ibl", "-o", "new.iblx", "--strip"])
        .ok();
    let ran = folder.run("dump", &[&["l.iblx", "diff", "new.iblx"], options].concat());
    assert_eq!(
        ran.status,
        Some(i32::from(!ran.stdout.is_empty())),
        "{}",
        ran.stderr
    );
    ran.stdout
        .lines()
        .map(|line| line.replace('\t', " / "))
        .collect()
}

#[test]
fn diff_lists_forms_and_readings_that_are_added_removed_and_changed() {
    let old = format!(
        r#"{NOUNS} word ox inherit noun main lemma = "ox". word a main form = "a", num = sg."#
    );
    let new = format!(
        r#"{NOUNS} word ox main lemma = "ox" variant form = "ox", num = sg variant form = "oxen", num = pl.
        word a main form = "a", num = pl."#
    );
    let expected = [
        "changed / form / a",
        "changed / reading / a / a / num = sg / num = pl",
        "added / form / oxen",
        r#"added / reading / oxen / ox / form = "oxen", lemma = "ox", num = pl"#,
        "removed / form / oxs",
        r#"removed / reading / oxs / ox / form = "oxs", lemma = "ox", num = pl"#,
    ];
    assert_eq!(diff(&old, &new, &[]), expected);
    assert_eq!(
        diff(&old, &new, &["--select", "lemma"])[..2],
        [expected[2], r#"added / reading / oxen / ox / lemma = "ox""#]
    );
}

#[test]
fn diff_sees_a_change_in_a_class_a_mapping_or_a_type() {
    let source = r#"type t = {a, b}. type entry = [form: string, s: string, x: t, y: t, l: list(t)]. root entry.
        mapping m suffix "" -> "s". class c main m(form, s), x = y, l = <[]>. word w inherit c main form = "w"."#;
    let changed = |from, to| diff(source, &source.replace(from, to), &[]).pop().unwrap();
    assert_eq!(
        changed(r#"-> "s""#, r#"-> "z""#),
        r#"changed / reading / w / w / s = "ws" / s = "wz""#
    );
    assert_eq!(
        changed("x = y,", ""),
        "changed / reading / w / w / y = ^x / ()"
    );
    assert_eq!(
        changed("<[]>", "<[], ...>"),
        "changed / reading / w / w / l^rest = <> / ()"
    );
    assert_eq!(
        changed("root entry.", "root entry. key form. key s."),
        "changed / keys / form / form,s"
    );
}

#[test]
fn diff_ignores_how_the_source_says_it() {
    let old = r#"type t = {a, b, c}. type entry = [form: string, s: string, x: t, y: t, z: t]. root entry.
        class c main z = a | b variant x = a, y = a variant (x = b, y = a | b or x = c, y = a).
        word w inherit c main form = "w", s = form."#;
    let new = r#"type t = {c, b, a}. type entry = [z: t, y: t, x: t, unused: t, s: string, form: string]. root entry.
        word renamed main form = "w", s = "w" default z = ~c
          variant (x = b | c, y = a or x = b, y = b) variant x = a, y = a."#;
    assert_eq!(diff(old, new, &[]), [""; 0]);
    assert_eq!(
        diff(old, &new.replace("x = b, y = b", "x = c, y = b"), &[])[0],
        "changed / form / w"
    );
}

#[test]
fn diff_sees_a_repeated_reading_and_elements_without_a_form() {
    let old = format!(r#"{NOUNS} word a main form = "a". word b main lemma = "b"."#);
    let new = format!(
        r#"{NOUNS} word a main form = "a". word a2 main form = "a". word b main lemma = "b", num = pl."#
    );
    let expected = [
        "changed / reading / _ / b / () / num = pl",
        "changed / form / a",
        r#"added / reading / a / a2 / form = "a""#,
    ];
    assert_eq!(diff(&old, &new, &[]), expected);
}
