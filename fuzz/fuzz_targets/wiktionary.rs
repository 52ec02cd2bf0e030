//! The reader of Wiktionary extracts.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("jsonl", None, bytes));
