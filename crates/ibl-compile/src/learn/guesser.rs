//! The section `guesser`, with only the models and edits that some ending needs.

use super::biases::{self, Biases, Rarity};
use super::endings::{EditFacts, Ending, Learner};
use super::examples::Examples;
use super::patterns::Patterns;
use super::relatives;
use ibl::Lexicon;
use ibl_format::guesser::{
    Choice, EditId, GuesserWriter, ListId, Model, ModelId, Pattern, PatternId, STEP, STEPS,
    recipe_number,
};
use ibl_format::{fst, varint};
use rustc_hash::FxHashMap;

/// About how much a beginning can do for an edit that takes it away.
const PREFIX_GAIN: f32 = 20.0;
/// A choice that is not the best takes a multiple of this many steps, so that many endings share one list.
const COARSENESS: f32 = 2.0;

pub(super) fn section(
    lexicon: &Lexicon,
    patterns: &Patterns,
    examples: &Examples,
) -> ibl_format::Result<GuesserWriter> {
    let mut rarity = Rarity::new(examples);
    let mut inner_biases = Vec::new();
    let mut facts = Vec::new();
    for number in 0..examples.texts.count() {
        let edit = examples.edit(number);
        let inner_bias = rarity.inner_bias(edit.inner.from);
        let prefix_gain = if edit.start.from.is_empty() {
            1.0
        } else {
            PREFIX_GAIN
        };
        inner_biases.push(inner_bias);
        facts.push(EditFacts {
            end_bytes: edit.end.from.len(),
            most_gain: prefix_gain * libm::expf(inner_bias),
        });
    }
    let endings = Learner {
        examples,
        facts: &facts,
    }
    .endings();

    let mut writer = Writer {
        lexicon,
        patterns,
        examples,
        inner_biases,
        section: GuesserWriter::default(),
        choices: FxHashMap::default(),
        models: FxHashMap::default(),
        stored_patterns: FxHashMap::default(),
        edits: FxHashMap::default(),
        lists: FxHashMap::default(),
        guards: FxHashMap::default(),
    };
    let mut values = Vec::new();
    // A bias matters only for an edit that has a rival.
    let mut competes = vec![false; facts.len()];
    for ending in &endings {
        values.push((&ending.key, u64::from(writer.choices(ending)?.0)));
        for estimate in ending
            .estimates
            .iter()
            .filter(|_| ending.estimates.len() > 1)
        {
            competes[estimate.edit as usize] = true;
        }
    }
    let (biases, relatives) = rayon::join(
        || biases::biases(examples, &competes),
        || relatives::weights(&examples.sorted_lemmas()),
    );
    for biases in &biases.of_lengths {
        writer.biases(biases);
    }
    let mut beginnings = Vec::new();
    for (beginning, biases) in &biases.of_beginnings {
        beginnings.push((beginning, u64::from(writer.biases(biases).0)));
    }
    writer
        .section
        .set_fsts(fst::build(values), fst::build(beginnings));
    writer.section.set_relatives(relatives);
    let small = examples
        .list
        .partition_point(|example| example.ending[0] == 0);
    let all = examples.list.len();
    writer
        .section
        .set_capitals((all - small) as f32 / all.max(1) as f32);
    Ok(writer.section)
}

/// Stores each thing when it is first needed.
struct Writer<'w> {
    lexicon: &'w Lexicon,
    patterns: &'w Patterns,
    examples: &'w Examples,
    /// Per text of the examples.
    inner_biases: Vec<f32>,
    section: GuesserWriter,
    choices: FxHashMap<Vec<Choice>, ListId>,
    models: FxHashMap<u32, ModelId>,
    stored_patterns: FxHashMap<u32, PatternId>,
    edits: FxHashMap<u32, EditId>,
    lists: FxHashMap<Vec<u32>, u32>,
    guards: FxHashMap<&'w [u8], u32>,
}

impl Writer<'_> {
    fn choices(&mut self, ending: &Ending) -> ibl_format::Result<ListId> {
        let best = ending.estimates[0].weight;
        let mut list = Vec::new();
        for (rank, estimate) in ending.estimates.iter().enumerate() {
            let steps = libm::logf(best / estimate.weight) / STEP;
            let steps = ((steps / COARSENESS).round() * COARSENESS) as u32;
            // Equal steps must not hide which edit is the best.
            let steps = if rank == 0 {
                0
            } else {
                steps.clamp(1, STEPS - 1)
            };
            let second = estimate.second_model.filter(|_| rank == 0);
            for model in std::iter::once(estimate.model).chain(second) {
                let model = self.model(model)?;
                list.push(Choice { model, steps });
            }
        }
        let known = self.choices.entry(list);
        Ok(*known.or_insert_with_key(|list| self.section.push_choices(list)))
    }

    fn biases(&mut self, biases: &Biases) -> ListId {
        let stored = |(&edit, &bias)| (self.edit(edit), bias);
        let mut biases: Vec<_> = biases.iter().map(stored).collect();
        biases.sort_unstable_by_key(|&(edit, _)| edit);
        self.section.push_biases(&biases)
    }

    fn model(&mut self, number: u32) -> ibl_format::Result<ModelId> {
        if let Some(&known) = self.models.get(&number) {
            return Ok(known);
        }
        let draft = &self.examples.models[number as usize];
        let stored = |&recipe: &u32| recipe_number(self.edit(recipe >> 1), recipe & 1 == 1);
        let recipes = draft.recipes.iter().map(stored).collect();
        let model = Model {
            pattern: self.pattern(draft.pattern)?,
            edit: self.edit(draft.edit),
            recipes: self.list(recipes),
            elements: self.list(draft.elements.clone()),
        };
        let id = self.section.push_model(model);
        self.models.insert(number, id);
        Ok(id)
    }

    fn pattern(&mut self, number: u32) -> ibl_format::Result<PatternId> {
        if let Some(&known) = self.stored_patterns.get(&number) {
            return Ok(known);
        }
        let pattern = &self.patterns.all[number as usize];
        let heading = self.lexicon.archive().tables.heading_at(pattern.example)?;
        let guards = pattern.guards.as_deref().map(|mut encoded| {
            let rows = std::iter::from_fn(|| varint::take_bytes(&mut encoded)).map(|guard| {
                let known = self.guards.entry(guard);
                *known.or_insert_with(|| self.section.push_guard(guard))
            });
            let rows = rows.collect();
            self.list(rows)
        });
        let id = self.section.push_pattern(Pattern {
            heading,
            example: pattern.example.stored,
            guards,
        });
        self.stored_patterns.insert(number, id);
        Ok(id)
    }

    fn edit(&mut self, number: u32) -> EditId {
        *self.edits.entry(number).or_insert_with(|| {
            let inner_bias = self.inner_biases[number as usize];
            self.section
                .push_edit(self.examples.text(number), inner_bias)
        })
    }

    fn list(&mut self, numbers: Vec<u32>) -> u32 {
        let known = self.lists.entry(numbers);
        *known.or_insert_with_key(|numbers| self.section.push_list(numbers))
    }
}
