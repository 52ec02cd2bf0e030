//! The tag maps that come with the importer.

use super::map::TagMap;
use once_cell::race::OnceBox;

pub(super) struct Bundled {
    text: &'static str,
    /// It takes no lock, which a child process could inherit while another thread holds it.
    parsed: OnceBox<TagMap>,
}

impl Bundled {
    const fn new(text: &'static str) -> Self {
        let parsed = OnceBox::new();
        Self { text, parsed }
    }

    pub fn map(&self) -> &TagMap {
        self.parsed.get_or_init(|| {
            let parsed = TagMap::parse("bundled", self.text);
            Box::new(parsed.expect("the bundled tag maps are well formed"))
        })
    }
}

pub(super) static UNIMORPH: Bundled = Bundled::new(include_str!("maps/unimorph.tags"));
pub(super) static UNIMORPH_RARE: Bundled = Bundled::new(include_str!("maps/unimorph-rare.tags"));
pub(super) static UNIMORPH_UD: Bundled = Bundled::new(include_str!("maps/unimorph-ud.tags"));
pub(super) static MORPHY: Bundled = Bundled::new(include_str!("maps/morphy.tags"));
pub(super) static MORPHY_UD: Bundled = Bundled::new(concat!(
    include_str!("maps/morphy.tags"),
    include_str!("maps/morphy-ud.tags")
));
pub(super) static PENN: Bundled = Bundled::new(include_str!("maps/penn.tags"));
pub(super) static RUSSIAN: Bundled = Bundled::new(include_str!("maps/russian.tags"));
pub(super) static POLISH: Bundled = Bundled::new(include_str!("maps/polish.tags"));
pub(super) static APERTIUM: Bundled = Bundled::new(include_str!("maps/apertium.tags"));
pub(super) static WIKTIONARY: Bundled = Bundled::new(include_str!("maps/wiktionary.tags"));
pub(super) static LEFFF: Bundled = Bundled::new(include_str!("maps/lefff.tags"));
pub(super) static MULTEXT: Bundled = Bundled::new(include_str!("maps/multext.tags"));
pub(super) static DELA: Bundled = Bundled::new(include_str!("maps/dela.tags"));
pub(super) static GRAMMAR: Bundled = Bundled::new(include_str!("maps/grammar.tags"));
