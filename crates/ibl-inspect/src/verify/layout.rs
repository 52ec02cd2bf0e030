//! The file as a whole: checksums, padding and the fingerprint.

use super::report::Fault;
use ibl_format::container::{Container, fingerprint};

fn damaged(how: String) -> Result<(), Fault> {
    Err(Fault(format!("the archive is damaged: {how}")))
}

pub(super) fn check(container: &Container<'_>) -> Result<(), Fault> {
    let mut entries: Vec<_> = container.entries().collect();
    entries.sort_by_key(|entry| (entry.offset, entry.bytes.len()));
    let mut end = container.table_end();
    let mut before = "the section table".to_owned();
    let padding = |bytes: &[u8], before: &str| match bytes.iter().all(|&byte| byte == 0) {
        true => Ok(()),
        false => damaged(format!("the padding after {before} is not zero")),
    };
    for (at, entry) in entries.iter().enumerate() {
        entry.check().map_err(|error| Fault(error.to_string()))?;
        if entries[..at].iter().any(|other| other.name == entry.name) {
            return damaged(format!("it has section `{}` twice", entry.name));
        }
        let Some(gap) = container.bytes().get(end..entry.offset) else {
            return damaged(format!("section `{}` overlaps {before}", entry.name));
        };
        padding(gap, &before)?;
        (end, before) = (
            entry.offset + entry.bytes.len(),
            format!("section `{}`", entry.name),
        );
    }
    padding(&container.bytes()[end..], &before)?;
    if fingerprint(
        container
            .entries()
            .map(|entry| (entry.name, entry.checksum)),
    ) != container.fingerprint()
    {
        return damaged("the fingerprint in its header is not that of its sections".into());
    }
    Ok(())
}
