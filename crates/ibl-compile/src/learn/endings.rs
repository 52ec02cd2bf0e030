//! For each ending, the edits that the words with it have, interpolated from short endings to long ones.

use super::examples::{Example, Examples};
use rayon::prelude::*;

/// An ending counts for the one that is a letter shorter with its own count to this power. So an edit that occurs
/// before many letters weighs more than one that occurs often before one, as a new word has yet another.
const FLATTENING: f32 = 0.3;
/// What is taken from each edit's count, and given to what the shorter ending says.
const DISCOUNT: f32 = 0.2;
/// What the shorter ending counts for beyond that.
const PRIOR: f32 = 0.6;
/// How many edits an ending hands on to longer ones.
const MAX_HANDED_ON: usize = 16;
/// An ending is stored if this much of the probability lies otherwise than the last stored one says.
const MIN_DIFFERENCE: f32 = 0.15;
/// It takes this much more, over the root of the number of examples, as few of them differ by chance.
const CHANCE: f32 = 0.3;
/// With fewer examples, both shrink in proportion, down to a third. Each word then matters more, and costs few bytes.
const MANY_EXAMPLES: f32 = 200_000.0;
/// An edit is stored if the best is at most this many times as likely, with all that other evidence can do for it.
const MAX_ODDS: f32 = 15.0;
/// The most edits that are stored for an ending.
const MAX_EDITS: usize = 4;
/// No longer ending is looked at where all words have one edit, and that has this probability.
const SETTLED: f32 = 0.7;
/// A second model is kept for an edit if it has this share of the count of the first.
const SECOND_MODEL: f32 = 0.5;

/// An edit with its best models.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub edit: u32,
    /// A count while the examples are counted, and then a probability.
    pub weight: f32,
    pub model: u32,
    pub second_model: Option<u32>,
}

/// An ending that is worth storing.
#[derive(Debug)]
pub(super) struct Ending {
    pub key: Vec<u8>,
    /// The likeliest first.
    pub estimates: Vec<Estimate>,
}

/// What the learner needs to know of an edit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct EditFacts {
    /// How many bytes it takes from the end of a form.
    pub end_bytes: usize,
    /// By how much evidence outside the ending can multiply its probability.
    pub most_gain: f32,
}

/// The examples that have one ending.
struct Node<'n> {
    examples: &'n [Example],
    /// The length of the ending's key.
    length: usize,
    /// By edit.
    counts: Vec<Estimate>,
    /// `None` if all examples have one edit, so that longer endings are seldom needed.
    children: Option<Vec<Node<'n>>>,
}

pub(super) struct Learner<'l> {
    pub examples: &'l Examples,
    /// Per text of the examples.
    pub facts: &'l [EditFacts],
}

/// The examples of each ending that is a letter longer, with the length of its key. Those that end first come apart.
fn by_next_letter(
    examples: &[Example],
    length: usize,
) -> impl Iterator<Item = (&[Example], usize)> {
    let end = move |example: &Example| match example.ending.get(length) {
        None | Some(0) => length,
        Some(lead) => length + (lead.leading_ones() as usize).max(1),
    };
    let same = move |a: &Example, b: &Example| a.ending[length..end(a)] == b.ending[length..end(b)];
    examples.chunk_by(same).map(move |run| (run, end(&run[0])))
}

impl<'l> Learner<'l> {
    /// The endings to store, in the order of their keys.
    pub fn endings(&self) -> Vec<Ending> {
        let by_capital = self
            .examples
            .list
            .chunk_by(|a, b| a.ending[0] == b.ending[0]);
        let by_last_letter: Vec<_> = by_capital.flat_map(|all| by_next_letter(all, 1)).collect();
        let learn = |&(examples, length): &(&'l [Example], usize)| {
            let mut endings = Vec::new();
            self.visit(self.node(examples, length), &[], &[], &mut endings);
            endings
        };
        by_last_letter
            .par_iter()
            .with_max_len(1)
            .flat_map_iter(learn)
            .collect()
    }

    fn node(&self, examples: &'l [Example], length: usize) -> Node<'l> {
        let mut counts = self.with_best_models(examples, length);
        let first = self.examples.edit_of(&examples[0]);
        let is_uniform = examples
            .iter()
            .all(|example| self.examples.edit_of(example) == first);
        let mut children = Vec::new();
        let mut add = |edit: u32, count: f32| {
            if let Ok(at) = counts.binary_search_by_key(&edit, |known| known.edit) {
                counts[at].weight += libm::powf(count, FLATTENING);
            }
        };
        for (run, longer) in by_next_letter(examples, length) {
            if is_uniform {
                add(
                    first,
                    run.iter()
                        .map(|example| example.weight)
                        .sum::<f32>()
                        .min(1.0),
                );
            } else if longer == length {
                // These have no letter more, and each counts by itself.
                for example in run {
                    add(self.examples.edit_of(example), example.weight);
                }
            } else {
                let child = self.node(run, longer);
                for count in &child.counts {
                    add(count.edit, count.weight);
                }
                children.push(child);
            }
        }
        Node {
            examples,
            length,
            counts,
            children: (!is_uniform).then_some(children),
        }
    }

    /// The edits that change no more than an ending has, each with its commonest models and no count yet.
    fn with_best_models(&self, examples: &[Example], length: usize) -> Vec<Estimate> {
        let mut uses: Vec<(u32, u32)> = Vec::with_capacity(examples.len());
        for example in examples {
            let edit = self.examples.edit_of(example);
            if self.facts[edit as usize].end_bytes < length {
                uses.push((edit, example.model));
            }
        }
        uses.sort_unstable();
        let estimate = |of_edit: &[(u32, u32)]| {
            let mut models: Vec<_> = of_edit.chunk_by(|a, b| a == b).collect();
            models.sort_by_key(|uses| std::cmp::Reverse(uses.len()));
            let is_common =
                |uses: &&&[(u32, u32)]| uses.len() as f32 >= SECOND_MODEL * models[0].len() as f32;
            let (edit, model) = models[0][0];
            Estimate {
                edit,
                weight: 0.0,
                model,
                second_model: models.get(1).filter(is_common).map(|uses| uses[0].1),
            }
        };
        uses.chunk_by(|a, b| a.0 == b.0).map(estimate).collect()
    }

    /// Adds the endings from `node` on. `shorter` is what the next shorter ending says, and `stored` what is stored for it.
    fn visit(
        &self,
        node: Node<'l>,
        shorter: &[Estimate],
        stored: &[Estimate],
        endings: &mut Vec<Ending>,
    ) {
        let estimates = self.interpolate(&node.counts, shorter);
        let kept = self.worth_storing(&estimates);
        let is_stored = differs(&kept, stored, self.margin(node.examples.len()));
        let is_settled = match (&node.counts[..], estimates.first()) {
            ([only], Some(best)) => best.edit == only.edit && best.weight > SETTLED,
            _ => false,
        };
        if is_stored {
            endings.push(Ending {
                key: node.examples[0].ending[..node.length].to_vec(),
                estimates: kept.clone(),
            });
        }
        let children = match node.children {
            Some(children) => children,
            None if is_settled => return,
            None => by_next_letter(node.examples, node.length)
                .filter(|&(_, longer)| longer > node.length)
                .map(|(run, longer)| self.node(run, longer))
                .collect(),
        };
        for child in children {
            self.visit(
                child,
                &estimates,
                if is_stored { &kept } else { stored },
                endings,
            );
        }
    }

    fn interpolate(&self, counts: &[Estimate], shorter: &[Estimate]) -> Vec<Estimate> {
        let mut estimates = counts.to_vec();
        let mut left = if shorter.is_empty() { 0.0 } else { PRIOR };
        for estimate in &mut estimates {
            let taken = estimate.weight.min(DISCOUNT);
            estimate.weight -= taken;
            left += taken;
        }
        for known in shorter {
            let weight = left * known.weight;
            match counts.binary_search_by_key(&known.edit, |count| count.edit) {
                Ok(at) => estimates[at].weight += weight,
                Err(_) => estimates.push(Estimate { weight, ..*known }),
            }
        }
        estimates.retain(|estimate| estimate.weight > 0.0);
        estimates.sort_by(|a, b| self.promise(b).total_cmp(&self.promise(a)));
        estimates.truncate(MAX_HANDED_ON);
        estimates.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let total: f32 = estimates.iter().map(|estimate| estimate.weight).sum();
        for estimate in &mut estimates {
            estimate.weight /= total;
        }
        estimates
    }

    /// By how much an ending with so many examples must differ from the last stored one.
    fn margin(&self, examples: usize) -> f32 {
        let strictness = (self.examples.list.len() as f32 / MANY_EXAMPLES).clamp(1.0 / 3.0, 1.0);
        strictness * (MIN_DIFFERENCE + CHANCE / (examples as f32).sqrt())
    }

    fn promise(&self, estimate: &Estimate) -> f32 {
        estimate.weight * self.facts[estimate.edit as usize].most_gain
    }

    /// The best edit, and the most promising others.
    fn worth_storing(&self, estimates: &[Estimate]) -> Vec<Estimate> {
        let mut kept = estimates.to_vec();
        if let Some((best, others)) = kept.split_first_mut() {
            others.sort_by(|a, b| self.promise(b).total_cmp(&self.promise(a)));
            let promising = others
                .iter()
                .take_while(|other| self.promise(other) * MAX_ODDS > best.weight);
            let count = 1 + promising.count();
            kept.truncate(count.min(MAX_EDITS));
        }
        kept.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        kept
    }
}

/// Whether an ending says enough that is new to be stored.
fn differs(own: &[Estimate], stored: &[Estimate], margin: f32) -> bool {
    let (Some(best), Some(known)) = (own.first(), stored.first()) else {
        return !own.is_empty();
    };
    let excess = |estimate: &Estimate| {
        let known = stored.iter().find(|known| known.edit == estimate.edit);
        (estimate.weight - known.map_or(0.0, |known| known.weight)).max(0.0)
    };
    best.edit != known.edit || own.iter().map(excess).sum::<f32>() > margin
}
