//! The lines and the encoding of both files.
//!
//! They are read as bytes, since flags are bytes in any encoding, and comments are often in another one.

use crate::error::excerpt;
use encoding_rs::{Encoding, UTF_8, WINDOWS_874, WINDOWS_1251, WINDOWS_1252};
use std::borrow::Cow;

/// Without a byte-order mark, with line feeds for other line endings, and in UTF-8 if it was UTF-16.
pub(super) fn cleaned(mut bytes: Vec<u8>) -> Vec<u8> {
    match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => drop(bytes.drain(..mark)),
        Some((encoding, _)) => bytes = encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => {}
    }
    if !bytes.contains(&b'\n') {
        for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
            *byte = b'\n';
        }
    }
    bytes
}

/// The lines that are not blank, each with its number.
pub(super) fn lines(bytes: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let lines = bytes.split(|&byte| byte == b'\n');
    let numbered = (1..).zip(lines.map(<[u8]>::trim_ascii_end));
    numbered.filter(|(_, line)| !line.is_empty())
}

/// What stands between spaces and tabs.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = line.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty())
}

/// The word after the first `keyword` that starts a line, wherever that is.
pub(super) fn setting<'a>(aff: &'a [u8], keyword: &str) -> Option<&'a [u8]> {
    lines(aff).find_map(|(_, line)| {
        let mut words = words(line);
        if words.next() == Some(keyword.as_bytes()) {
            words.next()
        } else {
            None
        }
    })
}

/// The number that `text` starts with. Hunspell ignores what follows it.
pub(super) fn leading_number(text: &[u8]) -> Option<usize> {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    str::from_utf8(&text[..digits]).ok()?.parse().ok()
}

/// The encoding that `SET` names. `option` is that of `--encoding`, which serves where `SET` is missing or wrong.
pub(super) fn encoding(
    aff: &[u8],
    dic: &[u8],
    option: Option<&str>,
) -> Result<&'static Encoding, String> {
    // Files get converted without a change to their `SET`, and no other text is valid UTF-8 by chance.
    let is_utf8 = str::from_utf8(dic).is_ok() && str::from_utf8(aff).is_ok();
    if is_utf8 {
        return Ok(UTF_8);
    }
    let label = setting(aff, "SET").map(String::from_utf8_lossy);
    let declared = label.as_deref().and_then(named);
    match (declared, option, label) {
        (Some(declared), ..) if declared != UTF_8 => Ok(declared),
        (_, Some(option), _) => {
            named(option).ok_or_else(|| format!("unknown encoding `{}`", excerpt(option)))
        }
        (Some(declared), ..) => Ok(declared),
        (None, None, Some(label)) => Err(format!(
            "SET names the encoding `{}`, which is not supported; convert both files to UTF-8",
            excerpt(&label)
        )),
        // Hunspell's default is ISO 8859-1.
        (None, None, None) => Ok(WINDOWS_1252),
    }
}

fn named(label: &str) -> Option<&'static Encoding> {
    match label.to_lowercase().replace(['-', '_'], "").as_str() {
        "microsoftcp1251" => Some(WINDOWS_1251),
        "tis6202533" => Some(WINDOWS_874),
        _ => ibl_input::encoding_named(label).filter(|own| own.is_ascii_compatible()),
    }
}

pub(super) fn decode<'a>(
    bytes: &'a [u8],
    encoding: &'static Encoding,
) -> Result<Cow<'a, str>, String> {
    if bytes.contains(&0) {
        return Err("a NUL character".into());
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| {
        let name = encoding.name();
        format!("not valid {name}; name the encoding with SET in the .aff file, or with --encoding")
    })
}
