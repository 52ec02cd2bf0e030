//! The sections of the archive. Only the terms that they refer to are kept.

use crate::context::Context;
use crate::context::Step;
use crate::delay::{self, Forest};
use crate::emit::index::{self, Postings};
use crate::emit::terms::Kept;
use crate::front::hierarchy::{Class, ClassId, Declarations, Hierarchy, too_large};
use crate::front::sources::File;
use crate::inherit::partial::PeResults;
use crate::inherit::partition::Groups;
use crate::plan::names;
use crate::plan::{Completed, Heading, Traced};

use ibl_format::counts::CountsWriter;
use ibl_format::delayed::DelayedWriter;
use ibl_format::groups::{Group, GroupsWriter};
use ibl_format::index::{IndexWriter, NewFst};
use ibl_format::pe::PeWriter;
use ibl_format::plans::PlansWriter;
use ibl_format::shapes::{self, ShapesWriter};
use ibl_format::source::{SourceFile, SourceWriter};
use ibl_format::terms::TermsWriter;
use ibl_format::words::WordsEncoder;
use ibl_format::{PlanId, ProgramId, Section, TermId, WordId, Written};
use ibl_syntax::Diagnostic;
use ibl_unify::Arena;
use rayon::prelude::*;

pub(crate) type Sections = Vec<Written>;

/// Everything that the archive is written from.
pub(crate) struct Writer<'w> {
    pub context: &'w Context<'w>,
    pub groups: &'w Groups,
    pub declarations: &'w Declarations,
    pub hierarchy: &'w Hierarchy,
    pub pe: &'w PeResults<'w>,
    pub completed: Completed,
    pub forest: Option<&'w Forest>,
    /// The words in the order of their names.
    pub words: &'w [ClassId],
}

/// Where things lie in the section of plans.
struct Places {
    /// Per list of plans: the first one.
    plan_lists: Vec<PlanId>,
    /// Per program.
    programs: Vec<ProgramId>,
}

impl Writer<'_> {
    /// The required sections, and the groups of a partition.
    pub fn sections(mut self, terms: &Arena<'_>) -> Step<Sections> {
        let traced = std::mem::take(&mut self.completed.traced);
        let mut kept = Kept::new(terms, &self.declarations.terms, self.roots());
        let (indexes, (plans, shapes, pe, words, delayed)) = rayon::join(
            || self.indexes(traced),
            || {
                // The skeletons come first, so that what lookups read lies together.
                let (plans, places) = self.plans(&mut kept);
                let shapes = self.shapes(&places, &mut kept);
                let (words, delayed) = self.words();
                (plans, shapes, self.pe(&mut kept), words.write(), delayed)
            },
        );
        let failed = || {
            vec![Diagnostic::unplaced(
                "cannot build an index: a value cannot be computed",
            )]
        };
        let (fsts, forms) = indexes.ok_or_else(failed)?;
        let keys = self.hierarchy.keys.iter();
        let paths: Vec<_> = keys
            .map(|path| kept.terms.steps(TermId::ROOT, path))
            .collect();
        let index = IndexWriter::new(&paths, &fsts);
        let mut counts = self.counts(forms);
        let mut of_delayed = Vec::new();
        if let (Some(forest), Some(delayed)) = (self.forest, delayed) {
            counts.push("delayed", forest.words());
            of_delayed.push(delayed.write().map_err(too_large)?);
            of_delayed.push(delay::affixes(
                self.context,
                self.hierarchy,
                forest,
                self.words,
            )?);
            for section in &of_delayed {
                counts.cover(section);
            }
        }
        let mut sections = vec![
            Ok((Section::Types.name(), self.declarations.types.clone())),
            self.declarations.macros.write(),
            Ok((Section::Mappings.name(), self.declarations.mappings.clone())),
            TermsWriter::new(kept.terms.layer().bytes().to_vec()).write(),
            pe.write(),
            shapes.write(),
            plans.write(),
            words,
            index.write(),
            counts.write(),
        ];
        sections.extend(of_delayed.into_iter().map(Ok));
        if !self.groups.names.is_empty() {
            sections.push(self.groups().write());
        }
        sections
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(too_large)
    }

    /// The terms that the sections refer to.
    fn roots(&self) -> Vec<TermId> {
        let plans = self.completed.plan_lists.in_order().into_iter().flatten();
        let mut roots: Vec<_> = plans.map(|plan| plan.skeleton).collect();
        for shape in self.completed.shapes.in_order() {
            roots.extend([shape.body.main, shape.body.variants, shape.body.defaults]);
        }
        for result in &self.pe.results {
            roots.extend(result.elements.iter().chain(&result.defaults));
        }
        roots
    }

    /// The fsts, and how many values the first key has.
    fn indexes(&self, traced: Vec<Traced>) -> Option<(Vec<NewFst>, usize)> {
        let mut numbers = vec![WordId(0); self.hierarchy.classes.len()];
        for (word, number) in self.words.iter().zip(0..) {
            numbers[word.at()] = WordId(number);
        }
        let mappings = &self.context.schema.mappings;
        let sorted = |key| {
            let mut postings = Postings::of(key, &traced, self.hierarchy, &numbers, mappings)?;
            postings.sort();
            Some(postings)
        };
        let keys = (0..self.hierarchy.keys.len()).into_par_iter().map(sorted);
        let keys: Vec<Postings> = keys.collect::<Option<_>>()?;
        drop(traced);
        Some((
            index::fsts(&keys, self.words.len() as u32),
            keys[0].values(),
        ))
    }

    fn plans(&self, kept: &mut Kept<'_>) -> (PlansWriter, Places) {
        let mut writer = PlansWriter::new();
        let programs = self.completed.programs.iter();
        let programs: Vec<_> = programs
            .map(|program| writer.push_program(program))
            .collect();
        let mut plan_lists = Vec::new();
        for list in self.completed.plan_lists.in_order() {
            plan_lists.push(writer.next_plan());
            for plan in list {
                writer.push(kept.keep(plan.skeleton), programs[plan.program as usize]);
            }
        }
        (
            writer,
            Places {
                plan_lists,
                programs,
            },
        )
    }

    fn shapes(&self, places: &Places, kept: &mut Kept<'_>) -> ShapesWriter {
        let mut writer = ShapesWriter::default();
        let shapes = self.completed.shapes.in_order();
        for shape in &shapes {
            writer.push_shape(shapes::Shape {
                body: shapes::Body {
                    main: kept.keep(shape.body.main),
                    variants: kept.keep(shape.body.variants),
                    defaults: kept.keep(shape.body.defaults),
                },
                name: shape.name,
                order: shape.order,
                program: places.programs[shape.program as usize],
            });
        }
        // Without a partition each shape has a part, and with one the words list theirs.
        let plan_lists = self.completed.plan_lists.in_order();
        let of_shapes = shapes.iter().flat_map(|shape| &shape.part);
        for part in of_shapes.chain(self.completed.parts.in_order()) {
            writer.push_part(shapes::Part {
                pe: part.pe,
                first_plan: places.plan_lists[part.plan_list as usize],
                plan_count: plan_lists[part.plan_list as usize].len() as u32,
                stride: part.stride,
            });
        }
        for template in self.completed.templates.iter() {
            writer.push_name_template(template);
        }
        for order in self.completed.orders.iter() {
            writer.push_order(order);
        }
        writer
    }

    fn pe(&self, kept: &mut Kept<'_>) -> PeWriter {
        let mut writer = PeWriter::default();
        for result in &self.pe.results {
            let elements: Vec<_> = result
                .elements
                .iter()
                .map(|&term| kept.keep(term))
                .collect();
            let defaults: Vec<_> = result
                .defaults
                .iter()
                .map(|&term| kept.keep(term))
                .collect();
            writer.push(&elements, kept.terms.list_of(&defaults));
        }
        writer
    }

    /// The stored words, and the trees of the delayed ones, whose lists of parts lie among those of these words.
    fn words(&self) -> (WordsEncoder, Option<DelayedWriter>) {
        let mut encoder = WordsEncoder::default();
        let shapes = self.completed.shapes.in_order();
        let part_lists = self.completed.part_lists.in_order();
        for &id in self.words {
            let word = &self.hierarchy[id];
            let Heading { shape, part_list } = self.completed.headings[id.at()];
            let template = self.completed.templates.get(shapes[shape.at()].name);
            let name_end = if template == names::NONE {
                &word.name
            } else {
                ""
            };
            encoder.push(
                shape,
                part_lists[part_list as usize],
                &word.strings,
                name_end,
            );
        }
        let store = |heading: Heading| {
            encoder.heading(heading.shape, part_lists[heading.part_list as usize])
        };
        let delayed = self.forest.map(|forest| forest.section(self.words, store));
        (encoder, delayed)
    }

    fn counts(&self, forms: usize) -> CountsWriter {
        let classes = &self.hierarchy.classes;
        let results = &self.pe.results;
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
        let mut writer = CountsWriter::default();
        for (name, value) in counts {
            writer.push(name, value as u64);
        }
        writer
    }

    fn groups(&self) -> GroupsWriter {
        let mut writer = GroupsWriter::default();
        for (name, classes) in self
            .groups
            .names
            .iter()
            .zip(self.groups.sizes(self.hierarchy))
        {
            writer.push(Group { name, classes });
        }
        for result in &self.pe.results {
            writer.push_pe_result(result.group);
        }
        writer
    }
}

/// The section that inspection reads the hierarchy from.
pub(crate) fn source(files: &[File<'_>]) -> Step<Written> {
    let mut writer = SourceWriter::default();
    for file in files {
        // Not through flate2, whose output depends on the features that other crates of a program ask of it.
        let deflated = miniz_oxide::deflate::compress_to_vec(file.text.as_bytes(), 3);
        writer.push(SourceFile {
            name: &file.name,
            length: file.text.len() as u32,
            deflated: &deflated,
        });
    }
    writer.write().map_err(too_large)
}
