//! The unifier on its own: descriptions in, verdicts and rows out.

use ibl_format::mappings::{Anchor, Mappings, MappingsWriter, NewRule};
use ibl_format::template::Strings;
use ibl_format::types::Types;
use ibl_format::{FeatureId, TermId};
use ibl_syntax::ast::{Definition, Value};
use ibl_unify::{Arena, Checker, Macros, Rows, Schema, Scratch, Unifier, declare};
use std::borrow::Cow;

const TYPES: &str = "
    type case = {nom, dat, acc}. type num = {sg, pl}.
    type agr = [case: case, num: num].
    type head = []. type noun inherit head = [agr: agr]. type verb inherit head = [].
    type entry = [form: string, stem: string, a: agr, b: agr, head: head, next: entry].
    root entry.";

struct NoMacros;

impl Macros for NoMacros {
    fn value(&self, _: &str) -> Option<Cow<'_, Value>> {
        None
    }

    fn names(&self) -> Vec<&str> {
        Vec::new()
    }
}

/// Calls `test` with an empty unifier and a term for each description. With `word`, their strings are slots.
fn with_terms<T>(
    descriptions: &[&str],
    word: bool,
    test: impl FnOnce(&mut Unifier<'_>, &[TermId]) -> T,
) -> T {
    let (definitions, errors) = ibl_syntax::parse_file(TYPES, 0);
    assert_eq!(errors, []);
    let mut types = Vec::new();
    let mut root = None;
    for definition in &definitions {
        match definition {
            Definition::Type(ty) => types.push(ty),
            Definition::Root(name) => root = Some(name),
            _ => {}
        }
    }
    let mut terms = Arena::default();
    let declared = declare(&types, root.unwrap(), &[], &mut terms).unwrap();
    let (_, types) = declared.data.write().unwrap();
    let mut mappings = MappingsWriter::default();
    mappings.push("umlaut", Anchor::Last, vec![NewRule::plain("a", "ä")]);
    let (_, mappings) = mappings.write().unwrap();
    let schema = Schema {
        types: Types::read(&types).unwrap(),
        mappings: Mappings::read(&mappings).unwrap(),
    };

    let mut checker = Checker::new(&schema, terms, &NoMacros);
    checker.slots = word.then(Vec::new);
    let mut errors = Vec::new();
    let mut checked = Vec::new();
    for description in descriptions {
        let parsed = ibl_syntax::parse_description(description).unwrap();
        checked.push(checker.description(&parsed, &mut errors));
    }
    assert_eq!(errors, []);
    let slots = checker.slots.take().unwrap_or_default();
    let mut scratch = Scratch::default();
    let mut unifier = Unifier::new(&schema, checker.terms, &mut scratch);
    unifier
        .start(slots.iter().map(|text| text.as_bytes()), word)
        .unwrap();
    test(&mut unifier, &checked)
}

/// The sorted rows of some paths, with `_` for an open value.
fn rows(unifier: &mut Unifier<'_>, paths: &[&str]) -> Vec<String> {
    let schema = unifier.schema();
    let resolve = |path: &&str| {
        let mut features: Vec<FeatureId> = Vec::new();
        for name in path.split('^') {
            features.push(
                schema
                    .feature(schema.type_at(&features).domain, name)
                    .unwrap(),
            );
        }
        features
    };
    let paths: Vec<_> = paths.iter().map(resolve).collect();
    let mut rows = Rows::default();
    rows.clear(paths.len());
    unifier.rows(&paths, &mut rows).unwrap();
    let cell = |row, column| {
        rows.cell(row, column)
            .map_or("_", |cell| str::from_utf8(cell.value).unwrap())
    };
    let line = |row| {
        (0..paths.len())
            .map(|column| cell(row, column))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut lines: Vec<_> = (0..rows.count()).map(line).collect();
    lines.sort();
    lines
}

/// The rows of all descriptions together, which are the same in either order. `None` if they clash.
fn unified(descriptions: &[&str], paths: &[&str]) -> Option<Vec<String>> {
    let in_order = |descriptions: &[&str]| {
        with_terms(descriptions, false, |unifier, terms| {
            let holds = terms.iter().all(|&term| unifier.try_unify(term).unwrap());
            holds.then(|| rows(unifier, paths))
        })
    };
    let backwards: Vec<_> = descriptions.iter().rev().copied().collect();
    assert_eq!(in_order(descriptions), in_order(&backwards));
    in_order(descriptions)
}

#[test]
fn sets_of_atoms_intersect() {
    assert_eq!(
        unified(&["a^case = nom | dat", "a^case = ~nom"], &["a^case"]).unwrap(),
        ["dat"]
    );
    assert_eq!(
        unified(&["a^case = nom", "a^case = dat | acc"], &["a^case"]),
        None
    );
}

#[test]
fn shared_paths_learn_from_each_other() {
    let found = unified(
        &["a = b", "a^case = dat", "b^num = pl"],
        &["a^num", "b^case"],
    );
    assert_eq!(found.unwrap(), ["pl dat"]);
    assert_eq!(
        unified(&["a = b", "a^num = sg", "b^num = pl"], &["a^num"]),
        None
    );
}

#[test]
fn a_feature_implies_the_type_that_declares_it() {
    assert_eq!(
        unified(&["head^agr^num = sg", "head = verb"], &["form"]),
        None
    );
    assert!(unified(&["head^agr^num != sg", "head = verb"], &["form"]).is_some());
}

#[test]
fn a_cycle_fails() {
    assert_eq!(unified(&["next = next^next"], &["form"]), None);
}

#[test]
fn disjunctions_keep_the_branches_that_fit_together() {
    let first = "(a^case = nom, a^num = sg or a^case = dat, a^num = pl or a^case = acc)";
    let second = "(a^num = pl, a^case != acc or a^case = acc, a^num = sg)";
    assert_eq!(
        unified(&[first, second], &["a^case", "a^num"]).unwrap(),
        ["acc sg", "dat pl"]
    );
    assert_eq!(unified(&[first, second, "a^case = nom"], &["a^case"]), None);
}

#[test]
fn an_inequality_of_atoms_holds_to_the_end() {
    let found = unified(&["a^num != b^num", "a^num = sg"], &["b^num"]);
    assert_eq!(found.unwrap(), ["pl"]);
}

#[test]
fn a_predicate_waits_for_its_strings_and_runs_either_way() {
    let rule = r#"concat(stem, "er", form)"#;
    assert_eq!(unified(&[rule], &["stem", "form"]).unwrap(), ["_ _"]);
    assert_eq!(
        unified(&[rule, r#"stem = "Kind""#], &["form"]).unwrap(),
        ["Kinder"]
    );
    assert_eq!(
        unified(&[rule, r#"form = "Bilder""#], &["stem"]).unwrap(),
        ["Bild"]
    );
    assert_eq!(unified(&[rule, r#"form = "Autos""#], &["stem"]), None);
}

#[test]
fn a_call_is_an_operand() {
    let rule = r#"concat(umlaut(stem), "er", form)"#;
    assert_eq!(
        unified(&[rule, r#"stem = "Rad""#], &["form"]).unwrap(),
        ["Räder"]
    );
    assert_eq!(unified(&[rule, r#"stem = "Kind""#], &["form"]), None);
}

#[test]
fn a_failed_attempt_and_an_undo_leave_no_trace() {
    let descriptions = [
        "a^case = nom | dat",
        "a^num = pl, a^case = acc",
        "a = b, b^case = dat",
    ];
    with_terms(&descriptions, false, |unifier, terms| {
        let paths = ["a^case", "a^num", "b^case"];
        assert!(unifier.try_unify(terms[0]).unwrap());
        let before = rows(unifier, &paths);
        assert!(!unifier.try_unify(terms[1]).unwrap());
        assert_eq!(rows(unifier, &paths), before);
        let mark = unifier.mark();
        assert!(unifier.try_unify(terms[2]).unwrap());
        assert_eq!(rows(unifier, &paths), ["dat _ dat"]);
        unifier.undo(mark);
        assert_eq!(rows(unifier, &paths), before);
    });
}

#[test]
fn a_frozen_structure_says_what_the_unifier_held() {
    let descriptions =
        [r#"a = b, (a^num = sg, form = "x" or a^case = dat), concat(stem, "s", form)"#];
    with_terms(&descriptions, false, |unifier, terms| {
        let paths = ["b^case", "b^num", "stem", "form"];
        assert!(unifier.try_unify(terms[0]).unwrap());
        let before = rows(unifier, &paths);
        let frozen = unifier.freeze(None).unwrap();
        unifier.start([], false).unwrap();
        assert!(unifier.try_unify(frozen).unwrap());
        assert_eq!(rows(unifier, &paths), before);
    });
}

#[test]
fn guards_hold_for_just_the_strings_that_take_the_same_steps() {
    with_terms(
        &[r#"stem = "Rad", umlaut(stem, form)"#],
        true,
        |unifier, terms| {
            assert!(unifier.try_unify(terms[0]).unwrap());
            let holds_for = |text: &str| {
                let mut strings = Strings::default();
                strings.push(text.as_bytes());
                unifier
                    .guards()
                    .hold(&mut strings, &unifier.schema().mappings)
            };
            assert!(holds_for("Blatt") && !holds_for("Kind"));
        },
    );
}
