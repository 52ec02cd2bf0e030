//! The section `affixes`: for each key, the ways back from its values to the strings of stored words.

use super::folding::Folding;
use super::forest::{Forest, Pattern};
use super::labels::{Carrier, Inverter};
use super::templates::{self, Piece};
use crate::context::numbered::Numbered;
use crate::context::{Context, Step};
use crate::front::hierarchy::{ClassId, Hierarchy, too_large};
use ibl_format::affixes::{self, AffixesWriter, LabelId, Link, StateId};
use ibl_format::delayed::{EdgeId, NodeId};
use ibl_format::mappings::Mappings;
use ibl_format::{WordId, Written};
use ibl_syntax::Diagnostic;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// A string of the words at a node.
type Source = (NodeId, Carrier);

/// The strings that are equally far from a key's value, each with the states that reach it.
type Level = BTreeMap<Source, BTreeSet<StateId>>;

/// An edge, seen from its child.
#[derive(Clone, Copy)]
struct Incoming {
    parent: NodeId,
    edge: EdgeId,
    program: u32,
}

#[derive(Default)]
struct State {
    label: LabelId,
    is_final: bool,
    next: BTreeSet<StateId>,
}

struct Builder<'b> {
    context: &'b Context<'b>,
    hierarchy: &'b Hierarchy,
    forest: &'b Forest,
    inverter: Inverter<'b>,
    /// Per node.
    incoming: Vec<Vec<Incoming>>,
    links: Vec<BTreeSet<(LabelId, Link)>>,
    /// Per node of stored words: the strings that are stems.
    stems: FxHashMap<NodeId, BTreeSet<Carrier>>,
    /// Each with its key, so that the links for one key never serve another.
    labels: Numbered<(usize, Vec<affixes::Step>)>,
    states: Vec<State>,
}

/// `words` are in the archive's order.
pub(crate) fn affixes(
    context: &Context<'_>,
    hierarchy: &Hierarchy,
    forest: &Forest,
    words: &[ClassId],
) -> Step<Written> {
    let mappings = &context.schema.mappings;
    let folding = folding(forest, mappings);
    let mut builder = Builder {
        context,
        hierarchy,
        forest,
        inverter: Inverter {
            folding: &folding,
            mappings,
        },
        incoming: incoming(forest),
        links: vec![BTreeSet::new(); forest.nodes.len()],
        stems: FxHashMap::default(),
        labels: Numbered::default(),
        states: hierarchy.keys.iter().map(|_| State::default()).collect(),
    };
    for key in 0..hierarchy.keys.len() {
        let mut level = builder.values(key)?;
        while !level.is_empty() {
            level = builder.parents(key, level)?;
        }
    }
    builder.section(words).write().map_err(too_large)
}

/// Hides each mapping that replaces every match in a string of a delayed word.
fn folding(forest: &Forest, mappings: &Mappings<'_>) -> Folding {
    let edges = forest.nodes.iter().flat_map(|node| &node.edges);
    let mut programs: BTreeSet<&[u8]> = edges.map(|edge| forest.texts.get(edge.program)).collect();
    let generated = forest
        .patterns
        .iter()
        .filter(|pattern| pattern.generator.is_some());
    programs.extend(
        generated
            .flat_map(|pattern| &pattern.keys)
            .map(|key| key.templates.bytes()),
    );
    let mut used = BTreeSet::new();
    for (_, template) in programs.into_iter().flat_map(templates::parse) {
        templates::each_piece(&template, &mut |piece| {
            if let Piece::Mapped { mapping, .. } = piece {
                used.insert(*mapping);
            }
        });
    }
    let mut folding = Folding::default();
    for mapping in used
        .into_iter()
        .filter(|&mapping| mappings.replaces_every(mapping))
    {
        folding.hide(mapping, mappings);
    }
    folding
}

fn incoming(forest: &Forest) -> Vec<Vec<Incoming>> {
    let mut incoming = vec![Vec::new(); forest.nodes.len()];
    let mut next = 0;
    for (node, parent) in forest.nodes.iter().zip((0..).map(NodeId)) {
        for edge in &node.edges {
            incoming[edge.child.at()].push(Incoming {
                parent,
                edge: EdgeId(next),
                program: edge.program,
            });
            next += 1;
        }
    }
    incoming
}

impl<'b> Builder<'b> {
    fn pattern(&self, node: NodeId) -> &'b Pattern {
        &self.forest.patterns[self.forest.nodes[node.at()].pattern]
    }

    /// Undoes a template over the strings of `from`, which gives a string or a key's value of the word at `to`.
    fn label(
        &mut self,
        key: usize,
        template: &[Piece],
        from: NodeId,
        to: NodeId,
    ) -> Step<(Carrier, LabelId)> {
        // Of several strings, the one that tells words apart best is most likely a long one that the key has too.
        let pattern = self.pattern(from);
        let merit = |slot: u32| {
            let values = templates::parse(pattern.keys[key].templates.bytes());
            let is_in_key = values
                .iter()
                .any(|(_, value)| templates::slots(value).contains(&slot));
            (
                is_in_key,
                pattern.example.get(slot as usize).map(|text| text.len()),
            )
        };
        let Some((carrier, steps)) = self.inverter.invert(template, merit) else {
            return Err(vec![self.irreversible(key, to)]);
        };
        Ok((carrier, LabelId(self.labels.number((key, steps)))))
    }

    fn irreversible(&self, key: usize, node: NodeId) -> Diagnostic {
        let generator =
            &self.hierarchy.generators[self.pattern(node).generator.unwrap_or_default() as usize];
        let path = self.context.schema.path_text(&self.hierarchy.keys[key]);
        let message = format!(
            "generator `{}` cannot be run backwards from the key `{path}`: that is what remains of a string when another string of the word is cut off it, and lookup cannot know the other",
            generator.name
        );
        Diagnostic::error(generator.span, message).help("cut off a fixed string or use a mapping, or make this generator and those before it eager")
    }

    /// Adds a transition to the state that a label has on a level.
    fn follow(
        &mut self,
        from: impl IntoIterator<Item = StateId>,
        label: LabelId,
        on_level: &mut FxHashMap<LabelId, StateId>,
    ) -> StateId {
        let state = *on_level.entry(label).or_insert_with(|| {
            self.states.push(State {
                label,
                ..State::default()
            });
            StateId(self.states.len() as u32 - 1)
        });
        for from in from {
            self.states[from.at()].next.insert(state);
        }
        state
    }

    /// The first level: the strings that the values of a key are computed from.
    fn values(&mut self, key: usize) -> Step<Level> {
        let mut level = Level::new();
        let mut states = FxHashMap::default();
        for node in (0..self.forest.nodes.len() as u32).map(NodeId) {
            let pattern = self.pattern(node);
            if pattern.generator.is_none() {
                continue;
            }
            for (_, template) in templates::parse(pattern.keys[key].templates.bytes()) {
                let (carrier, label) = self.label(key, &template, node, node)?;
                self.links[node.at()].insert((label, Link::Value));
                let state = self.follow([StateId(key as u32)], label, &mut states);
                level.entry((node, carrier)).or_default().insert(state);
            }
        }
        Ok(level)
    }

    /// The next level: the strings of the parents that those of `level` are computed from.
    fn parents(&mut self, key: usize, level: Level) -> Step<Level> {
        let mut next = Level::new();
        let mut states = FxHashMap::default();
        for ((node, carrier), reaching) in level {
            if self.pattern(node).generator.is_none() {
                self.stems.entry(node).or_default().insert(carrier);
                for state in &reaching {
                    self.states[state.at()].is_final = true;
                }
            }
            for Incoming {
                parent,
                edge,
                program,
            } in self.incoming[node.at()].clone()
            {
                let template = match carrier {
                    Carrier::Slot(slot) => {
                        templates::parse(self.forest.texts.get(program))
                            .swap_remove(slot as usize)
                            .1
                    }
                    Carrier::Nothing => Vec::new(),
                };
                let (carrier, label) = self.label(key, &template, parent, node)?;
                self.links[parent.at()].insert((label, Link::Edge(edge)));
                let state = self.follow(reaching.iter().copied(), label, &mut states);
                next.entry((parent, carrier)).or_default().insert(state);
            }
        }
        Ok(next)
    }

    /// Each stem with a stored word that has it, in ascending order.
    fn stems_of(&self, words: &[ClassId]) -> Vec<(String, WordId)> {
        let mut stems = Vec::new();
        for (&word, number) in words.iter().zip((0..).map(WordId)) {
            let carriers = self
                .forest
                .roots
                .get(&word)
                .and_then(|root| self.stems.get(root));
            for carrier in carriers.into_iter().flatten() {
                let text = match *carrier {
                    Carrier::Slot(slot) => &self.hierarchy[word].strings[slot as usize],
                    Carrier::Nothing => "",
                };
                stems.push((self.inverter.folding.project(text), number));
            }
        }
        stems.sort_unstable();
        stems.dedup();
        stems
    }

    fn section(self, words: &[ClassId]) -> AffixesWriter {
        let mut writer = AffixesWriter::default();
        for (letter, folded) in self.inverter.folding.changes() {
            writer.push_letter(letter, folded);
        }
        let labels = self.labels.in_order();
        for (_, steps) in &labels {
            writer.push_label(steps);
        }
        for state in &self.states {
            let with_steps =
                |&next: &StateId| (next, &labels[self.states[next.at()].label.at()].1[..]);
            writer.push_state(
                state.label,
                state.is_final,
                state.next.iter().map(with_steps),
            );
        }
        for links in &self.links {
            writer.push_links(links.iter().copied());
        }
        let mut fst = ibl_format::fst::Builder::default();
        for of_stem in self.stems_of(words).chunk_by(|(a, _), (b, _)| a == b) {
            let words: Vec<_> = of_stem.iter().map(|&(_, word)| word).collect();
            fst.insert(of_stem[0].0.as_bytes(), writer.stem_value(&words));
        }
        writer.set_stems(fst.finish());
        writer
    }
}
