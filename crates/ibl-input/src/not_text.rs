//! Files that people mistake for text, by their magic numbers.

/// Where a tar file has its magic number.
const TAR_MAGIC_AT: usize = 257;

/// What a file that starts with these bytes is, and what to do with it.
pub(crate) fn describe(head: &[u8]) -> Option<&'static str> {
    let starts = |magics: &[&[u8]]| magics.iter().any(|magic| head.starts_with(magic));
    let is_tar = head
        .get(TAR_MAGIC_AT..)
        .is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0"));
    Some(if starts(&[b"\x89IBLX"]) {
        "a compiled IBL archive, not text; ibl-lookup and ibl-dump read it"
    } else if starts(&[b"\\fsa"]) {
        "a Morfologik dictionary, not text; ibl-import reads it"
    } else if starts(&[b"PK\x03\x04"]) {
        "a zip file or a spreadsheet, not text; unpack it, or save it as CSV"
    } else if starts(&[b"\xd0\xcf\x11\xe0"]) {
        "an Office document, not text; save it as CSV"
    } else if is_tar || starts(&[b"7z\xbc\xaf\x27\x1c", b"Rar!\x1a\x07"]) {
        "a tar, 7z or rar file, not text; unpack it, and name the files in it"
    } else if starts(&[b"\x04\x22\x4d\x18", b"LZIP\x01", b"\x5d\0\0", b"\x1f\x9d"]) {
        "compressed, and not with gzip, bzip2, xz or Zstandard; decompress it first"
    } else if starts(&[b"\x1f\x8b"]) {
        "compressed twice; decompress it first"
    } else if starts(&[b"SQLite format 3\0"]) {
        "an SQLite database, not text; export the table as CSV"
    } else if starts(&[b"PAR1\x15"]) {
        "a Parquet file, not text; export it as CSV"
    } else if starts(&[b"\xff\xfe\0\0", b"\0\0\xfe\xff"]) {
        "UTF-32 text; save it as UTF-8"
    } else {
        return None;
    })
}
