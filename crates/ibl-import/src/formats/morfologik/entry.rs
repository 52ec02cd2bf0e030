//! One entry of a dictionary: `input SEPARATOR codes tail SEPARATOR tag`.

use super::info::{Encoder, Info};

/// The code that keeps nothing of the input.
const REMOVE_ALL: usize = 255;
const NO_LEMMA: &str = "no lemma, as in a spelling dictionary";

/// In a dictionary for analysis, the input is a form and the output its lemma.
pub(super) struct Entry<'a> {
    pub input: &'a [u8],
    pub output: &'a [u8],
    pub tag: &'a [u8],
}

impl<'a> Entry<'a> {
    /// The output is put together in `buffer`.
    pub fn decode(
        mut bytes: &'a [u8],
        info: &Info,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Self, String> {
        if info.has_frequencies
            && let Some((_frequency, rest)) = bytes.split_last()
        {
            bytes = rest.strip_suffix(&[info.separator]).unwrap_or(rest);
        }
        let (input, rest) = split_once(bytes, info.separator).ok_or(NO_LEMMA)?;
        let (codes, rest) = rest
            .split_at_checked(info.encoder.codes())
            .ok_or(NO_LEMMA)?;
        let (tail, tag) = split_once(rest, info.separator).unwrap_or((rest, &[]));

        let cuts = Cuts::new(info.encoder, codes);
        buffer.clear();
        if cuts.removed != REMOVE_ALL && cuts.trimmed != REMOVE_ALL {
            let end = input.len().checked_sub(cuts.trimmed);
            let kept = end.and_then(|end| input.get(cuts.start + cuts.removed..end));
            let kept = kept.ok_or("its codes cut more than the form has")?;
            buffer.extend_from_slice(&input[..cuts.start]);
            buffer.extend_from_slice(kept);
        }
        buffer.extend_from_slice(tail);
        Ok(Self {
            input,
            output: buffer,
            tag,
        })
    }
}

/// The input loses `removed` bytes at `start`, and `trimmed` bytes at its end.
struct Cuts {
    start: usize,
    removed: usize,
    trimmed: usize,
}

impl Cuts {
    fn new(encoder: Encoder, codes: &[u8]) -> Self {
        debug_assert_eq!(codes.len(), encoder.codes());
        let code = |index: usize| usize::from(codes[index].wrapping_sub(b'A'));
        let (start, removed, trimmed) = match encoder {
            Encoder::None => (0, 0, REMOVE_ALL),
            Encoder::Suffix => (0, 0, code(0)),
            Encoder::Prefix => (0, code(0), code(1)),
            Encoder::Infix => (code(0), code(1), code(2)),
        };
        Self {
            start,
            removed,
            trimmed,
        }
    }
}

fn split_once(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let at = bytes.iter().position(|&byte| byte == separator)?;
    Some((&bytes[..at], &bytes[at + 1..]))
}
