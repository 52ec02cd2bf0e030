//! What `ibl-inspect` needs of the compiler. **It is not supported**, and may change with any release.
//!
//! Inspection repeats the first steps of a build on the source that an archive stores, so that what it explains is
//! what the compiler did.

pub use crate::context::limits::{MAX_KEYS, MAX_POSTINGS};
pub use crate::context::numbered::Numbered;
pub use crate::front::definitions::sort;
pub use crate::front::hierarchy::{Body, Class, ClassId, Declarations, Hierarchy, Super, SupersId};
pub use crate::front::sources::{File, Loaded};
pub use crate::inherit::extension::{Excess, Inherited, add_defaults, combine, extension};
pub use crate::inherit::precedence::{Member, Precedence, items, order};

use crate::front::sources::Sources;
use crate::report::Error;
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::Definition;
use ibl_unify::Arena;

/// No sources yet, to which all the files of an earlier build will be added. Includes are found among those, and
/// never on disk.
pub fn stored_sources() -> Sources {
    let mut sources = Sources::default();
    sources.closed = true;
    sources
}

/// Reads and parses every file once.
pub fn load(sources: &Sources) -> Loaded<'_> {
    sources.load(false)
}

/// Checks the definitions that [`load`] has given.
pub fn typecheck(
    definitions: &[Definition],
) -> Result<(Declarations, Hierarchy, Arena<'static>), Vec<Diagnostic>> {
    crate::front::hierarchy::check(definitions, &[])
}

/// The error that shows these diagnostics, without source lines.
pub fn error(diagnostics: Vec<Diagnostic>) -> Error {
    Error(crate::report::render(diagnostics, &[]))
}
