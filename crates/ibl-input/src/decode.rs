//! Bytes to UTF-8 with line feeds, a block at a time.

use encoding_rs::{DecoderResult, Encoding, UTF_8};

use crate::error::{Cause, Error, Place};
use crate::input::Input;

/// Files that people mistake for text, by their first bytes.
const NOT_TEXT: &[(&[u8], &str)] = &[
    (
        b"\x89IBLX",
        "a compiled IBL archive, not text; ibl-lookup and ibl-dump read it",
    ),
    (
        b"\\fsa",
        "a Morfologik dictionary, not text; ibl-import reads it",
    ),
    (
        b"PK\x03\x04",
        "a zip file or a spreadsheet, not text; unpack it, or save it as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Office document, not text; save it as CSV",
    ),
    (b"BZh91AY&SY", "bzip2 data; decompress it first"),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

pub(crate) struct Decoder<'a> {
    pub input: Input<'a>,
    decoder: encoding_rs::Decoder,
    has_mark: bool,
    /// A single-byte encoding was named and all so far was ASCII, so it may yet be UTF-8.
    undecided: bool,
    started: bool,
    after_return: bool,
    piece: String,
    /// Where the text after `piece` starts.
    end: Place,
}

impl<'a> Decoder<'a> {
    pub fn new(input: Input<'a>, label: Option<&str>) -> Result<Self, Error> {
        let head = input.head();
        if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(input.error(Cause::NotText(what)));
        }
        let named = match label {
            None => UTF_8,
            Some(label) => encoding_named(label)
                .ok_or_else(|| input.error(Cause::UnknownEncoding(label.to_owned())))?,
        };
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        let encoding = marked.unwrap_or(named);
        Ok(Self {
            input,
            decoder: encoding.new_decoder_with_bom_removal(),
            has_mark: marked.is_some(),
            undecided: encoding.is_single_byte(),
            started: false,
            after_return: false,
            piece: String::new(),
            end: Place { line: 1, column: 1 },
        })
    }

    pub fn next_piece(&mut self) -> Result<Option<&str>, Error> {
        if std::mem::replace(&mut self.started, true) && !self.input.advance_unless_last()? {
            return Ok(None);
        }
        let (block, last) = (self.input.head(), self.input.at_last_block());
        if self.undecided && !block.is_ascii() {
            self.undecided = false;
            if is_utf8(block, last) {
                self.decoder = UTF_8.new_decoder_without_bom_handling();
            }
        }
        self.piece.clear();
        let room = self
            .decoder
            .max_utf8_buffer_length_without_replacement(block.len());
        self.piece.reserve(room.unwrap_or_default());
        let (result, _) =
            self.decoder
                .decode_to_string_without_replacement(block, &mut self.piece, last);
        let nul = memchr::memchr(0, self.piece.as_bytes());
        self.piece.truncate(nul.unwrap_or(self.piece.len()));
        self.unify_line_ends();
        self.move_end();
        let encoding = self.decoder.encoding().name();
        let cause = match result {
            _ if nul.is_some() => Cause::Nul,
            DecoderResult::InputEmpty => return Ok(Some(&self.piece)),
            _ if self.has_mark => Cause::MalformedAfterMark(encoding),
            _ => Cause::Malformed(encoding),
        };
        Err(Error::new(self.input.name(), Some(self.end), cause))
    }

    fn unify_line_ends(&mut self) {
        let ends_in_return = self.piece.ends_with('\r');
        if self.after_return && self.piece.starts_with('\n') {
            self.piece.remove(0);
        }
        self.after_return = ends_in_return;
        if memchr::memchr(b'\r', self.piece.as_bytes()).is_some() {
            self.piece = self.piece.replace("\r\n", "\n").replace('\r', "\n");
        }
    }

    fn move_end(&mut self) {
        let bytes = self.piece.as_bytes();
        let mut line_start = 0;
        if let Some(last) = memchr::memrchr(b'\n', bytes) {
            self.end.line += memchr::memchr_iter(b'\n', bytes).count() as u64;
            self.end.column = 1;
            line_start = last + 1;
        }
        self.end.column += self.piece[line_start..].chars().count() as u64;
    }
}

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

/// A block other than the last may end inside a character.
fn is_utf8(block: &[u8], last: bool) -> bool {
    match std::str::from_utf8(block) {
        Ok(_) => true,
        Err(error) => {
            !last && error.error_len().is_none() && !block[..error.valid_up_to()].is_ascii()
        }
    }
}
