//! The step of the build that fires the delayed generators, and gives their words shapes and plans.

use super::forest::{Forest, Pattern};
use super::grow::{self, Fault, Growing, Grown};
use crate::context::parallel::{self, Mover};
use crate::context::{Context, Step};
use crate::front::hierarchy::{Body, Class, ClassId, Hierarchy};
use crate::inherit::clash::without_elements;
use crate::inherit::partial::PeResults;
use crate::plan::{Completed, Heading, generate, names};
use ibl_format::TermId;
use ibl_unify::{Arena, Unifier};

/// The trees of the stored words that fire a delayed generator, if any does. Their shapes are added to `completed`.
pub(crate) fn fire(
    context: &Context<'_>,
    hierarchy: &mut Hierarchy,
    pe: &mut PeResults<'_>,
    completed: &mut Completed,
    terms: &mut Arena<'static>,
) -> Step<Option<Forest>> {
    let mut roots = std::mem::take(&mut completed.delaying);
    if roots.is_empty() {
        return Ok(None);
    }
    roots.sort_unstable();
    context.options.report("firing delayed generators", 0, 1);
    evaluate_generators(context, hierarchy, pe, terms)?;

    let mut forest = Forest::default();
    let mut empty = None;
    let work = |roots: &Vec<ClassId>, unifier: &mut Unifier<'_>| {
        Ok(grow::trees(unifier, hierarchy, pe, context.budget, roots))
    };
    let merge = |_: &Vec<ClassId>, grown: Result<Grown, Fault>, mover: &mut Mover<'_>| {
        match grown {
            Ok(grown) => forest = grown.finish(completed, pe, mover),
            Err(Fault::Error(error)) => return Err(vec![error]),
            Err(Fault::Empty(mut word)) => {
                word.body = moved(word.body, mover);
                empty = Some(word);
            }
        }
        Ok(())
    };
    parallel::run(context, terms, &[roots], |_| 1, work, merge)?;
    if let Some(word) = empty {
        let id = ClassId(hierarchy.classes.len() as u32);
        hierarchy.classes.push(*word);
        return Err(vec![without_elements(
            context,
            pe.precedence,
            hierarchy,
            id,
            terms,
            true,
        )]);
    }
    Ok(Some(forest).filter(|forest| !forest.roots.is_empty()))
}

/// Evaluates the precedence list of each generator, for which a word stands in.
fn evaluate_generators(
    context: &Context<'_>,
    hierarchy: &mut Hierarchy,
    pe: &mut PeResults<'_>,
    terms: &mut Arena<'static>,
) -> Step<()> {
    let classes = hierarchy.classes.len();
    let body = generate::body(TermId::ANY, terms);
    for generator in &hierarchy.generators {
        hierarchy.classes.push(Class {
            name: generator.name.clone(),
            span: generator.span,
            lexical: true,
            ty: context.schema.root(),
            supers: generator.supers,
            body,
            strings: Box::default(),
            source: None,
            structures: 1,
        });
    }
    let words: Vec<_> = (classes as u32..hierarchy.classes.len() as u32)
        .map(ClassId)
        .collect();
    let evaluated = pe.extend(context, hierarchy, &words, terms);
    hierarchy.classes.truncate(classes);
    evaluated
}

fn moved(body: Body, mover: &mut Mover<'_>) -> Body {
    Body {
        main: mover.take(body.main),
        variants: mover.take(body.variants),
        defaults: mover.take(body.defaults),
    }
}

impl Grown {
    fn finish(
        self,
        completed: &mut Completed,
        pe: &PeResults<'_>,
        mover: &mut Mover<'_>,
    ) -> Forest {
        let mut patterns = Vec::new();
        for Growing {
            kind,
            generator,
            trace,
            example,
            ..
        } in self.patterns
        {
            let mut heading = Heading::default();
            if !kind.is_stored {
                let planned = completed.plan(&trace, kind.cpl, pe, mover);
                heading = completed.heading(&planned, moved(kind.body, mover), names::NONE);
            }
            patterns.push(Pattern {
                generator,
                heading,
                guards: trace.guards.encoded(),
                keys: trace.keys,
                example,
            });
        }
        Forest {
            patterns,
            nodes: self.nodes.in_order().into_iter().cloned().collect(),
            roots: self.roots,
            texts: self.texts,
        }
    }
}
