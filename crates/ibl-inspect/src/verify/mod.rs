//! Everything that makes an archive valid. For `ibl-dump verify`, and not supported otherwise.
//!
//! Each section is checked after those that it refers to, so a fault is laid at the section that has it.

mod declarations;
mod index;
mod layout;
mod terms;
mod words;

use crate::Inspector;
use ibl::{ErrorKind, Lexicon, internal};
use ibl_format::container::FormatError;
use ibl_format::tables::Groups;
use ibl_format::{Damaged, Ints, Section, Tables, Texts};
use std::fmt::{self, Display};

/// What is wrong with an archive, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(String);

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Fault {}

/// What is wrong within the section that is being checked.
struct Flaw(String);

type Checked<T = ()> = Result<T, Flaw>;

impl From<Damaged> for Flaw {
    fn from(_: Damaged) -> Self {
        Flaw("an index or offset is out of range".into())
    }
}

impl Flaw {
    fn at(self, place: impl Display) -> Self {
        Flaw(format!("{place}: {}", self.0))
    }
}

macro_rules! require {
    ($holds:expr, $($flaw:tt)*) => {
        if !$holds {
            return Err($crate::verify::Flaw(format!($($flaw)*)));
        }
    };
}
use require;

/// The answer of the reader, or `None` if it is past a limit, as an answer from a valid archive can be.
fn within_limits<T>(answer: Result<T, ibl::Error>, flaw: &str) -> Checked<Option<T>> {
    match answer {
        Err(error) if error.kind() != ErrorKind::Limit => Err(Flaw(flaw.into())),
        answer => Ok(answer.ok()),
    }
}

fn within<T>(section: Section, checked: Checked<T>) -> Result<T, Fault> {
    checked.map_err(|Flaw(flaw)| Fault(format!("{}: {flaw}", FormatError::from(Damaged(section)))))
}

/// Checks every byte of an archive. The time is about that of looking up every value of every key.
///
/// # Errors
///
/// The first fault.
pub fn verify(lexicon: &Lexicon) -> Result<(), Fault> {
    let (container, tables, schema) = (
        internal::container(lexicon),
        internal::tables(lexicon),
        internal::schema(lexicon),
    );
    layout::check(container)?;
    let mut terms = within(
        Section::Terms,
        terms::Terms::scan(tables.terms.bytes, schema),
    )?;
    within(Section::Types, declarations::types(schema, &mut terms))?;
    within(Section::Mappings, declarations::mappings(&tables.mappings))?;
    within(Section::Macros, declarations::macros(lexicon))?;
    within(Section::Pe, words::pe(tables, &mut terms))?;
    within(Section::Plans, words::plans(tables, &mut terms))?;
    within(Section::Shapes, words::shapes(tables, &mut terms))?;
    within(Section::Words, words::words(lexicon, &terms))?;
    within(Section::Plans, words::elements(lexicon, &terms))?;
    within(Section::Index, index::check(lexicon, &mut terms))?;
    within(
        Section::Counts,
        texts(&tables.counts.name).and_then(|count| rows(count, &[tables.counts.value])),
    )?;
    let optional = |section| container.section(section, false).ok().flatten();
    within(
        Section::Groups,
        optional(Section::Groups).map_or(Ok(()), |bytes| groups(bytes, tables)),
    )?;
    optional(Section::Source).map_or(Ok(()), |_| source(lexicon))
}

fn groups(bytes: &[u8], tables: &Tables<'_>) -> Checked {
    let groups = Groups::read(bytes)?;
    rows(texts(&groups.name)?, &[groups.classes])?;
    rows(tables.pe.defaults.len(), &[groups.pe_group])?;
    below(&groups.pe_group, groups.name.len(), "group")
}

fn source(lexicon: &Lexicon) -> Result<(), Fault> {
    match Inspector::new(lexicon) {
        Ok(_) => Ok(()),
        Err(error) => Err(Fault(error.to_string())),
    }
}

/// The columns of one table have `count` rows each.
fn rows(count: u32, columns: &[Ints<'_>]) -> Checked {
    require!(
        columns.iter().all(|column| column.len() == count),
        "the columns of a table differ in length"
    );
    Ok(())
}

/// A column gives each of `count` rows a range, and the ranges fill a table of `total` rows.
fn starts(column: &Ints<'_>, count: u32, total: u32) -> Checked {
    let fills = column.len().checked_sub(1) == Some(count)
        && column.get(0)? == 0
        && column.get(count)? == total;
    require!(
        fills && (0..count).all(|row| column.range(row).is_ok()),
        "the ranges of a table's rows do not fill it"
    );
    Ok(())
}

/// A column refers to a table of `count` rows, each a `what`.
fn below(column: &Ints<'_>, count: u32, what: &str) -> Checked {
    (0..column.len()).try_for_each(|row| {
        let number = column.get(row)?;
        require!(
            number < count,
            "row {row} refers to {what} {number}, and there are {count}"
        );
        Ok(())
    })
}

/// All texts are UTF-8. Gives their number.
fn texts(column: &Texts<'_>) -> Checked<u32> {
    for row in 0..column.len() {
        require!(
            str::from_utf8(column.bytes(row)?).is_ok(),
            "the text in row {row} is not UTF-8"
        );
    }
    Ok(column.len())
}

/// The texts of some rows are distinct and in byte order.
fn ascending(column: &Texts<'_>, rows: impl Iterator<Item = ibl_format::Result<u32>>) -> Checked {
    let mut previous = None;
    for row in rows {
        let text = column.get(row?)?;
        require!(
            previous.replace(text) < Some(text),
            "the name `{:.80}` is out of order",
            text.escape_debug().to_string()
        );
    }
    Ok(())
}
