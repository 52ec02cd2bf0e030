//! Bytes to UTF-8 with line feeds, a block at a time.

use encoding_rs::{DecoderResult, Encoding, UTF_8};

use crate::blocks::Blocks;
use crate::encoding::encoding_named;
use crate::error::{Cause, Error, Place};
use crate::not_text;

pub(crate) struct Decoder<'a> {
    pub blocks: Blocks<'a>,
    decoder: encoding_rs::Decoder,
    has_byte_order_mark: bool,
    /// A single-byte encoding was named and all so far was ASCII, so it may yet be UTF-8.
    undecided: bool,
    /// Whether `piece` is the text of the current block.
    started: bool,
    /// The last piece ended in a carriage return, so a line feed that starts this one belongs to it.
    after_return: bool,
    piece: String,
    /// Where the text after `piece` starts.
    end: Place,
}

impl<'a> Decoder<'a> {
    pub fn new(blocks: Blocks<'a>, label: Option<&str>) -> Result<Self, Error> {
        let head = blocks.current();
        if let Some(what) = not_text::describe(head) {
            return Err(blocks.error(Cause::NotText(what)));
        }
        let named = match label {
            None => UTF_8,
            Some(label) => encoding_named(label)
                .ok_or_else(|| blocks.error(Cause::UnknownEncoding(label.to_owned())))?,
        };
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        let encoding = marked.unwrap_or(named);
        Ok(Self {
            blocks,
            decoder: encoding.new_decoder_with_bom_removal(),
            has_byte_order_mark: marked.is_some(),
            undecided: encoding.is_single_byte(),
            started: false,
            after_return: false,
            piece: String::new(),
            end: Place { line: 1, column: 1 },
        })
    }

    /// The text of the next block, which may be empty.
    pub fn next_piece(&mut self) -> Result<Option<&str>, Error> {
        if self.started && !self.blocks.advance()? {
            return Ok(None);
        }
        self.started = true;
        let result = self.decode_block();

        // The piece ends at the first fault, so that `end` is the fault's place.
        let nul = memchr::memchr(0, self.piece.as_bytes());
        self.piece.truncate(nul.unwrap_or(self.piece.len()));
        self.unify_line_ends();
        self.move_end();

        let encoding = self.decoder.encoding().name();
        let cause = if nul.is_some() {
            Cause::Nul
        } else if result == DecoderResult::InputEmpty {
            return Ok(Some(&self.piece));
        } else if self.has_byte_order_mark {
            Cause::MalformedAfterMark(encoding)
        } else {
            Cause::Malformed(encoding)
        };
        Err(Error::new(self.blocks.name(), Some(self.end), cause))
    }

    /// Replaces `piece` by the current block's text, up to the first malformed byte.
    fn decode_block(&mut self) -> DecoderResult {
        let block = self.blocks.current();
        let is_last = self.blocks.is_at_last();
        if self.undecided && !block.is_ascii() {
            self.undecided = false;
            if is_utf8(block, is_last) {
                self.decoder = UTF_8.new_decoder_without_bom_handling();
            }
        }
        let decoder = &mut self.decoder;
        let room = decoder.max_utf8_buffer_length_without_replacement(block.len());
        self.piece.clear();
        self.piece.reserve(room.unwrap_or_default());
        let (result, _) =
            decoder.decode_to_string_without_replacement(block, &mut self.piece, is_last);
        debug_assert_ne!(result, DecoderResult::OutputFull);
        result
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

/// A block other than the last may end inside a character.
fn is_utf8(block: &[u8], is_last: bool) -> bool {
    match std::str::from_utf8(block) {
        Ok(_) => true,
        Err(error) => {
            !is_last && error.error_len().is_none() && !block[..error.valid_up_to()].is_ascii()
        }
    }
}
