//! Forms that vanish because a default's mapping has no rule for a stem, or its `concat` does not fit.
//!
//! An element may be meant to have no form. So a default is blamed only if the element would have the key, had that
//! default's predicate given a string.

use super::wording::{shortened, with_others};
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::inherit::extension::{self, Inherited, combine};
use crate::inherit::partial::PeResults;
use crate::inherit::precedence::items;
use ibl_format::term::Predicate;
use ibl_format::{FeatureId, TermId};
use ibl_syntax::{Diagnostic, Quoted, Span};
use ibl_unify::structure::describe;
use ibl_unify::{Arena, Miss, Result, Rows, Schema, Scratch, Unifier};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Of the defaults that miss in one element, only this many are tried as the cause.
const MAX_CAUSES: usize = 16;

/// A default that was skipped because of a miss.
#[derive(Clone)]
struct Cause {
    /// Its position among all the word's defaults.
    default: usize,
    miss: Miss,
}

/// An element that lacks a key because of a default.
struct Loss {
    cause: Cause,
    key: usize,
    /// Its number in the index.
    element: usize,
    /// What it is before the defaults, on one line.
    matrix: String,
}

/// Where a default is written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Origin {
    /// `None` for a word's own default.
    class: Option<ClassId>,
    span: Span,
}

/// One warning for each default that costs some words a key. Each list of `suspects` shares a trace.
pub(super) fn forms(
    suspects: &[Vec<ClassId>],
    schema: &Schema<'_>,
    hierarchy: &Hierarchy,
    pe: &PeResults<'_>,
    terms: &Arena<'_>,
) -> Vec<Diagnostic> {
    // The words of a trace take the same steps, so the first stands for all.
    let examine = |words: &Vec<ClassId>| {
        let word = *words.iter().min()?;
        let mut scratch = Scratch::default();
        let mut unifier = Unifier::new(schema, Arena::over(terms.layer()), &mut scratch);
        // A word that reaches a limit here goes without its warning.
        Some((word, losses(&mut unifier, word, hierarchy, pe).ok()?))
    };
    let examined: Vec<_> = suspects.par_iter().map(examine).collect();

    let mut groups = BTreeMap::<Origin, Group<'_>>::new();
    for (words, examined) in suspects.iter().zip(&examined) {
        let Some((word, losses)) = examined else {
            continue;
        };
        for loss in losses {
            let origin = origin(*word, loss.cause.default, hierarchy, pe, terms);
            let group = groups.entry(origin).or_insert(Group {
                word: *word,
                loss,
                words: Vec::new(),
            });
            if *word < group.word {
                group.word = *word;
                group.loss = loss;
            }
            group.words.extend(words);
        }
    }
    let warning = |(origin, group): (Origin, Group<'_>)| group.warning(origin, hierarchy, schema);
    groups.into_iter().map(warning).collect()
}

/// The first loss that each default causes in a word.
fn losses(
    unifier: &mut Unifier<'_>,
    word: ClassId,
    hierarchy: &Hierarchy,
    pe: &PeResults<'_>,
) -> extension::Result<Vec<Loss>> {
    let word = &hierarchy[word];
    let own = Inherited::new(&unifier.terms, [word.body]);
    let classes = pe.inherited(pe.precedence.of(word.supers), own);
    let mut losses = Vec::<Loss>::new();
    unifier.start(word.slots(), false)?;
    combine(unifier, &classes, &mut |unifier, choice| {
        let Some((key, cause)) = lost_key(unifier, &classes.defaults, &hierarchy.keys)? else {
            return Ok(true);
        };
        if losses
            .iter()
            .all(|loss| loss.cause.default != cause.default)
        {
            let term = unifier.freeze(None)?;
            let schema = unifier.schema();
            let matrix = describe(schema, &unifier.terms, term, schema.root())?;
            losses.push(Loss {
                cause,
                key,
                element: 1 + classes.combination(choice),
                matrix: shortened(format_args!("{matrix:#}")),
            });
        }
        Ok(true)
    })?;
    Ok(losses)
}

/// For an element before its defaults: the first key that a default costs it, and that default.
fn lost_key(
    unifier: &mut Unifier<'_>,
    defaults: &[TermId],
    keys: &[Vec<FeatureId>],
) -> Result<Option<(usize, Cause)>> {
    let before = unifier.mark();
    let mut causes = Vec::new();
    for (default, &term) in defaults.iter().enumerate() {
        unifier.take_miss();
        if !unifier.try_unify(term)?
            && let Some(miss) = unifier.take_miss()
        {
            causes.push(Cause { default, miss });
        }
    }
    let mut lacking = Vec::new();
    for (key, path) in keys.iter().enumerate() {
        if !causes.is_empty() && !has_value(unifier, path)? {
            lacking.push(key);
        }
    }
    unifier.undo(before);
    for key in lacking {
        if let Some(cause) = needed_cause(unifier, defaults, &causes, &keys[key])? {
            return Ok(Some((key, cause)));
        }
    }
    Ok(None)
}

/// The first of a least set of `causes` whose defaults would give a value at `path` if they did not miss.
fn needed_cause(
    unifier: &mut Unifier<'_>,
    defaults: &[TermId],
    causes: &[Cause],
    path: &[FeatureId],
) -> Result<Option<Cause>> {
    let mut defaults = defaults.to_vec();
    let mut gives_value = |defaults: &[TermId]| {
        unifier.refuel();
        unifier.forgiving_misses(|unifier| {
            for &default in defaults {
                unifier.try_unify(default)?;
            }
            has_value(unifier, path)
        })
    };
    if !gives_value(&defaults)? {
        return Ok(None);
    }
    // From the last, so that of two defaults that would each do, the one that comes first is blamed.
    let mut needed = None;
    for cause in causes.iter().rev().take(MAX_CAUSES) {
        let default = std::mem::replace(&mut defaults[cause.default], TermId::ANY);
        if !gives_value(&defaults)? {
            defaults[cause.default] = default;
            needed = Some(cause);
        }
    }
    Ok(needed.cloned())
}

/// Whether some branch knows the string at `path`.
fn has_value(unifier: &mut Unifier<'_>, path: &[FeatureId]) -> Result<bool> {
    let mut rows = Rows::default();
    rows.clear(1);
    unifier.rows(&[path], &mut rows)?;
    Ok((0..rows.count()).any(|row| rows.cell(row, 0).is_some()))
}

/// Where the default at this position among all those of a word is written.
fn origin(
    word: ClassId,
    mut default: usize,
    hierarchy: &Hierarchy,
    pe: &PeResults<'_>,
    terms: &Arena<'_>,
) -> Origin {
    let list = &pe.precedence.lists[pe.precedence.of(hierarchy[word].supers).at()];
    let inherited = list.iter().map(|member| member.class);
    for class in [word].into_iter().chain(inherited) {
        let count = items(terms, hierarchy[class].body.defaults).len();
        if default < count {
            let span = hierarchy.default_spans[&class][default];
            return Origin {
                class: (class != word).then_some(class),
                span,
            };
        }
        default -= count;
    }
    Origin {
        class: None,
        span: hierarchy[word].span,
    }
}

/// The words that one default costs a key.
struct Group<'l> {
    /// The first of them, and what it loses.
    word: ClassId,
    loss: &'l Loss,
    words: Vec<ClassId>,
}

impl Group<'_> {
    fn warning(mut self, origin: Origin, hierarchy: &Hierarchy, schema: &Schema<'_>) -> Diagnostic {
        let Loss {
            cause,
            key,
            element,
            matrix,
        } = self.loss;
        let word = &hierarchy[self.word];
        let key = schema.path_text(&hierarchy.keys[*key]);
        let input = shortened(Quoted(&cause.miss.input));
        let (reason, advice) = match cause.miss.predicate {
            Predicate::Mapping(row) => (
                format!(
                    "`{}` has no rule for {input}",
                    schema.mappings.name(row).unwrap_or_default()
                ),
                "add a rule to the mapping, or let the word state the string",
            ),
            _ => (
                format!("`concat` cannot take {input} apart"),
                "let the word state the string, or give it another class",
            ),
        };
        let default = match origin.class {
            Some(class) => format!("this default of `{}`", hierarchy[class].name),
            None => "this default".into(),
        };
        self.words.sort_unstable();
        self.words.dedup();
        let message = format!(
            "word `{}` has no `{key}` in element {element}, because {reason}",
            word.name
        );
        Diagnostic::warning(word.span, message)
            .label(format!("the element is {matrix}"))
            .also(origin.span, format!("{default} does not apply"))
            .help(with_others(advice, &self.words[1..], hierarchy))
    }
}
