//! The sections of an archive that only analysis reads.

use ibl::{Error, Lexicon};
use ibl_format::Section;
use ibl_format::compound::Compound;
use ibl_format::guesser::Guesser;
use ibl_format::ranking::Ranking;
use ibl_format::spelling::Spelling;

/// Views of the mapped file. An archive may lack any of them.
pub(crate) struct Sections<'a> {
    pub guesser: Option<Guesser<'a>>,
    pub ranking: Option<Ranking<'a>>,
    pub compound: Option<Compound<'a>>,
    pub spelling: Option<Spelling<'a>>,
    /// The characters of the listed forms.
    pub alphabet: Option<&'a str>,
}

self_cell::self_cell! {
    /// A lexicon with its [`Sections`].
    pub(crate) struct Learnt {
        owner: Lexicon,
        #[covariant]
        dependent: Sections,
    }
}

impl Learnt {
    /// Finds the sections, and compares them with their checksums.
    pub fn of(lexicon: &Lexicon) -> Result<Self, Error> {
        let learnt = Learnt::try_new(lexicon.clone(), |lexicon| {
            let container = &lexicon.archive().container;
            let bytes = |section| container.section(section, true);
            let ranking = bytes(Section::Ranking)?.map(Ranking::read).transpose()?;
            Ok(Sections {
                alphabet: ranking.and_then(|ranking| ranking.alphabet().ok()),
                guesser: bytes(Section::Guesser)?.map(Guesser::read).transpose()?,
                ranking,
                compound: bytes(Section::Compound)?.map(Compound::read).transpose()?,
                spelling: bytes(Section::Spelling)?.map(Spelling::read).transpose()?,
            })
        });
        learnt.map_err(|error| lexicon.blame(error))
    }
}
