//! The entries of an automaton as text, in batches, so that one thread can spell them while another takes them in.

use super::automaton::Automaton;
use super::entry::Entry;
use super::info::Info;

/// The bytes of text from which on a batch is handed over.
const FULL: usize = 64 << 10;

/// Some entries that follow each other.
#[derive(Default)]
pub(super) struct Batch {
    text: String,
    /// Per entry: where its input, its output and its tag start in `text`, and where the tag ends.
    entries: Vec<Result<[usize; 4], Bad>>,
}

/// An entry that cannot be read.
pub(super) struct Bad {
    pub cause: String,
    pub text: String,
}

impl Batch {
    /// The input, the output and the tag of each entry.
    pub fn entries(&self) -> impl Iterator<Item = Result<[&str; 3], &Bad>> {
        self.entries.iter().map(|entry| {
            let bounds = entry.as_ref()?;
            Ok([0, 1, 2].map(|cell| &self.text[bounds[cell]..bounds[cell + 1]]))
        })
    }
}

/// Turns the bytes of a dictionary into text.
struct Decoder<'d> {
    info: &'d Info,
    /// The letter of each byte, if the encoding has one byte for each.
    letters: Option<[Option<char>; 256]>,
    output: Vec<u8>,
}

impl<'d> Decoder<'d> {
    fn new(info: &'d Info) -> Self {
        let letter = |byte: usize| {
            let byte = [byte as u8];
            let text = info
                .encoding
                .decode_without_bom_handling_and_without_replacement(&byte)?;
            text.chars().next().filter(|&letter| letter != '\0')
        };
        Decoder {
            info,
            letters: info
                .encoding
                .is_single_byte()
                .then(|| std::array::from_fn(letter)),
            output: Vec::new(),
        }
    }

    /// Appends the cells of an entry, and gives their bounds.
    fn push_entry(&mut self, spelt: &[u8], text: &mut String) -> Result<[usize; 4], String> {
        let Entry { input, output, tag } = Entry::decode(spelt, self.info, &mut self.output)?;
        let mut bounds = [text.len(); 4];
        for (cell, end) in [input, output, tag].into_iter().zip(&mut bounds[1..]) {
            let by_letters = self.letters.as_ref().and_then(|letters| {
                let mut bytes = cell.iter();
                bytes.try_for_each(|&byte| {
                    letters[usize::from(byte)].map(|letter| text.push(letter))
                })
            });
            // After a byte without a letter, this gives the cause.
            if by_letters.is_none() {
                let encoding = self.info.encoding;
                match encoding.decode_without_bom_handling_and_without_replacement(cell) {
                    None => return Err(format!("not valid {}", encoding.name())),
                    Some(_) if cell.contains(&0) => return Err("a NUL character".to_owned()),
                    Some(decoded) => text.push_str(&decoded),
                }
            }
            *end = text.len();
        }
        Ok(bounds)
    }
}

/// Hands all entries to `take`, for as long as that gives `true`.
pub(super) fn spell(
    automaton: &Automaton<'_>,
    info: &Info,
    mut take: impl FnMut(Batch) -> bool,
) -> Result<(), &'static str> {
    let mut decoder = Decoder::new(info);
    let mut batch = Batch::default();
    let mut walk = automaton.walk()?;
    while let Some(spelt) = walk.next_entry()? {
        let entry = decoder.push_entry(spelt, &mut batch.text).map_err(|cause| {
            let (text, _) = info.encoding.decode_without_bom_handling(spelt);
            Bad {
                cause,
                text: text.into_owned(),
            }
        });
        let is_full = entry.is_err() || batch.text.len() >= FULL || batch.entries.len() >= FULL;
        batch.entries.push(entry);
        if is_full && !take(std::mem::take(&mut batch)) {
            return Ok(());
        }
    }
    take(batch);
    Ok(())
}
