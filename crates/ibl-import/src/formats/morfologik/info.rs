//! The `.info` file beside a Morfologik dictionary, which is in Java's properties syntax.

use crate::error::excerpt;
use encoding_rs::Encoding;
use std::collections::HashMap;

/// How an entry derives its lemma from its form. The value is the number of code bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoder {
    None = 0,
    Suffix = 1,
    Prefix = 2,
    Infix = 3,
}

pub(super) struct Info {
    pub separator: u8,
    pub encoding: &'static Encoding,
    pub encoder: Encoder,
    pub has_frequencies: bool,
}

impl Info {
    pub fn parse(text: &str) -> Result<Self, String> {
        let properties = properties(text);
        let get = |key: &str| {
            properties
                .get(&format!("fsa.dict.{key}"))
                .map(String::as_str)
        };
        let required = |key: &str| get(key).ok_or(format!("fsa.dict.{key} is missing"));
        let flag = |key: &str| {
            get(key)
                .map(|value| matches!(value.trim().to_lowercase().as_str(), "true" | "yes" | "on"))
        };

        let label = required("encoding")?.trim();
        let encoding = ibl_input::encoding_named(label)
            .filter(|encoding| encoding.is_ascii_compatible())
            .ok_or(format!(
                "fsa.dict.encoding is `{}`, which is not supported",
                excerpt(label)
            ))?;
        let written = required("separator")?;
        let trimmed = if written.trim().is_empty() {
            written
        } else {
            written.trim()
        };
        let [separator] = *encoding.encode(trimmed).0 else {
            return Err(format!(
                "fsa.dict.separator is `{}`, which is not one byte",
                excerpt(written)
            ));
        };
        let legacy = ["uses-infixes", "uses-prefixes", "uses-suffixes"].map(flag);
        let encoder = match (
            get("encoder")
                .map(|name| name.trim().to_uppercase())
                .as_deref(),
            legacy,
        ) {
            (None, [None, None, None]) => return Err("fsa.dict.encoder is missing".into()),
            (Some("INFIX"), _) | (None, [Some(true), ..]) => Encoder::Infix,
            (Some("PREFIX"), _) | (None, [_, Some(true), _]) => Encoder::Prefix,
            (Some("NONE"), _) | (None, [.., Some(false)]) => Encoder::None,
            (Some("SUFFIX") | None, _) => Encoder::Suffix,
            (Some(other), _) => {
                return Err(format!(
                    "fsa.dict.encoder is `{}`, not NONE, SUFFIX, PREFIX or INFIX",
                    excerpt(other)
                ));
            }
        };
        Ok(Self {
            separator,
            encoding,
            encoder,
            has_frequencies: flag("frequency-included") == Some(true),
        })
    }
}

fn properties(text: &str) -> HashMap<String, String> {
    const BLANKS: [char; 3] = [' ', '\t', '\x0c'];
    let continues =
        |line: &str| line.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let mut properties = HashMap::new();
    let mut lines = text
        .trim_start_matches('\u{feff}')
        .lines()
        .map(|line| line.trim_start_matches(BLANKS));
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
        let (key, rest) = line.split_at(
            line.find(|c| BLANKS.contains(&c) || c == '=' || c == ':')
                .unwrap_or(line.len()),
        );
        let rest = rest.trim_start_matches(BLANKS);
        let value = rest
            .strip_prefix(['=', ':'])
            .unwrap_or(rest)
            .trim_start_matches(BLANKS);
        properties.insert(unescape(key), unescape(value));
    }
    properties
}

fn unescape(text: &str) -> String {
    let mut plain = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        plain.extend(match if c == '\\' { chars.next() } else { None } {
            None => Some(c),
            Some('t') => Some('\t'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('f') => Some('\x0c'),
            Some('u') => u32::from_str_radix(&chars.by_ref().take(4).collect::<String>(), 16)
                .ok()
                .and_then(char::from_u32),
            other => other,
        });
    }
    plain
}
