//! Disjunctions stay packed, and large values work. Multiplying out would pass the limit on work, so no test is timed.

use ibl_compile::{Options, Sources, compile};

/// With this many disjunctions, no machine can visit every branch.
const MANY: usize = 40;

fn each(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(between)
}

/// `pattern` once for each number below `count`, with the number for `#` and the next one for `$`.
fn repeat(count: usize, pattern: &str) -> String {
    each(count, ", ", |at| {
        pattern
            .replace('#', &at.to_string())
            .replace('$', &(at + 1).to_string())
    })
}

fn build(source: &str) -> Result<ibl::Lexicon, String> {
    let built = compile(
        &Sources::from_text("packed.ibl", source),
        &Options::default().check(true),
    );
    Ok(ibl::Lexicon::from_bytes(built.map_err(|error| error.to_string())?.into_bytes()).unwrap())
}

/// Definitions for entries that have the pairs `p0` to `p{count}`.
fn with_pairs(count: usize, definitions: &str) -> Result<ibl::Lexicon, String> {
    build(&format!(
        "type bit = {{0, 1}}. type mode = {{a, b, c}}. type tag = {{{}}}. type pair = [x: bit, y: bit, s: string, m: mode].
         type head = []. type noun inherit head = [{}]. type verb inherit head = [].
         type entry = [form: string, s: string, mode: mode, tag: tag, head: head, gener: generator, {}]. root entry.
         define opposite = [x: 0, y: 1] | [x: 1, y: 0]. {definitions}",
        repeat(MANY + 1, "t#"),
        repeat(MANY, "n#: pair"),
        repeat(count + 1, "p#: pair"),
    ))
}

/// The word `w` with these sections.
fn word(count: usize, sections: &str) -> ibl::Lexicon {
    with_pairs(
        count,
        &format!("class c {sections}. word w inherit c default form = \"w\"."),
    )
    .unwrap()
}

/// The sorted rows of a lookup, which are the same with and without plans. Each result also prints as a matrix.
fn rows(lexicon: &ibl::Lexicon, word: &str, select: &str, filter: &str) -> Vec<String> {
    let selection = lexicon
        .select(&select.split(',').collect::<Vec<_>>())
        .unwrap();
    let [with_plans, without] = [true, false].map(|plans| {
        let query = lexicon.query().plans(plans).filter(filter).unwrap();
        let mut rows = Vec::new();
        for entry in lexicon.worker().find(&query, word).unwrap() {
            entry
                .rows(&selection, |row| {
                    rows.push(each(row.len(), " ", |at| row[at].unwrap_or("_").into()))
                })
                .unwrap();
            assert!(entry.structure().unwrap().to_string().contains(word));
        }
        rows.sort();
        rows
    });
    assert_eq!(with_plans, without);
    with_plans
}

#[test]
fn independent_disjunctions_take_defaults_filters_and_selections() {
    let defaults = repeat(MANY / 2, "p# = [x: 1, y: 1]");
    let lexicon = word(
        MANY,
        &format!("main {} default {defaults}", repeat(MANY, "p# = @opposite")),
    );
    assert_eq!(
        rows(&lexicon, "w", "p0^y,p39^x,p39^y", "()"),
        ["0 0 1", "0 1 0"]
    );
    assert_eq!(rows(&lexicon, "w", "p38^y", "p38^x != p0^x"), ["1"]);
    assert!(rows(&lexicon, "w", "form", "p39 = [x: 1, y: 1]").is_empty());
    assert!(
        rows(
            &lexicon,
            "w",
            "form",
            "(p39 = [x: 1, y: 1] or p38 = [x: 0, y: 0] or p0^x = 0)"
        )
        .is_empty()
    );
}

#[test]
fn disjunctions_in_defaults_filters_and_alternatives_stay_packed() {
    let many = repeat(MANY, "p# = @opposite");
    assert_eq!(
        rows(
            &word(MANY, &format!("default {many}")),
            "w",
            "p39^x,p39^y",
            "()"
        ),
        ["0 1", "1 0"]
    );
    assert_eq!(
        rows(&word(MANY, ""), "w", "p39^x,p39^y", &many),
        ["0 1", "1 0"]
    );
    let nested = word(
        MANY,
        &format!("main (mode = a, {many} or mode = b, {many}, p39^x = p39^y)"),
    );
    assert_eq!(
        rows(&nested, "w", "mode,p39^x,p39^y", "()"),
        ["a 0 1", "a 1 0"]
    );
}

#[test]
fn independent_negations_strings_and_predicates_stay_packed() {
    let pattern = "p# != [x: 1, y: 1], p#^s = \"a\" | \"b\" | \"c\", (ends_with(p#^s, \"a\") or p#^x = 1), p#^x != p#^y";
    let lexicon = word(MANY, &format!("main {}", repeat(MANY, pattern)));
    assert_eq!(
        rows(&lexicon, "w", "p39^s,p39^y", "()"),
        ["a 0", "a 1", "b 0", "c 0"]
    );
}

#[test]
fn disjunctions_below_a_record_of_uncertain_type_stay_packed() {
    let lexicon = word(
        0,
        &format!("main {}", repeat(MANY, "head^n# != [x: 1, y: 1]")),
    );
    assert_eq!(rows(&lexicon, "w", "head^n39^y", "head^n39^x = 1"), ["0"]);
    assert_eq!(rows(&lexicon, "w", "head^n0^x", "()"), ["0", "_"]);
    assert_eq!(rows(&lexicon, "w", "head^n39^x", "()"), ["0", "_"]);
}

#[test]
fn a_key_in_one_disjunction_leaves_the_others_packed() {
    let lexicon = word(
        MANY,
        &format!(
            "main {}, (form = \"w\", p0^x = 0 or form = \"v\")",
            repeat(MANY, "p# = @opposite")
        ),
    );
    assert_eq!(
        rows(&lexicon, "w", "p0^y,p39^x,p39^y", "()"),
        ["1 0 1", "1 1 0"]
    );
}

#[test]
fn disjunctions_that_meet_in_one_selected_value_are_not_multiplied_out() {
    let hub = |pattern: &str| word(MANY, &format!("main {}", repeat(MANY, pattern)));
    assert_eq!(
        rows(
            &hub("(p#^x = 0 or p#^y = 0 or mode = a), p#^x = p#^y"),
            "w",
            "mode",
            "()"
        ),
        ["_", "a"]
    );
    assert_eq!(
        rows(
            &hub("(p#^x = 0 or p#^y = 0 or s = \"s\"), p# = @opposite"),
            "w",
            "s",
            "()"
        ),
        ["_", "s"]
    );
    assert_eq!(
        rows(&hub("(p#^x = 0 or s != \"s#\")"), "w", "s", "()"),
        ["_"]
    );
    assert_eq!(
        rows(
            &hub("(p#^x = 0 or p#^y = 0 or form = \"w\")"),
            "w",
            "p0^x",
            "()"
        ),
        ["0", "_"]
    );
    assert_eq!(
        rows(&hub("not (tag = t#, p#^x = 0)"), "w", "tag", "p0^x = 0").len(),
        MANY
    );
    assert_eq!(
        rows(&hub("p#^m != mode"), "w", "mode,p0^m", "mode = ~c"),
        ["a b", "a c", "b a", "b c"]
    );
}

#[test]
fn generators_pass_disjunctions_on_packed() {
    let generated = |source: &str, copied: &str| {
        let source = repeat(MANY, source);
        let copied = repeat(MANY, copied);
        let word = format!("word w main gener = g, {source} variant s = \"1\" variant s = \"2\".");
        with_pairs(
            MANY,
            &format!("generator g main out^form = \"g\", {copied}. {word}"),
        )
        .unwrap()
    };
    assert_eq!(
        rows(
            &generated("p# = @opposite", "out^p# = in^p#"),
            "g",
            "p39^x,p39^y",
            "()"
        ),
        ["0 1", "1 0"]
    );
    assert_eq!(
        rows(
            &generated("p# = @opposite", "out^p#^x = in^p#^y"),
            "g",
            "p39^x",
            "p39^x = 0"
        ),
        ["0"]
    );
    assert_eq!(
        rows(
            &generated("p#^x != p#^y", "out^p# = in^p#"),
            "g",
            "p39^x,p39^y",
            "()"
        ),
        ["0 1", "1 0"]
    );
    let hub = "(p#^x = 0 or p#^y = 0 or mode = a)";
    assert_eq!(
        rows(&generated(hub, "out^mode = in^mode"), "g", "mode", "()"),
        ["_", "a"]
    );
    let chain = "p#^x != p$^x, (p#^y = 0 or p$^y = 0)";
    assert_eq!(
        rows(&generated(chain, "out^p# = in^p#"), "g", "p0^x,p39^x", "()"),
        ["0 1", "1 0"]
    );
    let star = "(p#^x = 0 or mode = a, p#^y = 0 or mode = b, p#^y = 1)";
    assert_eq!(
        rows(&generated(star, "out^p# = in^p#"), "g", "p0^y", "p0^x = 1"),
        ["0", "1"]
    );
}

#[test]
fn a_long_chain_of_interacting_disjunctions_is_decided() {
    let lexicon = word(1000, &format!("main {}", repeat(1000, "p#^x != p$^x")));
    assert_eq!(
        rows(&lexicon, "w", "p0^x,p999^x,p1000^x", "()"),
        ["0 1 0", "1 0 1"]
    );
    assert!(rows(&lexicon, "w", "form", "p0^x != p1000^x").is_empty());
}

#[test]
fn a_chain_that_forces_nothing_fails_at_its_end() {
    let links = repeat(
        300,
        "(p#^x = 0 or p#^y = 0 or p$^x = 1 or p$^m = a), p#^m != p$^m",
    );
    let knot = "p300 = [m: a | b], p300^m != mode, p299^m != mode, mode = a | b, p299^m = a | b";
    let lexicon = word(
        300,
        &format!("main {links} default ({knot}), s = \"after\""),
    );
    assert_eq!(rows(&lexicon, "w", "mode,s", "()"), ["_ after"]);
}

#[test]
fn hard_disjunctions_are_refused_by_the_limit_on_work() {
    // Fourteen pigeons in thirteen holes.
    let holes = repeat(
        14,
        &format!("q# = {}", each(13, " | ", |hole| format!("t{hole}"))),
    );
    let apart = each(13, ", ", |one| {
        repeat(one + 1, &format!("q# != q{}", one + 1))
    });
    let types = format!(
        "type tag = {{{}}}. type entry = [form: string, {}].",
        repeat(13, "t#"),
        repeat(14, "q#: tag")
    );
    let error = build(&format!(
        "{types} root entry. word crowded main {holes}, {apart}."
    ))
    .unwrap_err();
    assert!(
        error.contains("limit on work") && error.contains("crowded"),
        "{error}"
    );
}

#[test]
fn a_list_of_a_thousand_members_unifies_negates_and_prints() {
    let open = repeat(1000, "0 | 1 | 2");
    let members = each(1000, ", ", |at| (at % 3).to_string());
    let lexicon = build(&format!(
        "type digit = {{0, 1, 2, 3}}. type entry = [form: string, a: list(digit), b: list(digit), s: list(string)].
         root entry. class c main a = b, a = <{open}>, b != <{}>, s = <{}> default b = <{members}>.
         word w inherit c main form = \"w\".",
        repeat(1000, "0"),
        repeat(1000, "\"x#\" | \"y#\""),
    ))
    .unwrap();
    let last = format!("{}first", "rest^".repeat(998));
    assert_eq!(
        rows(&lexicon, "w", &format!("a^{last},s^{last}"), "()"),
        ["2 x998", "2 y998"]
    );
    assert!(rows(&lexicon, "w", "form", &format!("a != <{members}>")).is_empty());
}

#[test]
fn a_type_of_ten_thousand_atoms_has_sets_negations_and_inequalities() {
    let odd = each(5000, " | ", |at| format!("t{}", 2 * at + 1));
    let lexicon = build(&format!(
        "type tag = {{{}}}. type entry = [form: string, a: tag, b: tag, c: tag]. root entry.
         word w main form = \"w\", a = {odd}, b != a, c = ~t9999 default c = t9999 | t5000.",
        repeat(10_000, "t#"),
    ))
    .unwrap();
    assert_eq!(rows(&lexicon, "w", "a,c", "()").len(), 5000);
    assert_eq!(rows(&lexicon, "w", "b", "a = t9999").len(), 9999);
    assert_eq!(
        rows(&lexicon, "w", "a,b", "a = t1 | t2, b = t1 | t9999"),
        ["t1 t9999"]
    );
    assert!(rows(&lexicon, "w", "form", "a = b").is_empty());
}

#[test]
fn a_disjunction_of_ten_thousand_alternatives_is_selected_and_narrowed() {
    let alternatives = each(10_000, " or ", |at| {
        format!("form = \"w{at}\", p0^s = \"s{at}\"")
    });
    let lexicon = word(0, &format!("main ({alternatives}), p0 = @opposite"));
    assert_eq!(rows(&lexicon, "w9999", "p0^s", "p0^x = 0"), ["s9999"]);
}

#[test]
fn a_chain_of_two_thousand_predicates_runs_backwards() {
    let lexicon = word(
        2000,
        &format!(
            "main {} default p2000^s = \"\"",
            repeat(2000, "concat(p$^s, \"a\", p#^s)")
        ),
    );
    assert_eq!(rows(&lexicon, "w", "p0^s", "()"), ["a".repeat(2000)]);
}

#[test]
fn the_deepest_structure_is_copied_compared_printed_and_dropped_on_a_small_stack() {
    let macros = each(1990, " ", |at| {
        format!("define m{at} = [next^next^next^next^next: @m{}].", at + 1)
    });
    let types =
        "type node = [next: node, s: string]. type entry = [form: string, m: node]. root entry.";
    let word = "define m1990 = [s: \"end\"]. word w main form = \"w\", m = @m0.";
    let lexicon = build(&format!("{types} {macros} {word}")).unwrap();
    let read = move || {
        let mut worker = lexicon.worker();
        let entry = worker.lookup("w").unwrap().next().unwrap();
        let structure = entry.structure().unwrap();
        assert!(structure.clone() == structure);
        assert!(structure.to_string().contains("end") && format!("{structure:?}").contains("end"));
    };
    std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(read)
        .unwrap()
        .join()
        .unwrap();
}
