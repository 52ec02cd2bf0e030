//! An archive with the sections that have been learnt so far, for the analyser to try.

use ibl::Lexicon;
use ibl_analyze::Analyzer;
use ibl_format::Written;

/// Why learning cannot go on. Only a section that grows too large is no fault of the compiler's.
#[derive(Debug)]
pub(super) struct Failure(pub String);

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Failure(error.to_string())
    }
}

pub(super) struct Trial<'t> {
    archive: &'t [u8],
    /// Without any learnt section.
    pub lexicon: Lexicon,
    kept: Vec<Written>,
}

impl<'t> Trial<'t> {
    pub fn new(archive: &'t [u8]) -> Result<Self, Failure> {
        Ok(Trial {
            archive,
            lexicon: Lexicon::from_bytes_without_checksums(archive)?,
            kept: Vec::new(),
        })
    }

    /// Adds a section for good.
    pub fn keep(&mut self, section: Written) {
        self.kept.push(section);
    }

    /// An analyser that has one section more.
    pub fn analyzer(&self, section: Written) -> Result<Analyzer, Failure> {
        let mut sections = self.kept.clone();
        sections.push(section);
        let archive = ibl_format::extend(self.archive, sections)?;
        Ok(Analyzer::new(Lexicon::from_bytes_without_checksums(
            &archive,
        )?)?)
    }

    /// The archive with the sections that were kept.
    pub fn finish(self) -> Result<Vec<u8>, Failure> {
        drop(self.lexicon);
        Ok(ibl_format::extend(self.archive, self.kept)?)
    }
}
