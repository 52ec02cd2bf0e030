//! A query past each limit is refused by name, under a cap of 2 GB, and the next one is answered.

use crate::hostile::{TYPES, each, features, macros, paradigm, pigeons};
use crate::support::Folder;

/// The word `w` has no answer, and the query after it has.
#[track_caller]
fn unanswered(source: &str, flags: &str, limit: &str) {
    let folder = Folder::new();
    folder.write("l.ibl", format!("{source} word next main form = \"next\"."));
    folder.run("build", &["l.ibl", "-o", "l.iblx"]).ok();
    let ran = folder.capped(&format!("lookup l.iblx w next {flags}"));
    assert!(
        ran.stdout.starts_with("w\n") && ran.stdout.contains("\nnext"),
        "{:.200}",
        ran.stdout
    );
    ran.fails_with(&["`w`", limit]);
}

#[test]
#[ignore = "slow without optimisation"]
fn work_on_the_disjunctions_of_a_query() {
    let (types, apart) = pigeons();
    let types = types.replace("form: string", "form: string, x: digit");
    let filter = format!("(x = 0 or {apart})");
    let source = format!("{types}word w main form = \"w\", x = 1.");
    unanswered(
        &source,
        &format!("--where '{filter}' --select form"),
        "limit on work on interacting disjunctions",
    );
}

#[test]
fn rows_per_result() {
    let source = format!(
        "{}word w main form = \"w\", {}.",
        features(12, "digit"),
        each(12, ", ", |i| format!("f{i} = ~0"))
    );
    unanswered(
        &source,
        &format!("--select {}", each(12, ",", |i| format!("f{i}"))),
        "limit on rows per result is 1000000",
    );
}

#[test]
#[ignore = "slow without optimisation"]
fn bytes_in_the_answer_to_one_query() {
    let values = each(6, ", ", |i| format!("f{i} = ~0"));
    let types = features(6, "digit").replace("form: string", "form: string, long: string");
    let source = format!(
        "{types}word w main form = \"w\", long = \"{}\", {values}.",
        "x".repeat(60_000)
    );
    let limit = "limit on the answer to one query is 536870912 bytes";
    unanswered(&source, "--select f0,f1,f2,f3,f4,f5,long", limit);
}

#[test]
fn size_of_a_matrix() {
    let source = macros(17, "[r: @m] | [q: @m]") + "word w main form = \"w\", r = @m17.";
    unanswered(&source, "", "limit on the size of one matrix is 1000000");
}

#[test]
#[ignore = "slow without optimisation"]
fn results_of_one_lookup() {
    let words = each(41, "", |i| {
        format!("word w{i} inherit paradigm main form = \"w\".\n")
    });
    unanswered(
        &(paradigm(5) + &words),
        "--select form",
        "limit on results of one lookup is 4000000",
    );
}

#[test]
fn strings_of_one_lookup() {
    let class = format!(
        "class long main form = \"w\", concat(lemma, \"{}\", r^form).",
        "x".repeat(4000)
    );
    let joined = format!(
        "class longer inherit long main concat({}q^form).",
        "lemma, ".repeat(60)
    );
    let words = each(5000, "", |i| {
        format!("word w{i} inherit longer main lemma = \"{i:01000}\".\n")
    });
    unanswered(
        &format!("{TYPES}{class}{joined}{words}"),
        "--select q^form",
        "limit on results of one lookup",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_lookup_on_many_threads_fits_under_the_cap() {
    let folder = Folder::with_lexicon(&format!("{TYPES}word w main form = \"w\"."));
    folder.write("words", "w\n".repeat(50_000));
    let lookup = "lookup l.iblx --threads 256 --select form";
    let ran = folder.ibl_after("ulimit -v 200000; exec <words", lookup);
    assert_eq!(ran.ok(), "w\tw\n".repeat(50_000));
}

#[test]
fn work_on_one_search() {
    let folder = Folder::with_lexicon(&format!("{TYPES}word w main form = \"w\"."));
    let word = "x".repeat(30_000);
    folder
        .capped(&format!("lookup l.iblx {word} --fuzzy 30000"))
        .fails_with(&["`xxx", "limit on one search is 100000000 steps"]);
}
