//! The analyser, which threads share.

use crate::features::Features;
use crate::setup::Setup;
use crate::stack::Stack;
use ibl::Error;
use std::fmt;
use std::sync::Arc;

/// Says what the tokens of real text most likely are. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Analyzer {
    pub(crate) setup: Arc<Setup>,
    /// The same without filters, which must not change where tokens end.
    pub(crate) unfiltered: Arc<Setup>,
    pub(crate) weights: Features,
}

impl Analyzer {
    /// An analyser for a [`Lexicon`](ibl::Lexicon) or a [`Stack`] of them. It copies nothing from the archives.
    ///
    /// # Errors
    ///
    /// An archive is damaged.
    pub fn new(stack: impl Into<Stack>) -> Result<Self, Error> {
        let setup = Arc::new(Setup::new(stack.into())?);
        Ok(Analyzer {
            weights: Features::weights(setup.learnt().ranking.as_ref()),
            unfiltered: setup.clone(),
            setup,
        })
    }

    /// Takes only the readings whose entries fit a description, as [`ibl::Query::filter`] does.
    ///
    /// A token that has no such reading is guessed among the classes that fit. A lexicon above the base whose types
    /// the description does not fit gives no reading.
    ///
    /// # Errors
    ///
    /// The description has a syntax error, or does not fit the types of the base.
    pub fn filter(mut self, description: &str) -> Result<Self, Error> {
        let setup = Arc::make_mut(&mut self.setup);
        let base = setup.base();
        for (place, member) in setup.members.iter_mut().enumerate() {
            let filtered = member.filter(description);
            if place == base {
                filtered?;
            }
        }
        setup.has_filter = true;
        Ok(self)
    }

    /// Fills [`Reading::values`](crate::Reading::values) with the values at these paths. A reading is then one row of
    /// them.
    ///
    /// # Errors
    ///
    /// No lexicon of the stack has an atom or a string at one of the paths.
    pub fn select(mut self, paths: &[impl AsRef<str>]) -> Result<Self, Error> {
        let paths: Vec<&str> = paths.iter().map(AsRef::as_ref).collect();
        let setup = Arc::make_mut(&mut self.setup);
        for path in &paths {
            let lexicons = setup.stack.lexicons();
            if !lexicons.iter().any(|lexicon| lexicon.path(path).is_ok()) {
                setup.stack.base().path(path)?;
            }
        }
        for member in &mut setup.members {
            member.select(&paths)?;
        }
        setup.selected = paths.len();
        Ok(self)
    }

    /// The lexicons that it looks words up in.
    pub fn stack(&self) -> &Stack {
        &self.setup.stack
    }
}

impl fmt::Debug for Analyzer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Analyzer");
        fields.field("stack", self.stack()).finish_non_exhaustive()
    }
}
