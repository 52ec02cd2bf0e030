use crate::error::{Error, counted};
use crate::formats::{self, Found, Order, Reader};
use crate::gather::is_source;
use crate::rows::Rows;
use crate::tags::{Kind, Schema};
use crate::{Options, emit, infer};
use ibl_input::Input;
use std::path::{Path, PathBuf};

/// The suffixes of compressed files, in lower case.
pub(crate) const COMPRESSED: [&str; 3] = ["gz", "xz", "zst"];

/// Collects the rows of any number of tables, and infers one lexicon from them.
///
/// After an error, some rows of the file that failed may have been added, so the importer is given up with it.
pub struct Importer {
    options: Options,
    rows: Rows,
    order: Option<Order>,
    /// For each file, its tag set and the number of tags known after it.
    tag_sets: Vec<(Kind, usize)>,
    report: Report,
}

/// What there is to tell the user about an import, one sentence at a time.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// What was detected in each file, and how large the result is.
    pub notes: Vec<String>,
    /// Rows that were skipped, and parts of tags that have no feature.
    pub warnings: Vec<String>,
    /// The `.info` files that were read beside Morfologik dictionaries.
    pub info_files: Vec<PathBuf>,
}

impl Importer {
    /// Starts with no rows.
    pub fn new(options: &Options) -> Self {
        let (rows, report) = Default::default();
        Self {
            options: options.clone(),
            rows,
            order: None,
            tag_sets: Vec::new(),
            report,
        }
    }

    /// Adds a table, a CoNLL-U treebank, or a Morfologik dictionary whose `.info` file lies beside it. The file may be
    /// compressed, and `-` is standard input.
    ///
    /// # Errors
    ///
    /// The file cannot be read, its columns cannot be told apart, or it has bad rows that are not to be skipped.
    pub fn add_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.add_input(Input::open(path.as_ref())?, path.as_ref())
    }

    /// Adds a table or treebank from the bytes of its file. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// Those of [`add_file`](Self::add_file).
    pub fn add_table(self, name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let input = Input::from_reader(name, bytes)?;
        self.read(name, |reader| reader.read_text(input))
    }

    /// Adds a Morfologik dictionary from the bytes of its `.dict` file and the text of its `.info` file.
    ///
    /// # Errors
    ///
    /// Either is malformed, or the dictionary has bad entries that are not to be skipped.
    pub fn add_dictionary(self, name: &str, dictionary: &[u8], info: &str) -> Result<Self, Error> {
        self.read(name, |reader| {
            formats::read_dictionary(reader, dictionary, &format!("the .info of {name}"), info)
        })
    }

    /// Infers the hierarchy, and gives it as IBL source.
    pub fn finish(self) -> (String, Report) {
        let Self {
            options,
            rows,
            tag_sets,
            mut report,
            ..
        } = self;
        let Rows {
            mut words,
            tags,
            rows,
            ..
        } = rows;
        words.close();
        let schema = Schema::new(&tags, &tag_sets, options.tags.is_none());
        if !matches!(&options.tags, Some(tags) if matches!(tags.0, Kind::Opaque)) {
            report.warnings.extend(schema.unknown_parts());
        }
        let infer = || infer::infer(rows, &words, &schema);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if options.threads == 0 {
            cores
        } else {
            options.threads.min(cores)
        };
        let categories = match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(infer),
            Err(_) => infer(),
        };
        let (source, summary) = emit::write(&categories, &schema);
        report.notes.push(format!("inferred {summary}"));
        (source, report)
    }

    pub(crate) fn add_input(mut self, input: Input<'_>, path: &Path) -> Result<Self, Error> {
        let name = input.name().to_owned();
        if !input.head().starts_with(formats::MAGIC) {
            let is_source = is_source(input.head(), &self.options);
            let advice = |error| {
                if is_source {
                    Error::new(&name, "this is IBL source; ibl-build reads it")
                } else {
                    error
                }
            };
            return self
                .read(&name, |reader| reader.read_text(input))
                .map_err(advice);
        }
        let info_path = info_path(path).map_err(|cause| Error::new(&name, cause))?;
        // Properties files are often in Latin-1, but only in their comments.
        let info = Input::open(&info_path)?.into_text(Some("windows-1252"))?;
        let bytes = input.into_bytes()?;
        self.report.info_files.push(info_path.clone());
        self.read(&name, |reader| {
            formats::read_dictionary(reader, &bytes, &info_path.display().to_string(), &info)
        })
    }

    fn read(
        mut self,
        name: &str,
        read: impl FnOnce(&mut Reader<'_>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let Self {
            options,
            rows,
            order,
            tag_sets,
            report,
        } = &mut self;
        let first_row = rows.start_file();
        let mut reader = Reader {
            name: name.to_owned(),
            options,
            rows,
            order,
            found: Found::default(),
        };
        read(&mut reader)?;
        report.warnings.extend(reader.check_bad_rows()?);
        let Found {
            mut format,
            tags: implied,
            good,
            ..
        } = reader.found;
        let given = options.tags.as_ref().map(|tags| tags.0.clone());
        let kind = given
            .or(implied)
            .unwrap_or_else(|| Kind::detect(&rows.rows[first_row..], &rows.tags));
        format.extend((good > 0).then(|| kind.description().to_owned()));
        report.notes.push(format!(
            "{name}: {}; {}",
            counted(good, "row"),
            format.join("; ")
        ));
        tag_sets.push((kind, rows.tags.len()));
        Ok(self)
    }
}

/// `german.dict` and `german.dict.gz` go with `german.info`, which may be compressed too.
fn info_path(dictionary: &Path) -> Result<PathBuf, String> {
    if dictionary == Path::new("-") {
        return Err(
            "a Morfologik dictionary needs the .info file beside it, so give its path".into(),
        );
    }
    let plain = without_compression(dictionary).with_extension("info");
    let compressed = COMPRESSED.map(|suffix| plain.with_added_extension(suffix));
    let found = [&plain]
        .into_iter()
        .chain(&compressed)
        .find(|path| path.exists())
        .cloned();
    found.ok_or_else(|| {
        format!(
            "a Morfologik dictionary needs its .info file, and {} is missing",
            plain.display()
        )
    })
}

pub(crate) fn without_compression(path: &Path) -> PathBuf {
    let is_compressed = path.extension().is_some_and(|own| {
        COMPRESSED
            .iter()
            .any(|suffix| own.eq_ignore_ascii_case(suffix))
    });
    if is_compressed {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}
