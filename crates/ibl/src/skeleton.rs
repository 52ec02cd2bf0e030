//! Reads a value straight from the mapped skeletons, where they state it outside every disjunction.
//!
//! Such a value is the same in every branch, so neither a filter nor the narrowing to a key can change it.

use ibl_format::term::{ReadTerms, Term, flag, tag};
use ibl_format::{FeatureId, Result, TermId};

/// Shared values that are further away than this are left to the unifier.
const MAX_HOPS: u32 = 4;
const MAX_PATH: usize = 16;
/// The most terms that are read to find a part of a skeleton independent. It also bounds the depth of that recursion.
const MAX_INSPECTED: u32 = 160;

/// A definite value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaf {
    /// A text term.
    Text(TermId),
    Slot(u32),
    /// A member of the path's type.
    Atom(u32),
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

/// The value of a feature of the root, if nothing else in the skeleton has a bearing on it, nor it on anything else.
pub(crate) fn independent(
    terms: &[u8],
    skeleton: TermId,
    wanted: FeatureId,
) -> Result<Option<TermId>> {
    let Term::Record(mut items) = terms.term(skeleton)? else {
        return Ok(None);
    };
    let mut found = None;
    let mut steps = MAX_INSPECTED;
    while let Some((feature, value)) = terms.next_feature(&mut items)? {
        if feature == wanted {
            found =
                Some(value).filter(|&value| terms.flags(value) & (flag::PATH | flag::SLOT) == 0);
        } else if !is_plain(terms, value, wanted, &mut steps)? {
            return Ok(None);
        }
    }
    Ok(found)
}

/// Whether a term only states values, and shares none with the root or below its feature `avoided`.
fn is_plain(terms: &[u8], id: TermId, avoided: FeatureId, steps: &mut u32) -> Result<bool> {
    let Some(left) = steps.checked_sub(1) else {
        return Ok(false);
    };
    *steps = left;
    Ok(match terms.term(id)? {
        Term::Any | Term::Set(_) | Term::Ranges(_) | Term::Text(_) | Term::Slot(_) => true,
        Term::Step(TermId::ROOT, feature) => feature != avoided,
        Term::Step(parent, _) => is_plain(terms, parent, avoided, steps)?,
        Term::Record(mut items) => {
            while let Some((_, value)) = terms.next_feature(&mut items)? {
                if !is_plain(terms, value, avoided, steps)? {
                    return Ok(false);
                }
            }
            true
        }
        _ => false,
    })
}
