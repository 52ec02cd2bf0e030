//! The classes `Stack`, `Token` and `Reading`.

use crate::analysis::{Analysis, Analyzers};
use crate::build::build_error;
use crate::error::{Result, guard, in_path, raise, wrong_type};
use crate::values::{self, Source};
use crate::{columns, html, pickling, tagged};
use ibl::Structure;
use ibl_analyze::{Analyzer, Hidden, Place};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString, PyTuple};
use std::path::PathBuf;
use std::sync::Arc;

/// A lexicon with a user's words over it and readings hidden from it, from `Lexicon.stack`. It is immutable.
#[pyclass(module = "ibl_lexicon", frozen, weakref)]
pub(crate) struct Stack {
    /// The `Lexicon` at the bottom.
    #[pyo3(get)]
    base: Py<PyAny>,
    analyzers: Arc<Analyzers>,
}

/// A word, number or sign of a text, with its readings.
#[pyclass(module = "ibl_lexicon", frozen)]
pub(crate) struct Token {
    /// The offset of its first character in the text.
    #[pyo3(get)]
    start: usize,
    /// The offset after its last character.
    #[pyo3(get)]
    end: usize,
    /// Never empty.
    readings: Vec<Py<Reading>>,
}

/// What a token may be. It reads like a mapping from the paths of its entry to their values.
#[pyclass(module = "ibl_lexicon", frozen, mapping)]
pub(crate) struct Reading {
    stack: Py<Stack>,
    analysis: Arc<Analysis>,
    /// With the token and `rank`, this brings the reading back in another process.
    place: Place,
    rank: usize,
    reading: ibl_analyze::Reading,
}

/// A lexicon above the base in a pickle: its path, or its bytes if it was built in memory, and its fingerprint.
type Pickled<'py> = (Option<PathBuf>, Option<Bound<'py, PyBytes>>, u64);
/// A form, a lemma and a tag.
type HiddenRow = (String, String, Option<String>);

/// `where`, which PyO3's own message would call `r#where`.
pub(crate) fn description<'a>(argument: Option<&'a Bound<'_, PyAny>>) -> Result<Option<&'a str>> {
    let Some(argument) = argument else {
        return Ok(None);
    };
    let text = argument
        .cast::<PyString>()
        .map_err(|_| wrong_type("`where`", "a str", argument))?;
    Ok(Some(text.to_str()?))
}

impl Stack {
    pub fn new(base: Py<PyAny>, analyzers: Arc<Analyzers>) -> Self {
        Stack { base, analyzers }
    }

    fn over_same_base(&self, py: Python<'_>, stack: ibl_analyze::Stack) -> Result<Self> {
        let analyzers = Arc::new(Analyzers::new(Analyzer::new(stack)?));
        Ok(Stack::new(self.base.clone_ref(py), analyzers))
    }

    fn lexicons(&self) -> &ibl_analyze::Stack {
        self.analyzers.plain.analyzer.stack()
    }
}

#[pymethods]
impl Stack {
    /// The best lemma of each word, with the GIL released. A missing value, such as None or NaN, gives None.
    ///
    /// Each word stands alone. With `cache=False`, a word that comes again is analysed again.
    #[pyo3(signature = (words, *, r#where=None, cache=true))]
    pub fn lemmatize<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        r#where: Option<&Bound<'py, PyAny>>,
        cache: bool,
    ) -> Result<Bound<'py, PyList>> {
        guard(|| {
            self.analyzers
                .with_filter(description(r#where)?)?
                .lemmatize(&columns::listed(words)?, cache)
        })
    }

    /// The tokens of a text, each with its best `top` readings, or with all for None. The GIL is released.
    #[pyo3(signature = (text, *, top=Some(1), r#where=None))]
    pub fn analyze(
        this: &Bound<'_, Self>,
        text: &Bound<'_, PyAny>,
        top: Option<i64>,
        r#where: Option<&Bound<'_, PyAny>>,
    ) -> Result<Vec<Token>> {
        guard(|| {
            let py = this.py();
            let text = text
                .cast::<PyString>()
                .map_err(|_| wrong_type("the text", "a str", text))?;
            let analysis = this.get().analyzers.with_filter(description(r#where)?)?;
            let mut tokens = Vec::new();
            for token in analysis.analyze(py, text.to_str()?, top)? {
                let mut readings = Vec::new();
                for (rank, reading) in token.readings.into_iter().enumerate() {
                    let stack = this.clone().unbind();
                    let analysis = analysis.clone();
                    readings.push(Py::new(
                        py,
                        Reading {
                            stack,
                            analysis,
                            place: token.place,
                            rank,
                            reading,
                        },
                    )?);
                }
                tokens.push(Token {
                    start: token.offsets.start,
                    end: token.offsets.end,
                    readings,
                });
            }
            Ok(tokens)
        })
    }

    /// One reading for each token that another program has found and tagged.
    fn _choose(this: &Bound<'_, Self>, tokens: Vec<tagged::Token>) -> Result<Vec<Reading>> {
        guard(|| {
            let analysis = &this.get().analyzers.plain;
            let chosen = analysis.with_worker(|worker| {
                tagged::choose(this.py(), this.get().lexicons(), worker, &tokens)
            })?;
            let reading = |chosen: tagged::Chosen| Reading {
                stack: this.clone().unbind(),
                analysis: analysis.clone(),
                place: chosen.place,
                rank: chosen.rank,
                reading: chosen.reading,
            };
            Ok(chosen.into_iter().map(reading).collect())
        })
    }

    /// This stack with further files, and the warnings about them.
    fn _extended(
        &self,
        py: Python<'_>,
        add: Vec<PathBuf>,
        hide: Vec<PathBuf>,
    ) -> Result<(Self, Vec<String>)> {
        let extend = || {
            let options = ibl_import::Options::default().threads(1);
            let mut stack = self.lexicons().clone();
            let mut warnings = Vec::new();
            let mut report;
            for path in &add {
                (stack, report) = ibl_import::stack_with(stack, path, &options)?;
                warnings.append(&mut report.warnings);
            }
            for path in &hide {
                (stack, report) = ibl_import::stack_without(stack, path, &options)?;
                warnings.append(&mut report.warnings);
            }
            Ok::<_, ibl_import::Error>((stack, warnings))
        };
        guard(|| {
            let (stack, warnings) = py.detach(extend).map_err(build_error)?;
            Ok((self.over_same_base(py, stack)?, warnings))
        })
    }

    /// This stack with what a pickle holds. The lexicons are in the order from the bottom up.
    fn _restored(
        &self,
        py: Python<'_>,
        lexicons: Vec<Pickled<'_>>,
        hidden: Vec<HiddenRow>,
    ) -> Result<Self> {
        guard(|| {
            let mut stack = self.lexicons().clone();
            for (path, bytes, fingerprint) in lexicons {
                let lexicon = match &path {
                    Some(path) => ibl::Lexicon::open(path)?,
                    None => ibl::Lexicon::from_bytes(
                        bytes.as_ref().map_or(&[][..], |bytes| bytes.as_bytes()),
                    )?,
                };
                if lexicon.fingerprint() != fingerprint {
                    let path = path.unwrap_or_default();
                    let message = format!(
                        "{}: the file has other content than when the stack was pickled",
                        path.display()
                    );
                    return Err(raise::FingerprintError::new_err(message).into());
                }
                stack = stack.with(lexicon);
            }
            let hidden = hidden
                .iter()
                .map(|(form, lemma, tag)| Hidden::new(form, lemma, tag.as_deref()));
            self.over_same_base(py, stack.without(hidden))
        })
    }

    /// The reading at a rank, for a pickle.
    fn _reading(
        this: &Bound<'_, Self>,
        token: &str,
        place: u64,
        filter: Option<&str>,
        rank: usize,
    ) -> Result<Reading> {
        guard(|| {
            let analysis = this.get().analyzers.with_filter(filter)?;
            let place = Place::from_number(place);
            let reading = analysis.with_worker(|worker| {
                Result::Ok(worker.analyze(token, place, rank + 1)?.get(rank).cloned())
            })?;
            let reading = reading.ok_or_else(|| {
                raise::FingerprintError::new_err("the lexicon no longer gives the pickled reading")
            })?;
            Ok(Reading {
                stack: this.clone().unbind(),
                analysis,
                place,
                rank,
                reading,
            })
        })
    }

    /// What `_restored` takes. With `whole`, every lexicon is given as its bytes.
    fn _layers<'py>(&self, py: Python<'py>, whole: bool) -> (Vec<Pickled<'py>>, Vec<HiddenRow>) {
        let mut lexicons = Vec::new();
        for lexicon in self.lexicons().lexicons().iter().rev().skip(1) {
            let path = lexicon.file().filter(|_| !whole).map(PathBuf::from);
            let bytes = path
                .is_none()
                .then(|| PyBytes::new(py, lexicon.archive().container.bytes()));
            lexicons.push((path, bytes, lexicon.fingerprint()));
        }
        let mut hidden = Vec::new();
        for row in self.lexicons().hidden() {
            hidden.push((
                row.form().into(),
                row.lemma().into(),
                row.tag().map(Into::into),
            ));
        }
        (lexicons, hidden)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickling::Reduced<'py>> {
        let (lexicons, hidden) = self._layers(py, false);
        pickling::call(py, "stack", (&self.base, lexicons, hidden))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let added = self.lexicons().lexicons().len() - 1;
        let hidden = self.lexicons().hidden().len();
        Ok(format!(
            "<Stack over {}: {added} added, {hidden} hidden>",
            self.base.bind(py).repr()?
        ))
    }
}

impl Token {
    fn best(&self) -> &ibl_analyze::Reading {
        &self.readings[0].get().reading
    }
}

#[pymethods]
impl Token {
    #[new]
    fn new(start: usize, end: usize, readings: Vec<Py<Reading>>) -> PyResult<Self> {
        if readings.is_empty() {
            return Err(raise::QueryError::new_err(
                "a token has at least one reading",
            ));
        }
        Ok(Token {
            start,
            end,
            readings,
        })
    }

    /// The token as it is written.
    #[getter]
    fn text(&self) -> &str {
        self.best().form()
    }

    /// The lemma of its best reading.
    #[getter]
    fn lemma(&self) -> &str {
        self.best().lemma()
    }

    /// The tag of its best reading.
    #[getter]
    fn tag(&self) -> Option<&str> {
        self.best().tag()
    }

    /// Where its best reading comes from.
    #[getter]
    fn origin(&self) -> &'static str {
        self.best().origin().as_str()
    }

    /// Its readings, best first. There is at least one.
    #[getter]
    fn readings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.readings)
    }

    fn __getnewargs__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(usize, usize, Bound<'py, PyTuple>)> {
        Ok((self.start, self.end, self.readings(py)?))
    }

    fn __eq__(&self, other: &Self) -> bool {
        let own = self.readings.iter().map(|reading| &reading.get().reading);
        let others = other.readings.iter().map(|reading| &reading.get().reading);
        self.start == other.start && self.end == other.end && own.eq(others)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!(
            "<Token {}:{} {}>",
            self.start,
            self.end,
            summary(py, self.best())?
        ))
    }
}

fn summary(py: Python<'_>, reading: &ibl_analyze::Reading) -> PyResult<String> {
    let form = PyString::new(py, reading.form()).repr()?;
    let lemma = PyString::new(py, reading.lemma()).repr()?;
    Ok(format!(
        "{form}: {lemma} {} {}",
        reading.tag().unwrap_or("_"),
        reading.origin()
    ))
}

impl Reading {
    /// What `read` makes of its entry, if it has one.
    fn view<T>(&self, read: impl FnOnce(ibl::Entry<'_>) -> Result<T>) -> Result<Option<T>> {
        self.analysis
            .with_worker(|worker| worker.entry(&self.reading)?.map(read).transpose())
    }
}

impl Source for Reading {
    fn lexicon(&self) -> &ibl::Lexicon {
        let stack = self.analysis.analyzer.stack();
        self.reading
            .lexicon()
            .map_or(stack.base(), |place| &stack.lexicons()[place])
    }

    fn structure(&self, _: Python<'_>) -> Result<Option<Structure>> {
        self.view(|entry| Ok(entry.structure()?))
    }

    fn leaf<'py>(&self, py: Python<'py>, path: &str) -> Result<Option<Bound<'py, PyAny>>> {
        let path = self.lexicon().path(path).map_err(in_path)?;
        Ok(self
            .view(|entry| values::leaf(py, entry.get(&path)?))?
            .flatten())
    }

    fn allows(&self, _: Python<'_>, description: &str) -> Result<bool> {
        let mut worker = self.analysis.analyzer.clone().filter(description)?.worker();
        Ok(worker.entry(&self.reading)?.is_some())
    }
}

#[pymethods]
impl Reading {
    /// The token as it is written.
    #[getter]
    fn form(&self) -> &str {
        self.reading.form()
    }

    /// The lemma.
    #[getter]
    fn lemma(&self) -> &str {
        self.reading.lemma()
    }

    /// The tag, if there is one.
    #[getter]
    fn tag(&self) -> Option<&str> {
        self.reading.tag()
    }

    /// One of "listed", "variant", "corpus", "compound", "guess" and "token".
    #[getter]
    fn origin(&self) -> &'static str {
        self.reading.origin().as_str()
    }

    /// How likely it is, from 0 to 1.
    #[getter]
    fn score(&self) -> f32 {
        self.reading.score()
    }

    /// The pieces of a compound as the token spells them. Other readings have none.
    #[getter]
    fn constituents<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.reading.constituents())
    }

    /// Every form of its word with each of its tags, also if the word is guessed or a compound.
    fn forms(&self) -> Result<Vec<(String, Option<String>)>> {
        guard(|| {
            let forms = self
                .analysis
                .with_worker(|worker| worker.forms(&self.reading))?;
            Ok(forms
                .iter()
                .map(|form| (form.form().into(), form.tag().map(Into::into)))
                .collect())
        })
    }

    /// The values of its entry that are not open, as nested dicts and lists. Empty if it has no entry.
    fn to_dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        guard(|| values::all(self, py))
    }

    fn __getitem__<'py>(&self, py: Python<'py>, path: &str) -> Result<Option<Bound<'py, PyAny>>> {
        guard(
            || match self.lexicon().types().at(path).map_err(in_path)?.kind() {
                ibl::Kind::Record | ibl::Kind::List => values::below(self, py, path),
                _ => self.leaf(py, path),
            },
        )
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.reading == other.reading
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickling::Reduced<'py>> {
        let place = self.place.to_number();
        pickling::call(
            py,
            "reading",
            (
                &self.stack,
                self.form(),
                place,
                &self.analysis.filter,
                self.rank,
            ),
        )
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Reading {}>", summary(py, &self.reading)?))
    }

    fn __str__(&self) -> String {
        self.reading.to_string()
    }

    fn _repr_html_(&self, py: Python<'_>) -> Result<Option<String>> {
        guard(|| {
            Ok(self
                .structure(py)?
                .map(|structure| html::matrix(self.lemma(), &structure.brief())))
        })
    }
}
