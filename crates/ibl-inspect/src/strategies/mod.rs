//! The paper's other two strategies for access, and its measures of a lookup. Only the `paper` example needs them.

use crate::archive::stored::{self, PeResult, Position};
use crate::error::{Error, Result};
use crate::text::atomic::atomics;
use ibl::Lexicon;
use ibl_compile::Sources;
use ibl_compile::internal::{
    self as compiler, Body, ClassId, Hierarchy, Inherited, Numbered, Precedence, combine,
    extension, items,
};
use ibl_format::fst::Fst;
use ibl_format::term::{ReadTerms, Term};
use ibl_format::{FeatureId, PeId, Section, TermId, WordId};
use ibl_unify::{Arena, Memo, Rows, Scratch, Unifier};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// What a reference to a term, a class or a list counts as, in bytes.
const REFERENCE: usize = size_of::<u32>();

/// From forms to numbers, laid out like an archive's index: an fst to `first << bits | list of offsets`.
struct Index {
    fst: Vec<u8>,
    bits: u32,
    lists: Vec<Vec<u32>>,
}

impl Index {
    fn new(forms: &BTreeMap<Vec<u8>, BTreeSet<u32>>) -> Result<Self> {
        let mut lists = Numbered::<Vec<u32>>::default();
        let mut values = Vec::new();
        for (form, numbers) in forms {
            let first = numbers.first().copied().unwrap_or(0);
            values.push((
                form,
                first,
                lists.number(numbers.iter().map(|number| number - first).collect()),
            ));
        }
        let lists: Vec<_> = lists.in_order().into_iter().cloned().collect();
        let bits = lists.len().next_power_of_two().ilog2();
        let mut builder = fst::MapBuilder::memory();
        builder
            .extend_iter(
                values
                    .into_iter()
                    .map(|(form, first, list)| (form, u64::from(first) << bits | u64::from(list))),
            )
            .map_err(Error::new)?;
        Ok(Index {
            fst: builder.into_inner().map_err(Error::new)?,
            bits,
            lists,
        })
    }

    #[inline]
    fn get(&self, form: &str) -> Result<impl Iterator<Item = usize>> {
        let value = Fst::new(&self.fst)?.get(form.as_bytes())?;
        let list = value.map_or(&[][..], |value| {
            &self.lists[(value & ((1 << self.bits) - 1)) as usize]
        });
        let first = (value.unwrap_or(0) >> self.bits) as usize;
        Ok(list.iter().map(move |&offset| first + offset as usize))
    }

    fn bytes(&self) -> usize {
        self.fst.len()
            + self
                .lists
                .iter()
                .map(|list| (1 + list.len()) * REFERENCE)
                .sum::<usize>()
    }
}

/// The feature structures that a lookup unifies in. One that it takes several times counts each time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Added {
    /// Mains, variants and default structures.
    pub n_fs: usize,
    /// The atomic feature structures in them.
    pub n_afs: usize,
}

impl Added {
    fn structure(&mut self, terms: &Arena<'_>, term: TermId, times: usize) {
        // The type of a class is no structure of its own.
        let atomics = atomics(terms, term);
        let count = atomics
            .iter()
            .filter(|atomic| !atomic.is_root_type(terms))
            .count();
        self.atomic(count, times);
    }

    fn atomic(&mut self, count: usize, times: usize) {
        self.n_fs += times * usize::from(count > 0);
        self.n_afs += times * count;
    }
}

/// The counts of the paper's table 2, summed over the words and elements that a form finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Superclasses.
    pub n_s: usize,
    /// By algorithm 1.
    pub indexed: Added,
    /// To the elements of a pe-result.
    pub pe: Added,
    /// The predicates that wait in those elements.
    pub n_dp: usize,
}

/// A lexicon without generated words, as an indexed inheritance lexicon and as a full-form lexicon.
///
/// Both find the elements that have a form, and read one string of each.
pub struct Strategies<'s> {
    lexicon: &'s Lexicon,
    hierarchy: Hierarchy,
    precedence: Precedence,
    terms: Arena<'static>,
    /// In the archive's order, each with the structures of its whole precedence list.
    words: Vec<(ClassId, Inherited)>,
    to_words: Index,
    /// Every element of every word, in a table of interned terms.
    elements: Vec<TermId>,
    element_terms: Vec<u8>,
    to_elements: Index,
    /// The path that is read, and that path among `element_terms`.
    read: (Vec<FeatureId>, TermId),
}

/// The memory that algorithm 1 works in.
#[derive(Default)]
pub struct Memory(Scratch, Rows);

impl<'s> Strategies<'s> {
    /// `lexicon` is built from `sources`, and `feature` is a string of its entries.
    pub fn new(lexicon: &'s Lexicon, sources: &Sources, feature: &str) -> Result<Self> {
        let loaded = compiler::load(sources);
        let schema = &lexicon.archive().schema;
        if !loaded.errors.is_empty() {
            return Err(loaded.errors.into());
        }
        let (_, hierarchy, mut terms) = compiler::typecheck(&loaded.definitions)?;
        let precedence = Precedence::new(&hierarchy, schema, &mut terms)?;
        let mut words: Vec<_> = hierarchy
            .words()
            .map(|id| {
                (
                    id,
                    Inherited::new(&terms, precedence.bodies(&hierarchy, id)),
                )
            })
            .collect();
        words.sort_by_key(|&(id, _)| &hierarchy[id].name);
        let feature = schema
            .feature(schema.root().domain, feature)
            .filter(|_| words.len() == lexicon.words());
        let read =
            vec![feature.ok_or_else(|| {
                Error::new("the lexicon has generated words, or lacks the feature")
            })?];

        let mut table = Arena::default();
        let mut elements = Vec::new();
        let Memory(scratch, rows) = &mut Memory::default();
        let [mut to_words, mut to_elements] = [const { BTreeMap::<_, BTreeSet<_>>::new() }; 2];
        for ((id, classes), number) in words.iter().zip(0..) {
            let word = &hierarchy[*id];
            let mut unifier = Unifier::new(schema, Arena::over(terms.layer()), scratch);
            unifier.start(word.slots(), false)?;
            let extended = extension(&mut unifier, classes, &mut |unifier, _| {
                unifier.prune()?;
                rows.clear(1);
                unifier.rows(&[&hierarchy.keys[0]], rows)?;
                for form in (0..rows.count()).filter_map(|row| rows.cell(row, 0)) {
                    to_words
                        .entry(form.value.to_vec())
                        .or_default()
                        .insert(number);
                    to_elements
                        .entry(form.value.to_vec())
                        .or_default()
                        .insert(elements.len() as u32);
                }
                let element = unifier.freeze(None)?;
                elements.push(table.copy(&unifier.terms, element, 0, &mut Memo::default()));
                Ok(true)
            });
            extended.map_err(|excess| Error::from(excess.at(&word.name, word.span)))?;
        }
        let to_words = Index::new(&to_words)?;
        let to_elements = Index::new(&to_elements)?;
        let path = table.steps(TermId::ROOT, &read);
        let element_terms = table.layer().bytes().to_vec();
        let read = (read, path);
        Ok(Strategies {
            lexicon,
            hierarchy,
            precedence,
            terms,
            words,
            to_words,
            elements,
            element_terms,
            to_elements,
            read,
        })
    }

    /// Calls `work` with a unifier that has a word's strings.
    fn with_word<T>(
        &self,
        id: ClassId,
        scratch: &mut Scratch,
        work: impl FnOnce(&mut Unifier<'_>) -> std::result::Result<T, compiler::Excess>,
    ) -> Result<T> {
        let word = &self.hierarchy[id];
        let mut unifier = Unifier::new(
            &self.lexicon.archive().schema,
            Arena::over(self.terms.layer()),
            scratch,
        );
        unifier.start(word.slots(), false)?;
        work(&mut unifier).map_err(|excess| Error::from(excess.at(&word.name, word.span)))
    }

    /// Indexed inheritance: one index search, and algorithm 1 for each word that it finds.
    pub fn indexed(
        &self,
        Memory(scratch, rows): &mut Memory,
        form: &str,
        mut found: impl FnMut(&[u8]),
    ) -> Result<()> {
        let key = &self.hierarchy.keys[0];
        for (id, classes) in self.to_words.get(form)?.map(|word| &self.words[word]) {
            self.with_word(*id, scratch, |unifier| {
                extension(unifier, classes, &mut |unifier, _| {
                    rows.clear(1);
                    unifier.narrowed(
                        key,
                        |value| value == form.as_bytes(),
                        |unifier| unifier.rows(&[&self.read.0], rows),
                    )?;
                    for cell in (0..rows.count()).filter_map(|row| rows.cell(row, 0)) {
                        found(cell.value);
                    }
                    Ok(true)
                })
            })?;
        }
        Ok(())
    }

    /// The full-form lexicon: one index search.
    #[inline]
    pub fn full_form(&self, form: &str, mut found: impl FnMut(&[u8])) -> Result<()> {
        let terms = &self.element_terms[..];
        for element in self.to_elements.get(form)? {
            if let Term::Text(items) =
                terms.term(value(terms, self.elements[element], self.read.1)?)?
            {
                found(terms.text(items));
            }
        }
        Ok(())
    }

    /// What a lookup of `form` takes, with and without partial evaluation.
    pub fn work(&self, form: &str) -> Result<Work> {
        let mut work = Work::default();
        let mut scratch = Scratch::default();
        let terms = &self.terms;
        for &(id, _) in self.to_words.get(form)?.map(|word| &self.words[word]) {
            // What is counted is what the classes say, before it is put at their locations.
            let list = &self.precedence.lists[self.precedence.of(self.hierarchy[id].supers).at()];
            let written = [id]
                .into_iter()
                .chain(list.iter().map(|member| member.class));
            let written: Vec<_> = written.map(|class| self.hierarchy[class].body).collect();
            let mut classes = Inherited::new(terms, self.precedence.bodies(&self.hierarchy, id));
            let open: Vec<_> = (0..written.len())
                .filter(|&at| classes.variants[at].len() > 1)
                .collect();
            let mut choices = Vec::new();
            let mut combinations = 1;
            for &at in open.iter() {
                choices.push(std::mem::replace(
                    &mut classes.variants[at],
                    vec![TermId::ANY],
                ));
            }
            work.n_s += list.len();
            for body in &written {
                work.indexed.structure(terms, body.main, 1);
                if let [only] = items(terms, body.variants)[..] {
                    work.indexed.structure(terms, only, 1);
                }
            }
            // A variant is tried once for each consistent combination of the variants that vary more slowly.
            for (at, choice) in open.into_iter().zip(choices).rev() {
                for variant in items(terms, written[at].variants) {
                    work.indexed.structure(terms, variant, combinations);
                }
                (classes.variants[at], combinations) = (choice, 0);
                self.with_word(id, &mut scratch, |unifier| {
                    combine(unifier, &classes, &mut |_, _| {
                        combinations += 1;
                        Ok(true)
                    })
                })?;
            }
            for body in written.iter() {
                work.indexed
                    .atomic(items(terms, body.defaults).len(), combinations);
            }
        }
        let archived = self.lexicon.archive().terms();
        for Position { word, element } in self
            .lexicon
            .worker()
            .lookup(form)?
            .filter(|entry| !entry.position().is_delayed())
            .map(|entry| Position::of(&entry))
        {
            let Body {
                main,
                variants,
                defaults,
            } = self.hierarchy[self.words[word.stored.at()].0].body;
            let variants = items(terms, variants);
            work.pe.structure(terms, main, 1);
            work.pe
                .structure(terms, variants[element as usize % variants.len()], 1);
            work.pe.atomic(items(terms, defaults).len(), 1);
            for part in stored::pe_elements(self.lexicon, Position { word, element })? {
                let PeResult { elements, defaults } = stored::pe_result(self.lexicon, part.pe)?;
                let atomics = atomics(&archived, elements[part.at as usize]);
                work.pe.atomic(defaults.len(), 1);
                work.n_dp += atomics
                    .iter()
                    .filter(|atomic| atomic.is_predicate(&archived))
                    .count();
            }
        }
        Ok(work)
    }

    fn sections(&self, sections: &[Section]) -> Result<usize> {
        let length = |&section| {
            Ok(self
                .lexicon
                .archive()
                .container
                .section(section, false)?
                .map_or(0, <[u8]>::len))
        };
        sections.iter().map(length).sum()
    }

    /// The bytes of the indexed inheritance lexicon: each distinct body and precedence list, the words, and the index.
    pub fn indexed_bytes(&self) -> Result<usize> {
        let own = self
            .words
            .iter()
            .map(|&(id, _)| (self.hierarchy[id].body, self.hierarchy[id].supers));
        let shapes: FxHashSet<_> = own.collect();
        let members: FxHashSet<_> = self
            .precedence
            .lists
            .iter()
            .flatten()
            .map(|&m| self.precedence.body(m))
            .collect();
        let bodies = shapes.iter().map(|shape| &shape.0).chain(&members);
        let terms = interned(
            &self.terms,
            bodies.flat_map(|body| [body.main, body.variants, body.defaults]),
        );
        let lists: usize = self
            .precedence
            .lists
            .iter()
            .map(|list| 1 + list.len())
            .sum();
        let shared = self.sections(&[
            Section::Types,
            Section::Macros,
            Section::Mappings,
            Section::Words,
        ])?;
        Ok(shared
            + terms
            + (4 * shapes.len() + 3 * members.len() + lists) * REFERENCE
            + self.to_words.bytes())
    }

    /// The bytes of the archive without its plans, and without the terms that only they use.
    pub fn unplanned_bytes(&self) -> Result<usize> {
        let lexicon = self.lexicon;
        let mut used = Vec::new();
        for word in (0..lexicon.words() as u32).map(WordId) {
            let body = stored::body(lexicon, word)?;
            used.extend([body.main, body.variants, body.defaults]);
        }
        for pe in (0..stored::pe_count(lexicon)).map(PeId) {
            used.extend(stored::pe_result(lexicon, pe)?.elements);
            used.push(lexicon.archive().tables.pe.defaults(pe)?);
        }
        let rest = lexicon.archive().container.bytes().len()
            - self.sections(&[Section::Plans, Section::Terms])?;
        Ok(rest + interned(&lexicon.archive().terms(), used))
    }

    /// The bytes of the full-form lexicon: every element, with equal substructures stored once, and the index.
    pub fn full_form_bytes(&self) -> Result<usize> {
        let shared = self.sections(&[Section::Types, Section::Macros, Section::Mappings])?;
        Ok(shared
            + self.element_terms.len()
            + self.elements.len() * REFERENCE
            + self.to_elements.bytes())
    }
}

/// The bytes of a table with just these terms.
fn interned(from: &Arena<'_>, terms: impl IntoIterator<Item = TermId>) -> usize {
    let mut table = Arena::default();
    let mut memo = Memo::default();
    for term in terms {
        table.copy(from, term, 0, &mut memo);
    }
    table.layer().bytes().len()
}

/// The term that a completed element has at a path.
fn value(terms: &[u8], element: TermId, path: TermId) -> ibl_format::Result<TermId> {
    let Term::Step(parent, wanted) = terms.term(path)? else {
        return Ok(element);
    };
    let mut node = terms.term(value(terms, element, parent)?)?;
    if let Term::All(mut items) = node {
        while !matches!(node, Term::Record(_))
            && let Some(item) = terms.next(&mut items)?
        {
            node = terms.term(item)?;
        }
    }
    let Term::Record(mut items) = node else {
        return Ok(TermId::ANY);
    };
    while let Some((feature, found)) = terms.next_feature(&mut items)? {
        if feature == wanted {
            return if matches!(terms.term(found)?, Term::Step(..)) {
                value(terms, element, found)
            } else {
                Ok(found)
            };
        }
    }
    Ok(TermId::ANY)
}
