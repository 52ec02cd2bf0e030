//! Readers for the three sections that an archive without the [compact layout](crate::compact) has in another form.
//!
//! Nothing writes them any more.

pub(crate) mod index;
pub(crate) mod plans;
pub(crate) mod words;
