//! Lookups in every lexicon of a stack.

use crate::candidates::{Candidate, Candidates};
use crate::member::{Member, Queries};
use crate::reading::{Element, Origin};
use crate::setup::Setup;
use ibl::{Error, Query, Worker};

/// Which entries a lookup takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Those with this key that pass the user's filters.
    Exact,
    /// The same in any case.
    AnyCase,
    /// Those with this key, whatever the filters say.
    Unfiltered,
    /// Those with this key that the source lets end a closed compound.
    CompoundHead,
}

/// One thread's workers for a stack, and what they have found for the present token.
#[derive(Debug)]
pub(crate) struct Finder {
    /// One for each lexicon.
    pub workers: Vec<Worker>,
    pub found: Candidates,
}

impl Finder {
    pub fn new(setup: &Setup) -> Self {
        let members = setup.members.iter();
        Finder {
            workers: members.map(|member| member.lexicon.worker()).collect(),
            found: Candidates::default(),
        }
    }

    /// Adds the entries of `form` as candidates, and gives whether there were any.
    #[inline]
    pub fn add(
        &mut self,
        setup: &Setup,
        form: &str,
        wanted: Wanted,
        origin: Origin,
        recased: bool,
    ) -> Result<bool, Error> {
        let before = self.found.list.len();
        for (lexicon, worker) in self.workers.iter_mut().enumerate() {
            let Some(query) = query(setup, lexicon, wanted) else {
                continue;
            };
            let entries = worker.find(query, form)?;
            if entries.len() == 0 {
                continue;
            }
            let mut model = Candidate {
                origin,
                lexicon,
                recased,
                key: self.found.keep(form),
                ..Candidate::default()
            };
            for entry in entries {
                model.element = Some(Element::Listed(entry.position()));
                if wanted == Wanted::AnyCase {
                    model.key = self.found.keep(entry.key().unwrap_or(form));
                }
                self.found.add_entry(setup, &entry, &model)?;
            }
        }
        Ok(self.found.list.len() > before)
    }

    /// Whether some lexicon has `form`, whatever the filters say.
    #[inline]
    pub fn has(&mut self, form: &str) -> Result<bool, Error> {
        for worker in &mut self.workers {
            if worker.lookup(form)?.len() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[inline]
fn query(setup: &Setup, lexicon: usize, wanted: Wanted) -> Option<&Query> {
    let Member {
        filtered,
        unfiltered,
        ..
    } = &setup.members[lexicon];
    match (wanted, &setup.compound_heads) {
        (Wanted::Exact, _) => filtered.as_ref().map(|Queries { exact, .. }| exact),
        (Wanted::AnyCase, _) => filtered.as_ref().map(|Queries { any_case, .. }| any_case),
        (Wanted::CompoundHead, Some(heads)) if lexicon == setup.base() => Some(heads),
        (Wanted::CompoundHead | Wanted::Unfiltered, _) => Some(&unfiltered.exact),
    }
}
