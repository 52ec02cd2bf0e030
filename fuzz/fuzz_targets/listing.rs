//! The readers of transducers' listings.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("txt", None, bytes));
