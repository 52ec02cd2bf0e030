//! Generators: new words from the elements of others.

use crate::context::Step;
use crate::context::budget::{Budget, Total};
use crate::context::limits::{MAX_CHAIN, MAX_OFFSPRING};
use crate::front::definitions::chain;
use crate::front::hierarchy::{Body, Class, ClassId, Generator, Hierarchy};
use crate::inherit::extension;
use crate::plan::equivalence::Signatures;

use compact_str::{CompactString, format_compact};
use ibl_format::TermId;
use ibl_format::template::Strings;
use ibl_format::term::{Term, flag};
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Interner, Limit, Memo, Program, Result, Stop, Type, Unifier};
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

/// What a generator makes of an element, before its program has a number.
pub(crate) struct Output {
    pub generator: u32,
    pub term: TermId,
    pub program: Program,
}

/// The outputs of the generators that fire on a completed element, or `None` if none fires.
pub(crate) fn fire(
    unifier: &mut Unifier<'_>,
    hierarchy: &Hierarchy,
) -> Result<Option<Vec<Output>>> {
    if hierarchy.generators.is_empty() || unifier.allows(hierarchy.no_generator)? {
        return Ok(None);
    }
    let mut outputs = Vec::new();
    for (generator, number) in hierarchy.generators.iter().zip(0..) {
        let mark = unifier.mark();
        if unifier.try_unify(generator.chosen)? && unifier.try_unify(generator.description)? {
            let mut program = Program::default();
            let term = unifier.project(&mut program)?;
            outputs.push(Output {
                generator: number,
                term,
                program,
            });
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

/// The distinct words that some of a trace's firings make of a word with these strings. `programs` are the trace's.
pub(crate) fn offspring(
    unifier: &mut Unifier<'_>,
    source: ClassId,
    hierarchy: &Hierarchy,
    programs: &Interner,
    firings: impl Iterator<Item = Firing>,
    strings: &mut Strings,
    budget: &Budget,
) -> extension::Result<Vec<Offspring>> {
    let mut meter = budget.meter(&unifier.terms);
    let slots = strings.count();
    let mut all = Vec::new();
    let mut seen = FxHashSet::default();
    for (place, firing) in firings.enumerate() {
        let program = programs.get(firing.program);
        let ran = strings.run(program, 0, &unifier.schema().mappings);
        ran.ok_or(Stop::Limit(Limit::String))?;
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
    without_synonyms(unifier, &all, budget)
}

/// Of the words of one generator whose different terms say the same, the first.
fn without_synonyms(
    unifier: &mut Unifier<'_>,
    all: &[Offspring],
    budget: &Budget,
) -> extension::Result<Vec<Offspring>> {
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
    let mut renumber = |terms: &mut Arena<'_>, leaf| {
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
        if slot == own.len() {
            own.push(CompactString::from_utf8_lossy(text));
        }
        terms.slot(slot as u32)
    };
    let term = terms.replace(term, flag::SLOT, &mut Memo::default(), &mut renumber);
    (term, own)
}

/// What a generator adds to the name of its source, for its `nth` word from that, counted from 1.
pub(crate) fn name_end(generator: &Generator, nth: usize) -> CompactString {
    match nth {
        1 => format_compact!("/{}", generator.name),
        _ => format_compact!("/{}#{nth}", generator.name),
    }
}

/// A word, its source, and so on up to the written word.
pub(crate) fn lineage(hierarchy: &Hierarchy, word: ClassId) -> impl Iterator<Item = ClassId> {
    std::iter::successors(Some(word), |&word| hierarchy[word].source)
}

/// The error for a word that `generator` may not make of `source`. `names` lead on from that to the word.
pub(crate) fn refusal(
    hierarchy: &Hierarchy,
    source: ClassId,
    names: &[CompactString],
    generator: &Generator,
    cause: &str,
) -> Diagnostic {
    let mut stored: Vec<_> = lineage(hierarchy, source)
        .map(|word| &hierarchy[word].name)
        .collect();
    stored.reverse();
    let chain = chain(stored.into_iter().chain(names));
    Diagnostic::error(hierarchy[source].span, format!("{cause}: {chain}"))
        .also(generator.span, "the last to fire")
}

pub(crate) fn chain_too_long() -> String {
    format!("generators fire in a chain longer than {MAX_CHAIN}")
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
        let mut previous = None;
        let mut nth = 0;
        for word in words {
            let parents = Some((word.source, word.generator));
            nth = if previous == parents { nth + 1 } else { 1 };
            previous = parents;
            let generator = &hierarchy.generators[word.generator as usize];
            let name = hierarchy[word.source].name.clone() + &name_end(generator, nth);
            if let Err(cause) = self.count(hierarchy, word.source) {
                return Err(vec![refusal(
                    hierarchy,
                    word.source,
                    &[name],
                    generator,
                    &cause,
                )]);
            }
            adopted.push(ClassId(hierarchy.classes.len() as u32));
            hierarchy.classes.push(Class {
                name,
                span: hierarchy[word.source].span,
                lexical: true,
                ty,
                supers: generator.supers,
                body: Body {
                    main: word.main,
                    ..blank
                },
                strings: word.strings.into(),
                source: Some(word.source),
                structures: 1,
            });
        }
        Ok(adopted)
    }

    /// Counts one more word from `source`, or gives the limit that it passes.
    fn count(&mut self, hierarchy: &Hierarchy, source: ClassId) -> std::result::Result<(), String> {
        if lineage(hierarchy, source).count() > MAX_CHAIN {
            return Err(chain_too_long());
        }
        let written = lineage(hierarchy, source).last().unwrap_or(source);
        let count = self.per_written_word.entry(written).or_default();
        *count += 1;
        if *count > MAX_OFFSPRING {
            return Err(format!(
                "the limit on words generated from one word is {MAX_OFFSPRING}"
            ));
        }
        Ok(())
    }
}
