//! The pe-results, the plans, the shapes and the words, and the elements that they make together.

use super::report::{each, within_limits};
use super::terms::Terms;
use ibl::{Entry, Lexicon};
use ibl_format::template::Strings;
use ibl_format::{Checked, Flaw, PeId, PlanId, ShapeId, Tables, TermId, WordId, require};
use ibl_unify::{Scratch, Stop, Unifier};
use rustc_hash::FxHashSet;

const STUCK: &str = "a program does not run on its strings in section `words`";
const INCONSISTENT: &str = "its structure contradicts itself, or has a cycle";

/// The outcome of unification. One that is past a limit shows no flaw.
fn consistent(unified: Result<bool, Stop>) -> Checked {
    require!(
        matches!(unified, Ok(true) | Err(Stop::Limit(_))),
        "{INCONSISTENT}"
    );
    Ok(())
}

pub(super) fn pe(lexicon: &Lexicon, terms: &mut Terms<'_>) -> Checked {
    let archive = lexicon.archive();
    let pe = &archive.tables.pe;
    pe.validate()?;
    let mut scratch = Scratch::default();
    let mut unifier = Unifier::new(&archive.schema, archive.terms(), &mut scratch);
    each(pe.count(), "pe-result", |result| {
        let defaults = pe.defaults(PeId(result))?;
        terms.entries(defaults)?;
        require!(terms.slots(defaults) == 0, "its defaults have a slot");
        each(pe.size(PeId(result))?, "element", |number| {
            let element = pe.element(PeId(result), number)?;
            terms.entry(element)?;
            require!(terms.slots(element) == 0, "it has a slot");
            consistent(
                unifier
                    .start([], false)
                    .and_then(|()| unifier.try_unify(element)),
            )
        })
    })
}

pub(super) fn plans(tables: &Tables<'_>, terms: &mut Terms<'_>) -> Checked {
    let plans = &tables.plans;
    plans.validate()?;
    each(plans.count(), "plan", |plan| {
        terms.entry(plans.skeleton(PlanId(plan))?)
    })
}

pub(super) fn shapes(tables: &Tables<'_>, terms: &mut Terms<'_>) -> Checked {
    tables.shapes.validate(&tables.pe, &tables.plans)?;
    each(tables.shapes.count(), "shape", |shape| {
        let body = tables.shapes.body(ShapeId(shape))?;
        terms.entry(body.main)?;
        terms.entries(body.defaults)?;
        require!(terms.entries(body.variants)? > 0, "it has no variant");
        Ok(())
    })
}

pub(super) fn words(tables: &Tables<'_>, terms: &Terms<'_>) -> Checked {
    tables.words.validate()?;
    let mut strings = Strings::default();
    let mut previous = String::new();
    each(tables.words.total(), "word", |word| {
        strings.clear();
        let (heading, _) = tables.words.load(WordId(word), &mut strings)?;
        tables.validate_heading(heading)?;
        for text in strings.among(0..strings.count()) {
            let is_sound = str::from_utf8(text).is_ok() && text.len() <= ibl_syntax::MAX_STRING;
            require!(is_sound, "a string is not UTF-8, or too long");
        }
        let body = tables.shapes.body(heading.shape)?;
        for term in [body.main, body.variants, body.defaults] {
            require!(
                terms.slots(term) <= strings.count(),
                "it has fewer strings than its row in section `shapes` has slots"
            );
        }
        let nameless = |_| Flaw("its template in section `shapes` gives it no name".into());
        let name = tables.word_name(WordId(word)).map_err(nameless)?;
        require!(
            previous <= name,
            "its name, from its template in section `shapes`, is out of order"
        );
        previous = name;
        Ok(())
    })
}

/// Runs every plan for every word that has it.
pub(super) fn elements(lexicon: &Lexicon, terms: &Terms<'_>) -> Checked {
    let query = lexicon.query();
    let mut worker = lexicon.worker();
    let mut unified = FxHashSet::default();
    each(lexicon.words() as u32, "word", |word| {
        let Some(entries) = within_limits(worker.word(word as usize, &query), STUCK)? else {
            return Ok(());
        };
        require!(entries.len() > 0, "it has no element");
        for entry in entries {
            element(&entry, terms, &mut unified)?;
        }
        Ok(())
    })
}

/// `unified` has the skeletons that are known to be consistent together.
pub(super) fn element(
    entry: &Entry<'_>,
    terms: &Terms<'_>,
    unified: &mut FxHashSet<Vec<TermId>>,
) -> Checked {
    let Some((skeletons, strings)) = within_limits(entry.skeletons(), STUCK)? else {
        return Ok(());
    };
    let mut count = 0;
    for text in strings {
        require!(
            str::from_utf8(text).is_ok(),
            "a program gives a string that is not UTF-8"
        );
        count += 1;
    }
    require!(
        skeletons.iter().all(|&term| terms.slots(term) <= count),
        "a skeleton has a slot without a string"
    );
    if !unified.insert(skeletons) {
        return Ok(());
    }
    let outcome = within_limits(
        entry.with_element(|unifier| unifier.consistent()),
        INCONSISTENT,
    )?;
    outcome.map_or(Ok(()), consistent)
}
