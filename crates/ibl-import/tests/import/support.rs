use ibl::Lexicon;
use ibl_compile::Sources;
use ibl_import::{Error, Importer, Options, Report};

pub struct Imported {
    pub source: String,
    pub report: Report,
}

pub fn try_import(table: impl AsRef<[u8]>, options: &Options) -> Result<Imported, Error> {
    Importer::new(options)
        .add_table("t.tsv", table.as_ref())
        .map(Imported::from)
}

#[track_caller]
pub fn import(table: impl AsRef<[u8]>) -> Imported {
    try_import(table, &Options::default()).unwrap()
}

#[track_caller]
pub fn refusal(table: impl AsRef<[u8]>) -> String {
    try_import(table, &Options::default())
        .err()
        .expect("the table is refused")
        .to_string()
}

pub fn form_first() -> Options {
    Options::default().columns("form,lemma,tag".parse().unwrap())
}

impl From<Importer> for Imported {
    fn from(importer: Importer) -> Self {
        let (source, report) = importer.finish();
        Self { source, report }
    }
}

impl Imported {
    /// Sorted, with `|` between form, lemma and tag.
    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        self.select(&["form", "lemma", "syn^tag"], "()")
    }

    #[track_caller]
    pub fn select(&self, paths: &[&str], filter: &str) -> Vec<String> {
        rows(
            &build(&Sources::from_text("t.ibl", &self.source), false),
            paths,
            filter,
        )
    }

    /// The definition that starts with this text.
    #[track_caller]
    pub fn definition(&self, start: &str) -> &str {
        let at = self
            .source
            .find(&format!("\n{start}"))
            .unwrap_or_else(|| panic!("no {start} in {}", self.source));
        self.source[at + 1..]
            .split_inclusive(".\n")
            .next()
            .unwrap()
            .trim_end()
    }
}

#[track_caller]
pub fn build(sources: &Sources, check: bool) -> Lexicon {
    let options = ibl_compile::Options::default().strip(true).check(check);
    let build = ibl_compile::compile(sources, &options).unwrap_or_else(|error| panic!("{error}"));
    assert!(build.warnings().is_empty(), "{}", build.warnings()[0]);
    Lexicon::from_bytes(build.into_bytes()).unwrap()
}

/// Duplicates are kept, so that a row which two elements give is noticed.
pub fn rows(lexicon: &Lexicon, paths: &[&str], filter: &str) -> Vec<String> {
    let selection = lexicon.select(paths).unwrap();
    let query = lexicon.query().filter(filter).unwrap();
    let mut worker = lexicon.worker();
    let mut rows = Vec::new();
    for word in 0..lexicon.words() {
        for entry in worker.word(word, &query).unwrap() {
            let add = |row: &[Option<&str>]| {
                rows.push(
                    row.iter()
                        .map(|cell| cell.unwrap_or("(open)"))
                        .collect::<Vec<_>>()
                        .join("|"),
                )
            };
            entry.rows(&selection, add).unwrap();
        }
    }
    rows.sort();
    rows
}
