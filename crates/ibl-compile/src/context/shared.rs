//! The values that every step is given.

use super::budget::Budget;
use crate::options::Options;
use ibl_unify::Schema;

/// What the steps of a build share, and none changes.
pub(crate) struct Context<'c> {
    pub schema: &'c Schema<'c>,
    pub options: &'c Options,
    pub budget: &'c Budget,
}
