//! Large input that has to work, and deep input on a small stack.

use crate::exercise::answers;
use crate::hostile::{TYPES, each, macros, paradigm};
use crate::support::Folder;
use ibl::Lexicon;

/// What a lookup of `w` prints with and without `--select`.
struct Found {
    rows: String,
    matrices: String,
}

/// Builds with `--check`, tries each command of `ibl-dump`, and looks `w` up.
fn works(source: &str, paths: &str, filter: &str) -> Found {
    let folder = Folder::with_lexicon(source);
    for command in [
        "verify", "index", "stats", "cpl w", "class w", "pe w", "graph",
    ] {
        assert_ne!(folder.ibl(&format!("dump l.iblx {command}")).ok(), "");
    }
    let filtered = |line: &str| folder.ibl(&format!("{line} --where '{filter}'")).ok();
    let rows = filtered(&format!("lookup l.iblx w --select {paths}"));
    assert_eq!(
        filtered(&format!("dump l.iblx table --select form,{paths}")),
        rows
    );
    Found {
        rows,
        matrices: filtered("lookup l.iblx w"),
    }
}

#[test]
fn a_chain_of_a_thousand_classes() {
    let chain = each(1000, "", |i| {
        format!("class c{} inherit c{i} default lemma = \"l{i}\".\n", i + 1)
    });
    let source =
        format!("{TYPES}class c0 main x = a. {chain}word w inherit c1000 main form = \"w\".");
    let Found { rows, matrices } = works(&source, "lemma,x", "()");
    assert_eq!(rows, "w\tl999\ta\n");
    assert!(matrices.contains("lemma: \"l999\""));
}

#[test]
fn a_list_of_a_thousand_members() {
    let source = format!(
        "{TYPES}word w main form = \"w\", l = <{}b>.",
        "a, ".repeat(999)
    );
    let Found { rows, matrices } = works(
        &source,
        &format!("l^{}first", "rest^".repeat(999)),
        "l != <>",
    );
    assert_eq!(rows, "w\tb\n");
    assert!(matrices.contains("<1000>: b"));
}

#[test]
fn a_type_of_ten_thousand_atoms() {
    let atoms = each(10_000, ", ", |i| format!("a{i}"));
    let source =
        format!("type t = {{{atoms}}}. type entry = [form: string, x: t, y: t]. root entry.");
    let Found { rows, matrices } = works(
        &(source + "word w main form = \"w\", x = ~a5, y != x."),
        "x",
        "y = a9999",
    );
    assert_eq!(rows.lines().count(), 9998);
    assert!(!rows.contains("\ta5\n"));
    assert!(matrices.contains("a4 | a6"));
}

fn a_paradigm(digits: usize) {
    let source = paradigm(digits) + "word w inherit paradigm main form = \"w\".";
    let Found { rows, matrices } = works(&source, &each(digits, ",", |i| format!("f{i}")), "()");
    let distinct: std::collections::HashSet<_> = rows.lines().collect();
    assert_eq!(
        [distinct.len(), matrices.matches("(word w)").count()],
        [10usize.pow(digits as u32); 2]
    );
}

#[test]
fn a_paradigm_of_a_thousand_elements() {
    a_paradigm(3);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_paradigm_of_a_hundred_thousand_elements() {
    a_paradigm(5);
}

/// An overflow ends the whole test program.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

fn compiled(source: String) -> Lexicon {
    let build = ibl_compile::compile(
        &ibl_compile::Sources::from_text("l.ibl", source),
        &Default::default(),
    );
    Lexicon::from_bytes(build.unwrap().bytes()).unwrap()
}

#[test]
fn the_deepest_structures_are_read_copied_compared_and_dropped_on_a_small_stack() {
    let path = format!("[{}r: @m]", "r^".repeat(3300));
    for (count, body) in [(3, &*path), (1990, "[x: b] | [r: @m]"), (1990, "~[r: ~@m]")] {
        let source = format!(
            "{}word w main form = \"w\", l = <{}a>, r = @m{count}.",
            macros(count, body),
            "a, ".repeat(4000)
        );
        on_a_small_stack(|| {
            let lexicon = compiled(source);
            let mut worker = lexicon.worker();
            let entry = worker.lookup("w").unwrap().next().unwrap();
            let structure = entry.structure().unwrap();
            assert_eq!(structure.clone(), structure);
            assert!(format!("{structure}").len() > 10_000);
            assert!(format!("{structure:#?}").len() > 10_000);
            assert!(structure.to_json().len() > 10_000);
            assert_eq!(ibl_inspect::verify::verify(&lexicon), Ok(()));
        });
    }
}

#[test]
fn the_deepest_queries_are_compiled_and_answered_on_a_small_stack() {
    on_a_small_stack(|| {
        let nested = |open: &str, inner: &str, close: &str| {
            format!("{}{inner}{}", open.repeat(198), close.repeat(198))
        };
        let lexicon =
            compiled(macros(40, &nested("[r: ", "@m", "]")) + "word w main form = \"w\".");
        let mut worker = lexicon.worker();
        for filter in [
            format!("r = {}", nested("[x: a | b] & [r: ", "@m40", "]")),
            nested("(x = b or ", "x = a", ")"),
            nested("not ", "x = a", ""),
            format!("{}x = a, l != <{}a>", "r^".repeat(4000), "a, ".repeat(4000)),
        ] {
            let query = lexicon.query().filter(&filter).unwrap();
            let entry = worker.find(&query, "w").unwrap().next().unwrap();
            assert!(entry.structure().is_ok());
        }
        let columns = lexicon.select(&vec!["lemma"; 50_000]).unwrap();
        let entry = worker.lookup("w").unwrap().next().unwrap();
        entry
            .rows(&columns, |row| assert_eq!(row.len(), 50_000))
            .unwrap();
        assert!(lexicon.query().filter(&"(".repeat(100_000)).is_err());
        assert!(answers(&lexicon).iter().any(Result::is_ok));
    });
}

#[test]
#[ignore = "slow without optimisation"]
fn a_dense_source_of_62_megabytes_builds_in_under_2_gigabytes() {
    let folder = crate::support::Folder::new();
    let start =
        "type b = {x, y}. type entry = [form: string, a: b]. root entry. word w main form = \"w\"";
    folder.write(
        "l.ibl",
        format!("{start}{} default a = y.", ",a=x".repeat(15_500_000)),
    );
    folder.capped("build l.ibl -o l.iblx --strip").ok();
    assert_eq!(folder.ibl("lookup l.iblx w --select a").ok(), "w\tx\n");
}
