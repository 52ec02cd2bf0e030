//! The reader of Apertium's `.dix` files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("dix", None, bytes));
