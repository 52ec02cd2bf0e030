//! Asks a lexicon in every way that there is, whatever is in it. The archive's fuzz target uses this too.

use clap::Parser;
use ibl::{Entries, Error, Lexicon, Path, Selection};
use ibl_analyze::{Analyzer, Place};
use ibl_format::FeatureId;

/// The commands of `ibl-dump` that need one archive, with names from `fixtures/trust/small.ibl`.
pub const DUMPS: [&[&str]; 13] = [
    &[],
    &[
        "table",
        "--select",
        "form,lemma,head^agr^case",
        "--where",
        "head^agr = @oblique",
    ],
    &["index"],
    &["index", "--key", "lemma"],
    &["stats", "--json"],
    &["cpl", "Hutchen/clip"],
    &["class", "Hut"],
    &["class", "Hutchen/clip"],
    &["pe", "Zug"],
    &["explain", "Hüte"],
    &["explain", "--lemma", "Hutchen"],
    &["graph"],
    &["graph", "Zug"],
];

/// What `ibl-dump` prints, or the message that it fails with.
pub fn dump(lexicon: &Lexicon, name: &str, command: &[&str]) -> Result<Vec<u8>, String> {
    let arguments = ibl_cli::dump::Arguments::parse_from([&["ibl-dump", name], command].concat());
    let mut out = Vec::new();
    ibl_cli::dump::show(lexicon, arguments, &mut out)
        .map(|()| out)
        .map_err(|failure| failure.to_string())
}

/// Some paths of a lexicon, the shortest first.
fn paths(lexicon: &Lexicon) -> Vec<String> {
    let schema = &lexicon.archive().schema;
    let mut paths = vec![Vec::new()];
    for at in 0..8 {
        let Some(path) = paths.get(at).cloned() else {
            break;
        };
        let features = schema.feature_rows(schema.type_at(&path).domain).take(8);
        paths.extend(features.map(|feature| [&path[..], &[FeatureId(feature)]].concat()));
    }
    paths
        .iter()
        .skip(1)
        .take(14)
        .map(|path| schema.path_text(path))
        .collect()
}

/// Reads entries in every way, and notes what comes of it.
struct Reader {
    paths: Vec<Path>,
    selection: Option<Selection>,
    answers: Vec<Result<String, Error>>,
}

impl Reader {
    fn note<T: std::fmt::Debug>(&mut self, answer: Result<T, Error>) {
        self.answers
            .push(answer.map(|answer| format!("{answer:?}")));
    }

    /// Reads a few entries in full, and gives their keys.
    fn read(&mut self, entries: Result<Entries<'_>, Error>) -> Vec<String> {
        self.note(entries.clone().map(|entries| entries.len()));
        let mut keys = Vec::new();
        for entry in entries.into_iter().flatten().take(2) {
            self.note(entry.word());
            self.note(
                entry
                    .structure()
                    .map(|matrix| (matrix.to_string(), matrix.to_json())),
            );
            let values: Vec<_> = self.paths.iter().map(|path| entry.get(path)).collect();
            if let Some(Ok(first)) = values.first() {
                keys.extend(first.as_str().map(str::to_owned));
            }
            for value in values {
                self.note(value);
            }
            if let Some(selection) = self.selection.clone() {
                let mut count = 0;
                let mut lines = Vec::new();
                let written = entry.write_rows(&selection, b"", &mut lines);
                self.answers
                    .push(written.map(|()| String::from_utf8_lossy(&lines).into_owned()));
                let counted = entry.rows(&selection, |_| count += 1);
                self.note(counted.map(|()| count));
            }
        }
        keys
    }
}

/// Every answer and every error, in order.
pub fn answers(lexicon: &Lexicon) -> Vec<Result<String, Error>> {
    let mut names = paths(lexicon);
    names.retain(|name| lexicon.path(name).is_ok());
    let mut reader = Reader {
        paths: names.iter().flat_map(|name| lexicon.path(name)).collect(),
        selection: lexicon.select(&names[..names.len().min(6)]).ok(),
        answers: Vec::new(),
    };
    let mut worker = lexicon.worker();
    let plain = lexicon.query();

    let mut words = vec!["ala".to_owned()];
    for word in 0..lexicon.words().min(5) {
        let mut keys = reader.read(worker.word(word, &plain));
        words.extend(keys.pop());
    }
    words.truncate(2);
    reader.note(lexicon.keys());

    let filter = "head^agr = @plural | [case: nom], not umlaut(lemma, form)";
    for query in [
        Ok(lexicon.query()),
        Ok(lexicon.query().fold_case(true).fuzzy(1).limit(1)),
        lexicon.query().filter(filter),
        lexicon.query().prefix(true).limit(1).key("lemma"),
    ] {
        match query {
            Ok(query) => {
                worker.look_ahead(&query, &words);
                for word in &words {
                    reader.read(worker.find(&query, word));
                }
            }
            Err(error) => reader.answers.push(Err(error)),
        }
    }

    if let Ok(selection) = lexicon.select(&["lemma", "head^agr^case"]) {
        for word in &words {
            let mut lines = Vec::new();
            for entry in worker.find(&plain, word).into_iter().flatten().take(9) {
                _ = entry.rows(&selection, |_| {});
            }
            worker.look_ahead(&plain, &[word]);
            worker.write_directly(&plain, &selection, word.as_bytes(), &mut lines);
            reader.note(Ok(lines));
        }
    }

    // `verify` does not compare the plans with the pe-results, so an error here says nothing against it.
    let without_plans = lexicon.query().plans(false);
    let completed = worker.word(0, &without_plans);
    reader.note(Ok(completed.map(|entries| entries.len()).ok()));
    reader.note(worker.next_token(&plain, &mut "à la carte"));

    for word in lexicon.all_words().take(12).skip(9) {
        reader.read(word.and_then(|word| worker.word_at(&plain, word)));
    }
    reader.read(worker.lookup("Hüteler"));
    reader.note(analyses(lexicon));
    reader.answers
}

/// A token of each origin, with its best readings and the other forms of the best.
fn analyses(lexicon: &Lexicon) -> Result<Vec<String>, Error> {
    let mut worker = Analyzer::new(lexicon.clone())?.worker();
    let mut shown = Vec::new();
    for token in [
        "Hut",
        "hüte",
        "Huete",
        "Hutchenzüge",
        "Zug-Hut",
        "Krüge",
        "ging",
    ] {
        let readings = worker.analyze(token, Place::after("ging"), 2)?.to_vec();
        let forms = worker.forms(&readings[0])?;
        shown.extend(readings.iter().chain(&forms).map(ToString::to_string));
    }
    Ok(shown)
}
