//! The reader, `ibl-dump` and `verify`, behind the checksums. What `verify` passes is never found damaged later.
#![no_main]

#[path = "../../crates/ibl-cli/tests/cli/exercise.rs"]
mod exercise;

use ibl::{ErrorKind, Lexicon};
use ibl_format::container::{self, Container};
use std::ops::Range;

/// Where the header has the length of the file.
const LENGTH: Range<usize> = 24..32;

/// The archive at the length that its header gives, and with right checksums, unless the header itself is damaged.
fn resealed(bytes: &[u8]) -> Option<Lexicon> {
    let length = u64::from_le_bytes(bytes.get(LENGTH)?.try_into().ok()?);
    let mut bytes = bytes.to_vec();
    bytes.resize(length.min(1 << 20) as usize, 0);
    let container = Container::read(&bytes).ok()?;
    let sections = container
        .entries()
        .map(|entry| (entry.name, entry.bytes.to_vec()));
    Lexicon::from_bytes(container::write(
        &sections.collect::<Vec<_>>(),
        container.required_features(),
    ))
    .ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(lexicon) = resealed(bytes) else {
        return;
    };
    let errors = exercise::answers(&lexicon)
        .into_iter()
        .filter_map(Result::err);
    let mut damage: Vec<_> = errors
        .filter(|error| error.kind() == ErrorKind::Format)
        .map(|e| e.to_string())
        .collect();
    // The commands are slow, so each input runs one.
    let command = exercise::DUMPS[lexicon.fingerprint() as usize % exercise::DUMPS.len()];
    damage.extend(
        exercise::dump(&lexicon, "fuzz.iblx", command)
            .err()
            .filter(|cause| cause.contains("is damaged")),
    );
    assert!(
        ibl_inspect::verify::verify(&lexicon).is_err() || damage.is_empty(),
        "{damage:?}"
    );
});
