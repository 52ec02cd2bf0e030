//! The names of encodings.

use encoding_rs::Encoding;

/// Finds an encoding by a label of the WHATWG Encoding Standard, or as Python and Java spell it
/// (`latin-1`, `utf_16_le`, `ISO8859_2`).
pub fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let bare = label.to_ascii_lowercase().replace(['-', '_', ' '], "");
    let respelt = match bare.as_str() {
        "utf8sig" => "utf-8",
        "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "utf16" => "utf-16",
        "macroman" => "macintosh",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        other => other,
    };
    [label, &label.replace('_', "-"), respelt]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}
