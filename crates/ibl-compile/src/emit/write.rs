//! The sections of the archive. Only the terms that they refer to are kept.

use crate::context::Context;
use crate::context::Step;
use crate::emit::index;
use crate::front::hierarchy::{Class, ClassId, Declarations, Hierarchy, too_large};
use crate::front::sources::File;
use crate::inherit::partial::PeResults;
use crate::inherit::partition::Groups;
use crate::plan::names;
use crate::plan::{Completed, Heading, Part};
use flate2::write::DeflateEncoder;
use ibl_format::tables::{
    CountsData, GroupsData, PeData, PlansData, ShapesData, SourceData, TermsData, WordsData,
};
use ibl_format::words::WordsWriter;
use ibl_format::{Section, TermId, WordId, varint};
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Memo};
use rayon::prelude::*;
use std::borrow::Cow;
use std::io::Write;

pub(crate) type Sections = Vec<(&'static str, Vec<u8>)>;

/// Everything that the archive is written from.
pub(crate) struct Writer<'w> {
    pub context: &'w Context<'w>,
    pub groups: &'w Groups,
    pub declarations: &'w Declarations,
    pub hierarchy: &'w Hierarchy,
    pub pe: &'w PeResults<'w>,
    pub completed: Completed,
    /// The words in the order of their names.
    pub words: &'w [ClassId],
}

/// Where things lie in the section of plans.
struct Places {
    /// Per run of plans: its start and its length.
    runs: Vec<(u32, u32)>,
    /// Per program.
    offsets: Vec<u32>,
}

/// The archive's terms.
struct Kept<'k> {
    from: &'k Arena<'k>,
    terms: Arena<'k>,
    shared: u32,
    memo: Memo,
}

impl Kept<'_> {
    fn keep(&mut self, term: TermId) -> u32 {
        self.terms
            .copy(self.from, term, self.shared, &mut self.memo)
            .0
    }
}

impl Writer<'_> {
    /// The required sections, and the groups of a partition.
    pub fn sections(mut self, terms: &Arena<'_>) -> Step<Sections> {
        let mut numbers = vec![WordId(0); self.hierarchy.classes.len()];
        self.words
            .iter()
            .zip(0..)
            .for_each(|(word, number)| numbers[word.at()] = WordId(number));
        let values = std::mem::take(&mut self.completed.traced);
        let index = |key| {
            let postings =
                index::Postings::of(key, &values, self.hierarchy, &self.context.schema.mappings);
            postings
                .ok_or("a value cannot be computed")?
                .index(&numbers)
                .map_err(|error| error.to_string())
        };
        let types = &self.declarations.terms;
        let archived = Arena::on(&[], Cow::Borrowed(types));
        let mut kept = Kept {
            from: terms,
            terms: archived,
            shared: types.bytes().len() as u32,
            memo: Memo::default(),
        };
        let (indexes, (plans, shapes, pe, words)) = rayon::join(
            || {
                (0..self.hierarchy.keys.len())
                    .into_par_iter()
                    .map(index)
                    .collect::<Result<Vec<_>, String>>()
            },
            || {
                // The skeletons come first, so that what lookups read lies together.
                let (plans, places) = self.plans(&mut kept);
                (
                    plans,
                    self.shapes(&places, &mut kept),
                    self.pe(&mut kept),
                    self.words(),
                )
            },
        );
        let indexes = indexes.map_err(|error| {
            vec![Diagnostic::unplaced(format!(
                "cannot build an index: {error}"
            ))]
        })?;
        let mut index = index::table(&indexes);
        index.path = self
            .hierarchy
            .keys
            .iter()
            .map(|path| kept.terms.steps(TermId::ROOT, path).0)
            .collect();
        let sections = [
            Ok((Section::Types.name(), self.declarations.types.to_vec())),
            self.declarations.macros.write(),
            Ok((
                Section::Mappings.name(),
                self.declarations.mappings.to_vec(),
            )),
            TermsData {
                bytes: kept.terms.layer().bytes().to_vec(),
            }
            .write(),
            pe.write(),
            shapes.write(),
            plans.write(),
            words.write(),
            index.write(),
            self.counts(indexes[0].values).write(),
        ];
        sections
            .into_iter()
            .chain(self.groups().map(|groups| groups.write()))
            .collect::<Result<_, _>>()
            .map_err(too_large)
    }

    fn plans(&self, kept: &mut Kept<'_>) -> (PlansData, Places) {
        let (mut data, mut offsets, mut runs) = (PlansData::default(), Vec::new(), Vec::new());
        for program in self.completed.programs.iter() {
            offsets.push(data.programs.len() as u32);
            varint::push_bytes(&mut data.programs, program);
        }
        for run in self.completed.plan_lists.in_order() {
            runs.push((data.skeleton.len() as u32, run.len() as u32));
            data.skeleton
                .extend(run.iter().map(|plan| kept.keep(plan.skeleton)));
            data.program
                .extend(run.iter().map(|plan| offsets[plan.program as usize]));
        }
        (data, Places { runs, offsets })
    }

    fn shapes(&self, Places { runs, offsets }: &Places, kept: &mut Kept<'_>) -> ShapesData {
        let (mut data, shapes) = (ShapesData::default(), self.completed.shapes.in_order());
        for shape in &shapes {
            data.main.push(kept.keep(shape.body.main));
            data.variants.push(kept.keep(shape.body.variants));
            data.defaults.push(kept.keep(shape.body.defaults));
            data.name.push(shape.name);
            data.program.push(offsets[shape.program as usize]);
            data.order.push(shape.order);
        }
        let parts = shapes
            .iter()
            .flat_map(|shape| &shape.part)
            .chain(self.completed.parts.in_order());
        for &Part {
            pe,
            plan_list,
            stride,
        } in parts
        {
            data.part_pe.push(pe.0);
            data.plan_start.push(runs[plan_list as usize].0);
            data.plan_count.push(runs[plan_list as usize].1);
            data.plan_stride.push(stride);
        }
        self.completed
            .templates
            .iter()
            .for_each(|template| _ = data.templates.push(template));
        self.completed
            .orders
            .iter()
            .for_each(|order| _ = data.orders.push(order));
        data
    }

    fn pe(&self, kept: &mut Kept<'_>) -> PeData {
        let mut data = PeData {
            element_starts: vec![0],
            ..PeData::default()
        };
        for result in &self.pe.results {
            data.element
                .extend(result.elements.iter().map(|&element| kept.keep(element)));
            data.element_starts.push(data.element.len() as u32);
            let defaults: Vec<_> = result
                .defaults
                .iter()
                .map(|&default| TermId(kept.keep(default)))
                .collect();
            data.defaults.push(kept.terms.list_of(&defaults).0);
        }
        data
    }

    fn words(&self) -> WordsData {
        let (mut writer, shapes) = (WordsWriter::default(), self.completed.shapes.in_order());
        let lists = self.completed.part_lists.in_order();
        for &id in self.words {
            let (word, Heading { shape, part_list }) =
                (&self.hierarchy[id], self.completed.headings[id.at()]);
            let name = if self.completed.templates.get(shapes[shape.at()].name) == names::NONE {
                &word.name
            } else {
                ""
            };
            writer.push(
                shape,
                lists[part_list as usize],
                word.strings.iter().map(|string| string.as_str()),
                name,
            );
        }
        writer.finish()
    }

    fn counts(&self, forms: usize) -> CountsData {
        let (classes, results) = (&self.hierarchy.classes, &self.pe.results);
        let structures = |counted: fn(&&Class) -> bool| {
            classes
                .iter()
                .filter(counted)
                .map(|c| c.structures as usize)
                .sum()
        };
        let pe_elements: usize = results.iter().map(|result| result.elements.len()).sum();
        let pe_defaults = results
            .iter()
            .filter(|result| !result.defaults.is_empty())
            .count();
        let counts: [(&str, usize); 10] = [
            ("n_l", self.words.len()),
            ("n_n", classes.len() - self.words.len()),
            ("n_cpl", self.pe.parts.len()),
            ("n_lfs", structures(|_| true)),
            (
                "n_lfs_pe",
                pe_elements + pe_defaults + structures(|class| class.lexical),
            ),
            ("pe_results", results.len()),
            ("pe_elements", pe_elements),
            (
                "generated",
                classes
                    .iter()
                    .filter(|class| class.source.is_some())
                    .count(),
            ),
            ("elements", self.completed.elements),
            ("forms", forms),
        ];
        let mut data = CountsData::default();
        for (name, value) in counts {
            data.name.push(name);
            data.value.push(value.try_into().unwrap_or(u32::MAX));
        }
        data
    }

    fn groups(&self) -> Option<GroupsData> {
        let (groups, mut data) = (self.groups, GroupsData::default());
        groups
            .names
            .iter()
            .for_each(|name| _ = data.name.push(name));
        data.classes = groups.sizes(self.hierarchy);
        data.pe_group = self.pe.results.iter().map(|result| result.group).collect();
        (!groups.names.is_empty()).then_some(data)
    }
}

/// The section that inspection reads the hierarchy from.
pub(crate) fn source(files: &[File<'_>]) -> Step<(&'static str, Vec<u8>)> {
    let mut data = SourceData::default();
    for file in files {
        let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::new(3));
        let deflated = encoder
            .write_all(file.text.as_bytes())
            .and_then(|()| encoder.finish());
        data.text.push(deflated.map_err(|error| {
            vec![Diagnostic::unplaced(format!(
                "cannot store {}: {error}",
                file.name
            ))]
        })?);
        data.name.push(&file.name);
        data.length.push(file.text.len() as u32);
    }
    data.write().map_err(too_large)
}
