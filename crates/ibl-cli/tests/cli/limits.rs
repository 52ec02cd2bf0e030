//! Source past each limit is refused by name and place, under a cap of 2 GB and with many threads.
//!
//! The ignored tests take seconds in a release build: `cargo test --release -p ibl-cli -- --ignored`.

use crate::hostile::{TYPES, each, features, macros, paradigm, pigeons};
use crate::support::Folder;

#[track_caller]
fn refused(source: &str, words: &[&str]) {
    let folder = Folder::new();
    folder.write("l.ibl", source);
    let message = folder
        .capped("build l.ibl -o l.iblx --threads 256")
        .fails_with(words);
    assert!(
        message.contains("l.ibl:") && !folder.path("l.iblx").exists(),
        "{message}"
    );
}

#[test]
fn nesting_depth() {
    for (start, level) in [
        ("", "("),
        ("", "not "),
        ("x = ", "("),
        ("x = ", "~"),
        ("r = ", "[r: "),
        ("l = ", "<"),
    ] {
        refused(
            &format!("{TYPES}word w main {start}{}", level.repeat(100_000)),
            &["limit on nesting depth is 200"],
        );
    }
    refused(
        &format!("type t = [f: {}", "list(".repeat(100_000)),
        &["limit on nesting depth is 200"],
    );
}

#[test]
fn lengths_of_paths_and_lists() {
    refused(
        &format!("{TYPES}word w main {}x = a.", "r^".repeat(4096)),
        &["limit on path length is 4096"],
    );
    refused(
        &format!("{TYPES}word w main l = <{}a>.", "a, ".repeat(4096)),
        &["limit on list length is 4096"],
    );
}

#[test]
fn depth_of_a_structure() {
    let limit = "limit on the nesting depth of a structure is 10000";
    refused(
        &format!(
            "{}word w main r = @m30.",
            macros(30, &format!("[{}r: @m]", "r^".repeat(4000)))
        ),
        &[limit, "`w`"],
    );
    let class = |i| format!("class c{} inherit c{i} at {}r.\n", i + 1, "r^".repeat(400));
    refused(
        &format!(
            "{TYPES}class c0. {}word w inherit c100.",
            each(100, "", class)
        ),
        &[limit, "`w` locates a class too deep"],
    );
}

#[test]
fn include_depth() {
    let folder = Folder::new();
    for i in 0..=500 {
        folder.write(&format!("{i}.ibl"), format!("include \"{}.ibl\".", i + 1));
    }
    folder.write("501.ibl", TYPES);
    folder
        .capped("build 0.ibl -o l.iblx")
        .fails_with(&["limit on include depth is 500", "500.ibl:1:9"]);
    folder.run("build", &["1.ibl", "-o", "l.iblx"]).ok();
}

#[test]
fn macro_expansion_in_one_constraint() {
    let doubling = macros(60, "[r: @m, q: @m]");
    refused(
        &format!("{doubling}word w main r = @m60."),
        &["limit on macro expansion is 1000000 values"],
    );
    refused(
        &format!("{}word w main r = @m2000.", macros(2000, "@m")),
        &["limit on macro expansion is a depth of 2000"],
    );
    let folder = Folder::with_lexicon(&doubling);
    folder
        .capped("lookup l.iblx w --where 'r = @m60'")
        .fails_with(&["limit on macro expansion", "column 6"]);
}

#[test]
fn macro_expansion_in_many_constraints_that_are_each_within_the_limit() {
    let words = each(500, "", |i| format!("word w{i} main r = @m17.\n"));
    refused(
        &(macros(17, "[r: @m, q: @m]") + &words),
        &["limit on macro expansion is 10000000 records"],
    );
}

#[test]
fn string_length_as_written_and_as_computed() {
    let limit = "limit on string length is 65536";
    refused(
        &format!("{TYPES}word w main form = \"{}\".", "x".repeat(65_537)),
        &[limit],
    );
    let doubling = each(39, ", ", |i| format!("concat(f{i}, f{i}, f{})", i + 1));
    refused(
        &format!(
            "{}word w main f0 = \"ab\", {doubling}.",
            features(40, "string")
        ),
        &[limit, "`w`"],
    );
}

#[test]
fn keys() {
    refused(
        &(features(257, "string") + &each(257, "", |i| format!("key f{i}.\n"))),
        &["limit on keys is 256"],
    );
}

#[test]
fn a_precedence_list() {
    let class = |i| format!("class c{} inherit c{i} at r, c{i} at q.\n", i + 1);
    refused(
        &format!("{TYPES}class c0. {}", each(60, "", class)),
        &["limit on a precedence list is 10000"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn all_precedence_lists_together() {
    let class = |i| format!("class c{} inherit c{i}. word w{i} inherit c{i}.\n", i + 1);
    refused(
        &format!("{TYPES}class c0. {}", each(9000, "", class)),
        &["limit on all precedence lists together is 20000000"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn many_deep_locations() {
    let class = |i| format!("class c{} inherit c{i} at r main lemma = \"{i}\".\n", i + 1);
    let source = format!(
        "{TYPES}class c0. {}word w inherit c9000.",
        each(9000, "", class)
    );
    refused(
        &source,
        &["limit on the locations of all classes together is 5000000"],
    );
}

#[test]
fn scattered_subtypes() {
    let types = |i| {
        format!(
            "type t{} inherit t{i} = []. type a{i} inherit u, t{i} = []. type b{i} inherit u = [].\n",
            i + 1
        )
    };
    let source = format!(
        "{TYPES}type t0 inherit entry = []. type u inherit entry = []. {}",
        each(6000, "", types)
    );
    refused(
        &source,
        &["limit on multiple inheritance among types is 10000000"],
    );
}

#[test]
fn elements_per_word() {
    refused(
        &(paradigm(12) + "word w inherit paradigm."),
        &["limit on elements per word is 1000000", "`w`"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn combinations_that_all_fail() {
    let source = paradigm(12)
        + "class never variant f0 = 0, f0 = 1 variant f0 = 2, f0 = 3. word w inherit never, paradigm.";
    refused(
        &source,
        &["limit on elements per word is 16777216 combinations", "`w`"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn elements_of_all_pe_results() {
    let words = each(2000, "", |i| {
        format!("class c{i} main form = \"{i}\". word w{i} inherit paradigm, c{i}.\n")
    });
    refused(
        &(paradigm(5) + &words),
        &["limit on the elements of all pe-results together is 10000000"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn work_on_interacting_disjunctions_ends_the_build_at_the_first_word() {
    let (types, apart) = pigeons();
    let words = each(100, "", |i| {
        format!(
            "word w{i} main f0 != h{}, f1 != h{}, {apart}.\n",
            i % 10,
            i / 10
        )
    });
    refused(
        &(types + &words),
        &[
            "limit on work on interacting disjunctions is 100000000 steps",
            "`w0`",
        ],
    );
}

/// `count` generators whose names end in `name`, and which all fire on each of `words` words and on what they make.
fn generators(count: usize, name: &str, words: usize) -> String {
    let generator = |i| {
        format!("generator g{i}{name} inherit fertile main concat(in^form, \"{i}\", out^form).\n")
    };
    let word = |i| format!("word w{i} inherit fertile main form = \"{i}\".\n");
    format!(
        "{TYPES}class fertile main gener = ~none. {}{}",
        each(count, "", generator),
        each(words, "", word)
    )
}

#[test]
fn words_generated_from_one_word() {
    refused(
        &generators(1, "", 1),
        &["generators fire in a chain longer than 8"],
    );
    refused(
        &generators(230, "", 1),
        &["limit on words generated from one word is 50000"],
    );
}

#[test]
fn bytes_of_generated_words() {
    refused(
        &generators(3, &"x".repeat(60_000), 4000),
        &["limit on generated words is 536870912 bytes"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn generated_words_in_all() {
    refused(
        &generators(1000, "", 10_000),
        &["limit on generated words is 5000000\n"],
    );
}

#[test]
fn archive_size_in_the_values_of_keys() {
    let class = format!("class long main concat({}form).", "lemma, ".repeat(600));
    let words = each(20_000, "", |i| {
        format!("word w{i} inherit long main lemma = \"{i:0100}\".\n")
    });
    refused(
        &format!("{TYPES}{class}{words}"),
        &["limit on archive size is 1073741824 bytes for the values"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn archive_size_in_index_entries() {
    let words = each(50_000, "", |i| {
        format!("word w{i} inherit paradigm main form = \"{i}\".\n")
    });
    refused(
        &(paradigm(5) + &words),
        &["limit on archive size is 100000000 index entries"],
    );
}

/// A class `long` with 100,000 elements, which each join 60,000 bytes, `f6` and their own number as `f7`.
fn long_strings() -> String {
    let class = |i| {
        format!(
            "class v{i} {}.\n",
            each(10, " ", |digit| format!("variant f{i} = \"{digit}\""))
        )
    };
    let concat = format!(
        "concat(\"{}\", f6, f0, f1, f2, f3, f4, f7)",
        "x".repeat(60_000)
    );
    format!(
        "{}{}class long inherit v0, v1, v2, v3, v4 main {concat}",
        features(8, "string"),
        each(5, "", class)
    )
}

#[test]
fn archive_size_in_feature_structures() {
    refused(
        &(long_strings() + ", f6 = \"\". word w inherit long."),
        &["limit on archive size is 268435456 bytes", "`w`"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn archive_size_in_plans_and_defaults() {
    let words = each(2000, "", |i| {
        format!("class c{i}. word w{i} inherit wide, c{i} main x = a, x = b.\n")
    });
    let source = format!(
        "{}class wide default {}.\n{words}",
        macros(17, "@m & @m"),
        "r = @m16, r = @m16"
    );
    refused(
        &source,
        &["limit on archive size is 536870912 bytes of completion plans"],
    );
}

#[test]
fn thousands_of_errors_are_not_each_compared_with_every_name() {
    let atoms = each(20_000, ", ", |i| format!("atom{i}"));
    let uses = each(20_000, ", ", |i| format!("f0 = atum{i}"));
    refused(
        &format!(
            "type t = {{{atoms}}}. {}word w main {uses}.",
            features(1, "t")
        ),
        &["did you mean `atom0`", "more are not shown"],
    );
    let types = each(5000, "", |i| format!("type type{i} = [f: typo{i}].\n"));
    refused(
        &format!("{TYPES}{types}"),
        &["did you mean `type0`", "4950 more are not shown"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn size_of_one_structure() {
    let places = each(9, ", ", |i| format!("{}r = @m17", "q^".repeat(i)));
    let source = format!(
        "{}word w main {places}.",
        macros(17, "[r: @m, q: @m, x: a]").replace("[x: a]", "[x: a, lemma: form]")
    );
    refused(
        &source,
        &["limit on the size of one structure is 4000000 nodes", "`w`"],
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn text_of_neighbouring_macros() {
    let value = each(20, " | ", |i| format!("\"{i}{}\"", "x".repeat(60_000)));
    let folder = Folder::new();
    folder.write(
        "l.ibl",
        TYPES.to_owned() + &each(60, "", |i| format!("define m{i} = {value}.\n")),
    );
    folder
        .capped("build l.ibl -o l.iblx")
        .fails_with(&["from `m0` on", "limit on macro text is 64 MiB"]);
}
