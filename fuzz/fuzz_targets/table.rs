//! The readers of tables and treebanks, in any compression and encoding, and the inference after them.
#![no_main]

use ibl_import::{Importer, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks the options, so that any table is a seed as it is.
    let options = Options::default().threads(1);
    let options = match bytes.len() % 4 {
        0 => options,
        1 => options.skip_bad_rows(true),
        2 => options.skip_bad_rows(true).encoding("windows-1252"),
        _ => options
            .skip_bad_rows(true)
            .columns("form,lemma,tag".parse().unwrap()),
    };
    ibl_fuzz::check_import(
        "fuzz.tsv",
        Importer::new(&options).add_table("fuzz.tsv", bytes),
    );
});
