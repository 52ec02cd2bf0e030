//! The reader of DELA dictionaries.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("dic", None, bytes));
