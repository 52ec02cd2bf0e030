//! Sets and maps that keep the order of insertion, so that no result depends on a hash.

use rustc_hash::FxBuildHasher;

pub(crate) type Set<T> = indexmap::IndexSet<T, FxBuildHasher>;
pub(crate) type Map<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;
