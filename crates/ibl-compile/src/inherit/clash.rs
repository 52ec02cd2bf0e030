//! Why a word has an empty extension: the classes that clash, and what each of them says.

use crate::context::Context;
use crate::front::hierarchy::{Body, Class, ClassId, Hierarchy};
use crate::inherit::extension::{Inherited, has_element};
use crate::inherit::precedence::{Precedence, items};
use ibl_format::term::Term;
use ibl_format::{FeatureId, TermId};
use ibl_syntax::Diagnostic;
use ibl_unify::structure::describe;
use ibl_unify::{Arena, Unifier};

/// Classes whose statements are shown.
const MAX_SHOWN: usize = 8;
/// A term is divided into about this many statements, and no deeper than that.
const MAX_STATEMENTS: usize = 200;
/// Characters of a label.
const MAX_LABEL: usize = 200;

/// The error for an empty extension. If `explain`, it names the classes that clash.
pub(crate) fn without_elements(
    context: &Context<'_>,
    precedence: &Precedence,
    hierarchy: &Hierarchy,
    id: ClassId,
    terms: &Arena<'_>,
    explain: bool,
) -> Diagnostic {
    let word = &hierarchy[id];
    let mut scratch = Default::default();
    let mut error = Diagnostic::error(
        word.span,
        format!("word `{}` has an empty extension", word.name),
    );
    let mut unifier = Unifier::new(context.schema, Arena::over(terms.layer()), &mut scratch);
    if !explain || unifier.start(word.slots(), false).is_err() {
        return error;
    }
    let list = &precedence.lists[precedence.of(word.supers).at()];
    let bodies = precedence.bodies(hierarchy, id);
    let guilty = clashing(&mut unifier, &bodies);
    let mut names = Vec::new();
    let shown: Vec<_> = guilty
        .iter()
        .map(|&at| bodies[at])
        .filter(|_| guilty.len() <= MAX_SHOWN)
        .collect();
    let mut labels = labels(&mut unifier, word, &shown).into_iter();
    for at in guilty {
        let Some(member) = at.checked_sub(1).map(|at| list[at]) else {
            names.push(word.name.to_string());
            error.places[0].1 = labels.next().unwrap_or_default();
            continue;
        };
        names.push(member.text(hierarchy, context.schema, terms));
        error.places.extend(
            labels
                .next()
                .map(|label| (hierarchy[member.class].span, label)),
        );
    }
    error.message += &match &names[..] {
        [] => String::new(),
        [only] => format!(": `{only}` contradicts itself"),
        [others @ .., last] => format!(": `{}` and `{last}` clash", others.join("`, `")),
    };
    error
}

/// For bodies that clash, what each contributes to that.
fn labels(unifier: &mut Unifier<'_>, word: &Class, bodies: &[Body]) -> Vec<String> {
    let terms = &mut unifier.terms;
    let silent = Body {
        main: TermId::ANY,
        variants: terms.list_of(&[TermId::ANY]),
        defaults: terms.list_of(&[]),
    };
    let mut owners = Vec::new();
    let mut statements = Vec::new();
    for (owner, body) in bodies.iter().enumerate() {
        let mut mains = Vec::new();
        divide(terms, body.main, &mut Vec::new(), &mut mains);
        match items(terms, body.variants)[..] {
            [only] => divide(terms, only, &mut Vec::new(), &mut mains),
            _ => statements.push(Body {
                variants: body.variants,
                ..silent
            }),
        }
        statements.extend(mains.into_iter().map(|main| Body { main, ..silent }));
        owners.resize(statements.len(), owner);
    }
    let needed = clashing(unifier, &statements);
    let schema = unifier.schema();
    let label = |owner| {
        let own = needed
            .iter()
            .filter(|&&at| owners[at] == owner)
            .map(|&at| statements[at]);
        let said = unifier
            .terms
            .all(own.clone().map(|statement| statement.main));
        let said = unifier
            .terms
            .fill(said, |slot| word.slots().nth(slot as usize));
        let shown = describe(schema, &unifier.terms, said, schema.root())
            .ok()
            .filter(|_| said > TermId::FAIL);
        let says = shown.map(|structure| {
            let text = format!("{structure:#}");
            format!(
                "says {text:.MAX_LABEL$}{}",
                if text.chars().count() > MAX_LABEL {
                    "…"
                } else {
                    ""
                }
            )
        });
        let varies = own
            .clone()
            .any(|statement| statement.variants != silent.variants);
        says.into_iter()
            .chain(varies.then(|| "has no variant that fits".into()))
            .collect::<Vec<_>>()
            .join(", and ")
    };
    (0..bodies.len()).map(label).collect()
}

/// Adds the conjuncts of a term that holds at `path`, each as a term for the root.
fn divide(
    terms: &mut Arena<'_>,
    term: TermId,
    path: &mut Vec<FeatureId>,
    statements: &mut Vec<TermId>,
) {
    for conjunct in terms.conjuncts(term) {
        match terms.get(conjunct) {
            Term::Record(features) if path.len().max(statements.len()) < MAX_STATEMENTS => {
                for (feature, value) in terms.features(features) {
                    path.push(feature);
                    divide(terms, value, path, statements);
                    path.pop();
                }
            }
            _ => statements.push(terms.under(path, conjunct)),
        }
    }
    if term == TermId::ANY && !path.is_empty() {
        statements.push(terms.under(path, term));
    }
}

/// For bodies without a consistent combination, the positions of some that have none and are each needed for that.
fn clashing(unifier: &mut Unifier<'_>, bodies: &[Body]) -> Vec<usize> {
    let mut kept: Vec<_> = (0..bodies.len()).collect();
    // Halves first, so that a long precedence list takes few tries.
    let mut size = kept.len().next_power_of_two();
    while size > 0 {
        let mut end = kept.len();
        while end > 0 {
            let dropped = end.saturating_sub(size)..end;
            let rest = kept[..dropped.start]
                .iter()
                .chain(&kept[dropped.end..])
                .map(|&at| bodies[at]);
            match has_element(unifier, &Inherited::new(&unifier.terms, rest)) {
                Ok(false) => drop(kept.drain(dropped.clone())),
                Ok(true) => {}
                Err(_) => return kept,
            }
            end = dropped.start;
        }
        size /= 2;
    }
    kept
}
