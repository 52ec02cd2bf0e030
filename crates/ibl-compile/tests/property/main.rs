//! Random lexicons that use the whole language, answered by the product and by a naive implementation.
//!
//! `IBL_SEEDS=1000..20000` selects other seeds than the usual ones. A failing case is shrunk and printed.

mod compare;
mod conformance;
mod delayed;
mod morphology;
mod naive;
mod random;
mod rows;
mod shrink;
mod sound_changes;

use compare::{Outcome, compare};
use ibl_compile::{Options, Partition, Sources, compile};
use ibl_inspect::Inspector;
use std::collections::BTreeMap;
use std::ops::Range;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("IBL_SEEDS") else {
        return 0..120;
    };
    let bounds = range
        .split_once("..")
        .and_then(|(start, end)| start.parse().ok().zip(end.parse().ok()));
    bounds
        .map(|(start, end)| start..end)
        .expect("IBL_SEEDS is a range such as 0..1000")
}

#[test]
fn lookup_equals_the_naive_implementation_with_and_without_plans_and_partitions() {
    let mut agreed = 0;
    let mut results = 0;
    let mut refused = 0;
    let mut too_large = 0;
    let mut split = BTreeMap::new();
    for seed in seeds() {
        let case = random::case(seed);
        match compare(&case) {
            Ok(agreement) => {
                agreed += 1;
                results += agreement.results;
                for way in agreement.split {
                    *split.entry(way).or_insert(0) += 1;
                }
            }
            Err(Outcome::Refused) => refused += 1,
            Err(Outcome::TooLarge) => too_large += 1,
            Err(Outcome::Differs(kind, _)) => {
                println!("seed {seed}: {kind}");
                let small = shrink::shrink(
                    case,
                    |case| matches!(compare(case), Err(Outcome::Differs(same, _)) if same == kind),
                );
                let Err(Outcome::Differs(_, details)) = compare(&small) else {
                    panic!("it fails only at times:\n{small}")
                };
                panic!("seed {seed}: {kind}\n{small}{details}");
            }
        }
    }
    println!(
        "{agreed} lexicons agree on {results} results, both refuse {refused}, {too_large} are too large"
    );
    println!("lexicons that a partition splits: {split:?}");
    let covered = agreed >= 2 * (refused + too_large) && split.len() == 2;
    assert!(
        covered || seeds().count() < 100,
        "too few cases were compared"
    );
}

#[test]
fn precedence_lists_equal_the_naive_ones() {
    let mut compared = 0;
    for seed in seeds() {
        let source = random::hierarchy(seed);
        let sources = Sources::from_text("case.ibl", &source);
        let naive = naive::Lexicon::build(&source);
        let built = compile(&sources, &Options::default().threads(1));
        assert_eq!(naive.is_ok(), built.is_ok(), "seed {seed}:\n{source}");
        let (Ok(naive), Ok(built)) = (naive, built) else {
            continue;
        };
        let lexicon = ibl::Lexicon::from_bytes(built.into_bytes()).unwrap();
        let inspector = Inspector::new(&lexicon).unwrap();
        for class in source
            .lines()
            .filter_map(|line| line.strip_prefix("class ")?.split(' ').next())
        {
            assert_eq!(
                inspector.cpl(class).unwrap(),
                naive.precedence_list(class).unwrap(),
                "seed {seed}:\n{source}"
            );
            compared += 1;
        }
    }
    assert!(
        compared >= 2 * seeds().count(),
        "only {compared} lists were compared"
    );
}

#[test]
fn the_same_source_gives_the_same_bytes_at_any_thread_count() {
    for seed in seeds().step_by(7) {
        let case = random::case(seed);
        let sources = Sources::from_text("case.ibl", case.source());
        for options in [
            Options::default(),
            Options::default().partition(Partition::Auto),
            Options::default().partition(Partition::Named(case.groups.clone())),
        ] {
            let build = |threads| {
                compile(&sources, &options.clone().threads(threads)).map(|built| built.into_bytes())
            };
            let [first, others @ ..] =
                [1, 2, 5].map(|threads| build(threads).map_err(|error| error.to_string()));
            assert!(
                others.iter().all(|other| *other == first),
                "seed {seed}:\n{case}"
            );
        }
    }
}
