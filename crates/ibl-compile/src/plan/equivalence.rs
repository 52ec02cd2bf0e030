//! Whether two structures are the same, wherever their terms are stored.

use ibl_format::FeatureId;
use ibl_unify::{Digests, Kind, Result, Rows, Unifier};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// A structure with more branches is compared without multiplying them out.
pub(crate) const MAX_BRANCHES: usize = 512;
/// How many paths [`values`] looks at.
const MAX_PATHS: usize = 1000;

pub(crate) struct Signatures(Digests);

/// Equal for two structures only if they are the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// The set of its branches.
    Branches(Vec<u128>),
    /// Its packed form, as it has too many branches.
    Packed(u128),
}

impl Signatures {
    /// The terms below the offset `stable` are the same in every unifier that is passed.
    pub fn new(stable: u32) -> Self {
        Signatures(Digests::new(stable))
    }

    /// The digest of a consistent structure as it is packed. The same branches can be packed in several ways.
    pub fn of_form(&mut self, unifier: &mut Unifier<'_>) -> Result<u128> {
        unifier.prune()?;
        let term = unifier.freeze(None)?;
        Ok(self.0.of(&unifier.terms, term))
    }

    /// What a consistent structure means.
    pub fn of_meaning(&mut self, unifier: &mut Unifier<'_>) -> Result<Meaning> {
        let mut branches = Vec::new();
        let all = unifier.each_branch(&mut |unifier| {
            unifier.refuel();
            let term = unifier.freeze(None)?;
            branches.push(self.0.of(&unifier.terms, term));
            Ok(branches.len() <= MAX_BRANCHES)
        })?;
        branches.sort_unstable();
        branches.dedup();
        if all {
            Ok(Meaning::Branches(branches))
        } else {
            self.of_form(unifier).map(Meaning::Packed)
        }
    }
}

/// A hash of the values that a consistent structure allows at each of the shortest paths, taken alone.
pub(crate) fn values(unifier: &mut Unifier<'_>) -> Result<Vec<u64>> {
    let schema = unifier.schema();
    let mut rows = Rows::default();
    let mut hashes = Vec::new();
    let mut paths = vec![Vec::new()];
    for at in 0..MAX_PATHS {
        let Some(path) = paths.get(at).cloned() else {
            break;
        };
        let domain = schema.type_at(&path).domain;
        paths.extend(
            schema
                .feature_rows(domain)
                .take(MAX_PATHS)
                .map(|feature| [&path[..], &[FeatureId(feature)]].concat()),
        );
        paths.truncate(MAX_PATHS);
        if matches!(schema.kind(domain), Kind::String | Kind::Finite) {
            rows.clear(1);
            unifier.refuel();
            unifier.rows(&[path], &mut rows)?;
            let mut cells: Vec<_> = (0..rows.count())
                .map(|row| rows.cell(row, 0).map(|cell| cell.value))
                .collect();
            cells.sort_unstable();
            hashes.push(FxBuildHasher.hash_one(cells));
        }
    }
    Ok(hashes)
}
