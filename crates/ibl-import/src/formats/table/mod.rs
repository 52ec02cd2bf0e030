//! Tables with tabs, commas or semicolons between their cells.

mod layout;
mod order;

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use super::records::{Quoting, Records, split};
use crate::columns::{Order, Role};
use crate::error::{Error, counted};
use crate::rows::{NewRow, Rows};
use crate::tags::Kind;
use layout::Layout;
use order::detect_order;
use std::borrow::Cow;

pub(super) struct Delimited;

impl Format for Delimited {
    fn recognise(&self, _: &Probe<'_>) -> Recognition {
        Recognition::Likely
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut records = Records::new(file.input.into_lines(reader.encoding())?)?;
        read(reader, &mut records)
    }
}

fn read(reader: &mut Reader<'_>, records: &mut Records<'_>) -> Result<(), Error> {
    let sample = records.sample();
    if sample.iter().all(|line| {
        line.chars()
            .all(|c| matches!(c, ',' | ';') || c.is_whitespace())
    }) && sample.len() < 100
    {
        reader.found.description.push("empty".into());
        return Ok(());
    }
    let mut layout = Layout::detect(&sample, reader.options.columns.as_ref())
        .map_err(|cause| reader.error(cause))?;
    reader
        .found
        .description
        .push(format!("{}-separated", layout.delimiter_name()));
    if layout.delimiter == b'\t'
        && sample
            .iter()
            .all(|line| line.starts_with('"') && line.ends_with('"'))
    {
        reader
            .found
            .description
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
            .description
            .extend(number.map(|number| format!("header on line {number}{above}")));
    }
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
        let place = Place::line(number);
        match split(&line, layout.delimiter, &mut cells) {
            Err(Quoting::Open) => reader.reject(place, "a quote is not closed", &line)?,
            Err(Quoting::Stray) => reader.reject(place, "text follows a closing quote", &line)?,
            Ok(()) if cells.iter().all(|cell| cell.is_empty()) => {}
            Ok(()) => match row(&layout, &cells) {
                Ok((form, lemma, tag)) => {
                    reader.add(place, NewRow::new(form, lemma, &tag), &line)?
                }
                Err(cause) => reader.reject(place, cause, &line)?,
            },
        }
        spare = recycle(cells);
    }
    if repeats > 0 {
        reader
            .found
            .description
            .push(format!("{} of the header", counted(repeats, "repeat")));
    }
    reader.verify_rows()?;
    if layout.guessed && settle_order(reader)? == Order::LemmaFirst {
        layout.columns.swap_form_and_lemma();
    }
    reader.order = Some(layout.columns.order());
    reader.found.description.push(format!(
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

fn row<'a>(
    layout: &Layout,
    cells: &'a [Cow<'_, str>],
) -> Result<(&'a str, &'a str, Cow<'a, str>), String> {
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
    Ok((form, lemma, tag))
}

/// Decides whether the rows of this file have their lemma first, and if so turns them round.
fn settle_order(reader: &mut Reader<'_>) -> Result<Order, Error> {
    let Rows { words, tags, .. } = &*reader.rows;
    let rows = reader.rows.of_this_file();
    let custom = match Kind::detect(rows, tags) {
        Kind::UniMorph if rows.iter().any(|row| tags.get(row.tag).contains(';')) => {
            Some(Order::LemmaFirst)
        }
        Kind::Morphy => Some(Order::FormFirst),
        _ => None,
    };
    let Some(order) = detect_order(rows, words, [reader.order, custom]) else {
        return Err(reader.error(
            "cannot tell the forms from the lemmas; pass --columns form,lemma,tag or --columns lemma,form,tag",
        ));
    };
    if order == Order::LemmaFirst {
        reader.rows.turn_round();
    }
    Ok(order)
}
