//! The compiler: source is refused with its place, or gives an archive that passes `--check` and `verify`.
#![no_main]

use ibl_compile::{Options, Partition, Sources};
use ibl_syntax::ast::Definition;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (definitions, errors) = ibl_syntax::parse_file(text, 0);
    // An include would read whatever file the fuzzer names.
    if !errors.is_empty()
        || definitions
            .iter()
            .any(|definition| matches!(definition, Definition::Include(_)))
    {
        return;
    }
    let partition = if text.len().is_multiple_of(2) {
        Partition::Off
    } else {
        Partition::Auto
    };
    let options = Options::default()
        .threads(1)
        .check(true)
        .partition(partition);
    match ibl_compile::compile(&Sources::from_text("fuzz.ibl", text), &options) {
        Ok(build) => assert_eq!(
            ibl_inspect::verify::verify(&ibl::Lexicon::from_bytes(build.bytes()).unwrap()),
            Ok(())
        ),
        Err(error) => {
            let first = &error.messages()[0];
            assert!(first.place().is_some(), "{error}");
            assert!(
                !first.cause().starts_with("the check failed")
                    || first.cause().contains("the limit"),
                "{error}"
            );
        }
    }
});
