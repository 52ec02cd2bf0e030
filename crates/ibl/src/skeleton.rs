//! Reads a value straight from the mapped skeletons, where they state it outside every disjunction.
//!
//! Such a value is the same in every branch, so neither a filter nor the narrowing to a key can change it.

use ibl_format::term::{ReadTerms, Term, tag};
use ibl_format::{FeatureId, Result, TermId};

/// Shared values that are further away than this are left to the unifier.
const MAX_HOPS: u32 = 4;
const MAX_PATH: usize = 16;

/// A definite value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaf<'a> {
    Text(&'a [u8]),
    Slot(u32),
    /// A member of the path's type.
    Atom(u32),
}

/// The value at `path`, or `None` if only the unifier can tell.
#[inline]
pub(crate) fn definite<'a>(terms: &'a [u8], layers: &[TermId], path: &[FeatureId]) -> Result<Option<Leaf<'a>>> {
    read(terms, layers, path, MAX_HOPS)
}

fn read<'a>(terms: &'a [u8], layers: &[TermId], path: &[FeatureId], hops: u32) -> Result<Option<Leaf<'a>>> {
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
                        let Some(item) = terms.next(&mut items)? else { continue 'layers };
                        match terms.tail(item.0).first().map(|tag| tag & 0x0F) {
                            Some(tag::RECORD | tag::STEP | tag::TEXT | tag::SLOT) => break item,
                            Some(tag::SET | tag::RANGES) if rest.is_empty() => break item,
                            _ => {}
                        }
                    };
                }
                (Term::Slot(slot), []) => return Ok(Some(Leaf::Slot(slot))),
                (Term::Text(items), []) => return Ok(Some(Leaf::Text(terms.text(items)))),
                (Term::Set(bits), []) if bits.is_power_of_two() => return Ok(Some(Leaf::Atom(bits.trailing_zeros()))),
                (Term::Ranges(mut items), []) if items.left == 1 => {
                    let only = terms.next_range(&mut items)?.filter(|(start, end)| end - start == 1);
                    return Ok(only.map(|(start, _)| Leaf::Atom(start)));
                }
                (Term::Step(..), _) if hops > 0 => return follow(terms, layers, id, rest, hops - 1),
                _ => continue 'layers,
            }
        }
    }
    Ok(None)
}

/// Reads on at the path `link`, whose value the node shares.
fn follow<'a>(
    terms: &'a [u8],
    layers: &[TermId],
    mut link: TermId,
    rest: &[FeatureId],
    hops: u32,
) -> Result<Option<Leaf<'a>>> {
    let mut path = [FeatureId(0); MAX_PATH];
    let Some(mut start) = MAX_PATH.checked_sub(rest.len()) else { return Ok(None) };
    path[start..].iter_mut().zip(rest).for_each(|(to, from)| *to = *from);
    while link != TermId::ROOT {
        let (Term::Step(parent, feature), 1..) = (terms.term(link)?, start) else { return Ok(None) };
        start -= 1;
        (path[start], link) = (feature, parent);
    }
    read(terms, layers, &path[start..], hops)
}
