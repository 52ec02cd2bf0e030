//! Generators: new words from the elements of others.

use crate::context::budget::{Budget, Total};
use crate::context::limits::{MAX_CHAIN, MAX_OFFSPRING};
use crate::context::{Step, unless};
use crate::front::definitions::chain;
use crate::front::hierarchy::{Body, Class, ClassId, Hierarchy};
use crate::inherit::extension;
use crate::plan::equivalence::Signatures;
use crate::plan::plans::Trace;
use compact_str::{CompactString, format_compact};
use ibl_format::TermId;
use ibl_format::template::Strings;
use ibl_format::term::{Term, flag};
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Limit, Memo, Program, Result, Stop, Type, Unifier};
use rustc_hash::{FxHashMap, FxHashSet};

/// A lookup decodes all of a word's slots, so further and longer strings stay in the terms.
const MAX_SLOTS: usize = 64;
const MAX_SLOT_BYTES: usize = 1024;

/// A generator's output for an element, with slots for the strings of the source word and of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Firing {
    pub generator: u32,
    pub output: TermId,
    pub program: u32,
}

/// A generated word that is not in the hierarchy yet.
#[derive(Clone, Debug)]
pub(crate) struct Offspring {
    pub source: ClassId,
    /// The place of its firing among those that were given.
    pub firing: usize,
    pub generator: u32,
    pub main: TermId,
    pub strings: Vec<CompactString>,
}

/// The outputs of the generators that fire on a completed element, or `None` if none fires.
pub(crate) fn fire(
    unifier: &mut Unifier<'_>,
    hierarchy: &Hierarchy,
) -> Result<Option<Vec<(u32, TermId, Program)>>> {
    if hierarchy.generators.is_empty() || unifier.allows(hierarchy.no_generator)? {
        return Ok(None);
    }
    let mut outputs = Vec::new();
    for (generator, number) in hierarchy.generators.iter().zip(0..) {
        let mark = unifier.mark();
        if unifier.try_unify(generator.chosen)? && unifier.try_unify(generator.description)? {
            let mut program = Program::default();
            outputs.push((number, unifier.project(&mut program)?, program));
        }
        unifier.undo(mark);
    }
    Ok(Some(outputs))
}

/// The body of a generated word.
pub(crate) fn body(main: TermId, terms: &mut Arena<'_>) -> Body {
    Body {
        main,
        variants: terms.list_of(&[TermId::ANY]),
        defaults: terms.list_of(&[]),
    }
}

/// The distinct words that some of a trace's firings make of a word with these strings.
pub(crate) fn offspring(
    unifier: &mut Unifier<'_>,
    (source, hierarchy): (ClassId, &Hierarchy),
    trace: &Trace,
    firings: impl Iterator<Item = Firing>,
    strings: &mut Strings,
    budget: &Budget,
) -> extension::Result<Vec<Offspring>> {
    let mut meter = budget.meter(&unifier.terms);
    let slots = strings.count();
    let mut all = Vec::new();
    let mut seen = FxHashSet::default();
    for (place, firing) in firings.enumerate() {
        strings
            .run(
                trace.programs.get(firing.program),
                0,
                &unifier.schema().mappings,
            )
            .ok_or(Stop::Limit(Limit::String))?;
        let (main, own) = with_own_slots(&mut unifier.terms, firing.output, strings);
        strings.truncate(slots);
        if seen.insert((firing.generator, main, own.clone())) {
            let name = hierarchy[source].name.len()
                + hierarchy.generators[firing.generator as usize].name.len();
            budget.spend(
                Total::GeneratedBytes,
                name + own.iter().map(CompactString::len).sum::<usize>(),
            )?;
            meter(&unifier.terms)?;
            all.push(Offspring {
                source,
                firing: place,
                generator: firing.generator,
                main,
                strings: own,
            });
        }
    }
    all.sort_by_key(|word| word.generator);
    // Different terms can still say the same.
    let mut distinct = Vec::new();
    let mut signatures = Signatures::new(0);
    for siblings in all.chunk_by(|a, b| a.generator == b.generator) {
        let mut seen = FxHashSet::default();
        for word in siblings {
            if siblings.len() > 1 {
                unifier.start(word.strings.iter().map(|string| string.as_bytes()), false)?;
                if unifier.unify(word.main)?
                    && unifier.consistent()?
                    && !seen.insert(signatures.of_meaning(unifier)?)
                {
                    continue;
                }
            }
            budget.spend(Total::Generated, 1)?;
            distinct.push(word.clone());
        }
    }
    Ok(distinct)
}

/// A term with its slots numbered anew, and the strings for them.
fn with_own_slots(
    terms: &mut Arena<'_>,
    term: TermId,
    strings: &Strings,
) -> (TermId, Vec<CompactString>) {
    let mut own = Vec::<CompactString>::new();
    let term = terms.replace(
        term,
        flag::SLOT,
        &mut Memo::default(),
        &mut |terms, leaf| {
            let Term::Slot(slot) = terms.get(leaf) else {
                return leaf;
            };
            let text = strings.get(slot).unwrap_or_default();
            let slot = own
                .iter()
                .position(|known| known.as_bytes() == text)
                .unwrap_or(own.len());
            if slot == MAX_SLOTS || text.len() > MAX_SLOT_BYTES {
                return terms.string(text);
            }
            own.extend((slot == own.len()).then(|| CompactString::from_utf8_lossy(text)));
            terms.slot(slot as u32)
        },
    );
    (term, own)
}

/// Adds generated words to the hierarchy, and keeps count of them.
#[derive(Default)]
pub(crate) struct Nursery {
    per_written_word: FxHashMap<ClassId, u32>,
}

impl Nursery {
    /// The words of one source and generator follow each other in `words`.
    pub fn adopt(
        &mut self,
        words: Vec<Offspring>,
        hierarchy: &mut Hierarchy,
        ty: Type,
        terms: &mut Arena<'_>,
    ) -> Step<Vec<ClassId>> {
        let blank = body(TermId::ANY, terms);
        let mut adopted = Vec::new();
        let mut errors = Vec::new();
        let mut previous = (None, 0);
        for Offspring {
            source,
            generator,
            main,
            strings,
            ..
        } in words
        {
            let siblings = Some((source, generator));
            previous = (
                siblings,
                if previous.0 == siblings {
                    previous.1 + 1
                } else {
                    1
                },
            );
            let generator = &hierarchy.generators[generator as usize];
            let name = match (&hierarchy[source].name, previous.1) {
                (source, 1) => format_compact!("{source}/{}", generator.name),
                (source, nth) => format_compact!("{source}/{}#{nth}", generator.name),
            };
            let ancestors: Vec<_> =
                std::iter::successors(Some(source), |&word| hierarchy[word].source).collect();
            let written = ancestors[ancestors.len() - 1];
            let count = self.per_written_word.entry(written).or_default();
            *count += 1;
            let fault = match ancestors.len() {
                length if length > MAX_CHAIN => {
                    format!("generators fire in a chain longer than {MAX_CHAIN}")
                }
                _ if *count > MAX_OFFSPRING => {
                    format!("the limit on words generated from one word is {MAX_OFFSPRING}")
                }
                _ => String::new(),
            };
            let span = hierarchy[written].span;
            if !fault.is_empty() {
                let chain = chain(
                    ancestors
                        .iter()
                        .rev()
                        .map(|&word| &hierarchy[word].name)
                        .chain([&name]),
                );
                errors.push(
                    Diagnostic::error(span, format!("{fault}: {chain}"))
                        .also(generator.span, "the last to fire"),
                );
                break;
            }
            let supers = generator.supers;
            let body = Body { main, ..blank };
            let strings = strings.into();
            adopted.push(ClassId(hierarchy.classes.len() as u32));
            hierarchy.classes.push(Class {
                name,
                span,
                lexical: true,
                ty,
                supers,
                body,
                strings,
                source: Some(source),
                structures: 1,
            });
        }
        unless(errors, adopted)
    }
}
