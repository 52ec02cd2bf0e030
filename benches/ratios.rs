//! The library's lookups beside a bare `fst::Map::get`, taking turns in one run.

mod workload;

use std::hint::black_box;
use std::time::Instant;
use workload::Workload;

const ROUNDS: usize = 5;
/// How many forms are looked up without plans, which can take a hundred times as long.
const SLOW_FORMS: usize = 5000;

fn main() {
    let workload = Workload::new();
    let lexicon = &workload.lexicon;
    let plain = lexicon.query();
    let by_lemma = lexicon.query().key("lemma").unwrap();
    let dative = plain
        .clone()
        .filter("syn^case = dat")
        .or_else(|_| plain.clone().filter("syn^agr^case = dat"))
        .or_else(|_| plain.clone().filter(r#"syn^tag = "NNS""#))
        .unwrap();
    let forms = workload.values(&plain);
    let lemmas = workload.values(&by_lemma);
    let map = fst::Map::new(workload.index(&plain)).unwrap();
    let without_plans = plain.clone().plans(false);

    // Each pass gives the number that its time is divided by.
    let pass = |query, words: &[String]| {
        let mut worker = lexicon.worker();
        words
            .iter()
            .map(|word| workload.read(&mut worker, query, word))
            .sum::<usize>()
    };
    let batched = || {
        let mut worker = lexicon.worker();
        for words in forms.chunks(ibl::Worker::LOOK_AHEAD) {
            worker.look_ahead(&plain, words);
            for word in words.iter() {
                workload.read(&mut worker, &plain, word);
            }
        }
        forms.len()
    };
    let per_form = |_| forms.len();
    let passes: [(&str, &dyn Fn() -> usize); 7] = [
        ("bare fst::Map::get, per form", &|| {
            forms
                .iter()
                .filter(|form| black_box(map.get(form)).is_some())
                .count()
        }),
        ("lookup, per form", &|| per_form(pass(&plain, &forms))),
        ("lookup with look-ahead, per form", &batched),
        ("lookup with a filter, per form", &|| {
            per_form(pass(&dative, &forms))
        }),
        ("lookup without plans, per form", &|| {
            let some = &forms[..forms.len().min(SLOW_FORMS)];
            pass(&without_plans, some);
            some.len()
        }),
        ("lookup, per result", &|| pass(&plain, &forms)),
        ("lookup by lemma, per result", &|| pass(&by_lemma, &lemmas)),
    ];
    let mut times = passes.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for ((_, pass), times) in passes.iter().zip(&mut times) {
            let start = Instant::now();
            let count = pass();
            times.push(start.elapsed().as_secs_f64() * 1e9 / count as f64);
        }
    }
    let medians =
        times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    println!(
        "{} forms, {} lemmas, median of {ROUNDS} rounds",
        forms.len(),
        lemmas.len()
    );
    println!("{:36} {:>6} {:>8} {:>9}", "", "ns", "/ fst", "/ lookup");
    for ((name, _), time) in passes.iter().zip(medians) {
        let lookup = medians[if name.ends_with("per result") { 5 } else { 1 }];
        println!(
            "{name:36} {time:6.0} {:8.2} {:9.2}",
            time / medians[0],
            time / lookup
        );
    }
}
