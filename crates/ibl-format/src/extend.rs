//! Adds sections to a finished archive.

use crate::container::{self, Container};
use crate::counts::Counts;
use crate::{FormatError, Section, Written};

/// The archive with further optional sections, which it does not have yet and which its fingerprint then covers.
///
/// They stand before `source`, so that what is read in use lies together.
pub fn extend(archive: &[u8], added: Vec<Written>) -> Result<Vec<u8>, FormatError> {
    if added.is_empty() {
        return Ok(archive.to_vec());
    }
    let container = Container::read(archive)?;
    let mut sections = Vec::new();
    for entry in container.entries() {
        if entry.name != Section::Counts.name() {
            sections.push((entry.name, entry.bytes.to_vec()));
            continue;
        }
        let mut counts = Counts::read(entry.bytes)?.to_writer()?;
        for section in &added {
            counts.cover(section);
        }
        sections.push(counts.write()?);
    }
    sections.extend(added);
    sections.sort_by_key(|&(name, _)| name == Section::Source.name());
    Ok(container::write(&sections, container.required_features()))
}
