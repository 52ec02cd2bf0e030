//! The header and the section table.

use crate::features::{Features, RequiredFeature};
use crate::section::Section;
use std::ops::Range;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

pub use crate::error::FormatError;
pub use crate::section::MAJOR;

/// The first bytes of every archive.
pub const MAGIC: [u8; 8] = *b"\x89IBLX\r\n\x1A";
/// Sections start at multiples of this.
pub const ALIGN: usize = 16;
const HEADER: usize = 48;
const ENTRY: usize = 32;
const MAX_SECTIONS: usize = 1024;

// The fields of the header.
const MAJOR_VERSION: Range<usize> = 8..10;
const MINOR_VERSION: Range<usize> = 10..12;
const SECTION_COUNT: Range<usize> = 12..16;
const REQUIRED_FEATURES: Range<usize> = 16..24;
const FILE_LENGTH: Range<usize> = 24..32;
const FINGERPRINT: Range<usize> = 32..40;
const HEADER_CHECKSUM: Range<usize> = 40..48;

// The fields of a row of the section table.
const NAME: Range<usize> = 0..8;
const OFFSET: Range<usize> = 8..16;
const LENGTH: Range<usize> = 16..24;
const CHECKSUM: Range<usize> = 24..32;

/// An archive's bytes, with a header that has been checked.
#[derive(Clone, Copy, Debug)]
pub struct Container<'a> {
    bytes: &'a [u8],
    table: &'a [u8],
}

/// A row of the section table.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// Up to 8 ASCII characters.
    pub name: &'a str,
    /// Where it starts in the file.
    pub offset: usize,
    /// Its content.
    pub bytes: &'a [u8],
    /// The xxh3 that the content should have.
    pub checksum: u64,
}

impl Entry<'_> {
    /// Compares the content with its checksum.
    pub fn check(&self) -> Result<(), FormatError> {
        compare(self.checksum, xxh3_64(self.bytes), || {
            format!("section `{}`", self.name)
        })
    }
}

fn compare(expected: u64, found: u64, place: impl Fn() -> String) -> Result<(), FormatError> {
    if expected == found {
        Ok(())
    } else {
        Err(FormatError::Checksum {
            place: place(),
            expected,
            found,
        })
    }
}

/// The little-endian integer in a field, which the caller has made sure is there.
fn int(bytes: &[u8], field: Range<usize>) -> u64 {
    let mut padded = [0; 8];
    padded[..field.len()].copy_from_slice(&bytes[field]);
    u64::from_le_bytes(padded)
}

fn put(bytes: &mut [u8], field: Range<usize>, value: u64) {
    let width = field.len();
    bytes[field].copy_from_slice(&value.to_le_bytes()[..width]);
}

fn header_checksum(bytes: &[u8], sections: usize) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(&bytes[..HEADER_CHECKSUM.start]);
    hasher.update(&bytes[HEADER..HEADER + sections * ENTRY]);
    hasher.digest()
}

/// What bytes are that do not start like an archive.
fn identify(bytes: &[u8]) -> FormatError {
    let start = &bytes[..bytes.len().min(256)];
    let utf16 = start.starts_with(b"\xFF\xFE") || start.starts_with(b"\xFE\xFF");
    if bytes.is_empty() {
        FormatError::Empty
    } else if utf16
        || start
            .iter()
            .all(|&byte| byte >= b' ' || byte.is_ascii_whitespace())
    {
        FormatError::Text
    } else {
        FormatError::Foreign
    }
}

impl<'a> Container<'a> {
    /// Checks the header and the section table, in time that does not depend on the size of the sections.
    pub fn read(bytes: &'a [u8]) -> Result<Self, FormatError> {
        if bytes.is_empty() || !bytes.iter().zip(&MAGIC).all(|(a, b)| a == b) {
            return Err(identify(bytes));
        }
        let found = bytes.len() as u64;
        let truncated = |expected: usize| FormatError::Truncated {
            expected: expected as u64,
            found,
        };
        if bytes.len() < HEADER {
            return Err(truncated(HEADER));
        }
        let major = int(bytes, MAJOR_VERSION) as u16;
        if major != MAJOR {
            let minor = int(bytes, MINOR_VERSION) as u16;
            return Err(FormatError::Version { major, minor });
        }
        let sections = int(bytes, SECTION_COUNT) as usize;
        if sections > MAX_SECTIONS {
            return Err(FormatError::Header);
        }
        let end = HEADER + sections * ENTRY;
        let table = bytes.get(HEADER..end).ok_or(truncated(end))?;
        let checksum = header_checksum(bytes, sections);
        compare(int(bytes, HEADER_CHECKSUM), checksum, || {
            "its header".into()
        })?;

        let expected = int(bytes, FILE_LENGTH);
        if found < expected {
            return Err(FormatError::Truncated { expected, found });
        } else if found > expected {
            return Err(FormatError::Overlong { expected, found });
        }
        let container = Container { bytes, table };
        if container.entries().count() != sections {
            return Err(FormatError::Header);
        }
        match container.required_features() & !RequiredFeature::bits(&RequiredFeature::ALL) {
            0 => Ok(container),
            unknown => Err(FormatError::Features(container.feature_names(unknown))),
        }
    }

    fn feature_names(&self, bits: u64) -> String {
        let section = self.section(Section::Features, true).ok().flatten();
        let features = section.and_then(|bytes| Features::read(bytes).ok());
        let mut names = Vec::new();
        for bit in (0..u64::BITS).filter(|bit| bits >> bit & 1 == 1) {
            names.push(match features.and_then(|features| features.name(bit)) {
                Some(name) => format!("`{}` (bit {bit})", name.escape_debug()),
                None => format!("bit {bit}"),
            });
        }
        names.join(", ")
    }

    /// A row of the section table, unless it is malformed.
    fn entry(&self, row: &'a [u8]) -> Option<Entry<'a>> {
        let name = str::from_utf8(&row[NAME]).ok()?.trim_end_matches('\0');
        let offset = usize::try_from(int(row, OFFSET)).ok()?;
        let length = usize::try_from(int(row, LENGTH)).ok()?;
        if !offset.is_multiple_of(ALIGN) || !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            return None;
        }
        Some(Entry {
            name,
            offset,
            bytes: self.bytes.get(offset..offset.checked_add(length)?)?,
            checksum: int(row, CHECKSUM),
        })
    }

    /// The bits of the features that a reader must know.
    pub fn required_features(&self) -> u64 {
        int(self.bytes, REQUIRED_FEATURES)
    }

    /// The whole file.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where the section table ends.
    pub fn table_end(&self) -> usize {
        HEADER + self.table.len()
    }

    /// The major and minor version.
    pub fn version(&self) -> (u16, u16) {
        (MAJOR, int(self.bytes, MINOR_VERSION) as u16)
    }

    /// The fingerprint that the header states.
    pub fn fingerprint(&self) -> u64 {
        int(self.bytes, FINGERPRINT)
    }

    /// Every section, known or not.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'a>> + Clone {
        self.table
            .chunks_exact(ENTRY)
            .filter_map(|row| self.entry(row))
    }

    /// The bytes of a section if it is there, compared with their checksum on request.
    pub fn section(
        &self,
        section: Section,
        checksum: bool,
    ) -> Result<Option<&'a [u8]>, FormatError> {
        let Some(entry) = self.entries().find(|entry| entry.name == section.name()) else {
            return Ok(None);
        };
        if checksum {
            entry.check()?;
        }
        Ok(Some(entry.bytes))
    }
}

/// The hash of the required sections' checksums, so that stripping does not change it.
pub fn fingerprint<'a>(checksums: impl Iterator<Item = (&'a str, u64)> + Clone) -> u64 {
    let mut hasher = Xxh3::new();
    for section in Section::REQUIRED {
        if let Some((_, checksum)) = checksums.clone().find(|(name, _)| *name == section.name()) {
            hasher.update(&checksum.to_le_bytes());
        }
    }
    hasher.digest()
}

/// The lowest minor version that has all these sections and features.
fn minor_version(sections: &[(&str, Vec<u8>)], required_features: u64) -> u16 {
    let has = |added: &Section| sections.iter().any(|(name, _)| *name == added.name());
    let uses_feature = required_features & RequiredFeature::bits(&RequiredFeature::ALL) != 0;
    u16::from(uses_feature || Section::SINCE_1_1.iter().any(has))
}

/// The bytes of an archive with these sections, whose names have at most 8 bytes.
pub fn write(sections: &[(&str, Vec<u8>)], required_features: u64) -> Vec<u8> {
    let mut file = vec![0; HEADER + sections.len() * ENTRY];
    file.reserve(sections.iter().map(|(_, bytes)| bytes.len() + ALIGN).sum());
    let mut checksums = Vec::new();
    for (number, (name, bytes)) in sections.iter().enumerate() {
        let offset = file.len().next_multiple_of(ALIGN);
        file.resize(offset, 0);
        file.extend_from_slice(bytes);
        let checksum = xxh3_64(bytes);
        checksums.push((*name, checksum));

        let row = &mut file[HEADER + number * ENTRY..][..ENTRY];
        row[..name.len()].copy_from_slice(name.as_bytes());
        put(row, OFFSET, offset as u64);
        put(row, LENGTH, bytes.len() as u64);
        put(row, CHECKSUM, checksum);
    }
    let length = file.len() as u64;
    let minor = minor_version(sections, required_features);
    file[..MAGIC.len()].copy_from_slice(&MAGIC);
    put(&mut file, MAJOR_VERSION, MAJOR.into());
    put(&mut file, MINOR_VERSION, minor.into());
    put(&mut file, SECTION_COUNT, sections.len() as u64);
    put(&mut file, REQUIRED_FEATURES, required_features);
    put(&mut file, FILE_LENGTH, length);
    put(&mut file, FINGERPRINT, fingerprint(checksums.into_iter()));
    let checksum = header_checksum(&file, sections.len());
    put(&mut file, HEADER_CHECKSUM, checksum);
    file
}
