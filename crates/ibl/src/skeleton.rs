//! Reads a value straight from the mapped skeletons, where they state it outside every disjunction.
//!
//! Such a value is the same in every branch, so neither a filter nor the narrowing to a key can change it.

use ibl_format::term::{ReadTerms, Term, tag};
use ibl_format::{FeatureId, Result, TermId};
use std::fmt;
use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Shared values that are further away than this are left to the unifier.
const MAX_HOPS: u32 = 4;
const MAX_PATH: usize = 16;
const SHORTCUT_BITS: u32 = 12;

/// A definite value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaf {
    /// A text term.
    Text(TermId),
    Slot(u32),
    /// A member of the path's type.
    Atom(u32),
}

/// Where one path leads in the skeletons that it has met. Threads share it, and any of them may replace any row.
///
/// A skeleton is in one of two neighbouring rows.
#[derive(Clone)]
pub(crate) struct Shortcuts(Arc<[AtomicU64; 1 << SHORTCUT_BITS]>);

impl Shortcuts {
    /// A row is a skeleton, then 30 bits for the number of a leaf and 2 for its kind. Kind 0 is no leaf.
    pub fn new() -> Self {
        Shortcuts(Arc::new([const { AtomicU64::new(0) }; _]))
    }

    /// Like [`definite`], for the path that these shortcuts belong to.
    #[inline]
    pub fn definite(
        &self,
        terms: &[u8],
        layers: &[TermId],
        path: &[FeatureId],
    ) -> Result<Option<Leaf>> {
        for &layer in layers {
            let at = (layer.0.wrapping_mul(0x9E37_79B1) >> (32 - SHORTCUT_BITS)) as usize;
            let [first, second] = [at, at ^ 1].map(|at| self.0[at].load(Ordering::Relaxed));
            let known = select_unpredictable((first >> 32) as u32 == layer.0, first, second);
            let code = match (known >> 32) as u32 == layer.0 {
                true => known as u32,
                false => Self::fill(
                    &self.0[at ^ usize::from(first != 0 && second == 0)],
                    terms,
                    layer,
                    path,
                )?,
            };
            match code & 3 {
                0 => {}
                1 => return Ok(Some(Leaf::Slot(code >> 2))),
                2 => return Ok(Some(Leaf::Atom(code >> 2))),
                _ => return Ok(Some(Leaf::Text(TermId(code >> 2)))),
            }
        }
        // A shared value may be stated in another layer.
        if layers.len() > 1 {
            definite(terms, layers, path)
        } else {
            Ok(None)
        }
    }

    #[cold]
    fn fill(row: &AtomicU64, terms: &[u8], layer: TermId, path: &[FeatureId]) -> Result<u32> {
        let (number, kind) = match definite(terms, &[layer], path)? {
            None => (0, 0),
            Some(Leaf::Slot(slot)) => (slot, 1),
            Some(Leaf::Atom(atom)) => (atom, 2),
            Some(Leaf::Text(text)) => (text.0, 3),
        };
        let code = number.checked_mul(4).map_or(0, |number| number | kind);
        row.store(
            u64::from(layer.0) << 32 | u64::from(code),
            Ordering::Relaxed,
        );
        Ok(code)
    }
}

impl fmt::Debug for Shortcuts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Shortcuts")
    }
}

/// The value at `path`, or `None` if only the unifier can tell.
#[inline]
pub(crate) fn definite(
    terms: &[u8],
    layers: &[TermId],
    path: &[FeatureId],
) -> Result<Option<Leaf>> {
    read(terms, layers, path, MAX_HOPS)
}

fn read(terms: &[u8], layers: &[TermId], path: &[FeatureId], hops: u32) -> Result<Option<Leaf>> {
    'layers: for &layer in layers {
        let (mut id, mut rest) = (layer, path);
        loop {
            match (terms.term(id)?, rest) {
                (Term::Record(mut items), [wanted, after @ ..]) => {
                    (id, rest) = loop {
                        match terms.next_feature(&mut items)? {
                            Some((feature, value)) if feature == *wanted => break (value, after),
                            Some((feature, _)) if feature < *wanted => {}
                            _ => continue 'layers,
                        }
                    };
                }
                (Term::All(mut items), _) => {
                    id = loop {
                        let Some(item) = terms.next(&mut items)? else {
                            continue 'layers;
                        };
                        match terms.tail(item.0).first().map(|tag| tag & 0x0F) {
                            Some(tag::RECORD | tag::STEP | tag::TEXT | tag::SLOT) => break item,
                            Some(tag::SET | tag::RANGES) if rest.is_empty() => break item,
                            _ => {}
                        }
                    };
                }
                (Term::Slot(slot), []) => return Ok(Some(Leaf::Slot(slot))),
                (Term::Text(_), []) => return Ok(Some(Leaf::Text(id))),
                (Term::Set(bits), []) if bits.is_power_of_two() => {
                    return Ok(Some(Leaf::Atom(bits.trailing_zeros())));
                }
                (Term::Ranges(mut items), []) if items.left == 1 => {
                    let only = terms
                        .next_range(&mut items)?
                        .filter(|(start, end)| end - start == 1);
                    return Ok(only.map(|(start, _)| Leaf::Atom(start)));
                }
                (Term::Step(..), _) if hops > 0 => {
                    return follow(terms, layers, id, rest, hops - 1);
                }
                _ => continue 'layers,
            }
        }
    }
    Ok(None)
}

/// Reads on at the path `link`, whose value the node shares.
fn follow(
    terms: &[u8],
    layers: &[TermId],
    mut link: TermId,
    rest: &[FeatureId],
    hops: u32,
) -> Result<Option<Leaf>> {
    let mut path = [FeatureId(0); MAX_PATH];
    let Some(mut start) = MAX_PATH.checked_sub(rest.len()) else {
        return Ok(None);
    };
    path[start..]
        .iter_mut()
        .zip(rest)
        .for_each(|(to, from)| *to = *from);
    while link != TermId::ROOT {
        let (Term::Step(parent, feature), 1..) = (terms.term(link)?, start) else {
            return Ok(None);
        };
        start -= 1;
        (path[start], link) = (feature, parent);
    }
    read(terms, layers, &path[start..], hops)
}
