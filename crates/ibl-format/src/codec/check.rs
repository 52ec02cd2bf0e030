//! What the columns of a valid section satisfy.

use crate::codec::column::{Ints, Starts, Texts};
use crate::{Checked, Result};

/// Returns a [`Flaw`](crate::Flaw) with the formatted text unless the condition holds.
#[macro_export]
macro_rules! require {
    ($holds:expr, $($flaw:tt)*) => {
        if !$holds {
            return Err($crate::Flaw(format!($($flaw)*)));
        }
    };
}
pub(crate) use require;

/// The columns of one table have `count` rows each.
pub(crate) fn rows(count: u32, columns: &[Ints<'_>]) -> Checked {
    let same = columns.iter().all(|column| column.len() == count);
    require!(same, "the columns of a table differ in length");
    Ok(())
}

/// A column gives each of `count` rows a range, and the ranges fill a table of `total` rows.
pub(crate) fn starts(column: &Starts<'_>, count: u32, total: u32) -> Checked {
    let fills =
        column.count() == count && column.start(0) == Ok(0) && column.start(count) == Ok(total);
    let ascends = (0..column.count()).all(|row| column.range(row).is_ok());
    require!(
        fills && ascends,
        "the ranges of a table's rows do not fill it"
    );
    Ok(())
}

/// A column refers to a table of `count` rows, each a `what`.
pub(crate) fn below(column: &Ints<'_>, count: u32, what: &str) -> Checked {
    for row in 0..column.len() {
        let number = column.get(row)?;
        require!(
            number < count,
            "row {row} refers to {what} {number}, and there are {count}"
        );
    }
    Ok(())
}

/// The integers of some rows are distinct and ascend.
pub(crate) fn sorted(column: &Ints<'_>, rows: std::ops::Range<u32>) -> Checked {
    for row in rows.skip(1) {
        require!(
            column.get(row - 1)? < column.get(row)?,
            "row {row} is out of order"
        );
    }
    Ok(())
}

/// All texts are UTF-8. Gives their number.
pub(crate) fn texts(column: &Texts<'_>) -> Checked<u32> {
    for row in 0..column.len() {
        let text = str::from_utf8(column.bytes(row)?);
        require!(text.is_ok(), "the text in row {row} is not UTF-8");
    }
    Ok(column.len())
}

/// The texts of some rows are distinct and in byte order.
pub(crate) fn ascending(column: &Texts<'_>, rows: impl Iterator<Item = Result<u32>>) -> Checked {
    let mut previous = None;
    for row in rows {
        let text = column.get(row?)?;
        require!(
            previous < Some(text),
            "the name `{:.80}` is out of order",
            text.escape_debug().to_string()
        );
        previous = Some(text);
    }
    Ok(())
}
