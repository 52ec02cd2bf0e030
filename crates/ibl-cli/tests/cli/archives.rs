//! Takes archives apart, and puts them together again with right checksums.

use ibl_format::container::{self, Container};

/// The name and the bytes of each section.
pub fn sections(archive: &[u8]) -> Vec<(&str, Vec<u8>)> {
    let container = Container::read(archive).unwrap();
    container
        .entries()
        .map(|entry| (entry.name, entry.bytes.to_vec()))
        .collect()
}

/// The archive with one section changed, and all checksums right.
pub fn resealed(archive: &[u8], name: &str, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut sections = sections(archive);
    let (_, bytes) = sections
        .iter_mut()
        .find(|(found, _)| *found == name)
        .unwrap();
    change(bytes);
    container::write(
        &sections,
        Container::read(archive).unwrap().required_features(),
    )
}
