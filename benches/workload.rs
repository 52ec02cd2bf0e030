//! The lexicon and the queries that the benchmarks run on.

use ibl::{Lexicon, Path, Query, Worker};
use ibl_compile::{Options, Sources, compile};

use std::hint::black_box;

/// The file that `IBL_BENCH_SOURCE` names, or the bundled German lexicon.
pub fn sources() -> Sources {
    let bundled = || concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/german/german.ibl").into();
    Sources::from_file(std::env::var_os("IBL_BENCH_SOURCE").unwrap_or_else(bundled))
}

/// A mapped archive of the [`sources`].
pub struct Workload {
    pub lexicon: Lexicon,
    lemma: Path,
    part_of_speech: Path,
    _folder: tempfile::TempDir,
}

impl Workload {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("lexicon.iblx");
        compile(&sources(), &Options::default().strip(true).guessing(false))
            .unwrap()
            .write(&file)
            .unwrap();
        let lexicon = Lexicon::open(file).unwrap();
        let part_of_speech = lexicon
            .path("syn^pos")
            .or_else(|_| lexicon.path("syn^cat"))
            .or_else(|_| lexicon.path("syn^tag"))
            .unwrap();
        Workload {
            lemma: lexicon.path("lemma").unwrap(),
            part_of_speech,
            lexicon,
            _folder: folder,
        }
    }

    /// The bytes of a key's fst.
    pub fn index(&self, query: &Query) -> &[u8] {
        let index = self.lexicon.archive().tables.index.key(query.key_number());
        index.unwrap().fst_bytes().unwrap()
    }

    /// Every value of a key once, in a fixed random order.
    pub fn values(&self, query: &Query) -> Vec<String> {
        let index = self.lexicon.archive().tables.index.key(query.key_number());
        let mut stream = index.unwrap().values(b"").unwrap();
        let mut values = Vec::new();
        while let Some((value, _)) = stream.advance().unwrap() {
            values.push(String::from_utf8(value.to_vec()).unwrap());
        }
        values.sort_by_cached_key(|value| {
            std::hash::BuildHasher::hash_one(
                &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new(),
                value,
            )
        });
        // Copied in their new order, so that reading the queries misses no cache.
        values.clone()
    }

    /// Looks a word up, reads the lemma and part of speech of every result, and counts the results.
    #[inline]
    pub fn read(&self, worker: &mut Worker, query: &Query, word: &str) -> usize {
        let entries = worker.find(query, word).unwrap();
        let count = entries.len();
        for entry in entries {
            black_box((
                entry.get(&self.lemma).unwrap(),
                entry.get(&self.part_of_speech).unwrap(),
            ));
        }
        count
    }
}
