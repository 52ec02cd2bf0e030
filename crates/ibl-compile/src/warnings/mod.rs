//! What is legal in a lexicon, and most likely a mistake.

mod classes;
mod keys;
mod vanished;
mod wording;

use crate::context::Context;
use crate::front::hierarchy::Hierarchy;
use crate::inherit::partial::PeResults;
use crate::plan::doubts::Doubts;
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Scratch, Unifier};

/// The warnings about a lexicon whose words have been completed.
pub(crate) fn find(
    context: &Context<'_>,
    hierarchy: &Hierarchy,
    pe: &PeResults<'_>,
    doubts: &Doubts,
    terms: &Arena<'_>,
) -> Vec<Diagnostic> {
    let mut scratch = Scratch::default();
    let mut unifier = Unifier::new(context.schema, Arena::over(terms.layer()), &mut scratch);
    let mut warnings = classes::contradictory(&mut unifier, hierarchy);
    warnings.extend(keys::missing(&doubts.keyless, hierarchy, context.schema));
    warnings.extend(keys::padded(&doubts.padded, hierarchy, context.schema));
    warnings.extend(vanished::forms(
        &doubts.suspects,
        context.schema,
        hierarchy,
        pe,
        terms,
    ));
    warnings
}
