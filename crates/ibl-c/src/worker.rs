//! What one thread needs to ask a lexicon.

use crate::arguments::required;
use crate::error::{IblError, Result, deliver};
use crate::lexicon::IblLexicon;
use ibl::{Lexicon, Path, Query};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

/// A cache starts again when it has this many paths or queries.
const MAX_COMPILED: usize = 256;

/// The scratch memory for lookup and analysis. Only one thread at a time may use it.
pub struct IblWorker {
    pub(crate) reader: ibl::Worker,
    pub(crate) analyst: ibl_analyze::Worker,
    paths: Compiled<String, Path>,
    /// By key and filter.
    queries: Compiled<[Option<String>; 2], Query>,
}

/// C passes paths and queries as text, so the worker remembers what it has made of them.
struct Compiled<K, V>(HashMap<K, Arc<V>>);

impl<K: Eq + Hash, V> Compiled<K, V> {
    fn get(&mut self, key: K, compile: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        if let Some(known) = self.0.get(&key) {
            return Ok(known.clone());
        }
        if self.0.len() == MAX_COMPILED {
            self.0.clear();
        }
        let compiled = Arc::new(compile()?);
        self.0.insert(key, compiled.clone());
        Ok(compiled)
    }
}

impl IblWorker {
    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.reader.lexicon()
    }

    pub(crate) fn path(&mut self, path: &str) -> Result<Arc<Path>> {
        let lexicon = self.reader.lexicon();
        self.paths.get(path.into(), || Ok(lexicon.path(path)?))
    }

    pub(crate) fn query(&mut self, key: Option<&str>, filter: Option<&str>) -> Result<Arc<Query>> {
        let lexicon = self.reader.lexicon();
        self.queries
            .get([key.map(String::from), filter.map(String::from)], || {
                let mut query = lexicon.query();
                if let Some(key) = key {
                    query = query.key(key)?;
                }
                if let Some(filter) = filter {
                    query = query.filter(filter)?;
                }
                Ok(query)
            })
    }

    /// Makes sure that the argument `name`, whose lexicon has `fingerprint`, means the same to this worker.
    pub(crate) fn accepts(&self, name: &str, fingerprint: u64) -> Result<()> {
        if fingerprint != self.lexicon().fingerprint() {
            return Err(IblError::argument(
                name,
                "is from another lexicon than `worker`",
            ));
        }
        Ok(())
    }
}

/// Makes a worker. Keep one for each thread: it gets faster with use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_worker_new(
    lexicon: Option<&IblLexicon>,
    out: *mut *mut IblWorker,
) -> Option<Box<IblError>> {
    let make = || {
        let IblLexicon(analyzer) = required("lexicon", lexicon)?;
        Ok(IblWorker {
            reader: analyzer.stack().base().worker(),
            analyst: analyzer.worker(),
            paths: Compiled(HashMap::new()),
            queries: Compiled(HashMap::new()),
        })
    };
    // SAFETY: the caller's pointer is null or valid.
    unsafe { deliver(out, make) }
}

/// Frees a worker. What it has found stays valid.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_worker_free(worker: Option<Box<IblWorker>>) {
    drop(worker);
}

// C's compiler cannot check what the header says about threads.
const _: () = {
    const fn moves<T: Send>() {}
    const fn is_shared<T: Send + Sync>() {}
    moves::<IblWorker>();
    is_shared::<IblLexicon>();
    is_shared::<Query>();
    is_shared::<ibl_analyze::Reading>();
};
