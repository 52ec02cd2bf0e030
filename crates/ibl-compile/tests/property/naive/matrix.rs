//! What a result's matrix says, read back as a formula.

use super::formula::{Argument, Formula, Path, Predicate, exists};
use super::lexicon::{Element, Lexicon};
use super::refusal::Result;
use super::types::{EMPTY_LIST, Step};
use ibl::{Content, Operand, Structure, Waiting};
use std::collections::BTreeMap;

struct Reader<'a> {
    lexicon: &'a Lexicon,
    tags: BTreeMap<u32, Path>,
}

impl Lexicon {
    /// The branches of a matrix.
    pub fn branches(&self, matrix: &Structure) -> Result<Element> {
        let mut reader = Reader {
            lexicon: self,
            tags: BTreeMap::new(),
        };
        self.entry(&reader.node(matrix, &[]))
    }
}

impl Reader<'_> {
    fn path(&self, text: &str) -> Path {
        if text.is_empty() {
            Path::new()
        } else {
            self.lexicon
                .path(text)
                .expect("a matrix has only valid paths")
        }
    }

    fn below(&self, at: &[Step], feature: &str) -> Path {
        let types = self.lexicon.types();
        let step = types.step(at.last().map_or(&types.root(), |step| &step.ty), feature);
        [at, &[step.expect("a matrix has only declared features")]].concat()
    }

    fn node(&mut self, node: &Structure, at: &[Step]) -> Formula {
        let mut operands = vec![exists(at)];
        if let Some(tag) = node.tag {
            let first = self.tags.entry(tag).or_insert_with(|| at.to_vec());
            operands.push(Formula::Same(at.to_vec(), first.clone()));
        }
        for other in &node.shared_with {
            operands.push(Formula::Same(at.to_vec(), self.path(other)));
        }
        self.content(&node.content, at, &mut operands);
        for (path, value) in &node.elsewhere {
            operands.push(self.node(value, &self.path(path)));
        }
        operands.extend(node.waiting.iter().map(|waiting| self.waiting(waiting)));
        for alternatives in &node.disjunctions {
            operands.push(Formula::Any(
                alternatives
                    .iter()
                    .map(|alternative| self.node(alternative, at))
                    .collect(),
            ));
        }
        Formula::All(operands)
    }

    fn content(&mut self, content: &Content, at: &[Step], operands: &mut Vec<Formula>) {
        let types = self.lexicon.types();
        let one_of = |names: &[String]| {
            let ty = at.last().map_or(types.root(), |step| step.ty.clone());
            Formula::Within(
                at.to_vec(),
                names.iter().map(|name| types.member(&ty, name)).sum(),
            )
        };
        match content {
            Content::Open => {}
            Content::Atoms(atoms) => operands.push(one_of(atoms)),
            Content::String(text) => operands.push(Formula::Text(at.to_vec(), text.clone())),
            Content::Record {
                types, features, ..
            } => {
                operands.extend(types.as_deref().map(one_of));
                operands.extend(
                    features
                        .iter()
                        .map(|(feature, value)| self.node(value, &self.below(at, feature))),
                );
            }
            Content::List { members, rest, .. } => {
                let mut cell = at.to_vec();
                for member in members {
                    operands.push(self.node(member, &self.below(&cell, "first")));
                    cell = self.below(&cell, "rest");
                }
                operands.push(
                    rest.as_ref()
                        .map_or(Formula::Within(cell.clone(), EMPTY_LIST), |rest| {
                            self.node(rest, &cell)
                        }),
                );
            }
            _ => operands.push(Formula::Any(Vec::new())),
        }
    }

    fn waiting(&self, waiting: &Waiting) -> Formula {
        let predicate = match waiting.predicate.as_str() {
            "=" => Predicate::Equal,
            "concat" => Predicate::Concat,
            "starts_with" => Predicate::StartsWith,
            "ends_with" => Predicate::EndsWith,
            mapping => Predicate::Mapping(mapping.into()),
        };
        let arguments = waiting.operands.iter().map(|operand| match operand {
            Operand::String(text) => Argument::Text(text.clone()),
            Operand::Path(path) => Argument::Path(self.path(path)),
            other => panic!("an unknown operand: {other:?}"),
        });
        Formula::Test(predicate, !waiting.negated, arguments.collect())
    }
}
