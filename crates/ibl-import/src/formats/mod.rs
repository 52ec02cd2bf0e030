//! The readers: each adds one file's rows, and says what it found.

mod columns;
mod conllu;
mod morfologik;
mod records;
mod table;

pub use columns::Columns;
pub(crate) use columns::Order;
pub(crate) use morfologik::{MAGIC, read_dictionary};

use crate::error::{Error, counted, excerpt};
use crate::rows::Rows;
use crate::{Options, tags::Kind};
use ibl_input::Input;
use records::Records;
use std::fmt::Write;

/// Bad rows that a message shows in full, and those that it gives by number.
const SHOWN: usize = 10;
const NUMBERED: usize = 100;
const MAX_BAD: usize = 1_000_000;

/// The state of reading one file.
pub(crate) struct Reader<'a> {
    pub name: String,
    pub options: &'a Options,
    pub rows: &'a mut Rows,
    /// The order of the last table that had one.
    pub order: &'a mut Option<Order>,
    pub found: Found,
}

/// What there is to tell about a file.
#[derive(Default)]
pub(crate) struct Found {
    /// The format and its particulars.
    pub format: Vec<String>,
    /// The tag set, if the format implies one.
    pub tags: Option<Kind>,
    pub good: usize,
    pub bad: usize,
    shown: String,
    numbered: String,
}

impl Reader<'_> {
    pub fn read_text(&mut self, input: Input<'_>) -> Result<(), Error> {
        let mut records = Records::new(input.into_lines(self.options.encoding.as_deref())?)?;
        if self.options.columns.is_none() && conllu::is_conllu(&records.sample()) {
            conllu::read(self, &mut records)
        } else {
            table::read(self, &mut records)
        }
    }

    /// Counts a row as good or bad. `unit` and `number` say where it is. Fails if a limit is passed.
    fn count(
        &mut self,
        outcome: Result<(), String>,
        unit: &str,
        number: u64,
        text: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        let found = &mut self.found;
        let Err(cause) = outcome else {
            found.good += 1;
            return self.rows.check_limits().map_err(|limit| self.error(limit));
        };
        found.bad += 1;
        let _ = match found.bad {
            ..=SHOWN => write!(
                found.shown,
                "\n  {unit} {number}: {cause}: {}",
                excerpt(&text())
            ),
            bad if bad <= NUMBERED => write!(found.numbered, " {number}"),
            bad if bad == NUMBERED + 1 => write!(found.numbered, " ..."),
            _ => Ok(()),
        };
        if found.bad > MAX_BAD {
            return Err(self.error(format!(
                "more than the limit of a million bad rows{}",
                self.found.shown
            )));
        }
        Ok(())
    }

    /// Fails on bad rows, or gives the warning about them if they are to be skipped.
    pub fn check_bad_rows(&self) -> Result<Option<String>, Error> {
        let Found {
            bad,
            shown,
            numbered,
            ..
        } = &self.found;
        let rows = counted(*bad, "bad row");
        let list = if numbered.is_empty() {
            shown.clone()
        } else {
            format!("{shown}\n  and{numbered}")
        };
        match bad {
            0 => Ok(None),
            _ if self.options.skip_bad_rows => {
                Ok(Some(format!("{}: skipped {rows}{list}", self.name)))
            }
            _ => Err(self.error(format!(
                "{rows}; mend the file, or pass --skip-bad-rows to go on without{list}"
            ))),
        }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, cause)
    }
}
