//! The reader of Apertium's speling lists.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("speling", None, bytes));
