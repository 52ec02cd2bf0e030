//! How a step of the build ends.

use ibl_syntax::Diagnostic;

/// What a step of the build gives, or the errors that end the build.
pub(crate) type Step<T> = Result<T, Vec<Diagnostic>>;

/// `value`, unless there are errors.
pub(crate) fn unless<T>(errors: Vec<Diagnostic>, value: T) -> Step<T> {
    if errors.is_empty() {
        Ok(value)
    } else {
        Err(errors)
    }
}
