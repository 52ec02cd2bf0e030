//! `ibl-dump class`, `pe`, `explain` and `graph`, and the strategies that the paper compares.

use crate::diff::diff;
use crate::support::{Folder, NOUNS};
use ibl_inspect::strategies::{Added, Memory, Strategies, Work};

/// Tests name its lines, which count from the empty one.
const VERBS: &str = r#"
type vform = {base, past, prog}. type case = {nom, acc}. type bool = {+, -}.
type arg = [case: case, animate: bool].
type entry = [form: string, lemma: string, past: string, vform: vform, subj: arg, gener: generator].
root entry. key form. key lemma.
class verb inherit subject at subj
  default concat(lemma, "ed", past), gener = none
  variant vform = base, form = lemma
  variant vform = 'past', form = ^past
  variant vform = prog, concat(lemma, "ing", form).
class subject : arg
  main case = nom default animate = +.
class stative main vform != prog.
class agentive variant vform = base, gener = er variant vform = ~base.
class noun main form = lemma.
generator er inherit noun
  main concat(in^lemma, "er", out^lemma).
word walk inherit agentive, verb main lemma = "walk".
word know inherit stative, verb
  main lemma = "know",
    past = "knew", subj^animate = -.
"#;

/// The output with single spaces, so that tests do not depend on the width of a column.
#[track_caller]
fn dump(folder: &Folder, arguments: &str) -> String {
    let output = folder.ibl(&format!("dump l.iblx {arguments}")).ok();
    output
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

#[track_caller]
fn assert_has(output: &str, lines: &[&str]) {
    assert!(
        output.contains(&(lines.join("\n") + "\n")),
        "no {lines:#?} in:\n{output}"
    );
}

#[test]
fn class_prints_a_definition_as_written_with_its_place() {
    let folder = Folder::with_lexicon(VERBS);
    assert_eq!(
        dump(&folder, "class stative"),
        "% l.ibl:13\nclass stative main vform != prog.\n"
    );
    assert_has(
        &dump(&folder, "class er"),
        &["% l.ibl:16", "generator er inherit noun"],
    );
}

#[test]
fn a_generated_word_prints_as_source_that_means_the_same() {
    let types = r#"
        type case = {nom, acc, form}. type agr = [case: case]. type marked inherit agr = []. type odd inherit marked = [].
        type entry = [form: string, a: string, b: string, agr: agr, other: agr, args: list(agr), gener: generator].
        type derived inherit entry = [].
        root entry."#;
    let generating = r#"
        generator g main out = derived, concat(in^form, "\"s", out^form), out^a != "x", concat(out^a, "y", out^b),
          out^agr = agr & ~marked | odd, out^other = out^agr, out^args = <[case: nom | 'form'], [], ...>,
          (out^agr^case = nom, out^b = "by" or out^agr^case = acc).
        word w main form = "w", gener = g."#;
    let printed = dump(
        &Folder::with_lexicon(&format!("{types}{generating}")),
        "class w/g",
    );
    assert!(
        printed.contains("generated from w by g\nword \"w/g\" : derived\n"),
        "{printed}"
    );
    let written =
        format!("{types} generator g main not (). word w main form = \"w\", gener = g.\n{printed}");
    assert_eq!(
        diff(&format!("{types}{generating}"), &written, &[]),
        [""; 0]
    );
}

#[test]
fn pe_numbers_its_elements_and_lists_its_defaults() {
    let folder = Folder::with_lexicon(VERBS);
    let output = dump(&folder, "pe know");
    assert_has(
        &output,
        &[
            "pe-result 2: 2 elements, 3 defaults",
            "for 1 word: know",
            "",
            "1:",
            "form: #1",
            "lemma: #1",
        ],
    );
    assert_has(
        &output,
        &[
            "defaults:",
            r#"concat(lemma, "ed", past)"#,
            "gener = none",
            "subj^animate = +",
        ],
    );
    assert_eq!(dump(&folder, "pe 2"), output);
    assert_has(
        &dump(&folder, "pe walk"),
        &[r#"waiting concat(lemma, "ing", form)"#],
    );
    folder
        .run("dump", &["l.iblx", "pe", "0"])
        .fails_with(&["no pe-result 0", "has 3, numbered from 1"]);
}

#[test]
fn explain_gives_each_value_its_section_class_and_line_and_each_lost_default_its_rival() {
    let expected = r#"word know (l.ibl:19), element 2 of 2
from element 2 of pe-result 2
with variant 2 of verb

values:
form = "knew" variant 2 of verb (l.ibl:9): form = ^past
lemma = "know" main of know (l.ibl:20)
past = "knew" main of know (l.ibl:21)
vform = 'past' variant 2 of verb (l.ibl:9)
subj^case = nom main of subject at subj (l.ibl:12)
subj^animate = - main of know (l.ibl:21)
gener = none default of verb (l.ibl:7)

defaults that lost:
concat(lemma, "ed", past) default of verb (l.ibl:7)
to past = "knew" main of know (l.ibl:21)
animate = + default of subject at subj (l.ibl:12)
to subj^animate = - main of know (l.ibl:21)
"#;
    assert_eq!(dump(&Folder::with_lexicon(VERBS), "explain knew"), expected);
}

#[test]
fn explain_credits_the_predicate_and_not_the_default_that_woke_it() {
    let source = r#"type entry = [form: string, stem: string, n: string]. root entry.
        word w main concat(stem, "s", form), n = "1"
        default stem = "w", n = "1", form = "x"."#;
    let output = dump(&Folder::with_lexicon(source), "explain ws");
    assert_has(
        &output,
        &[r#"form = "ws" main of w (l.ibl:2): concat(stem, "s", form)"#],
    );
    assert_has(
        &output,
        &[
            r#"stem = "w" default of w (l.ibl:3)"#,
            r#"n = "1" main of w (l.ibl:2)"#,
        ],
    );
    assert_has(
        &output,
        &[r#"to form = "ws" main of w (l.ibl:2): concat(stem, "s", form)"#],
    );
}

#[test]
fn explain_shows_joint_values_disjunctions_and_waiting_predicates() {
    let source = r#"type t = {a, b, c}. type entry = [form: string, s: string, u: string, x: t, y: t, z: t]. root entry.
        class one main x = a | b, concat(s, "e", u).
        class two main x = ~a, (y = a or z = a).
        class three main x = b | c.
        word w inherit one, two main form = "w".
        word v inherit one, three main form = "v" default not ()."#;
    let folder = Folder::with_lexicon(source);
    let output = dump(&folder, "explain w");
    assert_has(
        &output,
        &[
            "x = b main of one (l.ibl:2): x = a | b",
            "main of two (l.ibl:3): x = ~a",
        ],
    );
    assert_has(&output, &["(y = a or z = a) main of two (l.ibl:3)"]);
    assert_has(
        &output,
        &[r#"waiting concat(s, "e", u) main of one (l.ibl:2)"#],
    );
    assert_has(
        &dump(&folder, "explain v"),
        &["not () default of v (l.ibl:6)", "to itself: it never holds"],
    );
}

#[test]
fn explain_takes_a_form_or_the_name_of_a_word() {
    let source = format!(
        r#"{NOUNS} word cats inherit noun main lemma = "x". word cat inherit noun main lemma = "cat"."#
    );
    let folder = Folder::with_lexicon(&source);
    let headings = |arguments| {
        let output = dump(&folder, arguments);
        output
            .lines()
            .filter_map(|line| {
                Some(
                    line.strip_prefix("word ")?
                        .replace(" (l.ibl:6), element", ""),
                )
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(headings("explain cat"), ["cat 1 of 2"]);
    assert_eq!(headings("explain cat --all"), ["cat 1 of 2", "cat 2 of 2"]);
    assert_eq!(
        headings("explain cats"),
        ["cat 2 of 2", "cats 1 of 2", "cats 2 of 2"]
    );
    assert_eq!(headings("explain cats --lemma cat"), ["cat 2 of 2"]);
}

#[test]
fn explain_traces_a_generated_word_to_its_generator() {
    let output = dump(&Folder::with_lexicon(VERBS), "explain walker");
    assert_has(&output, &["word walk/er (l.ibl:16), element 1 of 1"]);
    assert_has(
        &output,
        &[r#"lemma = "walker" main of generator er (l.ibl:17): concat(in^lemma, "er", out^lemma)"#],
    );
}

#[test]
fn a_partition_changes_only_the_pe_results_in_an_explanation() {
    let folder = Folder::with_lexicon(VERBS);
    let explain = || -> (Vec<_>, Vec<_>) {
        let output = dump(&folder, "explain walk --all");
        output
            .lines()
            .map(String::from)
            .partition(|line| line.starts_with("from "))
    };
    let (_, values_when_whole) = explain();
    folder
        .run(
            "build",
            &["l.ibl", "-o", "l.iblx", "--partition", "verb,agentive"],
        )
        .ok();
    let (pe_results, values) = explain();
    assert_eq!(values, values_when_whole);
    assert_eq!(
        pe_results[2],
        "from element 2 of pe-result 1, element 3 of pe-result 2"
    );
    assert_eq!(dump(&folder, "pe walk").matches("pe-result").count(), 2);
}

#[test]
fn explain_lemma_shows_which_variants_failed_and_why() {
    let expected = r#"word know (l.ibl:19): 2 elements

elements:
1: "know" variant 1 of verb
2: "knew" variant 2 of verb

variants that failed:
variant 3 of verb
vform = prog variant 3 of verb (l.ibl:10)
against vform != prog main of stative (l.ibl:13)
"#;
    assert_eq!(
        dump(&Folder::with_lexicon(VERBS), "explain --lemma know"),
        expected
    );
}

#[test]
fn explain_lemma_says_what_would_have_given_a_missing_form() {
    let folder = Folder::with_lexicon(VERBS);
    let [knowing, knowed] =
        ["knowing", "knowed"].map(|form| dump(&folder, &format!("explain {form} --lemma know")));
    assert_has(
        &knowing,
        &[r#"variant 3 of verb, which would give "knowing""#],
    );
    let lost = [
        r#"defaults that lost, and would give "knowed":"#,
        r#"concat(lemma, "ed", past) default of verb (l.ibl:7)"#,
    ];
    assert_has(
        &knowed,
        &[
            lost[0],
            lost[1],
            r#"to past = "knew" main of know (l.ibl:21)"#,
            "",
        ],
    );
    assert!(
        !knowing.contains("defaults that lost") && !knowed.contains("which would give"),
        "{knowing}{knowed}"
    );
}

#[test]
fn explain_lemma_needs_no_key_and_shows_what_an_unknown_form_waits_for() {
    let source = r#"type entry = [form: string, lemma: string, stem: string]. root entry.
        word w main lemma = "go" variant form = lemma variant concat(stem, "s", form)."#;
    let output = dump(&Folder::with_lexicon(source), "explain --lemma go");
    assert_has(
        &output,
        &[
            "2: _ variant 2 of w",
            r#"waiting concat(stem, "s", form) variant 2 of w (l.ibl:2)"#,
        ],
    );
    assert_has(&output, &["no variant failed"]);
}

#[test]
fn graph_shows_the_classes_or_what_one_word_inherits() {
    let folder = Folder::with_lexicon(VERBS);
    let edges = |arguments| {
        dump(&folder, arguments)
            .lines()
            .filter(|line| line.contains("->"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let located = r#""verb" -> "subject" [label="at subj"];"#;
    assert_eq!(
        edges("graph"),
        format!(r#"{located} "generator er" -> "noun";"#)
    );
    assert_eq!(
        edges("graph know"),
        format!(r#"{located} "know" -> "stative"; "know" -> "verb";"#)
    );
    assert_eq!(edges("graph knew"), edges("graph know"));
    assert_eq!(
        edges("graph walk/er"),
        r#""walk/er" -> "walk" [style=dashed, label="er"]; "walk/er" -> "noun";"#
    );
    assert_eq!(edges("graph --words").matches("->").count(), 8);
}

#[test]
fn graph_quotes_any_name() {
    let folder = Folder::with_lexicon(&format!(
        r#"{NOUNS} word "a\"b\\" inherit noun main lemma = "a"."#
    ));
    assert_has(&dump(&folder, "graph a"), &[r#""a\"b\\" -> "noun";"#]);
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    let folder = Folder::with_lexicon(VERBS);
    for (arguments, nearest) in [
        (&["class", "statve"][..], "`stative`"),
        (&["cpl", "walk/re"], "`walk/er`"),
        (&["graph", "walkd"], "`walk`"),
        (&["pe", "knwo"], "`know`"),
        (&["explain", "walkign"], "`walking`"),
        (&["explain", "--lemma", "walkr"], "`walker`"),
    ] {
        folder
            .run("dump", &[&["l.iblx"], arguments].concat())
            .fails_with(&["did you mean", nearest]);
    }
    folder
        .run("dump", &["l.iblx", "explain", "verb"])
        .fails_with(&["`verb` is a class"]);
}

#[test]
fn a_stripped_archive_has_its_pe_results_and_says_that_it_lacks_the_hierarchy() {
    let folder = Folder::with_lexicon(VERBS);
    let pe = dump(&folder, "pe 1");
    folder
        .run("build", &["l.ibl", "-o", "l.iblx", "--strip"])
        .ok();
    assert_eq!(dump(&folder, "pe 1"), pe);
    for arguments in [
        &["class", "verb"][..],
        &["cpl", "verb"],
        &["explain", "walk"],
        &["explain", "--lemma", "walk"],
        &["graph"],
    ] {
        folder
            .run("dump", &[&["l.iblx"], arguments].concat())
            .fails_with(&["hierarchy", "stripped", "--strip"]);
    }
}

#[test]
fn an_empty_lexicon_has_an_empty_graph_and_no_differences() {
    assert!(!dump(&Folder::with_lexicon(""), "graph --words").contains("->"));
    assert_eq!(diff("", "", &[]), [""; 0]);
}

#[test]
fn the_strategies_find_the_same_and_count_their_work_as_the_paper_does() {
    let source = VERBS.replace("gener = er", "gener = none");
    let sources = ibl_compile::Sources::from_text("l.ibl", &source);
    let build = ibl_compile::compile(&sources, &Default::default()).unwrap();
    let lexicon = ibl::Lexicon::from_bytes(build.bytes()).unwrap();
    let strategies = Strategies::new(&lexicon, &sources, "lemma").unwrap();
    for (form, lemma) in [
        ("know", &b"know"[..]),
        ("knew", b"know"),
        ("walking", b"walk"),
        ("knowing", b""),
    ] {
        let mut indexed = Vec::<u8>::new();
        let mut full = Vec::<u8>::new();
        strategies
            .indexed(&mut Memory::default(), form, |value| indexed.extend(value))
            .unwrap();
        strategies
            .full_form(form, |value| full.extend(value))
            .unwrap();
        assert_eq!([indexed, full], [lemma; 2]);
    }
    // Algorithm 1 takes 2 mains, 3 variants of `verb`, 3 x 2 of `agentive`, and 2 default structures for 3 elements.
    let indexed = Added {
        n_fs: 2 + 3 + 6 + 6,
        n_afs: 2 + 6 + 9 + 9,
    };
    assert_eq!(
        strategies.work("walking").unwrap(),
        Work {
            n_s: 3,
            indexed,
            pe: Added { n_fs: 2, n_afs: 4 },
            n_dp: 1
        }
    );

    // Classes and words have 12 structures. The pe-results have 3 + 2 elements, and a list of defaults each.
    let stats = dump(&Folder::with_lexicon(&source), "stats");
    assert_has(
        &stats,
        &["n_l 2", "n_n 5", "n_cpl 2", "n_lfs 12", "n_lfs_pe 9"],
    );
}
