//! Tables with tabs, commas or semicolons between their cells.

mod layout;

use super::Reader;
use super::columns::{Order, Role, detect_order};
use super::records::{Quoting, Records, split};
use crate::error::{Error, counted};
use crate::rows::Rows;
use crate::tags::Kind;
use layout::Layout;
use std::borrow::Cow;

pub(super) fn read(reader: &mut Reader<'_>, records: &mut Records<'_>) -> Result<(), Error> {
    let sample = records.sample();
    if sample.iter().all(|line| {
        line.chars()
            .all(|c| matches!(c, ',' | ';') || c.is_whitespace())
    }) && sample.len() < 100
    {
        reader.found.format.push("empty".into());
        return Ok(());
    }
    let mut layout = Layout::detect(&sample, reader.options.columns.as_ref())
        .map_err(|cause| reader.error(cause))?;
    reader
        .found
        .format
        .push(format!("{}-separated", layout.delimiter_name()));
    if layout.delimiter == b'\t'
        && sample
            .iter()
            .all(|line| line.starts_with('"') && line.ends_with('"'))
    {
        reader
            .found
            .format
            .push("quotes kept, since only commas and semicolons come with quoting".into());
    }
    let (mut line, mut header) = (String::new(), String::new());
    if let Some(title) = layout.title {
        let mut number = None;
        for _ in 0..=title {
            number = records.next(&mut header)?;
        }
        let above = if title == 0 {
            String::new()
        } else {
            format!(" below {}", counted(title, "title line"))
        };
        reader
            .found
            .format
            .extend(number.map(|number| format!("header on line {number}{above}")));
    }
    let first_row = reader.rows.rows.len();
    let (mut spare, mut repeats) = (Vec::new(), 0);
    while let Some(number) = records.next(&mut line)? {
        if line == header {
            repeats += 1;
            continue;
        }
        let quotes = layout.delimiter != b'\t' && line.contains('"');
        if quotes && split(&line, layout.delimiter, &mut Vec::new()) == Err(Quoting::Open) {
            records.complete(&mut line, layout.delimiter)?;
        }
        let mut cells = recycle(spare);
        let outcome = match split(&line, layout.delimiter, &mut cells) {
            Err(Quoting::Open) => Some(Err("a quote is not closed".into())),
            Err(Quoting::Stray) => Some(Err("text follows a closing quote".into())),
            Ok(()) if cells.iter().all(|cell| cell.is_empty()) => None,
            Ok(()) => Some(add(reader.rows, &layout, &cells)),
        };
        spare = recycle(cells);
        if let Some(outcome) = outcome {
            reader.count(outcome, "line", number, || line.clone())?;
        }
    }
    if repeats > 0 {
        reader
            .found
            .format
            .push(format!("{} of the header", counted(repeats, "repeat")));
    }
    reader.check_bad_rows()?;
    if layout.guessed && settle_order(reader, first_row)? == Order::LemmaFirst {
        layout.columns.swap_form_and_lemma();
    }
    *reader.order = Some(layout.columns.order());
    reader.found.format.push(format!(
        "columns {}{}",
        layout.columns,
        if layout.guessed { " (detected)" } else { "" }
    ));
    Ok(())
}

/// An empty vector that keeps the memory of `cells`, and may borrow from another line.
fn recycle<'a>(mut cells: Vec<Cow<'_, str>>) -> Vec<Cow<'a, str>> {
    cells.clear();
    cells.into_iter().map(|_| Cow::Borrowed("")).collect()
}

fn add(rows: &mut Rows, layout: &Layout, cells: &[Cow<'_, str>]) -> Result<(), String> {
    let roles = &layout.columns.roles;
    if !(roles.len()..=layout.width).contains(&cells.len())
        || cells[roles.len()..].iter().any(|cell| !cell.is_empty())
    {
        return Err(format!(
            "{} instead of {}",
            counted(cells.len(), "cell"),
            roles.len()
        ));
    }
    let (mut form, mut lemma, mut tag) = ("", "", Cow::Borrowed(""));
    for (role, cell) in roles.iter().zip(cells) {
        match role {
            Role::Form | Role::Lemma if cell.contains('\n') => {
                return Err("a quote is not closed on its line".into());
            }
            Role::Form => form = cell,
            Role::Lemma => lemma = cell,
            Role::Tag if cell.contains('\n') => {
                return Err("a quote is not closed on its line".into());
            }
            Role::Tag if tag.is_empty() => tag = Cow::Borrowed(cell),
            Role::Tag if matches!(cell.as_ref(), "" | "_") => {}
            Role::Tag => {
                tag = format!("{tag}{}{cell}", if cell.contains('=') { '|' } else { ';' }).into()
            }
            Role::Ignored => {}
        }
    }
    rows.push(form, lemma, &tag)
}

/// Decides whether the rows from `first_row` on have their lemma first, and if so turns them round.
fn settle_order(reader: &mut Reader<'_>, first_row: usize) -> Result<Order, Error> {
    let Rows {
        words, tags, rows, ..
    } = &mut *reader.rows;
    let rows = &mut rows[first_row..];
    let custom = match Kind::detect(rows, tags) {
        Kind::UniMorph if rows.iter().any(|row| tags.get(row.tag).contains(';')) => {
            Some(Order::LemmaFirst)
        }
        Kind::Morphy => Some(Order::FormFirst),
        _ => None,
    };
    let Some(order) = detect_order(rows, words, [*reader.order, custom]) else {
        return Err(reader.error(
            "cannot tell the forms from the lemmas; pass --columns form,lemma,tag or --columns lemma,form,tag",
        ));
    };
    if order == Order::LemmaFirst {
        rows.iter_mut()
            .for_each(|row| std::mem::swap(&mut row.form, &mut row.lemma));
    }
    Ok(order)
}
