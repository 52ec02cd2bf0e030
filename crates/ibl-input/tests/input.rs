//! Encodings, line endings, compression and limits.

use std::io::Write;
use std::path::Path;

use ibl_input::{Error, Input, read_text};

const CLEAN: &str = "Bär\t𝔘\n\nzwei\n";

fn text(bytes: &[u8], encoding: Option<&str>) -> Result<String, Error> {
    Input::from_reader("f", bytes)?.into_text(encoding)
}

fn message(bytes: &[u8], encoding: Option<&str>) -> String {
    text(bytes, encoding).unwrap_err().to_string()
}

fn lines(bytes: &[u8]) -> Result<Vec<(u64, String)>, Error> {
    let mut lines = Input::from_reader("f", bytes)?.into_lines(None)?;
    let mut all = Vec::new();
    while let Some((number, line)) = lines.next_line()? {
        all.push((number, line.to_owned()));
    }
    Ok(all)
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(1);
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

#[test]
fn byte_order_marks_choose_the_encoding_and_vanish() {
    let marked = format!("\u{feff}{CLEAN}");
    let little = utf16(&marked, u16::to_le_bytes);
    for bytes in [
        marked.as_bytes(),
        &little,
        &utf16(&marked, u16::to_be_bytes),
    ] {
        assert_eq!(text(bytes, None).unwrap(), CLEAN);
        assert_eq!(text(bytes, Some("koi8-r")).unwrap(), CLEAN);
    }
}

#[test]
fn every_line_ending_becomes_a_line_feed() {
    for ending in ["\r\n", "\r"] {
        let bytes = CLEAN.replace('\n', ending);
        assert_eq!(text(bytes.as_bytes(), None).unwrap(), CLEAN);
    }
}

#[test]
fn characters_and_line_endings_survive_block_boundaries() {
    for padding in 0..7 {
        let written = "x".repeat(padding) + &"𝔘a\r\n".repeat(30_000);
        let expected = written.replace("\r\n", "\n");
        assert_eq!(text(written.as_bytes(), None).unwrap(), expected);
        let read = lines(written.as_bytes()).unwrap();
        assert!(read.iter().map(|(_, line)| line).eq(expected.lines()));
    }
}

#[test]
fn lines_are_numbered_and_the_last_needs_no_ending() {
    let expected = [(1, "a".into()), (2, String::new()), (3, "b".into())];
    assert_eq!(lines(b"a\n\nb").unwrap(), expected);
    assert_eq!(lines(b"a\n\nb\n").unwrap(), expected);
    assert_eq!(lines(b"").unwrap(), []);
}

#[test]
fn a_legacy_encoding_is_refused_with_its_place_and_read_when_named() {
    let bytes = b"one\r\nB\xe4r \x80";
    let message = message(bytes, None);
    assert!(message.starts_with("f:2:2: "), "{message}");
    assert!(message.contains("--encoding"), "{message}");
    for label in ["windows-1252", "CP1252", "latin-1", "ISO8859_1"] {
        assert_eq!(text(bytes, Some(label)).unwrap(), "one\nBär €");
    }
}

#[test]
fn utf8_is_not_garbled_by_an_encoding_meant_for_another_file() {
    assert_eq!(text(CLEAN.as_bytes(), Some("latin1")).unwrap(), CLEAN);
}

#[test]
fn utf16_without_a_mark_is_refused_and_read_when_named() {
    let bytes = utf16(CLEAN, u16::to_le_bytes);
    assert!(message(&bytes, None).contains("--encoding utf-16le"));
    assert_eq!(text(&bytes, Some("utf-16le")).unwrap(), CLEAN);
}

#[test]
fn an_unknown_encoding_is_named() {
    assert!(message(b"", Some("runes")).contains("unknown encoding `runes`"));
}

#[test]
fn compressed_files_are_read_to_the_end_of_their_last_member() {
    for compress in [gzip, xz, zstd] {
        let joined = [compress(CLEAN.as_bytes()), compress(b"more")].concat();
        assert_eq!(text(&joined, None).unwrap(), format!("{CLEAN}more"));
    }
}

#[test]
fn a_compressed_file_that_is_cut_short_is_an_error() {
    for compress in [gzip, xz, zstd] {
        let whole = compress(CLEAN.as_bytes());
        for length in 6..whole.len() {
            assert!(message(&whole[..length], None).contains("cannot decompress"));
        }
    }
}

#[test]
fn a_compression_bomb_is_refused_by_naming_the_limit() {
    let line = "a".repeat(1023) + "\n";
    let bomb = gzip(line.repeat(4096).as_bytes()).repeat(1000);
    assert!(message(&bomb, None).contains("limit of 256 MiB"));
    let input = Input::from_reader("f", &bomb[..]).unwrap();
    let mut lines = input.into_lines(None).unwrap();
    let error = loop {
        match lines.next_line() {
            Ok(line) => assert!(line.is_some()),
            Err(error) => break error.to_string(),
        }
    };
    assert!(error.contains("200 times its size"), "{error}");
}

#[test]
fn an_endless_line_is_refused_by_naming_the_limit() {
    let input = Input::from_reader("f", std::io::repeat(b'a')).unwrap();
    let error = input.into_lines(None).unwrap().next_line().unwrap_err();
    assert!(error.to_string().contains("limit of 1 MiB"));
}

#[test]
fn files_that_are_not_text_are_called_what_they_are() {
    assert!(message(b"\x89IBLX\r\n\x1a", None).contains("IBL archive"));
    assert!(message(b"PK\x03\x04", None).contains("spreadsheet"));
    let folder = read_text(Path::new("src"), None).unwrap_err();
    assert!(folder.to_string().starts_with("src: this is a folder"));
    let missing = read_text(Path::new("no such file"), None).unwrap_err();
    assert_eq!(missing.io_kind(), Some(std::io::ErrorKind::NotFound));
}

fn bzip2(bytes: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(level));
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

type Compressor = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: [Compressor; 4] = [gzip, |bytes| bzip2(bytes, 9), xz, zstd];

#[test]
fn bzip2_is_read_at_every_level_and_when_empty() {
    for level in 1..=9 {
        assert_eq!(text(&bzip2(CLEAN.as_bytes(), level), None).unwrap(), CLEAN);
        assert_eq!(text(&bzip2(b"", level), None).unwrap(), "");
    }
    assert_eq!(text(b"BZh9 is a word", None).unwrap(), "BZh9 is a word");
}

#[test]
fn members_may_be_empty_and_padded_with_zeros() {
    for compress in COMPRESSORS {
        for zeros in [0, 4, 512, 100_000] {
            let padding = vec![0; zeros];
            let members = [b"a\n".as_slice(), b"", b"b\n"].map(compress);
            let file = [members.join(&padding[..]), padding].concat();
            assert_eq!(text(&file, None).unwrap(), "a\nb\n");
        }
    }
}

#[test]
fn text_after_a_member_and_a_member_cut_short_are_errors() {
    for compress in COMPRESSORS {
        let member = compress(CLEAN.as_bytes());
        let appended = [&member[..], &[0; 8], b"rows that would be lost\n"].concat();
        let cut_short = [&member[..], &member[..member.len() - 3]].concat();
        for file in [appended, cut_short] {
            assert!(message(&file, None).contains("cannot decompress"));
        }
    }
}

#[test]
fn a_compressed_tar_file_is_named_as_one() {
    let mut tar = vec![0; 1024];
    tar[..5].copy_from_slice(b"t.tsv");
    tar[257..262].copy_from_slice(b"ustar");
    assert!(message(&gzip(&tar), None).contains("tar, 7z or rar file"));
}
