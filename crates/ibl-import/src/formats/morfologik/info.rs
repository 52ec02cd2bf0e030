//! The `.info` file beside a Morfologik dictionary, which is in Java's properties syntax.

use crate::error::excerpt;
use crate::report::Spelling;
use encoding_rs::Encoding;
use std::collections::HashMap;

/// How an entry derives its lemma from its form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoder {
    None,
    Suffix,
    Prefix,
    Infix,
}

impl Encoder {
    /// How many bytes of an entry say what to cut.
    pub fn codes(self) -> usize {
        match self {
            Self::None => 0,
            Self::Suffix => 1,
            Self::Prefix => 2,
            Self::Infix => 3,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::None => "NONE",
            Self::Suffix => "SUFFIX",
            Self::Prefix => "PREFIX",
            Self::Infix => "INFIX",
        }
    }
}

pub(super) struct Info {
    pub separator: u8,
    pub encoding: &'static Encoding,
    pub encoder: Encoder,
    pub has_frequencies: bool,
    pub input_conversions: Vec<Spelling>,
}

impl Info {
    pub fn parse(text: &str) -> Result<Self, String> {
        let properties = Properties::parse(text);
        let encoding = encoding(properties.required("encoding")?.trim())?;
        let conversions = properties.get("input-conversion").unwrap_or_default();
        Ok(Self {
            separator: separator(properties.required("separator")?, encoding)?,
            encoding,
            encoder: encoder(&properties)?,
            has_frequencies: properties.flag("frequency-included") == Some(true),
            input_conversions: spellings(conversions),
        })
    }
}

fn encoding(label: &str) -> Result<&'static Encoding, String> {
    let named = ibl_input::encoding_named(label);
    let supported = named.filter(|encoding| encoding.is_ascii_compatible());
    supported.ok_or_else(|| {
        let label = excerpt(label);
        format!("fsa.dict.encoding is `{label}`, which is not supported")
    })
}

fn separator(written: &str, encoding: &'static Encoding) -> Result<u8, String> {
    // A tab or a space may be the separator itself.
    let character = match written.trim() {
        "" => written,
        trimmed => trimmed,
    };
    let (bytes, ..) = encoding.encode(character);
    match *bytes {
        [byte] => Ok(byte),
        _ => Err(format!(
            "fsa.dict.separator is `{}`, which is not one byte",
            excerpt(written)
        )),
    }
}

fn encoder(properties: &Properties) -> Result<Encoder, String> {
    if let Some(name) = properties.get("encoder") {
        let name = name.trim().to_uppercase();
        let encoders = [
            Encoder::None,
            Encoder::Suffix,
            Encoder::Prefix,
            Encoder::Infix,
        ];
        let named = encoders.into_iter().find(|encoder| encoder.name() == name);
        return named.ok_or_else(|| {
            let name = excerpt(&name);
            format!("fsa.dict.encoder is `{name}`, not NONE, SUFFIX, PREFIX or INFIX")
        });
    }
    // Older dictionaries have three flags instead.
    let infixes = properties.flag("uses-infixes");
    let prefixes = properties.flag("uses-prefixes");
    let suffixes = properties.flag("uses-suffixes");
    match (infixes, prefixes, suffixes) {
        (None, None, None) => Err("fsa.dict.encoder is missing".into()),
        (Some(true), _, _) => Ok(Encoder::Infix),
        (_, Some(true), _) => Ok(Encoder::Prefix),
        (_, _, Some(false)) => Ok(Encoder::None),
        _ => Ok(Encoder::Suffix),
    }
}

/// Reads `from to, from to`. What is no pair is passed over, since the rows do not depend on it.
fn spellings(list: &str) -> Vec<Spelling> {
    let mut spellings = Vec::new();
    for pair in list.split(',') {
        let words: Vec<&str> = pair.split_ascii_whitespace().collect();
        if let [from, to] = words[..] {
            spellings.push(Spelling {
                from: from.to_owned(),
                to: to.to_owned(),
            });
        }
    }
    spellings
}

struct Properties(HashMap<String, String>);

impl Properties {
    fn parse(text: &str) -> Self {
        const BLANKS: [char; 3] = [' ', '\t', '\x0c'];
        let mut properties = HashMap::new();
        let lines = text.trim_start_matches('\u{feff}').lines();
        let mut lines = lines.map(|line| line.trim_start_matches(BLANKS));
        while let Some(mut piece) = lines.next() {
            if piece.is_empty() || piece.starts_with(['#', '!']) {
                continue;
            }
            let mut line = String::new();
            while continues(piece) {
                line.push_str(&piece[..piece.len() - 1]);
                piece = lines.next().unwrap_or_default();
            }
            line.push_str(piece);
            let key_end = line.find(|c| BLANKS.contains(&c) || c == '=' || c == ':');
            let (key, rest) = line.split_at(key_end.unwrap_or(line.len()));
            let rest = rest.trim_start_matches(BLANKS);
            let value = rest.strip_prefix(['=', ':']).unwrap_or(rest);
            properties.insert(unescape(key), unescape(value.trim_start_matches(BLANKS)));
        }
        Self(properties)
    }

    /// `key` is without `fsa.dict.`.
    fn get(&self, key: &str) -> Option<&str> {
        self.0.get(&format!("fsa.dict.{key}")).map(String::as_str)
    }

    fn required(&self, key: &str) -> Result<&str, String> {
        self.get(key)
            .ok_or_else(|| format!("fsa.dict.{key} is missing"))
    }

    fn flag(&self, key: &str) -> Option<bool> {
        let value = self.get(key)?.trim().to_lowercase();
        Some(matches!(value.as_str(), "true" | "yes" | "on"))
    }
}

/// Whether a line ends in a backslash that is not itself escaped.
fn continues(line: &str) -> bool {
    let backslashes = line.len() - line.trim_end_matches('\\').len();
    backslashes % 2 == 1
}

fn unescape(text: &str) -> String {
    let mut plain = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next() } else { None };
        match escaped {
            None => plain.push(c),
            Some('t') => plain.push('\t'),
            Some('n') => plain.push('\n'),
            Some('r') => plain.push('\r'),
            Some('f') => plain.push('\x0c'),
            Some('u') => {
                let digits: String = chars.by_ref().take(4).collect();
                let code = u32::from_str_radix(&digits, 16).ok();
                plain.extend(code.and_then(char::from_u32));
            }
            Some(other) => plain.push(other),
        }
    }
    plain
}
