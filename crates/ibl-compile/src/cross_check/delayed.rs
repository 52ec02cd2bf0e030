//! The delayed words, against those that the generators make without the keyword.
//!
//! They may be far too many to hold, so they are generated for a few stored words at a time.

use super::words::{Bench, Checker, Compared, Fault, Findings};
use crate::context::budget::Budget;
use crate::context::limits::MAX_ERRORS;
use crate::context::{Context, Step};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::partial::PeResults;
use crate::options::Options;
use crate::plan::Completed;
use crate::plan::generate::Nursery;
use ibl::{Lexicon, Query};
use ibl_format::{WordAt, WordId};
use ibl_unify::Arena;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// About how many words are generated at a time.
const BATCH: u64 = 200_000;

/// A stored word, with what its delayed generators make of it when they are eager.
struct Family {
    root: ClassId,
    number: WordId,
    offspring: Vec<ClassId>,
}

/// `words` are in the archive's order. All generators are eager afterwards.
pub(super) fn check(
    context: &Context<'_>,
    hierarchy: &mut Hierarchy,
    pe: &mut PeResults<'_>,
    terms: &mut Arena<'static>,
    words: &[ClassId],
    lexicon: &Lexicon,
    findings: &mut Findings,
) -> Step<()> {
    let generators = hierarchy.generators.iter_mut();
    let delayed: Vec<bool> = generators
        .map(|generator| std::mem::take(&mut generator.delayed))
        .collect();
    let queries = queries(lexicon).map_err(Fault::unplaced)?;
    let stored = hierarchy.classes.len();
    let mut batch = Vec::new();
    let mut size = 0;
    for (&root, number) in words.iter().zip((0..).map(WordId)) {
        batch.push(Family {
            root,
            number,
            offspring: Vec::new(),
        });
        size += 1 + u64::from(lexicon.archive().tables.offspring(number).unwrap_or(0));
        if size < BATCH && number.at() + 1 < words.len() {
            continue;
        }
        context
            .options
            .report("checking delayed words", number.at(), words.len());
        generate(context, hierarchy, pe, terms, &delayed, &mut batch)?;
        let checker = Checker::new(context, pe.precedence, hierarchy, terms, lexicon);
        let compare =
            |bench: &mut Bench, family: &Family| family.compare(&checker, bench, &queries);
        let outcomes: Vec<_> = batch
            .par_iter()
            .map_init(|| checker.bench(), compare)
            .collect();
        for (id, outcome) in outcomes {
            findings.add(&hierarchy[id], outcome);
        }
        hierarchy.classes.truncate(stored);
        batch.clear();
        size = 0;
        if findings.errors.len() >= MAX_ERRORS {
            break;
        }
    }
    Ok(())
}

/// One for each key.
fn queries(lexicon: &Lexicon) -> Result<Vec<Query>, Fault> {
    let keys = lexicon.keys()?;
    keys.iter()
        .map(|key| Ok(lexicon.query().key(key)?))
        .collect()
}

/// Adds the offspring of some families to them and to the hierarchy. `delayed` has a flag for each generator.
fn generate(
    context: &Context<'_>,
    hierarchy: &mut Hierarchy,
    pe: &mut PeResults<'_>,
    terms: &mut Arena<'static>,
    delayed: &[bool],
    families: &mut [Family],
) -> Step<()> {
    let context = Context {
        schema: context.schema,
        options: &Options::default(),
        budget: &Budget::default(),
    };
    let stored = hierarchy.classes.len();
    let roots: Vec<_> = families.iter().map(|family| family.root).collect();
    let mut completed = Completed::default();
    let mut nursery = Nursery::default();
    let mut children = completed.extend(&context, hierarchy, pe, &roots, terms)?;
    children.retain(|child| delayed[child.generator as usize]);
    let children = nursery.adopt(children, hierarchy, context.schema.root(), terms)?;
    completed.extend_with_offspring(&context, hierarchy, pe, children, &mut nursery, terms)?;

    // A word comes after its source.
    let mut family_of: FxHashMap<ClassId, usize> = roots.into_iter().zip(0..).collect();
    for word in (stored as u32..hierarchy.classes.len() as u32).map(ClassId) {
        if let Some(&family) = hierarchy[word]
            .source
            .and_then(|source| family_of.get(&source))
        {
            family_of.insert(word, family);
            families[family].offspring.push(word);
        }
    }
    Ok(())
}

/// For each key and value, the elements that have it.
type Values = BTreeMap<(usize, String), BTreeSet<(WordAt, u32)>>;

impl Family {
    /// The first word with a fault, or else one that was compared least.
    fn compare(
        &self,
        checker: &Checker<'_>,
        bench: &mut Bench,
        queries: &[Query],
    ) -> (ClassId, Result<Compared, Fault>) {
        let mut values = Values::new();
        let mut least = (self.root, Compared::Wholly);
        for &id in &self.offspring {
            match self.word(checker, bench, id, &mut values) {
                Ok(Compared::Wholly) => {}
                Ok(compared) => least = (id, compared),
                Err(fault) => return (id, Err(fault)),
            }
        }
        match self.lookups(checker, bench, queries, values) {
            Ok(()) => (least.0, Ok(least.1)),
            Err(fault) => (self.root, Err(fault)),
        }
    }

    fn word(
        &self,
        checker: &Checker<'_>,
        bench: &mut Bench,
        id: ClassId,
        values: &mut Values,
    ) -> Result<Compared, Fault> {
        let name_end =
            &checker.hierarchy[id].name.as_bytes()[checker.hierarchy[self.root].name.len()..];
        let trees = checker.lexicon.archive().tables.delayed;
        let named = trees.map(|trees| trees.derivation_named(self.number, name_end));
        let derivation = named
            .transpose()?
            .flatten()
            .ok_or_else(|| Fault("it is missing".into()))?;
        let word = WordAt {
            stored: self.number,
            derivation,
        };
        checker.word(bench, id, word, |key, element, value| {
            values
                .entry((key, value.into()))
                .or_default()
                .insert((word, element));
        })
    }

    fn lookups(
        &self,
        checker: &Checker<'_>,
        bench: &mut Bench,
        queries: &[Query],
        values: Values,
    ) -> Result<(), Fault> {
        let found = checker.lexicon.archive().tables.offspring(self.number)?;
        if found as usize != self.offspring.len() {
            return Err(Fault(format!(
                "it has {found} delayed words, and {} eager ones",
                self.offspring.len()
            )));
        }
        for ((key, value), wanted) in values {
            let positions = bench
                .with_plans
                .find(&queries[key], &value)?
                .map(|entry| entry.position());
            let own = positions
                .filter(|position| position.is_delayed() && position.word() == self.number.at());
            let mut found: Vec<_> = own
                .map(|position| (position.word_at(), position.element()))
                .collect();
            found.sort_unstable();
            if !found.into_iter().eq(wanted) {
                return Err(checker.other_elements(key));
            }
        }
        Ok(())
    }
}
