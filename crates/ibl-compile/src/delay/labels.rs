//! Undoes a template: the steps that lead from its value back to the string in one of its slots.

use super::folding::Folding;
use super::templates::{self, Piece};
use ibl_format::affixes::{Pair, Place, Step};
use ibl_format::mappings::{Anchor, Mappings};

/// The string that the way back leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Carrier {
    Slot(u32),
    /// The value is a constant. The way back goes on with the empty string, which every word has.
    Nothing,
}

pub(super) struct Inverter<'i> {
    pub folding: &'i Folding,
    pub mappings: &'i Mappings<'i>,
}

impl Inverter<'_> {
    /// The way back through the slot with the greatest `merit` that has one. `None` if no slot has.
    pub fn invert<M: Ord>(
        &self,
        template: &[Piece],
        merit: impl Fn(u32) -> M,
    ) -> Option<(Carrier, Vec<Step>)> {
        let mut slots = templates::slots(template);
        if slots.is_empty() {
            let steps = self.affix(Place::End, template).into_iter().collect();
            return Some((Carrier::Nothing, steps));
        }
        slots.sort_by_key(|&slot| std::cmp::Reverse(merit(slot)));
        slots
            .into_iter()
            .find_map(|slot| Some((Carrier::Slot(slot), self.steps(template, slot)?)))
    }

    /// From the outside in.
    fn steps(&self, template: &[Piece], slot: u32) -> Option<Vec<Step>> {
        let (at, inner) = template
            .iter()
            .enumerate()
            .find_map(|(at, piece)| Some((at, self.inside(piece, slot)?)))?;
        let mut steps = Vec::new();
        steps.extend(self.around(Place::End, &template[at + 1..]));
        steps.extend(self.around(Place::Start, &template[..at]));
        steps.extend(inner);
        Some(steps)
    }

    fn inside(&self, piece: &Piece, slot: u32) -> Option<Vec<Step>> {
        let (outer, argument) = match piece {
            Piece::Text(_) => return None,
            Piece::Slot(own) => return (*own == slot).then(Vec::new),
            Piece::Mapped { mapping, argument } => {
                (Vec::from_iter(self.mapping(*mapping)), argument)
            }
            Piece::Cut {
                whole,
                prefix,
                suffix,
            } => {
                let mut steps = Vec::new();
                for (place, affix) in [(Place::End, suffix), (Place::Start, prefix)] {
                    let source = self.constant(affix)?;
                    if !source.is_empty() {
                        let pairs = vec![Pair {
                            result: String::new(),
                            source,
                        }];
                        steps.push(Step { place, pairs });
                    }
                }
                (steps, whole)
            }
        };
        Some([outer, self.steps(argument, slot)?].concat())
    }

    /// The projection of pieces that are only text.
    fn constant(&self, pieces: &[Piece]) -> Option<String> {
        match pieces {
            [] => Some(String::new()),
            [Piece::Text(text)] => Some(self.folding.project(&String::from_utf8_lossy(text))),
            _ => None,
        }
    }

    /// The steps that take away what stands on one side of the carrier.
    fn around(&self, place: Place, pieces: &[Piece]) -> Vec<Step> {
        // Text at the very edge is known even where the rest is not.
        let at_edge = if place == Place::End {
            pieces.split_last()
        } else {
            pieces.split_first()
        };
        let parts = match at_edge {
            Some((edge @ Piece::Text(_), rest)) => [std::slice::from_ref(edge), rest],
            _ => [pieces, &[]],
        };
        parts
            .into_iter()
            .filter_map(|part| self.affix(place, part))
            .collect()
    }

    fn affix(&self, place: Place, pieces: &[Piece]) -> Option<Step> {
        let Some(result) = self.constant(pieces) else {
            let place = if place == Place::End {
                Place::AnyEnd
            } else {
                Place::AnyStart
            };
            return Some(Step {
                place,
                pairs: Vec::new(),
            });
        };
        (!result.is_empty()).then(|| Step {
            place,
            pairs: vec![Pair {
                result,
                source: String::new(),
            }],
        })
    }

    /// Contexts are left to the comparison afterwards.
    fn mapping(&self, mapping: u32) -> Option<Step> {
        let place = match self.mappings.anchor(mapping).ok()? {
            Anchor::Every => return None,
            Anchor::Prefix => Place::Start,
            Anchor::Suffix => Place::End,
            Anchor::First | Anchor::Last => Place::Anywhere,
        };
        let mut pairs = Vec::new();
        for rule in self.mappings.rules(mapping).ok()?.flatten() {
            let mut pair = Pair {
                result: self.folding.project(rule.to),
                source: self.folding.project(rule.from),
            };
            if pair.result == pair.source {
                pair.result.clear();
                pair.source.clear();
            }
            pairs.push(pair);
        }
        pairs.sort_unstable();
        pairs.dedup();
        Some(Step { place, pairs })
    }
}
