//! The header and the section table.

use crate::column::MAX_SECTION;
use crate::tables::Features;
use crate::{Damaged, Section};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

/// The first bytes of every archive.
pub const MAGIC: [u8; 8] = *b"\x89IBLX\r\n\x1A";
/// A reader refuses any other major version.
pub const MAJOR: u16 = 1;
/// A reader opens any minor version.
pub const MINOR: u16 = 0;
/// Sections start at multiples of this.
pub const ALIGN: usize = 16;
const HEADER: usize = 48;
const ENTRY: usize = 32;
const MAX_SECTIONS: usize = 1024;

/// Why bytes are not an archive that this version can read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum FormatError {
    #[error("the file is empty")]
    Empty,
    #[error("this is text, not an archive: `ibl-build` compiles a source file or table into one")]
    Text,
    #[error("this is not an IBL archive: it does not start with the magic bytes")]
    Foreign,
    #[error("the archive has format version {major}.{minor}, and this reader knows only {MAJOR}.x")]
    Version { major: u16, minor: u16 },
    #[error("the archive requires features that this reader lacks: {0}")]
    Features(String),
    #[error("the archive is truncated: it has {found} bytes and needs {expected}")]
    Truncated { expected: u64, found: u64 },
    #[error("the archive has {found} bytes, and its header says {expected}")]
    Overlong { expected: u64, found: u64 },
    #[error("the archive is damaged: its header or section table is malformed")]
    Header,
    #[error("the archive is damaged: {place} has the checksum {found:016x}, not {expected:016x}")]
    Checksum {
        place: String,
        expected: u64,
        found: u64,
    },
    #[error("the archive is damaged: it has no section `{0}`")]
    Missing(&'static str),
    #[error("the archive is damaged: {0}")]
    Damaged(#[from] Damaged),
    #[error(
        "section `{0}` is too large: the limit on archive size is {MAX_SECTION} bytes for each section"
    )]
    TooLarge(&'static str),
    #[error(
        "the macros from `{0}` on are too large: the limit on macro text is 64 MiB for 128 macros"
    )]
    LargeMacros(String),
}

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

/// The little-endian integer in `width` bytes at `at`, which the caller has made sure of.
fn int(bytes: &[u8], at: usize, width: usize) -> u64 {
    bytes[at..at + width]
        .iter()
        .rev()
        .fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn header_checksum(bytes: &[u8], sections: usize) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(&bytes[..HEADER - 8]);
    hasher.update(&bytes[HEADER..HEADER + sections * ENTRY]);
    hasher.digest()
}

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
        let (major, minor) = (int(bytes, 8, 2) as u16, int(bytes, 10, 2) as u16);
        if major != MAJOR {
            return Err(FormatError::Version { major, minor });
        }
        let (sections, expected) = (int(bytes, 12, 4) as usize, int(bytes, 24, 8));
        if sections > MAX_SECTIONS {
            return Err(FormatError::Header);
        }
        let end = HEADER + sections * ENTRY;
        let table = bytes.get(HEADER..end).ok_or(truncated(end))?;
        compare(int(bytes, 40, 8), header_checksum(bytes, sections), || {
            "its header".into()
        })?;
        if found < expected {
            return Err(FormatError::Truncated { expected, found });
        } else if found > expected {
            return Err(FormatError::Overlong { expected, found });
        }
        let container = Container { bytes, table };
        table
            .chunks_exact(ENTRY)
            .try_for_each(|row| container.entry(row).map(drop).ok_or(FormatError::Header))?;
        match int(bytes, 16, 8) {
            0 => Ok(container),
            bits => Err(FormatError::Features(container.feature_names(bits))),
        }
    }

    fn feature_names(&self, bits: u64) -> String {
        let names = self
            .section(Section::Features, true)
            .ok()
            .flatten()
            .and_then(|bytes| Features::read(bytes).ok());
        let name = |bit| match names.and_then(|names| names.name.get(bit).ok()) {
            Some(name) if !name.is_empty() => format!("`{}` (bit {bit})", name.escape_debug()),
            _ => format!("bit {bit}"),
        };
        (0..64)
            .filter(|bit| bits >> bit & 1 == 1)
            .map(name)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn entry(&self, row: &'a [u8]) -> Option<Entry<'a>> {
        let name = str::from_utf8(&row[..8]).ok()?.trim_end_matches('\0');
        let (offset, length) = (
            usize::try_from(int(row, 8, 8)).ok()?,
            usize::try_from(int(row, 16, 8)).ok()?,
        );
        let bytes = self.bytes.get(offset..offset.checked_add(length)?)?;
        let sound =
            offset.is_multiple_of(ALIGN) && name.bytes().all(|byte| byte.is_ascii_graphic());
        sound.then_some(Entry {
            name,
            offset,
            bytes,
            checksum: int(row, 24, 8),
        })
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
        (MAJOR, int(self.bytes, 10, 2) as u16)
    }

    /// The fingerprint that the header states.
    pub fn fingerprint(&self) -> u64 {
        int(self.bytes, 32, 8)
    }

    /// Every section, known or not.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'a>> + Clone {
        self.table
            .chunks_exact(ENTRY)
            .filter_map(|row| self.entry(row))
    }

    /// The bytes of a section if it is there, compared with their checksum on request.
    pub fn section(&self, section: Section, check: bool) -> Result<Option<&'a [u8]>, FormatError> {
        let Some(entry) = self.entries().find(|entry| entry.name == section.name()) else {
            return Ok(None);
        };
        if check {
            entry.check()?;
        }
        Ok(Some(entry.bytes))
    }
}

/// The hash of the required sections' checksums, so that stripping does not change it.
pub fn fingerprint<'a>(checksums: impl Iterator<Item = (&'a str, u64)> + Clone) -> u64 {
    let of = |section: &Section| checksums.clone().find(|(name, _)| *name == section.name());
    xxh3_64(
        &Section::REQUIRED
            .iter()
            .filter_map(of)
            .flat_map(|(_, sum)| sum.to_le_bytes())
            .collect::<Vec<_>>(),
    )
}

/// The bytes of an archive with these sections, whose names have at most 8 bytes.
pub fn write(sections: &[(&str, Vec<u8>)], required_features: u64) -> Vec<u8> {
    let mut file = vec![0; HEADER + sections.len() * ENTRY];
    file.reserve(sections.iter().map(|(_, bytes)| bytes.len() + ALIGN).sum());
    let mut checksums = Vec::new();
    for (i, (name, bytes)) in sections.iter().enumerate() {
        file.resize(file.len().next_multiple_of(ALIGN), 0);
        let checksum = xxh3_64(bytes);
        let fields = [file.len() as u64, bytes.len() as u64, checksum].map(u64::to_le_bytes);
        let row = &mut file[HEADER + i * ENTRY..][..ENTRY];
        row[..name.len()].copy_from_slice(name.as_bytes());
        row[8..].copy_from_slice(fields.as_flattened());
        file.extend_from_slice(bytes);
        checksums.push((*name, checksum));
    }
    let versions = u64::from(MAJOR) | u64::from(MINOR) << 16 | (sections.len() as u64) << 32;
    let fields = [
        versions,
        required_features,
        file.len() as u64,
        fingerprint(checksums.into_iter()),
    ];
    file[..8].copy_from_slice(&MAGIC);
    file[8..40].copy_from_slice(fields.map(u64::to_le_bytes).as_flattened());
    let checksum = header_checksum(&file, sections.len());
    file[40..HEADER].copy_from_slice(&checksum.to_le_bytes());
    file
}
