//! Everything that makes an archive valid. For `ibl-dump verify`, and not supported otherwise.
//!
//! Each section is checked after those that it refers to, so a fault is laid at the section that has it. A section's
//! own module checks its columns, and this checks what they mean.

mod analysis;
mod declarations;
mod delayed;
mod index;
mod layout;
mod report;
mod terms;
mod words;

pub use report::Fault;

use crate::Inspector;
use ibl::Lexicon;
use ibl_format::groups::Groups;
use ibl_format::{Checked, Section};
use report::within;

/// Checks every byte of an archive. The time is about that of looking up every value of every key.
///
/// # Errors
///
/// The first fault.
pub fn verify(lexicon: &Lexicon) -> Result<(), Fault> {
    let ibl::Archive {
        container,
        tables,
        schema,
        ..
    } = lexicon.archive();
    layout::check(container)?;
    let mut terms = within(
        Section::Terms,
        terms::Terms::scan(tables.terms.bytes, schema),
    )?;
    within(Section::Types, declarations::types(schema, &mut terms))?;
    within(Section::Mappings, tables.mappings.validate())?;
    within(Section::Macros, declarations::macros(&tables.macros))?;
    within(Section::Pe, words::pe(lexicon, &mut terms))?;
    within(Section::Plans, words::plans(tables, &mut terms))?;
    within(Section::Shapes, words::shapes(tables, &mut terms))?;
    within(Section::Words, words::words(tables, &terms))?;
    within(Section::Plans, words::elements(lexicon, &terms))?;
    if let (Some(trees), Some(affixes)) = (&tables.delayed, &tables.affixes) {
        let words = tables.words.total();
        let keys = tables.index.key_count();
        within(Section::Delayed, trees.validate(words, keys))?;
        within(Section::Affixes, affixes.validate(trees, words, keys))?;
        let examples = within(Section::Delayed, delayed::examples(trees, tables))?;
        within(Section::Delayed, delayed::words(lexicon, &examples, &terms))?;
        within(Section::Affixes, delayed::lookups(lexicon, &examples))?;
    }
    within(Section::Index, index::check(lexicon, &mut terms))?;
    within(Section::Counts, tables.counts.validate(container))?;

    // The checksums have been compared already.
    let optional =
        |section, check: &dyn Fn(&[u8]) -> Checked| match container.section(section, false) {
            Ok(Some(bytes)) => within(section, check(bytes)),
            _ => Ok(()),
        };
    optional(Section::Groups, &|bytes| {
        Groups::read(bytes)?.validate(tables.pe.count())
    })?;
    optional(Section::Guesser, &|bytes| analysis::guesser(bytes, tables))?;
    optional(Section::Ranking, &analysis::ranking)?;
    optional(Section::Compound, &|bytes| {
        analysis::compound(bytes, lexicon)
    })?;
    optional(Section::Spelling, &analysis::spelling)?;
    if let Ok(Some(_)) = container.section(Section::Source, false) {
        Inspector::new(lexicon).map_err(|error| Fault(error.to_string()))?;
    }
    Ok(())
}
