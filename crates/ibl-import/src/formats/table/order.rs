//! Which of two columns holds the forms.

use crate::columns::Order;
use crate::rows::{Row, Strings};

/// Tells forms from lemmas in rows that were read as if the form came first. `customs` are the orders of like files.
///
/// A lemma has several forms far more often than a form has several lemmas. Where the counts are too close to
/// decide alone, two signs must agree and none may object.
pub(super) fn detect_order(
    rows: &[Row],
    words: &Strings,
    customs: [Option<Order>; 2],
) -> Option<Order> {
    if rows.iter().all(|row| row.form == row.lemma) {
        return Some(
            customs
                .into_iter()
                .flatten()
                .next()
                .unwrap_or(Order::FormFirst),
        );
    }
    let measure = |column: fn(&Row) -> u32| {
        let mut values: Vec<u32> = rows.iter().map(column).collect();
        let bytes: usize = values.iter().map(|&value| words.get(value).len()).sum();
        values.dedup();
        values.sort_unstable();
        values.dedup();
        (values.len(), bytes)
    };
    let ((first, first_bytes), (second, second_bytes)) =
        (measure(|row| row.form), measure(|row| row.lemma));
    let larger = |a: usize, b: usize| {
        (a != b).then_some(if a > b {
            Order::FormFirst
        } else {
            Order::LemmaFirst
        })
    };
    let (by_count, by_length) = (larger(first, second), larger(first_bytes, second_bytes));
    let (fewer, more) = (first.min(second), first.max(second));
    let clear = more * 10 >= fewer * 11;
    if clear && more - fewer >= 3 || by_count.is_some() && by_count == by_length {
        return by_count;
    }
    let signs: Vec<Order> = [by_count, by_length.filter(|_| !clear)]
        .into_iter()
        .chain(customs)
        .flatten()
        .collect();
    let enough = signs.len() >= 2 || clear && by_length.is_none();
    signs
        .first()
        .copied()
        .filter(|&order| enough && signs.iter().all(|&sign| sign == order))
}
