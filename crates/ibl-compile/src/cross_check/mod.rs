//! `--check`: lookup in the archive against algorithm 1, for every word and key.

mod delayed;
mod stored;
mod words;

use crate::context::{Context, Step, unless};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::partial::PeResults;
use ibl::Lexicon;
use ibl_syntax::Diagnostic;
use ibl_unify::Arena;
use words::{Checker, Fault, Findings};

/// `words` are in the archive's order. Gives a warning if some of them could not be compared in full.
pub(crate) fn check(
    context: &Context<'_>,
    hierarchy: &mut Hierarchy,
    pe: &mut PeResults<'_>,
    terms: &mut Arena<'static>,
    words: &[ClassId],
    bytes: &[u8],
) -> Step<Option<Diagnostic>> {
    let lexicon = Lexicon::from_bytes(bytes).map_err(|error| Fault::from(error).unplaced())?;
    if lexicon.words() != words.len() {
        return Err(Fault("the archive has another number of words".into()).unplaced());
    }
    let mut findings = Findings::default();
    let checker = Checker::new(context, pe.precedence, hierarchy, terms, &lexicon);
    stored::check(&checker, words, &mut findings).map_err(Fault::unplaced)?;
    if findings.errors.is_empty()
        && hierarchy
            .generators
            .iter()
            .any(|generator| generator.delayed)
    {
        delayed::check(
            context,
            hierarchy,
            pe,
            terms,
            words,
            &lexicon,
            &mut findings,
        )?;
    }
    let warning = findings.warning();
    unless(findings.errors, warning)
}
