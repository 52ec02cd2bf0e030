//! What JavaScript gets, in the shapes that `js/types.ts` declares.

use ibl::{Entry, ErrorKind};
use ibl_analyze::{Place, Previous, Reading};
use serde::{Deserialize, Serialize};
use std::fmt::Display;

#[derive(Serialize)]
pub(crate) struct Failure {
    kind: &'static str,
    message: String,
}

impl Failure {
    pub fn internal(cause: impl Display) -> Self {
        Failure {
            kind: "internal",
            message: format!("internal error, which is a bug in ibl-lexicon: {cause}"),
        }
    }

    pub fn query(message: String) -> Self {
        Failure {
            kind: "query",
            message,
        }
    }
}

impl From<ibl::Error> for Failure {
    fn from(error: ibl::Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Format => "format",
            ErrorKind::Query => "query",
            ErrorKind::Limit => "limit",
            _ => return Failure::internal(error),
        };
        Failure {
            kind,
            message: error.to_string(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Summary {
    pub words: usize,
    pub keys: Vec<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlaceName {
    Alone,
    First,
    Inside,
}

impl PlaceName {
    /// The name of a place, and the number for the token before it if it has one.
    pub fn of(place: Place) -> (Self, Option<u32>) {
        match place {
            Place::Alone => (PlaceName::Alone, None),
            Place::First => (PlaceName::First, None),
            Place::Inside => (PlaceName::Inside, None),
            Place::After(Previous(token)) => (PlaceName::Inside, Some(token)),
        }
    }

    /// The inverse of [`Self::of`].
    pub fn place(self, after: Option<u32>) -> Place {
        match self {
            PlaceName::Alone => Place::Alone,
            PlaceName::First => Place::First,
            PlaceName::Inside => after.map_or(Place::Inside, |token| Place::After(Previous(token))),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Token<'a> {
    pub token: &'a str,
    /// The offsets count UTF-16 code units, as JavaScript's strings do.
    pub start: usize,
    pub end: usize,
    pub place: PlaceName,
    pub after: Option<u32>,
    pub readings: Vec<ShownReading<'a>>,
}

#[derive(Serialize)]
pub(crate) struct ShownReading<'a> {
    lemma: &'a str,
    tag: Option<&'a str>,
    origin: &'static str,
    score: f32,
    constituents: Vec<&'a str>,
}

impl<'a> From<&'a Reading> for ShownReading<'a> {
    fn from(reading: &'a Reading) -> Self {
        ShownReading {
            lemma: reading.lemma(),
            tag: reading.tag(),
            origin: reading.origin().as_str(),
            score: reading.score(),
            constituents: reading.constituents().collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Form<'a> {
    form: &'a str,
    tag: Option<&'a str>,
}

impl<'a> From<&'a Reading> for Form<'a> {
    fn from(reading: &'a Reading) -> Self {
        Form {
            form: reading.form(),
            tag: reading.tag(),
        }
    }
}

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("no answer has a map, so each can be written")
}

/// The array of these items, which are JSON already.
pub(crate) fn array(items: &[String]) -> String {
    format!("[{}]", items.join(","))
}

pub(crate) fn entry(entry: &Entry<'_>) -> Result<String, Failure> {
    let word = json(&entry.word()?);
    let structure = entry.structure()?.to_json();
    Ok(format!(r#"{{"word":{word},"structure":{structure}}}"#))
}
