//! Text as Apertium's deformatters write it: with `[superblanks]`, backslashes before reserved signs, and NUL.

/// Finds where segments end: after NUL, and after a line feed or the superblank that holds one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Segments {
    escaped: bool,
    open_brackets: usize,
    has_line_feed: bool,
    /// Whether the last byte opened a superblank. A second bracket makes it a `[[word-bound blank]]`.
    just_opened: bool,
}

impl Segments {
    /// Takes the next byte of the stream, and gives whether a segment ends with it.
    pub fn ends_with(&mut self, byte: u8) -> bool {
        let escaped = std::mem::take(&mut self.escaped);
        let just_opened = std::mem::take(&mut self.just_opened);
        match byte {
            0 => {
                *self = Segments::default();
                return true;
            }
            b'\n' => self.has_line_feed = true,
            _ if escaped => {}
            b'\\' => self.escaped = true,
            b'[' if self.open_brackets == 0 || just_opened => {
                self.just_opened = self.open_brackets == 0;
                self.open_brackets += 1;
            }
            b']' => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.open_brackets == 0 && std::mem::take(&mut self.has_line_feed)
    }
}

/// A stretch of a stream.
pub(crate) enum Piece<'s> {
    /// Running text, without its escapes.
    Text(Vec<u8>),
    /// The surface form of a `^lexical unit$`, which an earlier tool has made a token.
    Token(Vec<u8>),
    /// A superblank, a line feed or NUL, as it is.
    Blank { bytes: &'s [u8], ends_segment: bool },
    /// A superblank without its closing bracket.
    Unclosed(&'s [u8]),
}

/// The pieces of whole segments.
pub(crate) fn pieces(mut stream: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, length) = match *stream.first()? {
            0 | b'\n' | b'[' => blank(stream),
            b'^' => lexical_unit(stream).unwrap_or_else(|| (Piece::Text(b"^".into()), 1)),
            _ => {
                let (text, length) = unescaped(stream, b"[^");
                (Piece::Text(text), length)
            }
        };
        stream = &stream[length..];
        Some(piece)
    })
}

fn blank(stream: &[u8]) -> (Piece<'_>, usize) {
    let mut segments = Segments::default();
    for (at, &byte) in stream.iter().enumerate() {
        if byte == 0 && at > 0 {
            return (Piece::Unclosed(&stream[..at]), at);
        }
        let ends_segment = segments.ends_with(byte);
        if segments.open_brackets == 0 {
            let bytes = &stream[..=at];
            return (
                Piece::Blank {
                    bytes,
                    ends_segment,
                },
                bytes.len(),
            );
        }
    }
    (Piece::Unclosed(stream), stream.len())
}

fn lexical_unit(stream: &[u8]) -> Option<(Piece<'_>, usize)> {
    let (_, inner) = unescaped(&stream[1..], b"[^$");
    let (surface, _) = unescaped(&stream[1..], b"[^$/");
    let is_whole = stream.get(1 + inner) == Some(&b'$') && !surface.is_empty();
    is_whole.then_some((Piece::Token(surface), inner + "^$".len()))
}

/// The text up to the end of the segment or one of `ends` without a backslash, and how many bytes of the stream it is.
fn unescaped(stream: &[u8], ends: &[u8]) -> (Vec<u8>, usize) {
    let mut text = Vec::new();
    let mut escaped = false;
    for (at, &byte) in stream.iter().enumerate() {
        if matches!(byte, 0 | b'\n') || !escaped && ends.contains(&byte) {
            return (text, at);
        }
        escaped = byte == b'\\' && !escaped;
        if !escaped {
            text.push(byte);
        }
    }
    (text, stream.len())
}
