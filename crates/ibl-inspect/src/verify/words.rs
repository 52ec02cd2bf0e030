//! The pe-results, the plans, the shapes and the words, and the elements that they make together.

use super::terms::Terms;
use super::{Checked, Flaw, below, require, rows, starts, within_limits};
use ibl::{Lexicon, internal};
use ibl_format::template::Strings;
use ibl_format::term::ReadTerms;
use ibl_format::words::{BLOCK, Heading};
use ibl_format::{MAX_COMBINATIONS, Tables, TermId, WordId, varint};
use ibl_unify::{Arena, Layer, Schema, Scratch, Stop, Unifier};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

const INCONSISTENT: &str = "its structure contradicts itself, or has a cycle";

/// The outcome of unification. One that is past a limit shows no flaw.
fn consistent(unified: Result<bool, Stop>) -> Checked {
    require!(
        matches!(unified, Ok(true) | Err(Stop::Limit(_))),
        "{INCONSISTENT}"
    );
    Ok(())
}

fn each(count: u32, what: &str, mut check: impl FnMut(u32) -> Checked) -> Checked {
    (0..count).try_for_each(|row| check(row).map_err(|flaw| flaw.at(format_args!("{what} {row}"))))
}

pub(super) fn pe(tables: &Tables<'_>, terms: &mut Terms<'_>) -> Checked {
    let (pe, bytes, schema) = (
        &tables.pe,
        tables.terms.bytes,
        Schema {
            types: tables.types,
            mappings: tables.mappings,
        },
    );
    starts(&pe.element_starts, pe.defaults.len(), pe.element.len())?;
    each(pe.defaults.len(), "pe-result", |row| {
        let defaults = TermId(pe.defaults.get(row)?);
        terms.entries(defaults)?;
        require!(terms.slots(defaults) == 0, "its defaults have a slot");
        Ok(())
    })?;
    let mut scratch = Scratch::default();
    let mut unifier = Unifier::new(
        &schema,
        Arena::on(bytes, Cow::Owned(Layer::above(bytes))),
        &mut scratch,
    );
    each(pe.element.len(), "element", |row| {
        let element = TermId(pe.element.get(row)?);
        terms.entry(element)?;
        require!(terms.slots(element) == 0, "it has a slot");
        consistent(
            unifier
                .start([], false)
                .and_then(|()| unifier.try_unify(element)),
        )
    })
}

fn program(tables: &Tables<'_>, offset: u32) -> Checked {
    let mut program = tables
        .plans
        .programs
        .get(offset as usize..)
        .unwrap_or_default();
    require!(
        varint::take_bytes(&mut program).is_some(),
        "its program lies outside section `plans`"
    );
    Ok(())
}

pub(super) fn plans(tables: &Tables<'_>, terms: &mut Terms<'_>) -> Checked {
    let plans = &tables.plans;
    rows(plans.skeleton.len(), &[plans.program])?;
    each(plans.skeleton.len(), "plan", |row| {
        program(tables, plans.program.get(row)?)?;
        terms.entry(TermId(plans.skeleton.get(row)?))
    })
}

pub(super) fn shapes(tables: &Tables<'_>, terms: &mut Terms<'_>) -> Checked {
    let (shapes, count) = (&tables.shapes, tables.shapes.main.len());
    rows(
        count,
        &[
            shapes.variants,
            shapes.defaults,
            shapes.name,
            shapes.order,
            shapes.program,
        ],
    )?;
    rows(
        shapes.part_pe.len(),
        &[shapes.plan_start, shapes.plan_count, shapes.plan_stride],
    )?;
    below(&shapes.name, shapes.templates.len(), "template")?;
    below(&shapes.order, shapes.orders.len(), "order")?;
    below(&shapes.part_pe, tables.pe.defaults.len(), "pe-result")?;
    each(count, "shape", |row| {
        shapes
            .templates
            .bytes(shapes.name.get(row)?)
            .and(shapes.orders.bytes(shapes.order.get(row)?))?;
        program(tables, shapes.program.get(row)?)?;
        terms.entry(TermId(shapes.main.get(row)?))?;
        terms.entries(TermId(shapes.defaults.get(row)?))?;
        require!(
            terms.entries(TermId(shapes.variants.get(row)?))? > 0,
            "it has no variant"
        );
        Ok(())
    })?;
    each(shapes.part_pe.len(), "part", |row| {
        let count = shapes.plan_count.get(row)?;
        let there =
            shapes.plan_start.get(row)?.saturating_add(count) <= tables.plans.skeleton.len();
        require!(
            there && count > 0 && shapes.plan_stride.get(row)? > 0,
            "it refers to plans that section `plans` lacks"
        );
        Ok(())
    })
}

/// A word's shape and parts are there, and fit each other.
fn heading(tables: &Tables<'_>, heading: Heading) -> Checked {
    let (
        Tables {
            shapes, pe, terms, ..
        },
        shape,
    ) = (tables, heading.shape.0);
    require!(
        shape < shapes.main.len(),
        "section `shapes` has no shape {shape}"
    );
    let (mut combinations, mut defaults) = (
        terms.bytes.list(TermId(shapes.variants.get(shape)?))?.left,
        Vec::new(),
    );
    for ibl_format::PartId(part) in tables.words.parts(heading) {
        require!(
            part < shapes.part_pe.len(),
            "section `shapes` has no part {part}"
        );
        let result = shapes.part_pe.get(part)?;
        combinations = combinations.saturating_mul(pe.element_starts.range(result)?.len() as u32);
        defaults.push(terms.bytes.list(TermId(pe.defaults.get(result)?))?.left);
    }
    require!(
        (1..=MAX_COMBINATIONS).contains(&combinations),
        "sections `shapes` and `pe` give it {combinations} combinations"
    );
    for &part in shapes.orders.bytes(shapes.order.get(shape)?)? {
        let Some(left @ 1..) = defaults.get_mut(usize::from(part)) else {
            return Err(Flaw(
                "its order in section `shapes` has a default that section `pe` lacks".into(),
            ));
        };
        *left -= 1;
    }
    Ok(())
}

pub(super) fn words(lexicon: &Lexicon, terms: &Terms<'_>) -> Checked {
    let tables @ Tables { words, shapes, .. } = internal::tables(lexicon);
    rows(1, &[words.count])?;
    require!(
        words.count.get(0)? == words.total(),
        "it is too short for its number of words"
    );
    require!(
        words.partitioned.is_empty()
            || (words.partitioned.len(), words.partitioned.get(0)?) == (1, 1),
        "its mark of a partition is not 1"
    );
    rows(words.total().div_ceil(BLOCK), &[words.block])?;
    let (mut strings, mut previous) = (Strings::default(), String::new());
    each(words.total(), "word", |word| {
        strings.clear();
        let (own, _) = words.load(WordId(word), &mut strings)?;
        heading(tables, own)?;
        let sound =
            |text: &[u8]| str::from_utf8(text).is_ok() && text.len() <= ibl_syntax::MAX_STRING;
        require!(
            (0..strings.count())
                .filter_map(|at| strings.get(at))
                .all(sound),
            "a string is not UTF-8, or too long"
        );
        for column in [shapes.main, shapes.variants, shapes.defaults] {
            let slots = terms.slots(TermId(column.get(own.shape.0)?));
            require!(
                slots <= strings.count(),
                "it has fewer strings than its row in section `shapes` has slots"
            );
        }
        let name = internal::word_name(lexicon, WordId(word));
        let name =
            name.map_err(|_| Flaw("its template in section `shapes` gives it no name".into()))?;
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
    const STUCK: &str = "a program does not run on its strings in section `words`";
    let (query, mut worker, mut unified) = (
        lexicon.query(),
        lexicon.worker(),
        FxHashSet::<Vec<TermId>>::default(),
    );
    each(lexicon.words() as u32, "word", |word| {
        let Some(entries) = within_limits(worker.word(word as usize, &query), STUCK)? else {
            return Ok(());
        };
        require!(entries.len() > 0, "it has no element");
        for entry in entries {
            let (skeletons, strings) = internal::skeletons(&entry);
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
            if !unified.contains(skeletons) {
                unified.insert(skeletons.to_vec());
                within_limits(
                    internal::with_element(&entry, |unifier| unifier.consistent()),
                    INCONSISTENT,
                )?
                .map_or(Ok(()), consistent)?;
            }
        }
        Ok(())
    })
}
