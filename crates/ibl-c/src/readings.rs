//! Analysis of texts and of single tokens.

use crate::arguments::{self, item, required};
use crate::error::{IblError, Result, deliver};
use crate::strings::{IblString, Strings};
use crate::value::IblValue;
use crate::worker::IblWorker;
use ibl_analyze::tokenize::Tokenizer;
use ibl_analyze::{Place, Reading};
use std::ffi::{c_char, c_int};

/// The token has no sentence, as in a word list.
pub const IBL_PLACE_ALONE: c_int = 0;
/// No word comes before the token in its sentence.
pub const IBL_PLACE_FIRST: c_int = 1;
/// The token comes after the first word, where a capital is a sign of a name.
pub const IBL_PLACE_INSIDE: c_int = 2;

/// What a token may be. Later versions may add members at the end, so only the library makes one.
#[repr(C)]
pub struct IblReading {
    /// The token as it is written.
    pub token: IblString,
    /// The offset of its first byte in the text.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// 0 for the best reading of a token, 1 for the next, and so on.
    pub rank: usize,
    /// The form under which a dictionary would list it.
    pub lemma: IblString,
    /// Empty if there is none.
    pub tag: IblString,
    /// "listed", "variant", "corpus", "compound", "guess" or "token". Later versions may add origins.
    pub origin: IblString,
    /// How likely it is, from 0 to 1.
    pub score: f32,
    /// The pieces of a compound as the token spells them. Other readings have NULL.
    pub constituents: *const IblString,
    /// How many pieces there are.
    pub constituent_count: usize,
}

/// The readings of a text: token by token, and for each token the best first.
pub struct IblReadings {
    fingerprint: u64,
    /// Each as C sees it, and as the analyser needs it to find its entry.
    readings: Vec<(IblReading, Reading)>,
    strings: Strings,
}

impl IblReadings {
    fn new(worker: &IblWorker) -> Self {
        IblReadings {
            fingerprint: worker.lexicon().fingerprint(),
            readings: Vec::new(),
            strings: Strings::default(),
        }
    }

    fn of_text(worker: &mut IblWorker, text: &str, top: usize) -> Result<Self> {
        let mut readings = IblReadings::new(worker);
        let mut tokenizer = Tokenizer::new(text);
        while let Some(token) = tokenizer.next_token(&mut worker.analyst)? {
            let found = worker
                .analyst
                .analyze(token.text(), token.place(), limit(top))?;
            readings.add(token.text(), token.range().start, found);
        }
        Ok(readings)
    }

    fn of_token(worker: &mut IblWorker, token: &str, place: Place, top: usize) -> Result<Self> {
        let mut readings = IblReadings::new(worker);
        readings.add(token, 0, worker.analyst.analyze(token, place, limit(top))?);
        Ok(readings)
    }

    fn add(&mut self, token: &str, start: usize, found: &[Reading]) {
        let token = self.strings.keep(token);
        for (rank, reading) in found.iter().enumerate() {
            let shown = IblReading {
                token,
                start,
                end: start + token.length,
                rank,
                lemma: self.strings.keep(reading.lemma()),
                tag: self.strings.keep(reading.tag().unwrap_or_default()),
                origin: self.strings.keep(reading.origin().as_str()),
                score: reading.score(),
                constituents: self.strings.keep_list(reading.constituents()),
                constituent_count: reading.constituents().len(),
            };
            self.readings.push((shown, reading.clone()));
        }
    }

    fn value(&self, worker: &mut IblWorker, index: usize, path: &str) -> Result<IblValue> {
        worker.accepts("readings", self.fingerprint)?;
        let (_, reading) = item(&self.readings, index)?;
        let path = worker.path(path)?;
        IblValue::of(worker.analyst.entry(reading)?, &path)
    }
}

fn limit(top: usize) -> usize {
    if top == 0 { usize::MAX } else { top }
}

fn place_of(number: c_int) -> Result<Place> {
    match number {
        IBL_PLACE_ALONE => Ok(Place::Alone),
        IBL_PLACE_FIRST => Ok(Place::First),
        IBL_PLACE_INSIDE => Ok(Place::Inside),
        _ => Err(IblError::argument(
            "place",
            format_args!("is {number}, which is no IBL_PLACE_ constant"),
        )),
    }
}

/// Cuts running text into tokens, and gives the best `top` readings of each, or with 0 all. Each token has at least one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_analyze(
    worker: Option<&mut IblWorker>,
    text: *const c_char,
    length: usize,
    top: usize,
    out: *mut *mut IblReadings,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let text = arguments::text("text", text, length)?;
            IblReadings::of_text(required("worker", worker)?, text, top)
        })
    }
}

/// Like `ibl_analyze`, for one token that you have cut yourself. `place` is one of the `IBL_PLACE_` constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_analyze_token(
    worker: Option<&mut IblWorker>,
    token: *const c_char,
    length: usize,
    place: c_int,
    top: usize,
    out: *mut *mut IblReadings,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let token = arguments::text("token", token, length)?;
            IblReadings::of_token(required("worker", worker)?, token, place_of(place)?, top)
        })
    }
}

/// How many readings there are, of all tokens together. NULL has none.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_readings_count(readings: Option<&IblReadings>) -> usize {
    readings.map_or(0, |readings| readings.readings.len())
}

/// One reading, or NULL past the last. It lasts as long as the readings.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_readings_get(
    readings: Option<&IblReadings>,
    index: usize,
) -> Option<&IblReading> {
    let (shown, _) = readings?.readings.get(index)?;
    Some(shown)
}

/// Like `ibl_entries_value`, for the entry of one reading. A reading without an entry has only open values.
///
/// One entry may stand behind several readings, and then has the values of all their tags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_readings_value(
    worker: Option<&mut IblWorker>,
    readings: Option<&IblReadings>,
    index: usize,
    path: *const c_char,
    out: *mut *mut IblValue,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let path = required("path", arguments::string("path", path)?)?;
            required("readings", readings)?.value(required("worker", worker)?, index, path)
        })
    }
}

/// Frees readings.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_readings_free(readings: Option<Box<IblReadings>>) {
    drop(readings);
}
