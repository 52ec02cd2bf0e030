//! A feature structure without disjunctions, and unification on sets of them.

use super::formula::{Argument, Formula, Names, Predicate};
use super::refusal::{Refusal, Result};
use super::types::{Set, Step};

/// With more branches than this, a case is given up.
const MAX_BRANCHES: usize = 120;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    set: Set,
    text: Option<String>,
    arcs: Vec<Arc>,
    merged_into: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    feature: usize,
    target: usize,
    /// All that the feature's type allows.
    values: Set,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Known(String),
    Node(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    predicate: Predicate,
    holds: bool,
    slots: Vec<Slot>,
}

/// Node 0 is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    nodes: Vec<Node>,
    waiting: Vec<Waiting>,
}

/// The consistent branches of `branches` and `formula` together.
pub fn unify(names: &Names, branches: Vec<Branch>, formula: &Formula) -> Result<Vec<Branch>> {
    let mut result = Vec::new();
    match formula {
        Formula::All(operands) => {
            return operands.iter().try_fold(branches, |branches, operand| {
                unify(names, branches, operand)
            });
        }
        Formula::Any(operands) => {
            for operand in operands {
                result.extend(unify(names, branches.clone(), operand)?);
            }
        }
        _ => {
            return Ok(branches
                .into_iter()
                .filter_map(|branch| branch.with(names, formula))
                .collect());
        }
    }
    let result = distinct(result);
    if result.len() > MAX_BRANCHES {
        Err(Refusal::TooLarge)
    } else {
        Ok(result)
    }
}

/// The branches in their normal form, each once.
pub fn distinct(branches: Vec<Branch>) -> Vec<Branch> {
    let mut normal: Vec<_> = branches.iter().map(|branch| branch.extract(0)).collect();
    normal.sort();
    normal.dedup();
    normal
}

impl Node {
    fn arc(&self, feature: usize) -> Option<usize> {
        self.arcs
            .iter()
            .find(|arc| arc.feature == feature)
            .map(|arc| arc.target)
    }
}

impl Branch {
    pub fn new(set: Set) -> Branch {
        Branch {
            nodes: vec![Node {
                set,
                ..Node::default()
            }],
            waiting: Vec::new(),
        }
    }

    /// The node at a path that is spelled out in this branch.
    pub fn node(&self, path: &[Step]) -> Option<usize> {
        path.iter().try_fold(self.find(0), |node, step| {
            Some(self.find(self.nodes[node].arc(step.feature)?))
        })
    }

    pub fn text(&self, path: &[Step]) -> Option<&str> {
        self.nodes[self.node(path)?].text.as_deref()
    }

    /// What the value at `path` may be, if the path is certainly there.
    pub fn set(&self, path: &[Step]) -> Option<Set> {
        let mut set = self.nodes[self.find(0)].set;
        for (index, step) in path.iter().enumerate() {
            if set & !step.owners != 0 {
                return None;
            }
            set = self
                .node(&path[..=index])
                .map_or(step.values, |node| self.nodes[node].set);
        }
        Some(set)
    }

    /// This structure as the value of `step` in a new one.
    pub fn below(&self, step: &Step) -> Branch {
        let mut outer = self.clone();
        let arcs = vec![Arc {
            feature: step.feature,
            target: 0,
            values: step.values,
        }];
        outer.nodes.push(Node {
            set: step.owners,
            arcs,
            ..Node::default()
        });
        outer.extract(self.nodes.len())
    }

    /// The value of `step`, with the predicates whose unknown arguments all lie in it.
    pub fn inside(&self, step: &Step) -> Branch {
        self.node(std::slice::from_ref(step))
            .map_or(Branch::new(step.values), |node| self.extract(node))
    }

    fn with(mut self, names: &Names, formula: &Formula) -> Option<Branch> {
        match formula {
            Formula::Within(path, set) => {
                let node = self.reach(path)?;
                self.narrow(node, *set)?;
            }
            Formula::Text(path, text) => {
                let node = self.reach(path)?;
                self.bind(node, text)?;
            }
            Formula::Same(left, right) => {
                let left = self.reach(left)?;
                let right = self.reach(right)?;
                self.merge(left, right)?;
                self.acyclic(0, &mut Vec::new()).then_some(())?;
            }
            Formula::Test(predicate, holds, arguments) => {
                let slots = arguments.iter().map(|argument| match argument {
                    Argument::Text(text) => Some(Slot::Known(text.clone())),
                    Argument::Path(path) => self.reach(path).map(Slot::Node),
                });
                let slots = slots.collect::<Option<_>>()?;
                self.waiting.push(Waiting {
                    predicate: predicate.clone(),
                    holds: *holds,
                    slots,
                });
            }
            Formula::All(_) | Formula::Any(_) => unreachable!("`unify` takes these apart"),
        }
        while let Some(ready) = self
            .waiting
            .iter()
            .position(|waiting| self.can_run(waiting))
        {
            let waiting = self.waiting.remove(ready);
            self.run(names, &waiting)?;
        }
        Some(self)
    }

    fn find(&self, node: usize) -> usize {
        self.nodes[node]
            .merged_into
            .map_or(node, |into| self.find(into))
    }

    fn narrow(&mut self, node: usize, set: Set) -> Option<()> {
        self.nodes[node].set &= set;
        (self.nodes[node].set != 0).then_some(())
    }

    fn bind(&mut self, node: usize, text: &str) -> Option<()> {
        let node = self.find(node);
        (self.nodes[node].text.get_or_insert_with(|| text.into()) == text).then_some(())
    }

    fn add_arc(&mut self, node: usize, arc: Arc) {
        self.nodes[node].arcs.push(arc);
        self.nodes[node].arcs.sort();
    }

    fn reach(&mut self, path: &[Step]) -> Option<usize> {
        path.iter().try_fold(self.find(0), |node, step| {
            self.narrow(node, step.owners)?;
            if self.nodes[node].arc(step.feature).is_none() {
                let arc = Arc {
                    feature: step.feature,
                    target: self.nodes.len(),
                    values: step.values,
                };
                self.nodes.push(Node {
                    set: step.values,
                    ..Node::default()
                });
                self.add_arc(node, arc);
            }
            Some(self.find(self.nodes[node].arc(step.feature)?))
        })
    }

    fn merge(&mut self, left: usize, right: usize) -> Option<()> {
        let left = self.find(left);
        let right = self.find(right);
        if left == right {
            return Some(());
        }
        let gone = std::mem::replace(
            &mut self.nodes[right],
            Node {
                merged_into: Some(left),
                ..Node::default()
            },
        );
        self.narrow(left, gone.set)?;
        if let Some(text) = gone.text {
            self.bind(left, &text)?;
        }
        let mut pairs = Vec::new();
        for arc in gone.arcs {
            match self.nodes[left].arc(arc.feature) {
                Some(target) => pairs.push((target, arc.target)),
                None => self.add_arc(left, arc),
            }
        }
        for (left, right) in pairs {
            self.merge(left, right)?;
        }
        Some(())
    }

    fn acyclic(&self, node: usize, above: &mut Vec<usize>) -> bool {
        let node = self.find(node);
        if above.contains(&node) {
            return false;
        }
        above.push(node);
        let acyclic = self.nodes[node]
            .arcs
            .iter()
            .all(|arc| self.acyclic(arc.target, above));
        above.pop();
        acyclic
    }

    fn known<'a>(&'a self, slot: &'a Slot) -> Option<&'a str> {
        match slot {
            Slot::Known(text) => Some(text),
            Slot::Node(node) => self.nodes[self.find(*node)].text.as_deref(),
        }
    }

    fn can_run(&self, waiting: &Waiting) -> bool {
        let Waiting {
            predicate,
            holds,
            slots,
        } = waiting;
        let unknown = slots
            .iter()
            .filter(|slot| self.known(slot).is_none())
            .count();
        match predicate {
            Predicate::Concat if *holds => unknown <= 1,
            Predicate::Mapping(_) if *holds => self.known(&slots[0]).is_some(),
            _ => unknown == 0,
        }
    }

    fn run(&mut self, names: &Names, waiting: &Waiting) -> Option<()> {
        let Waiting {
            predicate,
            holds,
            slots,
        } = waiting;
        let texts: Vec<&str> = slots
            .iter()
            .map(|slot| self.known(slot).unwrap_or_default())
            .collect();
        let (whole, operands) = texts.split_last()?;
        let Some(unknown) = slots.iter().position(|slot| self.known(slot).is_none()) else {
            let truth = match predicate {
                Predicate::Equal => texts[0] == texts[1],
                Predicate::Concat => operands.concat() == *whole,
                Predicate::StartsWith => texts[0].starts_with(texts[1]),
                Predicate::EndsWith => texts[0].ends_with(texts[1]),
                Predicate::Mapping(name) => names.map(name, texts[0]).as_deref() == Some(texts[1]),
            };
            return (truth == *holds).then_some(());
        };
        let computed = match predicate {
            Predicate::Mapping(name) => names.map(name, texts[0])?,
            _ if unknown == operands.len() => operands.concat(),
            _ => whole
                .strip_prefix(&operands[..unknown].concat())?
                .strip_suffix(&operands[unknown..].concat())?
                .into(),
        };
        let Slot::Node(node) = slots[unknown] else {
            unreachable!("only nodes are unknown")
        };
        self.bind(node, &computed)
    }

    /// What lies below `root`, in a normal form: branches that say the same are equal.
    fn extract(&self, root: usize) -> Branch {
        let mut uses = vec![0; self.nodes.len()];
        self.count_uses(root, &mut uses);
        let unknown = |slot: &Slot| match slot {
            Slot::Node(node) if self.known(slot).is_none() => Some(self.find(*node)),
            _ => None,
        };
        let lies_inside = |waiting: &&Waiting| {
            waiting
                .slots
                .iter()
                .filter_map(unknown)
                .all(|node| uses[node] > 0)
        };
        let kept: Vec<_> = self.waiting.iter().filter(lies_inside).collect();
        for waiting in &kept {
            for node in waiting.slots.iter().filter_map(unknown) {
                uses[node] += 1;
            }
        }

        let mut copy = Branch::default();
        let mut numbers = vec![None; self.nodes.len()];
        self.copy(root, &uses, &mut numbers, &mut copy.nodes);
        for waiting in kept {
            let slots = waiting.slots.iter().map(|slot| match unknown(slot) {
                Some(node) => Slot::Node(numbers[node].expect("it lies inside")),
                None => Slot::Known(self.known(slot).unwrap_or_default().into()),
            });
            copy.waiting.push(Waiting {
                slots: slots.collect(),
                predicate: waiting.predicate.clone(),
                ..*waiting
            });
        }
        copy.waiting.sort();
        copy.waiting.dedup();
        copy
    }

    fn count_uses(&self, node: usize, uses: &mut [usize]) {
        let node = self.find(node);
        uses[node] += 1;
        if uses[node] == 1 {
            for arc in &self.nodes[node].arcs {
                self.count_uses(arc.target, uses);
            }
        }
    }

    fn copy(
        &self,
        node: usize,
        uses: &[usize],
        numbers: &mut [Option<usize>],
        nodes: &mut Vec<Node>,
    ) -> usize {
        let node = self.find(node);
        if let Some(number) = numbers[node] {
            return number;
        }
        let Node {
            set, text, arcs, ..
        } = &self.nodes[node];
        let number = nodes.len();
        // A known string is the same value whether or not it is shared.
        if text.is_none() {
            numbers[node] = Some(number);
        }
        nodes.push(Node {
            set: *set,
            text: text.clone(),
            ..Node::default()
        });
        for &arc in arcs {
            let target = self.copy(arc.target, uses, numbers, nodes);
            let says_nothing = Node {
                set: arc.values,
                ..Node::default()
            };
            if uses[self.find(arc.target)] == 1 && nodes[target] == says_nothing {
                nodes.pop();
            } else {
                nodes[number].arcs.push(Arc { target, ..arc });
            }
        }
        number
    }
}
