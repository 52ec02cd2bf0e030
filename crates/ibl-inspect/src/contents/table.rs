//! The rows of every element.

use crate::error::{Error, Result};
use ibl::{Lexicon, Query, Selection};

/// Calls `write` with the rows of each element that passes the filters of `query`, as lines with tabs.
///
/// # Errors
///
/// The archive is damaged, an element's rows pass a limit, or `write` fails.
pub fn table<E: From<Error>>(
    lexicon: &Lexicon,
    query: &Query,
    selection: &Selection,
    mut write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut worker = lexicon.worker();
    let mut lines = Vec::new();
    for word in lexicon.all_words() {
        let word = word.map_err(Error::from)?;
        for entry in worker.word_at(query, word).map_err(Error::from)? {
            lines.clear();
            if let Err(error) = entry.write_rows(selection, b"", &mut lines) {
                let name = entry.word().map_err(Error::from)?;
                return Err(Error::new(format_args!("cannot list word `{name}`: {error}")).into());
            }
            write(&lines)?;
        }
    }
    Ok(())
}
