//! The tag set that a user names.

use super::kind::{Kind, NAMES};
use super::map::TagMap;
use crate::error::Error;
use std::path::{Path, PathBuf};

/// A way to read tags as features: a bundled one, or a tag map file.
#[derive(Clone, Debug)]
pub struct TagSet {
    pub(crate) kind: Kind,
    /// The tag map file, if one was read.
    pub(crate) file: Option<PathBuf>,
}

impl TagSet {
    /// The bundled set of this name, such as `unimorph`, `ud`, `penn` or `none`, or else the tag map file at this path.
    ///
    /// # Errors
    ///
    /// The file cannot be read or is not a tag map.
    pub fn open(name: &Path) -> Result<Self, Error> {
        let is_named = |(own, _): &(&str, Kind)| name.as_os_str().eq_ignore_ascii_case(own);
        if let Some((own, kind)) = NAMES.into_iter().find(is_named) {
            // Release 1.0 knew these names only, and read a file that had any other.
            let is_reserved = matches!(own, "unimorph" | "ud" | "morphy" | "none");
            if is_reserved || !name.is_file() {
                return Ok(Self { kind, file: None });
            }
        }
        if !name.exists() {
            let names = NAMES.map(|(name, _)| name).join(", ");
            let cause = format!("no such tag map file, and the bundled tag sets are {names}");
            return Err(Error::new(name.display(), cause));
        }
        let text = ibl_input::read_text(name, None)?;
        let mut set = Self::from_map(&name.display().to_string(), &text)?;
        set.file = Some(name.to_owned());
        Ok(set)
    }

    /// Reads the text of a tag map. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// A line is malformed.
    pub fn from_map(name: &str, text: &str) -> Result<Self, Error> {
        let kind = Kind::Map(TagMap::parse(name, text)?.into());
        Ok(Self { kind, file: None })
    }
}
