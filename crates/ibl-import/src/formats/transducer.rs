//! Transducers and their source. Their own tools list them, so these files are refused with the command that does.

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::Reader;
use super::shell;
use crate::error::Error;

/// Follows no cycle, which compounds and numbers would make endless, and only the paths that the flags allow.
const LIST: &str = "hfst-fst2strings -c 0 -X obey-flags > listing.txt";

pub(super) struct Transducer;

#[derive(Clone, Copy)]
enum Kind {
    Lexc,
    Hfst,
    Foma,
    Lttoolbox,
    Att,
}

impl Format for Transducer {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        Recognition::certain_if(kind(probe).is_some())
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let kind = kind(&Probe::new(&file, reader.options));
        let path = match file.path().and_then(|path| path.to_str()) {
            Some("-") => "FILE".to_owned(),
            _ => shell::quoted(file.name()),
        };
        let (what, command) = match kind {
            None | Some(Kind::Lexc) => ("lexc source", format!("hfst-lexc {path}")),
            Some(Kind::Hfst) => ("an HFST transducer", format!("hfst-fst2fst -t {path}")),
            Some(Kind::Foma) => ("a foma transducer", format!("gzip -dcf {path}")),
            Some(Kind::Att) => ("a transducer as AT&T text", format!("hfst-txt2fst {path}")),
            Some(Kind::Lttoolbox) => (
                "a compiled Apertium dictionary, whose .dix file can be read as it is",
                format!("lt-print -H {path} | hfst-txt2fst"),
            ),
        };
        let rules = match kind {
            Some(Kind::Lexc) => {
                "\nif twolc or xfst rules go with it, list the transducer that has them applied"
            }
            _ => "",
        };
        Err(reader.error(format!(
            "this is {what}; list its words with\n  {command} | {LIST}\nand build listing.txt{rules}"
        )))
    }
}

fn kind(probe: &Probe<'_>) -> Option<Kind> {
    let head = probe.head();
    if head.starts_with(b"HFST\0") {
        Some(Kind::Hfst)
    } else if head.starts_with(b"##foma-net") {
        Some(Kind::Foma)
    } else if head.starts_with(b"LTTB\0") {
        Some(Kind::Lttoolbox)
    } else if probe.extension() == "lexc" || is_lexc(probe.text()) {
        Some(Kind::Lexc)
    } else if is_att(probe) {
        Some(Kind::Att)
    } else {
        None
    }
}

fn is_lexc(text: &str) -> bool {
    let code = text.lines().filter_map(|line| line.split('!').next());
    let mut code = code.map(str::trim).filter(|line| !line.is_empty());
    let Some(first) = code.next() else {
        return false;
    };
    match first.split_whitespace().collect::<Vec<_>>()[..] {
        ["Multichar_Symbols", ..] => true,
        ["LEXICON", _] => code.any(|line| line.ends_with(';')),
        _ => false,
    }
}

/// Arcs have two states and two symbols, and a final state has none. Either may have a weight.
fn is_att(probe: &Probe<'_>) -> bool {
    let is_state = |cell: &str| cell.parse::<u32>().is_ok();
    let is_line = |line: &str| match line.trim_end().split('\t').collect::<Vec<_>>()[..] {
        [from, to, _, _] | [from, to, _, _, _] => is_state(from) && is_state(to),
        [state] | [state, _] => is_state(state),
        _ => false,
    };
    let mut lines = probe.lines().take(100);
    let starts_with_arc = |line: &str| line.starts_with("0\t") && line.matches('\t').count() >= 3;
    let has_extension = probe.extension() == "att";
    lines.clone().next().is_some_and(starts_with_arc) && (has_extension || lines.all(is_line))
}
