//! Nonlexical classes that no word can inherit from.

use crate::front::hierarchy::{Class, Hierarchy};
use crate::inherit::extension::{self, Inherited, has_element};
use ibl_syntax::Diagnostic;
use ibl_unify::Unifier;

pub(super) fn contradictory(unifier: &mut Unifier<'_>, hierarchy: &Hierarchy) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for class in hierarchy.classes.iter().filter(|class| !class.lexical) {
        match is_consistent(unifier, class) {
            Ok(true) => {}
            Ok(false) => {
                let message = format!("class `{}` contradicts itself", class.name);
                warnings.push(Diagnostic::warning(class.span, message));
            }
            // Reaching a limit takes seconds, and a warning is not worth that twice.
            Err(_) => break,
        }
    }
    warnings
}

fn is_consistent(unifier: &mut Unifier<'_>, class: &Class) -> extension::Result<bool> {
    unifier.start_as(class.ty, [], false)?;
    let own = Inherited::new(&unifier.terms, [class.body]);
    has_element(unifier, &own)
}
