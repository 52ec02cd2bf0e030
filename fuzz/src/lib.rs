//! What several targets check.

mod formats;

pub use formats::check_format;

use ibl_import::{Error, Importer};

/// A refusal names the file, and anything else becomes source that parses.
pub fn check_import(name: &str, read: Result<Importer, Error>) {
    match read {
        Err(error) => assert!(error.to_string().contains(name), "{error}"),
        Ok(importer) => {
            let (source, _) = importer.finish();
            assert_eq!(ibl_syntax::parse_file(&source, 0).1, [], "{source}");
        }
    }
}
