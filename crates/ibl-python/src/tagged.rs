//! Readings for tokens that another program has found, and may have tagged. The work is done without the GIL.

use crate::error::Result;
use crate::part_of_speech::{PartsOfSpeech, Reader};
use crate::rows::Slice;
use ibl_analyze::tokenize::Tokenizer;
use ibl_analyze::{Place, Reading, Stack, Worker};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

/// Its text, whether a space follows it, and its part of speech in Universal Dependencies, which may be empty.
#[derive(FromPyObject)]
pub(crate) struct Token(PyBackedStr, bool, PyBackedStr);

pub(crate) struct Chosen {
    pub place: Place,
    /// Among all readings of the token.
    pub rank: usize,
    pub reading: Reading,
}

pub(crate) fn choose(
    py: Python<'_>,
    stack: &Stack,
    worker: &mut Worker,
    tokens: &[Token],
) -> Result<Vec<Chosen>> {
    let mut text = String::new();
    let mut starts = Vec::with_capacity(tokens.len());
    for Token(word, has_space, _) in tokens {
        starts.push(text.len());
        text.push_str(word);
        if *has_space {
            text.push(' ');
        }
    }
    let reader = Reader::new(stack);
    let mut places = Places::new(&text);
    let mut chosen: Vec<Chosen> = Vec::with_capacity(tokens.len());
    while chosen.len() < tokens.len() {
        py.detach(|| {
            let slice = Slice::start();
            for (Token(word, _, tag), &start) in tokens.iter().zip(&starts).skip(chosen.len()) {
                let place = places.at(worker, start)?;
                let wanted = PartsOfSpeech::named(tag);
                chosen.push(fitting(worker, &reader, word, place, wanted)?);
                if slice.is_over(chosen.len()) {
                    break;
                }
            }
            Ok::<_, ibl::Error>(())
        })?;
        py.check_signals()?;
    }
    Ok(chosen)
}

/// The best reading that does not contradict `wanted`, or else the best that comes near it, or else the best.
fn fitting(
    worker: &mut Worker,
    reader: &Reader,
    word: &str,
    place: Place,
    wanted: PartsOfSpeech,
) -> std::result::Result<Chosen, ibl::Error> {
    let best = worker.analyze(word, place, 1)?[0].clone();
    // A reading without a known part of speech fits any, so that a user's untagged words keep their precedence.
    let fits = |found: PartsOfSpeech| found.is_unknown() || found.meets(wanted);
    if wanted.is_unknown() || fits(reader.read(worker, &best)?) {
        return Ok(Chosen {
            place,
            rank: 0,
            reading: best,
        });
    }
    let mut readings = worker.analyze(word, place, usize::MAX)?.to_vec();
    let mut choice = None;
    for (rank, reading) in readings.iter().enumerate() {
        let found = reader.read(worker, reading)?;
        if fits(found) {
            choice = Some(rank);
            break;
        }
        if choice.is_none() && found.is_near(wanted) {
            choice = Some(rank);
        }
    }
    let rank = choice.unwrap_or(0);
    Ok(Chosen {
        place,
        rank,
        reading: readings.swap_remove(rank),
    })
}

/// The places that our own tokenizer finds in a text, so that the readings are those of `ibl-analyze`.
struct Places<'t> {
    tokenizer: Tokenizer<'t>,
    last: Option<ibl_analyze::tokenize::Token<'t>>,
}

impl<'t> Places<'t> {
    fn new(text: &'t str) -> Self {
        Places {
            tokenizer: Tokenizer::new(text),
            last: None,
        }
    }

    /// The place of a token that starts at this byte. Each call must ask for a later one.
    fn at(&mut self, worker: &mut Worker, start: usize) -> std::result::Result<Place, ibl::Error> {
        while self.last.is_none_or(|token| token.range().end <= start) {
            match self.tokenizer.next_token(worker)? {
                Some(token) => self.last = Some(token),
                None => break,
            }
        }
        Ok(match self.last {
            Some(token) if token.range().start >= start => token.place(),
            _ => Place::Inside,
        })
    }
}
