//! The formats of corpora: which one a file has, and how those are read that are no lexicons.

use super::conllu::Conllu;
use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use super::records::{Cells, Dialect, Records};
use super::table::{Notation, is_number};
use crate::error::Error;
use crate::options::Options;
use ibl_analyze::input::conllu::{Column, Line, Word};
use ibl_analyze::tokenize::Tokenizer;
use ibl_compile::Corpus;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CorpusFormat {
    Treebank,
    /// Forms with their lemmas.
    Table,
    /// Forms with their counts, and this byte between the cells.
    FrequencyList(u8),
    Text,
}

impl CorpusFormat {
    pub fn of(file: &File<'_>, options: &Options) -> Self {
        let probe = Probe::new(file, options);
        if probe.extension() == "conllu" || Conllu.recognise(&probe) != Recognition::No {
            return CorpusFormat::Treebank;
        }
        if super::detect(&probe, options).1 == Recognition::Certain {
            return CorpusFormat::Table;
        }
        let lines: Vec<&str> = probe.lines().filter(|line| !is_comment(line)).collect();
        // The first line may be a header, and the last may be cut short.
        let most_have = |delimiter: u8, fits: &dyn Fn(&Cells<'_>) -> bool| {
            let fitting = lines
                .iter()
                .filter(|line| fits(&split(line, delimiter)))
                .count();
            fitting > 0 && (fitting + 1) * 10 >= lines.len() * 8
        };
        for delimiter in *b"\t,; " {
            if most_have(delimiter, &|cells| form_and_count(cells).is_some()) {
                return CorpusFormat::FrequencyList(delimiter);
            }
        }
        // A text may have numbered sentences, but their words are no cells.
        let is_row = |cells: &Cells<'_>| {
            cells.len() >= 2 && cells.iter().all(|cell| cell.split(' ').count() <= 4)
        };
        let has_count = |cells: &Cells<'_>| {
            is_row(cells) && cells.len() >= 3 && cells.iter().any(|cell| is_number(cell))
        };
        let is_spaced_row = |cells: &Cells<'_>| cells.len() <= 4 && has_count(cells);
        let is_table = most_have(b'\t', &is_row)
            || b",;"
                .iter()
                .any(|&delimiter| most_have(delimiter, &has_count))
            || lines.len() > 2 && most_have(b' ', &is_spaced_row)
            || probe.extension() == "csv" && most_have(b',', &is_row);
        if is_table {
            CorpusFormat::Table
        } else {
            CorpusFormat::Text
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            CorpusFormat::Treebank => "CoNLL-U",
            CorpusFormat::Table => "a table with counts",
            CorpusFormat::FrequencyList(_) => "a frequency list",
            CorpusFormat::Text => "plain text",
        }
    }
}

/// Adds a file that is no table to `corpus`, and gives the number of its tokens. Bad rows go to `reader`.
pub(crate) fn read(
    format: CorpusFormat,
    file: File<'_>,
    reader: &mut Reader<'_>,
    corpus: &mut Corpus,
) -> Result<u64, Error> {
    let mut lines = file.input.into_lines(reader.encoding())?;
    match format {
        CorpusFormat::Treebank => treebank(lines, reader, corpus),
        CorpusFormat::FrequencyList(delimiter) => {
            frequency_list(Records::new(lines)?, delimiter, reader, corpus)
        }
        CorpusFormat::Table | CorpusFormat::Text => {
            let mut tokens = 0;
            while let Some((_, line)) = lines.next_line()? {
                let mut tokenizer = Tokenizer::new(line);
                while let Some(token) = tokenizer.next_without_lexicon() {
                    corpus.add_form(token.text(), token.place(), 1);
                    tokens += 1;
                }
            }
            Ok(tokens)
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with("# ") || line.starts_with("##")
}

fn split(line: &str, delimiter: u8) -> Cells<'_> {
    let mut cells = Vec::new();
    if Dialect::of(delimiter).split(line, &mut cells).is_err() {
        cells.clear();
    }
    cells
}

/// A count follows its form, perhaps after a rank and before other figures, or it comes first as in `uniq -c`.
fn form_and_count<'c>(cells: &'c Cells<'_>) -> Option<(&'c str, &'c str)> {
    let mut words = (0..cells.len()).filter(|&at| !is_number(&cells[at]));
    let form = match (words.next(), words.next()) {
        (Some(only), None) => only,
        // The form is a number too.
        (None, _) => cells.len().checked_sub(2)?,
        (Some(_), Some(_)) => return None,
    };
    let count = cells
        .get(form + 1)
        .or(cells.get(form.checked_sub(1).unwrap_or(usize::MAX)))?;
    Some((&cells[form], count))
}

fn frequency_list(
    mut records: Records<'_>,
    delimiter: u8,
    reader: &mut Reader<'_>,
    corpus: &mut Corpus,
) -> Result<u64, Error> {
    // Relative frequencies are scaled by the least of them, which a sorted list has at its end.
    let mut forms = Vec::new();
    let mut counts = Vec::new();
    let mut line = String::new();
    let mut is_first = true;
    while let Some(number) = records.next(&mut line)? {
        if is_comment(&line) && form_and_count(&split(&line, delimiter)).is_none() {
            continue;
        }
        match form_and_count(&split(&line, delimiter)) {
            Some((_, count)) if count.starts_with('-') => {
                reader.reject(Place::line(number), "the count is negative", &line)?
            }
            Some((form, count)) => {
                forms.push(form.to_owned());
                counts.push(count.to_owned());
            }
            None if is_first => {}
            None => reader.reject(Place::line(number), "expected a word and its count", &line)?,
        }
        is_first = false;
    }
    let counts: Vec<&str> = counts.iter().map(String::as_str).collect();
    let notation = Notation::of(&counts).unwrap_or(Notation::Whole);
    let mut total = 0_u64;
    for (form, count) in forms.iter().zip(counts) {
        let count = notation.count(count).unwrap_or(0);
        corpus.add_form(form, ibl_analyze::Place::Alone, count);
        total = total.saturating_add(count);
    }
    Ok(total)
}

/// A word of a treebank.
struct Token {
    id: String,
    form: String,
    lemma: String,
    label: String,
    place: ibl_analyze::Place,
    /// False for a typo and for the pieces of a broken word.
    is_sound: bool,
}

fn cell(word: &Word<'_>, column: Column) -> String {
    String::from_utf8_lossy(word.cell(column)).trim().to_owned()
}

fn treebank(
    mut lines: ibl_input::Lines<'_>,
    reader: &mut Reader<'_>,
    corpus: &mut Corpus,
) -> Result<u64, Error> {
    let mut sentence: Vec<Token> = Vec::new();
    let mut place = ibl_analyze::Place::First;
    let mut total = 0;
    while let Some((number, text)) = lines.next_line()? {
        let line = match Line::parse(text.as_bytes()) {
            Ok(line) => line,
            Err(cause) => {
                reader.reject(Place::line(number), cause, text)?;
                continue;
            }
        };
        if let Line::Word(word) = &line {
            if word.cell(Column::Id) == b"1" {
                add_sentence(&mut sentence, corpus);
            }
            let goes_with_another = word.cell(Column::Deprel) == b"goeswith";
            if goes_with_another {
                let head = cell(word, Column::Head);
                if let Some(head) = sentence
                    .iter_mut()
                    .rev()
                    .take(100)
                    .find(|token| token.id == head)
                {
                    head.is_sound = false;
                }
            }
            let is_typo = cell(word, Column::Feats)
                .split('|')
                .any(|feature| feature == "Typo=Yes");
            sentence.push(Token {
                id: cell(word, Column::Id),
                form: cell(word, Column::Form),
                lemma: cell(word, Column::Lemma),
                label: cell(word, Column::Upos),
                place: word.place(place),
                is_sound: !is_typo && !goes_with_another,
            });
            total += 1;
        }
        place = line.place_after().unwrap_or(place);
    }
    add_sentence(&mut sentence, corpus);
    Ok(total)
}

fn add_sentence(sentence: &mut Vec<Token>, corpus: &mut Corpus) {
    for token in sentence.drain(..).filter(|token| token.is_sound) {
        if token.lemma == "_" {
            corpus.add_form(&token.form, token.place, 1);
        } else {
            let label = Some(token.label.as_str()).filter(|&label| label != "_");
            corpus.add_reading(&token.form, &token.lemma, label, token.place, 1);
        }
    }
}
