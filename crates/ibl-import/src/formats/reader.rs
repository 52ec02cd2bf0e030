//! What a format gives its rows and its findings to.

use super::file::File;
use crate::columns::Order;
use crate::error::{Error, counted, excerpt};
use crate::options::Options;
pub(super) use crate::place::Place;
use crate::report::Spelling;
use crate::rows::{NewRow, Rows};
use crate::tags::{Freedom, Kind};
use ibl_input::Input;
use indexmap::IndexMap;
use std::fmt;
use std::path::PathBuf;

/// Bad rows that a message shows in full, and those that it gives by number.
const SHOWN: usize = 10;
const NUMBERED: usize = 100;
const MAX_BAD: usize = 1_000_000;

/// Whether a lexicon at hand has a form with a lemma.
pub(crate) type IsListed<'a> = &'a dyn Fn(&str, &str) -> bool;

/// The state of reading one file.
pub(crate) struct Reader<'a> {
    name: String,
    pub options: &'a Options,
    pub rows: &'a mut Rows,
    /// The order of form and lemma in the last table that had one.
    pub order: Option<Order>,
    pub is_listed: Option<IsListed<'a>>,
    pub found: Found,
}

/// What there is to tell about a file.
#[derive(Default)]
pub(crate) struct Found {
    /// The format and its particulars.
    pub description: Vec<String>,
    pub warnings: Vec<String>,
    /// How many there are of each thing that a lexicon cannot hold.
    pub left_out: IndexMap<&'static str, usize>,
    /// The tag set, if the format implies one.
    pub tags: Option<Kind>,
    /// Whether a tag set that is detected may be applied.
    pub freedom: Freedom,
    /// The features that have columns of their own.
    pub features: Vec<String>,
    pub spellings: Vec<Spelling>,
    pub companions: Vec<PathBuf>,
    pub good: usize,
    bad: usize,
    /// The lines of the message about bad rows, each after a line feed.
    bad_list: String,
}

impl<'a> Reader<'a> {
    pub fn new(name: &str, options: &'a Options, rows: &'a mut Rows, order: Option<Order>) -> Self {
        rows.start_file();
        Self {
            name: name.to_owned(),
            options,
            rows,
            order,
            is_listed: None,
            found: Found::default(),
        }
    }

    /// Adds a row. If it is bad, the message shows `text`. Fails only if a limit is passed.
    pub(super) fn add(&mut self, place: Place, row: NewRow<'_>, text: &str) -> Result<(), Error> {
        if let Err(cause) = self.rows.push(row) {
            return self.reject(place, cause, text);
        }
        self.rows.note_place(&self.name, place);
        self.found.good += 1;
        self.rows.verify_limits().map_err(|limit| self.error(limit))
    }

    /// Notes a bad row, which fails the file in the end unless bad rows are skipped. Fails only if a limit is passed.
    pub(super) fn reject(
        &mut self,
        Place { unit, number }: Place,
        cause: impl fmt::Display,
        text: &str,
    ) -> Result<(), Error> {
        let found = &mut self.found;
        found.bad += 1;
        if found.bad <= SHOWN {
            found.bad_list += &format!("\n  {unit} {number}: {cause}: {}", excerpt(text));
        } else if found.bad == SHOWN + 1 {
            found.bad_list += &format!("\n  and {number}");
        } else if found.bad <= NUMBERED {
            found.bad_list += &format!(" {number}");
        } else if found.bad == NUMBERED + 1 {
            found.bad_list += " ...";
        } else if found.bad > MAX_BAD {
            let list = &self.found.bad_list;
            return Err(self.error(format!("more than the limit of a million bad rows{list}")));
        }
        Ok(())
    }

    /// Reads one of several tables in the file. Messages about it name the sheet, and its columns are its own.
    pub(super) fn in_sheet(
        &mut self,
        sheet: &str,
        read: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let file = self.name.clone();
        self.name = format!("{file}, {sheet}");
        self.describe(sheet);
        let start = self.rows.start_table();
        let outcome = read(self);
        self.rows.go_on_from(start);
        self.name = file;
        outcome
    }

    /// Adds a few words to the file's line of the report: the format first, then its particulars.
    pub(super) fn describe(&mut self, fact: impl Into<String>) {
        self.found.description.push(fact.into());
    }

    /// The warning starts with the file's name. It replaces the one that a file without rows gets.
    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.found.warnings.push(warning.into());
    }

    /// Counts things that are not carried over. `noun` is a singular such as "regular expression".
    pub(super) fn leave_out(&mut self, count: usize, noun: &'static str) {
        if count > 0 {
            *self.found.left_out.entry(noun).or_default() += count;
        }
    }

    /// Names the tag set of the format, which `--tags` overrules. Without one, the set is detected.
    pub(super) fn imply_tags(&mut self, kind: Kind) {
        self.found.tags = Some(kind);
    }

    /// Notes that a word of running text has `from` where the lexicon has `to`, which may be empty.
    pub(super) fn add_spelling(&mut self, from: &str, to: &str) {
        let from = ibl_syntax::nfc(from).into_owned();
        let to = ibl_syntax::nfc(to).into_owned();
        if !from.is_empty() && from != to {
            self.found.spellings.push(Spelling { from, to });
        }
    }

    /// Opens the file with this extension beside `file`, and notes that it was read. `owner` starts the message if it
    /// is missing: "a Morfologik dictionary".
    pub(super) fn open_companion<'f>(
        &mut self,
        file: &File<'f>,
        extension: &str,
        owner: &str,
    ) -> Result<Input<'f>, Error> {
        let companion = file.companion(extension, owner)?;
        self.found.companions.extend(companion.path);
        Ok(companion.input)
    }

    /// The value of `--encoding`.
    pub(super) fn encoding(&self) -> Option<&'a str> {
        self.options.encoding.as_deref()
    }

    /// Fails on bad rows, or gives the warning about them if they are to be skipped.
    pub fn verify_rows(&self) -> Result<Option<String>, Error> {
        if self.found.bad == 0 {
            return Ok(None);
        }
        let rows = counted(self.found.bad, "bad row");
        let list = &self.found.bad_list;
        if self.options.skip_bad_rows {
            return Ok(Some(format!("{}: skipped {rows}{list}", self.name)));
        }
        Err(self.error(format!(
            "{rows}; mend the file, or pass --skip-bad-rows to go on without{list}"
        )))
    }

    /// An error about the whole file.
    pub(super) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(&self.name, cause)
    }
}
