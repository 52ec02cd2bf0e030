//! The reader of Morfologik dictionaries. An input is an `.info` file, a NUL byte and a `.dict` file.
#![no_main]

use ibl_import::{Importer, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(nul) = bytes.iter().position(|&byte| byte == 0) else {
        return;
    };
    let info = String::from_utf8_lossy(&bytes[..nul]);
    let dictionary = &bytes[nul + 1..];
    let importer = Importer::new(
        &Options::default()
            .threads(1)
            .skip_bad_rows(bytes.len().is_multiple_of(2)),
    );
    // A few bytes can spell a million entries, so inference is left to the target for tables.
    if let Err(error) = importer.add_dictionary("fuzz.dict", dictionary, &info) {
        assert!(error.to_string().contains("fuzz.dict"), "{error}");
    }
});
