//! Criterion benchmarks of each step: open, index search, completion and build.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

mod workload;

use criterion::{Criterion, criterion_group, criterion_main};
use ibl::Lexicon;
use ibl_compile::{Options, compile};
use ibl_format::fst::Fst;
use workload::{Workload, sources};

fn reading(criterion: &mut Criterion) {
    let workload = Workload::new();
    let lexicon = &workload.lexicon;
    let file = workload.lexicon.file().unwrap();
    criterion.bench_function("open/checked", |b| b.iter(|| Lexicon::open(file).unwrap()));
    criterion.bench_function("open/without checksums", |b| {
        b.iter(|| Lexicon::open_without_checksums(file).unwrap())
    });

    let forms = workload.values(&lexicon.query());
    let index = Fst::new(workload.index(&lexicon.query())).unwrap();
    let mut forms = forms.iter().cycle();
    let mut worker = lexicon.worker();
    criterion.bench_function("index search", |b| {
        b.iter(|| index.get(forms.next().unwrap().as_bytes()).unwrap())
    });
    for (name, query) in [
        ("completion/by plan", lexicon.query()),
        (
            "completion/from the pe-result",
            lexicon.query().plans(false),
        ),
        (
            "completion/with a filter",
            lexicon
                .query()
                .filter("syn^case = dat")
                .or_else(|_| lexicon.query().filter("syn^agr^case = dat"))
                .unwrap(),
        ),
    ] {
        criterion.bench_function(name, |b| {
            b.iter(|| workload.read(&mut worker, &query, forms.next().unwrap()))
        });
    }
}

fn building(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("build");
    let sources = sources();
    for threads in [1, 2] {
        let options = Options::default().threads(threads);
        group
            .sample_size(10)
            .bench_function(format!("{threads} threads"), |b| {
                b.iter(|| compile(&sources, &options).unwrap())
            });
    }
}

criterion_group!(steps, reading, building);
criterion_main!(steps);
