//! `ibl-dump suggest`. The tests rewrite the words as it says, and compare the two lexicons.

use crate::support::{Folder, repository};
use ibl_syntax::ast::{Class, Definition, Description, Section, SectionKind};

const CLASSES: &str = "
type level = {a, b, c}. type num = {sg, pl}.
type entry = [form: string, x: level, y: level, z: level, num: num].
root entry.
class top default x = c.
class p inherit top default y = a. class q default y = b, x = b. class r inherit top. class s.
";

/// `count` words whose names start with `stem`, each with its form and `rest`.
fn words(stem: &str, count: usize, supers: &str, rest: &str) -> String {
    (0..count)
        .map(|n| format!("word {stem}{n} inherit {supers} main form = \"{stem}{n}\" {rest}.\n"))
        .collect()
}

fn classes(source: &str) -> Vec<Class> {
    let (definitions, errors) = ibl_syntax::parse_file(source, 0);
    assert!(errors.is_empty(), "{source}");
    let class = |definition| {
        if let Definition::Class(class) = definition {
            Some(class)
        } else {
            None
        }
    };
    definitions.into_iter().filter_map(class).collect()
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

/// Makes `word` inherit from `new`, and drops what that says.
fn adopt(word: &mut Class, new: &Class) {
    let replaced = texts(&new.supers);
    let start = (0..)
        .find(|&at| texts(&word.supers[at..]).starts_with(&replaced))
        .unwrap();
    let adopted = ibl_syntax::ast::Super {
        class: new.name.clone(),
        at: None,
    };
    let mut supers = word.supers.to_vec();
    supers.splice(start..start + replaced.len(), [adopted]);
    word.supers = supers.into();

    let mut sections = Vec::new();
    for Section { kind, description } in &word.sections {
        let moved: Vec<_> = new
            .sections_of(*kind)
            .flat_map(|moved| texts(&moved.0))
            .collect();
        let mut kept = description.0.to_vec();
        kept.retain(|constraint| !moved.contains(&constraint.to_string()));
        // A variant moves whole, or not at all.
        assert!(*kind != SectionKind::Variant || moved.is_empty() || kept.is_empty());
        if !kept.is_empty() {
            sections.push(Section {
                kind: *kind,
                description: Description(kept.into()),
            });
        }
    }
    word.sections = sections.into();
}

/// The size of a source as `suggest` counts it.
fn lines(source: &str) -> usize {
    let section = |section: &Section| {
        if section.kind == SectionKind::Variant {
            1
        } else {
            section.description.0.len()
        }
    };
    let class =
        |class: &Class| 1 + class.supers.len() + class.sections.iter().map(section).sum::<usize>();
    classes(source).iter().map(class).sum()
}

/// The suggestions for `source`, after checking their order, their savings, and that they keep the rows of `select`.
fn followed(source: &str, select: &str) -> String {
    let folder = Folder::new();
    let table = |source: &str| {
        folder.write("l.ibl", source);
        folder.run("build", &["l.ibl", "-o", "l.iblx"]).ok();
        folder
            .run("dump", &["l.iblx", "table", "--select", select])
            .ok()
    };
    let before = table(source);
    let output = folder
        .run("dump", &["l.iblx", "suggest", "--limit", "1000"])
        .ok();
    let mut definitions = ibl_syntax::parse_file(source, 0).0;
    let mut savings = Vec::<usize>::new();
    for (text, new) in output.split("\n\n").zip(classes(&output)) {
        // A suggestion starts with `% Saves N`, and ends with a line of its words.
        savings.push(text.split(' ').nth(2).unwrap().parse().unwrap());
        let last_line = text.lines().last().unwrap().replace('"', "");
        let names: Vec<_> = last_line.split(' ').collect();
        for definition in &mut definitions {
            match definition {
                Definition::Class(word)
                    if word.lexical && names.contains(&word.name.text.as_str()) =>
                {
                    adopt(word, &new)
                }
                _ => {}
            }
        }
    }
    let rewritten = definitions
        .iter()
        .map(|definition| format!("{definition}\n"))
        .collect::<String>()
        + &output;
    assert!(savings.iter().rev().is_sorted(), "{savings:?}");
    assert_eq!(
        lines(source) - lines(&rewritten),
        savings.iter().sum::<usize>()
    );
    assert!(table(&rewritten) == before, "{output}");
    output
}

fn suggested(words: &[String]) -> String {
    followed(&(CLASSES.to_owned() + &words.concat()), "form,x,y,z,num")
}

#[test]
fn repeated_superclasses_and_statements_become_classes_best_first() {
    let output = suggested(&[
        words("v", 4, "q, p", ""),
        words("w", 5, "p, q", ", z = a default num = pl"),
    ]);
    let expected = "\
% Saves 10 lines in 5 words.
class p_q_a inherit p, q
  main z = a
  default num = pl.
% Inherit `p_q_a` in place of `p, q`, and drop its statements, in:
% w0 w1 w2 w3 w4

% Saves 1 line in 4 words.
class q_p inherit q, p.
% Inherit `q_p` in place of `q, p` in:
% v0 v1 v2 v3
";
    assert_eq!(output, expected);
}

#[test]
fn statements_repeated_under_different_superclasses_become_a_first_superclass() {
    let rest = ", z = a default y = c, x = a variant num = pl variant num = sg";
    let output = suggested(&["p", "q", "r", "s"].map(|class| words(class, 2, class, rest)));
    assert!(output.contains(
        "\n  main z = a\n  default y = c, x = a\n  variant num = pl\n  variant num = sg.\n"
    ));
    assert!(output.contains("` first, and drop"), "{output}");
}

#[test]
fn a_default_stays_with_the_word_if_a_later_one_does() {
    let own = |n| {
        words(
            &format!("w{n}_"),
            1,
            "p",
            &format!(", z = a default x = a, (x = b, form != \"{n}\")"),
        )
    };
    let output = suggested(&(0..9).map(own).collect::<Vec<_>>());
    assert!(
        output.contains("class p_a inherit p\n  main z = a.\n"),
        "{output}"
    );
}

#[test]
fn defaults_do_not_move_behind_another_superclass() {
    let output = suggested(
        &["p", "q"].map(|first| words(first, 9, &format!("{first}, r, s"), "default y = c")),
    );
    assert_eq!(output.matches("default y = c").count(), 2, "{output}");
}

#[test]
fn no_class_is_suggested_that_would_change_a_precedence_list() {
    // Behind a class for `q, s`, `q` would come after `p` and lose `y` to it.
    let heir = |n| {
        format!("class m{n} inherit u, p. ")
            + &words(&format!("w{n}_"), 1, &format!("m{n}, q, s"), "")
    };
    assert_eq!(
        suggested(&["class u inherit q.".into(), (0..9).map(heir).collect()]),
        ""
    );
}

#[test]
fn a_word_that_is_inherited_from_is_left_alone() {
    let variants = "variant num = sg variant num = pl";
    let parents = format!(
        "word u {variants}. word v {variants}. word heir inherit u, v main form = \"heir\"."
    );
    let output = suggested(&[parents, words("w", 5, "s", variants)]);
    assert!(output.ends_with("% w0 w1 w2 w3 w4\n"), "{output}");
}

#[test]
fn a_class_has_the_type_of_its_words() {
    // In a class of the root type, `x = a` could mean the atom or the feature.
    let types = "type level = {a, b}. type entry = [form: string, x: level]. root entry. class s.
        type noun inherit entry = []. type verb inherit entry = [a: level].\n";
    let output = followed(
        &(types.to_owned() + &words("w", 5, "s", ", x = a").replace(" inherit", " : noun inherit")),
        "form,x",
    );
    assert!(
        output.contains("class s_a : noun inherit s\n  main x = a.\n"),
        "{output}"
    );
}

#[test]
fn a_new_class_has_a_new_name() {
    let output = suggested(&["class p_q.".into(), words("w", 5, "p, q", "")]);
    assert!(output.contains("class p_q_2 inherit p, q."), "{output}");
}

#[test]
fn without_repetition_there_is_only_a_message() {
    let folder = Folder::with_lexicon(&(CLASSES.to_owned() + &words("w", 9, "p", "")));
    let ran = folder.run("dump", &["l.iblx", "suggest"]);
    assert!(ran.stderr.contains("no new class"), "{}", ran.stderr);
    assert_eq!(ran.ok(), "");
    folder
        .run("build", &["l.ibl", "-o", "l.iblx", "--strip"])
        .ok();
    folder
        .run("dump", &["l.iblx", "suggest"])
        .fails_with(&["--strip"]);
}

#[test]
fn the_german_lexicon_keeps_its_meaning_with_every_suggestion() {
    let read =
        |path: &str| std::fs::read_to_string(repository("fixtures/german").join(path)).unwrap();
    let inline = |line: &str| match line.strip_prefix("include \"") {
        Some(rest) => read(rest.split('"').next().unwrap()),
        None => format!("{line}\n"),
    };
    let source: String = read("german.ibl").lines().map(inline).collect();
    let output = followed(
        &source,
        "form,lemma,syn^cat,syn^agr^case,syn^agr^num,syn^perfect,syn^adjectival",
    );
    assert!(output.matches("\nclass ").count() > 20);
}
