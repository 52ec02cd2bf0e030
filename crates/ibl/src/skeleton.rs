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

// The kinds of leaf in a shortcut.
const NO_LEAF: u32 = 0;
const SLOT: u32 = 1;
const ATOM: u32 = 2;
const TEXT: u32 = 3;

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
/// A skeleton is in one of two neighbouring rows. A row is a skeleton, then 30 bits for the number of a leaf and 2 for
/// its kind.
#[derive(Clone)]
pub(crate) struct Shortcuts(Arc<[AtomicU64; 1 << SHORTCUT_BITS]>);

impl Shortcuts {
    pub fn new() -> Self {
        Shortcuts(Arc::new([const { AtomicU64::new(0) }; _]))
    }

    /// Like [`definite`], for the path that these shortcuts belong to.
    #[inline]
    pub fn definite(
        &self,
        terms: &[u8],
        skeletons: &[TermId],
        path: &[FeatureId],
    ) -> Result<Option<Leaf>> {
        for &skeleton in skeletons {
            let at = (skeleton.0.wrapping_mul(0x9E37_79B1) >> (32 - SHORTCUT_BITS)) as usize;
            let [first, second] = [at, at ^ 1].map(|at| self.0[at].load(Ordering::Relaxed));
            let known = select_unpredictable((first >> 32) as u32 == skeleton.0, first, second);
            let code = if (known >> 32) as u32 == skeleton.0 {
                known as u32
            } else {
                let second_is_the_free_one = first != 0 && second == 0;
                let row = &self.0[at ^ usize::from(second_is_the_free_one)];
                Self::fill(row, terms, skeleton, path)?
            };
            match code & 3 {
                NO_LEAF => {}
                SLOT => return Ok(Some(Leaf::Slot(code >> 2))),
                ATOM => return Ok(Some(Leaf::Atom(code >> 2))),
                _ => return Ok(Some(Leaf::Text(TermId(code >> 2)))),
            }
        }
        // A shared value may be stated in another skeleton.
        if skeletons.len() > 1 {
            definite(terms, skeletons, path)
        } else {
            Ok(None)
        }
    }

    #[cold]
    fn fill(row: &AtomicU64, terms: &[u8], skeleton: TermId, path: &[FeatureId]) -> Result<u32> {
        let (number, kind) = match definite(terms, &[skeleton], path)? {
            None => (0, NO_LEAF),
            Some(Leaf::Slot(slot)) => (slot, SLOT),
            Some(Leaf::Atom(atom)) => (atom, ATOM),
            Some(Leaf::Text(text)) => (text.0, TEXT),
        };
        let code = number
            .checked_mul(4)
            .map_or(NO_LEAF, |number| number | kind);
        row.store(
            u64::from(skeleton.0) << 32 | u64::from(code),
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
    skeletons: &[TermId],
    path: &[FeatureId],
) -> Result<Option<Leaf>> {
    read(terms, skeletons, path, MAX_HOPS)
}

fn read(terms: &[u8], skeletons: &[TermId], path: &[FeatureId], hops: u32) -> Result<Option<Leaf>> {
    'skeletons: for &skeleton in skeletons {
        let mut id = skeleton;
        let mut rest = path;
        loop {
            match (terms.term(id)?, rest) {
                (Term::Record(mut items), [wanted, after @ ..]) => {
                    (id, rest) = loop {
                        match terms.next_feature(&mut items)? {
                            Some((feature, value)) if feature == *wanted => break (value, after),
                            Some((feature, _)) if feature < *wanted => {}
                            _ => continue 'skeletons,
                        }
                    };
                }
                (Term::All(mut items), _) => {
                    id = loop {
                        let Some(item) = terms.next(&mut items)? else {
                            continue 'skeletons;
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
                    return follow(terms, skeletons, id, rest, hops - 1);
                }
                _ => continue 'skeletons,
            }
        }
    }
    Ok(None)
}

/// Reads on at the path `link`, whose value the node shares.
fn follow(
    terms: &[u8],
    skeletons: &[TermId],
    mut link: TermId,
    rest: &[FeatureId],
    hops: u32,
) -> Result<Option<Leaf>> {
    // A link is read from its last feature to its first, so the path is filled from the end.
    let mut path = [FeatureId(0); MAX_PATH];
    let Some(mut start) = MAX_PATH.checked_sub(rest.len()) else {
        return Ok(None);
    };
    path[start..].copy_from_slice(rest);
    while link != TermId::ROOT {
        let (Term::Step(parent, feature), 1..) = (terms.term(link)?, start) else {
            return Ok(None);
        };
        start -= 1;
        path[start] = feature;
        link = parent;
    }
    read(terms, skeletons, &path[start..], hops)
}
