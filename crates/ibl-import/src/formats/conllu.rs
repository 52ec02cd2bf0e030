//! CoNLL-U treebanks: each syntactic word is a row, and its tag is `UPOS|FEATS`.

use super::Reader;
use super::records::Records;
use crate::error::{Error, counted};
use crate::tags::Kind;

const FIELDS: usize = 10;

pub(super) fn is_conllu(sample: &[&str]) -> bool {
    let lines = || sample.iter().filter(|line| !is_comment(line));
    let is_word = |line: &&&str| {
        line.split('\t').count() == FIELDS && line.split('\t').next().is_some_and(is_id)
    };
    let words = lines().filter(is_word).count();
    let announced = sample
        .iter()
        .any(|line| line.starts_with("# sent_id") || line.starts_with("# text ="));
    words * 2 > lines().count() || announced && (words > 0 || lines().count() == 0)
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

fn is_id(field: &str) -> bool {
    field
        .trim()
        .split(['-', '.'])
        .all(|number| number.parse::<u32>().is_ok())
}

pub(super) fn read(reader: &mut Reader<'_>, records: &mut Records<'_>) -> Result<(), Error> {
    let (mut line, mut tag) = (String::new(), String::new());
    let (mut ranges, mut empty_nodes) = (0, 0);
    while let Some(number) = records.next(&mut line)? {
        let fields: Vec<&str> = line.split('\t').map(str::trim).collect();
        let outcome = match fields[..] {
            _ if is_comment(&line) => continue,
            [id, _, _, _, _, _, _, _, _, _] if !is_id(id) => {
                Err("the first cell is not a word's number".into())
            }
            [id, _, _, _, _, _, _, _, _, _] if id.contains('-') => {
                ranges += 1;
                continue;
            }
            [id, "_", _, _, _, _, _, _, _, _] if id.contains('.') => {
                empty_nodes += 1;
                continue;
            }
            [_, form, lemma, pos, _, features, _, _, _, _] => {
                tag.clear();
                tag.push_str(pos);
                if !matches!(features, "_" | "") {
                    tag.extend(["|", features]);
                }
                reader.rows.push(form, lemma, &tag)
            }
            _ => Err(format!(
                "{} instead of {FIELDS}",
                counted(fields.len(), "cell")
            )),
        };
        reader.count(outcome, "line", number, || line.clone())?;
    }
    let found = &mut reader.found;
    found.tags = Some(Kind::Universal);
    found.format.push("CoNLL-U".into());
    if ranges > 0 {
        found.format.push(format!(
            "{} read as the words in them",
            counted(ranges, "multiword token")
        ));
    }
    if empty_nodes > 0 {
        found.format.push(format!(
            "{} without a form left out",
            counted(empty_nodes, "empty node")
        ));
    }
    Ok(())
}
