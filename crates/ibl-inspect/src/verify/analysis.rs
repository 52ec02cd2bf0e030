//! The sections that only analysis reads.

use super::report::each;
use ibl::Lexicon;
use ibl_format::compound::Compound;
use ibl_format::guesser::{Guesser, ModelId};
use ibl_format::ranking::Ranking;
use ibl_format::spelling::Spelling;
use ibl_format::template::Strings;
use ibl_format::{Checked, Tables, require};

/// Each model makes a word like its example.
pub(super) fn guesser(bytes: &[u8], tables: &Tables<'_>) -> Checked {
    let guesser = Guesser::read(bytes)?;
    guesser.validate()?;
    let mut strings = Strings::default();
    let mut elements = Vec::new();
    each(guesser.model_count(), "model", |number| {
        let model = guesser.model(ModelId(number))?;
        let pattern = guesser.pattern(model.pattern)?;
        require!(
            pattern.example.0 < tables.words.total(),
            "its example is no word"
        );
        strings.clear();
        let (heading, _) = tables.words.load(pattern.example, &mut strings)?;
        if heading != pattern.heading && tables.offspring(pattern.example)? > 0 {
            // The model is that of a delayed word, which its example generates.
            return tables.validate_heading(pattern.heading);
        }
        require!(
            heading == pattern.heading,
            "its example has another shape or other parts"
        );
        require!(
            guesser.recipes(&model)?.count() == strings.count() as usize,
            "it has another number of strings than its example"
        );
        guesser.elements(&model, &mut elements)?;
        let combinations = tables.combinations(heading)?;
        require!(
            elements.iter().all(|&element| element < combinations),
            "it has an element that its example lacks"
        );
        Ok(())
    })
}

pub(super) fn ranking(bytes: &[u8]) -> Checked {
    Ranking::read(bytes)?.validate()
}

pub(super) fn compound(bytes: &[u8], lexicon: &Lexicon) -> Checked {
    let compound = Compound::read(bytes)?;
    compound.validate()?;
    if let Some(description) = compound.last()? {
        require!(
            lexicon.query().filter(description).is_ok(),
            "its description does not fit the types"
        );
    }
    Ok(())
}

pub(super) fn spelling(bytes: &[u8]) -> Checked {
    Spelling::read(bytes)?.validate()
}
