//! The readers of dictionaries that are no plain tables.

use ibl_import::{Importer, Options};

/// Reads an input as a file with this extension. What follows a first NUL byte is its `companion`, if it has one.
///
/// A few bytes can spell a million rows, so inference is left to the target for tables.
pub fn check_format(extension: &str, companion: Option<&str>, bytes: &[u8]) {
    let options = Options::default()
        .threads(1)
        .skip_bad_rows(bytes.len().is_multiple_of(2));
    let nul = bytes.iter().position(|&byte| byte == 0);
    let (file, companions) = match companion.zip(nul) {
        Some((companion, nul)) => (&bytes[..nul], vec![(companion, &bytes[nul + 1..])]),
        None => (bytes, Vec::new()),
    };
    let name = format!("fuzz.{extension}");
    if let Err(error) = Importer::new(&options).add_with_companions(&name, file, &companions) {
        assert!(error.to_string().contains("fuzz."), "{error}");
    }
}
