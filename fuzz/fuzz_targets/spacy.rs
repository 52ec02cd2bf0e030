//! The reader of spaCy's tables.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("json", None, bytes));
