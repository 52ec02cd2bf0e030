//! The reader of Hunspell dictionaries. An input is a `.dic` file, a NUL byte and an `.aff` file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ibl_fuzz::check_format("dic", Some("aff"), bytes));
