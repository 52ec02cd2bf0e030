//! What stands above the rows of a table: titles, and a header in any language.

use super::likeness::{Letters, is_missing, resemble};
use super::numbers::is_number;
use super::profile::{Column, MANY_ROWS, Profile, labels, percent, spread};
use crate::columns::{Columns, Role};
use crate::formats::records::Cells;
use crate::headings::{Claim, Heading};
use crate::tags;
use rustc_hash::FxHashMap;
use std::mem::discriminant;

/// A title has at most so many lines. Some are a whole licence.
const MAX_TITLE: usize = 100;
/// So many rows below a line show whether it is one of them.
const COMPARED: usize = 200;

pub(super) fn filled(row: &Cells<'_>) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

fn cell<'a>(row: &'a Cells<'_>, column: usize) -> &'a str {
    row.get(column).map_or("", |cell| cell)
}

/// Whether two of the first cells look like a form and its lemma.
fn has_related_words(cells: &[impl AsRef<str>]) -> bool {
    let words: Vec<&str> = cells.iter().map(AsRef::as_ref).take(8).collect();
    let is_related = |(index, word): (usize, &&str)| {
        let mut later = words[index + 1..].iter();
        later.any(|other| resemble(word, other))
    };
    words.iter().enumerate().any(is_related)
}

/// The first line that names its columns with words that the reader knows, unless rows of data stand above it.
pub(super) fn named(rows: &[Cells<'_>]) -> Option<usize> {
    for (line, row) in rows.iter().enumerate().take(MAX_TITLE) {
        let above = &rows[..line];
        let is_data = |other: &Cells<'_>| {
            filled(other) == filled(row) && (line < 20 || has_related_words(other))
        };
        if above.iter().any(is_data) && has_related_words(&rows[line - 1]) {
            return None;
        }
        if filled(row) >= 2 && names_columns(row, &rows[line + 1..]) {
            return (!above.iter().any(|other| is_data(other) && !is_prose(other))).then_some(line);
        }
    }
    None
}

fn names_columns(row: &Cells<'_>, below: &[Cells<'_>]) -> bool {
    let headings: Vec<Heading> = row.iter().map(|cell| Heading::of(cell)).collect();
    let once = |heading: Heading| headings.iter().filter(|&&own| own == heading).count() == 1;
    let has_tags = [Heading::Tag, Heading::PartOfSpeech].map(|role| role(Claim::First));
    let has_tags = has_tags.iter().any(|heading| headings.contains(heading));
    if once(Heading::Form(Claim::First))
        && once(Heading::Lemma(Claim::First))
        && (has_tags || filled(row) == 2)
    {
        return true;
    }

    // The words of a row may be headings by chance: `cases, case, plural`.
    let mut known = Vec::new();
    for (column, &heading) in headings.iter().enumerate() {
        let own = cell(row, column);
        let values = below.iter().take(COMPARED).map(|row| cell(row, column));
        let values = values.filter(|value| !is_missing(value));
        let is_value = || {
            values.clone().any(|value| value == own)
                || tags::is_known(own) && percent(values.clone().take(20), tags::is_known) >= 50
        };
        let is_inflected = |&(other, name): &(Heading, &str)| {
            other == heading
                && heading != Heading::Cell
                && (name.starts_with(own) || own.starts_with(name))
        };
        if known.len() < 2 && known.iter().any(is_inflected) {
            return false;
        }
        if heading != Heading::Unknown && !is_value() {
            known.push((heading, own));
        }
    }
    let cells = known
        .iter()
        .filter(|&&(own, _)| own == Heading::Cell)
        .count();
    let names_words =
        |&(own, _): &(Heading, &str)| matches!(own, Heading::Form(_) | Heading::Lemma(_));
    let differs = |&(own, _): &(Heading, &str)| discriminant(&own) != discriminant(&known[0].0);
    let is_varied = known.iter().any(names_words) && known.iter().any(differs);
    !below.is_empty() && cells >= 2
        || is_varied && (known.len() * 2 > filled(row) || known.len() >= 3)
}

fn is_prose(row: &Cells<'_>) -> bool {
    row.iter().any(|cell| is_sentence(cell))
}

fn is_sentence(cell: &str) -> bool {
    cell.split_whitespace().nth(3).is_some()
}

/// How many lines stand above a table whose rows have `width` cells. A malformed row is no title, but a fault to report.
pub(super) fn title_lines(rows: &[Cells<'_>], width: usize, is_spaced: bool) -> usize {
    let is_title = |row: &Cells<'_>| {
        let words: Vec<&str> = row
            .iter()
            .flat_map(|cell| cell.split_whitespace())
            .collect();
        let starts_with_sign = cell(row, 0).starts_with(['%', '/', ';', '*', '!', '<', '=', '-']);
        if filled(row) <= 1 {
            // This may be a row with the wrong delimiter.
            return !(words.len() == width
                && has_related_words(&words[..width.min(3)])
                && width >= 3);
        }
        if row.len() != width {
            let has_phrase = words.len() > filled(row) || is_spaced && words.len() > width + 1;
            return starts_with_sign && !has_related_words(&row[..2])
                || has_phrase && !has_related_words(&row[..2])
                || is_prose(row) && row.len() < width;
        }
        let is_odd_sentence = |column: usize| {
            let others = spread(rows, COMPARED).map(|row| cell(row, column));
            is_sentence(cell(row, column)) && percent(others, is_sentence) <= 25
        };
        (0..width).any(is_odd_sentence) && !has_related_words(&row[..2])
    };
    let lines = rows.iter().take(MAX_TITLE).take_while(|row| is_title(row));
    let count = lines.count();
    if count < rows.len() { count } else { 0 }
}

/// Whether a line differs from the rows of `profile`, which stand below it, in the ways that a header does.
pub(super) fn stands_out(line: &Cells<'_>, profile: &Profile<'_>, columns: &Columns) -> bool {
    let with_role = |is_wanted: fn(&Role) -> bool| -> Vec<(&str, &Column<'_>)> {
        let all = columns.roles.iter().zip(&profile.columns).enumerate();
        let wanted = all.filter(|(_, (role, _))| is_wanted(role));
        wanted
            .map(|(index, (_, column))| (cell(line, index), column))
            .collect()
    };
    let words = with_role(|role| matches!(role, Role::Form | Role::Lemma | Role::Cell));
    let tags = with_role(|role| matches!(role, Role::Tag | Role::Feature(_)));
    let [(first, _), others @ ..] = &words[..] else {
        return false;
    };
    let is_no_heading = |&(own, column): &(&str, &Column<'_>)| {
        !own.contains(char::is_alphanumeric) || column.values.contains(&own)
    };
    if profile.rows < 2 || others.iter().any(|(own, _)| own == first) {
        return false;
    }
    // The corner of a paradigm table may be empty.
    if words
        .iter()
        .skip(usize::from(columns.is_paradigm()))
        .any(is_no_heading)
    {
        return false;
    }

    let names_numbers = |&(own, column): &(&str, &Column<'_>)| {
        own.contains(char::is_alphabetic)
            && column.numbers.is_some()
            && column.percent(is_number) == 100
    };
    let first_letters = Letters::of(first);
    let are_unrelated = if columns.is_paradigm() {
        !others
            .iter()
            .any(|(own, _)| first_letters.resembles(&Letters::of(own)))
    } else {
        !others
            .iter()
            .any(|(own, _)| first_letters.starts_like(&Letters::of(own)))
    };
    let are_odd = words.iter().all(|&(own, column)| is_odd_word(own, column));
    let has_known_name = words
        .iter()
        .any(|(own, _)| matches!(Heading::of(own), Heading::Form(_) | Heading::Lemma(_)));
    let has_odd_tag = tags.iter().any(|&(own, column)| is_odd_tag(own, column));
    let has_usual_tag = tags
        .iter()
        .any(|&(own, column)| column.values.contains(&own));

    if has_usual_tag {
        false
    } else if with_role(|_| true).iter().any(names_numbers) {
        are_unrelated || are_odd || has_known_name || has_odd_tag
    } else if columns.is_paradigm() {
        are_unrelated
    } else if tags.is_empty() {
        are_unrelated && (has_known_name || are_odd && profile.rows >= 20)
    } else {
        let names_tags = |(own, _): &(&str, _)| {
            matches!(Heading::of(own), Heading::Tag(_) | Heading::PartOfSpeech(_))
        };
        (has_odd_tag || tags.iter().any(names_tags)) && (are_unrelated || are_odd || has_known_name)
    }
}

/// What sorts of characters a cell has.
#[derive(PartialEq)]
struct Shape {
    has_capital: bool,
    has_small: bool,
    has_space: bool,
    is_latin: bool,
}

impl Shape {
    fn of(cell: &str) -> Self {
        Self {
            has_capital: cell.contains(char::is_uppercase),
            has_small: cell.contains(char::is_lowercase),
            has_space: cell.contains(' '),
            is_latin: cell.contains(|c: char| c.is_ascii_alphabetic()),
        }
    }
}

fn is_odd_word(word: &str, column: &Column<'_>) -> bool {
    let shape = Shape::of(word);
    column.percent(|value| Shape::of(value) == shape) < 2
}

fn is_odd_tag(tag: &str, column: &Column<'_>) -> bool {
    let mut uses = FxHashMap::<&str, usize>::default();
    for label in column.values.iter().flat_map(|value| labels(value)) {
        *uses.entry(label).or_default() += 1;
    }
    let is_wordy = tag.contains(char::is_alphabetic) && !tag.contains(|c: char| c.is_ascii_digit());
    if !is_wordy || tags::is_known(tag) || labels(tag).any(|label| uses.contains_key(label)) {
        return false;
    }
    let shape = Shape::of(tag);
    let has_new_shape = column.values.iter().all(|value| Shape::of(value) != shape);
    // The labels that stand once show how likely a new one is.
    let rare = uses.values().filter(|&&count| count == 1).count();
    let is_unexpected = column.values.len() >= MANY_ROWS && rare * 100 <= column.values.len();
    // A heading is a word, and longer than the codes below it.
    let longest = uses.keys().map(|label| label.chars().count()).max();
    let is_long =
        labels(tag).any(|label| Some(label.chars().count()) > longest.map(|most| most.max(4)));
    has_new_shape || is_long || is_unexpected && tag.chars().count() > 4
}

/// The headings of a header that takes two lines, the upper of which spans several columns: `Singular` above `Nom` and
/// `Gen`. `None` if the lines are not like that.
pub(super) fn in_two_lines(upper: &Cells<'_>, lower: &Cells<'_>) -> Option<Vec<String>> {
    let names: Vec<&str> = lower
        .iter()
        .map(AsRef::as_ref)
        .filter(|own: &&str| !own.is_empty())
        .collect();
    let repeats = (1..names.len()).any(|index| names[..index].contains(&names[index]));
    let spans =
        (0..lower.len()).any(|own| cell(upper, own).is_empty() && !cell(lower, own).is_empty());
    let lacks_its_corner = cell(lower, 0).is_empty() && !cell(upper, 0).is_empty();
    let names_cells = percent(&names, |name| Heading::of(name) == Heading::Cell) >= 50;
    if filled(upper) < 2 || !(spans && (repeats || lacks_its_corner && names_cells)) {
        return None;
    }
    let mut spanning = "";
    let mut headings = Vec::new();
    for column in 0..lower.len().max(upper.len()) {
        if !cell(upper, column).is_empty() || cell(lower, column).is_empty() {
            spanning = cell(upper, column);
        }
        let heading = format!("{spanning} {}", cell(lower, column));
        headings.push(heading.trim().to_owned());
    }
    Some(headings)
}
